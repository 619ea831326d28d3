//! All that the rules are given of one pair.

use lvdssim_wave::{ReadError, Traces};

use super::beat::Beat;
use super::diagram::Diagram;
use super::edges::Survey;
use super::levels::{ByLevel, Levels};
use super::opening::{Folded, Opening};
use super::rate::{self, Shape};
use super::wires::Wires;
use crate::eye::pair::{Pair, Probing};

/// With fewer samples to a slot, where an edge is and how far a lone bit gets are guesses.
pub(in crate::eye) const LEAST_SAMPLES: f64 = 4.0;
/// Rounded times may put a rate that is just enough below that.
const SLACK: f64 = 0.98;
/// The levels of a pair that has no rate are sampled this often.
const PLAIN_SLOTS: f64 = 4096.0;

/// A clock lane, which may have no beat at all.
pub(in crate::eye) struct Clock {
    pub name: String,
    pub shape: Option<Shape>,
    pub beat: Beat,
}

impl Clock {
    pub fn of(traces: &Traces, survey: &Survey) -> Result<Clock, ReadError> {
        let shape = Shape::of(survey);
        let beat = shape.map(|shape| Beat::of_clock(traces, survey, shape)).transpose()?;
        Ok(Clock { name: survey.pair.name(), shape, beat: beat.unwrap_or_default() })
    }
}

/// What a pair is to the link.
#[derive(Clone, Copy)]
pub(in crate::eye) enum Role<'a> {
    Clock(&'a Clock),
    Lane(&'a Clock),
    /// A lane that has no clock lane, and perhaps a stated length of a slot.
    Alone(Option<f64>),
}

pub(in crate::eye) struct Facts {
    pub pair: Pair,
    /// If it is a clock lane, its shape if it has one.
    pub shape: Option<Option<Shape>>,
    /// The name of its clock lane, if it is a data lane and that has a beat.
    pub clock: Option<String>,
    /// Whether its slots are those of a clock lane, which may be itself.
    pub is_on_clock: bool,
    /// How many edges the first look at it has seen.
    pub edges: usize,
    /// The mean length of a slot, and how many were judged, in which times.
    pub slot: Option<f64>,
    pub slots: f64,
    pub runs: Vec<[f64; 2]>,
    /// The time between samples, and how many a slot has, or else a short pulse.
    pub step: Option<f64>,
    pub samples_per_bit: Option<f64>,
    pub wires: Wires,
    pub opening: Option<Opening>,
    pub levels: Option<Levels>,
    pub diagram: Option<Diagram>,
}

impl Facts {
    /// All but those of its wires.
    pub fn of(
        traces: &Traces,
        survey: &Survey,
        role: Role,
        thresholds: [f32; 2],
        draws: bool,
    ) -> Result<Facts, ReadError> {
        let (pair, end) = (&survey.pair, traces.length());
        let (lane_beat, steady);
        let (beat, clock) = match role {
            Role::Clock(clock) | Role::Lane(clock) if clock.beat.slot().is_some() => {
                (&clock.beat, Some(clock))
            }
            Role::Clock(_) | Role::Lane(_) | Role::Alone(_) => {
                let stated = if let Role::Alone(stated) = role { stated } else { None };
                let slot = stated.or_else(|| rate::slot(survey));
                lane_beat = slot
                    .map(|slot| Beat::of_lane(traces, survey, slot))
                    .transpose()?
                    .unwrap_or_default();
                (&lane_beat, None)
            }
        };
        let shape = if let Role::Clock(clock) = role { Some(clock.shape) } else { None };
        let falls_anywhere = clock
            .and(shape.flatten())
            .is_some_and(|shape| !shape.is_proper() && !shape.is_inverted());
        let (slot, mut folded) = (beat.slot(), Folded { pair, beat, falls_anywhere });
        let opening =
            slot.map(|_| Opening::of(traces, folded, thresholds, clock.is_some())).transpose()?;
        let peak = survey.peak.max(2.0 * thresholds[1]);
        let diagram =
            slot.filter(|_| draws).map(|_| Diagram::of(traces, folded, peak)).transpose()?;
        if slot.is_none() {
            steady = Beat::steady(end, end / PLAIN_SLOTS);
            folded.beat = &steady;
        }
        let center = opening.map_or(0.5, |opening| opening.center);
        let levels = (end > 0.0).then(|| Levels::of(traces, folded, center)).transpose()?;

        // Traces from two files have the instants of both, which makes neither finer.
        let even = pair
            .nets()
            .into_iter()
            .filter_map(|net| traces.trace(net).filter(|trace| trace.is_even));
        let step = even.map(|trace| trace.interval() * 1e12).chain(survey.step()).reduce(f64::max);
        Ok(Facts {
            pair: pair.clone(),
            shape,
            clock: clock.filter(|_| shape.is_none()).map(|clock| clock.name.clone()),
            is_on_clock: clock.is_some(),
            edges: survey.edges.len(),
            slot,
            slots: beat.slots(),
            runs: folded.beat.runs.clone(),
            step,
            samples_per_bit: slot
                .or_else(|| rate::shortest(survey))
                .zip(step)
                .map(|(slot, step)| slot / step),
            wires: Wires::default(),
            opening,
            levels,
            diagram,
        })
    }

    pub fn judged_time(&self) -> f64 {
        self.runs.iter().map(|run| run[1] - run[0]).sum()
    }

    pub fn is_undersampled(&self) -> bool {
        self.samples_per_bit.is_some_and(|samples| samples < SLACK * LEAST_SAMPLES)
    }

    /// Whether its figures are those of the link, and not of the instrument.
    pub fn is_reliable(&self) -> bool {
        !self.is_undersampled() && self.wires.clipped.is_none()
    }

    /// Whether each slot has a level, so that those of some stretch are settled ones too.
    pub fn has_open_eye(&self) -> bool {
        self.is_reliable() && self.opening.is_some_and(|opening| opening.open > 0.0)
    }

    /// The mean of a level, and then its least and its most if those can be told.
    pub fn figures_of(&self, level: ByLevel) -> Vec<f64> {
        let extremes = level.range().filter(|_| self.has_open_eye());
        level.mean().into_iter().chain(extremes.into_iter().flatten()).collect()
    }

    pub fn common_mode(&self) -> Option<ByLevel> {
        let levels = self.levels.as_ref().filter(|_| self.pair.probing() != Probing::Differential);
        levels.map(|levels| levels.common_mode)
    }
}
