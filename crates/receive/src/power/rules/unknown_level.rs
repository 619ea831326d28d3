//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `unknown-level` | Different at each power-up | A signal is `x` while its level matters, so its intervals are not measured | Reset it, and give it one driver |

use super::limit::duration;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;
use crate::power::span::{Span, picoseconds};

pub(super) fn check(facts: &Facts, verdict: &mut Verdict) {
    for &(trace, span) in &facts.unreadable {
        let seen = span.cut_to(facts.capture);
        let when = if span == Span::ALWAYS {
            "throughout".to_owned()
        } else {
            format!("for {}", duration(seen))
        };
        let path = &trace.probe.path;
        let level = if trace.probe.is_real { "not a number" } else { "x" };
        let summary = format!("{path} is {level} {when}, so the panel may see it as on or off");
        let finding = Finding::error(Code::UnknownLevel, summary)
            .with_fix("reset it, and give it one driver")
            .on_signals([path]);
        verdict.findings.push(finding.at(picoseconds(seen.start)));
    }
}
