//! All measurements of one pair, which the rules read.

use lvdssim_wave::{ReadError, Traces};

use super::diagram::Diagram;
use super::edges::Survey;
use super::grid::SlotGrid;
use super::levels::{ByLevel, Levels};
use super::opening::{Folded, Opening};
use super::rate::{self, Shape};
use super::wires::Wires;
use crate::eye::pair::{Pair, Probing};

/// With fewer samples per slot, the time of an edge and the level of a single bit are not reliable.
pub(in crate::eye) const MIN_SAMPLES: f64 = 4.0;
/// A tolerance on `MIN_SAMPLES`, since rounded times can make a sufficient rate look too low.
const SLACK: f64 = 0.98;
/// The levels of a pair that has no bit rate are sampled at this many points of the capture.
const FALLBACK_SLOTS: f64 = 4096.0;

/// A clock lane. Its grid is empty if it has no steady period.
pub(in crate::eye) struct Clock {
    pub name: String,
    pub shape: Option<Shape>,
    pub grid: SlotGrid,
}

impl Clock {
    pub fn of(traces: &Traces, survey: &Survey) -> Result<Clock, ReadError> {
        let shape = Shape::of(survey);
        let grid = shape.map(|shape| SlotGrid::of_clock(traces, survey, shape)).transpose()?;
        Ok(Clock { name: survey.pair.name(), shape, grid: grid.unwrap_or_default() })
    }
}

/// The role of a pair in the link.
#[derive(Clone, Copy)]
pub(in crate::eye) enum Role<'a> {
    Clock(&'a Clock),
    Lane(&'a Clock),
    /// A data lane without a clock lane, and its slot length in picoseconds if the options state
    /// it.
    Alone(Option<f64>),
}

/// The measurements of one pair. Times are in picoseconds.
pub(in crate::eye) struct Facts {
    pub pair: Pair,
    /// `Some` if the pair is a clock lane. The inner value is its shape, if it is periodic.
    pub shape: Option<Option<Shape>>,
    /// The name of the pair's clock lane, if the pair is a data lane and that clock has a steady
    /// period.
    pub clock: Option<String>,
    /// True if the pair's slots come from a clock lane, which may be the pair itself.
    pub is_on_clock: bool,
    /// The number of edges that the survey kept.
    pub edges: usize,
    /// The mean length of a slot.
    pub slot: Option<f64>,
    /// The number of slots that were judged.
    pub slots: f64,
    /// The start and the end of each time span that was judged.
    pub runs: Vec<[f64; 2]>,
    /// The time between two samples.
    pub step: Option<f64>,
    /// The number of samples in a slot, or in the shortest pulses if the slot length is unknown.
    pub samples_per_bit: Option<f64>,
    pub wires: Wires,
    pub opening: Option<Opening>,
    pub levels: Option<Levels>,
    pub diagram: Option<Diagram>,
}

impl Facts {
    /// Measures everything except `wires`, which is left at its default.
    pub fn of(
        traces: &Traces,
        survey: &Survey,
        role: Role,
        thresholds: [f32; 2],
        makes_diagram: bool,
    ) -> Result<Facts, ReadError> {
        let pair = &survey.pair;
        let end = traces.length();
        let (lane_grid, steady);
        let (grid, clock) = match role {
            Role::Clock(clock) | Role::Lane(clock) if clock.grid.slot().is_some() => {
                (&clock.grid, Some(clock))
            }
            Role::Clock(_) | Role::Lane(_) | Role::Alone(_) => {
                let stated = if let Role::Alone(stated) = role { stated } else { None };
                let slot = stated.or_else(|| rate::slot(survey));
                lane_grid = slot
                    .map(|slot| SlotGrid::of_lane(traces, survey, slot))
                    .transpose()?
                    .unwrap_or_default();
                (&lane_grid, None)
            }
        };
        let shape = if let Role::Clock(clock) = role { Some(clock.shape) } else { None };
        let has_wrong_duty = clock
            .and(shape.flatten())
            .is_some_and(|shape| !shape.has_clock_duty() && !shape.is_inverted());
        let slot = grid.slot();
        let mut folded = Folded { pair, grid, has_wrong_duty };
        let opening =
            slot.map(|_| Opening::of(traces, folded, thresholds, clock.is_some())).transpose()?;
        let peak = survey.peak.max(2.0 * thresholds[1]);
        let diagram = (makes_diagram && slot.is_some())
            .then(|| Diagram::of(traces, folded, peak))
            .transpose()?;
        if slot.is_none() {
            steady = SlotGrid::steady(end, end / FALLBACK_SLOTS);
            folded.grid = &steady;
        }
        let center = opening.map_or(0.5, |opening| opening.center);
        let levels = (end > 0.0).then(|| Levels::of(traces, folded, center)).transpose()?;

        // Traces from two files are merged onto the sample times of both, which adds no resolution.
        let even = pair
            .nets()
            .into_iter()
            .filter_map(|net| traces.trace(net).filter(|trace| trace.is_even));
        let step = even.map(|trace| trace.interval() * 1e12).chain(survey.step()).reduce(f64::max);
        Ok(Facts {
            pair: pair.clone(),
            shape,
            clock: if shape.is_none() { clock.map(|clock| clock.name.clone()) } else { None },
            is_on_clock: clock.is_some(),
            edges: survey.edges.len(),
            slot,
            slots: grid.slots(),
            runs: folded.grid.runs.clone(),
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
        self.samples_per_bit.is_some_and(|samples| samples < SLACK * MIN_SAMPLES)
    }

    /// True if neither slow sampling nor clipping distorts the measurements.
    pub fn is_reliable(&self) -> bool {
        !self.is_undersampled() && self.wires.clipped.is_none()
    }

    /// True if every slot has a clear level, so that the extremes of the levels are meaningful too.
    pub fn has_open_eye(&self) -> bool {
        self.is_reliable() && self.opening.is_some_and(|opening| opening.open > 0.0)
    }

    /// The mean of `level`, followed by its minimum and its maximum if the eye is open.
    pub fn mean_and_extremes(&self, level: ByLevel) -> Vec<f64> {
        let extremes = if self.has_open_eye() { level.range() } else { None };
        level.mean().into_iter().chain(extremes.into_iter().flatten()).collect()
    }

    pub fn common_mode(&self) -> Option<ByLevel> {
        let levels = self.levels.as_ref()?;
        (self.pair.probing() != Probing::Differential).then_some(levels.common_mode)
    }
}
