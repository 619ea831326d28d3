//! What a pass collects, and how every format hands it the values.

use super::Wire;
use super::steps::{Steps, Taps};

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
