//! The slot table: which bits of the expected picture each slot carries. It knows of no fault.
//!
//! A slot *fits* a bit at some placement if it equals that bit, or its inverse, at every sampled
//! clock. Pixels that are wrong however the slots are wired, as in a damaged block, are left out.

mod distant;
mod nearest;
pub(super) mod planes;
pub(crate) mod rows;
pub(super) mod samples;
pub(super) mod source;

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use lvdssim_link::SLOTS;
use rustc_hash::FxHashMap;

use self::nearest::Match;
use self::planes::{Planes, Sent};
use self::source::{Fits, INSIDE, Placement, Source};
use crate::measure::wiring::{CONTROL_LANE, Route, Wiring};

/// DE, VS and HS.
const CONTROL_SLOTS: usize = 3;
/// This part of a displaced channel's slots may seem to have stayed, as a displaced lane's can.
const STAYED_PARTS: usize = 6;

pub(super) struct Table<'a> {
    /// Every plane as it is on the wire, but for the slots by which it is known to be late.
    pub planes: Planes<'a>,
    /// The sampled runs, each with the clocks that count.
    samples: Vec<(usize, u64)>,
    nearest: Vec<Option<Match>>,
    /// What each slot fits, at the placements that have been asked for.
    columns: RefCell<FxHashMap<Placement, Rc<[Fits]>>>,
}

/// Where a slot of a lane is in the table.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    pub index: usize,
    /// The pixels by which it is late there, and whether it is inverted.
    pub late: i64,
    pub inverted: bool,
}

impl Cell {
    /// For a slot of the lane that is read by `route`, where `planes` have a lane for each plane.
    pub fn of(planes: Planes, route: Route, slot: usize) -> Cell {
        let on_wire = if route.mirrored { SLOTS - 1 - slot } else { slot };
        let at = route.delay - planes.sent.routes[route.plane].delay + on_wire as i64;
        Cell {
            index: SLOTS * route.plane + at.rem_euclid(SLOTS as i64) as usize,
            late: planes.wanted.channels as i64 * at.div_euclid(SLOTS as i64),
            inverted: route.inverted,
        }
    }

    /// What is there if the lane has `source` in that slot.
    pub fn holding(self, source: Source) -> Source {
        let placement = source.placement.later(self.late);
        Source { inverted: source.inverted != self.inverted, placement, ..source }
    }
}

/// The routes by which a table's planes are read, for a link that has this `wiring`.
pub(super) fn routes(wiring: &Wiring) -> Vec<Route> {
    let mut routes = vec![Route::default(); wiring.routes.len()];
    for &Route { plane, delay, .. } in &wiring.routes {
        routes[plane] = Route { plane, delay, ..Route::default() };
    }
    routes
}

impl<'a> Table<'a> {
    /// Measures the `runs` of a link whose DE is where `wiring` has it.
    pub fn new(planes: Planes<'a>, wiring: &Wiring, runs: &[usize]) -> Table<'a> {
        let mut channels = vec![None; planes.sent.slots.len()];
        for (at, &route) in wiring.routes.iter().enumerate() {
            let (channel, lane) = wiring.lane(at);
            for slot in if lane == CONTROL_LANE { CONTROL_SLOTS } else { 0 }..SLOTS {
                channels[Cell::of(planes, route, slot).index] = Some(channel);
            }
        }
        let nearest = nearest::matches(planes, runs, &channels);
        let alike = nearest.iter().enumerate();
        let alike = alike
            .filter_map(|(slot, matched)| Some((slot, matched.filter(Match::is_alike)?.source)));
        let damage = |run: usize| {
            let wrong = alike.clone().map(|(slot, source)| planes.differing(run, slot, source));
            wrong.fold(0, |all, wrong| all | wrong)
        };
        let samples = undamaged(planes.sent, runs.iter().map(|&run| (run, damage(run))).collect());
        Table { planes, samples, nearest, columns: RefCell::default() }
    }

    pub fn cell(&self, route: Route, slot: usize) -> Cell {
        Cell::of(self.planes, route, slot)
    }

    /// What every slot fits at `placement`.
    pub fn column(&self, placement: Placement) -> Rc<[Fits]> {
        let measure = || {
            let slots = Vec::from_iter(0..self.planes.sent.slots.len());
            self.planes.fits(&self.samples, &slots, placement).into()
        };
        self.columns.borrow_mut().entry(placement).or_insert_with(measure).clone()
    }

    /// What a lane's slot fits at `placement`.
    pub fn fits(&self, cell: Cell, placement: Placement) -> Fits {
        let Fits([plain, inverted]) = self.column(placement.later(cell.late))[cell.index];
        Fits(if cell.inverted { [inverted, plain] } else { [plain, inverted] })
    }

    /// Whether anything shows that a channel is at `placement`, and not at `home`: a slot that fits
    /// only there, or that none still has its own bit where the picture has left.
    pub fn shows_move(&self, slots: &[usize], placement: Placement, home: Placement) -> bool {
        let inside = |&(run, clocks): &(usize, u64)| {
            (run, clocks & self.planes.wanted_in(run, placement)[INSIDE])
        };
        let inside: Vec<(usize, u64)> = self.samples.iter().map(inside).collect();
        let (moved, unmoved) = (self.column(placement), self.planes.fits(&inside, slots, home));
        let fits_only_there = slots
            .iter()
            .zip(unmoved)
            .any(|(&slot, in_place)| in_place.any() == 0 && moved[slot].any() != 0);
        let outside =
            self.samples.iter().zip(&inside).map(|(all, inner)| (all.0, all.1 & !inner.1));
        let outside = self.planes.fits(&Vec::from_iter(outside), slots, home);
        let at_home = self.column(home);
        let moving = slots.iter().zip(outside).filter(|(slot, _)| !at_home[**slot].is_level());
        let stayed = moving
            .clone()
            .filter(|(slot, outside)| at_home[**slot].any() != 0 && !outside.is_level());
        fits_only_there || STAYED_PARTS * stayed.count() <= moving.count()
    }

    /// The source that a lane's slot is most like.
    pub fn nearest(&self, cell: Cell) -> Option<Source> {
        let back = Cell { late: -cell.late, ..cell };
        self.nearest[cell.index].filter(Match::is_alike).map(|matched| back.holding(matched.source))
    }

    /// The placements of those sources, the commonest first.
    pub fn placements(&self) -> Vec<Placement> {
        let mut votes = BTreeMap::new();
        for matched in self.nearest.iter().flatten().filter(|matched| matched.is_alike()) {
            *votes.entry(matched.source.placement).or_insert(0) += 1;
        }
        let mut placements = Vec::from_iter(votes.keys().copied());
        placements.sort_by_key(|placement| Reverse(votes[placement]));
        placements
    }
}

/// For each run with its `damage`, the other clocks. Damage to most of a picture is another
/// picture, and then all clocks count.
pub(super) fn undamaged(sent: &Sent, damage: Vec<(usize, u64)>) -> Vec<(usize, u64)> {
    let [damaged, all] = damage.iter().fold([0, 0], |[damaged, all], &(run, clocks)| {
        [damaged + u64::from(clocks.count_ones()), all + u64::from(sent.clocks[run].count_ones())]
    });
    let is_local = 2 * damaged <= all;
    let rest =
        |(run, clocks): (usize, u64)| (run, sent.clocks[run] & !if is_local { clocks } else { 0 });
    damage.into_iter().map(rest).collect()
}
