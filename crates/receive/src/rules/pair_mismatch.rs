//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `pair-mismatch` | Sparkles, or black | P and N are not opposite | Drive both from one differential buffer |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Severity};

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if inputs.names.pins.is_none_or(|pins| pins.all().all(|pin| pin.n_path.is_none())) {
        return verdict.cannot_check(Code::PairMismatch);
    }
    let kind = (Code::PairMismatch, Severity::Error);
    let fix = "drive both from one differential buffer";
    let summary = |pins, _: &str, when| format!("P and N of {pins} are not opposite {when}");
    verdict.find_all(inputs.cases_finding(&inputs.facts.levels.unpaired, kind, fix, summary));
}
