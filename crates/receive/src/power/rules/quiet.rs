//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `power-sequence` | Dark, or a ghost image at the next start; the panel may be damaged | A pin is driven while VDD is off, and powers the panel through its protection diodes | Gate the lanes and the backlight's pins with VDD |

use super::limit::DECIMALS;
use super::verdict::Verdict;
use crate::bounds::at_most;
use crate::finding::{Code, Finding, Severity};
use crate::power::measure::facts::Facts;
use crate::power::measure::trace::Trace;
use crate::power::probe::Role;
use crate::power::report::{Row, Status};
use crate::power::span::{MS, Span, picoseconds};
use crate::text::{list, round};

pub(super) fn check(facts: &Facts, verdict: &mut Verdict) {
    if !facts.power.quiet_while_off {
        return;
    }
    let (status, longest, remark) = match longest_violation(facts, &mut verdict.findings) {
        Ok(longest) if longest > 0.0 => (Status::Fail, Some(longest), None),
        Ok(longest) => (Status::Pass, Some(longest), None),
        Err(why) => (Status::NotMeasured, None, Some(why)),
    };
    verdict.rows.push(Row {
        key: "quiet_while_off".into(),
        title: "signals high while VDD is off".into(),
        label: String::new(),
        unit: "ms",
        allowed: at_most(0.0),
        measured: longest.map(|longest| [round(longest / MS, DECIMALS); 2]),
        status,
        remark,
    });
}

/// The longest time in picoseconds that a signal is high while VDD is off, or why that is not
/// known. Adds a finding for each such signal. The EDID's wires get findings, but do not count for
/// the time.
fn longest_violation(facts: &Facts, findings: &mut Vec<Finding>) -> Result<f64, String> {
    facts.readable(facts.signals.vdd, "vdd")?;
    let off = facts.vdd_off();
    if off.is_empty() {
        return Err("VDD is never off".into());
    }
    let is_pin = |trace: &&Trace| !matches!(trace.probe.role, Role::Vdd | Role::Vled);
    let pins: Vec<&Trace> = facts.signals.all().filter(is_pin).collect();
    let mut longest: Option<f64> = None;
    // The data lanes share one driver, so they share one finding.
    let both_lanes = |a: &&Trace, b: &&Trace| [a.probe.role, b.probe.role] == [Role::Lane; 2];
    for group in pins.chunk_by(both_lanes) {
        let mut driven = Vec::new();
        let mut first = f64::INFINITY;
        for &trace in group {
            let violations = violations(facts, trace, &off);
            if trace.probe.role != Role::Ddc {
                let lengths = violations.iter().map(|violation| violation.length());
                longest = Some(lengths.fold(longest.unwrap_or(0.0), f64::max));
            }
            first = violations.iter().map(|violation| violation.start).fold(first, f64::min);
            driven.extend((!violations.is_empty()).then_some(trace));
        }
        findings.extend(finding(facts, &driven).map(|finding| finding.at(picoseconds(first))));
    }
    if longest == Some(0.0) {
        pins.iter().try_for_each(|&pin| facts.readable(Some(pin), "").map(drop))?;
    }
    longest.ok_or_else(|| "no signal other than the supplies".into())
}

/// The times at which `trace` is active while VDD is `off`.
fn violations(facts: &Facts, trace: &Trace, off: &[Span]) -> Vec<Span> {
    let is_link = facts.signals.link().is_some_and(|link| link.is(trace));
    let valid = if is_link { &facts.link.valid[..] } else { &[] };
    let violations = trace.live.iter().chain(valid).flat_map(|high| high.shared_with(off));
    violations
        .map(|violation| violation.cut_to(facts.capture))
        .filter(|violation| violation.length() > 0.0)
        .collect()
}

fn finding(facts: &Facts, driven: &[&Trace]) -> Option<Finding> {
    let probe = &driven.first()?.probe;
    let (severity, fix) = match probe.role {
        Role::Ddc => {
            (Severity::Warning, "make sure that the EDID's separate supply pin is on at that time")
        }
        _ if probe.is_active_low => (Severity::Error, "hold it high until VDD is up"),
        _ if driven.len() > 1 => {
            (Severity::Error, "hold them low or switch their drivers off until VDD is up")
        }
        _ => (Severity::Error, "hold it low or switch its driver off until VDD is up"),
    };
    let summary = format!(
        "{} {} high while VDD is off, but {} needs every signal low or high-impedance then",
        list(driven.iter().map(|trace| trace.probe.argument())),
        if driven.len() == 1 { "is" } else { "are" },
        facts.panel.label()
    );
    let paths = driven.iter().map(|trace| &trace.probe.path);
    Some(Finding::new(Code::PowerSequence, severity, summary).with_fix(fix).on_signals(paths))
}
