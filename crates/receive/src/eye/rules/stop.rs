//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `incomplete` | | The clock lane of an analog capture stops: a note, or a warning if most of the capture is not judged because of that | Capture while the link runs |

use lvdssim_link::Picoseconds;

use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};

/// `end` is the length of the capture in picoseconds.
pub(super) fn check(facts: &[Facts], end: f64) -> Option<Finding> {
    let of_clock = |clock: &Facts| {
        let [start, stop] = *clock.runs.first().filter(|run| run[1] < end)?;
        let severity = if 2.0 * clock.judged_time() < end - start {
            Severity::Warning
        } else {
            Severity::Note
        };
        let summary = format!(
            "the clock lane {} stops, and nothing is judged while it is stopped",
            clock.pair.name()
        );
        let finding = Finding::new(Code::Incomplete, severity, summary)
            .with_fix("capture while the link runs")
            .on_signals(clock.pair.signals());
        Some(finding.at(Picoseconds(stop as u64)))
    };
    facts.iter().filter(|pair| pair.shape.is_some() && pair.is_on_clock).find_map(of_clock)
}
