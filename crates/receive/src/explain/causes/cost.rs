//! What it costs to assume a fault. Of the patterns that fit the table the cheapest is named, so
//! fewer faults win, and of faults that look alike in a plain picture the commoner one.

pub(super) const COMMON: f32 = 1.0;
pub(super) const USUAL: f32 = 1.06;
pub(super) const RARE: f32 = 1.15;
/// Bits that are wrong by themselves, in one way. Each of them then adds to this.
pub(super) const STRAYS: f32 = 1.2;
pub(super) const STUCK_BIT: f32 = 0.2;
/// What only loses a tie, such as changing a guess.
pub(super) const TIE: f32 = 0.02;
/// A pattern that costs no more than this beyond the cheapest has as few faults, and is named too.
pub(super) const AS_LIKELY: f32 = 0.45;

/// So many pixels that are wrong by themselves. One is likelier than any fault, and a dozen than two.
pub(super) fn of_wrong_pixels(pixels: u64) -> f32 {
    0.8 + 0.1 * pixels as f32
}
