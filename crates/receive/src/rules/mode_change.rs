//! After a stop, a link may start again in another mode. That is no fault, and gets a note.

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::measure::facts::Facts;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some(first) = inputs.facts.earlier_modes.first() else { return };
    verdict.note(format!(
        "the link starts again in another mode {}: it begins with {}, and ends with {}",
        text::count(inputs.facts.earlier_modes.len() as u64, "time"),
        describe(inputs, first),
        describe(inputs, inputs.facts)
    ));
}

/// For example, `a 65 MHz link clock, 1344 pixels a line, 806 lines a frame`.
fn describe(inputs: &Inputs, facts: &Facts) -> String {
    let timing = Inputs { facts, ..*inputs }.timing();
    let figures = [
        facts.clock.rate.map(|rate| format!("a {} MHz link clock", text::number(rate.mhz()))),
        timing.h_total.map(|total| format!("{total} pixels a line")),
        timing.v_total.map(|total| format!("{total} lines a frame")),
    ];
    figures.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
