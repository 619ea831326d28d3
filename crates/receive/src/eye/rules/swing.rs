//! | `swing` | Black, or sparkles; too much can harm the panel | P minus N settles outside the limits. A warning if it differs by 50 mV between a 1 and a 0 | Check the 100 ohm termination, and the driver or its resistors |

use super::advice;
use super::capture::LEAST_EDGES;
use crate::eye::limits::{IMBALANCE_MV, INPUT_V, Limits, STANDARD};
use crate::eye::measure::facts::Facts;
use crate::eye::measure::levels::Levels;
use crate::finding::{Code, Finding, Severity};

const TOO_LOW: &str =
    "look for a second termination, an open wire, a weak driver, or a probe's factor";
const TOO_SLOW: &str =
    "it is still rising when the next bit comes, so look for a long or lossy cable";
const TOO_HIGH: &str = "check that 100 ohms terminate the pair, as they do only with the panel plugged in, \
    and give 3.3 V pads their resistors";

pub(super) fn check(facts: &Facts, limits: &Limits) -> Option<Finding> {
    let (name, &Levels { swing, is_slow, .. }) = (facts.pair.name(), facts.levels.as_ref()?);
    let figures = facts.figures_of(swing);
    // An instrument that is too slow or clips only takes away from the swing, and so do edges that
    // keep to no slots.
    let is_settled = facts.is_reliable() && (facts.slot.is_some() || facts.edges < LEAST_EDGES);
    if let Some(breach) = limits.judge_swing(&figures).filter(|breach| !breach.is_low || is_settled)
    {
        let advice = match breach.is_low {
            true if is_slow => TOO_SLOW,
            true => TOO_LOW,
            false => TOO_HIGH,
        };
        let advice = advice::on_levels(facts, advice);
        let severity = if INPUT_V.allows(figures[0]) { breach.severity } else { Severity::Error };
        return Some(Finding::new(
            Code::Swing,
            severity,
            format!("{name} has a swing of {}: {advice}", breach.what),
        ));
    }
    let [zero, one] =
        swing.each().filter(|_| facts.has_open_eye() && !is_slow)?.map(|volts| 1e3 * volts);
    ((zero - one).abs() > IMBALANCE_MV).then(|| {
        let message = format!(
            "{name} has a swing of {one:.0} mV for a 1 and {zero:.0} mV for a 0, but {STANDARD} allows them \
             {IMBALANCE_MV} mV apart: zero the probes, and check that P and N have like resistors"
        );
        Finding::warning(Code::Swing, message)
    })
}
