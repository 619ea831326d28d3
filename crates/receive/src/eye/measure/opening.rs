//! The eye from side to side: where in their slots P and N cross, and are too close to be told apart.

use std::ops::ControlFlow;

use lvdssim_link::SLOTS;
use lvdssim_wave::{ReadError, Traces};

use super::beat::Beat;
use crate::eye::pair::Pair;

/// The parts of a slot that are told apart.
const BINS: usize = 1024;
/// A pair that passes this share of the thresholds on either side is not quiet.
const WEAK: f32 = 0.35;
/// The slots after its rise in which a clock of any shape falls.
const FALL: std::ops::Range<f64> = 1.0..6.0;

/// A pair, and the slots that it is seen in.
#[derive(Clone, Copy)]
pub(super) struct Folded<'a> {
    pub pair: &'a Pair,
    pub beat: &'a Beat,
    /// Whether it is a clock that falls within a slot, which is no fault of its eye.
    pub falls_anywhere: bool,
}

impl Folded<'_> {
    pub fn counts(&self, phase: f64) -> bool {
        !self.falls_anywhere || !FALL.contains(&phase.rem_euclid(SLOTS as f64))
    }
}

/// All in slots, and places from the start of one.
#[derive(Debug, Clone, Copy)]
pub(in crate::eye) struct Opening {
    /// The widest part without a crossing, if there are any, and its middle.
    pub width: Option<f64>,
    pub center: f64,
    /// The mean place of the crossings, from -0.5 to 0.5.
    pub skew: Option<f64>,
    /// The widest part that is never between the thresholds.
    pub open: f64,
    /// Where it is sampled: the middle of a clock lane's slot, or else of that part.
    pub strobe: f64,
    /// From there to the nearest instant between the thresholds, or less than zero by the way out.
    pub margin: f64,
    /// The edges, however weak, after the beat has begun and while there is none, and when the first is.
    pub strays: Option<(u64, f64)>,
}

impl Opening {
    pub(super) fn of(
        traces: &Traces,
        folded: Folded,
        [low, high]: [f32; 2],
        has_clock: bool,
    ) -> Result<Opening, ReadError> {
        // For each bin of two slots, how many more times between the thresholds start there than end.
        let (mut crossings, mut starts) = ([0_u64; BINS], [0_i64; 2 * BINS + 1]);
        let (mut cursor, mut strays) = (folded.beat.cursor(), None);
        let (weak, mut side) = (WEAK * high, 1.0);
        let begun = folded.beat.runs.first().map_or(f64::INFINITY, |run| run[0]);
        // A run may start a little before its slot 0, and a cast rounds toward zero.
        let bin = |phase: f64| ((phase + 64.0) * BINS as f64 + 0.5) as i64;
        folded.pair.walk(traces, |segment| {
            let (a, b) = (segment.0.volts, segment.1.volts);
            if b * side < -weak {
                side = -side;
                if segment.1.time > begun && cursor.at(segment.0.time).is_none() {
                    strays.get_or_insert((0, segment.1.time)).0 += 1;
                }
            }
            if a >= high && b >= high || a <= low && b <= low {
                return ControlFlow::Continue(());
            }
            let [from, to] = match if a < b { [low, high] } else { [high, low] } {
                _ if a == b => [segment.0.time, segment.1.time],
                thresholds => thresholds.map(|volts| segment.time_of(volts)),
            };
            let crossing = segment.crosses(0.0).then(|| segment.time_of(0.0));
            match cursor.after(from).filter(|piece| piece.from <= to) {
                Some(piece) if folded.counts(piece.phase(from)) => {
                    let [first, last] =
                        [from.max(piece.from), to].map(|time| bin(piece.phase(time)));
                    let start = first.rem_euclid(BINS as i64) as usize;
                    starts[start] += 1;
                    starts
                        [start + 1 + last.saturating_sub(first).clamp(0, BINS as i64) as usize] -=
                        1;
                    let crossing = crossing.filter(|&time| time >= piece.from);
                    crossing.into_iter().for_each(|time| {
                        crossings[bin(piece.phase(time)).rem_euclid(BINS as i64) as usize] += 1
                    });
                }
                _ => {}
            }
            ControlFlow::Continue(())
        })?;

        let (mut is_blocked, mut depth) = ([false; BINS], 0);
        for (at, more) in starts.into_iter().enumerate() {
            depth += more;
            is_blocked[at % BINS] |= depth > 0;
        }
        let eye = widest_gap(&crossings.map(|count| count > 0));
        let center = eye.map_or(0.5, |(middle, _)| middle);
        let (middle, open) = widest_gap(&is_blocked).unwrap_or((0.5, 1.0));
        let strobe = match () {
            () if has_clock => 0.5,
            () if open > 0.0 => middle,
            () => center,
        };
        let skew = eye.map(|_| mean_place(&crossings, center));
        Ok(Opening {
            width: eye.map(|eye| eye.1),
            center,
            skew,
            open,
            strobe,
            margin: margin(&is_blocked, strobe),
            strays,
        })
    }
}

/// The middle and the width of the longest run of bins that are not marked, around the slot. There
/// is none if no bin is marked.
fn widest_gap(is_marked: &[bool; BINS]) -> Option<(f64, f64)> {
    let marks: Vec<usize> = (0..BINS).filter(|&at| is_marked[at]).collect();
    let nexts = marks.iter().skip(1).copied().chain([marks.first()? + BINS]);
    let (start, end) = marks.iter().copied().zip(nexts).max_by_key(|(start, end)| end - start)?;
    let width = if end - start > 1 { end - start } else { 0 };
    // With no gap at all, any place is as good as the middle.
    let middle = if width > 0 { ((start + end) as f64 / 2.0 / BINS as f64).fract() } else { 0.5 };
    Some((middle, width as f64 / BINS as f64))
}

/// The mean place of crossings that all lie between one `center` and the next.
fn mean_place(crossings: &[u64; BINS], center: f64) -> f64 {
    let after_center = |at: usize| (at as f64 / BINS as f64 - center).rem_euclid(1.0);
    let sum: f64 =
        crossings.iter().enumerate().map(|(at, &count)| after_center(at) * count as f64).sum();
    let place = center + sum / crossings.iter().sum::<u64>() as f64;
    place - place.round()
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
