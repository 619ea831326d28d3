//! An interval in which no words are sampled, because the clock is absent or irregular.

use std::ops::Range;

use crate::pins::PinSet;

/// A clock period is regular if it differs from the previous period by at most that period divided
/// by this number. An edge that is one slot off changes the period by 1/7, which is more.
pub(crate) const PERIOD_TOLERANCE_DIVISOR: u64 = 8;
/// A period longer than about this many usual periods is never regular. Such pulses are not a
/// clock.
pub(super) const MAX_PERIOD_RATIO: u64 = 4;

#[derive(Debug, Clone)]
pub(crate) struct Pause {
    /// The interval in picoseconds: from the last regular clock edge before the pause to the first
    /// regular edge after it, or to the end of the capture.
    pub time: Range<u64>,
    /// The clock period in picoseconds before the pause and after it. Each is `None` if no words
    /// are sampled on that side.
    pub periods: [Option<u64>; 2],
    /// The approximate number of clock pulses during the pause. This is an estimate of the number
    /// of words that were sent but not sampled.
    pub beats: u64,
    pub kind: PauseKind,
}

/// What the pins do in a pause.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PauseKind {
    /// The clocks and the lanes all stop toggling.
    Stop,
    /// The capture has no data: the simulator's dump is off, or an analyzer has left out samples.
    DumpOff,
    /// The clock toggles, but its period is irregular.
    Irregular,
    /// The clock stops, but the lanes keep toggling.
    LanesGoOn,
    /// These clocks are `x`.
    UnknownClock(PinSet),
}

impl PauseKind {
    /// True if no signal toggles during the pause, as far as the capture shows.
    pub fn is_quiet(self) -> bool {
        matches!(self, PauseKind::Stop | PauseKind::DumpOff)
    }
}
