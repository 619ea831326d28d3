//! The input of the fast VCD and FST writers: the lanes and buses of a block, and their words.

use super::{Grid, Signal};

pub(super) const SLOTS: usize = 7;
pub(super) const MAX_LANES: usize = 12;
pub(super) const MAX_BUSES: usize = 16;

/// The wires that one stream of bits drives.
#[derive(Debug, Clone, Copy)]
pub struct Lane {
    /// The wire that carries the bits.
    pub wire: Signal,
    /// An optional wire that carries the inverted bits.
    pub complement: Option<Signal>,
}

impl Lane {
    /// Each wire with its level, when the lane is at `level`.
    pub(super) fn wires(self, level: u16) -> impl Iterator<Item = (Signal, u16)> {
        [(self.wire, level)].into_iter().chain(self.complement.map(|wire| (wire, level ^ 1)))
    }
}

/// A signal that changes only at the start of a word.
pub(super) struct Bus {
    pub signal: Signal,
    pub width: usize,
}

/// The words of a block.
pub(super) struct Input<'a> {
    pub grid: Grid,
    pub first_word: u64,
    pub lanes: &'a [&'a [u8]],
    pub buses: &'a [&'a [u16]],
}

impl Input<'_> {
    pub fn words(&self) -> usize {
        self.lanes[0].len()
    }

    /// The number of the first slot of `word`, which is an index within the block.
    pub fn slot(&self, word: usize) -> u64 {
        self.first_word.wrapping_add(word as u64).wrapping_mul(SLOTS as u64)
    }
}
