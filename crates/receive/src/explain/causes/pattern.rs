//! One account of what every slot carries.

use lvdssim_link::{Mapping, SLOTS};

use super::coloring::Coloring;
use super::geometry::{Geometry, Sharing};
use super::lanes::{Router, Way};
use super::strays::{self, Group, Kind, Stray};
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
}

#[derive(Debug, Clone)]
pub(crate) struct Pattern {
    pub encoding: Encoding,
    pub wiring: Wiring,
    /// The planes that carry nothing of the picture, since they are stuck or unknown.
    pub dead: PinSet,
    pub groups: Vec<Group>,
    /// For each lane that is not dead, what its color slots then carry.
    pub sources: Vec<[Option<Source>; SLOTS]>,
    pub(super) cost: f32,
}

impl Pattern {
    /// The pattern of an `encoding` that costs `assumed`, whose lanes are got in these `ways`.
    pub(super) fn new(
        router: &Router,
        encoding: Encoding,
        assumed: f32,
        needs: &[Needs],
        ways: &[Way],
    ) -> Pattern {
        let (table, routes) = (router.table, ways.iter().map(|way| way.route).collect());
        let wiring = Wiring { routes, ..router.evidence.wiring.clone() };
        let (mut sources, mut strays) = (vec![[None; SLOTS]; ways.len()], Vec::new());
        for (at, way) in ways.iter().enumerate().filter(|(_, way)| !way.is_dead) {
            let (channel, lane) = wiring.lane(at);
            for &(slot, taken) in &needs[lane] {
                let cell = table.cell(way.route, slot);
                let placement = encoding.geometry.placements[channel].later(taken.late);
                let wanted = Source { bit: taken.bit, inverted: taken.inverted, placement };
                let fits = table.fits(cell, placement).has(wanted.bit, wanted.inverted);
                sources[at][slot] = Some(wanted);
                strays.extend((!fits).then_some(Stray {
                    lane: at,
                    slot,
                    cell,
                    wanted,
                    carries: wanted,
                }));
            }
        }
        let groups = strays::groups(table, strays);
        for stray in groups.iter().flat_map(|group| &group.strays) {
            sources[stray.lane][stray.slot] = Some(stray.carries);
        }
        let cost = assumed
            + ways.iter().map(|way| way.cost).sum::<f32>()
            + groups.iter().map(|group| group.cost(wiring.lanes)).sum::<f32>();
        let dead = pin_set(ways.iter().filter(|way| way.is_dead).map(|way| way.route.plane));
        Pattern { encoding, wiring, dead, groups, sources, cost }
    }

    /// The same, with nothing said of its strays. Their pixels are then simply wrong.
    pub(super) fn without_strays(mut self) -> Pattern {
        for stray in std::mem::take(&mut self.groups).into_iter().flat_map(|group| group.strays) {
            self.sources[stray.lane][stray.slot] = Some(stray.wanted);
        }
        self
    }

    /// Whether most of its slots have nothing of the picture.
    pub(super) fn is_unrelated(&self) -> bool {
        let unexplained = self.groups.iter().filter(|group| group.kind == Kind::Unexplained);
        let slots = self.sources.as_flattened().iter().flatten().count();
        2 * unexplained.map(|group| group.strays.len()).sum::<usize>() > slots
    }

    /// Makes no fault of an order that was only a guess.
    pub fn take_as_guessed(&mut self, order: Order) {
        let geometry = &mut self.encoding.geometry;
        if order < Order::Full && matches!(geometry.sharing, Sharing::Split { swapped: true, .. }) {
            let [odd, even] = geometry.placements;
            *geometry = Geometry::of([even, odd]).first().copied().unwrap_or(*geometry);
            self.wiring.exchange_channels();
            self.sources.rotate_left(self.wiring.lanes);
            for stray in self.groups.iter_mut().flat_map(|group| &mut group.strays) {
                stray.lane = (stray.lane + self.wiring.lanes) % self.sources.len();
            }
        }
        if order == Order::Unknown {
            self.wiring.homes = self.wiring.routes.iter().map(|route| route.plane).collect();
        }
    }
}
