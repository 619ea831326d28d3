//! Going through the steps of one period.

use std::array::from_fn;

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

    /// The same for the steps within the period, unless it is a very long one.
    #[inline(always)]
    pub fn fine(self) -> Option<FineGrid> {
        let start = self.end.wrapping_sub(self.length).wrapping_mul(self.scale);
        (self.coarse == 0)
            .then_some(FineGrid { scale: self.scale, bias: (1u64 << 31).wrapping_sub(start) })
    }
}

#[derive(Clone, Copy)]
pub(super) struct FineGrid {
    scale: u64,
    bias: u64,
}

impl FineGrid {
    /// As [`Grid::position`].
    #[inline(always)]
    pub fn position(self, step: &Step) -> usize {
        (step.time.wrapping_mul(self.scale).wrapping_add(self.bias) >> 32) as usize
    }
}

/// What one pass over a period shows.
pub(super) struct Sweep {
    pub high: Samples<2>,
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

/// The seven samples of each wire, a byte a wire, for so many times eight wires.
#[derive(Clone, Copy)]
pub(super) struct Samples<const HALVES: usize>([u64; HALVES]);

impl<const HALVES: usize> Samples<HALVES> {
    /// Those of wires that hold these levels throughout.
    #[inline(always)]
    pub fn of(high: u32) -> Self {
        Samples(from_fn(|half| BYTES[usize::from(high.to_le_bytes()[half])]))
    }

    /// With those that are `after` an edge flipped, for the wires that have `changed` there.
    #[inline(always)]
    pub fn flipped(self, changed: u32, after: [u64; 2]) -> Self {
        let flips = Self::of(changed).0;
        Samples(from_fn(|half| self.0[half] ^ flips[half] & after[half]))
    }

    #[inline(always)]
    pub fn all(self) -> u128 {
        self.0.iter().rev().fold(0, |all, &half| all << 64 | u128::from(half))
    }
}
