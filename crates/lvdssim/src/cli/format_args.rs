//! `--json` and `--quiet`, which every command that gives a verdict has.

use std::sync::Arc;

use anyhow::Result;
use serde::Serialize;

use super::terminal;
use crate::context::{Context, Remark};
use crate::ui::Verbosity;

#[derive(Clone, Copy, Default, clap::Args)]
pub struct FormatArgs {
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,

    /// Print one line for each error or warning, and then the verdict; print no notes
    #[arg(short, long)]
    pub quiet: bool,
}

impl FormatArgs {
    pub fn verbosity(self) -> Verbosity {
        if self.quiet { Verbosity::Quiet } else { Verbosity::Full }
    }

    /// With `--quiet`, returns a context that shows neither notes nor progress.
    pub fn adapt(self, context: &Context) -> Context {
        let mut context = context.clone();
        if self.quiet {
            context.start_progress = |_, _| Box::new(|_| {});
            context.listener = Arc::new(|remark| {
                if matches!(remark, Remark::Warning(_)) {
                    terminal::remark(remark);
                }
            });
        }
        context
    }

    /// Prints a result, either as its JSON `document` or as its `text`.
    pub fn print(
        self,
        document: &impl Serialize,
        text: impl FnOnce(Verbosity) -> String,
    ) -> Result<()> {
        if self.json {
            terminal::print_document(document)
        } else {
            terminal::print(text(self.verbosity()))
        }
    }
}
