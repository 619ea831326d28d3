//! From the wires of some buses to the slots of a word.

use std::collections::BTreeMap;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Bits, Probe, Wire};

/// A word of up to 16 lanes, a byte for each, with slot 0 in bit 6. Unknown slots are not high.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Word {
    pub high: u128,
    pub unknown: u128,
}

impl Word {
    /// With `change` made to its levels, and to which of them are unknown.
    pub fn map(self, change: impl Fn(u128) -> u128) -> Word {
        Word { high: change(self.high), unknown: change(self.unknown) }
    }

    pub fn or(self, other: Word) -> Word {
        Word { high: self.high | other.high, unknown: self.unknown | other.unknown }
    }
}

/// The bit of a slot in a [`Word`].
pub(super) fn place(plane: usize, slot: usize) -> u128 {
    1 << (8 * plane + SLOTS - 1 - slot)
}

/// Which wire is in which slots.
#[derive(Default)]
pub(super) struct Layout {
    pub wires: Vec<(Wire, u128)>,
    pub inverted: u128,
    /// The slots that are taken from the next word.
    pub from_next: u128,
}

impl Layout {
    pub fn add(&mut self, wire: Wire, slot: u128, is_inverted: bool) {
        self.wires.push((wire, slot));
        self.inverted |= if is_inverted { slot } else { 0 };
    }

    /// The slots that have a wire.
    pub fn slots(&self) -> u128 {
        self.wires.iter().fold(0, |all, (_, slot)| all | slot)
    }
}

/// Up to 64 bits of one net.
pub(super) struct Part {
    slots: u128,
    inverted: u128,
    /// For each of its bytes that has a wire, where that starts, and the slots for each value.
    bytes: Vec<(u32, Box<[u128; 256]>)>,
}

impl Part {
    /// The parts that `layout` needs, each with its probe.
    pub fn all(layout: &Layout) -> (Vec<Probe>, Vec<Part>) {
        let mut parts: BTreeMap<Wire, BTreeMap<u32, Box<[u128; 256]>>> = BTreeMap::new();
        for &(wire, slot) in &layout.wires {
            let bytes = parts.entry(Wire { bit: wire.bit / 64 * 64, ..wire }).or_default();
            let table = bytes.entry(wire.bit % 64 / 8 * 8).or_insert_with(|| Box::new([0; 256]));
            let with_wire =
                table.iter_mut().enumerate().filter(|(value, _)| value >> (wire.bit % 8) & 1 != 0);
            with_wire.for_each(|(_, slots)| *slots |= slot);
        }
        let part = |(first, bytes): (Wire, BTreeMap<u32, Box<[u128; 256]>>)| {
            let slots = bytes.values().fold(0, |all, table| all | table[255]);
            let part = Part {
                slots,
                inverted: layout.inverted & slots,
                bytes: bytes.into_iter().collect(),
            };
            (Probe::Level(first), part)
        };
        parts.into_iter().map(part).unzip()
    }

    #[inline(always)]
    pub fn set(&self, word: &mut Word, bits: Bits) {
        let unknown = if bits.unknown() == 0 { 0 } else { self.spread(bits.unknown()) };
        word.high = word.high & !self.slots | (self.spread(bits.high()) ^ self.inverted) & !unknown;
        word.unknown = word.unknown & !self.slots | unknown;
    }

    #[inline(always)]
    fn spread(&self, bits: u64) -> u128 {
        self.bytes
            .iter()
            .fold(0, |slots, (low, table)| slots | table[usize::from((bits >> low) as u8)])
    }
}
