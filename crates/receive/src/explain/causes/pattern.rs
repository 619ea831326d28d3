//! A set of faults, and what every slot carries as a result.

use lvdssim_link::{Mapping, SLOTS};

use super::bit_faults::{self, BitFault, Group, Kind};
use super::coloring::Coloring;
use super::gearbox::Split;
use super::geometry::{Geometry, Sharing};
use super::lanes::{LaneChoice, Router};
use super::window::Needs;
use crate::explain::table::source::Source;
use crate::measure::wiring::Wiring;
use crate::pins::{Order, PinSet, pin_set};

/// How the design turned the picture into words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Encoding {
    pub geometry: Geometry,
    pub coloring: Coloring,
    pub mapping: Mapping,
    pub split: Option<Split>,
}

#[derive(Debug, Clone)]
pub(crate) struct Pattern {
    pub encoding: Encoding,
    pub wiring: Wiring,
    /// The planes that carry no picture data, because they are stuck or unknown.
    pub dead: PinSet,
    /// The bit faults, grouped by kind.
    pub groups: Vec<Group>,
    /// For each lane, the source of each color slot. A dead lane has no sources.
    pub sources: Vec<[Option<Source>; SLOTS]>,
    pub cost: f32,
}

impl Pattern {
    /// Builds the pattern of `encoding`, with one of `choices` for each lane.
    pub(super) fn new(
        router: &Router,
        encoding: Encoding,
        encoding_cost: f32,
        needs: &[Needs],
        choices: &[LaneChoice],
    ) -> Pattern {
        let table = router.table;
        let routes = choices.iter().map(|choice| choice.route).collect();
        let wiring = Wiring { routes, ..router.evidence.wiring.clone() };
        let mut sources = vec![[None; SLOTS]; choices.len()];
        let mut faults = Vec::new();
        for (at, choice) in choices.iter().enumerate().filter(|(_, choice)| !choice.is_dead) {
            let (channel, lane) = wiring.lane(at);
            for &(slot, sent) in &needs[lane] {
                let cell = table.cell(choice.route, slot);
                let placement = encoding.geometry.placements[channel].later(sent.late);
                let wanted = Source { bit: sent.bit, inverted: sent.inverted, placement };
                let fits = table.fits(cell, placement).has(wanted.bit, wanted.inverted);
                sources[at][slot] = Some(wanted);
                if !fits {
                    faults.push(BitFault { lane: at, slot, cell, wanted, carries: wanted });
                }
            }
        }
        let groups = bit_faults::groups(table, faults);
        for fault in groups.iter().flat_map(|group| &group.faults) {
            sources[fault.lane][fault.slot] = Some(fault.carries);
        }
        let cost = encoding_cost
            + choices.iter().map(|choice| choice.cost).sum::<f32>()
            + groups.iter().map(|group| group.cost(wiring.lanes)).sum::<f32>();
        let dead = pin_set(
            choices.iter().filter(|choice| choice.is_dead).map(|choice| choice.route.plane),
        );
        Pattern { encoding, wiring, dead, groups, sources, cost }
    }

    /// The same pattern without its bit faults. The affected pixels then count as unexplained.
    pub fn without_bit_faults(mut self) -> Pattern {
        for fault in std::mem::take(&mut self.groups).into_iter().flat_map(|group| group.faults) {
            self.sources[fault.lane][fault.slot] = Some(fault.wanted);
        }
        self
    }

    /// True if more than half of the slots match nothing in the expected picture.
    pub fn is_unrelated(&self) -> bool {
        let unexplained = self.groups.iter().filter(|group| group.kind == Kind::Unexplained);
        let slots = self.sources.as_flattened().iter().flatten().count();
        2 * unexplained.map(|group| group.faults.len()).sum::<usize>() > slots
    }

    /// Where the channel order or the lane order was only a guess, treats the order that this
    /// pattern found as correct, and not as a fault.
    pub fn adopt_order(&mut self, order: Order) {
        let geometry = &mut self.encoding.geometry;
        if order < Order::Full && matches!(geometry.sharing, Sharing::Split { swapped: true, .. }) {
            let [odd, even] = geometry.placements;
            *geometry = Geometry::of([even, odd]).first().copied().unwrap_or(*geometry);
            self.wiring.exchange_channels();
            self.sources.rotate_left(self.wiring.lanes);
            for fault in self.groups.iter_mut().flat_map(|group| &mut group.faults) {
                fault.lane = (fault.lane + self.wiring.lanes) % self.sources.len();
            }
        }
        if order == Order::Unknown {
            self.wiring.homes = self.wiring.routes.iter().map(|route| route.plane).collect();
        }
    }
}
