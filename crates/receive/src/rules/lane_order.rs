//! | `lane-order` | False colors; black if lane 2 has moved | The link works only with its lanes in another order than their names suggest: a warning | Exchange them, or state the order with `--lanes` |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let names = inputs.names;
    if inputs.spec.evidence.lanes_against_names {
        let lanes = text::list(names.wiring.homes.iter().map(|&plane| names.plane(plane)));
        let message = format!(
            "the link works only as {lanes}, which is not the order of their names: exchange them \
             or, if the board has them so, state the order with --lanes"
        );
        verdict.find(Finding::warning(Code::LaneOrder, message));
    }
}
