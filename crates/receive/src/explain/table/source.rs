//! What a slot can carry: a bit of the picture, from some place in it.

use lvdssim_link::{Bit, Color};

use crate::pins::members;

/// A picture has ten bits a color here, whatever the link's depth, and the top one is bit 9.
pub(crate) const DEPTH: usize = 10;
/// The bits of a pixel are numbered from red's lowest to blue's highest. This one is always 0.
pub(crate) const ZERO: usize = 3 * DEPTH;
/// This one is 1 wherever there is a pixel.
pub(crate) const INSIDE: usize = ZERO + 1;

/// Each of those bits during 64 link clocks, the first one lowest.
pub(crate) type Bits = [u64; INSIDE + 1];

/// Which pixel a slot shows. At link clock `i` of line `l` it is the one at
/// (`channels * i + x`, `l + y`), counted from the right if `mirrored` and from below if `flipped`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Placement {
    pub mirrored: bool,
    pub flipped: bool,
    pub y: i64,
    pub x: i64,
}

impl Placement {
    /// That of a channel that is right.
    pub fn of(channel: usize) -> Placement {
        Placement { x: channel as i64, ..Placement::default() }
    }

    /// That of a slot which is this many pixels later.
    pub fn later(self, pixels: i64) -> Placement {
        Placement { x: self.x - pixels, ..self }
    }

    /// How far it is from `other`, to tell the simpler of two that fit.
    pub fn distance(self, other: Placement) -> u64 {
        let turns =
            u64::from(self.mirrored != other.mirrored) + u64::from(self.flipped != other.flipped);
        self.x.abs_diff(other.x) + 2 * self.y.abs_diff(other.y) + 3 * turns
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Source {
    pub bit: usize,
    pub inverted: bool,
    pub placement: Placement,
}

impl Source {
    /// The clocks of a run at which `levels` are not this, where it is inside the picture. `bits` are
    /// those at its placement.
    pub fn differing(self, levels: u64, bits: &Bits) -> u64 {
        (if self.inverted { !levels } else { levels } ^ bits[self.bit]) & bits[INSIDE]
    }
}

/// The bits that a slot equals at one placement, and those whose inverse it is.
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

    /// Whether the slot has one level.
    pub fn is_level(self) -> bool {
        self.any() >> ZERO != 0
    }

    /// Every bit that fits, and whether inverted.
    pub fn each(self) -> impl Iterator<Item = (usize, bool)> {
        let of =
            move |inverted| members(self.0[usize::from(inverted)]).map(move |bit| (bit, inverted));
        of(false).chain(of(true))
    }
}

/// The bit of the picture that a mapping of `depth` bits a color means by `bit`.
pub(crate) fn of_picture(bit: Bit, depth: u8) -> Option<usize> {
    let Bit::Color(color, number) = bit else { return None };
    Some(DEPTH * color as usize + DEPTH - usize::from(depth) + usize::from(number))
}

/// What such a mapping calls a bit of the picture. Those below its lowest are `R-1` and so on.
pub(crate) fn name(bit: usize, depth: u8) -> String {
    let number = (bit % DEPTH) as i64 + i64::from(depth) - DEPTH as i64;
    Color::ALL.get(bit / DEPTH).map_or("0".into(), |color| format!("{}{number}", color.letter()))
}
