//! `--json` and `--quiet`, which every command that gives a verdict has.

use lvdssim_receive::{Finding, Severity};

use crate::ui::{self, Remark};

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
    /// Does `work`. With `--quiet`, its notes and its progress bar are not shown.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        if !self.quiet {
            return work();
        }
        let (result, remarks) = ui::listen(work);
        for remark in remarks {
            if let Remark::Warning(text) = remark {
                ui::warning(text);
            }
        }
        result
    }

    /// The text of `findings`. With `--quiet`, that is the first line of each error and warning.
    pub fn findings(self, findings: &[Finding]) -> String {
        let mut findings = findings.to_vec();
        if self.quiet {
            findings.retain(|finding| finding.severity < Severity::Note);
            for Finding { message, .. } in &mut findings {
                message.truncate(message.find('\n').unwrap_or(message.len()));
            }
        }
        ui::findings(&findings)
    }

    /// Joins the parts of a result, and leaves out empty ones. The `verdict` is last, because
    /// scripts read the last line.
    pub fn layout(self, title: &str, findings: &str, details: &[String], verdict: &str) -> String {
        if self.quiet {
            return [findings, verdict].concat();
        }
        let parts = [title, findings].into_iter().chain(details.iter().map(String::as_str));
        Vec::from_iter(parts.chain([verdict]).filter(|part| !part.is_empty())).join("\n")
    }
}
