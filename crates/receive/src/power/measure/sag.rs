//! When a supply that is on falls below what the panel needs.

use super::analog::{ON_LEVEL, Point};
use super::rail::Rail;
use super::trace::Trace;
use crate::power::span::{MS, Span};

/// A supply has arrived once it holds its level for this long. Until then, noise on a ramp takes
/// it back and forth across any threshold.
const HELD: f64 = 1.0 * MS;
/// A dip that is brief, and shallower than this share of the level, may be a scope's noise: a few
/// steps of an 8-bit converter.
const NOISE: f64 = 0.02;
/// A dip that lasts this many samples is not the instrument's noise, however large that is.
const LONGEST_NOISE_SAMPLES: f64 = 32.0;
/// A low time next to a ramp is part of the ramp, unless it is as long as datasheets allow for a
/// whole one.
const LONGEST_RAMP: f64 = 10.0 * MS;

#[derive(Clone, Copy)]
pub(in crate::power) struct Sag {
    pub span: Span,
    /// The lowest value, in volts.
    pub lowest: f64,
}

/// The voltage to keep above: the datasheet's least, or 90% for a supply that has none or never
/// gets to it.
pub(in crate::power) fn floor(top: f64, least: Option<f64>) -> f64 {
    least.filter(|&least| least <= top).unwrap_or(ON_LEVEL * top)
}

/// The times when `supply` is on and below `floor`. `needed` tells a sag that the end of the
/// capture cuts short from the start of a switch-off.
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
            match is_rising || is_falling {
                true => sag.span.length() >= LONGEST_RAMP,
                false => sag.span.length() >= HELD || sag.lowest < deep,
            }
        };
        sags.extend(dips(&supply.points, seen, floor, deep).into_iter().filter(is_sag));
    }
    sags
}

/// The times below `floor` within `seen`. Those that are close together are one if either is deep.
fn dips(points: &[Point], seen: Span, floor: f64, deep: f64) -> Vec<Sag> {
    let first = points.partition_point(|point| point.0 < seen.start);
    let mut dips: Vec<Sag> = Vec::new();
    for (at, &(start, value)) in points.iter().enumerate().skip(first) {
        if start >= seen.end {
            break;
        }
        if value >= floor {
            continue;
        }
        let end = points.get(at + 1).map_or(seen.end, |next| next.0.min(seen.end));
        let joins = |last: &Sag| {
            last.span.end == start || start - last.span.end < HELD && last.lowest.min(value) < deep
        };
        match dips.last_mut() {
            Some(last) if joins(last) => {
                (last.span.end, last.lowest) = (end, last.lowest.min(value))
            }
            _ => dips.push(Sag { span: Span { start, end }, lowest: value }),
        }
    }
    dips
}
