//! Which bit of some words is DE. Color bits can form lines too, but DE has VS and HS after it.

use super::field::Field;
use super::scene::{Lines, Scene};
use crate::locate::evidence::{Evidence, HS_POINTS, STEADY_HS_POINTS, VS_POINTS, bonus};
use crate::tap::BitOrder;

// Evidence.
const COLOR_POINTS: f64 = -2.0;

// The rank of one bit against another, besides its raster's shape.
const SYNC_RANK: f64 = 1.0;
const COLOR_RANK: f64 = -3.0;
const HIGH_RANK: f64 = 1.5;
const UNTURNED_RANK: f64 = 0.75;
const TOP_FIRST_RANK: f64 = 0.05;
/// Color is only within DE, so of two rasters the one that is active for longer is likelier.
const LONGEST_RANK: f64 = 0.5;
/// A sync may be asserted during this share of the lines, by a fault.
const OVERLAP: f64 = 0.2;
/// A sync has one pulse in a line.
const LINE_CHANGES: usize = 2;

/// A bit of a lane, taken for DE.
#[derive(Clone)]
pub(super) struct Control {
    pub lane: usize,
    /// It starts with that bit.
    pub order: BitOrder,
    pub lines: Lines,
    pub evidence: Evidence,
    pub rank: f64,
}

/// What a bit does beside DE.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Neighbor {
    Still,
    /// It changes between lines: now and then, or for each.
    FrameSync,
    LineSync,
    Color,
}

impl Scene<'_, '_> {
    /// Each bit of `lanes` that has lines, with either direction for the slots after it.
    pub fn controls(&self, lanes: &[Field]) -> Vec<Control> {
        let time =
            |lines: &Lines| f64::from(lines.raster.run.count) * lines.raster.run.width as f64;
        let places = lanes
            .iter()
            .enumerate()
            .flat_map(|lane| self.rasters.iter().map(move |raster| (lane, raster)));
        let found: Vec<(usize, Lines)> = places
            .filter_map(|((at, field), raster)| Some((at, self.lines(raster, field)?)))
            .collect();
        let mut controls = Vec::new();
        for (lane, lines) in &found {
            let field = &lanes[*lane];
            let bit =
                field.bus.wires.iter().position(|&wire| wire == lines.raster.wire).unwrap_or(0);
            let rivals =
                found.iter().filter(|other| other.1.raster.shape() >= lines.raster.shape());
            let longest = rivals.map(|other| time(&other.1)).fold(1.0, f64::max);
            for base in [BitOrder::MSB_FIRST, BitOrder::LSB_FIRST] {
                let order = base.starting_at(bit as u8);
                let syncs = [1, 2].map(|slot| self.neighbor(field, order.bits[slot].into(), lines));
                let count = |kinds: &[Neighbor]| {
                    syncs.iter().filter(|own| kinds.contains(own)).count() as f64
                };
                let rank = lines.raster.shape()
                    + SYNC_RANK * count(&[Neighbor::FrameSync, Neighbor::LineSync])
                    + bonus(syncs[1] == Neighbor::LineSync, SYNC_RANK)
                    + COLOR_RANK * count(&[Neighbor::Color])
                    + bonus(lines.raster.is_high != self.clues.options.wants_de_low(), HIGH_RANK)
                    + bonus(!order.is_rotated(), UNTURNED_RANK)
                    + bonus(base == BitOrder::MSB_FIRST, TOP_FIRST_RANK)
                    + LONGEST_RANK * time(lines) / longest;
                let evidence = self.evidence_of(field, order, lines, syncs);
                controls.push(Control { lane: *lane, order, lines: lines.clone(), evidence, rank });
            }
        }
        controls
    }

    fn evidence_of(
        &self,
        field: &Field,
        order: BitOrder,
        lines: &Lines,
        syncs: [Neighbor; 2],
    ) -> Evidence {
        let path = |slot: usize| field.bus.slice(order.bits[slot].into(), 1, 1).path();
        let mut evidence = Evidence {
            has_syncs: syncs.contains(&Neighbor::LineSync),
            ..lines.raster.evidence(&path(0))
        };
        for (slot, sync) in (1..).zip(syncs) {
            let pulses = self.clues.survey.pulses(field.bus.wires[usize::from(order.bits[slot])]);
            let goes_on = pulses.is_some_and(|own| {
                own.trains.iter().any(|own| own.best.count > lines.raster.run.count + 1)
            });
            let points = if goes_on { STEADY_HS_POINTS } else { HS_POINTS };
            // The low bits of a counter all pulse between its wraps, and its high bits all change slowly.
            evidence.add(sync == Neighbor::LineSync && syncs[0] != syncs[1], points, || {
                format!("{} pulses between lines, as HS does", path(slot))
            });
            evidence.add(sync == Neighbor::FrameSync && syncs[0] != syncs[1], VS_POINTS, || {
                format!("{} changes only outside the lines, as VS does", path(slot))
            });
            evidence.add(sync == Neighbor::Color, COLOR_POINTS, || {
                format!("{} is in a sync's slot, but behaves as color", path(slot))
            });
        }
        evidence
    }

    fn neighbor(&self, field: &Field, bit: usize, lines: &Lines) -> Neighbor {
        let own = field.slice(bit, 1, 1);
        let de = field.bus.wires.iter().position(|&wire| wire == lines.raster.wire);
        if de.is_some_and(|de| field.slice(de, 1, 1).changes == own.changes) {
            return Neighbor::Color;
        }
        let (mut high, mut all, mut in_blanking, mut at_edges, mut most) = (0, 0, 0, 0, 0);
        for line in &lines.all {
            let changes = [(line.start, own.at(line.start))]
                .into_iter()
                .chain(own.within(line.start..line.end).iter().copied());
            let ends = changes.clone().skip(1).map(|change| change.0).chain([line.end]);
            high += changes
                .zip(ends)
                .map(|((start, level), end)| (end - start) * level as u64)
                .sum::<u64>();
            all += line.end - line.start;
            let blanking = own.within(line.end - 1..line.next - (line.next - line.end) / 64);
            in_blanking += usize::from(!blanking.is_empty());
            most = most.max(own.within(line.start..line.next).len());
            at_edges += usize::from(matches!(blanking, [(time, _)] if *time == line.end));
        }
        let asserted = high.min(all - high) as f64 / all as f64;
        let edges = self.clues.survey.pulses(own.bus.wires[0]).map_or(0, |pulses| pulses.edges);
        match in_blanking {
            _ if asserted > OVERLAP
                || most > LINE_CHANGES
                || at_edges == in_blanking && in_blanking >= lines.all.len().min(2) =>
            {
                Neighbor::Color
            }
            count if 2 * count > lines.all.len() => Neighbor::LineSync,
            _ if asserted > 0.0 || edges > 2 * (u64::from(lines.raster.runs) + 2) => {
                Neighbor::Color
            }
            _ if edges > 1 || edges == 1 && own.changes.len() > 1 => Neighbor::FrameSync,
            _ => Neighbor::Still,
        }
    }
}
