//! Changes: the values of nets exactly as the file records them, including reals.

use super::collect::Collector;
use super::{Bits, Net};

/// The value of a net.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sample {
    /// Logic levels.
    Bits(Bits),
    /// A number.
    Real(f64),
}

/// An assignment to a net. The value may equal the previous value, and a net may have several
/// assignments at the same time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Change {
    /// The time, in picoseconds.
    pub time: u64,
    /// The net that is assigned.
    pub net: Net,
    /// The net's new value.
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

    #[inline(always)]
    fn keyed(&mut self, _: &Vec<bool>, net: u32, value: u64) {
        let value = Sample::Bits(Bits::known(value));
        self.list.push(Change { time: self.time, net: Net(net), value });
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
