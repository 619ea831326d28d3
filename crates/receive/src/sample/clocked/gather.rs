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
    /// The slots of the other parts.
    others: u128,
    inverted: u128,
    /// For each of its bytes up to the last that has a wire, the slots for each value.
    first: Table,
    more: Vec<Table>,
}

type Table = Box<[u128; 256]>;

impl Part {
    /// The parts that `layout` needs, each with its probe.
    pub fn all(layout: &Layout) -> (Vec<Probe>, Vec<Part>) {
        let (mut parts, empty) = (BTreeMap::new(), || Box::new([0; 256]));
        for &(wire, slot) in &layout.wires {
            let new = || Part { others: u128::MAX, inverted: 0, first: empty(), more: Vec::new() };
            let part = parts.entry(Wire { bit: wire.bit / 64 * 64, ..wire }).or_insert_with(new);
            (part.others, part.inverted) =
                (part.others & !slot, part.inverted | layout.inverted & slot);
            let byte = wire.bit as usize % 64 / 8;
            part.more.resize_with(part.more.len().max(byte), empty);
            let table = byte.checked_sub(1).map_or(&mut part.first, |at| &mut part.more[at]);
            let with_wire =
                table.iter_mut().enumerate().filter(|(value, _)| value >> (wire.bit % 8) & 1 != 0);
            with_wire.for_each(|(_, slots)| *slots |= slot);
        }
        parts.into_iter().map(|(first, part)| (Probe::Level(first), part)).unzip()
    }

    /// `word` once these `bits` are set.
    pub fn set(&self, word: Word, bits: Bits) -> Word {
        let unknown = self.spread(bits.unknown());
        let high = self.set_known(word.high, bits.high()) & !unknown;
        Word { high, unknown: word.unknown & self.others | unknown }
    }

    /// The slots that are `high`, once its bits are these.
    #[inline(always)]
    pub fn set_known(&self, high: u128, bits: u64) -> u128 {
        high & self.others | self.spread(bits) ^ self.inverted
    }

    #[inline(always)]
    fn spread(&self, mut bits: u64) -> u128 {
        let mut slots = self.first[usize::from(bits as u8)];
        for table in &self.more {
            bits >>= 8;
            slots |= table[usize::from(bits as u8)];
        }
        slots
    }
}
