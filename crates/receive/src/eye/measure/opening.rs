//! The horizontal measurements of the eye: where in a slot P and N cross, and where P minus N is
//! between the receiver's thresholds.

use std::ops::ControlFlow;

use lvdssim_link::SLOTS;
use lvdssim_wave::{ReadError, Traces};

use super::grid::SlotGrid;
use crate::eye::pair::Pair;

/// The number of bins that a slot is divided into.
const BINS: usize = 1024;
/// A swing past this fraction of the upper threshold, on either side of zero, counts as a stray
/// edge.
const WEAK: f32 = 0.35;
/// A clock with any duty cycle falls within this range of slots after it rises.
const FALL: std::ops::Range<f64> = 1.0..6.0;

/// A pair, and the grid of slots in which it is measured.
#[derive(Clone, Copy)]
pub(super) struct Folded<'a> {
    pub pair: &'a Pair,
    pub grid: &'a SlotGrid,
    /// True if the pair is a clock whose falling edge is not at the slot boundary of a normal or
    /// inverted clock lane. That edge must not count against its eye.
    pub has_wrong_duty: bool,
}

impl Folded<'_> {
    /// True if the instant at `phase` is included in the eye.
    pub fn is_judged(&self, phase: f64) -> bool {
        !self.has_wrong_duty || !FALL.contains(&phase.rem_euclid(SLOTS as f64))
    }
}

/// The horizontal opening of an eye. Widths are in slots, and positions are in slots from the start
/// of a slot.
#[derive(Debug, Clone, Copy)]
pub(in crate::eye) struct Opening {
    /// The width of the widest part without a crossing. `None` if P and N never cross.
    pub width: Option<f64>,
    /// The position of the middle of that part.
    pub center: f64,
    /// The mean position of the crossings, from -0.5 to 0.5.
    pub skew: Option<f64>,
    /// The width of the widest part in which the pair is never between the thresholds.
    pub open: f64,
    /// The sampling position: the middle of the clock lane's slot, or else the middle of the open
    /// part.
    pub strobe: f64,
    /// The distance from `strobe` to the nearest instant between the thresholds. If `strobe` is
    /// such an instant, the negative distance to the nearest open part.
    pub margin: f64,
    /// The number of edges, even weak ones, in the gaps of the grid or after its end, and the time
    /// of the first of them in picoseconds.
    pub strays: Option<(u64, f64)>,
}

impl Opening {
    pub(super) fn of(
        traces: &Traces,
        folded: Folded,
        [low, high]: [f32; 2],
        has_clock: bool,
    ) -> Result<Opening, ReadError> {
        let mut crossings = [0_u64; BINS];
        // For each bin of two slots: how many intervals between the thresholds start there, minus
        // how many end there.
        let mut starts = [0_i64; 2 * BINS + 1];
        let mut cursor = folded.grid.cursor();
        let mut strays = None;
        let weak = WEAK * high;
        let mut side = 1.0;
        let begun = folded.grid.runs.first().map_or(f64::INFINITY, |run| run[0]);
        // The offset keeps the phase positive: a run may start a little before its slot 0, and a
        // cast rounds toward zero.
        let bin = |phase: f64| ((phase + 64.0) * BINS as f64 + 0.5) as i64;
        folded.pair.walk(traces, |segment| {
            let a = segment.start.volts;
            let b = segment.end.volts;
            if b * side < -weak {
                side = -side;
                if segment.end.time > begun && cursor.at(segment.start.time).is_none() {
                    let (count, _) = strays.get_or_insert((0, segment.end.time));
                    *count += 1;
                }
            }
            if a >= high && b >= high || a <= low && b <= low {
                return ControlFlow::Continue(());
            }
            let [from, to] = if a == b {
                [segment.start.time, segment.end.time]
            } else {
                let thresholds = if a < b { [low, high] } else { [high, low] };
                thresholds.map(|volts| segment.time_of(volts))
            };
            let crossing = segment.crosses(0.0).then(|| segment.time_of(0.0));
            match cursor.after(from).filter(|piece| piece.from <= to) {
                Some(piece) if folded.is_judged(piece.phase(from)) => {
                    let [first, last] =
                        [from.max(piece.from), to].map(|time| bin(piece.phase(time)));
                    let start = first.rem_euclid(BINS as i64) as usize;
                    let length = last.saturating_sub(first).clamp(0, BINS as i64) as usize;
                    starts[start] += 1;
                    starts[start + 1 + length] -= 1;
                    if let Some(time) = crossing.filter(|&time| time >= piece.from) {
                        crossings[bin(piece.phase(time)).rem_euclid(BINS as i64) as usize] += 1;
                    }
                }
                _ => {}
            }
            ControlFlow::Continue(())
        })?;

        let mut is_blocked = [false; BINS];
        let mut depth = 0;
        for (at, more) in starts.into_iter().enumerate() {
            depth += more;
            is_blocked[at % BINS] |= depth > 0;
        }
        let eye = widest_gap(&crossings.map(|count| count > 0));
        let center = eye.map_or(0.5, |(middle, _)| middle);
        let (middle, open) = widest_gap(&is_blocked).unwrap_or((0.5, 1.0));
        let strobe = if has_clock {
            0.5
        } else if open > 0.0 {
            middle
        } else {
            center
        };
        let skew = eye.map(|_| mean_position(&crossings, center));
        Ok(Opening {
            width: eye.map(|(_, width)| width),
            center,
            skew,
            open,
            strobe,
            margin: margin(&is_blocked, strobe),
            strays,
        })
    }
}

/// The middle and the width, in slots, of the longest run of unmarked bins. The run may wrap around
/// the end of the slot. `None` if no bin is marked.
fn widest_gap(is_marked: &[bool; BINS]) -> Option<(f64, f64)> {
    let marks: Vec<usize> = (0..BINS).filter(|&at| is_marked[at]).collect();
    let nexts = marks.iter().skip(1).copied().chain([marks.first()? + BINS]);
    let (start, end) = marks.iter().copied().zip(nexts).max_by_key(|(start, end)| end - start)?;
    let width = if end - start > 1 { end - start } else { 0 };
    // If there is no gap, use the middle of the slot.
    let middle = if width > 0 { ((start + end) as f64 / 2.0 / BINS as f64).fract() } else { 0.5 };
    Some((middle, width as f64 / BINS as f64))
}

/// The mean position of the crossings, from -0.5 to 0.5. `center` is the middle of the eye, where
/// the slot is cut so that the crossings do not wrap around.
fn mean_position(crossings: &[u64; BINS], center: f64) -> f64 {
    let after_center = |at: usize| (at as f64 / BINS as f64 - center).rem_euclid(1.0);
    let sum: f64 =
        crossings.iter().enumerate().map(|(at, &count)| after_center(at) * count as f64).sum();
    let position = center + sum / crossings.iter().sum::<u64>() as f64;
    position - position.round()
}

fn margin(is_blocked: &[bool; BINS], strobe: f64) -> f64 {
    let at = (strobe * BINS as f64).round() as usize;
    let starts_blocked = is_blocked[at % BINS];
    let differs = |&away: &usize| {
        [at + away, at + BINS - away].iter().any(|bin| is_blocked[bin % BINS] != starts_blocked)
    };
    let slots = (1..BINS / 2).find(differs).unwrap_or(BINS / 2) as f64 / BINS as f64;
    if starts_blocked { -slots } else { slots }
}
