//! | `incomplete` | A flash at power-up may go unnoticed | The capture has a backlight, but its enable was not found: a warning | Name it with `--led-en` |

use lvdssim_panel::Interval;

use crate::finding::{Code, Finding, Severity};
use crate::power::measure::facts::Facts;

/// The intervals with an edge of the enable.
const ENABLE_INTERVALS: [Interval; 4] = [
    Interval::DataToBacklight,
    Interval::BacklightOffToDataOff,
    Interval::PwmToEnable,
    Interval::EnableOffToPwmOff,
];

/// `lamp_control` is the path of a PWM or supply that is in the file, though the panel has no pin
/// for it.
pub(in crate::power) fn judge(facts: &Facts, lamp_control: Option<&str>) -> Option<Finding> {
    let signals = facts.signals;
    if signals.enable.is_some() || !facts.limits_any(&ENABLE_INTERVALS) {
        return None;
    }
    let path = signals.pwm.or(signals.vled).map(|trace| &*trace.probe.path).or(lamp_control)?;
    let message = format!(
        "the capture has the backlight's {path}, but its enable was not found, so when it lights \
         was not checked; name the enable with --led-en, or give --led-en none"
    );
    Some(Finding::new(Code::Incomplete, Severity::Warning, message))
}
