//! Finds which bit of the lane words is DE. Color bits can also form lines, but only DE has VS and
//! HS in the next two slots.

use std::cmp::Reverse;

use super::bus_trace::BusTrace;
use super::context::{Lines, SearchContext};
use super::groups::Group;
use super::raster::Shape;
use crate::locate::evidence::{Clue, Evidence};
use crate::tap::BitOrder;

/// A faulty sync may be asserted for this fraction of the active time. Beyond that, the bit is
/// color.
const MAX_SYNC_OVERLAP: f64 = 0.2;
/// The maximum number of changes of a sync in one line, which make one pulse.
const LINE_CHANGES: usize = 2;

/// A bit of a lane that is treated as DE.
#[derive(Clone)]
pub(super) struct Control {
    pub lane: usize,
    /// The bit order that puts this bit in slot 0.
    pub order: BitOrder,
    pub lines: Lines,
    pub evidence: Evidence,
    pub fit: ControlFit,
}

/// How well a bit fits as DE. Fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ControlFit {
    /// True if exactly one of the two sync slots behaves like HS, and neither behaves like color.
    pub has_clear_syncs: bool,
    /// The number of faults that this choice implies: DE in an unusual lane, DE with the wrong
    /// polarity, no vertical blanking, and color in either sync slot.
    pub simplicity: Reverse<usize>,
    is_in_lane_2: bool,
    shape: Shape,
    has_hs_in_its_slot: bool,
    syncs: usize,
    is_unrotated: bool,
    idle_sides: u8,
    /// Color is sent only while DE is active, so DE is active for at least as long as any color
    /// bit.
    active_time: u64,
    is_msb_first: bool,
}

impl ControlFit {
    pub fn is_as_simple_as(self, other: ControlFit) -> bool {
        (self.has_clear_syncs, self.simplicity) >= (other.has_clear_syncs, other.simplicity)
    }
}

/// The behavior of a bit in one of the two slots after DE.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Neighbor {
    Constant,
    /// The bit changes occasionally, and only during blanking.
    FrameSync,
    /// The bit changes during the blanking of most lines.
    LineSync,
    Color,
}

impl SearchContext<'_, '_> {
    /// The candidates for DE: each bit of `lanes` that has lines, in both bit directions. `lanes`
    /// are numbered as the first lanes of `group`, even if they are other buses.
    pub fn controls(&self, group: &Group, lanes: &[BusTrace]) -> Vec<Control> {
        let mut controls = Vec::new();
        for (lane, trace) in lanes.iter().enumerate() {
            for lines in self.rasters.iter().filter_map(|raster| self.lines(raster, trace)) {
                let raster = lines.raster;
                let bit = trace.bus.wires.iter().position(|&wire| wire == raster.wire).unwrap_or(0);
                for base in [BitOrder::MSB_FIRST, BitOrder::LSB_FIRST] {
                    let order = base.starting_at(bit as u8);
                    let neighbors =
                        [1, 2].map(|slot| self.neighbor(trace, order.bits[slot].into(), &lines));
                    let count = |kind| neighbors.iter().filter(|&&other| other == kind).count();
                    let is_in_lane_2 = group.may_be_control_lane(lane);
                    let faults = [
                        !is_in_lane_2,
                        raster.is_high == self.inputs.options.wants_de_low(),
                        raster.shape() < Shape::LoneFrame,
                    ];
                    let faults =
                        faults.iter().filter(|&&fault| fault).count() + count(Neighbor::Color);
                    let fit = ControlFit {
                        has_clear_syncs: count(Neighbor::LineSync) == 1
                            && count(Neighbor::Color) == 0,
                        simplicity: Reverse(faults),
                        is_in_lane_2,
                        shape: raster.shape(),
                        has_hs_in_its_slot: neighbors[1] == Neighbor::LineSync,
                        syncs: count(Neighbor::LineSync) + count(Neighbor::FrameSync),
                        is_unrotated: !order.is_rotated(),
                        idle_sides: raster.idle_sides(),
                        active_time: u64::from(raster.run.count)
                            .saturating_mul((raster.active_share() * 100.0) as u64),
                        is_msb_first: base == BitOrder::MSB_FIRST,
                    };
                    let evidence = self.evidence_of(trace, order, &lines, neighbors);
                    controls.push(Control { lane, order, lines: lines.clone(), evidence, fit });
                }
            }
        }
        controls
    }

    fn evidence_of(
        &self,
        trace: &BusTrace,
        order: BitOrder,
        lines: &Lines,
        neighbors: [Neighbor; 2],
    ) -> Evidence {
        let path = |slot: usize| trace.bus.slice(order.bits[slot].into(), 1, 1).path();
        let mut evidence = lines.raster.evidence(&path(0));
        for (slot, neighbor) in (1..).zip(neighbors) {
            let pulses = self.inputs.survey.pulses(trace.bus.wires[usize::from(order.bits[slot])]);
            let mut trains = pulses.iter().flat_map(|pulses| &pulses.trains);
            let runs_in_v_blanking =
                trains.any(|train| train.best.count > lines.raster.run.count + 1);
            let (clue, what) = match neighbor {
                Neighbor::Color => {
                    (Clue::ColorInSyncSlot, "is in a sync's slot, but behaves like color")
                }
                // Two bits with equal behavior are no evidence. In a counter, all low bits pulse
                // between wrap-arounds, and all high bits are slow.
                _ if neighbors[0] == neighbors[1] => continue,
                Neighbor::LineSync if runs_in_v_blanking => {
                    (Clue::SteadyHs, "pulses between lines, as HS does")
                }
                Neighbor::LineSync => (Clue::Hs, "pulses between lines, as HS does"),
                Neighbor::FrameSync | Neighbor::Constant => continue,
            };
            evidence.add(true, clue, || format!("{} {what}", path(slot)));
        }
        evidence
    }

    fn neighbor(&self, trace: &BusTrace, bit: usize, lines: &Lines) -> Neighbor {
        let wire = trace.slice(bit, 1, 1);
        let de = trace.bus.wires.iter().position(|&wire| wire == lines.raster.wire);
        if de.is_some_and(|de| trace.slice(de, 1, 1).changes == wire.changes) {
            return Neighbor::Color;
        }
        let mut high = 0;
        let mut all = 0;
        let mut in_blanking = 0;
        let mut at_edges = 0;
        let mut max_changes = 0;
        for line in &lines.all {
            high += wire.time_high(line.start..line.end);
            all += line.end - line.start;
            let blanking = wire.within(line.end - 1..line.next - (line.next - line.end) / 64);
            in_blanking += usize::from(!blanking.is_empty());
            max_changes = max_changes.max(wire.within(line.start..line.next).len());
            at_edges += usize::from(matches!(blanking, [(time, _)] if *time == line.end));
        }
        let asserted = high.min(all - high) as f64 / all as f64;
        let edges = self.inputs.survey.pulses(wire.bus.wires[0]).map_or(0, |pulses| pulses.edges);
        match in_blanking {
            _ if asserted > MAX_SYNC_OVERLAP
                || max_changes > LINE_CHANGES
                || at_edges == in_blanking && in_blanking >= lines.all.len().min(2) =>
            {
                Neighbor::Color
            }
            count if 2 * count > lines.all.len() => Neighbor::LineSync,
            _ if asserted > 0.0 || edges > 2 * (u64::from(lines.raster.runs) + 2) => {
                Neighbor::Color
            }
            _ if edges > 1 || edges == 1 && wire.changes.len() > 1 => Neighbor::FrameSync,
            _ => Neighbor::Constant,
        }
    }
}
