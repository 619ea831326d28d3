//! Holding what a lane needs against the table.

use std::rc::Rc;

use super::coloring::Taken;
use crate::explain::table::source::{Fits, Placement, ZERO};
use crate::explain::table::{Cell, Table};
use crate::measure::wiring::Route;

const LEVELS: [Taken; 2] =
    [Taken { bit: ZERO, inverted: false, late: 0 }, Taken { bit: ZERO, inverted: true, late: 0 }];

/// The color slots of a lane, and what each should carry.
pub(super) type Needs = Vec<(usize, Taken)>;

/// The columns of the table around one channel's placement.
pub(super) struct Window<'a> {
    table: &'a Table<'a>,
    reach: i64,
    columns: Vec<Rc<[Fits]>>,
}

impl<'a> Window<'a> {
    pub fn new(table: &'a Table<'a>, placement: Placement) -> Window<'a> {
        // A lane may be a word off, a bit of it another, and a color a pixel.
        let reach = 2 * table.planes.wanted.channels as i64 + 1;
        Window {
            table,
            reach,
            columns: (-reach..=reach).map(|late| table.column(placement.later(late))).collect(),
        }
    }

    fn has(&self, cell: Cell, taken: Taken) -> bool {
        let column = self.columns.get((self.reach + cell.late + taken.late) as usize);
        column
            .is_some_and(|cells| cells[cell.index].has(taken.bit, taken.inverted != cell.inverted))
    }

    /// A bit for each slot that does not carry what it needs by `route`.
    pub fn misses(&self, needs: &Needs, route: Route) -> u8 {
        let is_missed =
            |&&(slot, taken): &&(usize, Taken)| !self.has(self.table.cell(route, slot), taken);
        needs.iter().filter(is_missed).fold(0, |misses, (slot, _)| misses | 1 << slot)
    }

    /// Whether a bit that changes is right by `route`. On flat color it fits a word later too, but
    /// only since that puts its first pixel out of sight.
    pub fn is_on_time(&self, needs: &Needs, route: Route) -> bool {
        needs.iter().any(|&(slot, taken)| {
            let cell = self.table.cell(route, slot);
            self.has(cell, taken) && !LEVELS.iter().any(|&level| self.has(cell, level))
        })
    }

    /// How many of those `misses` are neither constant nor a clock late.
    pub fn crossed(&self, needs: &Needs, route: Route, misses: u8) -> u8 {
        let clock = self.table.planes.wanted.channels as i64;
        let is_crossed = |&&(slot, taken): &&(usize, Taken)| {
            let late = [-clock, clock].map(|late| Taken { late: taken.late + late, ..taken });
            !LEVELS
                .into_iter()
                .chain(late)
                .any(|other| self.has(self.table.cell(route, slot), other))
        };
        needs.iter().filter(|(slot, _)| misses >> slot & 1 != 0).filter(is_crossed).count() as u8
    }
}
