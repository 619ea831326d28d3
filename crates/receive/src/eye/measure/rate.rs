//! Measures the length of a slot from the first edges of a pair.

use std::f64::consts::TAU;

use lvdssim_link::{CLOCK_WORD, SLOTS};

use super::edges::{Edge, Survey, quantile};

/// A period within this fraction of the median period counts as a regular period.
const SIMILAR: f64 = 0.1;
/// A clock needs this many regular periods.
const MIN_PERIODS: usize = 2;
/// A time counts as a whole number of slots if it is within this many slots of that number.
const WHOLE: f64 = 0.25;

/// This fraction of a lane's pulses may be runts, which are ignored in finding the shortest pulse.
const RUNTS: f64 = 0.02;
/// The range of slot lengths to try, as multiples of the shortest pulse. That pulse may be up to
/// four slots long, or may have shrunk to a third of a slot.
const TRIED: [f64; 2] = [0.23, 3.0];
/// The ratio between one slot length that is tried and the next.
const RESOLUTION: f64 = 1.002;
/// Each slot length is compared with the times from every edge to this many following edges.
const LAGS: usize = 4;
/// Times longer than this many shortest pulses are ignored.
const REACH: f64 = 24.0;
/// The histogram of those times has this many bins per shortest pulse.
const BINS_PER_PULSE: f64 = 128.0;
/// The shortest pulse counts as one slot if a slot is at least this fraction of that pulse.
const ONE_SLOT: f64 = 0.7;
/// The number of edges that are examined to see whether a lane repeats one word.
const REPEATING_EDGES: usize = 512;
/// Half a slot fits as well as a whole slot. So the longest length that reaches this fraction of
/// the best fit is chosen.
const NEAR_BEST_FIT: f64 = 0.97;
/// The minimum fit, from -1 to 1. Edges that are spread over two thirds of a slot fit this well.
const MIN_FIT: f64 = 0.12;
/// The fit must also be this many times the fit of random edges.
const ABOVE_CHANCE: f64 = 4.0;
/// A fit this good is always enough, even with few edges.
const SURE_FIT: f64 = 0.8;
/// A slot of fewer samples than this is an artifact of the instrument's sample clock.
const MIN_SAMPLES: f64 = 1.5;
/// The slots in a pulse longer than this cannot be counted with only a rough slot length.
const COUNTABLE: f64 = 32.0;

/// The period and the duty cycle of a periodic pair.
#[derive(Debug, Clone, Copy)]
pub(in crate::eye) struct Shape {
    /// In picoseconds.
    pub period: f64,
    /// The time for which the pair is high, in sevenths of its period.
    pub high: f64,
    /// The fraction of all periods that are close to the median period.
    pub steadiness: f64,
}

impl Shape {
    pub fn of(survey: &Survey) -> Option<Shape> {
        let cycles = survey.edges.windows(3).filter(|edges| edges[0].is_rising);
        let cycles =
            cycles.map(|edges| (edges[2].time - edges[0].time, edges[1].time - edges[0].time));
        let usual = quantile(cycles.clone().map(|(period, _)| period), 0.5)?;
        let regular =
            cycles.clone().filter(|(period, _)| (period - usual).abs() <= SIMILAR * usual);
        let (time, high) = regular
            .clone()
            .fold((0.0, 0.0), |(time, high), (period, pulse)| (time + period, high + pulse));
        let count = regular.count();
        (count >= MIN_PERIODS && time > 0.0).then(|| Shape {
            period: time / count as f64,
            high: SLOTS as f64 * high / time,
            steadiness: count as f64 / cycles.count() as f64,
        })
    }

    pub fn slot(self) -> f64 {
        self.period / SLOTS as f64
    }

    /// The difference in slots between the high time of this shape and that of a correct clock
    /// lane.
    pub fn duty_error(self) -> f64 {
        (self.high - f64::from(CLOCK_WORD.count_ones())).abs()
    }

    pub fn has_clock_duty(self) -> bool {
        self.duty_error() < WHOLE
    }

    pub fn is_inverted(self) -> bool {
        Shape { high: SLOTS as f64 - self.high, ..self }.has_clock_duty()
    }
}

/// The length of the shortest pulses, apart from runts, in picoseconds.
pub(in crate::eye) fn shortest(survey: &Survey) -> Option<f64> {
    quantile(survey.pulses(), RUNTS).filter(|&pulse| pulse > 0.0)
}

