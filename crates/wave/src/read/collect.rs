//! The interface through which the reader of each format delivers values.

use super::steps::Steps;
use super::taps::Taps;

/// Collects the values of one block of a file, in any format. Values that come before the block's
/// first time belong to the last time of the previous blocks.
pub(super) trait Collector: Default {
    /// What to collect.
    type Plan: Sync;

    /// Returns the plan if this collector is [`Steps`]. The readers have faster paths for steps,
    /// and this method and [`Collector::steps`] select them at compile time.
    fn taps(_: &Self::Plan) -> Option<&Taps> {
        None
    }
    /// Returns the collector itself if it is [`Steps`].
    #[inline(always)]
    fn steps(&mut self) -> Option<&mut Steps> {
        None
    }

    fn wants(plan: &Self::Plan, net: u32) -> bool;

    fn clear(&mut self);
    fn time(&mut self, time: u64);
    /// Sets `net` to one or more `digits`, the leftmost first.
    fn vector(&mut self, plan: &Self::Plan, net: u32, digits: &[u8]);
    /// Like [`Collector::vector`], for digits that are all 0 or 1. `value` has the last 64 digits
    /// as a number.
    fn binary(&mut self, plan: &Self::Plan, net: u32, value: u64, digits: &[u8]);
    /// The key of a wanted `net` for [`Collector::keyed`], or `None` if that method cannot set the
    /// net.
    fn key(_: &Self::Plan, net: u32) -> Option<u32> {
        Some(net)
    }
    /// Like [`Collector::binary`], for at most 64 digits, and for a net that is identified by its
    /// key.
    fn keyed(&mut self, plan: &Self::Plan, key: u32, value: u64);
    fn real(&mut self, plan: &Self::Plan, net: u32, value: f64);
    /// Drops the values at or after `time`, which must be above 0. Returns true if the block
    /// reaches that time.
    fn end_before(&mut self, time: u64) -> bool;
    /// Records a `$dumpoff` or a `$dumpon`.
    fn switch(&mut self, plan: &Self::Plan, is_off: bool);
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
