//! | `power-sequence` | It blinks, or stays white until the next power cycle | VDD sags while it is on, or VLED while the backlight is | Give the load a soft start; to restart, go below 10% first |

use super::limit::duration;
use crate::finding::{Code, Finding, Severity};
use crate::power::measure::analog::ON_LEVEL;
use crate::power::measure::facts::Facts;
use crate::power::measure::sag;
use crate::power::measure::trace::Trace;
use crate::power::span::{Span, picoseconds};

pub(super) fn judge(facts: &Facts) -> Vec<Finding> {
    let signals = facts.signals;
    let least_vdd = facts.panel.electrical.unwrap_or_default().vdd_v.min;
    let least_vled = facts.panel.backlight.unwrap_or_default().supply_v.min;
    let enabled = signals.enable.map_or(&[][..], |enable| &enable.on);
    let shown = if signals.link().is_some() { &facts.link.valid } else { enabled };
    let supplies = [
        Supply {
            name: "VDD",
            trace: signals.vdd,
            least: least_vdd,
            loaded: shown,
            judged: &[Span::ALWAYS],
        },
        Supply {
            name: "VLED",
            trace: signals.vled,
            least: least_vled,
            loaded: enabled,
            judged: facts.lit(),
        },
    ];
    supplies.iter().filter_map(|supply| finding(facts, supply)).collect()
}

struct Supply<'a> {
    name: &'static str,
    trace: Option<&'a Trace>,
    /// The datasheet's least voltage.
    least: Option<f64>,
    /// When it is known to be in use.
    loaded: &'a [Span],
    /// When a sag is a fault.
    judged: &'a [Span],
}

fn finding(facts: &Facts, supply: &Supply) -> Option<Finding> {
    let trace = supply.trace?;
    let top = trace.volts?;
    let floor = sag::floor(top, supply.least);
    let mut sags = sag::sags(trace, floor, supply.loaded, facts.capture);
    sags.retain(|sag| !sag.span.overlapping(supply.judged).is_empty());
    let worst = sags.iter().min_by(|a, b| a.lowest.total_cmp(&b.lowest))?;
    // Out of range but still above 90% is as bad as settling there, and no worse.
    let severity = if worst.lowest < ON_LEVEL * top { Severity::Error } else { Severity::Warning };
    let repeats = match sags.len() {
        1 => String::new(),
        times => format!(" ({times} times in all)"),
    };
    let message = format!(
        "{} sags to {:.2} V for {} while it is on, but {} needs at least {floor:.2} V{repeats}; \
         hold it up, or to switch off, take it below 10%",
        supply.name,
        worst.lowest,
        duration(worst.span),
        facts.panel.label(),
    );
    Some(Finding::new(Code::PowerSequence, severity, message).at(picoseconds(worst.span.start)))
}
