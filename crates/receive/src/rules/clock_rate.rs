//! | `clock-frequency` | Flashes, or black | The clock changes its rate by more than spread spectrum does | Do not reprogram or switch the PLL while the link runs |

use lvdssim_link::Picoseconds;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::rate::swing;
use crate::sample::pause::Pause;
use crate::text;

/// How far the rate of a steady clock may swing, and that of one with spread spectrum, of which
/// receivers follow 3% either way.
const STEADY_SWING: f64 = 0.01;
const SPREAD_SWING: f64 = 0.065;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let clock = &inputs.facts.clock;
    let finding = |[from, to]: [f64; 2]| {
        let [from, to] = [from, to].map(|hertz| text::number((hertz / 1e4).round() / 1e2));
        let message = format!(
            "{} changes its rate from {from} to {to} MHz, which a panel's PLL does not follow: keep \
             it steady while the link runs",
            inputs.names.lead_clock()
        );
        Finding::error(Code::ClockFrequency, message)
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
    } else if let Some([slow, fast]) =
        clock.rates.all.0.as_ref().filter(|_| clock.rates.all.swing() > allowed)
    {
        let [from, to] = if slow.1.time < fast.1.time { [slow, fast] } else { [fast, slow] };
        verdict.find(finding([from.0, to.0]).shown_by(&to.1));
    }
}

/// Whether the clock has another rate after `pause` than before it.
pub(super) fn changes_in(pause: &Pause) -> bool {
    let [Some(before), Some(after)] = pause.periods else { return false };
    before.abs_diff(after) as f64 > SPREAD_SWING * before.min(after) as f64
}
