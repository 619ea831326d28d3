//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `eye-closed` | Sparkles, false colors, or black | In some slots, a pair is not past the receiver's thresholds for the whole time in which the receiver may sample | Shorten the cable, terminate it, and look for ringing and crosstalk |

use lvdssim_link::{OptionSyntax, Picoseconds};

use super::advice;
use super::capture::MIN_EDGES;
use crate::bounds::at_least;
use crate::eye::limits::Limits;
use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};
use crate::text::round;

const ADVICE: &str =
    "look for a long or lossy cable, a missing termination, ringing, crosstalk and jitter";

/// Slow edges alone can shift a lane by this many slots relative to its clock, whose pulses are
/// longer.
const SLOW_EDGE_SKEW: f64 = 0.08;

pub(super) fn check(facts: &Facts, limits: &Limits, syntax: OptionSyntax) -> Option<Finding> {
    if !facts.is_reliable() {
        return None;
    }
    let name = facts.pair.name();
    let Some((opening, slot)) = facts.opening.zip(facts.slot) else {
        return (facts.edges >= MIN_EDGES).then(|| {
            let summary = format!("the edges of {name} fit no bit rate, so it has no eye");
            let fix = format!(
                "if it is a lane, {ADVICE}; to see more, give {} or capture the clock lane too",
                syntax.option("bit_rate")
            );
            Finding::error(Code::EyeClosed, summary).with_fix(fix).on_signals(facts.pair.signals())
        });
    };
    if !is_closed(facts, limits)? {
        return None;
    }
    let open = opening.open * slot;
    let window = limits.window(slot);
    let threshold = 1e3 * limits.thresholds()[1];
    let weakest = facts.levels.as_ref()?.weakest()?;
    let weakest_mv = 1e3 * weakest.volts.abs();
    let (window_severity, source) = limits.window_severity_and_source();
    let severity =
        if open == 0.0 || opening.margin <= 0.0 { Severity::Error } else { window_severity };
    let (what, measured, needed, unit) = if open == 0.0 && weakest_mv < threshold {
        let what = format!(
            "is closed, since the pair reaches only {weakest_mv:.0} mV in the middle of a slot, \
             and the receiver needs {threshold:.0} mV"
        );
        (what, weakest_mv.into(), threshold.into(), "mV")
    } else if open == 0.0 {
        let what = format!(
            "is closed, since there is no part of a slot in which the pair is always past \
             {threshold:.0} mV"
        );
        (what, open, window, "ps")
    } else if open >= window {
        let margin = opening.margin * slot;
        let what = format!(
            "opens so slowly that it is past {threshold:.0} mV only {margin:.0} ps before the \
             middle of a slot, but the strobe of {source} needs {:.0} ps",
            window / 2.0
        );
        (what, margin, window / 2.0, "ps")
    } else {
        let what = format!(
            "is past {threshold:.0} mV for only {open:.0} ps of a {slot:.0} ps slot, but the \
             strobe of {source} needs {window:.0} ps"
        );
        (what, open, window, "ps")
    };
    let finding = Finding::new(Code::EyeClosed, severity, format!("the eye of {name} {what}"))
        .with_fix(advice::on_levels(facts, ADVICE))
        .with_values(round(measured, 0), at_least(round(needed, 0)), unit)
        .on_signals(facts.pair.signals());
    Some(finding.at(Picoseconds(weakest.time as u64)))
}

/// True if the eye is narrower than the mask, or touches the mask with too little skew to explain
/// that. `None` if the pair has no eye.
pub(super) fn is_closed(facts: &Facts, limits: &Limits) -> Option<bool> {
    let (opening, slot) = facts.opening.zip(facts.slot)?;
    let window = limits.window(slot);
    let skew = opening.skew.unwrap_or(0.0).abs() * slot;
    let touches = facts.is_on_clock && opening.margin * slot < window / 2.0;
    Some(opening.open * slot < window || touches && skew < SLOW_EDGE_SKEW * slot)
}
