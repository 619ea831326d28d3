//! What each bit of a step follows, and how a net's value sets those bits.

use super::Wire;
use super::level::Level;

/// What one bit of a [`Step`](super::Step) follows, or an [`Update`](super::Update).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Probe {
    /// A wire's level.
    Level(Wire),
    /// It is high while a wire is `z`, which that wire's level shows only as unknown.
    Floating(Wire),
    /// It is high from `$dumpoff` to `$dumpon`, while every level is unknown for want of a dump.
    DumpOff,
}

impl Probe {
    pub(super) fn wire(self) -> Option<Wire> {
        match self {
            Probe::Level(wire) | Probe::Floating(wire) => Some(wire),
            Probe::DumpOff => None,
        }
    }
}

/// Two bits for each wire, 32 apart: "may be high" and "may be low". With neither, the wire
/// keeps its level, which is how blocks can be parsed without the ones before.
pub(super) type Planes = u64;

pub(super) const HIGH_PLANE: Planes = u32::MAX as u64;
pub(super) const MAX_WIRES: usize = 32;

/// `planes`, once those that are `later` are set too.
#[inline(always)]
pub(super) fn joined(planes: Planes, later: Planes) -> Planes {
    planes & !later.rotate_left(32) | later
}

/// Which wires each net has.
pub(super) struct Taps {
    /// For each net, its wires in both planes.
    masks: Vec<Planes>,
    /// For each wire, its bit of its net.
    bits: Vec<u32>,
    /// In both planes, the wires that follow only `z`, and those that follow the dump's switch.
    floating: Planes,
    switch: Planes,
}

impl Taps {
    pub fn new(probes: &[Probe], nets: usize) -> Taps {
        let mut taps = Taps { masks: vec![0; nets], bits: Vec::new(), floating: 0, switch: 0 };
        for (at, probe) in probes.iter().take(MAX_WIRES).enumerate() {
            let (wire_mask, wire) = ((1 << 32 | 1) << at, probe.wire());
            if let Some(mask) = wire.and_then(|wire| taps.masks.get_mut(wire.net.index())) {
                *mask |= wire_mask;
            }
            taps.bits.push(wire.map_or(0, |wire| wire.bit));
            match probe {
                Probe::Level(_) => {}
                Probe::Floating(_) => taps.floating |= wire_mask,
                Probe::DumpOff => taps.switch |= wire_mask,
            }
        }
        taps
    }

    #[inline(always)]
    pub fn mask(&self, net: u32) -> Planes {
        self.masks.get(net as usize).copied().unwrap_or(0)
    }

    /// `planes` once the dump is switched off, or on again.
    pub fn switch(&self, planes: Planes, is_off: bool) -> Planes {
        let level = if is_off { HIGH_PLANE } else { !HIGH_PLANE };
        planes & !self.switch | level & self.switch
    }

    /// `planes` once `net` is set to `digits`.
    pub fn set(&self, planes: Planes, net: u32, digits: &[u8]) -> Planes {
        if let [digit @ (b'0' | b'1')] = digits {
            return self.set_binary(planes, net, u64::from(digit & 1));
        }
        self.set_each(planes, net, |bit| match Level::in_vector(digits, bit as usize) {
            Level::High => self.driven(HIGH_PLANE),
            Level::Low => !HIGH_PLANE,
            Level::Unknown => self.driven(Planes::MAX),
            Level::Floating => !(self.floating & !HIGH_PLANE),
        })
    }

    /// `planes` once `net` is set to a value of only zeros and ones.
    #[inline(always)]
    pub fn set_binary(&self, planes: Planes, net: u32, value: u64) -> Planes {
        self.set_each(planes, net, |bit| {
            self.driven((value.unbounded_shr(bit) & 1).wrapping_sub(1) ^ HIGH_PLANE)
        })
    }

    /// `level`, but low for the wires that follow only `z`.
    #[inline(always)]
    fn driven(&self, level: Planes) -> Planes {
        level & !self.floating | self.floating & !HIGH_PLANE
    }

    #[inline(always)]
    fn set_each(&self, planes: Planes, net: u32, of_bit: impl Fn(u32) -> Planes) -> Planes {
        let (mut wires, mut planes) = (self.mask(net) as u32, planes & !self.mask(net));
        while wires != 0 {
            let at = wires.trailing_zeros();
            planes |= of_bit(self.bits[at as usize]) & (1 << 32 | 1) << at;
            wires &= wires - 1;
        }
        planes
    }
}
