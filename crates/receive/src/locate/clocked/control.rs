//! Finds which bit of the lane words is DE. Color bits can also form lines, but only DE has VS and
//! HS in the next two slots.

use std::cmp::Reverse;

use super::context::{Lines, SearchContext};
use super::field::Field;
use super::groups::Group;
use super::raster::Shape;
use crate::locate::evidence::{Clue, Evidence};
use crate::tap::BitOrder;

/// A faulty sync may be asserted for this fraction of the active time. Beyond that, the bit is
/// color.
const OVERLAP: f64 = 0.2;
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
    pub has_plain_syncs: bool,
    /// The number of faults that this choice implies: DE in an unusual lane, DE with the wrong
    /// polarity, no vertical blanking, and color in either sync slot.
    pub simplicity: Reverse<usize>,
    is_in_lane_2: bool,
    shape: Shape,
    has_hs_in_its_slot: bool,
    syncs: usize,
    is_unrotated: bool,
    rests: u8,
    /// Color is sent only while DE is active, so DE is active for at least as long as any color
    /// bit.
    active_time: u64,
    is_msb_first: bool,
}

impl ControlFit {
    pub fn is_as_simple_as(self, other: ControlFit) -> bool {
        (self.has_plain_syncs, self.simplicity) >= (other.has_plain_syncs, other.simplicity)
    }
}

/// The behavior of a bit in one of the two slots after DE.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Neighbor {
    Still,
    /// The bit changes occasionally, and only during blanking.
    FrameSync,
    /// The bit changes during the blanking of most lines.
    LineSync,
    Color,
}

impl SearchContext<'_, '_> {
    /// The candidates for DE: each bit of `lanes` that has lines, in both bit directions. `lanes`
    /// are numbered as the first lanes of `group`, even if they are other buses.
    pub fn controls(&self, group: &Group, lanes: &[Field]) -> Vec<Control> {
        let mut controls = Vec::new();
        for (lane, field) in lanes.iter().enumerate() {
            for lines in self.rasters.iter().filter_map(|raster| self.lines(raster, field)) {
                let raster = lines.raster;
                let bit = field.bus.wires.iter().position(|&wire| wire == raster.wire).unwrap_or(0);
                for base in [BitOrder::MSB_FIRST, BitOrder::LSB_FIRST] {
                    let order = base.starting_at(bit as u8);
                    let beside =
                        [1, 2].map(|slot| self.neighbor(field, order.bits[slot].into(), &lines));
                    let count = |kind| beside.iter().filter(|&&other| other == kind).count();
                    let is_in_lane_2 = group.may_be_control_lane(lane);
                    let faults = [
                        !is_in_lane_2,
                        raster.is_high == self.inputs.options.wants_de_low(),
                        raster.shape() < Shape::LoneFrame,
                    ];
                    let faults =
                        faults.iter().filter(|&&fault| fault).count() + count(Neighbor::Color);
                    let fit = ControlFit {
                        has_plain_syncs: count(Neighbor::LineSync) == 1
                            && count(Neighbor::Color) == 0,
                        simplicity: Reverse(faults),
                        is_in_lane_2,
                        shape: raster.shape(),
                        has_hs_in_its_slot: beside[1] == Neighbor::LineSync,
                        syncs: count(Neighbor::LineSync) + count(Neighbor::FrameSync),
                        is_unrotated: !order.is_rotated(),
                        rests: raster.rests(),
                        active_time: u64::from(raster.run.count)
                            .saturating_mul((raster.active_share() * 100.0) as u64),
                        is_msb_first: base == BitOrder::MSB_FIRST,
                    };
                    let evidence = self.evidence_of(field, order, &lines, beside);
                    controls.push(Control { lane, order, lines: lines.clone(), evidence, fit });
                }
            }
        }
        controls
    }

    fn evidence_of(
        &self,
        field: &Field,
        order: BitOrder,
        lines: &Lines,
        beside: [Neighbor; 2],
    ) -> Evidence {
        let path = |slot: usize| field.bus.slice(order.bits[slot].into(), 1, 1).path();
        let mut evidence = lines.raster.evidence(&path(0));
        for (slot, neighbor) in (1..).zip(beside) {
            let pulses = self.inputs.survey.pulses(field.bus.wires[usize::from(order.bits[slot])]);
            let mut trains = pulses.iter().flat_map(|pulses| &pulses.trains);
            let goes_on = trains.any(|train| train.best.count > lines.raster.run.count + 1);
            let (clue, what) = match neighbor {
                Neighbor::Color => {
                    (Clue::ColorInSyncSlot, "is in a sync's slot, but behaves as color")
                }
                // Two bits with equal behavior are no evidence. In a counter, all low bits pulse
                // between wrap-arounds, and all high bits are slow.
                _ if beside[0] == beside[1] => continue,
                Neighbor::LineSync if goes_on => {
                    (Clue::SteadyHs, "pulses between lines, as HS does")
                }
                Neighbor::LineSync => (Clue::Hs, "pulses between lines, as HS does"),
                Neighbor::FrameSync | Neighbor::Still => continue,
            };
            evidence.add(true, clue, || format!("{} {what}", path(slot)));
        }
        evidence
    }

    fn neighbor(&self, field: &Field, bit: usize, lines: &Lines) -> Neighbor {
        let wire = field.slice(bit, 1, 1);
        let de = field.bus.wires.iter().position(|&wire| wire == lines.raster.wire);
        if de.is_some_and(|de| field.slice(de, 1, 1).changes == wire.changes) {
            return Neighbor::Color;
        }
        let (mut high, mut all, mut in_blanking, mut at_edges, mut most) = (0, 0, 0, 0, 0);
        for line in &lines.all {
            high += wire.time_high(line.start..line.end);
            all += line.end - line.start;
            let blanking = wire.within(line.end - 1..line.next - (line.next - line.end) / 64);
            in_blanking += usize::from(!blanking.is_empty());
            most = most.max(wire.within(line.start..line.next).len());
            at_edges += usize::from(matches!(blanking, [(time, _)] if *time == line.end));
        }
        let asserted = high.min(all - high) as f64 / all as f64;
        let edges = self.inputs.survey.pulses(wire.bus.wires[0]).map_or(0, |pulses| pulses.edges);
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
            _ if edges > 1 || edges == 1 && wire.changes.len() > 1 => Neighbor::FrameSync,
            _ => Neighbor::Still,
        }
    }
}
