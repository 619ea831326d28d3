//! | `lane-skew` | Often right, or sparkles | A pin has pulses shorter than half a slot: a warning | Drive each pin straight from a register or a serializer |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Severity};
use crate::measure::levels::Cases;
use crate::pins::pin_set;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, planes) = (inputs.facts, inputs.names.wiring.routes.len());
    // Short pulses that edges of one kind make, by being late, have a finding of their own.
    let is_skew =
        |&plane: &usize| facts.edges.judged(plane).is_some_and(|edges| edges.wrapped().is_some());
    let pins = facts.levels.glitched.pins & !pin_set((0..planes).filter(is_skew));
    let code = if pins & pin_set(0..planes) == 0 { Code::ClockShape } else { Code::LaneSkew };
    let cases = Cases { pins, ..facts.levels.glitched.clone() };
    let finding = inputs.about(&cases, (code, Severity::Warning), |pins, _, when| {
        format!(
            "there is a pulse shorter than half a slot on {pins} {when}: drive each pin straight from \
             a register or a serializer, with no logic after it"
        )
    });
    finding.into_iter().for_each(|finding| verdict.find(finding));
}
