//! Compares readings with a limit, and makes the row and the finding. Several rules share this.

use lvdssim_panel::{Bounds, Panel};

use super::verdict::Verdict;
use crate::bounds::at_least;
use crate::finding::{Code, Finding};
use crate::power::measure::reading::{Reading, Readings};
use crate::power::measure::trace::Trace;
use crate::power::report::{Row, Status};
use crate::power::span::{MS, Span, picoseconds};
use crate::text::{number, round};

/// Values are rounded to this many decimals, which is a nanosecond for a time in ms. So a
/// floating-point error does not break a limit that is met exactly.
pub(super) const DECIMALS: i32 = 6;

pub(super) struct Limit {
    pub code: Code,
    pub key: String,
    pub title: String,
    pub label: String,
    pub unit: &'static str,
    pub allowed: Bounds,
    /// The fix if the value is too low, and the fix if it is too high.
    pub fixes: [&'static str; 2],
    pub readings: Readings,
}

impl Limit {
    /// A limit that has no number, such as `T2`, in the datasheet.
    pub fn unlabeled(
        code: Code,
        [key, title, unit]: [&'static str; 3],
        allowed: Bounds,
        fixes: [&'static str; 2],
        readings: Readings,
    ) -> Limit {
        Limit {
            code,
            key: key.into(),
            title: title.into(),
            label: String::new(),
            unit,
            allowed,
            fixes,
            readings,
        }
    }

    /// Judges each of `limits` that the panel states. Both are measured on `trace`.
    pub fn judge_stated(
        limits: [Limit; 2],
        panel: &Panel,
        trace: Option<&Trace>,
        verdict: &mut Verdict,
    ) {
        for limit in limits {
            if limit.allowed.min.or(limit.allowed.max).is_some() {
                limit.judge(panel, &[trace], verdict);
            }
        }
    }

    /// Adds this limit's row to `verdict`, and a finding about `traces` if the limit is broken.
    pub fn judge(self, panel: &Panel, traces: &[Option<&Trace>], verdict: &mut Verdict) {
        let Limit { code, key, title, label, unit, allowed, fixes, readings } = self;
        let Readings { all: mut readings, why_not: mut remark } = readings;
        for reading in &mut readings {
            reading.range = reading.range.map(|value| round(value, DECIMALS));
        }
        let exact = readings.iter().map(|reading| reading.range).filter(|[min, max]| min == max);
        let measured = exact.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);

        // Even if the datasheet states no minimum, steps in the wrong order are a fault.
        let floor = at_least(allowed.min.unwrap_or(0.0));
        let ceiling = Bounds { max: allowed.max, ..Bounds::default() };
        let is_low =
            |reading: &Reading| reading.range[1].is_finite() && !floor.allows(reading.range[1]);
        let is_high =
            |reading: &Reading| reading.range[0] > 0.0 && !ceiling.allows(reading.range[0]);
        let mut broken = readings.iter().filter(|reading| is_low(reading) || is_high(reading));
        let status = if let Some(first) = broken.next() {
            let [min, max] = first.range;
            let (value, bound, wanted_min, fix) = if is_low(first) {
                (max, "less", floor.min, fixes[0])
            } else {
                (min, "more", allowed.min, fixes[1])
            };
            let value_text = if min == max {
                format!("{value} {unit}")
            } else {
                format!("{value} {unit} or {bound}")
            };
            let wanted = Bounds { min: wanted_min, typ: None, ..allowed };
            let label_text = if label.is_empty() { String::new() } else { format!(" ({label})") };
            let order = if max < 0.0 { ", which is the wrong order" } else { "" };
            let repeats = match broken.count() {
                0 => String::new(),
                more => format!(" ({} times in all)", more + 1),
            };
            let summary = format!(
                "{title}{label_text} is {value_text}{order}, but {} needs {wanted} {unit}{repeats}",
                panel.label()
            );
            let finding = Finding::error(code, summary)
                .with_fix(fix)
                .with_values(value, wanted, unit)
                .on_signals(traces.iter().flatten().map(|trace| &trace.probe.path));
            verdict.findings.push(finding.at(picoseconds(first.time)));
            remark = (min != max).then_some(value_text);
            Status::Fail
        } else if measured.is_some() {
            Status::Pass
        } else {
            remark.get_or_insert_with(|| "the capture does not show it".into());
            Status::NotMeasured
        };
        verdict.rows.push(Row { key, title, label, unit, allowed, measured, status, remark });
    }
}

/// The length of `span` with its unit, for a message.
pub(super) fn duration(span: Span) -> String {
    match span.length() / MS {
        ms if ms < 0.001 => format!("{} ns", number(ms * 1e6)),
        ms => format!("{} ms", number(ms)),
    }
}
