//! Which bit is sent in which slot. The reference model, the SIMD kernels and the receiver all read
//! these tables.
//!
//! The layouts are those of the Linux kernel's `lvds-data-mapping.yaml`.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// The number of slots in a word.
pub const SLOTS: usize = 7;
/// The maximum number of data lanes in a channel.
pub const MAX_LANES: usize = 5;
/// The clock lane's word. As in every word, bit 6 is slot 0.
pub const CLOCK_WORD: u8 = 0b110_0011;

/// A component of a pixel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Color {
    Red,
    Green,
    Blue,
}

impl Color {
    /// Red, green and blue, in the order of a pixel's components.
    pub const ALL: [Color; 3] = [Color::Red, Color::Green, Color::Blue];

    /// `R`, `G` or `B`.
    pub fn letter(self) -> char {
        ['R', 'G', 'B'][self as usize]
    }
}

/// What a slot carries. It prints as datasheets name it: `R5`, `DE`, and `x` for reserved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Bit {
    /// A color bit. Bit 0 is the least significant bit at the mapping's depth.
    Color(Color, u8),
    /// Data enable.
    De,
    /// Vertical sync.
    Vs,
    /// Horizontal sync.
    Hs,
    /// Sent as 0, ignored on receipt.
    Reserved,
}

impl fmt::Display for Bit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Bit::Color(color, bit) => f.pad(&format!("{}{bit}", color.letter())),
            Bit::De => f.pad("DE"),
            Bit::Vs => f.pad("VS"),
            Bit::Hs => f.pad("HS"),
            Bit::Reserved => f.pad("x"),
        }
    }
}

const fn r(bit: u8) -> Bit {
    Bit::Color(Color::Red, bit)
}
const fn g(bit: u8) -> Bit {
    Bit::Color(Color::Green, bit)
}
const fn b(bit: u8) -> Bit {
    Bit::Color(Color::Blue, bit)
}
const DE: Bit = Bit::De;
const VS: Bit = Bit::Vs;
const HS: Bit = Bit::Hs;
const X: Bit = Bit::Reserved;

pub(crate) struct Table {
    name: &'static str,
    pub(crate) depth: u8,
    /// For each lane, its slots in the order in which they are sent.
    pub(crate) lanes: &'static [[Bit; SLOTS]],
}

#[rustfmt::skip]
pub(crate) const TABLES: [Table; 5] = [
    Table { name: "jeida-18", depth: 6, lanes: &[
        [g(0), r(5), r(4), r(3), r(2), r(1), r(0)],
        [b(1), b(0), g(5), g(4), g(3), g(2), g(1)],
        [DE,   VS,   HS,   b(5), b(4), b(3), b(2)],
    ]},
    Table { name: "vesa-24", depth: 8, lanes: &[
        [g(0), r(5), r(4), r(3), r(2), r(1), r(0)],
        [b(1), b(0), g(5), g(4), g(3), g(2), g(1)],
        [DE,   VS,   HS,   b(5), b(4), b(3), b(2)],
        [X,    b(7), b(6), g(7), g(6), r(7), r(6)],
    ]},
    Table { name: "jeida-24", depth: 8, lanes: &[
        [g(2), r(7), r(6), r(5), r(4), r(3), r(2)],
        [b(3), b(2), g(7), g(6), g(5), g(4), g(3)],
        [DE,   VS,   HS,   b(7), b(6), b(5), b(4)],
        [X,    b(1), b(0), g(1), g(0), r(1), r(0)],
    ]},
    Table { name: "vesa-30", depth: 10, lanes: &[
        [g(0), r(5), r(4), r(3), r(2), r(1), r(0)],
        [b(1), b(0), g(5), g(4), g(3), g(2), g(1)],
        [DE,   VS,   HS,   b(5), b(4), b(3), b(2)],
        [X,    b(7), b(6), g(7), g(6), r(7), r(6)],
        [X,    b(9), b(8), g(9), g(8), r(9), r(8)],
    ]},
    Table { name: "jeida-30", depth: 10, lanes: &[
        [g(4), r(9), r(8), r(7), r(6), r(5), r(4)],
        [b(5), b(4), g(9), g(8), g(7), g(6), g(5)],
        [DE,   VS,   HS,   b(9), b(8), b(7), b(6)],
        [X,    b(3), b(2), g(3), g(2), r(3), r(2)],
        [X,    b(1), b(0), g(1), g(0), r(1), r(0)],
    ]},
];

