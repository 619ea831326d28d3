//! Going through the steps of one period. A check spends a quarter of its time here.

use lvdssim_link::SLOTS;
use lvdssim_wave::Step;

use super::edges::Edges;
use crate::sample::slots::{ALL_SLOTS, BINS};

/// For each set of eight wires, a byte a wire that has all seven slots if the wire is in it.
static BYTES: [u64; 256] = {
    let (mut table, mut bits) = ([0; 256], 1);
    while bits < 256 {
        table[bits] = table[bits >> 1] << 8 | ((bits as u64 & 1) * ALL_SLOTS as u64);
        bits += 1;
    }
    table
};

/// A period, cut into bins.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    end: u64,
    length: u64,
    coarse: u32,
    scale: u64,
}

/// The grids of the latest lengths. A clock has few, and a division takes as long as a few steps.
#[derive(Clone)]
pub(super) struct Grids([Grid; 4]);

impl Grids {
    pub fn new() -> Grids {
        Grids([Grid::new(0, 1); 4])
    }

    /// That of the period of `length` that ends at `end`.
    #[inline(always)]
    pub fn get(&mut self, end: u64, length: u64) -> Grid {
        let grid = &mut self.0[length as usize % 4];
        if grid.length != length {
            *grid = Grid::new(end, length);
        }
        Grid { end, ..*grid }
    }
}

impl Grid {
    fn new(end: u64, length: u64) -> Grid {
        // A bench with no timescale has periods of seconds, which are too long for 32 bits.
        let coarse = (length >> 24).checked_ilog2().unwrap_or(0);
        Grid { end, length, coarse, scale: (((SLOTS * BINS) as u64) << 32) / (length >> coarse) }
    }

    /// How many bins into the period a step is.
    #[inline(always)]
    pub fn position(self, step: &Step) -> usize {
        let offset = self.length.saturating_sub(self.end - step.time) >> self.coarse;
        ((offset * self.scale + (1 << 31)) >> 32) as usize
    }
}

/// What one pass over a period shows.
pub(super) struct Sweep {
    pub high: Samples,
    /// The wires that are ever unknown.
    pub unknown: u32,
    /// The least time between two steps.
    pub shortest: u64,
    /// The bin in which the clock last changes.
    pub fall: usize,
    /// The wires that the last step changes.
    pub changed: u32,
}

impl Sweep {
    /// Each edge after the levels of `first` flips the samples after it, and is shown to `edges`.
    #[inline(always)]
    pub fn of(first: &Step, steps: &[Step], clock: u32, grid: Grid, edges: &mut Edges) -> Sweep {
        let (mut last, mut changed, mut high) = (first, 0, Samples::of(first.high));
        let (mut unknown, mut shortest, mut fall) = (first.unknown, u64::MAX, 0);
        for step in steps {
            let position = grid.position(step);
            changed = last.high ^ step.high;
            edges.see(position % BINS, last, step);
            high = high.flipped(changed, edges.samples_after(position));
            fall = if changed & clock != 0 { position } else { fall };
            shortest = shortest.min(step.time - last.time);
            (last, unknown) = (step, unknown | step.unknown);
        }
        Sweep { high, unknown, shortest, fall, changed }
    }
}

/// The seven samples of each of 16 wires, a byte a wire.
#[derive(Clone, Copy)]
pub(super) struct Samples([u64; 2]);

impl Samples {
    /// Those of wires that hold these levels throughout.
    #[inline(always)]
    pub fn of(high: u32) -> Samples {
        Samples([high as u8, (high >> 8) as u8].map(|wires| BYTES[usize::from(wires)]))
    }

    /// With those that are `after` an edge flipped, for the wires that have `changed` there.
    #[inline(always)]
    pub fn flipped(self, changed: u32, after: [u64; 2]) -> Samples {
        let flips = Samples::of(changed).0;
        Samples([0, 1].map(|half| self.0[half] ^ flips[half] & after[half]))
    }

    #[inline(always)]
    pub fn all(self) -> u128 {
        u128::from(self.0[0]) | u128::from(self.0[1]) << 64
    }
}
