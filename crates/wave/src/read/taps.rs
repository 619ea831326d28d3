//! What each bit of a step follows, and how a net's value sets those bits.

use super::Wire;
use super::level::Level;

/// What one bit of a [`Step`](super::Step), or one [`Update`](super::Update), follows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Probe {
    /// A wire's level.
    Level(Wire),
    /// High while the wire is `z`. In a step, the wire's level shows `z` only as unknown.
    Floating(Wire),
    /// High from `$dumpoff` to `$dumpon`, while all levels are unknown because nothing is dumped.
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

/// Two bits for each wire of a step: "may be high" in the low 32 bits, and "may be low" in the high
/// 32 bits. If both are set, the wire is unknown. If neither is set, the wire keeps its previous
/// level, so a block can be parsed without the previous blocks.
pub(super) type Planes = u64;

pub(super) const HIGH_PLANE: Planes = u32::MAX as u64;
pub(super) const MAX_WIRES: usize = 32;

/// The result of applying `planes` and then `later`.
#[inline(always)]
pub(super) fn joined(planes: Planes, later: Planes) -> Planes {
    planes & !later.rotate_left(32) | later
}

/// Maps each net to the wires of a step that follow it.
pub(super) struct Taps {
    /// For each net, the mask of its wires in both planes.
    masks: Vec<Planes>,
    /// For each wire, the bit of the net that it follows.
    bits: Vec<u32>,
    /// The mask of the [`Probe::Floating`] wires in both planes.
    floating: Planes,
    /// The mask of the [`Probe::DumpOff`] wires in both planes.
    switch: Planes,
}

impl Taps {
    pub fn new(probes: &[Probe], nets: usize) -> Taps {
        let mut taps = Taps { masks: vec![0; nets], bits: Vec::new(), floating: 0, switch: 0 };
        for (at, probe) in probes.iter().take(MAX_WIRES).enumerate() {
            let wire_mask = (1 << 32 | 1) << at;
            let wire = probe.wire();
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

    /// Returns `planes` after a `$dumpoff` or a `$dumpon`.
    pub fn switch(&self, planes: Planes, is_off: bool) -> Planes {
        let level = if is_off { HIGH_PLANE } else { !HIGH_PLANE };
        planes & !self.switch | level & self.switch
    }

    /// Returns `planes` after `net` is set to `digits`.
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

    /// Returns `planes` after `net` is set to a value of only zeros and ones.
    #[inline(always)]
    pub fn set_binary(&self, planes: Planes, net: u32, value: u64) -> Planes {
        self.set_each(planes, net, |bit| {
            self.driven((value.unbounded_shr(bit) & 1).wrapping_sub(1) ^ HIGH_PLANE)
        })
    }

    /// Returns `level`, with the [`Probe::Floating`] wires forced low.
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
