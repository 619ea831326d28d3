//! Formats the text of a slot in one AVX-512 vector.
//!
//! The vector holds the timestamp and a change of every wire. A compress instruction removes the
//! bytes of the wires that do not change, and one store writes the rest. The portable code needs
//! two or more stores.

use std::arch::x86_64::*;
use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Avx512, Level, u8x64};

use super::run::{ChangingBuses, RUN, Run, WINDOW, code_byte, put};
use crate::write::lanes::{Lane, SLOTS};

/// The timestamp's prefix comes first, then its eight digits and its line end, then the wires.
const DIGITS_AT: usize = 7;
const WIRES_AT: usize = 16;
/// The bytes of one change: a level, an identifier code and a line end.
const CHANGE: usize = 3;
/// Words are gathered from the lanes eight at a time, into two vectors with a row for each lane.
const TILE: usize = 8;
const ROWS: usize = 16;

/// The meaning of each byte of the vector.
pub(super) struct Layout {
    avx512: Avx512,
    /// The text when every lane is low.
    text: [u8; 64],
    /// 1 for each byte that holds a level, and 0 for the others.
    levels: [u8; 64],
    /// For each byte, the offset in a tile of its lane's row. Bytes that belong to no lane use the
    /// last row, which is all zeros.
    rows: [u8; 64],
}

impl Layout {
    /// `None` if the CPU lacks AVX-512, or there are more than 16 wires.
    pub fn new(lanes: &[Lane]) -> Option<Layout> {
        let text = [b'\n'; 64];
        let rows = [((ROWS - 1) * TILE) as u8; 64];
        let mut layout = Layout { avx512: Level::new().as_avx512()?, text, levels: [0; 64], rows };
        let wires =
            (0..).zip(lanes).flat_map(|(row, lane)| lane.wires(0).map(move |wire| (row, wire)));
        for (at, (row, (wire, level))) in (WIRES_AT..).step_by(CHANGE).zip(wires) {
            layout
                .text
                .get_mut(at..at + 2)?
                .copy_from_slice(&[b'0' + level as u8, code_byte(wire)]);
            layout.levels[at] = 1;
            layout.rows[at..at + CHANGE].fill(row * TILE as u8);
        }
        Some(layout)
    }

    /// Returns the length of the text, or `None` if the timestamps are too long (100 s or more, in
    /// picoseconds).
    pub fn format(&self, run: &Run<'_>, out: &mut [u8; WINDOW]) -> Option<usize> {
        (usize::from(run.prefix.length) <= DIGITS_AT).then(|| format(self.avx512, self, run, out))
    }
}

fearless_simd::kernel!(
    fn format(avx512: Avx512, layout: &Layout, run: &Run<'_>, out: &mut [u8; WINDOW]) -> usize {
        let load = |bytes: &[u8]| __m512i::from(u8x64::from_slice(avx512, bytes));
        let splat = |byte: u8| _mm512_set1_epi8(byte as i8);
        let (mut text, mut stamp) = (layout.text, [0; 64]);
        text[..DIGITS_AT].copy_from_slice(&run.prefix.text[..DIGITS_AT]);
        stamp[..run.prefix.length.into()].fill(0x7f);
        stamp[DIGITS_AT..WIRES_AT].fill(0x7f);
        let (text, stamp, levels, rows) =
            (load(&text), load(&stamp), load(&layout.levels), load(&layout.rows));
        let digit_order = load(&const { digit_order() });
        let stamp_length = u16::from(run.prefix.length) + (WIRES_AT - DIGITS_AT) as u16;
        let buses = ChangingBuses::of(run);

        // `pick` returns a vector in which each byte is one word of that byte's lane.
        let mut tile = [[0; TILE]; ROWS];
        let pick = |tile: &[[u8; TILE]; ROWS], word: usize| {
            let (low, high) = tile.as_flattened().split_at(64);
            _mm512_permutex2var_epi8(
                load(low),
                _mm512_add_epi8(rows, splat(word as u8)),
                load(high),
            )
        };
        for (row, words) in tile.iter_mut().zip(run.input.lanes) {
            row[0] = run.words.start.checked_sub(1).map_or(words[0] >> (SLOTS - 1), |at| words[at]);
        }
        let mut before = pick(&tile, 0);

        let mut tiles = [[[0; TILE]; ROWS]; RUN / TILE];
        for (row, words) in (0..ROWS).zip(run.input.lanes) {
            let (whole, rest) = words[run.words.clone()].as_chunks();
            tiles.iter_mut().zip(whole).for_each(|(tile, words)| tile[row] = *words);
            if let Some(tile) = tiles.get_mut(whole.len()) {
                tile[row][..rest.len()].copy_from_slice(rest);
            }
        }

        let mut end = 0u16;
        for (word, digits) in (0..RUN).zip(run.digits) {
            let now = pick(&tiles[word / TILE], word % TILE);
            let earlier = _mm512_or_si512(
                _mm512_and_si512(_mm512_slli_epi16::<6>(before), splat(0x40)),
                _mm512_and_si512(_mm512_srli_epi16::<1>(now), splat(0x3f)),
            );
            let written = _mm512_or_si512(_mm512_xor_si512(now, earlier), stamp);
            before = now;
            // Returns the length of the slot's text.
            let slot = |slot: usize, out: &mut [u8; WINDOW], at: u16| {
                let bit = SLOTS - 1 - slot;
                let level = _mm512_srl_epi16(now, _mm_cvtsi32_si128(bit as i32));
                let text = _mm512_xor_si512(text, _mm512_and_si512(level, levels));
                let digits = _mm512_set1_epi64(i64::from_le_bytes(digits[slot]));
                let text = _mm512_mask_shuffle_epi8(text, 0xff << DIGITS_AT, digits, digit_order);
                let kept = _mm512_test_epi8_mask(written, splat(1 << bit));
                let text: u8x64<Avx512> =
                    _mm512_mask_compress_epi8(text, kept, text).simd_into(avx512);
                put(out, at, &<[u8; 64]>::from(text));
                kept.count_ones() as u16
            };
            // The timestamp is dropped from a slot in which nothing changes.
            let kept = |length: u16| select_unpredictable(length == stamp_length, 0, length);
            let length = slot(0, out, end);
            end += kept(buses.write(word, out, end + length) - end);
            for later in 1..SLOTS {
                end += kept(slot(later, out, end));
            }
        }
        end.into()
    }
);

/// The shuffle that puts eight digits at [`DIGITS_AT`].
const fn digit_order() -> [u8; 64] {
    let mut order = [0; 64];
    let mut digit = 0;
    while digit < 8 {
        order[DIGITS_AT + digit] = digit as u8;
        digit += 1;
    }
    order
}
