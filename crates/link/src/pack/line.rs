//! A line to be packed. This is the input of every back end.

use std::ops::Range;

use crate::Row;

/// One word for each lane of a channel.
pub(super) type LaneWords = [u8; 8];

pub(super) struct Line<'a> {
    /// The link clocks that the line takes in the output words. `fills` and `start` count from the
    /// start of this range.
    pub place: Range<usize>,
    /// The ranges of link clocks that have no pixel, each with the words to fill it with.
    pub fills: [(Range<usize>, LaneWords); 4],
    pub row: Row<'a>,
    /// The link clock of the first pixel.
    pub start: usize,
    /// The DE, VS and HS bits that are sent with the pixels.
    pub control: LaneWords,
}
