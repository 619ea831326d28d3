//! | `incomplete` | | `--fail-fast` stopped at what looked like a fault, but the part that was read has none | Check the whole capture, without `--fail-fast` |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};

/// This rule must be the last, because it depends on what the others found.
pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if let Some(time) = inputs.facts.stopped
        && !verdict.fails(inputs.options.strict)
    {
        let message = format!(
            "the check stopped at {time}, since the link had failed as it then seemed; check all of \
             it, without --fail-fast"
        );
        verdict.find(Finding::error(Code::Incomplete, message));
    }
}
