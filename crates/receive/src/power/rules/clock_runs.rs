//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `power-sequence` | Black, white or fading while the backlight is on | A clock lane is stopped while the link signals valid data | Start the sequence when the PLL has locked, and check the lane's wiring |

use super::limit::duration;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;
use crate::power::span::picoseconds;

pub(super) fn check(facts: &Facts, verdict: &mut Verdict) {
    let Some(link) = facts.signals.link() else { return };
    // `unknown_level` reports a clock that is `x`.
    for &(clock, stall) in facts.link.stalls.iter().filter(|(clock, _)| !facts.is_unreadable(clock))
    {
        let summary = format!(
            "the clock lane {} does not run for {} while {} says that data is valid",
            clock.probe.path,
            duration(stall),
            link.probe.path
        );
        let finding = Finding::error(Code::PowerSequence, summary)
            .with_fix("keep the clock running for as long as the link is on")
            .on_signals([&clock.probe.path]);
        verdict.findings.push(finding.at(picoseconds(stall.start)));
    }
}
