//! Pass or fail, which becomes the exit status.

use lvdssim_receive::Finding;
use serde::Serialize;

/// What a command that did its job thinks of the waveform.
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

    /// Fails on an error and, if `strict`, on a warning.
    pub fn of(findings: &[Finding], strict: bool) -> Verdict {
        Verdict::pass_if(lvdssim_receive::passes(findings, strict))
    }
}
