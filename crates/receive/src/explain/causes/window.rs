//! Compares the bits that a lane should carry with the slot table.

use std::rc::Rc;

use super::coloring::SentBit;
use crate::explain::table::source::{Fits, Placement, ZERO};
use crate::explain::table::{Cell, Table};
use crate::measure::wiring::Route;

const CONSTANTS: [SentBit; 2] = [
    SentBit { bit: ZERO, inverted: false, late: 0 },
    SentBit { bit: ZERO, inverted: true, late: 0 },
];

/// For each color slot of a lane, its number and the bit that it should carry.
pub(super) type Needs = Vec<(usize, SentBit)>;

/// The columns of the table for the placements within `reach` pixels of one channel's placement.
pub(super) struct Window<'a> {
    table: &'a Table<'a>,
    reach: i64,
    columns: Vec<Rc<[Fits]>>,
}

impl<'a> Window<'a> {
    pub fn new(table: &'a Table<'a>, placement: Placement) -> Window<'a> {
        // Three shifts can add up: one word for the lane, one word for a bit, and one pixel for a
        // color.
        let reach = 2 * table.planes.wanted.channels as i64 + 1;
        Window {
            table,
            reach,
            columns: (-reach..=reach).map(|late| table.column(placement.later(late))).collect(),
        }
    }

    fn has(&self, cell: Cell, sent: SentBit) -> bool {
        let column = self.columns.get((self.reach + cell.late + sent.late) as usize);
        column.is_some_and(|cells| cells[cell.index].has(sent.bit, sent.inverted != cell.inverted))
    }

    /// A mask of the slots that do not carry the needed bit when the lane is read with `route`.
    pub fn misses(&self, needs: &Needs, route: Route) -> u8 {
        let is_missed =
            |&&(slot, sent): &&(usize, SentBit)| !self.has(self.table.cell(route, slot), sent);
        needs.iter().filter(is_missed).fold(0, |misses, (slot, _)| misses | 1 << slot)
    }

    /// True if at least one bit that toggles is correct with `route`. In flat color, such a bit
    /// also fits one word later, but only because that shift hides the first pixel.
    pub fn is_on_time(&self, needs: &Needs, route: Route) -> bool {
        needs.iter().any(|&(slot, sent)| {
            let cell = self.table.cell(route, slot);
            self.has(cell, sent) && !CONSTANTS.iter().any(|&level| self.has(cell, level))
        })
    }

    /// The number of slots in `misses` that are neither constant nor one link clock early or late.
    pub fn crossed(&self, needs: &Needs, route: Route, misses: u8) -> u8 {
        let clock = self.table.planes.wanted.channels as i64;
        let is_crossed = |&&(slot, sent): &&(usize, SentBit)| {
            let late = [-clock, clock].map(|late| SentBit { late: sent.late + late, ..sent });
            !CONSTANTS
                .into_iter()
                .chain(late)
                .any(|other| self.has(self.table.cell(route, slot), other))
        };
        needs.iter().filter(|(slot, _)| misses >> slot & 1 != 0).filter(is_crossed).count() as u8
    }
}
