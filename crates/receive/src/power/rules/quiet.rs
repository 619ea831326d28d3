//! | `power-sequence` | Dark, or a ghost at the next start; the panel may be damaged | A pin is driven while VDD is off, and feeds the panel through its protection diodes | Gate the lanes and the backlight's pins with VDD |

use lvdssim_panel::Bounds;

use super::limit::rounded;
use crate::finding::{Code, Finding, Severity};
use crate::power::measure::facts::Facts;
use crate::power::measure::trace::Trace;
use crate::power::probe::Role;
use crate::power::report::{Row, Status};
use crate::power::span::{MS, Span, picoseconds};
use crate::text::list;

pub(super) fn judge(facts: &Facts, findings: &mut Vec<Finding>) -> Option<Row> {
    if !facts.power.quiet_while_off {
        return None;
    }
    let (status, longest, remark) = match longest_clash(facts, findings) {
        Ok(longest) if longest > 0.0 => (Status::Fail, Some(longest), None),
        Ok(longest) => (Status::Pass, Some(longest), None),
        Err(why) => (Status::NotMeasured, None, Some(why)),
    };
    Some(Row {
        key: "quiet_while_off".into(),
        title: "signals high while VDD is off".into(),
        label: String::new(),
        unit: "ms",
        allowed: Bounds { max: Some(0.0), ..Bounds::default() },
        measured: longest.map(|longest| [rounded(longest / MS); 2]),
        status,
        remark,
    })
}

/// The longest time that a signal is high while VDD is off, or why that is not known.
fn longest_clash(facts: &Facts, findings: &mut Vec<Finding>) -> Result<f64, String> {
    facts.readable(facts.signals.vdd, "vdd")?;
    let off = facts.vdd_off();
    if off.is_empty() {
        return Err("VDD is never off".into());
    }
    let is_pin = |trace: &&Trace| !matches!(trace.probe.role, Role::Vdd | Role::Vled);
    let pins: Vec<&Trace> = facts.signals.all().filter(is_pin).collect();
    let mut longest: Option<f64> = None;
    // The data lanes have one driver, and so one finding.
    let both_lanes = |a: &&Trace, b: &&Trace| [a.probe.role, b.probe.role] == [Role::Lane; 2];
    for group in pins.chunk_by(both_lanes) {
        let (mut loud, mut first) = (Vec::new(), f64::INFINITY);
        for &trace in group {
            let clashes = clashes(facts, trace, &off);
            if trace.probe.role != Role::Ddc {
                let lengths = clashes.iter().map(|clash| clash.length());
                longest = Some(lengths.fold(longest.unwrap_or(0.0), f64::max));
            }
            first = clashes.iter().map(|clash| clash.start).fold(first, f64::min);
            loud.extend((!clashes.is_empty()).then_some(trace));
        }
        findings.extend(finding(facts, &loud).map(|finding| finding.at(picoseconds(first))));
    }
    if longest == Some(0.0) {
        pins.iter().try_for_each(|&pin| facts.readable(Some(pin), "").map(drop))?;
    }
    longest.ok_or_else(|| "no signal but the supplies".into())
}

fn clashes(facts: &Facts, trace: &Trace, off: &[Span]) -> Vec<Span> {
    let is_link = facts.signals.link().is_some_and(|link| link.is(trace));
    let valid = if is_link { &facts.link.valid[..] } else { &[] };
    let clashes = trace.live.iter().chain(valid).flat_map(|high| high.shared_with(off));
    clashes.map(|clash| clash.cut_to(facts.capture)).filter(|clash| clash.length() > 0.0).collect()
}

fn finding(facts: &Facts, loud: &[&Trace]) -> Option<Finding> {
    let probe = &loud.first()?.probe;
    let (severity, advice) = match probe.role {
        Role::Ddc => (Severity::Warning, "that is safe only while the EDID's own supply pin is on"),
        _ if probe.is_active_low => (Severity::Error, "hold it high until VDD is up"),
        _ => (Severity::Error, "hold it low or switch its driver off until VDD is up"),
    };
    let message = format!(
        "{} {} high while VDD is off, but {} needs every signal low or high-impedance then; {advice}",
        list(loud.iter().map(|trace| trace.probe.argument())),
        if loud.len() == 1 { "is" } else { "are" },
        facts.panel.label()
    );
    Some(Finding::new(Code::PowerSequence, severity, message))
}
