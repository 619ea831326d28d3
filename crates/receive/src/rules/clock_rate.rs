//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `clock-frequency` | Flashes, or black | The clock frequency changes by more than spread spectrum explains | Do not reprogram or switch the PLL while the link runs |

use lvdssim_link::Picoseconds;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::rate::swing;
use crate::sample::pause::Pause;
use crate::text::round;

/// The relative change of frequency that is allowed for a steady clock, and for a clock with spread
/// spectrum. Receivers follow a spread of 3% in each direction.
const STEADY_SWING: f64 = 0.01;
const SPREAD_SWING: f64 = 0.065;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let clock = &inputs.facts.clock;
    let finding = |[from, to]: [f64; 2]| {
        let [from, to] = [from, to].map(|hertz| round(hertz / 1e6, 2));
        let summary = format!(
            "{} changes its frequency from {from} to {to} MHz, which a panel's PLL cannot follow",
            inputs.names.lead_clock()
        );
        Finding::error(Code::ClockFrequency, summary)
            .with_fix("keep the frequency constant while the link runs")
            .with_values(to, from, "MHz")
            .on_pins(inputs.names, inputs.names.lead_clock_pin())
    };
    let mut jumps = clock
        .pauses
        .iter()
        .filter(|pauses| !pauses.first.kind.is_quiet() && changes_in(&pauses.first));
    let step = clock.rates.step.as_ref().filter(|(rates, _)| swing(*rates) > STEADY_SWING);
    let allowed = if clock.rates.starts_steady() { STEADY_SWING } else { SPREAD_SWING };
    if let Some(jump) = jumps.next() {
        let rates = jump.first.periods.map(|period| 1e12 / period.unwrap_or(1) as f64);
        verdict.find(finding(rates).shown_by(&jump.excerpt).at(Picoseconds(jump.first.time.start)));
    } else if let Some((rates, excerpt)) = step {
        verdict.find(finding(*rates).shown_by(excerpt));
    } else if let Some([slow @ (_, at_slow), fast @ (_, at_fast)]) = &clock.rates.all.0
        && clock.rates.all.swing() > allowed
    {
        let [(from, _), (to, excerpt)] =
            if at_slow.time < at_fast.time { [slow, fast] } else { [fast, slow] };
        verdict.find(finding([*from, *to]).shown_by(excerpt));
    }
}

/// True if the clock's frequency after `pause` differs from its frequency before.
pub(super) fn changes_in(pause: &Pause) -> bool {
    let [Some(before), Some(after)] = pause.periods else { return false };
    before.abs_diff(after) as f64 > SPREAD_SWING * before.min(after) as f64
}
