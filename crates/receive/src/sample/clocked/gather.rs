//! Maps the wires of the buses to the slots of a word.

use std::collections::BTreeMap;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Bits, Probe, Wire};

/// A word of up to 16 lanes, one byte per lane, with slot 0 in bit 6. Unknown slots are 0 in
/// `high`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Word {
    pub high: u128,
    pub unknown: u128,
}

impl Word {
    /// Applies `change` to both masks.
    pub fn map(self, change: impl Fn(u128) -> u128) -> Word {
        Word { high: change(self.high), unknown: change(self.unknown) }
    }

    pub fn or(self, other: Word) -> Word {
        Word { high: self.high | other.high, unknown: self.unknown | other.unknown }
    }
}

/// The mask of one slot of one plane in a [`Word`].
pub(super) fn place(plane: usize, slot: usize) -> u128 {
    1 << (8 * plane + SLOTS - 1 - slot)
}

/// Which wire goes to which slots.
#[derive(Default)]
pub(super) struct Layout {
    pub wires: Vec<(Wire, u128)>,
    pub inverted: u128,
    /// The slots that are taken from the next sample of the buses.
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

/// Up to 64 bits of one net, with lookup tables that map those bits to slots.
pub(super) struct Part {
    /// The slots that this part does not set.
    others: u128,
    inverted: u128,
    /// The table for byte 0 of the part.
    first: Table,
    /// The tables for the following bytes, up to the last byte that has a wire.
    more: Vec<Table>,
}

/// For each value of one byte, the slots that are high.
type Table = Box<[u128; 256]>;

impl Part {
    /// The probes that `layout` needs, and the part for each probe.
    pub fn all(layout: &Layout) -> (Vec<Probe>, Vec<Part>) {
        let mut parts = BTreeMap::new();
        let empty = || Box::new([0; 256]);
        for &(wire, slot) in &layout.wires {
            let new = || Part { others: u128::MAX, inverted: 0, first: empty(), more: Vec::new() };
            let part = parts.entry(Wire { bit: wire.bit / 64 * 64, ..wire }).or_insert_with(new);
            part.others &= !slot;
            part.inverted |= layout.inverted & slot;
            let byte = wire.bit as usize % 64 / 8;
            part.more.resize_with(part.more.len().max(byte), empty);
            let table = byte.checked_sub(1).map_or(&mut part.first, |at| &mut part.more[at]);
            let with_wire =
                table.iter_mut().enumerate().filter(|(value, _)| value >> (wire.bit % 8) & 1 != 0);
            for (_, slots) in with_wire {
                *slots |= slot;
            }
        }
        parts.into_iter().map(|(first, part)| (Probe::Level(first), part)).unzip()
    }

    /// Returns `word` with this part's slots set from `bits`.
    pub fn set(&self, word: Word, bits: Bits) -> Word {
        let unknown = self.spread(bits.unknown());
        let high = self.set_known(word.high, bits.high()) & !unknown;
        Word { high, unknown: word.unknown & self.others | unknown }
    }

    /// Returns `high` with this part's slots set from `bits`, which are all known.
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
