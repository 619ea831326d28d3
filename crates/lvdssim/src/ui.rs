//! The terminal. Results go to standard output; notes and progress go to standard error. Colors
//! are dropped where the stream is not a terminal, or `NO_COLOR` is set. Control characters are
//! escaped as the text is printed, so callers need not clean what they quote.

use std::cell::RefCell;
use std::fmt::{Display, Write as _};
use std::io::{self, Write};
use std::path::Path;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
pub use lvdssim_panel::text::{count, decimal, shell_word};
use lvdssim_receive::{Finding, Judged, Severity, Span};
use serde::Serialize;

pub use crate::terminal_text::styled;
use crate::terminal_text::{escape_controls, one_line, with_styles, without_styles};

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const WARN: Style = AnsiColor::Yellow.on_default().bold();
const NOTE: Style = AnsiColor::Cyan.on_default().bold();

/// The version of every JSON document that we print.
const SCHEMA: u32 = 1;

/// Prints a result. A closed pipe is no error, and so does not hide the verdict.
pub fn print(text: impl Display) -> Result<()> {
    write_to_stdout(&with_styles(&text.to_string()))
}

/// Prints the text of a file, which has no styles and may be indented with tabs.
pub fn print_file(text: &str) -> Result<()> {
    write_to_stdout(&escape_controls(text, &['\n', '\t']))
}

fn write_to_stdout(text: &str) -> Result<()> {
    let mut out = anstream::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// The fields of `body`, after the schema's version.
fn json(body: &impl Serialize) -> Result<String> {
    #[derive(Serialize)]
    struct Document<'a, T> {
        schema: u32,
        #[serde(flatten)]
        body: &'a T,
    }
    Ok(serde_json::to_string_pretty(&Document { schema: SCHEMA, body })? + "\n")
}

pub fn print_json(body: &impl Serialize) -> Result<()> {
    print(json(body)?)
}

/// A command's result, in both of its forms.
pub struct CommandOutput {
    styled: String,
    /// As with `--json`.
    pub json: String,
}

impl CommandOutput {
    pub(crate) fn new(styled: String, body: &impl Serialize) -> Result<CommandOutput> {
        Ok(CommandOutput { styled, json: json(body)? })
    }

    /// As it is printed where there is no terminal.
    pub fn text(&self) -> String {
        without_styles(&self.styled)
    }

    pub(crate) fn print(&self, as_json: bool) -> Result<()> {
        print(if as_json { &self.json } else { &self.styled })
    }

    pub(crate) fn aside(&self) {
        aside(&self.styled);
    }
}

/// What a command says beside its result.
pub enum Remark {
    /// What was guessed or assumed.
    Note(String),
    /// What is likely not meant.
    Warning(String),
}

thread_local! {
    /// Who takes this thread's remarks in place of standard error.
    static LISTENER: RefCell<Option<Sender<Remark>>> = const { RefCell::new(None) };
}

/// Does `work` with no word on the terminal, and returns its remarks too.
pub fn listen<T>(work: impl FnOnce() -> T) -> (T, Vec<Remark>) {
    let (listener, remarks) = mpsc::channel();
    let before = LISTENER.replace(Some(listener));
    let done = work();
    LISTENER.set(before);
    (done, remarks.try_iter().collect())
}

/// `work`, for another thread, whose remarks then go where this one's do.
pub fn with_same_listener<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let listener = LISTENER.with_borrow(Clone::clone);
    move || {
        LISTENER.set(listener);
        work()
    }
}

fn remark(remark: Remark) {
    LISTENER.with_borrow(|listener| match (listener, remark) {
        (Some(listener), remark) => drop(listener.send(remark)),
        (None, Remark::Note(text)) => aside(format_args!("{}: {text}\n", styled(NOTE, "note"))),
        (None, Remark::Warning(text)) => {
            aside(format_args!("{}: {text}\n", styled(WARN, "warning")))
        }
    });
}

/// Prints to standard error, about whose failure nothing can be done.
pub fn aside(text: impl Display) {
    let _ = anstream::stderr().write_all(with_styles(&text.to_string()).as_bytes());
}

pub fn note(message: impl Display) {
    remark(Remark::Note(message_text(message)));
}

pub fn warning(message: impl Display) {
    remark(Remark::Warning(message_text(message)));
}

pub fn error(message: impl Display) {
    aside(format_args!("{}: {}\n", styled(BAD, "error"), message_text(message)));
}

/// A message continues only on indented lines. Any other line break is part of a name, and is escaped.
fn message_text(message: impl Display) -> String {
    const CONTINUATION: &str = "\n  ";
    let text = without_styles(&message.to_string());
    text.split(CONTINUATION).map(one_line).collect::<Vec<_>>().join(CONTINUATION)
}

