//! Two of the forms in which values leave the reader: changes, and steps.

use super::digits::binary;
use super::{Net, Wire};

/// Takes the values of one block of a file, from any format. Values that come before the block's
/// first time belong to the last time of the blocks before.
pub(super) trait Collector: Default {
    /// What to collect.
    type Plan: Sync;

    /// The plan and the collector, if they are of steps, for which VCD has a faster parser.
    fn taps(_: &Self::Plan) -> Option<&Taps> {
        None
    }
    #[inline(always)]
    fn steps(&mut self) -> Option<&mut Steps> {
        None
    }

    fn wants(plan: &Self::Plan, net: u32) -> bool;

    fn clear(&mut self);
    fn time(&mut self, time: u64);
    /// A value of one digit or more, the leftmost first.
    fn vector(&mut self, plan: &Self::Plan, net: u32, digits: &[u8]);
    /// The same for only ones and zeros, of which the last 64 are this `value`.
    #[inline(always)]
    fn binary(&mut self, plan: &Self::Plan, net: u32, _value: u64, digits: &[u8]) {
        self.vector(plan, net, digits);
    }
    fn real(&mut self, plan: &Self::Plan, net: u32, value: f64);
    /// Drops the values from `time` on, which is after 0, and returns whether the block reaches it.
    fn end_before(&mut self, time: u64) -> bool;
    /// The simulator switches the dump off, or on again.
    fn switch(&mut self, _: &Self::Plan, _is_off: bool) {}
}

/// A logic level. VHDL's weak `L` and `H` count as low and high.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// 0.
    Low,
    /// 1.
    High,
    /// `x`, `U`, `W` or `-`.
    Unknown,
    /// `z`.
    Floating,
}

impl Level {
    const ALL: [Level; 4] = [Level::Low, Level::High, Level::Unknown, Level::Floating];

    pub(super) const fn of(digit: u8) -> Option<Level> {
        match digit {
            b'0' | b'l' | b'L' => Some(Level::Low),
            b'1' | b'h' | b'H' => Some(Level::High),
            b'x' | b'X' | b'u' | b'U' | b'w' | b'W' | b'-' | b'?' => Some(Level::Unknown),
            b'z' | b'Z' => Some(Level::Floating),
            _ => None,
        }
    }

    /// Bit `bit` of `digits`. Digits dropped at the left are 0, unless the first is not a number.
    fn in_vector(digits: &[u8], bit: usize) -> Level {
        let level =
            |digit: Option<&u8>| digit.and_then(|&d| Level::of(d)).unwrap_or(Level::Unknown);
        match (digits.iter().nth_back(bit), level(digits.first())) {
            (None, Level::High) => Level::Low,
            (None, first) => first,
            (digit, _) => level(digit),
        }
    }

    /// `0`, `1`, `x` or `z`.
    pub fn digit(self) -> char {
        ['0', '1', 'x', 'z'][self as usize]
    }
}

/// The rightmost 64 bits of a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bits {
    /// High, or floating.
    set: u64,
    /// Unknown, or floating.
    unknown: u64,
}

impl Bits {
    /// What a signal is before its first value.
    pub const UNKNOWN: Bits = Bits { set: 0, unknown: u64::MAX };

    pub(super) fn of(digits: &[u8]) -> Bits {
        let (high, count) = binary(digits);
        if digits[count..].iter().all(|digit| digit & !1 == b'0') && !digits.is_empty() {
            let set =
                digits[count..].iter().fold(high, |high, digit| high << 1 | u64::from(digit & 1));
            return Bits { set, unknown: 0 };
        }
        let fill = Level::in_vector(digits, digits.len()) as u64;
        let start = Bits { set: (fill & 1).wrapping_neg(), unknown: (fill >> 1).wrapping_neg() };
        digits[digits.len().saturating_sub(64)..].iter().fold(start, |bits, &digit| {
            let level = Level::of(digit).unwrap_or(Level::Unknown) as u64;
            Bits { set: bits.set << 1 | level & 1, unknown: bits.unknown << 1 | level >> 1 }
        })
    }

    /// The value of `digits` from bit `low` up.
    pub(super) fn from_bit(digits: &[u8], low: usize) -> Bits {
        match digits.len().checked_sub(low) {
            Some(length @ 1..) => Bits::of(&digits[..length]),
            _ => Bits::of(&[Level::in_vector(digits, low).digit() as u8]),
        }
    }

    /// Bits that are all known.
    #[inline]
    pub(super) fn known(high: u64) -> Bits {
        Bits { set: high, unknown: 0 }
    }

    /// Those that are high where these are `z`.
    pub(super) fn floating(self) -> Bits {
        Bits::known(self.set & self.unknown)
    }

    /// The bits that are high.
    #[inline]
    pub fn high(self) -> u64 {
        self.set & !self.unknown
    }

    /// The bits that are neither high nor low.
    #[inline]
    pub fn unknown(self) -> u64 {
        self.unknown
    }

    /// The level of one bit, counted from the right. Past bit 63 it is unknown.
    #[inline]
    pub fn level(self, bit: u32) -> Level {
        match bit {
            0..64 => Level::ALL[(self.set >> bit & 1 | (self.unknown >> bit & 1) << 1) as usize],
            _ => Level::Unknown,
        }
    }
}

/// What a net is set to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sample {
    /// Logic levels.
    Bits(Bits),
    /// A number.
    Real(f64),
}

/// A net is set, perhaps to the value that it has, and perhaps more than once at one time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Change {
    /// When, in picoseconds.
    pub time: u64,
    /// Which net.
    pub net: Net,
    /// Its new value.
    pub value: Sample,
}

#[derive(Default)]
pub(super) struct Changes {
    list: Vec<Change>,
    time: u64,
}

impl Changes {
    /// The block's changes. `time` is the last time before the block, and becomes its last.
    pub fn resolve(&mut self, time: &mut u64) -> &[Change] {
        let early = self.list.iter_mut().take_while(|change| change.time == 0);
        early.for_each(|change| change.time = *time);
        *time = self.time.max(*time);
        &self.list
    }

    #[inline(always)]
    fn push(&mut self, wanted: &Vec<bool>, net: u32, value: impl FnOnce() -> Sample) {
        if Changes::wants(wanted, net) {
            self.list.push(Change { time: self.time, net: Net(net), value: value() });
        }
    }
}

impl Collector for Changes {
    /// For each net, whether it is wanted.
    type Plan = Vec<bool>;

    fn wants(wanted: &Vec<bool>, net: u32) -> bool {
        wanted.get(net as usize) == Some(&true)
    }

    fn clear(&mut self) {
        self.list.clear();
        self.time = 0;
    }

    #[inline(always)]
    fn time(&mut self, time: u64) {
        self.time = time;
    }

    #[inline(always)]
    fn binary(&mut self, wanted: &Vec<bool>, net: u32, value: u64, _: &[u8]) {
        self.push(wanted, net, || Sample::Bits(Bits::known(value)));
    }

    fn vector(&mut self, wanted: &Vec<bool>, net: u32, digits: &[u8]) {
        self.push(wanted, net, || Sample::Bits(Bits::of(digits)));
    }

    fn real(&mut self, wanted: &Vec<bool>, net: u32, value: f64) {
        self.push(wanted, net, || Sample::Real(value));
    }

    fn end_before(&mut self, time: u64) -> bool {
        self.list.truncate(self.list.partition_point(|change| change.time < time));
        self.time >= time
    }
}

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

/// What one bit of a [`Step`] follows, or an [`Update`](super::Update).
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
