//! The eye from top to bottom: the pair in the middle of each slot.

use std::ops::ControlFlow;

use lvdssim_wave::{ReadError, Traces};

use super::opening::Folded;
use crate::eye::pair::{Point, Segment};

/// A level is settled once it has held for this many slots. If it seldom does, fewer have to do.
const SETTLED_SLOTS: usize = 4;
/// Seldom is less often than this, or in less than this share of its slots.
const LEAST_SETTLED: u64 = 4;
const SETTLED_SHARE: u64 = 100;
/// Of two means that are within this share, the one that more slots have is as good.
const BETTER: f64 = 0.005;
/// The swing is judged by its mean over this many settled slots, less so many times what noise does
/// to such a mean. So noise is no fault, and a bad stretch is.
const STRETCH: u64 = 8;
const NOISE_DEVIATIONS: f64 = 5.0;
/// Edges are slow if the slot after one has less than this share of the settled level.
const SLOW: f64 = 0.7;
/// A level that a simulator holds for more slots than this is not sampled in each.
const LONGEST_HOLD: f64 = 1024.0;

/// The mean of the swing, and its least and most over a stretch.
#[derive(Debug, Clone, Copy, Default)]
struct Mean {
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
            self.stretches =
                Some(self.stretches.map_or([mean; 2], |range| widen(range, [mean; 2])));
        }
    }

    fn mean(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }

    fn level(&self) -> Option<Level> {
        let (mean, noise) =
            (self.mean()?, (self.steps / 2.0 / (self.count * STRETCH) as f64).sqrt());
        Some(Level::new(mean, self.stretches.unwrap_or([mean; 2]), noise))
    }
}

fn widen(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// The mean of P and N in every slot of one level. Noise on it can be as fast as the bits are.
#[derive(Debug, Clone, Copy, Default)]
struct Common {
    sum: f64,
    count: u64,
    extremes: Option<[f64; 2]>,
    /// The sum of the squares of the steps between the samples around each.
    steps: f64,
}

impl Common {
    fn add(&mut self, segment: Segment, point: Point) {
        let volts = f64::from(point.common);
        (self.sum, self.count) = (self.sum + volts, self.count + 1);
        self.extremes = Some(self.extremes.map_or([volts; 2], |range| widen(range, [volts; 2])));
        self.steps += f64::from(segment.1.common - segment.0.common).powi(2);
    }

    fn level(&self) -> Option<Level> {
        let count = self.count as f64;
        Some(Level::new(self.sum / count, self.extremes?, (self.steps / 2.0 / count).sqrt()))
    }
}

/// A figure in volts: its mean, and the least and the most that it certainly was.
#[derive(Debug, Clone, Copy)]
struct Level {
    mean: f64,
    range: [f64; 2],
}

impl Level {
    /// The extremes have `noise` of this deviation on them.
    fn new(mean: f64, [least, most]: [f64; 2], noise: f64) -> Level {
        let noise = NOISE_DEVIATIONS * noise;
        Level { mean, range: [mean.min(least + noise), mean.max(most - noise)] }
    }
}

/// A figure for a 0 and for a 1.
#[derive(Debug, Clone, Copy)]
pub(in crate::eye) struct ByLevel([Option<Level>; 2]);

impl ByLevel {
    pub fn mean(&self) -> Option<f64> {
        self.0.iter().flatten().map(|level| level.mean).reduce(f64::midpoint)
    }

    pub fn range(&self) -> Option<[f64; 2]> {
        self.0.iter().flatten().map(|level| level.range).reduce(widen)
    }

    /// The mean for a 0 and for a 1, if there are both.
    pub fn each(&self) -> Option<[f64; 2]> {
        Some([self.0[0]?.mean, self.0[1]?.mean])
    }
}

/// The swing of one level, by the slots for which it has held: in slots that it goes on after, and
/// in its last ones.
#[derive(Clone, Copy, Default)]
struct Holds {
    going_on: [Mean; SETTLED_SLOTS],
    ending: [Mean; SETTLED_SLOTS],
}

impl Holds {
    fn add(&mut self, point: Point, held: usize, is_last: bool) {
        let by_hold = if is_last { &mut self.ending } else { &mut self.going_on };
        by_hold[held.min(SETTLED_SLOTS) - 1].add(point.volts.abs());
    }

    /// After the longest hold that is not seldom. Behind a slow cable, the next edge has already
    /// begun in a last slot, so one that goes on may be the better.
    fn settled(&self) -> Option<&Mean> {
        let all = || self.going_on.iter().chain(&self.ending);
        let least = LEAST_SETTLED.max(all().map(|mean| mean.count).sum::<u64>() / SETTLED_SHARE);
        let usual = [&self.ending[..], &self.going_on[1..]]
            .map(|means| means.iter().rfind(|mean| mean.count >= least));
        match usual {
            [Some(ending), Some(other)] if ending.mean()? > (1.0 + BETTER) * other.mean()? => {
                Some(ending)
            }
            [ending, going_on] => going_on.or(ending).or(all().max_by_key(|mean| mean.count)),
        }
    }

    fn is_slow(&self) -> bool {
        self.going_on[0].mean() < self.settled().and_then(Mean::mean).map(|volts| SLOW * volts)
    }
}

#[derive(Debug, Clone)]
pub(in crate::eye) struct Levels {
    /// The size of P minus N once it has settled.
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
        let (mut holds, mut common) = ([Holds::default(); 2], [Common::default(); 2]);
        let mut weakest = [None::<Point>; 2];
        // The slot before, if it counts; its level, and for how many slots that had held.
        let (mut before, mut level, mut held) = (None::<Point>, 0, 0);
        let (mut cursor, slot) = (folded.beat.cursor(), folded.beat.slot().unwrap_or(0.0));
        let (mut phase, mut time) = cursor.strobe_after(0.0, center);
        folded.pair.walk(traces, |segment| {
            while time <= segment.1.time {
                let point = segment.at(time);
                let slot_level = usize::from(point.volts > 0.0);
                before
                    .into_iter()
                    .for_each(|before| holds[level].add(before, held, slot_level != level));
                (level, held) = (slot_level, if slot_level == level { held + 1 } else { 1 });
                before = folded.counts(phase).then_some(point);
                if before.is_some() {
                    common[level].add(segment, point);
                    weakest[level].take_if(|other| point.volts.abs() < other.volts.abs());
                    weakest[level].get_or_insert(point);
                }
                let is_held = segment.length() > LONGEST_HOLD * slot;
                (phase, time) =
                    match cursor.at(time).map(|piece| (piece.time(phase + 1.0), piece.to)) {
                        Some((next, end)) if time < next && next < end && !is_held => {
                            (phase + 1.0, next)
                        }
                        _ => cursor.strobe_after(
                            time + (slot / 2.0).max(segment.length() / LONGEST_HOLD),
                            center,
                        ),
                    };
            }
            ControlFlow::Continue(())
        })?;
        Ok(Levels {
            swing: ByLevel(holds.map(|hold| hold.settled()?.level())),
            common_mode: ByLevel(common.map(|mean| mean.level())),
            is_slow: holds.iter().all(Holds::is_slow),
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
