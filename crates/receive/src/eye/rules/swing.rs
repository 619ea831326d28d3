//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `swing` | Black, or sparkles; too much can harm the panel | P minus N settles outside the limits. A warning if the swing differs by more than 50 mV between a 1 and a 0 | Check the 100 ohm termination, and the driver or its resistors |

use lvdssim_link::OptionSyntax;

use super::advice;
use super::capture::MIN_EDGES;
use crate::bounds::at_most;
use crate::eye::limits::{IMBALANCE_MV, INPUT_V, Limits, STANDARD};
use crate::eye::measure::facts::Facts;
use crate::eye::measure::levels::Levels;
use crate::finding::{Code, Finding, Severity};
use crate::text::round;

const TOO_LOW: &str = "look for a second termination, an open wire, a weak driver, or a wrong \
    probe attenuation setting";
const TOO_SLOW: &str =
    "the signal is still rising when the next bit starts, so look for a long or lossy cable";
const TOO_HIGH: &str = "check that 100 ohms terminate the pair, which needs the panel plugged in, \
    and that 3.3 V pads have their resistors";

pub(super) fn check(facts: &Facts, limits: &Limits, _: OptionSyntax) -> Option<Finding> {
    let &Levels { swing, is_slow, .. } = facts.levels.as_ref()?;
    let values = facts.mean_and_extremes(swing);
    let finding = |severity, what: String| {
        let summary = format!("{} has a swing of {what}", facts.pair.name());
        Finding::new(Code::Swing, severity, summary).on_signals(facts.pair.signals())
    };
    // Slow sampling, clipping, and edges that fit no bit rate can only reduce the measured swing.
    // In those cases a high swing is still a fault, but a low swing proves nothing.
    let is_settled = facts.is_reliable() && (facts.slot.is_some() || facts.edges < MIN_EDGES);
    if let Some(breach) = limits.judge_swing(&values).filter(|breach| !breach.is_low || is_settled)
    {
        let fix = match (breach.is_low, is_slow) {
            (true, true) => TOO_SLOW,
            (true, false) => TOO_LOW,
            (false, _) => TOO_HIGH,
        };
        let severity = if INPUT_V.allows(values[0]) { breach.severity } else { Severity::Error };
        let finding = finding(severity, breach.what).with_fix(advice::on_levels(facts, fix));
        return Some(finding.with_values(breach.measured, breach.wanted, "mV"));
    }
    let [zero, one] = swing.each()?.map(|volts| 1e3 * volts);
    let imbalance = (zero - one).abs();
    (facts.has_open_eye() && !is_slow && imbalance > IMBALANCE_MV).then(|| {
        let what = format!(
            "{one:.0} mV for a 1 and {zero:.0} mV for a 0, but {STANDARD} allows a difference of \
             only {IMBALANCE_MV} mV"
        );
        finding(Severity::Warning, what)
            .with_fix("zero the probes, and check that P and N have equal resistors")
            .with_values(round(imbalance, 0), at_most(IMBALANCE_MV), "mV")
    })
}
