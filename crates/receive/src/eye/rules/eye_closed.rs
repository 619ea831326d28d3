//! | `eye-closed` | Sparkles, false colors, or black | A pair is not past the receiver's thresholds for as long as its strobe needs, in every slot | Shorten the cable, terminate it, and look for ringing and crosstalk |

use lvdssim_link::Picoseconds;

use super::advice;
use super::capture::LEAST_EDGES;
use crate::eye::limits::Limits;
use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};

const ADVICE: &str =
    "look for a long or lossy cable, a missing termination, ringing, crosstalk and jitter";

/// Slow edges alone put a lane this many slots off its clock, whose pulses are longer.
const LITTLE_SKEW: f64 = 0.08;

pub(super) fn check(facts: &Facts, limits: &Limits) -> Option<Finding> {
    let name = facts.pair.name();
    let Some((opening, slot)) = facts.opening.zip(facts.slot).filter(|_| facts.is_reliable())
    else {
        let message = format!(
            "the edges of {name} keep to no bit rate, so it has no eye: if it is a lane, {ADVICE}; --bit-rate or the \
             clock lane shows more"
        );
        return (facts.is_reliable() && facts.edges >= LEAST_EDGES)
            .then(|| Finding::error(Code::EyeClosed, message));
    };
    let (open, window) = (opening.open * slot, limits.window(slot));
    if !is_closed(facts, limits)? {
        return None;
    }
    let threshold = 1e3 * limits.thresholds()[1];
    let weakest = facts.levels.as_ref()?.weakest()?;
    let (severity, whose) = limits.in_window();
    let (severity, what) = match 1e3 * weakest.volts.abs() {
        size if open == 0.0 && size < threshold => (
            Severity::Error,
            format!(
                "is closed, since in the middle of a slot it gets to only {size:.0} mV, and the \
                 receiver needs {threshold:.0}"
            ),
        ),
        _ if open == 0.0 => (
            Severity::Error,
            format!("is closed, since in no part of a slot is it always past {threshold:.0} mV"),
        ),
        _ if open >= window => (
            if opening.margin <= 0.0 { Severity::Error } else { severity },
            format!(
                "opens so slowly that it is past {threshold:.0} mV only {:.0} ps before the \
                 middle of a slot, but the strobe of {whose} needs {:.0}",
                opening.margin * slot,
                window / 2.0
            ),
        ),
        _ => (
            if opening.margin <= 0.0 { Severity::Error } else { severity },
            format!(
                "is past {threshold:.0} mV for only {open:.0} ps of a slot's {slot:.0}, but the \
                 strobe of {whose} needs {window:.0}"
            ),
        ),
    };
    let message = format!("the eye of {name} {what}: {}", advice::on_levels(facts, ADVICE));
    let finding = Finding::new(Code::EyeClosed, severity, message);
    Some(finding.at(Picoseconds(weakest.time as u64)))
}

/// Whether the eye is too narrow for the mask, or touches it with too little skew to blame that.
pub(super) fn is_closed(facts: &Facts, limits: &Limits) -> Option<bool> {
    let (opening, slot) = facts.opening.zip(facts.slot)?;
    let (window, skew) = (limits.window(slot), opening.skew.unwrap_or(0.0).abs() * slot);
    let touches = facts.is_on_clock && opening.margin * slot < window / 2.0;
    Some(opening.open * slot < window || touches && skew < LITTLE_SKEW * slot)
}
