//! Printing. Results go to standard output; notes and progress go to standard error.
//!
//! Colors are dropped if the stream is not a terminal, or if `NO_COLOR` is set. Control characters
//! are escaped as the text is printed, so callers need not clean the text that they quote.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context as _, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::context::{Context, Progress, Remark};
use crate::terminal_text::{escape_controls, message_text, with_styles};
use crate::ui::{self, BAD, NOTE, WARN, styled};

/// Work that is done sooner than this gets no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(400);

/// A context that reports to the terminal, and names options as flags.
pub fn context() -> Context {
    let mut context = Context::default();
    context.syntax = ui::FLAGS;
    context.listener = Arc::new(remark);
    context.start_progress = start_progress;
    context
}

/// Prints a result. A closed pipe is not an error, so the exit status still gives the verdict.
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

/// Prints the fields of `body` as JSON, after the version of the schema.
pub fn print_json(body: &impl Serialize) -> Result<()> {
    print_document(&ui::Document::new(None, body))
}

/// Prints a JSON document that already has the version of the schema.
pub fn print_document(document: &impl Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(document)? + "\n")
}

/// Prints to standard error. A failure is ignored, since there is nowhere to report it.
pub fn aside(text: impl Display) {
    let _ = anstream::stderr().write_all(with_styles(&text.to_string()).as_bytes());
}

pub fn remark(remark: &Remark) {
    match remark {
        Remark::Note(text) => aside(format_args!("{}: {text}\n", styled(NOTE, "note"))),
        Remark::Warning(text) => aside(format_args!("{}: {text}\n", styled(WARN, "warning"))),
    }
}

pub fn error(message: impl Display) {
    aside(format_args!("{}: {}\n", styled(BAD, "error"), message_text(message)));
}

/// A progress bar for `total` units of work. It is shown only on a terminal.
fn start_progress(label: &str, total: Option<u64>) -> Progress {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{msg} [{bar:30}] {percent}%, {eta} left"),
        None => (ProgressBar::no_length(), "{msg} {spinner} {elapsed}"),
    };
    let style = ProgressStyle::with_template(template)
        .map_or_else(|_| ProgressStyle::default_bar(), |style| style.progress_chars("=> "));
    let bar =
        bar.with_style(style).with_message(label.to_owned()).with_finish(ProgressFinish::AndClear);
    Box::new(move |done| {
        if bar.elapsed() > PROGRESS_DELAY {
            bar.set_position(done);
        }
    })
}
