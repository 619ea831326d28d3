//! The form in which wires leave the reader: all their levels, at each time that one changes.

use super::Level;
use super::collect::{Collector, Probe};

/// The settled levels of up to 32 wires, from a time at which one of them changed. Bit `n` of
/// each mask is wire `n`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Step {
    /// When, in picoseconds.
    pub time: u64,
    /// The wires that are high.
    pub high: u32,
    /// The wires that are neither high nor low.
    pub unknown: u32,
}

impl Step {
    /// The most wires that a step holds.
    pub const MAX_WIRES: usize = 32;
}

/// Two bits for each wire, 32 apart: "may be high" and "may be low". With neither, the wire has
/// not been set in this block, which is how blocks can be parsed without the ones before.
pub(super) type Planes = u64;

const HIGH_PLANE: Planes = u32::MAX as u64;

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
        for (at, probe) in probes.iter().take(Step::MAX_WIRES).enumerate() {
            let (own, wire) = ((1 << 32 | 1) << at, probe.wire());
            if let Some(mask) = wire.and_then(|wire| taps.masks.get_mut(wire.net.index())) {
                *mask |= own;
            }
            taps.bits.push(wire.map_or(0, |wire| wire.bit));
            match probe {
                Probe::Level(_) => {}
                Probe::Floating(_) => taps.floating |= own,
                Probe::DumpOff => taps.switch |= own,
            }
        }
        taps
    }

    #[inline(always)]
    fn mask(&self, net: u32) -> Planes {
        self.masks.get(net as usize).copied().unwrap_or(0)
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

#[derive(Default)]
pub(super) struct Steps {
    /// Until resolved, `high` and `unknown` hold the two planes.
    list: Vec<Step>,
    time: u64,
    pub planes: Planes,
}

impl Steps {
    #[inline(always)]
    pub fn unresolved(time: u64, planes: Planes) -> Step {
        Step { time, high: planes as u32, unknown: (planes >> 32) as u32 }
    }

    /// Goes on to each time, which comes with the planes as they are just before it.
    #[inline(always)]
    pub fn pass(&mut self, times: impl ExactSizeIterator<Item = (u64, Planes)>) {
        let (start, mut last, mut repeats) = (self.list.len(), self.time, false);
        self.list.extend(times.map(|(time, planes)| {
            repeats |= time == last;
            Steps::unresolved(std::mem::replace(&mut last, time), planes)
        }));
        self.time = last;
        if repeats {
            let mut added = self.list.split_off(start).into_iter().peekable();
            while let Some(step) = added.next() {
                let is_settled = step.time != added.peek().map_or(last, |next| next.time);
                self.list.extend(is_settled.then_some(step));
            }
        }
    }

    /// Adds the steps from the current time up to `time`, which becomes the current one.
    pub fn append(&mut self, steps: &[Step], time: u64) {
        self.list.extend_from_slice(steps);
        self.time = time;
    }
}

impl Collector for Steps {
    type Plan = Taps;

    fn taps(taps: &Taps) -> Option<&Taps> {
        Some(taps)
    }

    #[inline(always)]
    fn steps(&mut self) -> Option<&mut Steps> {
        Some(self)
    }

    fn wants(taps: &Taps, net: u32) -> bool {
        taps.mask(net) != 0
    }

    fn clear(&mut self) {
        self.list.clear();
        (self.time, self.planes) = (0, 0);
    }

    #[inline(always)]
    fn time(&mut self, time: u64) {
        if time != self.time {
            self.list.push(Steps::unresolved(self.time, self.planes));
            self.time = time;
        }
    }

    fn vector(&mut self, taps: &Taps, net: u32, digits: &[u8]) {
        self.planes = taps.set(self.planes, net, digits);
    }

    #[inline(always)]
    fn binary(&mut self, taps: &Taps, net: u32, value: u64, digits: &[u8]) {
        self.planes = match digits.len() {
            ..=64 => taps.set_binary(self.planes, net, value),
            _ => taps.set(self.planes, net, digits),
        };
    }

    fn real(&mut self, _: &Taps, _: u32, _: f64) {}

    fn end_before(&mut self, time: u64) -> bool {
        let reaches = self.time >= time;
        while let Some(step) = self.list.pop_if(|_| self.time >= time) {
            (self.time, self.planes) =
                (step.time, u64::from(step.unknown) << 32 | u64::from(step.high));
        }
        reaches
    }

    fn switch(&mut self, taps: &Taps, is_off: bool) {
        let level = if is_off { HIGH_PLANE } else { !HIGH_PLANE };
        self.planes = self.planes & !taps.switch | level & taps.switch;
    }
}

/// Joins the blocks of steps into one stream.
pub(super) struct Stitcher {
    /// The levels at the latest time, which more values may yet change.
    open: Step,
    last_sent: Option<(u32, u32)>,
}

impl Stitcher {
    pub fn new(wires: usize) -> Stitcher {
        let unknown = ((1u64 << wires.min(Step::MAX_WIRES)) - 1) as u32;
        Stitcher { open: Step { time: 0, high: 0, unknown }, last_sent: None }
    }

    pub fn resolve<'a>(&mut self, block: &'a mut Steps) -> &'a [Step] {
        let before = self.open;
        let resolve = |Step { time, high: may_be_high, unknown: may_be_low }| {
            let unset = !(may_be_high | may_be_low);
            Step {
                time,
                high: may_be_high & !may_be_low | before.high & unset,
                unknown: may_be_high & may_be_low | before.unknown & unset,
            }
        };
        self.open = resolve(Steps::unresolved(block.time.max(before.time), block.planes));
        // If the block starts by repeating the time, its first step is not settled.
        let second = block.list.get(1).map_or(block.time, |step| step.time);
        let list = block.list.get_mut(usize::from(second == before.time)..).unwrap_or_default();
        let early = list.iter_mut().take_while(|step| step.time < before.time);
        early.for_each(|step| step.time = before.time);

        let levels = |step: &Step| (step.high, step.unknown);
        let (mut last, mut kept) = (self.last_sent.unwrap_or((u32::MAX, u32::MAX)), 0);
        for at in 0..list.len() {
            let step = resolve(list[at]);
            if levels(&step) != last {
                list[kept] = step;
                (kept, last) = (kept + 1, levels(&step));
            }
        }
        self.last_sent = Some(last);
        &list[..kept]
    }

    /// The step at the file's last time, if anything changed there.
    pub fn finish(self) -> Option<Step> {
        (self.last_sent != Some((self.open.high, self.open.unknown))).then_some(self.open)
    }
}
