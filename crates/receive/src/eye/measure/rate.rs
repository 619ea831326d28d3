//! The length of a slot, from the first edges of a pair.

use std::f64::consts::TAU;

use lvdssim_link::{CLOCK_WORD, SLOTS};

use super::edges::{Edge, Survey, quantile};

/// Periods within this share of the usual one are a clock's, which takes this many of them.
const ALIKE: f64 = 0.1;
const LEAST_PERIODS: usize = 2;
/// A clock that is high for whole slots is so within this many.
const WHOLE: f64 = 0.25;

/// This share of a lane's pulses may be runts, shorter than its shortest.
const RUNTS: f64 = 0.02;
/// The slots that are tried, in shortest pulses: one has at most four slots, or else has lost two
/// thirds of one. Each is this much longer than the one before.
const TRIED: [f64; 2] = [0.23, 3.0];
const RESOLUTION: f64 = 1.002;
/// Times from an edge to the next few are held against each, up to this many shortest pulses, in
/// bins of this many to such a pulse.
const LAGS: usize = 4;
const REACH: f64 = 24.0;
const BINS_PER_PULSE: f64 = 128.0;
/// The shortest pulse has one slot if a slot is this share of it, or more.
const ONE_SLOT: f64 = 0.7;
/// The edges that show whether a lane repeats a word.
const REPEATING_EDGES: usize = 512;
/// Half a slot fits as well as a slot does, so the longest that is this near to the best fit is taken.
const AS_GOOD: f64 = 0.97;
/// The least fit: that of edges that wander over two thirds of a slot, and so many times what
/// chance gives, though less than all.
const LEAST_FIT: f64 = 0.12;
const ABOVE_CHANCE: f64 = 4.0;
const SURE_FIT: f64 = 0.8;
/// A slot of fewer samples is an echo of the instrument's own clock.
const LEAST_SAMPLES: f64 = 1.5;
/// Longer pulses than this many slots cannot be counted by a rough length of a slot.
const COUNTABLE: f64 = 32.0;

/// How a pair that repeats itself does so.
#[derive(Debug, Clone, Copy)]
pub(in crate::eye) struct Shape {
    /// In picoseconds.
    pub period: f64,
    /// The slots of seven for which it is high.
    pub high: f64,
    /// The share of its periods that are the usual one.
    pub steadiness: f64,
}

impl Shape {
    pub fn of(survey: &Survey) -> Option<Shape> {
        let cycles = survey.edges.windows(3).filter(|edges| edges[0].is_rising);
        let cycles =
            cycles.map(|edges| (edges[2].time - edges[0].time, edges[1].time - edges[0].time));
        let usual = quantile(cycles.clone().map(|cycle| cycle.0), 0.5)?;
        let alike = cycles.clone().filter(|cycle| (cycle.0 - usual).abs() <= ALIKE * usual);
        let (time, high) =
            alike.clone().fold((0.0, 0.0), |sum, pulse| (sum.0 + pulse.0, sum.1 + pulse.1));
        let count = alike.count();
        (count >= LEAST_PERIODS && time > 0.0).then(|| Shape {
            period: time / count as f64,
            high: SLOTS as f64 * high / time,
            steadiness: count as f64 / cycles.count() as f64,
        })
    }

    pub fn slot(self) -> f64 {
        self.period / SLOTS as f64
    }

    /// By how many slots it is high for longer or shorter than a clock lane.
    pub fn off_shape(self) -> f64 {
        (self.high - f64::from(CLOCK_WORD.count_ones())).abs()
    }

    pub fn is_proper(self) -> bool {
        self.off_shape() < WHOLE
    }

    pub fn is_inverted(self) -> bool {
        Shape { high: SLOTS as f64 - self.high, ..self }.is_proper()
    }
}

/// The length of the shortest pulses.
pub(in crate::eye) fn shortest(survey: &Survey) -> Option<f64> {
    quantile(survey.pulses(), RUNTS).filter(|&pulse| pulse > 0.0)
}

