//! Updates: the values of whole buses of any width, up to 64 bits for each probe.

use super::Wire;
use super::collect::Collector;
use super::level::Bits;
use super::taps::Probe;

/// An assignment to the bits that a probe follows. The value may equal the previous value, and a
/// probe may have several updates at the same time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Update {
    /// The time, in picoseconds.
    pub time: u64,
    /// The index of the probe in the request.
    pub probe: usize,
    /// The probe's new value.
    pub bits: Bits,
}

/// Set in [`Update::probe`] if the update's bits are those of an `f64`. Only
/// [`Wave::changes`](super::Wave::changes) requests reals, so callers never see this flag.
pub(super) const IS_REAL: usize = 1 << (usize::BITS - 1);

/// Maps each net to its probes.
pub(super) struct Wanted {
    /// For each net, the index of its first probe in `probes`. One more entry marks the end of the
    /// last net's probes.
    starts: Vec<u32>,
    probes: Vec<(usize, Probe)>,
    /// The indices of the [`Probe::DumpOff`] probes.
    switches: Vec<usize>,
    /// True if reals are collected too, with the flag [`IS_REAL`].
    pub includes_reals: bool,
}

impl Wanted {
    #[inline(always)]
    fn of(&self, net: u32) -> &[(usize, Probe)] {
        match self.starts.get(net as usize..net as usize + 2) {
            Some(&[start, end]) => &self.probes[start as usize..end as usize],
            _ => &[],
        }
    }

    pub fn new(probes: &[Probe], nets: usize) -> Wanted {
        let net = |probe: &Probe| probe.wire().map(|wire| wire.net.index());
        let (switches, mut probes): (Vec<_>, Vec<_>) =
            probes.iter().copied().enumerate().partition(|(_, probe)| net(probe).is_none());
        probes.sort_by_key(|(_, probe)| net(probe));
        let start = |wanted| probes.partition_point(|(_, probe)| net(probe) < Some(wanted)) as u32;
        let starts = (0..=nets).map(start).collect();
        let switches = switches.into_iter().map(|(at, _)| at).collect();
        Wanted { starts, probes, switches, includes_reals: false }
    }
}

#[derive(Default)]
pub(super) struct Updates {
    list: Vec<Update>,
    time: u64,
}

impl Updates {
    /// Returns the block's updates. `time` is the last time before the block, and is advanced to
    /// the last time in the block.
    pub fn resolve(&mut self, time: &mut u64) -> &[Update] {
        let early = self.list.iter_mut().take_while(|update| update.time == 0);
        early.for_each(|update| update.time = *time);
        *time = self.time.max(*time);
        &self.list
    }

    fn set(&mut self, probes: &[(usize, Probe)], digits: &[u8]) {
        for &(at, probe) in probes {
            let bits = match probe {
                Probe::Level(wire) => Bits::from_bit(digits, wire.bit as usize),
                Probe::Floating(wire) => Bits::from_bit(digits, wire.bit as usize).floating(),
                Probe::DumpOff => continue,
            };
            self.list.push(Update { time: self.time, probe: at, bits });
        }
    }
}

impl Collector for Updates {
    type Plan = Wanted;

    fn wants(wanted: &Wanted, net: u32) -> bool {
        !wanted.of(net).is_empty()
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
    fn vector(&mut self, wanted: &Wanted, net: u32, digits: &[u8]) {
        if let probes @ [_, ..] = wanted.of(net) {
            self.set(probes, digits);
        }
    }

    #[inline(always)]
    fn binary(&mut self, wanted: &Wanted, net: u32, value: u64, digits: &[u8]) {
        match Updates::key(wanted, net) {
            Some(probe) => self.keyed(wanted, probe, value),
            None => self.vector(wanted, net, digits),
        }
    }

    /// The index of the net's probe, if the net has only one probe and it follows the level from
    /// bit 0.
    #[inline(always)]
    fn key(wanted: &Wanted, net: u32) -> Option<u32> {
        match *wanted.of(net) {
            [(probe, Probe::Level(Wire { bit: 0, .. }))] => Some(probe as u32),
            _ => None,
        }
    }

    #[inline(always)]
    fn keyed(&mut self, _: &Wanted, probe: u32, value: u64) {
        self.list.push(Update { time: self.time, probe: probe as usize, bits: Bits::known(value) });
    }

    fn real(&mut self, wanted: &Wanted, net: u32, value: f64) {
        if wanted.includes_reals
            && let [(probe, _)] = *wanted.of(net)
        {
            let bits = Bits::known(value.to_bits());
            self.list.push(Update { time: self.time, probe: probe | IS_REAL, bits });
        }
    }

    fn end_before(&mut self, time: u64) -> bool {
        self.list.truncate(self.list.partition_point(|update| update.time < time));
        self.time >= time
    }

    fn switch(&mut self, wanted: &Wanted, is_off: bool) {
        let time = self.time;
        let bits = Bits::known(is_off.into());
        self.list.extend(wanted.switches.iter().map(|&probe| Update { time, probe, bits }));
    }
}
