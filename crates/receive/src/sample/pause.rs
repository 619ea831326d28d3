//! A time in which the clock gives no words.

use std::ops::Range;

use crate::pins::PinSet;

/// A period is on the beat within this part of the one before. An edge one slot off is a seventh.
pub(crate) const BEAT_PARTS: u64 = 8;
/// A steady period this many times the usual one is a wire that only happens to pulse.
pub(super) const SLOWEST: u64 = 4;

#[derive(Debug, Clone)]
pub(crate) struct Pause {
    /// From the last rising edge that was on the beat to the first that is again, or to the end.
    pub time: Range<u64>,
    /// The clock's period before it and after it, if it has one there.
    pub periods: [Option<u64>; 2],
    /// The clock's beats in it, which is about the number of words that were sent and not sampled.
    pub beats: u64,
    pub kind: PauseKind,
}

/// What the pins do in a pause.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PauseKind {
    /// The clocks and the lanes go quiet together.
    Stop,
    /// The simulator stops dumping them.
    DumpOff,
    /// The clock moves, but not on its beat.
    OffBeat,
    /// The clock stands still, and the lanes do not.
    LanesGoOn,
    /// These clocks are `x`.
    UnknownClock(PinSet),
}

impl PauseKind {
    /// Whether nothing moves in it.
    pub fn is_quiet(self) -> bool {
        matches!(self, PauseKind::Stop | PauseKind::DumpOff)
    }
}
