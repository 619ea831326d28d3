//! Converts the steps of one clock period to samples.

use std::array::from_fn;

use lvdssim_link::SLOTS;
use lvdssim_wave::Step;

use super::edges::Edges;
use crate::sample::slots::{ALL_SLOTS, BINS};

/// Expands a mask of eight wires to one byte per wire: [`ALL_SLOTS`] if its bit is set, otherwise
/// 0.
static BYTES: [u64; 256] = {
    let (mut table, mut bits) = ([0; 256], 1);
    while bits < 256 {
        table[bits] = table[bits >> 1] << 8 | ((bits as u64 & 1) * ALL_SLOTS as u64);
        bits += 1;
    }
    table
};

/// One clock period, divided into bins.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    end: u64,
    length: u64,
    /// Times are shifted right by this many bits, so that a long period does not overflow.
    coarse: u32,
    /// The bins per unit of shifted time, with 32 fractional bits.
    scale: u64,
}

/// A cache of grids by period length. A clock has few different lengths, and the division in
/// [`Grid::new`] takes as long as several steps.
#[derive(Clone)]
pub(super) struct Grids([Grid; 4]);

impl Grids {
    pub fn new() -> Grids {
        Grids([Grid::new(0, 1); 4])
    }

    /// The grid of the period that has this `length` and ends at `end`.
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
        // A very low sample rate makes the times saturate, and then a period has no length.
        let scale = (((SLOTS * BINS) as u64) << 32) / (length >> coarse).max(1);
        Grid { end, length, coarse, scale }
    }

    /// The position of `step` in the period, in bins.
    #[inline(always)]
    pub fn position(self, step: &Step) -> usize {
        let offset = self.length.saturating_sub(self.end - step.time) >> self.coarse;
        ((offset * self.scale + (1 << 31)) >> 32) as usize
    }

    /// A faster way to convert a time to a position, valid only for times within this clock period.
    /// It is `None` for a very long period.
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
    /// The position of `step` in the period, in bins.
    #[inline(always)]
    pub fn position(self, step: &Step) -> usize {
        (step.time.wrapping_mul(self.scale).wrapping_add(self.bias) >> 32) as usize
    }
}

/// The result of one pass over the steps of a period.
pub(super) struct Sweep {
    pub high: Samples<2>,
    /// The wires that are unknown at any time in the period.
    pub unknown: u32,
    /// The minimum time between two steps, in picoseconds.
    pub shortest: u64,
    /// The position of the clock's last change in the period, in bins.
    pub fall: usize,
    /// The wires that the last step changes.
    pub changed: u32,
}

impl Sweep {
    /// Starts from the levels of `first`. Each edge in `steps` inverts the later samples of its
    /// wire, and is recorded in `edges`.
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

/// The seven samples of each wire, one byte per wire, for `8 * HALVES` wires.
#[derive(Clone, Copy)]
pub(super) struct Samples<const HALVES: usize>([u64; HALVES]);

impl<const HALVES: usize> Samples<HALVES> {
    /// The samples of wires that keep the levels `high` for the whole period.
    #[inline(always)]
    pub fn of(high: u32) -> Self {
        Samples(from_fn(|half| BYTES[usize::from(high.to_le_bytes()[half])]))
    }

    /// Applies an edge: for the wires in `changed`, inverts the samples in the mask `after`.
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
