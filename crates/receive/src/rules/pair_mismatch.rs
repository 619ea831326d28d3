//! | `pair-mismatch` | Sparkles, or black | P and N are not opposite | Drive both from one differential buffer |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Severity};

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if inputs.names.pins.is_none_or(|pins| pins.all().all(|pin| pin.n_path.is_none())) {
        return verdict.cannot_check(Code::PairMismatch);
    }
    let kind = (Code::PairMismatch, Severity::Error);
    let finding = inputs.about(&inputs.facts.levels.unpaired, kind, |pins, _, when| {
        format!(
            "P and N of {pins} are not opposite {when}: drive both from one differential buffer"
        )
    });
    finding.into_iter().for_each(|finding| verdict.find(finding));
}