/// The slot length in picoseconds: the longest time of which the times between edges are whole
/// multiples. `None` if no length fits.
pub(in crate::eye) fn slot(survey: &Survey) -> Option<f64> {
    let shortest = shortest(survey)?;
    let step = survey.step()?;
    let mut counts = vec![0_u32; (REACH * BINS_PER_PULSE) as usize];
    for lag in 1..=LAGS {
        for edges in survey.edges.windows(lag + 1) {
            let bin = (edges[lag].time - edges[0].time) / shortest * BINS_PER_PULSE;
            if let Some(count) = counts.get_mut(bin.round() as usize) {
                *count += 1;
            }
        }
    }
    let times: Vec<(f64, f64)> = (0..)
        .zip(counts)
        .filter(|&(_, count)| count > 0)
        .map(|(bin, count)| (f64::from(bin) / BINS_PER_PULSE, f64::from(count)))
        .collect();
    let total: f64 = times.iter().map(|&(_, count)| count).sum();
    let fit = |slot: f64| {
        times.iter().map(|(time, count)| count * (TAU * time / slot).cos()).sum::<f64>() / total
    };
    let tried = std::iter::successors(Some(TRIED[1]), |slot| Some(slot / RESOLUTION));
    let min = TRIED[0].max(MIN_SAMPLES * step / shortest);
    let fits: Vec<(f64, f64)> =
        tried.take_while(|&slot| slot >= min).map(|slot| (slot, fit(slot))).collect();

    let needed = (ABOVE_CHANCE / total.sqrt()).clamp(MIN_FIT, SURE_FIT);
    let mut fits: Vec<(f64, f64)> = fits.into_iter().filter(|&(_, fit)| fit >= needed).collect();
    // If the jitter takes only a few values, a fraction of a slot can fit better than the true
    // slot. But a lane has pulses of one slot, unless it repeats one word.
    let is_likely = |&(slot, _): &(f64, f64)| slot >= ONE_SLOT || repeats(survey, slot * shortest);
    if fits.iter().any(is_likely) {
        fits.retain(is_likely);
    }
    let best = fits.iter().map(|&(_, fit)| fit).fold(0.0, f64::max);
    let (rough, _) = fits.iter().find(|&&(_, fit)| fit >= NEAR_BEST_FIT * best)?;
    // The second round counts slots with the length that the first round found.
    refined(survey, refined(survey, rough * shortest)?)
}

/// True if most edges occur again one word later, given this `slot` length.
fn repeats(survey: &Survey, slot: f64) -> bool {
    let edges = &survey.edges[..survey.edges.len().min(REPEATING_EDGES)];
    let comes_again = |&(at, edge): &(usize, &Edge)| {
        let is_next =
            |later: &Edge| (later.time - edge.time - SLOTS as f64 * slot).abs() < WHOLE * slot;
        edges[at..].iter().step_by(2).take(SLOTS).any(is_next)
    };
    2 * edges.iter().enumerate().filter(comes_again).count() > edges.len()
}

/// A more accurate slot length: the total time of the pulses, divided by their number of slots. The
/// slots are counted with the `rough` length.
fn refined(survey: &Survey, rough: f64) -> Option<f64> {
    let mut counter = Counter::new(rough);
    let counted = survey.edges.iter().map(|edge| (counter.count(edge.time), edge.time));
    let ticks: Vec<(Option<f64>, f64)> = counted.collect();
    let pulses = ticks.iter().zip(ticks.iter().skip(1));
    let pulses = pulses.filter_map(|(&(_, start), &(slots, end))| Some((slots?, end - start)));
    let countable = pulses.filter(|&(slots, _)| slots <= COUNTABLE);
    let (slots, time) = countable
        .fold((0.0, 0.0), |(all_slots, time), (slots, length)| (all_slots + slots, time + length));
    (slots > 0.0 && time > 0.0).then(|| time / slots)
}

/// Counts the slots from each edge to the next, as a PLL does, so that jitter does not accumulate.
pub(super) struct Counter {
    usual: f64,
    slot: f64,
    /// The ideal time of the last edge, without its jitter.
    ideal_time: Option<f64>,
    /// The number of edges that `ideal_time` is averaged over.
    edges: f64,
}

impl Counter {
    /// The phase is averaged over this many edges.
    const PHASE_EDGES: f64 = 16.0;
    /// The slot length is averaged over this many edges.
    const RATE_EDGES: f64 = 1024.0;
    /// The slot length may differ from the initial length by this fraction.
    const PULL: f64 = 0.03;
    /// After more slots than this without an edge, the counter starts again.
    const LONGEST: f64 = 128.0;

    pub fn new(slot: f64) -> Counter {
        Counter { usual: slot, slot, ideal_time: None, edges: 0.0 }
    }

    /// The number of slots from the previous edge to the edge at `time`. `None` for the first edge,
    /// and after a long pause.
    pub fn count(&mut self, time: f64) -> Option<f64> {
        let since = self.ideal_time.map(|ideal_time| time - ideal_time);
        let Some(since) = since.filter(|since| *since <= Self::LONGEST * self.slot) else {
            self.ideal_time = Some(time);
            self.edges = 1.0;
            return None;
        };
        let slots = (since / self.slot).round().max(0.0);
        let error = since - slots * self.slot;
        self.edges = Self::PHASE_EDGES.min(self.edges + 1.0);
        self.ideal_time = Some(time - error + error / self.edges);
        let pull = Self::PULL * self.usual;
        self.slot = (self.slot + error / Self::RATE_EDGES / slots.max(1.0))
            .clamp(self.usual - pull, self.usual + pull);
        Some(slots)
    }
}
