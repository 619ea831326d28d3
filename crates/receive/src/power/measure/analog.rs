//! When a real-valued signal is on, and how long it takes to get there.

use crate::power::span::Span;

/// A signal that stays below this many volts is noise.
const LEAST_SUPPLY: f64 = 0.5;
/// Datasheets take a supply as off below this share of its level.
const OFF_LEVEL: f64 = 0.1;
/// Datasheets take a supply as on above this share of its level.
pub(in crate::power) const ON_LEVEL: f64 = 0.9;
/// A signal that is below this share of its level when the capture ends is on its way down. Above
/// it, the last value may be noise or a sag.
const FALLING_LEVEL: f64 = 0.5;
/// A rise that gets above this share of the level is a start, and not noise around 10%.
const STARTED_LEVEL: f64 = 0.25;
/// Values above this share of the peak are on, for finding the level. It leaves out the off time.
const UPPER_RANGE: f64 = 0.5;
/// The level is the value that the signal is below for this share of its time on: more than ramps
/// take, and less than all, which would be the overshoot.
const SETTLED_SHARE: f64 = 0.75;
/// A point this near to a threshold, as a share of the swing, was put there to mark the ramp.
const AT_THRESHOLD: f64 = 1.0 / 16.0;

/// A time in picoseconds, and the value from then on.
pub(super) type Point = (f64, f64);

/// The level at which the signal settles: the upper quartile, by time, of the upper half of its
/// range. Neither an overshoot nor a slow ramp moves it.
pub(super) fn top(points: &[Point], end: f64) -> Option<f64> {
    let peak = points.iter().map(|point| point.1).fold(0.0, f64::max);
    let ends = points.iter().skip(1).map(|point| point.0).chain([end]);
    let held = points.iter().zip(ends).map(|(&(start, value), end)| (value, end - start));
    let mut upper: Vec<(f64, f64)> =
        held.filter(|&(value, _)| value > peak * UPPER_RANGE).collect();
    upper.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = upper.iter().map(|held| held.1).sum::<f64>() * SETTLED_SHARE;
    let quartile = upper.into_iter().find(|&(_, time)| {
        left -= time;
        left <= 0.0
    });
    quartile.map(|held| held.0).filter(|&top| top >= LEAST_SUPPLY)
}

/// For each time that the signal is on, when it is above 90% of `top` and when above 10%. A dip
/// that does not reach 10% is not a switch-off.
pub(super) fn spans(points: &[Point], top: f64) -> Vec<(Span, Span)> {
    let (low, high) = (OFF_LEVEL * top, ON_LEVEL * top);
    let (mut spans, mut on) = (Vec::new(), None);
    // The last point on the side that the signal is leaving.
    let mut settled = None;
    let mut close = |(start, foot), [end, tail]: [f64; 2]| {
        spans.push((Span { start, end }, Span { start: foot, end: tail }));
    };
    for (at, &(_, value)) in points.iter().enumerate() {
        match on {
            None if value >= high => {
                let [foot, start] = edge(points, settled, at, [low, high]);
                on = Some((start, foot));
            }
            Some(rise) if value <= low => {
                close(rise, edge(points, settled, at, [high, low]));
                on = None;
            }
            _ => {}
        }
        if value <= low || value >= high {
            settled = Some(at);
        }
    }
    if let Some(rise) = on {
        let is_falling = points.last().is_some_and(|last| last.1 < top * FALLING_LEVEL);
        let end =
            settled.filter(|_| is_falling).map(|at| edge(points, Some(at), at + 1, [high, low])[0]);
        close(rise, [end.unwrap_or(f64::INFINITY), f64::INFINITY]);
    }
    spans
}

/// The times when the signal rises from off and does not get to 90% of `top`.
pub(super) fn failed_starts(points: &[Point], top: f64) -> Vec<Span> {
    let mut starts = Vec::new();
    let (mut was_off, mut since, mut peak) = (false, None, 0.0_f64);
    for &(time, value) in points.iter().chain(&[(f64::INFINITY, 0.0)]) {
        if value > OFF_LEVEL * top {
            since = since.or(was_off.then_some(time));
            peak = peak.max(value);
            continue;
        }
        if let Some(start) = since
            && (STARTED_LEVEL * top..ON_LEVEL * top).contains(&peak)
        {
            starts.push(Span { start, end: time });
        }
        (was_off, since, peak) = (true, None, 0.0);
    }
    starts
}

/// When an edge from point `left` to point `reached` passes each of two levels.
fn edge(points: &[Point], left: Option<usize>, reached: usize, levels: [f64; 2]) -> [f64; 2] {
    let Some(before) = reached.checked_sub(1) else { return [f64::NEG_INFINITY; 2] };
    let start = left.map(|left| departure(points, left, levels));
    let last_step = start.filter(|_| left == Some(before)).unwrap_or(points[before]);
    [
        left.zip(start).map_or(f64::NEG_INFINITY, |(left, start)| {
            crossing(start, points[left + 1], levels[0])
        }),
        crossing(last_step, points[reached], levels[1]),
    ]
}

/// Where an edge through `levels` leaves point `left`. A simulator writes no points while a value
/// rests, so a step from rest is taken to be as long as the next one, or a jump if it is the only one.
fn departure(points: &[Point], left: usize, [from, to]: [f64; 2]) -> Point {
    let ((time, value), after) = (points[left], points[left + 1]);
    let is_sampled = left > 0 && points[left - 1].1 == value;
    let is_on_its_way = (value - from).abs() < (to - from).abs() * AT_THRESHOLD;
    if is_sampled || is_on_its_way {
        return (time, value);
    }
    let next = points.get(left + 2).filter(|_| (after.1 - from) / (to - from) < 1.0);
    (next.map_or(after.0, |next| 2.0 * after.0 - next.0).max(time), value)
}

fn crossing(before: Point, after: Point, level: f64) -> f64 {
    before.0 + (after.0 - before.0) * ((level - before.1) / (after.1 - before.1))
}
