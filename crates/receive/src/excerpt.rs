//! A few words of every lane, for drawing the waveform around a finding.

use lvdssim_link::{Picoseconds, SLOTS};

/// Three consecutive words of every data lane, as they are on the wire.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Excerpt {
    /// When the middle word starts. A word file has no times.
    pub time: Option<Picoseconds>,
    /// The level in each slot of each lane, or `None` where it is unknown. The lanes of the odd
    /// channel come first.
    pub lanes: Vec<[Option<bool>; 3 * SLOTS]>,
    /// For each lane, a mask of the middle word's slots that are known to be wrong. Slot 0 is bit
    /// 6.
    pub wrong: Vec<u8>,
    /// The number of the middle word, from the start of the capture.
    pub(crate) word: u64,
}

impl Excerpt {
    /// Reorders the lanes, which start in the order of the pins, so that lane `i` is `planes[i]`.
    pub(crate) fn reorder(&mut self, planes: &[usize]) {
        self.lanes = planes.iter().map(|&plane| self.lanes[plane]).collect();
        self.wrong = planes.iter().map(|&plane| self.wrong[plane]).collect();
    }
}
