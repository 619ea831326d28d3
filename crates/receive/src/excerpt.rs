//! A few words of every lane, to draw.

use lvdssim_link::{Picoseconds, SLOTS};

/// One word on every data lane, with the word before it and the word after, as they are on the wire.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Excerpt {
    /// When the middle word starts. A word file has no times.
    pub time: Option<Picoseconds>,
    /// For each lane, the odd channel's first, the level in each slot: `None` where it is unknown.
    pub lanes: Vec<[Option<bool>; 3 * SLOTS]>,
    /// For each lane, the slots of the middle word that are known to be wrong, slot 0 in bit 6.
    pub wrong: Vec<u8>,
    /// The number of the middle word, from the start of the capture.
    pub(crate) word: u64,
}

impl Excerpt {
    /// Puts the lanes, which are in the order of the pins, in this order.
    pub(crate) fn reorder(&mut self, planes: &[usize]) {
        self.lanes = planes.iter().map(|&plane| self.lanes[plane]).collect();
        self.wrong = planes.iter().map(|&plane| self.wrong[plane]).collect();
    }
}
