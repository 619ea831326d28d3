//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `lane-skew` | Sparkles, then false colors | An eye is wide enough, but is not open when its clock lane samples it. A warning if it is open then, but has more skew than a receiver allows | Give every pair the same length as the clock lane |

use lvdssim_link::OptionSyntax;

use super::eye_closed::is_closed;
use crate::bounds::{at_least, at_most};
use crate::eye::limits::Limits;
use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};
use crate::text;
use crate::text::round;

const ADVICE: &str = "give every pair the same length as the clock lane, and deskew the probes";

pub(super) fn check(facts: &Facts, limits: &Limits, _: OptionSyntax) -> Option<Finding> {
    let clock = facts.clock.as_ref()?;
    // `eye_closed` reports a narrow eye, whose skew depends on the bit pattern.
    if !facts.is_reliable() || is_closed(facts, limits)? {
        return None;
    }
    let (opening, slot) = facts.opening.zip(facts.slot)?;
    let skew = opening.skew.unwrap_or(0.0);
    let margin = opening.margin * slot;
    let needed = limits.window(slot) / 2.0;
    let allowed = limits.skew.allowed.max?;
    let (window_severity, source) = limits.window_severity_and_source();
    let (severity, why, measured, wanted) = if margin <= 0.0 {
        let why = "so it is between the thresholds in the middle of a slot".into();
        (Severity::Error, why, margin, at_least(round(needed, 0)))
    } else if margin < needed {
        let why = format!(
            "so it settles only {margin:.0} ps from the middle of a slot, but the strobe of \
             {source} needs {needed:.0} ps"
        );
        (window_severity, why, margin, at_least(round(needed, 0)))
    } else if skew.abs() * slot > allowed + 0.5 {
        let severity = if limits.skew.is_panels { Severity::Error } else { Severity::Warning };
        let why = format!("more than the {allowed} ps that {} allows", limits.skew.source);
        (severity, why, skew.abs() * slot, at_most(allowed))
    } else {
        return None;
    };
    let offset = text::offset(skew, Some(slot));
    let summary = format!("{} is {offset} relative to {clock}, {why}", facts.pair.name());
    let finding = Finding::new(Code::LaneSkew, severity, summary).with_fix(ADVICE).with_values(
        round(measured, 0),
        wanted,
        "ps",
    );
    Some(finding.on_signals(facts.pair.signals()))
}
