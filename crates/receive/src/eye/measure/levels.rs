//! The vertical measurements of the eye: the voltages of a pair in the middle of each slot.

use std::ops::ControlFlow;

use lvdssim_wave::{ReadError, Traces};

use super::opening::Folded;
use crate::eye::pair::{Point, Segment};

/// A level is settled once it has lasted this many slots. If that is rare, a shorter time is used.
const SETTLED_SLOTS: usize = 4;
/// A duration is rare if it occurs fewer than `MIN_SETTLED` times, or in fewer than one in
/// `SETTLED_ONE_IN` slots.
const MIN_SETTLED: u64 = 4;
const SETTLED_ONE_IN: u64 = 100;
/// The mean of the last slots before an edge is preferred only if it is higher by this fraction.
const ENDING_MARGIN: f64 = 0.005;
/// The extremes of the swing are means over this many settled slots. So noise is not a fault, but
/// a stretch of bad levels is.
const STRETCH: u64 = 8;
/// The extremes are moved toward the mean by this many standard deviations of their noise.
const NOISE_DEVIATIONS: f64 = 5.0;
/// Edges are slow if the slot after an edge reaches less than this fraction of the settled level.
const SLOW: f64 = 0.7;
/// If two points of a simulation are more than this many slots apart, only some of the slots
/// between them are sampled.
const LONGEST_HOLD: f64 = 1024.0;

/// Accumulates the mean of the swing, and the extremes of its means over `STRETCH` slots.
#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u64,
    /// The sum before the current stretch.
    sum_before: f64,
    stretches: Option<[f64; 2]>,
    last: Option<f32>,
    /// The sum of the squared differences between consecutive values, to estimate the noise.
    steps: f64,
}

impl Mean {
    fn add(&mut self, value: f32) {
        self.sum += f64::from(value);
        self.count += 1;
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
        let mean = self.mean()?;
        let noise = (self.steps / 2.0 / (self.count * STRETCH) as f64).sqrt();
        Some(Level::new(mean, self.stretches.unwrap_or([mean; 2]), noise))
    }
}

fn widen(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// Accumulates the common mode in every slot of one level. It is not averaged over stretches, since
/// common-mode noise can be as fast as the bits.
#[derive(Debug, Clone, Copy, Default)]
struct Common {
    sum: f64,
    count: u64,
    extremes: Option<[f64; 2]>,
    /// The sum of the squared differences between the two samples around each point, to estimate
    /// the instrument's noise.
    steps: f64,
}

impl Common {
    fn add(&mut self, segment: Segment, point: Point) {
        let volts = f64::from(point.common);
        self.sum += volts;
        self.count += 1;
        self.extremes = Some(self.extremes.map_or([volts; 2], |range| widen(range, [volts; 2])));
        self.steps += f64::from(segment.end.common - segment.start.common).powi(2);
    }

    fn level(&self) -> Option<Level> {
        let count = self.count as f64;
        Some(Level::new(self.sum / count, self.extremes?, (self.steps / 2.0 / count).sqrt()))
    }
}

/// A voltage: its mean, and the minimum and the maximum that noise cannot explain.
#[derive(Debug, Clone, Copy)]
struct Level {
    mean: f64,
    range: [f64; 2],
}

impl Level {
    /// `noise` is the standard deviation of the noise on the two extremes.
    fn new(mean: f64, [min, max]: [f64; 2], noise: f64) -> Level {
        let noise = NOISE_DEVIATIONS * noise;
        Level { mean, range: [mean.min(min + noise), mean.max(max - noise)] }
    }
}

/// A voltage, measured separately for a 0 and for a 1.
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

/// The swing of one level, indexed by the number of slots that the level has lasted, minus one.
#[derive(Clone, Copy, Default)]
struct Holds {
    /// The slots that are followed by the same level.
    continuing: [Mean; SETTLED_SLOTS],
    /// The slots that are followed by an edge.
    ending: [Mean; SETTLED_SLOTS],
}

impl Holds {
    fn add(&mut self, point: Point, held: usize, is_last: bool) {
        let by_hold = if is_last { &mut self.ending } else { &mut self.continuing };
        by_hold[held.min(SETTLED_SLOTS) - 1].add(point.volts.abs());
    }

    /// The swing after the longest duration that is not rare. Behind a slow cable, the next edge
    /// already starts in the last slot of a level, so an earlier slot may be the better measure.
    fn settled(&self) -> Option<&Mean> {
        let all = || self.continuing.iter().chain(&self.ending);
        let min = MIN_SETTLED.max(all().map(|mean| mean.count).sum::<u64>() / SETTLED_ONE_IN);
        let usual = [&self.ending[..], &self.continuing[1..]]
            .map(|means| means.iter().rfind(|mean| mean.count >= min));
        match usual {
            [Some(ending), Some(other)]
                if ending.mean()? > (1.0 + ENDING_MARGIN) * other.mean()? =>
            {
                Some(ending)
            }
            [ending, continuing] => continuing.or(ending).or(all().max_by_key(|mean| mean.count)),
        }
    }

    fn is_slow(&self) -> bool {
        self.continuing[0].mean() < self.settled().and_then(Mean::mean).map(|volts| SLOW * volts)
    }
}

#[derive(Debug, Clone)]
pub(in crate::eye) struct Levels {
    /// The magnitude of P minus N once it has settled.
    pub swing: ByLevel,
    pub common_mode: ByLevel,
    /// True if the edges take a large part of a slot, or longer.
    pub is_slow: bool,
    /// The weakest 0 and the weakest 1.
    weakest: [Option<Point>; 2],
}

impl Levels {
    /// Samples each slot at `center`, which is a fraction of a slot from its start.
    pub(super) fn of(traces: &Traces, folded: Folded, center: f64) -> Result<Levels, ReadError> {
        let mut holds = [Holds::default(); 2];
        let mut common = [Common::default(); 2];
        let mut weakest = [None::<Point>; 2];
        // The previous slot: its sample if it is judged, its level, and the slots at that level.
        let mut before = None::<Point>;
        let mut level = 0;
        let mut held = 0;
        let mut cursor = folded.grid.cursor();
        let slot = folded.grid.slot().unwrap_or(0.0);
        let (mut phase, mut time) = cursor.strobe_after(0.0, center);
        folded.pair.walk(traces, |segment| {
            while time <= segment.end.time {
                let point = segment.at(time);
                let slot_level = usize::from(point.volts > 0.0);
                if let Some(before) = before {
                    holds[level].add(before, held, slot_level != level);
                }
                held = if slot_level == level { held + 1 } else { 1 };
                level = slot_level;
                before = folded.is_judged(phase).then_some(point);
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

    /// The sample of the bit that is nearest to 0 V.
    pub fn weakest(&self) -> Option<Point> {
        self.weakest.into_iter().flatten().min_by(|a, b| a.volts.abs().total_cmp(&b.volts.abs()))
    }
}
