//! What a pass collects, and how every format hands it the values.

use super::steps::Steps;
use super::taps::Taps;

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
    /// What stands for a wanted `net` in [`Collector::keyed`], unless that cannot set it.
    fn key(_: &Self::Plan, net: u32) -> Option<u32> {
        Some(net)
    }
    /// As [`Collector::binary`], for at most 64 digits.
    fn keyed(&mut self, plan: &Self::Plan, key: u32, value: u64);
    fn real(&mut self, plan: &Self::Plan, net: u32, value: f64);
    /// Drops the values from `time` on, which is after 0, and returns whether the block reaches it.
    fn end_before(&mut self, time: u64) -> bool;
    /// The simulator switches the dump off, or on again.
    fn switch(&mut self, _: &Self::Plan, _is_off: bool) {}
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
        Steps::clear(self);
    }

    #[inline(always)]
    fn time(&mut self, time: u64) {
        self.move_to(time);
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

    #[inline(always)]
    fn keyed(&mut self, taps: &Taps, net: u32, value: u64) {
        self.planes = taps.set_binary(self.planes, net, value);
    }

    fn real(&mut self, _: &Taps, _: u32, _: f64) {}

    fn end_before(&mut self, time: u64) -> bool {
        self.cut_at(time)
    }

    fn switch(&mut self, taps: &Taps, is_off: bool) {
        self.planes = taps.switch(self.planes, is_off);
    }
}
