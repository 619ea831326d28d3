//! How a word is held in a byte, and how finely a slot is measured.

use lvdssim_link::MAX_LANES;

/// The most data lanes in a link.
pub(crate) const MAX_PLANES: usize = 2 * MAX_LANES;
/// The bit of slot 0.
pub(crate) const FIRST_SLOT: u8 = 0x40;
pub(crate) const ALL_SLOTS: u8 = 0x7f;
/// The slot that starts with the clock's rising edge.
pub(crate) const RISING_SLOT: usize = 5;
/// The parts of a slot that are told apart. At usual rates one is about 2 ps.
pub(crate) const BINS: usize = 1024;
/// Half a slot, less what timestamps and bins lose to rounding. An edge that is this far from its
/// place is on the sampling point.
pub(crate) const HALF_SLOT: f64 = 0.498;

/// The slots at which a word that is sent over and over rises.
pub(crate) fn rises(word: u8) -> u8 {
    word & !(word >> 1 | word << 6) & ALL_SLOTS
}
