//! | `unknown-level` | Different at each power-up | A signal is `x` while its level matters, so its intervals are not measured | Reset it, and give it one driver |

use super::limit::duration;
use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;
use crate::power::measure::trace::Trace;
use crate::power::span::{Span, picoseconds};

pub(super) fn judge(facts: &Facts) -> Vec<Finding> {
    let finding = |&(trace, span): &(&Trace, Span)| {
        let seen = span.cut_to(facts.capture);
        let when = match span == Span::ALWAYS {
            true => "throughout".to_owned(),
            false => format!("for {}", duration(seen)),
        };
        let message = format!(
            "{} is {} {when}, so the panel may see it on or off; reset it, and give it one driver",
            trace.probe.path,
            if trace.probe.is_real { "no number" } else { "x" },
        );
        Finding::error(Code::UnknownLevel, message).at(picoseconds(seen.start))
    };
    facts.unreadable.iter().map(finding).collect()
}
