//! | `lane-skew` | Sparkles, then false colors | A lane is early or late: a warning past `--max-skew`, an error from half a slot | Give every lane the clock lane's path |

use super::inputs::Inputs;
use super::names::Names;
use super::verdict::Verdict;
use crate::excerpt::Excerpt;
use crate::finding::{Code, Finding, Severity};
use crate::measure::lanes::FrameLanes;
use crate::pins::{members, pin_set};
use crate::sample::slots::{HALF_SLOT, MAX_PLANES};
use crate::text;

const ADVICE: &str = "give every lane the same path as the clock lane";
/// Lanes whose skews are this many slots apart, or less, are named together.
const ALIKE: f64 = 0.02;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, names, slot_ps) = (inputs.facts, inputs.names, inputs.facts.clock.slot_ps());
    if names.pins.is_none() {
        verdict.cannot_check(Code::LaneSkew);
    }
    let allowed = slot_ps.map_or(HALF_SLOT, |slot| (inputs.options.max_skew.0 as f64 + 0.5) / slot);
    let spills = |lanes: &FrameLanes| pin_set((0..MAX_PLANES).filter(|&at| lanes.spill[at] != 0));
    let spilling: Vec<_> = inputs.uncompared(spills).filter(|(kind, _)| kind.is_complete).collect();
    let mut skewed: Vec<(usize, f64)> = Vec::new();
    let mut first: Option<&Excerpt> = None;

    for plane in members(inputs.used() & !facts.levels.undriven()) {
        let (all, worst) = (facts.edges.of(plane), facts.edges.worst_frame(plane));
        let spill =
            spilling.iter().find(|(_, planes)| planes >> plane & 1 != 0).map(|entry| entry.0);
        let both = all
            .iter()
            .map(|edges| (edges, None))
            .chain(worst.map(|found| (&found.0, Some(&found.1))));
        let error = |what: String, excerpt: Option<&Excerpt>| {
            excerpt.into_iter().fold(missampled(what), Finding::shown_by)
        };
        let wrapped = both.clone().find_map(|(edges, excerpt)| Some((edges.wrapped()?, excerpt)));
        let is_on_sample = facts.levels.on_sample.pins >> plane & 1 != 0;
        let middle = all.map_or(0.0, |edges| edges.middle());
        if let Some(((rising, slots), excerpt)) = wrapped {
            let (way, offset) =
                (if rising { "rising" } else { "falling" }, text::offset(slots, slot_ps));
            verdict.find(error(
                format!("the {way} edges of {} are {offset}", names.plane(plane)),
                excerpt,
            ));
        } else if is_on_sample || both.clone().any(|(edges, _)| edges.straddle()) {
            let what = format!("{} has edges in the middle of a slot", names.plane(plane));
            verdict.find(error(what, facts.levels.on_sample.first.as_ref()));
        } else if let Some(kind) = spill {
            skewed.push((plane, middle + f64::from(kind.lanes.spill[plane])));
            first = first.or(Some(&kind.first.excerpt));
        } else if let Some((edges, excerpt)) =
            both.clone().find(|(edges, _)| edges.middle().abs() > allowed)
        {
            skewed.push((plane, edges.middle()));
            first = first.or(excerpt);
        } else if facts.levels.glitched.pins >> plane & 1 == 0 {
            strays(inputs, plane, allowed).into_iter().for_each(|finding| verdict.find(finding));
        }
    }

    let (lost, near): (Vec<_>, Vec<_>) =
        skewed.into_iter().partition(|entry| entry.1.abs() >= HALF_SLOT);
    let past = format!("past the {} allowed", inputs.options.max_skew);
    let warning = describe(names, &near, slot_ps).map(|what| {
        Finding::new(Code::LaneSkew, Severity::Warning, format!("{what}, {past}: {ADVICE}"))
    });
    for finding in [wrong_slot(names, &lost, slot_ps), warning].into_iter().flatten() {
        verdict.find(first.into_iter().fold(finding, Finding::shown_by));
    }
}

/// A few edges that are past what is `allowed`, and further from the others than jitter takes them.
fn strays(inputs: &Inputs, plane: usize, allowed: f64) -> Option<Finding> {
    let edges = inputs.facts.edges.judged(plane)?;
    let reach = allowed.max(edges.usual[1] - edges.usual[0]);
    let is_stray =
        |&(edge, usual): &(f64, f64)| edge.abs() > allowed && (edge - usual).abs() > reach;
    let (slots, _) = [edges.earliest, edges.latest].into_iter().zip(edges.usual).find(is_stray)?;
    let (lane, offset) =
        (inputs.names.plane(plane), text::offset(slots, inputs.facts.clock.slot_ps()));
    let message = format!("some edges of {lane} are up to {offset}, unlike its others: {ADVICE}");
    Some(
        Finding::warning(Code::LaneSkew, message)
            .shown_by(inputs.facts.edges.outermost(plane, slots > 0.0)?),
    )
}

/// That each of these planes is so many slots late, which is half a slot or more.
pub(crate) fn wrong_slot(
    names: Names,
    lanes: &[(usize, f64)],
    slot_ps: Option<f64>,
) -> Option<Finding> {
    describe(names, lanes, slot_ps).map(missampled)
}

fn missampled(what: String) -> Finding {
    Finding::error(Code::LaneSkew, format!("{what}, so the panel samples the wrong slot: {ADVICE}"))
}

fn describe(names: Names, lanes: &[(usize, f64)], slot_ps: Option<f64>) -> Option<String> {
    let &(_, first) = lanes.first()?;
    if lanes.iter().all(|(_, slots)| (slots - first).abs() < ALIKE) {
        let (planes, is) = names.planes(lanes.iter().map(|lane| lane.0));
        return Some(format!("{planes} {is} {}", text::offset(first, slot_ps)));
    }
    let one = |&(plane, slots): &(usize, f64)| {
        format!("{} is {}", names.plane(plane), text::offset(slots, slot_ps))
    };
    Some(text::list(lanes.iter().map(one)))
}
