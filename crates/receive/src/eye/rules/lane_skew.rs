//! | `lane-skew` | Sparkles, then false colors | An eye is wide enough, but off the strobe of its clock lane. A warning if it is clear of the strobe, with more skew than a receiver allows for | Give every pair the clock lane's length |

use super::eye_closed::is_closed;
use crate::eye::limits::Limits;
use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};
use crate::text;

const ADVICE: &str = "give every pair the same length as the clock lane, and deskew the probes";

pub(super) fn check(facts: &Facts, limits: &Limits) -> Option<Finding> {
    let clock = facts.clock.as_ref().filter(|_| facts.is_reliable())?;
    let (opening, slot) = facts.opening.zip(facts.slot)?;
    let (skew, margin, window) =
        (opening.skew.unwrap_or(0.0), opening.margin * slot, limits.window(slot));
    let allowed = limits.skew.allowed.max?;
    let (severity, why) = match limits.in_window() {
        // An eye that is too narrow has a finding of its own, and edges that depend on the pattern.
        _ if is_closed(facts, limits)? => return None,
        _ if margin <= 0.0 => {
            (Severity::Error, "so it is between the thresholds in the middle of a slot".into())
        }
        (severity, whose) if margin < window / 2.0 => (
            severity,
            format!(
                "so it settles only {margin:.0} ps from the middle of a slot, but the strobe of {whose} needs {:.0}",
                window / 2.0
            ),
        ),
        _ if skew.abs() * slot > allowed + 0.5 => (
            if limits.skew.is_panels { Severity::Error } else { Severity::Warning },
            format!("past the {allowed} ps that {} allows", limits.skew.source),
        ),
        _ => return None,
    };
    let message = format!(
        "{} is {} on {clock}, {why}: {ADVICE}",
        facts.pair.name(),
        text::offset(skew, Some(slot))
    );
    Some(Finding::new(Code::LaneSkew, severity, message))
}
