//! The fast FST writer. It builds a section from words, and encodes all changes of a wire within
//! one word at once.

use super::section::{List, Packed, Section, varint};
use crate::write::header::Kind;
use crate::write::lanes::{Bus, Input, SLOTS};
use crate::write::{Lane, Value};

/// The mask of slot 0 in a word.
const FIRST_SLOT: u8 = 1 << (SLOTS - 1);
/// The mask of the level bit in each of eight one-byte changes.
const LEVELS: u64 = 0x0202_0202_0202_0202;
/// A change fits one byte if it is fewer than this many entries after the previous change.
const SHORT_GAP: u64 = 32;

/// Converts a mask of slots to a mask of time table entries. Only slots in which some signal
/// changes have an entry. The first index is the mask of those slots in a word, and the second is
/// the mask of the slots in which one lane changes. Bit 0 of the result is the word's first entry.
static ENTRIES: [[u8; 128]; 128] = {
    let mut table = [[0; 128]; 128];
    let mut at = 0;
    while at < 128 * 128 * SLOTS {
        let (used, changed, bit) = (at / SLOTS / 128, at / SLOTS % 128, at % SLOTS);
        if used >> bit & 1 == 1 {
            table[used][changed] = table[used][changed] << 1 | (changed >> bit & 1) as u8;
        }
        at += 1;
    }
    table
};

/// The encoded changes of a wire within one word. The encoding assumes that the wire was high
/// before, and that its previous change was at the word's entry 0.
#[derive(Clone, Copy)]
struct Changes {
    /// One byte for each change, with the first change in the lowest byte.
    bytes: u64,
    count: u8,
    last_entry: u8,
}

/// The encoded changes for each mask that [`ENTRIES`] can give.
static CHANGES: [Changes; 256] = {
    let mut table = [Changes { bytes: 0, count: 0, last_entry: 0 }; 256];
    let mut at = 0;
    while at < 256 * SLOTS {
        let changes = &mut table[at / SLOTS];
        let entry = (at % SLOTS) as u8;
        if (at / SLOTS) >> entry & 1 == 1 {
            let byte = (entry - changes.last_entry) << 2 | (changes.count & 1) << 1;
            changes.bytes |= (byte as u64) << (8 * changes.count);
            changes.count += 1;
            changes.last_entry = entry;
        }
        at += 1;
    }
    table
};

/// A compressed section, and reusable memory for building the next one.
#[derive(Debug, Default)]
pub(in crate::write) struct Buffer {
    pub packed: Packed,
    section: Section,
    /// For each word, the mask of the slots in which any signal changes.
    used: Vec<u8>,
    /// For each word, the index of its first entry in the time table.
    entries: Vec<u64>,
}

impl Buffer {
    /// Packs every change in `input` after its first slot, for a file of `signals` signals.
    pub fn format(&mut self, input: &Input<'_>, lanes: &[Lane], buses: &[Bus], signals: usize) {
        self.section.clear(signals);
        self.find_times(input);
        for (lane, words) in lanes.iter().zip(input.lanes) {
            for (wire, inverted) in lane.wires(0) {
                let list = &mut self.section.lists[wire.index()];
                list_changes(words, inverted == 1, &self.used, &self.entries, list);
            }
        }
        for (bus, values) in buses.iter().zip(input.buses) {
            let kind = Kind::Bits(bus.width as u32);
            for (&[old, new], &entry) in values.array_windows().zip(&self.entries[1..]) {
                if old != new {
                    self.section.change(bus.signal, entry, kind, Value::Bits(new.into()));
                }
            }
        }
        self.packed = self.section.pack();
    }

    fn find_times(&mut self, input: &Input<'_>) {
        self.used.clear();
        self.used.resize(input.words(), 0);
        for words in input.lanes {
            self.used[0] |= changed(words[0] >> (SLOTS - 1), words[0]);
            let pairs = self.used[1..].iter_mut().zip(*words).zip(&words[1..]);
            pairs.for_each(|((used, &old), &new)| *used |= changed(old, new));
        }
        for values in input.buses {
            let pairs = self.used[1..].iter_mut().zip(*values).zip(&values[1..]);
            pairs.for_each(|((used, old), new)| *used |= FIRST_SLOT * u8::from(old != new));
        }

        self.entries.clear();
        for (first, used) in (0..).step_by(1024).zip(self.used.chunks(1024)) {
            let mut cursor = input.grid.cursor(input.slot(first));
            for used in used {
                self.entries.push(self.section.times());
                for slot in 0..SLOTS {
                    let time = cursor.next();
                    if used & FIRST_SLOT >> slot != 0 {
                        self.section.advance(time);
                    }
                }
            }
        }
    }
}

/// The mask of the slots of `word` whose level differs from the previous slot.
#[inline(always)]
fn changed(word_before: u8, word: u8) -> u8 {
    (word ^ (word_before << (SLOTS - 1) | (word & 0x7f) >> 1)) & 0x7f
}

fn list_changes(words: &[u8], inverted: bool, used: &[u8], entries: &[u64], list: &mut List) {
    let mut bytes = std::mem::take(&mut list.bytes);
    let mut last = 0;
    let mut before = words[0] >> (SLOTS - 1);
    for ((&word, &used), &entry) in words.iter().zip(used).zip(entries) {
        let slots = ENTRIES[usize::from(used & 0x7f)][usize::from(changed(before, word))];
        if slots != 0 {
            let changes = CHANGES[usize::from(slots)];
            let was_low = u64::from((before & 1 == 1) == inverted);
            let (mut text, mut count) =
                (changes.bytes ^ (LEVELS * was_low), usize::from(changes.count));
            if entry - last < SHORT_GAP - SLOTS as u64 {
                text += (entry - last) << 2;
            } else {
                varint(&mut bytes, (text & 0xff) + ((entry - last) << 2));
                (text, count) = (text >> 8, count - 1);
            }
            let length = bytes.len() + count;
            bytes.extend_from_slice(&text.to_le_bytes());
            bytes.truncate(length);
            last = entry + u64::from(changes.last_entry);
        }
        before = word;
    }
    *list = List { bytes, last };
}