/// The longest time of which the times between edges are whole multiples, if there is one.
pub(in crate::eye) fn slot(survey: &Survey) -> Option<f64> {
    let (shortest, step) = (shortest(survey)?, survey.step()?);
    let mut counts = vec![0_u32; (REACH * BINS_PER_PULSE) as usize];
    for lag in 1..=LAGS {
        for edges in survey.edges.windows(lag + 1) {
            let bin = (edges[lag].time - edges[0].time) / shortest * BINS_PER_PULSE;
            counts.get_mut(bin.round() as usize).into_iter().for_each(|count| *count += 1);
        }
    }
    let times: Vec<(f64, f64)> = (0..)
        .zip(counts)
        .filter(|pulse| pulse.1 > 0)
        .map(|(bin, count)| (f64::from(bin) / BINS_PER_PULSE, f64::from(count)))
        .collect();
    let total: f64 = times.iter().map(|entry| entry.1).sum();
    let fit = |slot: f64| {
        times.iter().map(|(time, count)| count * (TAU * time / slot).cos()).sum::<f64>() / total
    };
    let tried = std::iter::successors(Some(TRIED[1]), |slot| Some(slot / RESOLUTION));
    let least = TRIED[0].max(LEAST_SAMPLES * step / shortest);
    let fits: Vec<(f64, f64)> =
        tried.take_while(|&slot| slot >= least).map(|slot| (slot, fit(slot))).collect();

    let needed = (ABOVE_CHANCE / total.sqrt()).clamp(LEAST_FIT, SURE_FIT);
    let mut fits: Vec<(f64, f64)> = fits.into_iter().filter(|fit| fit.1 >= needed).collect();
    // Jitter of a few values fits some fraction of a slot better than the slot. But a lane has
    // pulses of one slot, unless it repeats a word.
    let is_likely = |&(slot, _): &(f64, f64)| slot >= ONE_SLOT || repeats(survey, slot * shortest);
    if fits.iter().any(is_likely) {
        fits.retain(is_likely);
    }
    let best = fits.iter().map(|fit| fit.1).fold(0.0, f64::max);
    let rough = fits.iter().find(|fit| fit.1 >= AS_GOOD * best)?.0 * shortest;
    // The second round counts with what the first has found.
    refined(survey, refined(survey, rough)?)
}

/// Whether most edges come again one word of such slots later.
fn repeats(survey: &Survey, slot: f64) -> bool {
    let edges = &survey.edges[..survey.edges.len().min(REPEATING_EDGES)];
    let comes_again = |&(at, edge): &(usize, &Edge)| {
        let is_next =
            |later: &Edge| (later.time - edge.time - SLOTS as f64 * slot).abs() < WHOLE * slot;
        edges[at..].iter().step_by(2).take(SLOTS).any(is_next)
    };
    2 * edges.iter().enumerate().filter(comes_again).count() > edges.len()
}

/// The time of the pulses, over the slots of about this length that they have.
fn refined(survey: &Survey, rough: f64) -> Option<f64> {
    let mut counter = Counter::new(rough);
    let counted = survey.edges.iter().map(|edge| (counter.count(edge.time), edge.time));
    let ticks: Vec<(Option<f64>, f64)> = counted.collect();
    let pulses = ticks.windows(2).filter_map(|two| Some((two[1].0?, two[1].1 - two[0].1)));
    let countable = pulses.filter(|pulse| pulse.0 <= COUNTABLE);
    let (slots, time) = countable.fold((0.0, 0.0), |sum, pulse| (sum.0 + pulse.0, sum.1 + pulse.1));
    (slots > 0.0 && time > 0.0).then(|| time / slots)
}

/// Counts the slots from each edge to the next, as a PLL does, so that jitter does not add up.
pub(super) struct Counter {
    usual: f64,
    slot: f64,
    /// Where the last edge should have been, and how many that rests on.
    place: Option<f64>,
    edges: f64,
}

impl Counter {
    /// The edges that its phase is the mean of, and its rate; and how far that may be pulled.
    const PHASE_EDGES: f64 = 16.0;
    const RATE_EDGES: f64 = 1024.0;
    const PULL: f64 = 0.03;
    /// After more slots than this without an edge, it starts again.
    const LONGEST: f64 = 128.0;

    pub fn new(slot: f64) -> Counter {
        Counter { usual: slot, slot, place: None, edges: 0.0 }
    }

    /// The slots from the last edge to one at `time`, unless they cannot be told.
    pub fn count(&mut self, time: f64) -> Option<f64> {
        let since = self.place.map(|place| time - place);
        let Some(since) = since.filter(|since| *since <= Self::LONGEST * self.slot) else {
            (self.place, self.edges) = (Some(time), 1.0);
            return None;
        };
        let slots = (since / self.slot).round().max(0.0);
        let error = since - slots * self.slot;
        self.edges = Self::PHASE_EDGES.min(self.edges + 1.0);
        self.place = Some(time - error + error / self.edges);
        let pull = Self::PULL * self.usual;
        self.slot = (self.slot + error / Self::RATE_EDGES / slots.max(1.0))
            .clamp(self.usual - pull, self.usual + pull);
        Some(slots)
    }
}
