//! Reads and writes the gamma and the chromaticities of the base block.

use super::BLOCK;
use crate::Optical;

/// This byte holds 100 * gamma - 100.
const GAMMA: usize = 0x17;
const FEATURES: usize = 0x18;
const IS_SRGB: u8 = 0x04;
/// The x and y of red, green, blue and white are in units of 1/1024. Two bytes hold the low two
/// bits of each value, starting at the top bits. The next eight bytes hold the high bits.
const LOW_BITS: usize = 0x19;
const HIGH_BITS: usize = 0x1b;

/// The panel's colors, or a warning that says why they are left out.
pub(super) fn read(base: &[u8; BLOCK]) -> Result<Optical, String> {
    let coordinate = |at: usize| {
        let low = base[LOW_BITS + at / 4] >> (6 - 2 * (at % 4)) & 3;
        f64::from(u16::from(base[HIGH_BITS + at]) << 2 | u16::from(low)) / 1024.0
    };
    // Four decimal places distinguish all steps of 1/1024, and look like the values in a datasheet.
    let rounded = |at: usize| crate::text::round(coordinate(at), 4);
    let colors = [0, 2, 4, 6].map(|at| [rounded(at), rounded(at + 1)]);
    let gamma = match base[GAMMA] {
        // 0xff means that an extension has the gamma. 0 would mean 1.0, but in practice is a byte
        // that was not filled in.
        0 | 0xff => None,
        byte => Some((f64::from(byte) + 100.0) / 100.0),
    };
    let optical = Optical { gamma, ..Optical::of(colors) };
    let why = match optical.validate() {
        Ok(()) => return Ok(optical),
        Err(_) if colors == [[0.0; 2]; 4] => "its chromaticities are all zero".into(),
        Err(invalid) => invalid.message,
    };
    Err(format!("the EDID's colors are left out: {why}"))
}

/// An EDID must have chromaticities and a gamma, so sRGB and the usual gamma are written for those
/// that are not known.
pub(super) fn write(optical: Option<Optical>, base: &mut [u8]) {
    let in_1024ths = |optical: Optical| {
        optical.chromaticities().map(|xy| xy.map(|part| ((part * 1024.0).round() as u16).min(1023)))
    };
    let optical = optical.unwrap_or(Optical::SRGB);
    let gamma = optical.gamma.unwrap_or(Optical::USUAL_GAMMA);
    base[GAMMA] = ((gamma * 100.0 - 100.0).round() as u8).clamp(1, 0xfe);
    let colors = in_1024ths(optical);
    for (at, coordinate) in colors.as_flattened().iter().enumerate() {
        base[LOW_BITS + at / 4] |= ((coordinate & 3) as u8) << (6 - 2 * (at % 4));
        base[HIGH_BITS + at] = (coordinate >> 2) as u8;
    }
    if colors == in_1024ths(Optical::SRGB) {
        base[FEATURES] |= IS_SRGB;
    }
}