/// An assignment of a pixel's bits to the slots of a channel's data lanes.
///
/// It prints and parses as its name, such as `vesa-24` or `jeida-18-mirrored`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mapping {
    pub(crate) table: usize,
    mirrored: bool,
}

impl Mapping {
    /// Six bits per color on three lanes (RGB666).
    pub const JEIDA_18: Mapping = Mapping { table: 0, mirrored: false };
    /// Eight bits per color on four lanes, with the top two bits on lane 3. Also called SPWG or
    /// "format 2".
    pub const VESA_24: Mapping = Mapping { table: 1, mirrored: false };
    /// Eight bits per color on four lanes, with the bottom two bits on lane 3. Also called "format
    /// 1".
    pub const JEIDA_24: Mapping = Mapping { table: 2, mirrored: false };
    /// Ten bits per color on five lanes, with the top four bits on lanes 3 and 4.
    pub const VESA_30: Mapping = Mapping { table: 3, mirrored: false };
    /// Ten bits per color on five lanes, with the bottom four bits on lanes 3 and 4.
    pub const JEIDA_30: Mapping = Mapping { table: 4, mirrored: false };

    /// Every mapping, not mirrored.
    pub fn all() -> impl Iterator<Item = Mapping> + Clone {
        (0..TABLES.len()).map(|table| Mapping { table, mirrored: false })
    }

    /// Returns this mapping, with the slots of every data lane in reverse order if `mirrored` is
    /// true.
    #[must_use]
    pub fn with_mirror(self, mirrored: bool) -> Mapping {
        Mapping { mirrored, ..self }
    }

    /// True if the last slot of each word is sent first, as with the device-tree flag
    /// `data-mirror`.
    pub fn is_mirrored(self) -> bool {
        self.mirrored
    }

    /// The number of bits per color: 6, 8 or 10.
    pub fn depth(self) -> u8 {
        TABLES[self.table].depth
    }

    /// The number of data lanes in a channel.
    pub fn lanes(self) -> usize {
        TABLES[self.table].lanes.len()
    }

    /// The bits that `lane` carries, in the order in which they are sent. For a lane that the
    /// mapping does not have, all slots are reserved.
    pub fn slots(self, lane: usize) -> [Bit; SLOTS] {
        let mut slots = TABLES[self.table].lanes.get(lane).copied().unwrap_or([X; SLOTS]);
        if self.mirrored {
            slots.reverse();
        }
        slots
    }

    /// A mask for the words of `lane`. It selects each slot whose [`Bit`] is accepted by `wanted`.
    pub fn mask(self, lane: usize, wanted: impl Fn(Bit) -> bool) -> u8 {
        self.slots(lane).into_iter().fold(0, |mask, bit| mask << 1 | u8::from(wanted(bit)))
    }
}

impl fmt::Display for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = if self.mirrored { "-mirrored" } else { "" };
        f.pad(&format!("{}{suffix}", TABLES[self.table].name))
    }
}

impl fmt::Debug for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Mapping {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.trim().to_ascii_lowercase().replace(['_', ' '], "-");
        Mapping::all()
            .flat_map(|mapping| [mapping, mapping.with_mirror(true)])
            .find(|mapping| mapping.to_string() == name)
            .ok_or_else(|| Error::UnknownMapping(text.to_owned()))
    }
}
