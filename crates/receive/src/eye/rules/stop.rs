//! | `incomplete` | | The clock lane of an analog capture stops: a note, or a warning if that leaves out most of the capture | Capture while the link runs |

use lvdssim_link::Picoseconds;

use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};

/// The capture has this `end`.
pub(super) fn check(facts: &[Facts], end: f64) -> Option<Finding> {
    let of_clock = |clock: &Facts| {
        let [start, stop] = *clock.runs.first().filter(|run| run[1] < end)?;
        let severity = if 2.0 * clock.judged_time() < end - start {
            Severity::Warning
        } else {
            Severity::Note
        };
        let message = format!(
            "the clock lane {} stops, and nothing is judged while it has no beat",
            clock.pair.name()
        );
        Some(Finding::new(Code::Incomplete, severity, message).at(Picoseconds(stop as u64)))
    };
    facts.iter().filter(|pair| pair.shape.is_some() && pair.is_on_clock).find_map(of_clock)
}
