//! Finds when a real-valued signal is on, and how long its ramps take.

use crate::power::span::Span;

/// A signal that stays below this many volts is noise.
const MIN_SUPPLY: f64 = 0.5;
/// Datasheets treat a supply as off below this fraction of its level.
const OFF_LEVEL: f64 = 0.1;
/// Datasheets treat a supply as on above this fraction of its level.
pub(in crate::power) const ON_LEVEL: f64 = 0.9;
/// A signal that is below this fraction of its level at the end of the capture is switching off. A
/// higher last value may be noise or a sag.
const FALLING_LEVEL: f64 = 0.5;
/// A rise above this fraction of the level is a start, and not noise around 10%.
const STARTED_LEVEL: f64 = 0.25;
/// Only values above this fraction of the peak are used to find the level. That excludes the off
/// time.
const UPPER_RANGE: f64 = 0.5;
/// The level is the value that the signal stays below for this fraction of its on time. The
/// fraction is large enough to exclude the ramps, and small enough to exclude an overshoot.
const SETTLED_SHARE: f64 = 0.75;
/// A point this close to a threshold, as a fraction of the distance between the two thresholds, is
/// assumed to mark the start of a ramp.
const AT_THRESHOLD: f64 = 1.0 / 16.0;

/// A value of a real-valued signal.
#[derive(Clone, Copy)]
pub(in crate::power) struct Point {
    /// The time from which the signal has the value, in picoseconds.
    pub time: f64,
    pub value: f64,
}

/// The level at which the signal settles: the upper quartile, by time, of the upper half of its
/// range. Neither an overshoot nor a slow ramp affects it.
pub(super) fn top(points: &[Point], end: f64) -> Option<f64> {
    let peak = points.iter().map(|point| point.value).fold(0.0, f64::max);
    let ends = points.iter().skip(1).map(|point| point.time).chain([end]);
    let held = points.iter().zip(ends).map(|(point, end)| (point.value, end - point.time));
    let mut upper: Vec<(f64, f64)> =
        held.filter(|&(value, _)| value > peak * UPPER_RANGE).collect();
    upper.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let mut left = upper.iter().map(|&(_, time)| time).sum::<f64>() * SETTLED_SHARE;
    let quartile = upper.into_iter().find(|&(_, time)| {
        left -= time;
        left <= 0.0
    });
    quartile.map(|(value, _)| value).filter(|&top| top >= MIN_SUPPLY)
}

/// For each time that the signal is on: the span above 90% of `top`, and the span above 10%. A dip
/// that does not reach 10% is not a switch-off.
pub(super) fn spans(points: &[Point], top: f64) -> Vec<(Span, Span)> {
    let low = OFF_LEVEL * top;
    let high = ON_LEVEL * top;
    let mut spans = Vec::new();
    // While the signal is on: the times at which it passed 90% and 10%.
    let mut on = None;
    // The index of the last point that is not between the two thresholds.
    let mut settled = None;
    let mut close = |(start, foot), [end, tail]: [f64; 2]| {
        spans.push((Span { start, end }, Span { start: foot, end: tail }));
    };
    for (at, &Point { value, .. }) in points.iter().enumerate() {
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
        let is_falling = points.last().is_some_and(|last| last.value < top * FALLING_LEVEL);
        let end = match settled {
            Some(at) if is_falling => edge(points, Some(at), at + 1, [high, low])[0],
            _ => f64::INFINITY,
        };
        close(rise, [end, f64::INFINITY]);
    }
    spans
}

/// The spans in which the signal rises from off but does not reach 90% of `top`.
pub(super) fn failed_starts(points: &[Point], top: f64) -> Vec<Span> {
    let mut starts = Vec::new();
    let mut was_off = false;
    let mut since = None;
    let mut peak = 0.0_f64;
    for &Point { time, value } in points.iter().chain(&[Point { time: f64::INFINITY, value: 0.0 }])
    {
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
        was_off = true;
        since = None;
        peak = 0.0;
    }
    starts
}

/// The times at which an edge passes the two `levels`. The edge starts at the point with index
/// `left`, or before the capture if that is `None`, and ends at the point with index `reached`.
fn edge(points: &[Point], left: Option<usize>, reached: usize, levels: [f64; 2]) -> [f64; 2] {
    let Some(before) = reached.checked_sub(1) else { return [f64::NEG_INFINITY; 2] };
    let start = left.map(|left| departure(points, left, levels));
    let last_step = if left == Some(before) { start } else { None };
    [
        left.zip(start).map_or(f64::NEG_INFINITY, |(left, start)| {
            crossing(start, points[left + 1], levels[0])
        }),
        crossing(last_step.unwrap_or(points[before]), points[reached], levels[1]),
    ]
}

/// The point at which an edge from level `from` to level `to` leaves `points[left]`. A simulator
/// writes no points while a value is constant. So the first step after a constant value is assumed
/// to take as long as the next step, or no time if it is the whole edge.
fn departure(points: &[Point], left: usize, [from, to]: [f64; 2]) -> Point {
    let point = points[left];
    let after = points[left + 1];
    let is_sampled = left > 0 && points[left - 1].value == point.value;
    let is_at_threshold = (point.value - from).abs() < (to - from).abs() * AT_THRESHOLD;
    if is_sampled || is_at_threshold {
        return point;
    }
    let time = match points.get(left + 2) {
        Some(next) if (after.value - from) / (to - from) < 1.0 => 2.0 * after.time - next.time,
        _ => after.time,
    };
    Point { time: time.max(point.time), ..point }
}

fn crossing(before: Point, after: Point, level: f64) -> f64 {
    before.time
        + (after.time - before.time) * ((level - before.value) / (after.value - before.value))
}
