//! The fast VCD writer.
//!
//! No branch depends on the data. Wires are in groups of up to eight, and the changes of a group in
//! a slot select precomputed text from a table. Text is copied in pieces of a fixed size, and each
//! piece overwrites the unused end of the previous one. These stores take most of the time, so
//! there are as few pieces as possible.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod run;

use std::array;
use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*, u8x16, u64x2};

use self::run::{BusText, ChangingBuses, RUN, Run, WINDOW, code_byte, put};
use super::stamps::Stamps;
use crate::write::Grid;
use crate::write::lanes::{Bus, Input, Lane, MAX_LANES, SLOTS};

/// The maximum number of wires in a group. A piece has room for a line end, a change of each wire,
/// and the length byte.
const GROUP_WIRES: usize = 8;
const PIECE: usize = 32;
const MAX_GROUPS: usize = 2 * MAX_LANES / GROUP_WIRES;
/// The size of a table of VCD text, indexed by a group's *step*. In a slot, a lane stays constant
/// (0), falls (1) or rises (2). The step is a base-3 number with one such digit for each lane.
const STEPS: usize = 3usize.pow(GROUP_WIRES as u32).next_power_of_two();

/// Text whose last byte is its length.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Piece([u8; PIECE]);

/// A group's text for each step.
type Table = Box<[Piece; STEPS]>;
/// A group's steps in a run, by slot and then by word.
type Steps = [[u16; RUN]; SLOTS];

pub(in crate::write) struct Text {
    stamps: Stamps,
    /// The number of lanes in a group.
    group_lanes: usize,
    /// One table for each group.
    tables: Vec<Table>,
    buses: Vec<BusText>,
    level: Level,
    #[cfg(target_arch = "x86_64")]
    avx512: Option<avx512::Layout>,
}

