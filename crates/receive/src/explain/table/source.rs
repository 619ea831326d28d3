//! What a slot can carry: one bit of the picture, from some position in the picture.

use lvdssim_link::{Bit, Color};

use crate::pins::members;

/// The bits per color in the table, whatever the depth of the link. Bit 9 is the top bit.
pub(crate) const DEPTH: usize = 10;
/// The bits of a pixel are numbered from the lowest of red to the highest of blue. This is the
/// number of an extra bit that is always 0.
pub(crate) const ZERO: usize = 3 * DEPTH;
/// The number of an extra bit that is 1 inside the picture, and 0 outside.
pub(crate) const INSIDE: usize = ZERO + 1;

/// For each bit number, its levels during 64 link clocks. The first clock is in the lowest bit.
pub(crate) type Bits = [u64; INSIDE + 1];

/// Which pixel a slot carries. At link clock `i` of line `l`, it is the pixel at
/// (`channels * i + x`, `l + y`), counted from the right if `mirrored`, and from the bottom if
/// `flipped`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Placement {
    pub mirrored: bool,
    pub flipped: bool,
    pub y: i64,
    pub x: i64,
}

impl Placement {
    /// The placement of `channel` in a correct link.
    pub fn of(channel: usize) -> Placement {
        Placement { x: channel as i64, ..Placement::default() }
    }

    /// This placement, delayed by `pixels`.
    pub fn later(self, pixels: i64) -> Placement {
        Placement { x: self.x - pixels, ..self }
    }

    /// A measure of the distance to `other`. It is used to choose the simpler of two placements
    /// that both fit.
    pub fn distance(self, other: Placement) -> u64 {
        let turns =
            u64::from(self.mirrored != other.mirrored) + u64::from(self.flipped != other.flipped);
        self.x.abs_diff(other.x) + 2 * self.y.abs_diff(other.y) + 3 * turns
    }
}

/// What a slot carries: a bit or its inverse, of the pixel that `placement` selects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Source {
    pub bit: usize,
    pub inverted: bool,
    pub placement: Placement,
}

impl Source {
    /// A mask of the clocks at which `levels` differ from this source, inside the picture. `bits`
    /// are the bits of the picture at this source's placement.
    pub fn differing(self, levels: u64, bits: &Bits) -> u64 {
        (if self.inverted { !levels } else { levels } ^ bits[self.bit]) & bits[INSIDE]
    }
}

/// Two masks of bit numbers: the bits that a slot equals at one placement, and the bits whose
/// inverse it equals.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Fits(pub [u32; 2]);

impl Fits {
    pub const ALL: Fits = Fits([u32::MAX >> 1; 2]);

    pub fn any(self) -> u32 {
        self.0[0] | self.0[1]
    }

    pub fn has(self, bit: usize, inverted: bool) -> bool {
        self.0[usize::from(inverted)] >> bit & 1 != 0
    }

    /// True if the slot is always 0 or always 1.
    pub fn is_constant(self) -> bool {
        self.any() >> ZERO != 0
    }

    /// Every bit that fits, as (bit number, inverted).
    pub fn each(self) -> impl Iterator<Item = (usize, bool)> {
        let of =
            move |inverted| members(self.0[usize::from(inverted)]).map(move |bit| (bit, inverted));
        of(false).chain(of(true))
    }
}

/// The table's number for `bit` of a mapping with `depth` bits per color. `None` if `bit` is not a
/// color bit.
pub(crate) fn of_picture(bit: Bit, depth: u8) -> Option<usize> {
    let Bit::Color(color, number) = bit else { return None };
    Some(DEPTH * color as usize + DEPTH - usize::from(depth) + usize::from(number))
}

/// The name of the table's `bit` in a mapping with `depth` bits per color. Bits below the mapping's
/// lowest bit are named `R-1` and so on.
pub(crate) fn name(bit: usize, depth: u8) -> String {
    let number = (bit % DEPTH) as i64 + i64::from(depth) - DEPTH as i64;
    Color::ALL.get(bit / DEPTH).map_or("0".into(), |color| format!("{}{number}", color.letter()))
}
