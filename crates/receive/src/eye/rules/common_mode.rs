//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `common-mode` | Black, or right only when cold | The mean of P and N is outside the limits, or a wire is outside 0 to 2.4 V. A warning if the mean differs by more than 50 mV between a 1 and a 0 | Use LVDS pads, or resistors that bring 3.3 V pads to 1.2 V; connect the grounds |

use lvdssim_link::OptionSyntax;

use super::advice;
use crate::bounds::at_most;
use crate::eye::limits::{IMBALANCE_MV, INPUT_V, Limits, STANDARD};
use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};
use crate::text::round;

const WRONG_LEVEL: &str = "use LVDS pads, or the resistors that `lvdssim hdl` gives for 3.3 V \
    pads, and connect the grounds";
const NOISE: &str =
    "connect the grounds next to the pair, and look for noise on the driver's supply";
/// A common mode within this many volts of zero suggests probes that block DC.
const NO_DC: f64 = 0.05;
const COUPLING: &str = "set the probes to DC coupling, or remove the capacitors from the pair";

pub(super) fn check(facts: &Facts, limits: &Limits, _: OptionSyntax) -> Option<Finding> {
    if facts.wires.clipped.is_some() {
        return None;
    }
    let common = facts.common_mode()?;
    let mean = common.mean()?;
    let half_swing = facts.levels.as_ref()?.swing.mean()? / 2.0;
    let values = facts.mean_and_extremes(common);
    let wire_outside = values
        .iter()
        .flat_map(|volts| [volts - half_swing, volts + half_swing])
        .find(|&volts| !INPUT_V.allows(volts + NO_DC) && !INPUT_V.allows(volts));
    let fix = if mean.abs() < NO_DC {
        COUPLING.into()
    } else if limits.judge_common_mode(&[mean]).is_none() && wire_outside.is_none() {
        advice::on_levels(facts, NOISE)
    } else {
        advice::on_levels(facts, WRONG_LEVEL)
    };
    let finding = |severity, what: String| {
        let summary = format!("{} has a common mode of {what}", facts.pair.name());
        Finding::new(Code::CommonMode, severity, summary).on_signals(facts.pair.signals())
    };
    let wire = |volts: f64| {
        format!(
            "a wire is at {volts:.2} V, outside the {INPUT_V} V that {STANDARD} requires a \
             receiver to accept"
        )
    };
    Some(match (limits.judge_common_mode(&values), wire_outside) {
        (Some(breach), Some(volts)) => {
            finding(Severity::Error, format!("{}, and {}", breach.what, wire(volts)))
                .with_fix(fix)
                .with_values(breach.measured, breach.wanted, "V")
        }
        (Some(breach), None) => finding(breach.severity, breach.what).with_fix(fix).with_values(
            breach.measured,
            breach.wanted,
            "V",
        ),
        (None, Some(volts)) => {
            finding(Severity::Error, format!("{mean:.3} V, and so much swing that {}", wire(volts)))
                .with_fix(fix)
                .with_values(round(volts, 2), INPUT_V, "V")
        }
        (None, None) => {
            let [zero, one] = common
                .each()
                .filter(|[a, b]| facts.has_open_eye() && (a - b).abs() * 1e3 > IMBALANCE_MV)?;
            let what = format!(
                "{one:.3} V for a 1 and {zero:.3} V for a 0, but {STANDARD} allows a difference of \
                 only {IMBALANCE_MV} mV"
            );
            finding(Severity::Warning, what)
                .with_fix("check that P and N are both driven, and are probed in the same way")
                .with_values(round((zero - one).abs() * 1e3, 0), at_most(IMBALANCE_MV), "mV")
        }
    })
}
