//! | `power-sequence` | A flash or noise at power-up or power-down, or a panel that does not start | A step comes too soon, too late, in the wrong order, or not at all | Change the sequencer's delay, or the supply's ramp |

use lvdssim_panel::{Interval, IntervalLimit};

use super::limit::Limit;
use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;
use crate::power::measure::intervals;
use crate::power::report::Row;

pub(super) fn judge(facts: &Facts, findings: &mut Vec<Finding>) -> Vec<Row> {
    let limit = |(&interval, limit): (&Interval, &IntervalLimit)| Limit {
        code: Code::PowerSequence,
        key: interval.key(),
        title: interval.to_string(),
        label: limit.label.replace(char::is_control, " "),
        unit: "ms",
        allowed: limit.bounds(),
        advice: advice(interval),
        readings: intervals::readings(interval, facts),
    };
    let limits = facts.power.intervals_ms.iter().map(limit);
    limits.map(|limit| limit.judge(facts.panel, findings)).collect()
}

fn advice(interval: Interval) -> [&'static str; 2] {
    match interval {
        Interval::VddRise | Interval::VledRise => {
            ["give the supply's switch a soft start", "make the supply rise faster"]
        }
        Interval::VddFall => ["discharge VDD more slowly", "discharge VDD through a resistor"],
        Interval::VddToData => ["start the link later", "start the link sooner, or VDD later"],
        Interval::DataToBacklight | Interval::PwmToEnable => {
            ["enable the backlight later", "enable the backlight sooner"]
        }
        Interval::BacklightOffToDataOff => ["stop the link later", "stop the link sooner"],
        Interval::DataOffToVddOff => ["switch VDD off later", "switch VDD off sooner"],
        Interval::VledToPwm => ["start the PWM later", "start the PWM sooner"],
        Interval::EnableOffToPwmOff => ["stop the PWM later", "stop the PWM sooner"],
        Interval::PwmOffToVledOff => ["switch VLED off later", "switch VLED off sooner"],
        _ => ["wait longer", "wait less"],
    }
}
