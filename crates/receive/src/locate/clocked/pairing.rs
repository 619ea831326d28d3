//! Pairs each set of colors with the wire that fits it best as DE.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::bus_trace::{BusActivity, BusTrace};
use super::colors::Colors;
use super::context::{Lines, SearchContext, SearchInputs};
use super::picture::Agreement;
use super::raster::{Line, Raster, Shape};
use crate::locate::bus::Bus;
use crate::names;

/// The maximum number of wires that are tried as DE.
const MAX_ENABLES: usize = 24;
/// Unnamed colors are searched for only with this many of the likeliest DE wires.
const UNNAMED_ENABLES: usize = 3;
/// The agreement with the picture is rounded to this many steps, so that small differences are
/// ties.
const AGREEMENT_STEPS: f64 = 16.0;

/// A wire that is treated as DE, under one of its names.
pub(super) struct Enable {
    pub bus: Bus,
    pub lines: Option<Lines>,
    /// True if the wire is named as DE, and has either the polarity that its name implies or
    /// vertical blanking of whole lines.
    pub is_named: bool,
    /// True if the wire is low during lines, and its name says so, as `blank` does.
    pub is_named_active_low: bool,
}

/// A set of colors, measured during the lines of one DE.
pub(super) struct Pairing<'a> {
    pub colors: Colors,
    pub de: &'a Enable,
    pub activity: BusActivity,
    pub agreement: Option<Agreement>,
    pub fit: Fit,
    alignment: Alignment,
}

/// How well a DE fits a set of colors. Fields are compared in order. Names come first, because
/// choosing the DE that is best aligned with the colors would hide a fault.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    is_named: bool,
    has_frames: bool,
    pub is_in_same_scope: bool,
    pub is_named_like_colors: bool,
    has_active_level: bool,
    shape: Shape,
}

/// How well the colors are aligned with a DE. This decides between DEs of equal [`Fit`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Alignment {
    is_gated: bool,
    is_lined_up: bool,
    name_nearness: Reverse<usize>,
    agreement: i32,
    /// The number of lines in a frame. More are preferred, because a vertical porch may have pulses
    /// that look like the picture's lines.
    frame_lines: u32,
    /// Without vertical blanking, shorter lines are preferred. The time between two HS pulses also
    /// contains all the colors, but is longer than DE.
    shortness: Reverse<u64>,
    delay: i32,
}

impl Enable {
    fn new(bus: &Bus, lines: Option<Lines>, inputs: &SearchInputs) -> Enable {
        let level = inputs.de_level(bus);
        let raster = lines.as_ref().map(|lines| lines.raster);
        let is_named = raster
            .zip(level)
            .is_some_and(|(lines, level)| level == lines.is_high || lines.is_framed());
        let is_named_active_low =
            level == Some(false) && raster.is_some_and(|lines| !lines.is_high);
        Enable { bus: bus.clone(), lines, is_named, is_named_active_low }
    }

    fn fit(&self, colors: &Colors) -> Fit {
        let first = &colors.traces[0].bus;
        Fit {
            is_named: self.is_named,
            has_frames: self.shape() >= Shape::LoneFrame,
            is_in_same_scope: first.scope() == self.bus.scope(),
            is_named_like_colors: self.is_named
                && colors.are_named
                && names::distance(first.name(), self.bus.name()) == 0,
            has_active_level: self.has_active_level(),
            shape: self.shape(),
        }
    }

    pub fn raster(&self) -> Option<&Raster> {
        self.lines.as_ref().map(|lines| &lines.raster)
    }

    pub fn all_lines(&self) -> &[Line] {
        self.lines.as_ref().map_or(&[], |lines| &lines.all)
    }

    fn shape(&self) -> Shape {
        self.raster().map(Raster::shape).unwrap_or_default()
    }

    fn has_active_level(&self) -> bool {
        self.is_named_active_low || self.raster().is_some_and(|raster| raster.is_high)
    }
}

impl SearchContext<'_, '_> {
    /// Each set of colors, with the best of `enables` for it.
    pub fn pairings<'a>(&self, enables: &'a [Enable]) -> Vec<Pairing<'a>> {
        let mut sets = self.colors();
        let placed = sets.iter().filter(|set| set.has_named_order).flat_map(|set| &set.traces);
        let placed: HashSet<_> = placed.map(|trace| trace.bus.wires.clone()).collect();
        for lines in enables.iter().take(UNNAMED_ENABLES).flat_map(|de| &de.lines) {
            sets.extend(self.unnamed_colors(lines, |trace| placed.contains(&trace.bus.wires)));
        }
        let best = |colors: Colors| {
            let best = enables.iter().map(|de| de.fit(&colors)).max();
            let equals = enables.iter().rev().filter(|de| Some(de.fit(&colors)) == best);
            equals
                .map(|de| self.pairing(colors.clone(), de))
                .max_by_key(|pairing| pairing.alignment)
        };
        sets.into_iter().filter_map(best).collect()
    }

    /// The wires that may be DE, the likeliest first.
    pub fn enables(&self) -> Vec<Enable> {
        let given = self.inputs.given.de.as_ref();
        let may_be_de = |trace: &&BusTrace| match given {
            Some(de) => de.path() == trace.bus.path(),
            None => !names::says_sync(trace.bus.name()),
        };
        let mut enables = Vec::new();
        for trace in self.wires.iter().filter(may_be_de) {
            let all_lines = self.rasters.iter().filter_map(|raster| self.lines(raster, trace));
            enables
                .extend(all_lines.map(|lines| Enable::new(&trace.bus, Some(lines), self.inputs)));
        }
        if self.rasters.is_empty() {
            enables.extend(given.map(|de| Enable::new(de, None, self.inputs)));
        }
        enables.sort_by_key(|de| {
            Reverse((
                de.is_named,
                de.shape() >= Shape::LoneFrame,
                de.has_active_level(),
                de.shape(),
            ))
        });
        enables.truncate(MAX_ENABLES);
        enables
    }

    fn pairing<'a>(&self, colors: Colors, de: &'a Enable) -> Pairing<'a> {
        let first = &colors.traces[0].bus;
        let activity = BusActivity::of(&colors.traces, de.all_lines());
        let agreement = de.lines.as_ref().and_then(|lines| self.pixels_agreement(&colors, lines));
        let is_in_place =
            agreement.is_some_and(|bits| bits.carries() && bits.in_place == bits.best);
        let distance = colors.are_named.then(|| names::distance(first.name(), de.bus.name()));
        let run = de.raster().map(|raster| raster.run).unwrap_or_default();
        let has_gap = de.raster().is_some_and(|raster| raster.gap.is_some());
        let active_share = de.raster().map_or(0.0, Raster::active_share);
        let alignment = Alignment {
            is_gated: activity.is_gated,
            is_lined_up: activity.is_gated_exactly || is_in_place,
            name_nearness: Reverse(distance.unwrap_or(0)),
            agreement: agreement.map_or(0, |bits| (bits.best * AGREEMENT_STEPS).round() as i32),
            frame_lines: if has_gap { run.count } else { 0 },
            shortness: Reverse(if has_gap { 0 } else { (active_share * 100.0) as u64 }),
            delay: de.raster().map_or(0, |raster| self.delay(raster)),
        };
        Pairing { fit: de.fit(&colors), colors, de, activity, agreement, alignment }
    }
}
