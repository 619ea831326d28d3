//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `incomplete` | A flash at power-up may go unnoticed | The capture has a backlight, but its enable was not found: a warning | Name it with `--led-en` |

use lvdssim_link::OptionSyntax;
use lvdssim_panel::Interval;

use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;

/// The intervals that start or end at an edge of the enable.
const ENABLE_INTERVALS: [Interval; 4] = [
    Interval::DataToBacklight,
    Interval::BacklightOffToDataOff,
    Interval::PwmToEnable,
    Interval::EnableOffToPwmOff,
];

/// `lamp_control` is the path of a lamp's PWM or supply that is in the file, though the panel has
/// no pin for it.
pub(in crate::power) fn check(
    facts: &Facts,
    lamp_control: Option<&str>,
    syntax: OptionSyntax,
) -> Option<Finding> {
    let signals = facts.signals;
    if signals.enable.is_some() || !facts.has_limit_for_any(&ENABLE_INTERVALS) {
        return None;
    }
    let path = signals.pwm.or(signals.vled).map(|trace| &*trace.probe.path).or(lamp_control)?;
    let summary = format!(
        "the capture has the backlight signal {path}, but no backlight enable was found, so the \
         timing of the enable was not checked"
    );
    let fix = format!(
        "name the enable with {}, or give {}",
        syntax.option("led_en"),
        syntax.with_value("led_en", "none")
    );
    Some(Finding::warning(Code::Incomplete, summary).with_fix(fix).on_signals([path]))
}
