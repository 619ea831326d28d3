//! | `power-sequence` | Dark, or dark for a time | VLED is off while the backlight is enabled | Keep it on for as long as the enable |

use super::limit::duration;
use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;
use crate::power::span::{Span, gaps, picoseconds};

pub(super) fn judge(facts: &Facts) -> Option<Finding> {
    let vled = facts.readable(facts.signals.vled, "vled").ok()?;
    let enable = facts.readable(facts.signals.enable, "backlight enable").ok()?;
    let off = gaps(&vled.on);
    // Which of the two comes first and goes last is for the datasheet's intervals to say.
    let dark_time = |lit: &Span| {
        let is_fault = |dark: &Span| dark == lit || lit.start < dark.start && dark.end < lit.end;
        lit.shared_with(&off).find(is_fault)
    };
    let dark = enable.on.iter().find_map(dark_time)?.cut_to(facts.capture);
    let message = format!(
        "{} is off for {} while the backlight is enabled; keep VLED on for as long as the enable",
        vled.probe.path,
        duration(dark)
    );
    Some(Finding::error(Code::PowerSequence, message).at(picoseconds(dark.start)))
}
