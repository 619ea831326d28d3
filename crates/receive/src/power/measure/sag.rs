//! Finds when a supply that is on falls below the voltage that the panel needs.

use super::analog::{ON_LEVEL, Point};
use super::rail::Rail;
use super::trace::Trace;
use crate::power::span::{MS, Span};

/// A supply is stable once it keeps its level for this long. Before that, noise on a ramp can take
/// it back and forth across any threshold.
const HELD: f64 = 1.0 * MS;
/// A brief dip of less than this fraction of the level may be an oscilloscope's noise. The fraction
/// is a few steps of an 8-bit converter.
const NOISE: f64 = 0.02;
/// A dip that lasts this many samples is not the instrument's noise, however large that noise is.
const LONGEST_NOISE_SAMPLES: f64 = 32.0;
/// A low voltage next to a ramp is part of the ramp, unless it lasts as long as datasheets allow
/// for a whole ramp.
const LONGEST_RAMP: f64 = 10.0 * MS;

#[derive(Clone, Copy)]
pub(in crate::power) struct Sag {
    pub span: Span,
    /// The lowest value, in volts.
    pub lowest: f64,
}

/// The voltage that a supply must stay above. It is the datasheet's minimum, or 90% of the settled
/// level `top` if there is no minimum or the supply settles below it.
pub(in crate::power) fn floor(top: f64, min: Option<f64>) -> f64 {
    min.filter(|&min| min <= top).unwrap_or(ON_LEVEL * top)
}

/// The times when `supply` is on and below `floor`. `needed` has the spans in which the supply is
/// in use. At the end of the capture, it distinguishes a sag from the start of a switch-off.
pub(in crate::power) fn sags(
    supply: &Trace,
    floor: f64,
    needed: &[Span],
    capture: Span,
) -> Vec<Sag> {
    let level = supply.volts.unwrap_or(0.0);
    let lowest_noise = level - supply.rail.as_ref().map_or(0.0, Rail::noise_peak);
    let deep = (floor - NOISE * level).min(lowest_noise);
    let mut sags = Vec::new();
    for on in &supply.on {
        let seen = on.cut_to(capture);
        let is_sag = |sag: &Sag| {
            let is_brief = sag.span.length() < LONGEST_NOISE_SAMPLES * supply.step;
            if is_brief && sag.lowest >= lowest_noise {
                return false;
            }
            let is_still_needed = on.end == f64::INFINITY
                && needed.last().is_some_and(|needed| needed.end == f64::INFINITY);
            let is_rising = on.start.is_finite() && sag.span.start - seen.start < HELD;
            let is_falling = seen.end - sag.span.end < HELD && !is_still_needed;
            if is_rising || is_falling {
                sag.span.length() >= LONGEST_RAMP
            } else {
                sag.span.length() >= HELD || sag.lowest < deep
            }
        };
        sags.extend(dips(&supply.points, seen, floor, deep).into_iter().filter(is_sag));
    }
    sags
}

/// The times below `floor` within `seen`. Two dips that are close together are merged if either
/// goes below `deep`.
fn dips(points: &[Point], seen: Span, floor: f64, deep: f64) -> Vec<Sag> {
    let first = points.partition_point(|point| point.time < seen.start);
    let mut dips: Vec<Sag> = Vec::new();
    for (at, &Point { time: start, value }) in points.iter().enumerate().skip(first) {
        if start >= seen.end {
            break;
        }
        if value >= floor {
            continue;
        }
        let end = points.get(at + 1).map_or(seen.end, |next| next.time.min(seen.end));
        let joins = |last: &Sag| {
            last.span.end == start || start - last.span.end < HELD && last.lowest.min(value) < deep
        };
        match dips.last_mut() {
            Some(last) if joins(last) => {
                last.span.end = end;
                last.lowest = last.lowest.min(value);
            }
            _ => dips.push(Sag { span: Span { start, end }, lowest: value }),
        }
    }
    dips
}
