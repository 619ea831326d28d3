//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `lane-skew` | Often right, or sparkles | A pin has pulses shorter than half a slot: a warning | Drive each pin directly from a register or a serializer |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Severity};
use crate::measure::levels::Cases;
use crate::pins::pin_set;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let facts = inputs.facts;
    let planes = inputs.names.wiring.routes.len();
    // If only the rising or only the falling edges are late, the short pulses that result are
    // reported by `lane_skew`.
    let is_skew =
        |&plane: &usize| facts.edges.judged(plane).is_some_and(|edges| edges.wrapped().is_some());
    let pins = facts.levels.glitched.pins & !pin_set((0..planes).filter(is_skew));
    let code = if pins & pin_set(0..planes) == 0 { Code::ClockShape } else { Code::LaneSkew };
    let cases = Cases { pins, ..facts.levels.glitched.clone() };
    let fix = "drive each pin directly from a register or a serializer, with no logic after it";
    verdict.find_all(inputs.cases_finding(
        &cases,
        (code, Severity::Warning),
        fix,
        |pins, _, when| format!("there is a pulse shorter than half a slot on {pins} {when}"),
    ));
}
