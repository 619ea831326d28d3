//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `incomplete` | | `--fail-fast` stopped at what looked like a fault, but the part that was read has no fault | Check the whole capture, without `--fail-fast` |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};

/// This rule must be the last, because it depends on what the others found.
pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if let Some(time) = inputs.facts.stopped
        && !verdict.fails(inputs.options.strict)
    {
        let summary = format!(
            "the check stopped at {time} because the link seemed to have failed, but the part that \
             was read does not fail"
        );
        let fail_fast = inputs.options.syntax.option("fail_fast");
        let fix = format!("check the whole capture, without {fail_fast}");
        verdict.find(Finding::error(Code::Incomplete, summary).with_fix(fix));
    }
}
