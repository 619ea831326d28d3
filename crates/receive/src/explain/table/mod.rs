//! The slot table: which bits of the expected picture each slot carries. This module only measures,
//! and knows nothing about faults.
//!
//! A slot *fits* a bit at a [`Placement`] if it equals that bit, or its inverse, at every sampled
//! clock. Pixels that are wrong with any wiring of the slots, as in a damaged block, are ignored.
//!
//! A *run* is 64 consecutive link clocks of one line. The *home* placement of a channel is the
//! placement that the channel has in a correct link.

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

/// The number of slots for DE, VS and HS at the start of the control lane's word.
pub(super) const CONTROL_SLOTS: usize = 3;
/// In a shifted channel, up to 1/N of the slots may appear not to be shifted, as the slots of a
/// skewed lane can.
const UNSHIFTED_DIVISOR: usize = 6;

pub(super) struct Table<'a> {
    /// Every plane as it is on the wire, corrected only for its known delay.
    pub planes: Planes<'a>,
    /// The sampled runs, each as its number and a mask of the clocks that are compared.
    samples: Vec<(usize, u64)>,
    /// The best match of each slot.
    nearest: Vec<Option<Match>>,
    /// A cache of the results of [`Table::column`].
    columns: RefCell<FxHashMap<Placement, Rc<[Fits]>>>,
}

/// The position of a lane's slot in the table.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    pub index: usize,
    /// By how many pixels the table's slot is late, relative to the lane's slot.
    pub late: i64,
    /// True if the table's slot is the inverse of the lane's slot.
    pub inverted: bool,
}

impl Cell {
    /// The cell of `slot` in the lane that is read with `route`. `planes` must have been read with
    /// one route for each plane, in the order of the planes.
    pub fn of(planes: Planes, route: Route, slot: usize) -> Cell {
        let on_wire = if route.mirrored { SLOTS - 1 - slot } else { slot };
        let at = route.delay - planes.sent.routes[route.plane].delay + on_wire as i64;
        Cell {
            index: SLOTS * route.plane + at.rem_euclid(SLOTS as i64) as usize,
            late: planes.wanted.channels as i64 * at.div_euclid(SLOTS as i64),
            inverted: route.inverted,
        }
    }

    /// What the table has in this cell if the lane's slot carries `source`.
    pub fn holding(self, source: Source) -> Source {
        let placement = source.placement.later(self.late);
        Source { inverted: source.inverted != self.inverted, placement, ..source }
    }
}

/// The routes for reading the planes of a table: one for each plane, with only the delay that
/// `wiring` gives it.
pub(super) fn routes(wiring: &Wiring) -> Vec<Route> {
    let mut routes = vec![Route::default(); wiring.routes.len()];
    for &Route { plane, delay, .. } in &wiring.routes {
        routes[plane] = Route { plane, delay, ..Route::default() };
    }
    routes
}

impl<'a> Table<'a> {
    /// Measures the table on `runs`. `wiring` tells which slots carry DE, VS and HS.
    pub fn new(planes: Planes<'a>, wiring: &Wiring, runs: &[usize]) -> Table<'a> {
        let mut channels = vec![None; planes.sent.slots.len()];
        for (at, &route) in wiring.routes.iter().enumerate() {
            let (channel, lane) = wiring.lane(at);
            for slot in if lane == CONTROL_LANE { CONTROL_SLOTS } else { 0 }..SLOTS {
                channels[Cell::of(planes, route, slot).index] = Some(channel);
            }
        }
        let nearest = nearest::matches(planes, runs, &channels);
        let close = nearest.iter().enumerate();
        let close = close
            .filter_map(|(slot, matched)| Some((slot, matched.filter(Match::is_close)?.source)));
        let damage = |run: usize| {
            let wrong = close.clone().map(|(slot, source)| planes.differing(run, slot, source));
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

    /// True if there is evidence that the `slots` of a channel are at `placement`, and not at
    /// `home`. Either some slot fits only at `placement`, or almost no slot still carries its
    /// unshifted bit in the area that the shifted picture does not cover.
    pub fn shows_shift(&self, slots: &[usize], placement: Placement, home: Placement) -> bool {
        let inside = |&(run, clocks): &(usize, u64)| {
            (run, clocks & self.planes.wanted_in(run, placement)[INSIDE])
        };
        let inside: Vec<(usize, u64)> = self.samples.iter().map(inside).collect();
        let moved = self.column(placement);
        let unmoved = self.planes.fits(&inside, slots, home);
        let fits_only_there = slots
            .iter()
            .zip(unmoved)
            .any(|(&slot, in_place)| in_place.any() == 0 && moved[slot].any() != 0);
        let outside =
            self.samples.iter().zip(&inside).map(|(&(run, all), &(_, inner))| (run, all & !inner));
        let outside = self.planes.fits(&Vec::from_iter(outside), slots, home);
        let at_home = self.column(home);
        let toggling = slots.iter().zip(outside).filter(|(slot, _)| !at_home[**slot].is_constant());
        let unshifted = toggling
            .clone()
            .filter(|(slot, outside)| at_home[**slot].any() != 0 && !outside.is_constant());
        fits_only_there || UNSHIFTED_DIVISOR * unshifted.count() <= toggling.count()
    }

    /// The source that best matches a lane's slot, if the match is close.
    pub fn nearest(&self, cell: Cell) -> Option<Source> {
        let back = Cell { late: -cell.late, ..cell };
        self.nearest[cell.index].filter(Match::is_close).map(|matched| back.holding(matched.source))
    }

    /// The placements of the close matches of all slots, the most frequent first.
    pub fn placements(&self) -> Vec<Placement> {
        let mut votes = BTreeMap::new();
        for matched in self.nearest.iter().flatten().filter(|matched| matched.is_close()) {
            *votes.entry(matched.source.placement).or_insert(0) += 1;
        }
        let mut placements = Vec::from_iter(votes.keys().copied());
        placements.sort_by_key(|placement| Reverse(votes[placement]));
        placements
    }
}

/// Takes the number of each run and a mask of its damaged clocks, and returns the number and a mask
/// of the undamaged clocks. If more than half of all clocks are damaged, the frame is treated as
/// another picture, and all clocks are returned.
pub(super) fn undamaged(sent: &Sent, damage: Vec<(usize, u64)>) -> Vec<(usize, u64)> {
    let [damaged, all] = damage.iter().fold([0, 0], |[damaged, all], &(run, clocks)| {
        [damaged + u64::from(clocks.count_ones()), all + u64::from(sent.clocks[run].count_ones())]
    });
    let is_local = 2 * damaged <= all;
    let rest =
        |(run, clocks): (usize, u64)| (run, sent.clocks[run] & !if is_local { clocks } else { 0 });
    damage.into_iter().map(rest).collect()
}
