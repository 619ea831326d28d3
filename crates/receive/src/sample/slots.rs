//! How a word is stored in a byte, and how finely time within a slot is measured.

use lvdssim_link::MAX_LANES;

/// The maximum number of data lanes in a link.
pub(crate) const MAX_PLANES: usize = 2 * MAX_LANES;
/// The mask of slot 0 in a word. Slot 6 is bit 0.
pub(crate) const FIRST_SLOT: u8 = 0x40;
pub(crate) const ALL_SLOTS: u8 = 0x7f;
/// The slot that starts with the clock's rising edge.
pub(crate) const RISING_SLOT: usize = 5;
/// The number of bins into which a slot is divided to measure edges. At usual rates a bin is about
/// 2 ps.
pub(crate) const BINS: usize = 1024;
/// Half a slot, minus an allowance for the rounding of timestamps and bins. An edge that is this
/// many slots from the start of a slot is on the sampling point.
pub(crate) const HALF_SLOT: f64 = 0.498;

/// The mask of the slots that start with a rising edge, if `word` is sent repeatedly.
pub(crate) fn rises(word: u8) -> u8 {
    word & !(word >> 1 | word << 6) & ALL_SLOTS
}
