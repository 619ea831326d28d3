//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `power-sequence` | The screen blinks, or stays white until the next power cycle | VDD sags while it is on, or VLED sags while the backlight is on | Give the load a soft start; to restart the panel, first take the supply below 10% |

use super::limit::duration;
use super::verdict::Verdict;
use crate::bounds::at_least;
use crate::finding::{Code, Finding, Severity};
use crate::power::measure::analog::ON_LEVEL;
use crate::power::measure::facts::Facts;
use crate::power::measure::sag;
use crate::power::measure::trace::Trace;
use crate::power::span::{Span, picoseconds};
use crate::text::round;

pub(super) fn check(facts: &Facts, verdict: &mut Verdict) {
    let signals = facts.signals;
    let min_vdd = facts.panel.electrical.unwrap_or_default().vdd_v.min;
    let min_vled = facts.panel.backlight.unwrap_or_default().supply_v.min;
    let enabled = signals.enable.map_or(&[][..], |enable| &enable.on);
    let shown = if signals.link().is_some() { &facts.link.valid } else { enabled };
    let supplies = [
        Supply {
            name: "VDD",
            trace: signals.vdd,
            min: min_vdd,
            loaded: shown,
            judged: &[Span::ALWAYS],
        },
        Supply {
            name: "VLED",
            trace: signals.vled,
            min: min_vled,
            loaded: enabled,
            judged: facts.lit(),
        },
    ];
    verdict.findings.extend(supplies.iter().filter_map(|supply| finding(facts, supply)));
}

struct Supply<'a> {
    name: &'static str,
    trace: Option<&'a Trace>,
    /// The datasheet's minimum voltage.
    min: Option<f64>,
    /// The times when the supply is known to be in use.
    loaded: &'a [Span],
    /// The times when a sag is a fault.
    judged: &'a [Span],
}

fn finding(facts: &Facts, supply: &Supply) -> Option<Finding> {
    let trace = supply.trace?;
    let top = trace.volts?;
    let floor = sag::floor(top, supply.min);
    let mut sags = sag::sags(trace, floor, supply.loaded, facts.capture);
    sags.retain(|sag| !sag.span.overlapping(supply.judged).is_empty());
    let worst = sags.iter().min_by(|a, b| a.lowest.total_cmp(&b.lowest))?;
    // A sag that stays above 90% is only a warning, like a supply that settles outside its range.
    let severity = if worst.lowest < ON_LEVEL * top { Severity::Error } else { Severity::Warning };
    let repeats = match sags.len() {
        1 => String::new(),
        times => format!(" ({times} times in all)"),
    };
    let summary = format!(
        "{} sags to {:.2} V for {} while it is on, but {} needs at least {floor:.2} V{repeats}",
        supply.name,
        worst.lowest,
        duration(worst.span),
        facts.panel.label(),
    );
    let [lowest, floor] = [worst.lowest, floor].map(|volts| round(volts, 2));
    let finding = Finding::new(Code::PowerSequence, severity, summary)
        .with_fix("keep the supply steady, or take it below 10% to switch it off")
        .with_values(lowest, at_least(floor), "V")
        .on_signals([&trace.probe.path]);
    Some(finding.at(picoseconds(worst.span.start)))
}
