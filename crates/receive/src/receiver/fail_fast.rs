//! Detects that a link has failed, so that the rest of the capture need not be read.

use crate::measure::meter::Meter;
use crate::pins::Timebase;
use crate::sample::tape::Tape;
use crate::spec::{LinkSignals, Requirements};

/// The minimum number of lines between two checks.
const LINES_BETWEEN_CHECKS: u64 = 4;

#[derive(Clone, Copy, Default)]
pub(super) struct FailFast {
    /// The word at which the next check is due.
    next_check: u64,
    /// The number of complete frames at the last check.
    frames: u64,
    /// True if the link failed the last check.
    has_failed_once: bool,
}

impl FailFast {
    /// `None` unless the `requirements` ask for it, and the capture has real times at which it can
    /// be cut off.
    pub fn new(link: &LinkSignals, requirements: &Requirements) -> Option<FailFast> {
        let has_times = link.pins.as_ref().is_some_and(|pins| pins.time == Timebase::True);
        (requirements.fails_fast && has_times).then(FailFast::default)
    }

    /// True if reading should stop. `fails` returns true if the capture would fail if it ended
    /// here. Two checks in a row must fail, because the start of a reset looks like a fault.
    pub fn should_stop(
        &mut self,
        meter: &Meter,
        tape: &Tape,
        fails: impl FnOnce() -> bool,
    ) -> bool {
        let facts = meter.facts();
        let has_new_frame = facts.frames() > self.frames && !self.has_failed_once;
        if !facts.has_sure_frame() || tape.end() < self.next_check && !has_new_frame {
            return false;
        }
        let has_failed = fails();
        // Each check measures the unfinished frame again. With this spacing, all checks of a frame
        // together cost as much as measuring it three times.
        let open_words = tape.end() - meter.first_needed(tape);
        let soonest = LINES_BETWEEN_CHECKS * facts.line_total().unwrap_or(1);
        let distance = if has_failed { soonest } else { soonest.max(open_words / 2) };
        self.next_check = tape.end() + distance;
        self.frames = facts.frames();
        std::mem::replace(&mut self.has_failed_once, has_failed) && has_failed
    }
}