/// Findings, a line each.
pub fn findings(findings: &[Finding]) -> String {
    findings.iter().fold(String::new(), |mut text, finding| {
        let Finding { code, severity, message, time, .. } = finding;
        let style = match severity {
            Severity::Error => BAD,
            Severity::Warning => WARN,
            Severity::Note => NOTE,
        };
        let time = time.map(|time| styled(DIM, format_args!(" (at {time})"))).unwrap_or_default();
        let label = styled(style, format_args!("{severity}[{code}]"));
        let _ = writeln!(text, "{label}: {message}{time}");
        text
    })
}

/// The same with no styles.
pub fn plain(found: &[Finding]) -> String {
    without_styles(&findings(found))
}

/// `2 errors and 1 warning`, if there are any.
pub fn faults(findings: &[Finding]) -> Option<String> {
    let counts = [Severity::Error, Severity::Warning].into_iter().filter_map(|severity| {
        let found = findings.iter().filter(|finding| finding.severity == severity).count();
        (found > 0).then(|| count(found as u64, &severity.to_string()))
    });
    counts.reduce(|errors, warnings| format!("{errors} and {warnings}"))
}

/// A part of a capture, in the unit that suits its end. It is empty if the part is.
pub fn span(span: &Span) -> String {
    match (span.from.zip(span.to), &span.words) {
        (Some((from, to)), _) => {
            let units = [(1e9, "ms"), (1e6, "us")];
            let (scale, unit) =
                units.into_iter().find(|unit| to.0 as f64 >= unit.0).unwrap_or((1e3, "ns"));
            let [from, to] = [from, to].map(|time| (time.0 as f64 / scale * 1e3).round() / 1e3);
            format!("{from} to {to} {unit}")
        }
        (_, Some(words)) => format!("words {} to {}", words.start, words.end),
        _ => String::new(),
    }
}

/// How far a verdict reaches: for each fact, what it is and what there is to say.
pub fn reach(judged: &Judged) -> Vec<[String; 2]> {
    let or = |text: String, other: &str| if text.is_empty() { other.into() } else { text };
    let skipped = judged
        .skipped
        .iter()
        .map(|part| ("skipped", format!("{}: {}", or(span(&part.span), "all"), part.why)));
    let not_checked =
        Some(("not checked", judged.not_checked.join(", "))).filter(|row| !row.1.is_empty());
    let rows = [("judged", or(span(&judged.span), "nothing"))]
        .into_iter()
        .chain(skipped)
        .chain(not_checked);
    rows.map(|(what, text)| [what.into(), text]).collect()
}

/// The same as a table.
pub fn judged(indent: &str, judged: &Judged) -> String {
    table(indent, &reach(judged))
}

/// Rows in aligned columns, each after `indent`. Cells may be styled.
pub fn table<R: AsRef<[String]>>(indent: &str, rows: &[R]) -> String {
    let width = |cell: &str| without_styles(&one_line(cell)).chars().count();
    let mut widths: Vec<usize> = Vec::new();
    for row in rows.iter().map(R::as_ref) {
        widths.resize(widths.len().max(row.len()), 0);
        widths.iter_mut().zip(row).for_each(|(most, cell)| *most = width(cell).max(*most));
    }
    let line = |row: &R| {
        let pad =
            |(cell, most): (&String, &usize)| one_line(cell) + &" ".repeat(most + 2 - width(cell));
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

/// Progress through `total` units of work. It shows only on a terminal, once the work has proved
/// long, and clears itself when dropped.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(label: &str, total: Option<u64>) -> Progress {
        let (bar, template) = match total {
            Some(total) => (ProgressBar::new(total), "{msg} [{bar:30}] {percent}%, {eta} left"),
            None => (ProgressBar::no_length(), "{msg} {spinner} {elapsed}"),
        };
        if LISTENER.with_borrow(Option::is_some) {
            bar.set_draw_target(ProgressDrawTarget::hidden());
        }
        let style = ProgressStyle::with_template(template)
            .map_or_else(|_| ProgressStyle::default_bar(), |style| style.progress_chars("=> "));
        let bar = bar.with_style(style).with_message(label.to_owned());
        Progress(bar.with_finish(ProgressFinish::AndClear))
    }

    pub fn set(&self, done: u64) {
        if self.0.elapsed() > Duration::from_millis(400) {
            self.0.set_position(done);
        }
    }
}

/// With at most this many significant digits.
pub fn figures(value: f64, digits: usize) -> String {
    format!("{value:.0$e}", digits - 1).parse().unwrap_or(value).to_string()
}

/// A time in the unit that suits it.
pub fn seconds(time: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "us"), (1e-9, "ns")];
    let suits = |unit: &(f64, &str)| time >= 0.99995 * unit.0;
    let (scale, unit) = units.into_iter().find(suits).unwrap_or((1e-12, "ps"));
    format!("{} {unit}", figures(time / scale, 4))
}
