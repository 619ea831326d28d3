//! The fast VCD body.
//!
//! No branch depends on the data. Lanes go in groups of four, and a group's old and new levels
//! pick ready-made text from a table. Text is copied in pieces of a fixed size, each over the
//! unused end of the one before.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod run;

use std::array;
use std::hint::select_unpredictable;
use std::ops::Range;

use self::run::{BusText, BusyBuses, RUN, Run, WINDOW, letter, put};
use super::stamps::{Prefix, Stamps};
use crate::write::Grid;
use crate::write::lanes::{Bus, Input, Lane, MAX_LANES, SLOTS};

const GROUP_LANES: usize = 4;
const MAX_GROUPS: usize = MAX_LANES / GROUP_LANES;
/// A word with each slot in a byte of its own, slot 0 in the lowest.
static SPREAD: [u64; 256] = {
    let mut table = [0; 256];
    let mut at = 0;
    while at < 256 * SLOTS {
        let (word, slot) = (at / SLOTS, at % SLOTS);
        table[word] |= (word as u64 >> (SLOTS - 1 - slot) & 1) << (8 * slot);
        at += 1;
    }
    table
};

/// For each group, text for each (old levels, new levels). The last byte is its length.
type Table<const PIECE: usize> = Box<[[[u8; PIECE]; 256]; MAX_GROUPS]>;

enum Tables {
    Single(Table<16>),
    Paired(Table<32>),
}

pub(in crate::write) struct Text {
    stamps: Stamps,
    lanes: Tables,
    buses: Vec<BusText>,
    #[cfg(target_arch = "x86_64")]
    avx512: Option<avx512::Layout>,
}

/// Text being made. The buffer only grows, so that it is not cleared for each block.
#[derive(Debug, Default)]
pub(in crate::write) struct Buffer {
    bytes: Vec<u8>,
    length: usize,
    digits: Vec<[u8; 8]>,
}

impl Buffer {
    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    fn make_room(&mut self, bytes: usize) {
        if self.bytes.len() < self.length + bytes {
            self.bytes.resize(self.length + bytes, 0);
        }
    }

    fn push(&mut self, text: &[u8]) {
        self.make_room(text.len());
        self.bytes[self.length..][..text.len()].copy_from_slice(text);
        self.length += text.len();
    }
}

impl Text {
    /// Either every lane has a complement or none has, and each signal's code is one character.
    pub fn new(grid: Grid, lanes: &[Lane], buses: &[Bus]) -> Text {
        Text {
            stamps: Stamps::new(grid, RUN * SLOTS),
            lanes: match lanes.iter().any(|lane| lane.complement.is_some()) {
                true => Tables::Paired(table(lanes)),
                false => Tables::Single(table(lanes)),
            },
            buses: buses.iter().map(BusText::new).collect(),
            #[cfg(target_arch = "x86_64")]
            avx512: avx512::Layout::new(lanes),
        }
    }

    pub fn avoid_avx512(&mut self) {
        #[cfg(target_arch = "x86_64")]
        self.avx512.take();
    }

    /// Every change in `input` after its first slot.
    pub fn format(&self, input: &Input<'_>, out: &mut Buffer) {
        out.length = 0;
        // The prefix holds for the words before `until`.
        let (mut word, mut prefix, mut until) = (0, None, 0);
        while word < input.words() {
            if word >= until {
                let found = self.stamps.prefix(input.slot(word));
                let words = found.map_or(0, |(_, slots)| slots / SLOTS as u64);
                (prefix, until) =
                    (found.map(|(prefix, _)| prefix), input.words().min(word + words as usize));
            }
            let run = word..until.min(word + RUN);
            let Some(prefix) = prefix.filter(|_| !run.is_empty()) else {
                self.word(input, word, out);
                word += 1;
                continue;
            };
            word = run.end;
            out.make_room(WINDOW);
            let digits =
                self.stamps.digits(input.slot(run.start), run.len() * SLOTS, &mut out.digits);
            let run =
                Run { words: run, input, prefix, digits: digits.as_chunks().0, buses: &self.buses };
            let room = out.bytes[out.length..].first_chunk_mut().expect("room was made");
            #[cfg(target_arch = "x86_64")]
            if let Some(length) = self.avx512.as_ref().and_then(|layout| layout.format(&run, room))
            {
                out.length += length;
                continue;
            }
            out.length += match (&self.lanes, input.lanes.len().div_ceil(GROUP_LANES)) {
                (Tables::Single(table), 1) => run.format::<16, 1>(table, room),
                (Tables::Single(table), 2) => run.format::<16, 2>(table, room),
                (Tables::Single(table), _) => run.format::<16, 3>(table, room),
                (Tables::Paired(table), 1) => run.format::<32, 1>(table, room),
                (Tables::Paired(table), 2) => run.format::<32, 2>(table, room),
                (Tables::Paired(table), _) => run.format::<32, 3>(table, room),
            };
        }
    }

