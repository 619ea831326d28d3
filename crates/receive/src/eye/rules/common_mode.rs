//! | `common-mode` | Black, or right only when cold | The mean of P and N is outside the limits, or a wire is outside 0 to 2.4 V. A warning if it differs by 50 mV between a 1 and a 0 | Use LVDS pads, or resistors that bring 3.3 V pads to 1.2 V; join the grounds |

use super::advice;
use crate::eye::limits::{IMBALANCE_MV, INPUT_V, Limits, STANDARD};
use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};

const ADVICE: &str =
    "use LVDS pads, or the resistors that `lvdssim hdl` gives for 3.3 V pads, and join the grounds";
const NOISE: &str = "join the grounds beside the pair, and look for noise on the driver's supply";
/// A common mode within this many volts of zero is that of probes that block DC.
const NO_DC: f64 = 0.05;
const COUPLING: &str = "set the probes to DC coupling, or take the capacitors out of the pair";

pub(super) fn check(facts: &Facts, limits: &Limits) -> Option<Finding> {
    let common = facts.common_mode().filter(|_| facts.wires.clipped.is_none())?;
    let (name, mean) = (facts.pair.name(), common.mean()?);
    let half = facts.levels.as_ref()?.swing.mean()? / 2.0;
    let figures = facts.figures_of(common);
    let outside = figures
        .iter()
        .flat_map(|volts| [volts - half, volts + half])
        .find(|&volts| !INPUT_V.allows(volts + NO_DC) && !INPUT_V.allows(volts));
    let wire = outside.map(|volts| {
        format!("a wire is at {volts:.2} V, where {STANDARD} has a receiver take {INPUT_V} V")
    });
    let advice = match mean.abs() < NO_DC {
        true => COUPLING.into(),
        false if limits.judge_common_mode(&[mean]).is_none() && wire.is_none() => {
            advice::on_levels(facts, NOISE)
        }
        false => advice::on_levels(facts, ADVICE),
    };
    let (severity, what) = match (limits.judge_common_mode(&figures), wire) {
        (Some(breach), Some(wire)) => {
            (Severity::Error, format!("{}, and {wire}: {advice}", breach.what))
        }
        (Some(breach), None) => (breach.severity, format!("{}: {advice}", breach.what)),
        (None, Some(wire)) => {
            (Severity::Error, format!("{mean:.3} V, and so much swing that {wire}: {advice}"))
        }
        (None, None) => {
            let [zero, one] = common
                .each()
                .filter(|[a, b]| facts.has_open_eye() && (a - b).abs() * 1e3 > IMBALANCE_MV)?;
            let what = format!(
                "{one:.3} V for a 1 and {zero:.3} V for a 0, but {STANDARD} allows them {IMBALANCE_MV} mV apart: \
                 check that P and N are both driven, and probed alike"
            );
            (Severity::Warning, what)
        }
    };
    Some(Finding::new(Code::CommonMode, severity, format!("{name} has a common mode of {what}")))
}
