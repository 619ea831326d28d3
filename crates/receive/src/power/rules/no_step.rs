//! | `incomplete` | | The capture shows no step of the sequence. A warning if it shows VDD's level | Capture from before VDD rises until after it falls |

use crate::finding::{Code, Finding, Severity};
use crate::power::measure::facts::Facts;
use crate::power::report::{Row, Status};

/// A capture of a steady supply, which shows its level and its ripple in `of_rail`, only gets a warning.
pub(super) fn judge(facts: &Facts, rows: &[Row], of_rail: &[Row]) -> Option<Finding> {
    let message = "the capture shows no step of the power sequence; start it before VDD rises, \
                   and end it after VDD falls";
    // If signals are `x`, a longer capture would not help.
    let is_empty =
        facts.unreadable.is_empty() && rows.iter().all(|row| row.status == Status::NotMeasured);
    let has_rail = of_rail.iter().any(|row| row.status != Status::NotMeasured);
    let severity = if has_rail { Severity::Warning } else { Severity::Error };
    is_empty.then(|| Finding::new(Code::Incomplete, severity, message))
}
