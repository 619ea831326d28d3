//! Tells when a link has failed, whatever the rest of its capture may hold.

use crate::measure::meter::Meter;
use crate::pins::Timebase;
use crate::sample::tape::Tape;
use crate::spec::{LinkSignals, Requirements};

/// The fewest lines between two checks.
const LINES_BETWEEN_CHECKS: u64 = 4;

#[derive(Clone, Copy, Default)]
pub(super) struct FailFast {
    /// The word at which the next check is due.
    next_check: u64,
    /// The complete frames at the last check, and whether the link failed that check.
    frames: u64,
    has_failed_once: bool,
}

impl FailFast {
    /// There is none unless the `requirements` ask for it, and the capture has times at which it can end.
    pub fn new(link: &LinkSignals, requirements: &Requirements) -> Option<FailFast> {
        let has_times = link.pins.as_ref().is_some_and(|pins| pins.time == Timebase::True);
        (requirements.fails_fast && has_times).then(FailFast::default)
    }

    /// Whether it is time to stop. `fails` tells whether the capture would fail if it ended here.
    /// That must be true in two checks in a row, because the start of a reset looks like a fault.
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
        // A check measures the open frame again. With this spacing, all checks of a frame cost as
        // much as three.
        let open_words = tape.end() - meter.first_needed(tape);
        let soonest = LINES_BETWEEN_CHECKS * facts.line_total().unwrap_or(1);
        let distance = if has_failed { soonest } else { soonest.max(open_words / 2) };
        self.next_check = tape.end() + distance;
        self.frames = facts.frames();
        std::mem::replace(&mut self.has_failed_once, has_failed) && has_failed
    }
}
