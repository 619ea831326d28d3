//! After a stop, a link may restart in another mode. That is not a fault, and gets a note.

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

/// The mode of `facts`, such as `a 65 MHz link clock, 1344 pixels per line, 806 lines per frame`.
fn describe(inputs: &Inputs, facts: &Facts) -> String {
    let timing = Inputs { facts, ..*inputs }.timing();
    let parts = [
        facts.clock.rate.map(|rate| format!("a {} MHz link clock", text::number(rate.mhz()))),
        timing.h_total.map(|total| format!("{total} pixels per line")),
        timing.v_total.map(|total| format!("{total} lines per frame")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
