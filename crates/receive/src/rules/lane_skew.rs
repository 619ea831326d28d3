//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `lane-skew` | Sparkles, then false colors | A lane is early or late. A warning above `--max-skew`, and an error at half a slot or more | Give every lane the same path as the clock lane |

use super::inputs::Inputs;
use super::names::Names;
use super::verdict::Verdict;
use crate::bounds::between;
use crate::excerpt::Excerpt;
use crate::finding::{Code, Finding};
use crate::measure::lanes::FrameLanes;
use crate::pins::{PinSet, members, pin_set};
use crate::sample::slots::{HALF_SLOT, MAX_PLANES};
use crate::text;

const FIX: &str = "give every lane the same path as the clock lane";
/// Lanes whose skews differ by less than this many slots are reported with one value.
const SAME_SKEW: f64 = 0.02;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Inputs { facts, names, .. } = *inputs;
    if names.pins.is_none() {
        verdict.cannot_check(Code::LaneSkew);
    }
    let slot_ps = facts.clock.slot_ps();
    let allowed = slot_ps.map_or(HALF_SLOT, |slot| (inputs.options.max_skew.0 as f64 + 0.5) / slot);
    let spills = |lanes: &FrameLanes| pin_set((0..MAX_PLANES).filter(|&at| lanes.spill[at] != 0));
    let spilling: Vec<_> = inputs.uncompared(spills).filter(|(kind, _)| kind.is_complete).collect();
    let mut skewed: Vec<(usize, f64)> = Vec::new();
    let mut first: Option<&Excerpt> = None;

    for plane in members(inputs.used() & !facts.levels.undriven()) {
        let overall = facts.edges.of(plane);
        let worst_frame = facts.edges.worst_frame(plane);
        let spill = spilling.iter().find(|(_, planes)| planes >> plane & 1 != 0);
        let both = overall
            .iter()
            .map(|edges| (edges, None))
            .chain(worst_frame.map(|(edges, excerpt)| (edges, Some(excerpt))));
        let error = |summary: String, excerpt: Option<&Excerpt>| {
            let finding = sampling_error(&summary).on_pins(names, 1 << plane);
            excerpt.into_iter().fold(finding, Finding::shown_by)
        };
        let wrapped = both.clone().find_map(|(edges, excerpt)| Some((edges.wrapped()?, excerpt)));
        let is_on_sample = facts.levels.on_sample.pins >> plane & 1 != 0;
        let middle = overall.map_or(0.0, |edges| edges.middle());
        if let Some(((is_rising, slots), excerpt)) = wrapped {
            let summary = format!(
                "the {} edges of {} are {}",
                if is_rising { "rising" } else { "falling" },
                names.plane(plane),
                text::offset(slots, slot_ps)
            );
            verdict.find(with_skew(error(summary, excerpt), slots, HALF_SLOT, slot_ps));
        } else if is_on_sample || both.clone().any(|(edges, _)| edges.straddle()) {
            let summary = format!("{} has edges in the middle of a slot", names.plane(plane));
            verdict.find(error(summary, facts.levels.on_sample.first.as_ref()));
        } else if let Some((kind, _)) = spill {
            skewed.push((plane, middle + f64::from(kind.lanes.spill[plane])));
            first = first.or(Some(&kind.first.excerpt));
        } else if let Some((edges, excerpt)) =
            both.clone().find(|(edges, _)| edges.middle().abs() > allowed)
        {
            skewed.push((plane, edges.middle()));
            first = first.or(excerpt);
        } else if facts.levels.glitched.pins >> plane & 1 == 0 {
            verdict.find_all(outliers(inputs, plane, allowed));
        }
    }

    let (in_wrong_slot, in_right_slot): (Vec<_>, Vec<_>) =
        skewed.into_iter().partition(|(_, slots)| slots.abs() >= HALF_SLOT);
    let warning = describe(names, &in_right_slot, slot_ps).map(|(skews, slots)| {
        let summary = format!("{skews}, more than the {} allowed", inputs.options.max_skew);
        warning(inputs, summary, slots).on_pins(names, planes_of(&in_right_slot))
    });
    for finding in [wrong_slot(names, &in_wrong_slot, slot_ps), warning].into_iter().flatten() {
        verdict.find(first.into_iter().fold(finding, Finding::shown_by));
    }
}

