//! | `power-sequence` | Black, white or fading under a lit backlight | A clock lane stands still while data is said to be valid | Start the sequence from the PLL's lock, and check the lane's wiring |

use super::limit::duration;
use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;
use crate::power::measure::trace::Trace;
use crate::power::span::{Span, picoseconds};

pub(super) fn judge(facts: &Facts) -> Vec<Finding> {
    let Some(link) = facts.signals.link() else { return Vec::new() };
    let finding = |&(clock, stall): &(&Trace, Span)| {
        let message = format!(
            "the clock lane {} does not run for {} while {} says that data is valid; keep it \
             running for as long as the link is on",
            clock.probe.path,
            duration(stall),
            link.probe.path
        );
        Finding::error(Code::PowerSequence, message).at(picoseconds(stall.start))
    };
    // A clock that is `x` has a finding of its own.
    facts.link.stalls.iter().filter(|(clock, _)| !facts.is_unreadable(clock)).map(finding).collect()
}
