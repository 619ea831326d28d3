//! The ways in which a design may change the colors of each pixel before it packs them.

use super::cost;
use crate::explain::table::source::{DEPTH, ZERO};

/// In an [`Order`], a padding byte in place of a color.
const PADDING: usize = 3;
const RGB: [usize; 3] = [0, 1, 2];
pub(crate) const RGB565: [usize; 3] = [5, 6, 5];
/// The number of bits that each color is assumed to have inside the design.
const BYTE: usize = 8;

/// Which colors of the picture are sent as red, green and blue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Order {
    pub colors: [usize; 3],
    /// By how many bytes the pixel stream is late, if a slip is the cause of this order.
    pub slip: i64,
    /// By how many pixels each color is late because of `slip`.
    late: [i64; 3],
}

impl Order {
    pub const UNCHANGED: Order = Order { colors: RGB, slip: 0, late: [0; 3] };

    fn all() -> impl Iterator<Item = Order> {
        let exchanged = [RGB, [2, 1, 0], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1]];
        let in_memory: [&[usize]; 3] = [&RGB, &[2, 1, 0], &[0, 1, 2, PADDING]];
        let slipped = in_memory.into_iter().flat_map(|bytes| {
            let slips: &[i64] = if bytes.contains(&PADDING) { &[1, -1] } else { &[1, -1, 2, -2] };
            slips.iter().map(move |&slip| Order::slipped(bytes, slip))
        });
        exchanged.map(|colors| Order { colors, ..Order::UNCHANGED }).into_iter().chain(slipped)
    }

    /// The order that results if the pixel stream is `slip` bytes late. `bytes` is the layout of a
    /// pixel in memory.
    fn slipped(bytes: &[usize], slip: i64) -> Order {
        let from = RGB.map(|color| bytes[color] as i64 - slip);
        let length = bytes.len() as i64;
        let colors = from.map(|at| bytes[at.rem_euclid(length) as usize]);
        let late = RGB.map(|color| match colors[color] {
            PADDING => 0,
            _ => -from[color].div_euclid(length),
        });
        Order { colors, slip, late }
    }

    /// A name such as `BGR`. A padding byte is written as `0`.
    pub fn name(&self) -> String {
        self.colors.iter().map(|&color| ['R', 'G', 'B', '0'][color]).collect()
    }

    fn cost(&self) -> f32 {
        match self.slip {
            0 if self.colors == RGB => 0.0,
            0 => cost::COMMON,
            _ => cost::RARE,
        }
    }
}

/// Which bits of each color are sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Unchanged,
    /// Each color is shifted up by `bits`, so its top bits are lost. If `zeros` is true, the color
    /// has eight bits, and zeros are shifted in below them.
    ShiftedUp {
        bits: usize,
        zeros: bool,
    },
    /// Each color is shifted down by this many bits.
    ShiftedDown(usize),
    /// Only the top `widths` bits of red, green and blue are sent. The bits below them are zeros
    /// or, if `repeats` is true, copies of the top bits.
    Truncated {
        widths: [usize; 3],
        repeats: bool,
    },
    /// The bits of RGB565 are in the low bits of each color.
    Low565,
    /// RGB565 is one 16-bit word in the low bits of an RGB bus that has red in its top bits.
    Packed565,
    /// The top `width` bits of the selected `colors` are in reverse order.
    Reversed {
        colors: [bool; 3],
        width: usize,
    },
    /// All bits are inverted.
    Negative,
    /// All bits are 0.
    Black,
}

impl Depth {
    /// All variants that a link with `depth` bits per color can show, with its colors in `order`.
    fn all(depth: usize, order: Order) -> Vec<Depth> {
        let mut all =
            vec![Depth::Unchanged, Depth::Low565, Depth::Packed565, Depth::Negative, Depth::Black];
        all.extend(
            [2, 1, 4]
                .into_iter()
                .flat_map(|bits| [true, false].map(|zeros| Depth::ShiftedUp { bits, zeros })),
        );
        all.extend([2, 1].map(Depth::ShiftedDown));
        let reordered = order.colors.map(|color| RGB565[color % 3]);
        for widths in [RGB565, reordered, [8; 3], [6; 3], [5; 3], [4; 3], [3, 3, 2]] {
            if widths[0].min(widths[2]) < depth {
                all.extend([false, true].map(|repeats| Depth::Truncated { widths, repeats }));
            }
        }
        let reversed = |set: usize, width| Depth::Reversed {
            colors: RGB.map(|color| set >> color & 1 != 0),
            width,
        };
        all.extend(
            [depth, BYTE]
                .into_iter()
                .flat_map(|width| (1..=7).rev().map(move |set| reversed(set, width))),
        );
        let mut distinct = Vec::new();
        for variant in all {
            if !distinct.contains(&variant) {
                distinct.push(variant);
            }
        }
        distinct
    }

