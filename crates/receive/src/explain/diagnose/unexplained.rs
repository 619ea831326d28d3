//! The pixels that are still wrong once a diagnosis is allowed for.

use std::ops::RangeInclusive;

use lvdssim_link::{Bit, Color, Picture};

use super::encoding::{Diagnosis, bits};

/// Up to this many wrong bits are each told apart.
const FEW_BITS: u32 = 4;
/// A diagnosis holds if it leaves at most this part of the pixels wrong, or less than a lane's bits.
const SMALL_PARTS: u64 = 4;
const SMALL_BITS: usize = 6;

/// What a wrong bit has in place of its own value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Instead {
    Constant(bool),
    Inverse,
    Other(Bit),
}

pub(crate) struct Unexplained {
    pub pixels: u64,
    pub columns: RangeInclusive<u32>,
    pub lines: RangeInclusive<u32>,
    /// The first wrong pixel, with what was wanted and got at the mapping's depth.
    pub first: (u32, u32),
    pub values: [[u16; 3]; 2],
    pub bits: Vec<(Bit, Option<Instead>)>,
    /// A move of just the wrong pixels that would make them right.
    pub source: Option<(i64, i64)>,
}

impl Unexplained {
    /// Whether few pixels, or few bits of each, are wrong in a picture of this size.
    pub fn is_small(&self, (width, height): (u32, u32)) -> bool {
        SMALL_PARTS * self.pixels <= u64::from(width) * u64::from(height)
            || self.bits.len() <= SMALL_BITS
    }
}

impl Diagnosis {
    /// `shown` is the frame as this diagnosis reads it.
    pub fn unexplained(&self, shown: &Picture, expected: &Picture) -> Option<Unexplained> {
        let (depth, masks) = (self.encoding.mapping.depth(), self.masks());
        let pixels = || {
            let (width, height) = shown.size();
            (0..height).flat_map(move |y| (0..width).map(move |x| (x, y))).filter_map(|(x, y)| {
                let wanted = self.wanted(expected, x.into(), y.into())?;
                let got = bits(shown.pixel(x, y, 10));
                Some(((x, y), wanted, got, masks[x as usize % self.wiring.channels.count()]))
            })
        };
        let wrong = || pixels().filter(|(_, wanted, got, mask)| (wanted ^ got) & mask != 0);
        let (first, wanted, got, _) = wrong().next()?;
        let (mut count, mut wrong_bits, mut low, mut high) = (0, 0, first, first);
        for ((x, y), wanted, got, mask) in wrong() {
            (count, wrong_bits) = (count + 1, wrong_bits | (wanted ^ got) & mask);
            (low.0, high) = (low.0.min(x), (high.0.max(x), y));
        }
        let name =
            |bit: u32| Bit::Color(Color::ALL[bit as usize / 10], (bit % 10) as u8 + depth - 10);
        let instead = |bit: u32| {
            // The bits that this one has always equaled, and above them 0, 1 and its own inverse.
            let same = pixels().fold(u64::MAX, |same, (_, wanted, got, _)| {
                let all = u64::from(wanted) | 2 << 32 | u64::from(!wanted >> bit & 1) << 34;
                same & if got >> bit & 1 != 0 { all } else { !all }
            });
            let others = same as u32 & (masks[0] | masks[1]);
            match (same >> 32 & 7).trailing_zeros() {
                level @ 0..2 => Some(Instead::Constant(level == 1)),
                2 => Some(Instead::Inverse),
                _ => {
                    let nearest = (0..30u32)
                        .filter(|other| others >> other & 1 != 0)
                        .min_by_key(|other| other.abs_diff(bit));
                    nearest.map(|other| Instead::Other(name(other)))
                }
            }
        };
        let few = wrong_bits.count_ones() <= FEW_BITS;
        let moves = [(0, -1), (0, 1), (-1, 0), (1, 0), (-2, 0), (2, 0)];
        let explains = |&(right, down): &(i64, i64)| {
            wrong().all(|((x, y), _, got, mask)| {
                let wanted = self.wanted(expected, i64::from(x) + right, i64::from(y) + down);
                wanted.is_none_or(|wanted| (wanted ^ got) & mask == 0)
            })
        };
        let at_depth =
            |bits: u32| [0, 10, 20].map(|color| (bits >> color & 0x3ff) as u16 >> (10 - depth));
        Some(Unexplained {
            pixels: count,
            columns: low.0..=high.0,
            lines: low.1..=high.1,
            first,
            values: [wanted, got].map(at_depth),
            bits: (0..30)
                .filter(|bit| wrong_bits >> bit & 1 != 0)
                .map(|bit| (name(bit), few.then(|| instead(bit)).flatten()))
                .collect(),
            source: moves
                .into_iter()
                .filter(|_| !few && high.0 > low.0 && high.1 > low.1)
                .find(explains),
        })
    }

    /// The bits that the pixel shown at (x, y) should have, unless it is from outside the picture.
    fn wanted(&self, expected: &Picture, x: i64, y: i64) -> Option<u32> {
        let (channels, (width, height)) = (self.wiring.channels, expected.size());
        let channel = x.rem_euclid(channels.count() as i64);
        let placement = self.encoding.placement(channel as usize, channels);
        let x = u32::try_from(x - channel + placement.x).ok().filter(|&x| x < width)?;
        let y = u32::try_from(y + placement.y).ok().filter(|&y| y < height)?;
        let (pixel, shift) = (expected.pixel(x, y, 10), self.encoding.bit_shift);
        let moved = |value: u16| if shift < 0 { value >> -shift } else { value << shift & 0x3ff };
        Some(bits(self.encoding.order.map(|color| moved(pixel[color]))))
    }

    /// For each channel, the bits of a pixel that this diagnosis has a say in.
    fn masks(&self) -> [u32; 2] {
        let (mapping, shift) = (self.encoding.mapping, self.encoding.bit_shift);
        let mut masks = [0; 2];
        for at in (0..self.wiring.routes.len()).filter(|at| self.dead >> at & 1 == 0) {
            let (channel, lane) = self.wiring.lane(at);
            for bit in mapping.slots(lane) {
                let Bit::Color(color, bit) = bit else { continue };
                let bit = i32::from(bit + 10 - mapping.depth());
                masks[channel] |=
                    u32::from(shift <= 0 || bit - shift >= 2) << (10 * color as i32 + bit);
            }
        }
        masks
    }
}
