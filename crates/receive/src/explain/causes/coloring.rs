//! What a design may do to each pixel's colors before it packs them.

use super::cost;
use crate::explain::table::source::{DEPTH, ZERO};

/// In an order, no color of the picture.
const NONE: usize = 3;
const RGB: [usize; 3] = [0, 1, 2];
pub(crate) const RGB565: [usize; 3] = [5, 6, 5];
/// The bits that a picture is taken to have.
const BYTE: usize = 8;

/// Which of the picture's colors goes out as red, green and blue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Order {
    pub colors: [usize; 3],
    /// The bytes by which the pixels are late in memory, if that is the cause, and the pixels by
    /// which each color then is.
    pub slip: i64,
    late: [i64; 3],
}

impl Order {
    pub const PLAIN: Order = Order { colors: RGB, slip: 0, late: [0; 3] };

    fn all() -> impl Iterator<Item = Order> {
        let exchanged = [RGB, [2, 1, 0], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1]];
        let in_memory: [&[usize]; 3] = [&RGB, &[2, 1, 0], &[0, 1, 2, NONE]];
        let slipped = in_memory.into_iter().flat_map(|bytes| {
            let slips: &[i64] = if bytes.contains(&NONE) { &[1, -1] } else { &[1, -1, 2, -2] };
            slips.iter().map(move |&slip| Order::slipped(bytes, slip))
        });
        exchanged.map(|colors| Order { colors, ..Order::PLAIN }).into_iter().chain(slipped)
    }

    /// What comes of a pixel that has these `bytes` in memory, when it is `slip` bytes late.
    fn slipped(bytes: &[usize], slip: i64) -> Order {
        let from = RGB.map(|color| bytes[color] as i64 - slip);
        let length = bytes.len() as i64;
        let colors = from.map(|at| bytes[at.rem_euclid(length) as usize]);
        let late = RGB
            .map(|color| if colors[color] == NONE { 0 } else { -from[color].div_euclid(length) });
        Order { colors, slip, late }
    }

    /// As in `BGR`, with `0` for no color.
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

/// Which bits of each color go out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Plain,
    /// Each color is this many bits too high, so its top is lost. Zeros come in below its eight, or not.
    Raised {
        bits: usize,
        zeros: bool,
    },
    Lowered(usize),
    /// Only this many top bits of each are sent. Below them are zeros, or the top bits again.
    Cut {
        widths: [usize; 3],
        repeats: bool,
    },
    /// The bits of RGB565 are at the bottom of each color.
    Low565,
    /// All sixteen are together, at the bottom of a bus that has red on top.
    Packed565,
    /// The top `width` bits of these colors are in reverse order.
    Reversed {
        colors: [bool; 3],
        width: usize,
    },
    Negative,
    /// None at all.
    Black,
}

impl Depth {
    /// Those that a link of `depth` bits a color can show, if its colors are in this `order`.
    fn all(depth: usize, order: Order) -> Vec<Depth> {
        let mut all =
            vec![Depth::Plain, Depth::Low565, Depth::Packed565, Depth::Negative, Depth::Black];
        all.extend(
            [2, 1, 4]
                .into_iter()
                .flat_map(|bits| [true, false].map(|zeros| Depth::Raised { bits, zeros })),
        );
        all.extend([2, 1].map(Depth::Lowered));
        let reordered = order.colors.map(|color| RGB565[color % 3]);
        for widths in [RGB565, reordered, [8; 3], [6; 3], [5; 3], [4; 3], [3, 3, 2]] {
            all.extend(
                [false, true]
                    .map(|repeats| Depth::Cut { widths, repeats })
                    .iter()
                    .filter(|_| widths[0].min(widths[2]) < depth),
            );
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
        for coloring in all {
            distinct.extend((!distinct.contains(&coloring)).then_some(coloring));
        }
        distinct
    }

    /// The color and the bit that goes out in place of one, unless that is 0. Bits count from the top.
    fn takes(self, color: usize, bit: usize, depth: usize) -> Option<(usize, usize)> {
        let source_bit = match self {
            Depth::Plain | Depth::Negative => Some(bit),
            Depth::Black => None,
            Depth::Raised { bits, zeros } => {
                Some(bit + bits).filter(|&shifted| shifted < if zeros { BYTE } else { DEPTH })
            }
            Depth::Lowered(bits) => bit.checked_sub(bits),
            Depth::Cut { widths, repeats } => {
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
            Depth::Plain => 0.0,
            Depth::Raised { bits: 2, .. } | Depth::Cut { widths: RGB565, repeats: false } => {
                cost::USUAL
            }
            Depth::Negative | Depth::Black => cost::RARE + cost::TIE,
            // Where only one bit shows it, that bit alone is named.
            Depth::Cut { .. } => cost::STRAYS + cost::STUCK_BIT + cost::TIE,
            _ => cost::RARE,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Coloring {
    pub order: Order,
    pub depth: Depth,
}

/// What goes out in place of a bit.
#[derive(Debug, Clone, Copy)]
pub(super) struct Taken {
    pub bit: usize,
    pub inverted: bool,
    pub late: i64,
}

impl Coloring {
    pub const PLAIN: Coloring = Coloring { order: Order::PLAIN, depth: Depth::Plain };

    pub(super) fn all(depth: u8) -> impl Iterator<Item = Coloring> {
        let with = move |order| {
            Depth::all(depth.into(), order).into_iter().map(move |depth| Coloring { order, depth })
        };
        Order::all().flat_map(with)
    }

    pub(super) fn cost(&self) -> f32 {
        self.order.cost() + self.depth.cost()
    }

    /// What goes out in place of a `bit` of the picture, on a link of `depth` bits a color.
    pub(super) fn takes(&self, bit: usize, depth: u8) -> Taken {
        let inverted = self.depth == Depth::Negative;
        let from = self.depth.takes(bit / DEPTH, DEPTH - 1 - bit % DEPTH, depth.into());
        let Some((color, from_top)) = from.filter(|origin| self.order.colors[origin.0] != NONE)
        else {
            return Taken { bit: ZERO, inverted, late: 0 };
        };
        let bit = DEPTH * self.order.colors[color] + DEPTH - 1 - from_top;
        Taken { bit, inverted, late: self.order.late[color] }
    }
}