    /// The (color, bit) of the picture that is sent in place of `bit` of `color`, or `None` if 0 is
    /// sent. Bits are counted from the top.
    fn sent_bit(self, color: usize, bit: usize, depth: usize) -> Option<(usize, usize)> {
        let source_bit = match self {
            Depth::Unchanged | Depth::Negative => Some(bit),
            Depth::Black => None,
            Depth::ShiftedUp { bits, zeros } => {
                Some(bit + bits).filter(|&shifted| shifted < if zeros { BYTE } else { DEPTH })
            }
            Depth::ShiftedDown(bits) => bit.checked_sub(bits),
            Depth::Truncated { widths, repeats } => {
                Some(bit % widths[color]).filter(|&repeated| repeats || repeated == bit)
            }
            Depth::Low565 => (bit + RGB565[color]).checked_sub(depth),
            Depth::Packed565 => {
                let mut all = RGB
                    .into_iter()
                    .flat_map(|color| (0..RGB565[color]).map(move |bit| (color, bit)));
                let unused = 3 * depth - RGB565.iter().sum::<usize>();
                return all.nth((color * depth + bit).checked_sub(unused)?);
            }
            Depth::Reversed { colors, width } if colors[color] && bit < width => {
                Some(width - 1 - bit)
            }
            Depth::Reversed { .. } => Some(bit),
        };
        source_bit.map(|from_top| (color, from_top))
    }

    fn cost(self) -> f32 {
        match self {
            Depth::Unchanged => 0.0,
            Depth::ShiftedUp { bits: 2, .. }
            | Depth::Truncated { widths: RGB565, repeats: false } => cost::USUAL,
            Depth::Negative | Depth::Black => cost::RARE + cost::TIE,
            // This costs more than one stuck bit, so that a single wrong bit is reported as stuck.
            Depth::Truncated { .. } => cost::BIT_FAULT_GROUP + cost::STUCK_BIT + cost::TIE,
            _ => cost::RARE,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Coloring {
    pub order: Order,
    pub depth: Depth,
}

/// The bit of the picture that is sent in a slot.
#[derive(Debug, Clone, Copy)]
pub(super) struct SentBit {
    pub bit: usize,
    pub inverted: bool,
    /// By how many pixels the bit is late.
    pub late: i64,
}

impl Coloring {
    pub const UNCHANGED: Coloring = Coloring { order: Order::UNCHANGED, depth: Depth::Unchanged };

    pub(super) fn all(depth: u8) -> impl Iterator<Item = Coloring> {
        let with = move |order| {
            Depth::all(depth.into(), order).into_iter().map(move |depth| Coloring { order, depth })
        };
        Order::all().flat_map(with)
    }

    pub(super) fn cost(&self) -> f32 {
        self.order.cost() + self.depth.cost()
    }

    /// What is sent in place of `bit` of the picture, on a link with `depth` bits per color.
    pub(super) fn sent_bit(&self, bit: usize, depth: u8) -> SentBit {
        let inverted = self.depth == Depth::Negative;
        let from = self.depth.sent_bit(bit / DEPTH, DEPTH - 1 - bit % DEPTH, depth.into());
        let Some((color, from_top)) =
            from.filter(|&(color, _)| self.order.colors[color] != PADDING)
        else {
            return SentBit { bit: ZERO, inverted, late: 0 };
        };
        let bit = DEPTH * self.order.colors[color] + DEPTH - 1 - from_top;
        SentBit { bit, inverted, late: self.order.late[color] }
    }
}
