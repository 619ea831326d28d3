//! The text of the eye report, for the terminal and for the HTML page.

use lvdssim_receive::eye::{MeasuredPair, Probing, Report};

use crate::ui::{self, DIM, Verbosity, styled};
use crate::verdict::Verdict;

pub const COLUMNS: [&str; 8] = [
    "bit rate",
    "swing",
    "common mode",
    "eye height",
    "eye width",
    "skew",
    "margin",
    "samples per bit",
];

/// The value of `pair` for each of the [`COLUMNS`], or `None` if it was not measured.
pub fn values(pair: &MeasuredPair) -> [Option<String>; 8] {
    [
        pair.bits_per_second.map(|rate| format!("{:.1} Mb/s", rate / 1e6)),
        pair.swing_mv.map(|size| format!("{size:.0} mV")),
        pair.common_mode_v.map(|volts| format!("{volts:.3} V")),
        pair.eye_height_mv.map(|size| format!("{size:.0} mV")),
        pair.eye_width_ps.map(|time| format!("{time} ps")),
        pair.skew_ps.map(|time| format!("{time:+} ps")),
        pair.margin_ps.map(|time| format!("{time} ps")),
        pair.samples_per_bit.map(|samples| samples.to_string()),
    ]
}

/// Says if `pair` is a clock lane, and if it was not probed as two wires. Otherwise it is empty.
pub fn role(pair: &MeasuredPair) -> String {
    let probing = match pair.probing {
        Probing::Differential => Some("differential probe"),
        Probing::OneWire => Some("one wire"),
        _ => None,
    };
    pair.is_clock.then_some("clock lane").into_iter().chain(probing).collect::<Vec<_>>().join(", ")
}

/// For each limit: its name, the allowed range, and its source.
pub fn limits(report: &Report) -> Vec<[String; 3]> {
    let limits = report.limits.iter();
    limits
        .map(|limit| {
            [limit.title.into(), format!("{} {}", limit.allowed, limit.unit), limit.source.clone()]
        })
        .collect()
}

/// The text after `pass:` or `fail:`. It claims only what was judged.
pub fn outcome(report: &Report) -> String {
    let pairs = if report.pairs.len() == 1 { "the pair meets" } else { "every pair meets" };
    ui::faults(&report.findings).unwrap_or(format!("{pairs} these limits as far as it was judged"))
}

pub fn full_report(name: &str, report: &Report, verdict: Verdict, verbosity: Verbosity) -> String {
    // A column is left out if no pair has a value in it.
    let all: Vec<_> = report.pairs.iter().map(values).collect();
    let columns =
        || (0..COLUMNS.len()).filter(|&column| all.iter().any(|row| row[column].is_some()));
    let headings = ui::heading(COLUMNS);
    let heading = [String::new()]
        .into_iter()
        .chain(columns().map(|column| headings[column].clone()))
        .collect();
    let row = |(pair, values): (&MeasuredPair, &[Option<String>; 8])| {
        let cells = columns().map(|column| values[column].clone().unwrap_or("-".into()));
        [pair.name.clone()].into_iter().chain(cells).chain([styled(DIM, role(pair))]).collect()
    };
    let rows: Vec<Vec<String>> =
        [heading].into_iter().chain(report.pairs.iter().zip(&all).map(row)).collect();
    let limits = [vec![ui::heading(["limit", "allowed", "source"])], limits(report)].concat();
    let title = format!("{name}: {}\n", ui::count(report.pairs.len() as u64, "pair"));
    let details =
        [ui::table("  ", &rows), ui::table("  ", &limits), ui::judged("  ", &report.judged)];
    verbosity.layout(
        &title,
        &verbosity.findings(&report.findings),
        &details,
        &verdict.line(&outcome(report)),
    )
}
