//! The pulse trains that may be DE, grouped by their line time. Each group is a cadence.

use std::cmp::Reverse;
use std::collections::HashMap;

use lvdssim_wave::Wire;

use super::context::SearchInputs;
use super::raster::{Raster, Shape};
use crate::locate::bus::Bus;
use crate::names;
use crate::tap::Tap;

/// The maximum number of cadences to examine. Each one costs a pass over the capture.
const MAX_CADENCES: usize = 5;
/// The number of further cadences, those with the widest pulses, if a few lines are accepted in
/// place of a frame.
const WIDEST_CADENCES: usize = 3;
/// The maximum number of rasters in one cadence.
const MAX_RASTERS: usize = 512;
/// A frame lasts for at least this fraction of the surveyed time. The bits of a counter have
/// shorter runs.
const LARGE_SHARE: f64 = 1.0 / 16.0;
/// The line time of a stage may differ from that of the link by this fraction.
const LINE_TIME_TOLERANCE: f64 = 0.25;

/// The order in which trains are tried as DE. Fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LineRank {
    /// True if the train lasts for a large part of the capture, or is significant and named as DE.
    /// After a long reset, a real DE lasts for only a small part.
    is_prominent: bool,
    /// One point for being named as DE, and one for having enough lines to rule out chance.
    points: u8,
    shape: Shape,
    /// The rounded base-2 logarithm of the fraction of the surveyed time that the run lasts.
    log_duration: i32,
    idle_sides: u8,
    is_high: bool,
}

/// The likeliest cadences, each as a list of rasters with the same line time. If `line_time` is
/// given, rasters with a clearly different line time are left out.
pub(super) fn cadences(inputs: &SearchInputs, line_time: Option<f64>) -> Vec<Vec<Raster>> {
    let SearchInputs { given, inventory, survey, .. } = inputs;
    let mut words: Vec<&Bus> = given.lanes.iter().collect();
    if words.is_empty() && given.allows(Tap::Words) {
        words.extend(inventory.words());
    }
    let mut in_words: HashMap<Wire, bool> = HashMap::new();
    for bus in words {
        let is_named = names::says_words(bus.name()) || !given.lanes.is_empty();
        for &wire in &bus.wires {
            *in_words.entry(wire).or_default() |= is_named;
        }
    }
    let may_be_de = |wire: Wire| match &given.de {
        Some(de) => de.wires[0] == wire,
        None => {
            in_words.contains_key(&wire)
                || given.allows(Tap::Pixels) && inventory.names(wire).next().is_some()
        }
    };
    let mut ranked = Vec::new();
    for (wire, pulses) in survey.all_pulses().filter(|(wire, _)| may_be_de(*wire)) {
        for (level, train) in [false, true].into_iter().zip(&pulses.trains) {
            let train = if inputs.accepts_few_lines() { train.split_at_gap() } else { *train };
            let Some(raster) = Raster::of(
                wire,
                level != given.inverted.contains(&wire),
                &train,
                survey.trains_end(),
            ) else {
                continue;
            };
            let is_named =
                inventory.names(wire).any(|bus| inputs.de_level(bus) == Some(raster.is_high));
            let has_line_time = line_time.is_none_or(|line| {
                raster.run.count == 1 || (raster.period() / line - 1.0).abs() < LINE_TIME_TOLERANCE
            });
            let share = (raster.run.last + raster.run.width - raster.run.start) as f64
                / survey.trains_end().max(1) as f64;
            let rank = LineRank {
                is_prominent: share >= LARGE_SHARE || is_named && raster.is_significant(),
                points: u8::from(is_named) + u8::from(raster.is_significant()),
                shape: raster.shape(),
                log_duration: share.log2().round() as i32,
                idle_sides: raster.idle_sides(),
                is_high: raster.is_high,
            };
            // A faulty DE may be irregular. It is still accepted if a name or the user identifies
            // it.
            let is_trusted = is_named || given.de.is_some() || in_words.get(&wire) == Some(&true);
            if has_line_time && (raster.is_regular || is_trusted) {
                ranked.push((rank, raster));
            }
        }
    }
    ranked.sort_by_key(|&(rank, _)| Reverse(rank));
    let mut cadences: Vec<Vec<Raster>> = Vec::new();
    let mut rasters: Vec<Raster> = ranked.into_iter().map(|(_, raster)| raster).collect();
    rasters.retain(|raster| !add_to_cadence(&mut cadences, raster, MAX_CADENCES));
    if inputs.accepts_few_lines() {
        // The bits of a gradient look more like frames than a few lines of DE do, but the pulses of
        // DE are wider.
        rasters.retain(|raster| raster.is_regular && (raster.run.count > 1 || raster.is_high));
        rasters.sort_by_key(|raster| Reverse(raster.run.width));
        for raster in &rasters {
            add_to_cadence(&mut cadences, raster, MAX_CADENCES + WIDEST_CADENCES);
        }
    }
    cadences
}

/// Adds `raster` to its cadence, or starts a new cadence. Returns false if that would give more
/// than `limit` cadences.
fn add_to_cadence(cadences: &mut Vec<Vec<Raster>>, raster: &Raster, limit: usize) -> bool {
    match cadences.iter().position(|cadence| raster.has_same_cadence(&cadence[0])) {
        Some(at) if cadences[at].len() < MAX_RASTERS => cadences[at].push(*raster),
        Some(_) => {}
        None if cadences.len() < limit => cadences.push(vec![*raster]),
        None => return false,
    }
    true
}
