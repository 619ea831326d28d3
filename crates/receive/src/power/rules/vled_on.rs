//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `power-sequence` | Dark, or dark for a time | VLED is off while the backlight is enabled | Keep VLED on for as long as the enable is on |

use super::limit::duration;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;
use crate::power::span::{Span, gaps, picoseconds};

pub(super) fn check(facts: &Facts, verdict: &mut Verdict) {
    let Ok(vled) = facts.readable(facts.signals.vled, "vled") else { return };
    let Ok(enable) = facts.readable(facts.signals.enable, "backlight enable") else { return };
    let off = gaps(&vled.on);
    // The interval rules judge the order at the start and at the end. This rule only finds VLED off
    // for the whole time of the enable, or in the middle of it.
    let dark_time = |lit: &Span| {
        let is_fault = |dark: &Span| dark == lit || lit.start < dark.start && dark.end < lit.end;
        lit.shared_with(&off).find(is_fault)
    };
    let Some(dark) = enable.on.iter().find_map(dark_time) else { return };
    let dark = dark.cut_to(facts.capture);
    let path = &vled.probe.path;
    let summary = format!("{path} is off for {} while the backlight is enabled", duration(dark));
    let finding = Finding::error(Code::PowerSequence, summary)
        .with_fix("keep VLED on for as long as the enable is on")
        .on_signals([path]);
    verdict.findings.push(finding.at(picoseconds(dark.start)));
}
