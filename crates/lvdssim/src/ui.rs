//! The parts from which results are laid out as text: styles, tables, findings and numbers.

use std::fmt::Write as _;
use std::path::Path;

use lvdssim_link::{OptionSyntax, Picoseconds};
pub use lvdssim_panel::text::{count, decimal, shell_word};
use lvdssim_receive::{Finding, Judged, Severity, Span};
use serde::Serialize;

pub use crate::terminal_text::{BAD, BOLD, DIM, GOOD, NOTE, WARN, styled};
use crate::terminal_text::{one_line, without_styles};
use crate::verdict::Verdict;

/// The syntax of the command line, as in `--bit-order msb-first`.
pub const FLAGS: OptionSyntax = OptionSyntax::new(|name, value| {
    let value = value.map(|value| format!(" {}", shell_word(value)));
    format!("--{}{}", name.replace('_', "-"), value.unwrap_or_default())
});

/// A JSON document: the version of the schema, any verdict, and then the fields of the body.
#[derive(Serialize)]
pub struct Document<T> {
    schema: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<Verdict>,
    #[serde(flatten)]
    body: T,
}

impl<T> Document<T> {
    pub fn new(verdict: Option<Verdict>, body: T) -> Document<T> {
        Document { schema: 1, verdict, body }
    }
}

/// How much of a result is printed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verbosity {
    Full,
    /// One line for each error and warning, and then the verdict.
    Quiet,
}

impl Verbosity {
    pub fn findings(self, findings: &[Finding]) -> String {
        self.findings_with(findings, |time| time.to_string())
    }

    /// The text of `findings`, with their times written by `time_text`.
    pub fn findings_with(
        self,
        findings: &[Finding],
        time_text: fn(Picoseconds) -> String,
    ) -> String {
        let mut text = String::new();
        for Finding { code, severity, message, summary, fix, time, .. } in findings {
            let message = match (self, severity, fix) {
                (Verbosity::Full, ..) => message.clone(),
                (Verbosity::Quiet, Severity::Note, _) => continue,
                (Verbosity::Quiet, _, Some(fix)) => format!("{summary}: {fix}"),
                (Verbosity::Quiet, _, None) => summary.clone(),
            };
            let style = match severity {
                Severity::Error => BAD,
                Severity::Warning => WARN,
                Severity::Note => NOTE,
            };
            let label = styled(style, format_args!("{severity}[{code}]"));
            let time = time.map(|time| styled(DIM, format_args!(" (at {})", time_text(time))));
            let _ = writeln!(text, "{label}: {message}{}", time.unwrap_or_default());
        }
        text
    }

    /// Joins the parts of a result, and leaves out empty parts. The `verdict` is last, because
    /// scripts read the last line.
    pub fn layout(self, title: &str, findings: &str, details: &[String], verdict: &str) -> String {
        if self == Verbosity::Quiet {
            return [findings, verdict].concat();
        }
        let parts = [title, findings].into_iter().chain(details.iter().map(String::as_str));
        Vec::from_iter(parts.chain([verdict]).filter(|part| !part.is_empty())).join("\n")
    }
}

/// The full text of `findings`, with no styles.
pub fn plain(findings: &[Finding]) -> String {
    without_styles(&Verbosity::Full.findings(findings))
}

/// For example `2 errors and 1 warning`, or `None` if there are neither.
pub fn faults(findings: &[Finding]) -> Option<String> {
    let counts = [Severity::Error, Severity::Warning].into_iter().filter_map(|severity| {
        let found = findings.iter().filter(|finding| finding.severity == severity).count();
        (found > 0).then(|| count(found as u64, &severity.to_string()))
    });
    counts.reduce(|errors, warnings| format!("{errors} and {warnings}"))
}

/// A part of a capture, in a unit that suits its end time. An empty part gives an empty string.
pub fn span(span: &Span) -> String {
    match (span.from.zip(span.to), &span.words) {
        (Some((from, to)), _) => {
            let units = [(1e9, "ms"), (1e6, "us")];
            let (scale, unit) =
                units.into_iter().find(|&(scale, _)| to.0 as f64 >= scale).unwrap_or((1e3, "ns"));
            let [from, to] = [from, to].map(|time| (time.0 as f64 / scale * 1e3).round() / 1e3);
            format!("{from} to {to} {unit}")
        }
        (_, Some(words)) => format!("words {} to {}", words.start, words.end),
        _ => String::new(),
    }
}

/// What a verdict covers, as rows of a label and a text: judged, skipped and not checked.
pub fn coverage(judged: &Judged) -> Vec<[String; 2]> {
    let or = |text: String, other: &str| if text.is_empty() { other.into() } else { text };
    let skipped = judged
        .skipped
        .iter()
        .map(|part| ("skipped", format!("{}: {}", or(span(&part.span), "all"), part.why)));
    let not_checked =
        (!judged.not_checked.is_empty()).then(|| ("not checked", judged.not_checked.join(", ")));
    let rows = [("judged", or(span(&judged.span), "nothing"))]
        .into_iter()
        .chain(skipped)
        .chain(not_checked);
    rows.map(|(what, text)| [what.into(), text]).collect()
}

/// The rows of [`coverage`] as a table.
pub fn judged(indent: &str, judged: &Judged) -> String {
    table(indent, &coverage(judged))
}

/// Rows in aligned columns, each after `indent`. Cells may be styled.
pub fn table<R: AsRef<[String]>>(indent: &str, rows: &[R]) -> String {
    let width = |cell: &str| without_styles(&one_line(cell)).chars().count();
    let mut widths: Vec<usize> = Vec::new();
    for row in rows.iter().map(R::as_ref) {
        widths.resize(widths.len().max(row.len()), 0);
        for (widest, cell) in widths.iter_mut().zip(row) {
            *widest = width(cell).max(*widest);
        }
    }
    let line = |row: &R| {
        let pad = |(cell, widest): (&String, &usize)| {
            one_line(cell) + &" ".repeat(widest + 2 - width(cell))
        };
        let cells: String = row.as_ref().iter().zip(&widths).map(pad).collect();
        format!("{indent}{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}

/// A table's first row.
pub fn heading<const N: usize>(cells: [&str; N]) -> [String; N] {
    cells.map(|cell| if cell.is_empty() { String::new() } else { styled(BOLD, cell) })
}

/// The command that opens a waveform with its save file.
pub fn gtkwave_command(waveform: &Path, save_file: &Path) -> String {
    let word = |path: &Path| shell_word(&one_line(path.display()));
    format!("gtkwave {} {}", word(waveform), word(save_file))
}

/// `lane 1`, or `even lane 1`.
pub fn lane_name(channel: Option<&str>, lane: usize) -> String {
    format!("{} lane {lane}", channel.unwrap_or_default()).trim_start().into()
}

/// What messages call the input at `path`.
pub fn input_name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { one_line(path.display()) }
}

/// `value` with at most this many significant digits.
pub fn significant(value: f64, digits: usize) -> String {
    format!("{value:.0$e}", digits - 1).parse().unwrap_or(value).to_string()
}

/// A time in seconds, written in a unit that suits its size.
pub fn seconds(time: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "us"), (1e-9, "ns")];
    let suits = |&(scale, _): &(f64, &str)| time >= 0.99995 * scale;
    let (scale, unit) = units.into_iter().find(suits).unwrap_or((1e-12, "ps"));
    format!("{} {unit}", significant(time / scale, 4))
}
