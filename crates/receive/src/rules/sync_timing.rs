//! | `sync-timing` | Right on a DE-only panel; else a displaced or unsteady picture | A sync pulse is missing, extra or moving, or the porches and sync widths are not the mode's | Make HS and VS from the same counters as DE, with the mode's figures |

use std::ops::RangeInclusive;

use lvdssim_link::Mode;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::excerpt::Excerpt;
use crate::finding::Code;
use crate::measure::pulses::{Cycle, Cycles, Shape};
use crate::text;

/// The words by which a register may delay VS into the next line.
const PIPELINE: u64 = 2;

/// For each of a pulse's two edges, the words into a cycle at which it may come.
type Places = [RangeInclusive<u64>; 2];

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, mode) = (inputs.facts, inputs.exact_mode());
    let ([vs, hs], [has_vs, has_hs]) = (facts.syncs.by_role(), facts.syncs.are_sent());
    let saw_gap = vs.frames.shapes.iter().any(|shape| !shape.cycle.is_cut);
    if mode.is_none() || !(has_hs && has_vs && saw_gap) {
        verdict.cannot_check(Code::SyncTiming);
    }
    // Some designs leave HS out of vertical blanking, which only a mode or a panel can mind.
    let may_rest = mode.is_none() && !inputs.needs_syncs();
    let rests = |cycle: &Cycle| may_rest && !cycle.is_inner && cycle.edges.is_empty();
    let of_hs = || {
        irregular(&hs.lines, "HS", "line", rests).or_else(|| horizontal(inputs, &hs.lines, mode?))
    };
    let in_gap = mode.and_then(|mode| vs_between_fragments(inputs, mode));
    let of_vs = || {
        irregular(&vs.frames, "VS", "frame", |_| false)
            .or_else(|| vertical(inputs, &vs.frames, mode?))
            .or_else(|| vertical(inputs, in_gap.as_ref()?, mode?))
    };
    for (what, excerpt) in [has_hs.then(of_hs), has_vs.then(of_vs)].into_iter().flatten().flatten()
    {
        let message =
            format!("{what}: make it from the same counters as DE, with the mode's figures");
        verdict.find(inputs.sync_finding(Code::SyncTiming, message).shown_by(excerpt));
    }
}

/// VS in the vertical blanking between two fragments, as part of a whole frame of `mode`.
fn vs_between_fragments(inputs: &Inputs, mode: Mode) -> Option<Cycles> {
    let facts = inputs.facts;
    let [gap] = &facts.raster.gaps.0[..] else { return None };
    let ([Some(start), Some(end)], first_line) = facts.syncs.by_role()[0].lead else { return None };
    if facts.frames() > 0 || first_line - start > gap.length {
        return None;
    }
    let length = u64::from(mode.size().1 - 1) * facts.line_total()? + gap.length;
    let edges = vec![length - (first_line - start), length - (first_line - end)];
    let cycle = Cycle { edges, length, ..Cycle::default() };
    let mut cycles = Cycles::default();
    cycles.shapes.push(Shape { cycle, count: 1, first: gap.first.excerpt.clone() });
    Some(cycles)
}

/// How the cycles are not all one pulse in one place.
fn irregular<'a>(
    cycles: &'a Cycles,
    name: &str,
    unit: &str,
    is_excused: impl Fn(&Cycle) -> bool,
) -> Option<(String, &'a Excerpt)> {
    let usual = cycles.usual()?;
    let is_odd = |Shape { cycle, .. }: &&Shape| {
        let is_one_pulse = cycle.edges.len() == 2 || cycle.is_cut && cycle.edges.len() < 2;
        !(is_excused(cycle) || is_one_pulse && cycle.follows(usual))
    };
    let mut odd = cycles.shapes.iter().filter(is_odd);
    let count = text::count(odd.clone().map(|shape| shape.count).sum(), unit);
    let first = odd.next()?;
    let what = match first.cycle.edges.len() {
        0 => "has no pulse",
        1 | 2 => "pulses in another place, or for another time,",
        _ => "has an extra pulse",
    };
    Some((format!("{name} {what} in {count}"), &first.first))
}

fn horizontal<'a>(
    inputs: &Inputs,
    cycles: &'a Cycles,
    mode: Mode,
) -> Option<(String, &'a Excerpt)> {
    let channels = inputs.names.wiring.channels.count() as u64;
    let [active, front, sync, back] = mode.horizontal().parts().map(u64::from);
    // On two channels an odd figure may be rounded either way.
    let place = |pixels: u64| pixels / channels..=pixels.div_ceil(channels);
    let shape = misplaced(cycles, [place(active + front), place(active + front + sync)])?;
    let got = match shape.cycle.edges[..] {
        [start, end] if !shape.cycle.is_cut => {
            let parts =
                [start.saturating_sub(active / channels), end - start, shape.cycle.length - end];
            let [front, sync, back] = parts.map(|words| words * channels);
            format!(
                "HS has a front porch, width and back porch of {front}, {sync} and {back} pixels"
            )
        }
        _ => "HS is out of its place".into(),
    };
    Some((format!("{got}, where the mode has {front}, {sync} and {back}"), &shape.first))
}

fn vertical<'a>(inputs: &Inputs, cycles: &'a Cycles, mode: Mode) -> Option<(String, &'a Excerpt)> {
    let (line, words) = (inputs.facts.line_total()?, inputs.facts.line_active()?);
    let [active, front, sync, back] = mode.vertical().parts().map(u64::from);
    // VS may change anywhere from the start of the line before to the start of DE.
    let late = PIPELINE.min(words / 2);
    let place = |lines: u64| (lines - 1) * line + late + 1..=lines * line + late;
    let shape = misplaced(cycles, [place(active + front), place(active + front + sync)])?;
    let lines = |words: u64| words.saturating_sub(late).div_ceil(line);
    let got = match shape.cycle.edges[..] {
        [start, end] => {
            let (front, sync) = (lines(start).saturating_sub(active), lines(end) - lines(start));
            format!("VS has a front porch and width of {front} and {sync} lines")
        }
        _ => "VS is out of its place".into(),
    };
    Some((
        format!("{got}, where the mode has {front} and {sync}, and a back porch of {back}"),
        &shape.first,
    ))
}

/// The first shape whose edges are not in their `places`, as far as it goes.
fn misplaced(cycles: &Cycles, places: Places) -> Option<&Shape> {
    let fits = |cycle: &Cycle| {
        let is_placed = |(at, place): (usize, &RangeInclusive<u64>)| match cycle.edges.get(at) {
            Some(edge) => place.contains(edge),
            None => cycle.length <= *place.end() && (cycle.is_cut || cycle.length < *place.start()),
        };
        places.iter().enumerate().all(is_placed)
    };
    cycles.shapes.iter().find(|shape| !fits(&shape.cycle))
}
