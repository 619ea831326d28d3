//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `lane-order` | False colors; black if lane 2 is affected | The link works only if its lanes are in a different order than their names suggest: a warning | Exchange the lanes, or state their order with `--lanes` |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::pins::pin_set;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let names = inputs.names;
    if inputs.spec.evidence.lanes_against_names {
        let lanes = text::list(names.wiring.homes.iter().map(|&plane| names.plane(plane)));
        let summary =
            format!("the link works only as {lanes}, which is not the order of the names");
        let fix = format!(
            "exchange the lanes or, if the board is wired this way, state their order with {}",
            inputs.options.syntax.option("lanes")
        );
        let finding = Finding::warning(Code::LaneOrder, summary).with_fix(fix);
        verdict.find(finding.on_pins(names, pin_set(0..names.wiring.routes.len())));
    }
}