    /// The plain way, for the few words whose slots do not share a prefix.
    fn word(&self, input: &Input<'_>, word: usize, out: &mut Buffer) {
        for (slot, time) in (0..SLOTS).zip(input.grid.times(input.slot(word))) {
            let start = out.length;
            out.push(b"#");
            out.push(itoa::Buffer::new().format(time).as_bytes());
            let empty = out.length + 1;
            for (group, lanes) in input.lanes.chunks(GROUP_LANES).enumerate() {
                let mut steps = [[0; 8]];
                find_steps(lanes, word..word + 1, &mut steps);
                let step = usize::from(steps[0][slot]);
                let piece: &[u8] = match &self.lanes {
                    Tables::Single(table) => &table[group][step],
                    Tables::Paired(table) => &table[group][step],
                };
                out.push(&piece[..piece[piece.len() - 1].into()]);
            }
            for (bus, values) in self.buses.iter().zip(input.buses) {
                if slot == 0 && values[word] != values[word.saturating_sub(1)] {
                    out.push(&bus.values[usize::from(values[word])][..bus.length.into()]);
                }
            }
            if out.length == empty {
                out.length = start;
            }
        }
    }
}

impl Run<'_> {
    /// Returns the length of the text.
    #[inline(never)]
    fn format<const PIECE: usize, const GROUPS: usize>(
        &self,
        table: &Table<PIECE>,
        out: &mut [u8; WINDOW],
    ) -> usize {
        let mut steps = [[[0; 8]; RUN]; GROUPS];
        for (lanes, steps) in self.input.lanes.chunks(GROUP_LANES).zip(&mut steps) {
            find_steps(lanes, self.words.clone(), steps);
        }
        let buses = BusyBuses::of(self);
        let (table, prefix) = (&**table, self.prefix);
        let stamp = u16::from(prefix.length) + 8;

        let mut end = 0u16;
        for (word, digits) in (0..RUN).zip(self.digits) {
            let steps = steps.each_ref().map(|steps| &steps[word]);
            // A slot in which nothing changes has only its timestamp's line end, and loses both.
            let next =
                |start: u16, at: u16| select_unpredictable(at == start + stamp + 1, start, at);
            let at = slot(out, end, prefix, &digits[0], table, steps.map(|steps| steps[0]));
            end = next(end, buses.write(word, out, at));
            for later in 1..SLOTS {
                end = next(
                    end,
                    slot(out, end, prefix, &digits[later], table, steps.map(|steps| steps[later])),
                );
            }
        }
        end.into()
    }
}

/// Writes a timestamp and the lanes' changes at `start`, and returns where they end.
#[inline(always)]
fn slot<const PIECE: usize, const GROUPS: usize>(
    out: &mut [u8; WINDOW],
    start: u16,
    prefix: Prefix,
    digits: &[u8; 8],
    table: &[[[u8; PIECE]; 256]; MAX_GROUPS],
    steps: [u8; GROUPS],
) -> u16 {
    put(out, start, &prefix.text);
    let mut at = start + u16::from(prefix.length);
    put(out, at, digits);
    at += 8;
    for (table, step) in table.iter().zip(steps) {
        let piece = &table[usize::from(step)];
        put(out, at, piece);
        at += u16::from(piece[PIECE - 1]);
    }
    at
}

/// For each slot of `words`, a group's levels before it in the high half of a byte, and in it in
/// the low half. Word 0 starts with no change.
#[inline(always)]
fn find_steps(lanes: &[&[u8]], words: Range<usize>, steps: &mut [[u8; 8]]) {
    let levels = |[a, b, c, d]: [u8; GROUP_LANES]| {
        let spread = |word: u8| SPREAD[usize::from(word)];
        spread(a) + 2 * spread(b) + 4 * (spread(c) + 2 * spread(d))
    };
    let word =
        |at: usize| levels(array::from_fn(|lane| lanes.get(lane).map_or(0, |words| words[at])));
    let last_slot = |levels: u64| levels >> (8 * (SLOTS - 1));
    let mut before = words.start.checked_sub(1).map_or(word(0) & 0xff, |at| last_slot(word(at)));
    let [a, b, c, d] =
        array::from_fn(|lane| lanes.get(lane).map_or(&[0; RUN][..], |all| &all[words.clone()]));
    for ((((&a, &b), &c), &d), step) in a.iter().zip(b).zip(c).zip(d).zip(steps) {
        let now = levels([a, b, c, d]);
        *step = ((now << 8 | before) << GROUP_LANES | now).to_le_bytes();
        before = last_slot(now);
    }
}

fn table<const PIECE: usize>(lanes: &[Lane]) -> Table<PIECE> {
    let mut table = Box::new([[[0; PIECE]; 256]; MAX_GROUPS]);
    for (group, lanes) in lanes.chunks(GROUP_LANES).enumerate() {
        let codes: Vec<Vec<u8>> = lanes
            .iter()
            .map(|lane| lane.wires(0).map(|(wire, _)| letter(wire)).collect())
            .collect();
        for (step, piece) in (0u8..=255).zip(&mut table[group]) {
            let mut text = if group == 0 { vec![b'\n'] } else { Vec::new() };
            for (lane, codes) in codes.iter().enumerate() {
                let (old, new) = (step >> (GROUP_LANES + lane) & 1, step >> lane & 1);
                for (&code, level) in codes.iter().zip([new, old]).filter(|_| old != new) {
                    text.extend([b'0' + level, code, b'\n']);
                }
            }
            piece[..text.len()].copy_from_slice(&text);
            piece[PIECE - 1] = text.len() as u8;
        }
    }
    table
}
