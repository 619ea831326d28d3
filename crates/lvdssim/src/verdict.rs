//! Pass or fail, which becomes the exit status.

use lvdssim_receive::Finding;
use serde::Serialize;

use crate::terminal_text::{BAD, GOOD, styled};

/// The result of a command that could do its job.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Pass,
    Fail,
}

impl Verdict {
    pub fn pass_if(good: bool) -> Verdict {
        if good { Verdict::Pass } else { Verdict::Fail }
    }

    /// The last line of a result, as in `fail: 1 error`.
    pub fn line(self, outcome: &str) -> String {
        let label = if self == Verdict::Pass { styled(GOOD, "pass") } else { styled(BAD, "fail") };
        format!("{label}: {outcome}\n")
    }

    /// Fails on an error and, if `strict`, on a warning.
    pub fn of(findings: &[Finding], strict: bool) -> Verdict {
        Verdict::pass_if(lvdssim_receive::passes(findings, strict))
    }
}
