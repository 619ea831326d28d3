//! What a look at the eye gives back.

use serde::Serialize;

use super::limits::{Limit, Limits, rounded};
use super::measure::diagram::Diagram;
use super::measure::facts::Facts;
use super::measure::opening::Opening;
use super::pair::Probing;
use crate::finding::Finding;
use crate::judged::Judged;

/// What a capture shows.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Each pair that was judged.
    pub pairs: Vec<MeasuredPair>,
    /// What they were held to.
    pub limits: Vec<Limit>,
    /// What is wrong, the worst first.
    pub findings: Vec<Finding>,
    /// The span that was judged, what was skipped, and the rules that could not be checked.
    pub judged: Judged,
    /// What was guessed or assumed.
    pub notes: Vec<String>,
}

/// The figures of one pair. What the capture cannot show is `None`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct MeasuredPair {
    /// Its traces, as in `CH1,CH2`.
    pub name: String,
    /// How it was probed.
    pub probing: Probing,
    /// Whether it is a clock lane.
    pub is_clock: bool,
    /// The name of the clock lane that it is sampled by, if that is another pair.
    pub clock: Option<String>,
    /// Its slots a second, which are seven for each period of a clock lane.
    pub bits_per_second: Option<f64>,
    /// The instrument's samples in a slot, where it has edges.
    pub samples_per_bit: Option<f64>,
    /// The settled size of P minus N, which is half of its peak to peak.
    pub swing_mv: Option<f64>,
    /// The mean of P and N.
    pub common_mode_v: Option<f64>,
    /// In the middle of the eye, from the highest 0 to the lowest 1.
    pub eye_height_mv: Option<f64>,
    /// The part of a slot in which P and N never cross.
    pub eye_width_ps: Option<f64>,
    /// The part in which it is always past the receiver's thresholds.
    pub open_ps: Option<f64>,
    /// How late its edges are on its clock lane's slots, on average.
    pub skew_ps: Option<f64>,
    /// From the middle of those slots to the nearest instant between the thresholds. Below zero,
    /// the middle is such an instant.
    pub margin_ps: Option<f64>,
    /// The eye, if it was asked for.
    #[serde(skip)]
    pub diagram: Option<Diagram>,
    /// Its mask: the least and the most of P minus N that a receiver cannot tell, in volts; and the
    /// start and the end of the time in which it may sample, in slots from the start of one.
    #[serde(skip)]
    pub mask: Option<([f32; 2], [f64; 2])>,
}

impl MeasuredPair {
    pub(super) fn of(facts: Facts, limits: &Limits) -> MeasuredPair {
        let eye = facts.opening.zip(facts.slot).filter(|_| !facts.is_undersampled());
        let in_ps = |slots: Option<f64>| Some(rounded(slots? * eye?.1, 0));
        let clocked = eye.filter(|_| facts.clock.is_some()).map(|(opening, _)| opening);
        let levels = facts.levels.as_ref();
        let mask = |(opening, slot): (Opening, f64)| {
            let half = limits.window(slot) / slot / 2.0;
            (limits.thresholds(), [opening.strobe - half, opening.strobe + half])
        };
        MeasuredPair {
            name: facts.pair.name(),
            probing: facts.pair.probing(),
            is_clock: facts.shape.is_some(),
            bits_per_second: facts.slot.map(|slot| rounded(1e9 / slot, 0) * 1e3),
            samples_per_bit: facts.samples_per_bit.map(|samples| rounded(samples, 1)),
            swing_mv: levels
                .and_then(|levels| levels.swing.mean())
                .map(|volts| rounded(volts * 1e3, 1)),
            common_mode_v: facts
                .common_mode()
                .and_then(|by_level| by_level.mean())
                .map(|volts| rounded(volts, 3)),
            eye_height_mv: eye
                .and(levels)
                .and_then(|opening| opening.height())
                .map(|volts| rounded(volts * 1e3, 1)),
            eye_width_ps: in_ps(eye.and_then(|(opening, _)| opening.width)),
            open_ps: in_ps(eye.map(|(opening, _)| opening.open)),
            skew_ps: in_ps(clocked.and_then(|opening| opening.skew)),
            margin_ps: in_ps(
                clocked.filter(|opening| opening.open < 1.0).map(|opening| opening.margin),
            ),
            mask: facts.opening.zip(facts.slot).map(mask),
            clock: facts.clock,
            diagram: facts.diagram,
        }
    }
}
