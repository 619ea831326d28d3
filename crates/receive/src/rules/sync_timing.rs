//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `sync-timing` | Right on a DE-only panel; otherwise a displaced or unsteady picture | A sync pulse is missing, extra or not always in the same place, or the porches and sync widths differ from the mode's | Generate HS and VS from the same counters as DE, with the mode's timing |

use std::ops::RangeInclusive;

use lvdssim_link::{Bit, Mode};

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::pulses::{Cycle, Cycles, Shape};
use crate::text;

/// The number of words by which registers may delay VS into the next line.
const MAX_VS_DELAY: u64 = 2;

/// The allowed positions of a pulse's two edges, in words from the start of the cycle.
type Places = [RangeInclusive<u64>; 2];

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let mode = inputs.exact_mode();
    let [vs, hs] = inputs.facts.syncs.by_role();
    let [has_vs, has_hs] = inputs.facts.syncs.are_sent();
    let saw_gap = vs.frames.shapes.iter().any(|shape| !shape.cycle.is_cut);
    if mode.is_none() || !(has_hs && has_vs && saw_gap) {
        verdict.cannot_check(Code::SyncTiming);
    }
    // Some designs omit HS during vertical blanking. That is a fault only if there is a mode to
    // compare with, or if the panel needs the syncs.
    let may_omit_hs = mode.is_none() && !inputs.needs_syncs();
    let omits_hs = |cycle: &Cycle| may_omit_hs && !cycle.is_inner && cycle.edges.is_empty();
    let in_gap = mode.and_then(|mode| vs_between_fragments(inputs, mode));
    if has_hs {
        let finding = irregular(inputs, &hs.lines, Bit::Hs, "line", omits_hs)
            .or_else(|| horizontal(inputs, &hs.lines, mode?));
        verdict.find_all(finding);
    }
    if has_vs {
        let finding = irregular(inputs, &vs.frames, Bit::Vs, "frame", |_| false)
            .or_else(|| vertical(inputs, &vs.frames, mode?))
            .or_else(|| vertical(inputs, in_gap.as_ref()?, mode?));
        verdict.find_all(finding);
    }
}

fn finding(inputs: &Inputs, sync: Bit, summary: String, shape: &Shape) -> Finding {
    inputs
        .sync_finding(Code::SyncTiming, &[sync], summary)
        .with_fix(format!("generate {sync} from the same counters as DE, with the mode's timing"))
        .shown_by(&shape.first)
}

/// Of the `measured` porches and sync width, records the one that is furthest from `wanted`.
fn with_worst(finding: Finding, measured: &[u64], wanted: &[u64], unit: &'static str) -> Finding {
    match measured.iter().zip(wanted).rev().max_by_key(|&(a, b)| a.abs_diff(*b)) {
        Some((&measured, &wanted)) => finding.with_values(measured, wanted, unit),
        None => finding,
    }
}

/// The VS pulse in the vertical blanking between two partial frames, placed in a cycle that has the
/// height of `mode`.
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

/// The finding for `cycles` that do not all have exactly one pulse in the same place. `unit` is
/// the name of a cycle: `line` or `frame`.
fn irregular(
    inputs: &Inputs,
    cycles: &Cycles,
    sync: Bit,
    unit: &str,
    is_excused: impl Fn(&Cycle) -> bool,
) -> Option<Finding> {
    let usual = cycles.usual()?;
    let is_irregular = |Shape { cycle, .. }: &&Shape| {
        let is_one_pulse = cycle.edges.len() == 2 || cycle.is_cut && cycle.edges.len() < 2;
        !(is_excused(cycle) || is_one_pulse && cycle.follows(usual))
    };
    let mut shapes = cycles.shapes.iter().filter(is_irregular);
    let count = text::count(shapes.clone().map(|shape| shape.count).sum(), unit);
    let first = shapes.next()?;
    let fault = match first.cycle.edges.len() {
        0 => "has no pulse",
        1 | 2 => "pulses in another place, or with another width,",
        _ => "has an extra pulse",
    };
    Some(finding(inputs, sync, format!("{sync} {fault} in {count}"), first))
}

/// The finding for an HS pulse that is not where `mode` has it.
fn horizontal(inputs: &Inputs, cycles: &Cycles, mode: Mode) -> Option<Finding> {
    let channels = inputs.names.wiring.channels.count() as u64;
    let [active, front, sync, back] = mode.horizontal().parts().map(u64::from);
    // On two channels, an odd number of pixels may be rounded up or down to whole words.
    let place = |pixels: u64| pixels / channels..=pixels.div_ceil(channels);
    let shape = misplaced(cycles, [place(active + front), place(active + front + sync)])?;
    let hs_finding = |fault: &str| {
        let summary = format!("{fault}, where the mode has {front}, {sync} and {back}");
        finding(inputs, Bit::Hs, summary, shape)
    };
    Some(match shape.cycle.edges[..] {
        [start, end] if !shape.cycle.is_cut => {
            let parts =
                [start.saturating_sub(active / channels), end - start, shape.cycle.length - end];
            let got = parts.map(|words| words * channels);
            let fault = format!(
                "HS has a front porch, width and back porch of {}, {} and {} pixels",
                got[0], got[1], got[2]
            );
            with_worst(hs_finding(&fault), &got, &[front, sync, back], "pixels")
        }
        _ => hs_finding("HS has a wrong front porch, width or back porch"),
    })
}

/// The finding for a VS pulse that is not where `mode` has it.
fn vertical(inputs: &Inputs, cycles: &Cycles, mode: Mode) -> Option<Finding> {
    let line = inputs.facts.line_total()?;
    let words = inputs.facts.line_active()?;
    let [active, front, sync, back] = mode.vertical().parts().map(u64::from);
    // VS may change anywhere from the start of the line before to the start of DE.
    let late = MAX_VS_DELAY.min(words / 2);
    let place = |lines: u64| (lines - 1) * line + late + 1..=lines * line + late;
    let shape = misplaced(cycles, [place(active + front), place(active + front + sync)])?;
    let lines = |words: u64| words.saturating_sub(late).div_ceil(line);
    let vs_finding = |fault: &str| {
        let summary =
            format!("{fault}, where the mode has {front} and {sync} (with a back porch of {back})");
        finding(inputs, Bit::Vs, summary, shape)
    };
    Some(match shape.cycle.edges[..] {
        [start, end] => {
            let got = [lines(start).saturating_sub(active), lines(end) - lines(start)];
            let fault =
                format!("VS has a front porch and width of {} and {} lines", got[0], got[1]);
            with_worst(vs_finding(&fault), &got, &[front, sync], "lines")
        }
        _ => vs_finding("VS has a wrong front porch or width"),
    })
}

/// The first shape whose edges are not in their `places`. A missing edge is accepted if the cycle
/// ends before the edge is due.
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
