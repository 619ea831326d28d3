//! After a stop, a link may start again in another mode. The other rules judge the last mode, and
//! this one applies the rules of the timing to each mode before that.

use super::inputs::Inputs;
use super::verdict::Verdict;
use super::{Rule, TIMING, clock_rate, frame_length, lane_skew, line_length, link_lost};
use crate::measure::facts::Facts;
use crate::spec::RuleSet;
use crate::text;

/// The rules of the wire that go by the facts of one mode.
const WIRE: [Rule; 4] =
    [clock_rate::check, line_length::check, frame_length::check, link_lost::check];

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some(first) = inputs.facts.earlier_modes.first() else { return };
    let of_lanes: &[Rule] = if inputs.names.has_lanes() { &[lane_skew::check] } else { &[] };
    let of_timing: &[Rule] = if inputs.rules >= RuleSet::Timing { &TIMING } else { &[] };
    for facts in &inputs.facts.earlier_modes {
        let mut of_mode = Verdict::new();
        for rule in WIRE.iter().chain(of_lanes).chain(of_timing) {
            rule(&Inputs { facts, ..*inputs }, &mut of_mode);
        }
        verdict.add_worse(of_mode);
    }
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