/// The finding for a few edges of `plane` that are skewed by more than `allowed` slots, and are
/// further from the lane's other edges than jitter explains.
fn outliers(inputs: &Inputs, plane: usize, allowed: f64) -> Option<Finding> {
    let edges = inputs.facts.edges.judged(plane)?;
    let jitter = allowed.max(edges.usual[1] - edges.usual[0]);
    let is_outlier =
        |&(edge, usual): &(f64, f64)| edge.abs() > allowed && (edge - usual).abs() > jitter;
    let (slots, _) =
        [edges.earliest, edges.latest].into_iter().zip(edges.usual).find(is_outlier)?;
    let summary = format!(
        "some edges of {} are up to {}, unlike its other edges",
        inputs.names.plane(plane),
        text::offset(slots, inputs.facts.clock.slot_ps())
    );
    let finding = warning(inputs, summary, slots).on_pins(inputs.names, 1 << plane);
    Some(finding.shown_by(inputs.facts.edges.outermost(plane, slots > 0.0)?))
}

/// The error for lanes that are skewed by half a slot or more, or `None` if `lanes` is empty. Each
/// entry is a plane and its skew in slots, which is positive if the lane is late.
pub(crate) fn wrong_slot(
    names: Names,
    lanes: &[(usize, f64)],
    slot_ps: Option<f64>,
) -> Option<Finding> {
    let (skews, slots) = describe(names, lanes, slot_ps)?;
    let finding = sampling_error(&skews).on_pins(names, planes_of(lanes));
    Some(with_skew(finding, slots, HALF_SLOT, slot_ps))
}

fn sampling_error(cause: &str) -> Finding {
    Finding::error(Code::LaneSkew, format!("{cause}, so the panel samples the wrong slot"))
        .with_fix(FIX)
}

/// The warning for a skew of `slots`, which is above `options.max_skew`.
fn warning(inputs: &Inputs, summary: String, slots: f64) -> Finding {
    let slot_ps = inputs.facts.clock.slot_ps();
    let limit = slot_ps.map_or(HALF_SLOT, |slot| inputs.options.max_skew.0 as f64 / slot);
    with_skew(Finding::warning(Code::LaneSkew, summary).with_fix(FIX), slots, limit, slot_ps)
}

/// Records a skew and its limit in either direction. Both are given in slots, and are recorded in
/// picoseconds if the length of a slot is known.
fn with_skew(finding: Finding, slots: f64, limit: f64, slot_ps: Option<f64>) -> Finding {
    let (scale, places, unit) = slot_ps.map_or((1.0, 2, "slots"), |slot| (slot, 0, "ps"));
    let [skew, limit] = [slots, limit].map(|slots| text::round(slots * scale, places));
    finding.with_values(skew, between(-limit, limit), unit)
}

fn planes_of(lanes: &[(usize, f64)]) -> PinSet {
    pin_set(lanes.iter().map(|&(plane, _)| plane))
}

/// A text that gives the skews of `lanes`, and the largest skew in that text, in slots.
fn describe(names: Names, lanes: &[(usize, f64)], slot_ps: Option<f64>) -> Option<(String, f64)> {
    let &(_, first) = lanes.first()?;
    if lanes.iter().all(|(_, slots)| (slots - first).abs() < SAME_SKEW) {
        let (planes, is) = names.planes(lanes.iter().map(|&(plane, _)| plane));
        return Some((format!("{planes} {is} {}", text::offset(first, slot_ps)), first));
    }
    let describe_lane = |&(plane, slots): &(usize, f64)| {
        format!("{} is {}", names.plane(plane), text::offset(slots, slot_ps))
    };
    let largest =
        lanes.iter().map(|&(_, slots)| slots).max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    Some((text::list(lanes.iter().map(describe_lane)), largest))
}