/// The formatted text. The buffer only grows, so that it need not be zeroed for each block.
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
    /// Requires that all lanes or no lanes have a complement, and that each signal's identifier
    /// code is one character.
    pub fn new(grid: Grid, lanes: &[Lane], buses: &[Bus]) -> Text {
        let wires = lanes.iter().flat_map(|lane| lane.wires(0)).count();
        let group_lanes = lanes.len().div_ceil(wires.div_ceil(GROUP_WIRES));
        let groups = lanes.chunks(group_lanes).enumerate();
        Text {
            stamps: Stamps::new(grid, RUN * SLOTS),
            group_lanes,
            tables: groups.map(|(group, lanes)| table(lanes, group == 0)).collect(),
            level: Level::new(),
            buses: buses.iter().map(BusText::new).collect(),
            #[cfg(target_arch = "x86_64")]
            avx512: avx512::Layout::new(lanes),
        }
    }

    pub fn avoid_avx512(&mut self) {
        #[cfg(target_arch = "x86_64")]
        {
            self.avx512 = None;
            self.level = self.level.as_avx2().map_or(self.level, Level::Avx2);
        }
    }

    /// Formats every change in `input` after its first slot.
    pub fn format(&self, input: &Input<'_>, out: &mut Buffer) {
        out.length = 0;
        // `prefix` is valid for the words before `until`.
        let mut word = 0;
        let mut prefix = None;
        let mut until = 0;
        while word < input.words() {
            if word >= until {
                let found = self.stamps.prefix(input.slot(word));
                let words = found.map_or(0, |(_, slots)| slots / SLOTS as u64);
                prefix = found.map(|(prefix, _)| prefix);
                until = input.words().min(word + words as usize);
            }
            let run = word..until.min(word + RUN);
            let (Some(prefix), false) = (prefix, run.is_empty()) else {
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
            let lanes = self.group_lanes;
            out.length += dispatch!(self.level, simd => match &self.tables[..] {
                [a] => run.format(simd, lanes, [a], room),
                [a, b] => run.format(simd, lanes, [a, b], room),
                tables => run.format::<_, MAX_GROUPS>(
                    simd, lanes, array::from_fn(|at| &tables[at]), room,
                ),
            });
        }
    }

    /// The slow path, for the few words whose slots do not share a prefix.
    fn word(&self, input: &Input<'_>, word: usize, out: &mut Buffer) {
        let groups = input.lanes.chunks(self.group_lanes);
        let steps: Vec<Steps> = groups.map(|lanes| find_steps(lanes, word..word + 1)).collect();
        for (slot, time) in (0..SLOTS).zip(input.grid.times(input.slot(word))) {
            let start = out.length;
            out.push(b"#");
            out.push(itoa::Buffer::new().format(time).as_bytes());
            let empty = out.length + 1;
            for (table, steps) in self.tables.iter().zip(&steps) {
                let piece = &table[usize::from(steps[slot][0])].0;
                out.push(&piece[..piece[PIECE - 1].into()]);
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
    #[inline(always)]
    fn format<S: Simd, const GROUPS: usize>(
        &self,
        simd: S,
        group_lanes: usize,
        tables: [&Table; GROUPS],
        out: &mut [u8; WINDOW],
    ) -> usize {
        let mut steps = [[[0; RUN]; SLOTS]; GROUPS];
        for (lanes, steps) in self.input.lanes.chunks(group_lanes).zip(&mut steps) {
            *steps = find_steps(lanes, self.words.clone());
        }
        let buses = ChangingBuses::of(self);
        let tables = tables.map(|table| &**table);
        let length = usize::from(self.prefix.length);
        let stamp = length as u16 + 8;
        // A timestamp is one vector: the prefix, followed by the eight digits.
        let order = u8x16::from_fn(simd, |at| (at + 8 - length) as u8 % 8);
        let is_digit = u8x16::from_fn(simd, |at| if at < length { 0 } else { u8::MAX });
        let before = u8x16::from_fn(simd, |at| self.prefix.text[at % 8]) & !is_digit;

        let mut end = 0u16;
        for (word, digits) in (0..RUN).zip(self.digits) {
            // Returns where the slot's text ends.
            let slot = |slot: usize, start: u16, out: &mut [u8; WINDOW]| {
                let digits: u8x16<S> =
                    u64x2::splat(simd, u64::from_ne_bytes(digits[slot])).bitcast();
                put(
                    out,
                    start,
                    &<[u8; 16]>::from(digits.swizzle_dyn_within_blocks(order) & is_digit | before),
                );
                let mut at = start + stamp;
                for (table, steps) in tables.iter().zip(&steps) {
                    let piece = &table[usize::from(steps[slot][word]) % STEPS].0;
                    put(out, at, piece);
                    at += u16::from(piece[PIECE - 1]);
                }
                at
            };
            // If nothing changes in a slot, its text is only the timestamp and a line end. Both are
            // dropped.
            let next =
                |start: u16, at: u16| select_unpredictable(at == start + stamp + 1, start, at);
            let at = slot(0, end, out);
            end = next(end, buses.write(word, out, at));
            for later in 1..SLOTS {
                end = next(end, slot(later, end, out));
            }
        }
        end.into()
    }
}

/// The steps of a group's `lanes` in `words`. The first slot of word 0 counts as unchanged. The
/// loops always cover a full run, so that the compiler vectorizes them.
#[inline(always)]
fn find_steps(lanes: &[&[u8]], words: Range<usize>) -> Steps {
    let mut steps = [[0; RUN]; SLOTS];
    // The base-3 digits of four lanes fit one byte.
    for lanes in lanes.chunks(4).rev() {
        let mut digits = [[0u8; RUN]; SLOTS];
        for lane in lanes.iter().rev() {
            let mut padded = [0; RUN + 1];
            let whole = words.start.checked_sub(1).and_then(|at| lane[at..].first_chunk());
            let with_before: &[u8; RUN + 1] = whole.unwrap_or_else(|| {
                padded[0] =
                    words.start.checked_sub(1).map_or(lane[0] >> (SLOTS - 1), |at| lane[at]);
                padded[1..=words.len()].copy_from_slice(&lane[words.clone()]);
                &padded
            });
            let (before, now) = (&with_before[..RUN], &with_before[1..]);
            let changed: [u8; RUN] =
                array::from_fn(|at| now[at] ^ (before[at] << (SLOTS - 1) | (now[at] & 0x7f) >> 1));
            for (slot, digits) in digits.iter_mut().enumerate() {
                let has = |word: u8| u8::from(word & 1 << (SLOTS - 1 - slot) != 0);
                for at in 0..RUN {
                    digits[at] = 3 * digits[at] + has(changed[at]) + has(changed[at] & now[at]);
                }
            }
        }
        for (step, digits) in steps.as_flattened_mut().iter_mut().zip(digits.as_flattened()) {
            *step = 81 * *step + u16::from(*digits);
        }
    }
    steps
}

/// Builds the table of one group. The pieces of the first group start with the timestamp's line
/// end.
fn table(lanes: &[Lane], is_first: bool) -> Table {
    let mut table: Table = vec![Piece([0; PIECE]); STEPS].try_into().ok().expect("its length");
    table[0].0[0] = b'\n';
    table[0].0[PIECE - 1] = u8::from(is_first);
    let mut steps = 1;
    for lane in lanes {
        for level in [0, 1] {
            let change = |(wire, level): (_, u16)| [b'0' + level as u8, code_byte(wire), b'\n'];
            let text: Vec<u8> = lane.wires(level).flat_map(change).collect();
            for step in 0..steps {
                let Piece(mut piece) = table[step];
                piece[usize::from(table[step].0[PIECE - 1])..][..text.len()].copy_from_slice(&text);
                piece[PIECE - 1] += text.len() as u8;
                table[step + steps * (1 + usize::from(level))] = Piece(piece);
            }
        }
        steps *= 3;
    }
    table
}
