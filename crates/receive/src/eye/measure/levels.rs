//! The eye from top to bottom: the pair in the middle of each slot.

use std::ops::ControlFlow;

use lvdssim_wave::{ReadError, Traces};

use super::opening::Folded;
use crate::eye::pair::Point;

/// A level is settled once it has held for this many slots. If it seldom does, fewer have to do.
const SETTLED_SLOTS: usize = 4;
/// Seldom is less often than this, or in less than this share of its slots.
const LEAST_SETTLED: u64 = 4;
const SETTLED_SHARE: u64 = 100;
/// Of two means that are within this share, the one that more slots have is as good.
const BETTER: f64 = 0.005;
/// A level is judged by its mean over this many settled slots, less so many times what noise does
/// to such a mean. So noise is no fault, and a bad stretch is.
const STRETCH: u64 = 8;
const NOISE_DEVIATIONS: f64 = 5.0;
/// Edges are slow if the slot after one has less than this share of the settled level.
const SLOW: f64 = 0.7;
/// A level that a simulator holds for more slots than this is not sampled in each.
const LONGEST_HOLD: f64 = 1024.0;

/// The mean of a figure, and its least and most over a stretch.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::eye) struct Mean {
    sum: f64,
    count: u64,
    /// The sum before the current stretch.
    sum_before: f64,
    stretches: Option<[f64; 2]>,
    /// The last value, and the sum of the squares of the steps from each to the next.
    last: Option<f32>,
    steps: f64,
}

impl Mean {
    fn add(&mut self, value: f32) {
        (self.sum, self.count) = (self.sum + f64::from(value), self.count + 1);
        self.steps += self.last.replace(value).map_or(0.0, |last| f64::from(value - last).powi(2));
        if self.count.is_multiple_of(STRETCH) {
            let mean =
                (self.sum - std::mem::replace(&mut self.sum_before, self.sum)) / STRETCH as f64;
            self.stretches = Some(self.stretches.map_or([mean; 2], |own| widen(own, [mean; 2])));
        }
    }

    fn mean(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }

    fn range(&self) -> Option<[f64; 2]> {
        let mean = self.mean()?;
        let noise = NOISE_DEVIATIONS * (self.steps / 2.0 / (self.count * STRETCH) as f64).sqrt();
        let [least, most] = self.stretches.unwrap_or([mean; 2]);
        Some([mean.min(least + noise), mean.max(most - noise)])
    }
}

fn widen(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// A figure in volts, for a 0 and for a 1.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::eye) struct ByLevel([Mean; 2]);

impl ByLevel {
    pub fn mean(&self) -> Option<f64> {
        self.0.iter().filter_map(Mean::mean).reduce(f64::midpoint)
    }

    /// The least and the most over any stretch.
    pub fn range(&self) -> Option<[f64; 2]> {
        self.0.iter().filter_map(Mean::range).reduce(widen)
    }

    /// For a 0 and for a 1, if there are both.
    pub fn each(&self) -> Option<[f64; 2]> {
        Some([self.0[0].mean()?, self.0[1].mean()?])
    }
}

/// The swing and the common mode of one level, by the slots for which it has held: in slots that
/// it goes on after, and in its last ones.
#[derive(Clone, Copy, Default)]
struct Holds {
    going_on: [[Mean; 2]; SETTLED_SLOTS],
    ending: [[Mean; 2]; SETTLED_SLOTS],
}

impl Holds {
    fn add(&mut self, point: Point, held: usize, is_last: bool) {
        let by_hold = if is_last { &mut self.ending } else { &mut self.going_on };
        let [swing, common_mode] = &mut by_hold[held.min(SETTLED_SLOTS) - 1];
        swing.add(point.volts.abs());
        common_mode.add(point.common);
    }

    /// After the longest hold that is not seldom. Behind a slow cable, the next edge has already
    /// begun in a last slot, so one that goes on may be the better.
    fn settled(&self) -> [Mean; 2] {
        let all: u64 = self.going_on.iter().chain(&self.ending).map(|own| own[0].count).sum();
        let is_usual = |own: &&[Mean; 2]| own[0].count >= LEAST_SETTLED.max(all / SETTLED_SHARE);
        let usual = [self.ending.iter().rfind(is_usual), self.going_on[1..].iter().rfind(is_usual)];
        let size = |own: &&[Mean; 2]| own[0].mean().unwrap_or(0.0);
        match usual {
            [Some(ending), Some(going_on)] if size(&ending) > (1.0 + BETTER) * size(&going_on) => {
                *ending
            }
            [ending, going_on] => {
                let commonest =
                    self.going_on.iter().chain(&self.ending).max_by_key(|own| own[0].count);
                going_on.or(ending).or(commonest).copied().unwrap_or_default()
            }
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(in crate::eye) struct Levels {
    /// The size of P less N, and their mean, once they have settled.
    pub swing: ByLevel,
    pub common_mode: ByLevel,
    /// Whether its edges take much of a slot or more.
    pub is_slow: bool,
    /// The weakest 0 and the weakest 1.
    weakest: [Option<Point>; 2],
}

impl Levels {
    /// Samples each slot this far into it.
    pub(super) fn of(traces: &Traces, folded: Folded, center: f64) -> Result<Levels, ReadError> {
        let (mut holds, mut weakest) = ([Holds::default(); 2], [None::<Point>; 2]);
        // The slot before, if it counts; its level, and for how many slots that had held.
        let (mut before, mut level, mut held) = (None::<Point>, 0, 0);
        let (mut cursor, slot) = (folded.beat.cursor(), folded.beat.slot().unwrap_or(0.0));
        let mut next = cursor.strobe_after(0.0, center);
        folded.pair.walk(traces, |segment| {
            while next.1 <= segment.1.time {
                let point = segment.at(next.1);
                let own = usize::from(point.volts > 0.0);
                before.into_iter().for_each(|before| holds[level].add(before, held, own != level));
                (level, held) = (own, if own == level { held + 1 } else { 1 });
                before = folded.counts(next.0).then_some(point);
                if before.is_some()
                    && weakest[level].is_none_or(|other| point.volts.abs() < other.volts.abs())
                {
                    weakest[level] = Some(point);
                }
                next = match cursor.at(next.1).map(|piece| (piece.time(next.0 + 1.0), piece.to)) {
                    Some((time, end))
                        if next.1 < time
                            && time < end
                            && segment.length() <= LONGEST_HOLD * slot =>
                    {
                        (next.0 + 1.0, time)
                    }
                    _ => cursor.strobe_after(
                        next.1 + (slot / 2.0).max(segment.length() / LONGEST_HOLD),
                        center,
                    ),
                };
            }
            ControlFlow::Continue(())
        })?;
        let [zero, one] = holds.each_ref().map(Holds::settled);
        let is_slow = |(holds, settled): (&Holds, [Mean; 2])| {
            holds.going_on[0][0].mean() < settled[0].mean().map(|volts| SLOW * volts)
        };
        Ok(Levels {
            swing: ByLevel([zero[0], one[0]]),
            common_mode: ByLevel([zero[1], one[1]]),
            is_slow: holds.iter().zip([zero, one]).all(is_slow),
            weakest,
        })
    }

    pub fn height(&self) -> Option<f64> {
        Some(f64::from(self.weakest[1]?.volts - self.weakest[0]?.volts))
    }

    /// The bit that is nearest to zero.
    pub fn weakest(&self) -> Option<Point> {
        self.weakest.into_iter().flatten().min_by(|a, b| a.volts.abs().total_cmp(&b.volts.abs()))
    }
}
