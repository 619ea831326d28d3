//! The report on the eyes in words, for the terminal and for the page.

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
    "samples a bit",
];

/// The figures of `pair` for the [`COLUMNS`], as far as it has them.
pub fn figures(pair: &MeasuredPair) -> [Option<String>; 8] {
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

/// What a pair is, if there is more to say than that it is one.
pub fn role(pair: &MeasuredPair) -> String {
    let probing = match pair.probing {
        Probing::Differential => Some("differential probe"),
        Probing::OneWire => Some("one wire"),
        _ => None,
    };
    pair.is_clock.then_some("clock lane").into_iter().chain(probing).collect::<Vec<_>>().join(", ")
}

/// For each limit: what it is, what it allows, and whose it is.
pub fn limits(report: &Report) -> Vec<[String; 3]> {
    let limits = report.limits.iter();
    limits
        .map(|limit| {
            [limit.title.into(), format!("{} {}", limit.allowed, limit.unit), limit.source.clone()]
        })
        .collect()
}

/// What follows the verdict. It claims no more than was judged.
pub fn outcome(report: &Report) -> String {
    let pairs = if report.pairs.len() == 1 { "the pair meets" } else { "every pair meets" };
    ui::faults(&report.findings).unwrap_or(format!("{pairs} these limits as far as it was judged"))
}

pub fn of(name: &str, report: &Report, verdict: Verdict, verbosity: Verbosity) -> String {
    // A column that no pair has a figure in is left out.
    let all: Vec<_> = report.pairs.iter().map(figures).collect();
    let columns = || (0..COLUMNS.len()).filter(|&at| all.iter().any(|row| row[at].is_some()));
    let headings = ui::heading(COLUMNS);
    let heading =
        [String::new()].into_iter().chain(columns().map(|at| headings[at].clone())).collect();
    let row = |(pair, figures): (&MeasuredPair, &[Option<String>; 8])| {
        let cells = columns().map(|at| figures[at].clone().unwrap_or("-".into()));
        [pair.name.clone()].into_iter().chain(cells).chain([styled(DIM, role(pair))]).collect()
    };
    let rows: Vec<Vec<String>> =
        [heading].into_iter().chain(report.pairs.iter().zip(&all).map(row)).collect();
    let limits = [vec![ui::heading(["limit", "allowed", "by"])], limits(report)].concat();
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
