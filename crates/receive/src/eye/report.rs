//! The result of an analog check.

use serde::Serialize;

use super::limits::{Limit, Limits};
use super::measure::diagram::Diagram;
use super::measure::facts::Facts;
use super::measure::opening::Opening;
use super::pair::Probing;
use crate::finding::Finding;
use crate::judged::Judged;
use crate::text::round;

/// The measurements and the findings of an analog capture.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Each pair that was judged.
    pub pairs: Vec<MeasuredPair>,
    /// The limits that the pairs were compared with.
    pub limits: Vec<Limit>,
    /// What is wrong, the worst first.
    pub findings: Vec<Finding>,
    /// The span that was judged, what was skipped, and the rules that could not be checked.
    pub judged: Judged,
    /// What was guessed or assumed.
    pub notes: Vec<String>,
}

/// The measurements of one pair. A value that the capture cannot show is `None`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct MeasuredPair {
    /// The names of the pair's traces, such as `CH1,CH2`.
    pub name: String,
    /// How the pair was probed.
    pub probing: Probing,
    /// True if the pair is a clock lane.
    pub is_clock: bool,
    /// The name of the clock lane that samples this pair, if that is another pair.
    pub clock: Option<String>,
    /// The slots per second. One period of a clock lane has seven slots.
    pub bits_per_second: Option<f64>,
    /// The number of the instrument's samples in one slot, measured at the pair's edges.
    pub samples_per_bit: Option<f64>,
    /// The settled magnitude of P minus N, which is half of its peak-to-peak value.
    pub swing_mv: Option<f64>,
    /// The mean of P and N.
    pub common_mode_v: Option<f64>,
    /// The distance from the highest 0 to the lowest 1, in the middle of the eye.
    pub eye_height_mv: Option<f64>,
    /// The part of a slot in which P and N never cross.
    pub eye_width_ps: Option<f64>,
    /// The part of a slot in which P minus N is always past the receiver's thresholds.
    pub open_ps: Option<f64>,
    /// The mean delay of the pair's edges relative to the slots of its clock lane.
    pub skew_ps: Option<f64>,
    /// The time from the middle of the clock lane's slots to the nearest instant at which the pair
    /// is between the thresholds. It is negative if the pair is between the thresholds in the
    /// middle of a slot.
    pub margin_ps: Option<f64>,
    /// The eye diagram, if [`Options::diagrams`](super::Options::diagrams) is set.
    #[serde(skip)]
    pub diagram: Option<Diagram>,
    /// The mask of the eye. The first part is the receiver's lower and upper threshold, in volts.
    /// The second is the start and the end of the time in which the receiver may sample, in slots
    /// from the start of a slot.
    #[serde(skip)]
    pub mask: Option<([f32; 2], [f64; 2])>,
}

impl MeasuredPair {
    pub(super) fn of(facts: Facts, limits: &Limits) -> MeasuredPair {
        let eye = if facts.is_undersampled() { None } else { facts.opening.zip(facts.slot) };
        let in_ps =
            |slots: Option<f64>| slots.zip(eye).map(|(slots, (_, slot))| round(slots * slot, 0));
        let clocked = facts.clock.as_ref().and(eye).map(|(opening, _)| opening);
        let levels = facts.levels.as_ref();
        let mask = |(opening, slot): (Opening, f64)| {
            let half = limits.window(slot) / slot / 2.0;
            (limits.thresholds(), [opening.strobe - half, opening.strobe + half])
        };
        MeasuredPair {
            name: facts.pair.name(),
            probing: facts.pair.probing(),
            is_clock: facts.shape.is_some(),
            bits_per_second: facts.slot.map(|slot| round(1e9 / slot, 0) * 1e3),
            samples_per_bit: facts.samples_per_bit.map(|samples| round(samples, 1)),
            swing_mv: levels
                .and_then(|levels| levels.swing.mean())
                .map(|volts| round(volts * 1e3, 1)),
            common_mode_v: facts
                .common_mode()
                .and_then(|by_level| by_level.mean())
                .map(|volts| round(volts, 3)),
            eye_height_mv: eye
                .and(levels)
                .and_then(|levels| levels.height())
                .map(|volts| round(volts * 1e3, 1)),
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
