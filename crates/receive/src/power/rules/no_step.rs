//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `incomplete` | | The capture shows no step of the sequence. A warning if it shows VDD's level | Capture from before VDD rises until after it falls |

use super::rail::{LEVEL_KEY, RIPPLE_KEY};
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::power::measure::facts::Facts;
use crate::power::report::Status;

pub(super) fn check(facts: &Facts, verdict: &mut Verdict) {
    let measured = || verdict.rows.iter().filter(|row| row.status != Status::NotMeasured);
    let has_step = measured().any(|row| row.key != LEVEL_KEY && row.key != RIPPLE_KEY);
    // If signals are `x`, a longer capture would not help.
    if has_step || !facts.unreadable.is_empty() {
        return;
    }
    // A capture of a steady supply is still useful for its level and its ripple.
    let severity = if measured().next().is_some() { Severity::Warning } else { Severity::Error };
    let summary = "the capture shows no step of the power sequence";
    let fix = "start the capture before VDD rises, and end it after VDD falls";
    verdict.findings.push(Finding::new(Code::Incomplete, severity, summary).with_fix(fix));
}
