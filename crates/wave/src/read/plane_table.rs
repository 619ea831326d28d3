//! A lookup table that converts known levels to the planes of a step, one byte at a time.

use super::taps::Planes;

pub(super) struct PlaneTable {
    all_low: Planes,
    /// For each byte of the levels and each value of that byte, the bits that differ from
    /// `all_low`.
    flips: Vec<[Planes; 256]>,
}

impl PlaneTable {
    /// Builds the table for at most 128 `bits` of levels. `planes` does the conversion, and each
    /// level must affect a separate part of its result.
    pub fn new(bits: usize, planes: impl Fn(u128) -> Planes) -> PlaneTable {
        let all_low = planes(0);
        let flips = |byte: usize| {
            let mut flips = [0; 256];
            for value in 1..256usize {
                flips[value] = match value & (value - 1) {
                    0 => planes((value as u128) << (8 * byte)) ^ all_low,
                    rest => flips[rest] ^ flips[value ^ rest],
                };
            }
            flips
        };
        PlaneTable { all_low, flips: (0..bits.div_ceil(8)).map(flips).collect() }
    }

    /// The planes for the levels in `bytes`, lowest byte first.
    #[inline(always)]
    pub fn planes(&self, bytes: impl IntoIterator<Item = u8>) -> Planes {
        let flips = self.flips.iter().zip(bytes).map(|(flips, byte)| flips[usize::from(byte)]);
        flips.fold(self.all_low, |planes, flips| planes ^ flips)
    }
}
