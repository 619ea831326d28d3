//! A line to be packed, as every back end takes it.

use std::ops::Range;

use crate::Row;

/// A byte for each lane of a channel.
pub(super) type LaneWords = [u8; 8];

pub(super) struct Line<'a> {
    /// Its link clocks among the words. The others below count from the first of them.
    pub place: Range<usize>,
    /// The link clocks that have no pixel, with their words.
    pub fills: [(Range<usize>, LaneWords); 4],
    /// Its pixels, where they start, and the bits that go with them.
    pub row: Row<'a>,
    pub start: usize,
    pub control: LaneWords,
}
