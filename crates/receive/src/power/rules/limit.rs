//! What the rules with a limit share: from readings to a row and a finding.

use lvdssim_panel::{Bounds, Panel};

use crate::finding::{Code, Finding};
use crate::power::measure::reading::{Reading, Readings};
use crate::power::report::{Row, Status};
use crate::power::span::{MS, Span, picoseconds};
use crate::text::number;

/// Figures are rounded to one part in this many of their unit, a nanosecond for a time in ms, so
/// that the error of a division does not break a limit that is met exactly.
const PRECISION: f64 = 1e6;

pub(super) struct Limit {
    pub code: Code,
    pub key: String,
    pub title: String,
    pub label: String,
    pub unit: &'static str,
    pub allowed: Bounds,
    /// What to change if the figure is too low, and if it is too high.
    pub advice: [&'static str; 2],
    pub readings: Readings,
}

impl Limit {
    /// A figure that the datasheet gives no number to.
    pub fn unlabeled(
        code: Code,
        [key, title, unit]: [&'static str; 3],
        allowed: Bounds,
        advice: [&'static str; 2],
        readings: Readings,
    ) -> Limit {
        Limit {
            code,
            key: key.into(),
            title: title.into(),
            label: String::new(),
            unit,
            allowed,
            advice,
            readings,
        }
    }

    /// Judges those of `limits` that the panel states.
    pub fn judge_stated(
        limits: [Limit; 2],
        panel: &Panel,
        findings: &mut Vec<Finding>,
    ) -> Vec<Row> {
        let stated =
            limits.into_iter().filter(|limit| limit.allowed.min.or(limit.allowed.max).is_some());
        stated.map(|limit| limit.judge(panel, findings)).collect()
    }

    pub fn judge(self, panel: &Panel, findings: &mut Vec<Finding>) -> Row {
        let Limit { code, key, title, label, unit, allowed, advice, readings } = self;
        let Readings { all: mut readings, why_not: mut remark } = readings;
        readings.iter_mut().for_each(|reading| reading.range = reading.range.map(rounded));
        let exact = readings.iter().map(|r| r.range).filter(|[least, most]| least == most);
        let measured = exact.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);

        // Whatever the datasheet leaves out, nothing may come in the wrong order.
        let floor = Bounds { min: allowed.min.or(Some(0.0)), ..Bounds::default() };
        let ceiling = Bounds { max: allowed.max, ..Bounds::default() };
        let is_low =
            |reading: &Reading| reading.range[1].is_finite() && !floor.allows(reading.range[1]);
        let is_high =
            |reading: &Reading| reading.range[0] > 0.0 && !ceiling.allows(reading.range[0]);
        let mut broken = readings.iter().filter(|reading| is_low(reading) || is_high(reading));
        let status = if let Some(first) = broken.next() {
            let [least, most] = first.range;
            let value = match is_low(first) {
                _ if least == most => format!("{least} {unit}"),
                true => format!("{most} {unit} or less"),
                false => format!("{least} {unit} or more"),
            };
            let label_text = if label.is_empty() { String::new() } else { format!(" ({label})") };
            let order = if most < 0.0 { ", which is the wrong order" } else { "" };
            let repeats = match broken.count() {
                0 => String::new(),
                more => format!(" ({} times in all)", more + 1),
            };
            let message = format!(
                "{title}{label_text} is {value}{order}, but {} needs {} {unit}{repeats}; {}",
                panel.label(),
                Bounds {
                    typ: None,
                    min: floor.min.filter(|_| is_low(first)).or(allowed.min),
                    ..allowed
                },
                advice[usize::from(!is_low(first))]
            );
            findings.push(Finding::error(code, message).at(picoseconds(first.time)));
            remark = (least != most).then_some(value);
            Status::Fail
        } else if measured.is_some() {
            Status::Pass
        } else {
            remark.get_or_insert_with(|| "the capture does not show it".into());
            Status::NotMeasured
        };
        Row { key, title, label, unit, allowed, measured, status, remark }
    }
}

pub(super) fn rounded(value: f64) -> f64 {
    (value * PRECISION).round() / PRECISION + 0.0
}

/// How long `span` is, for a message.
pub(super) fn duration(span: Span) -> String {
    match span.length() / MS {
        ms if ms < 0.001 => format!("{} ns", number(ms * 1e6)),
        ms => format!("{} ms", number(ms)),
    }
}
