//! The portable back end. It also handles lines that are too short for the SIMD kernels.

use super::line::Line;
use super::moves::{LOW, MOVES, shift};
use crate::mapping::TABLES;
use crate::{MAX_LANES, Words};

pub(super) fn pack(table: usize, line: &Line<'_>, words: &mut Words) {
    let channels = words.channels().count();
    let lanes = words.lanes();
    for (at, plane) in words.planes_mut().enumerate() {
        let channel = at / lanes;
        let lane = at % lanes;
        let plane = &mut plane[line.place.clone()];
        for (clocks, words) in line.fills.iter() {
            plane[clocks.clone()].fill(words[lane]);
        }
        let pixels = line.row.rgb.as_chunks().0.iter().enumerate().skip(channel).step_by(channels);
        if lanes >= TABLES[table].lanes.len() && lane < TABLES[table].lanes.len() {
            for (word, (x, &[r, g, b])) in plane[line.start..].iter_mut().zip(pixels) {
                let pixel = [r, g, b, line.row.low_bits(x)];
                *word = MOVES[table][lane].iter().fold(line.control[lane], |word, m| {
                    word | shift(pixel[m.source], m.shift) & m.mask
                });
            }
        }
    }
}

pub(super) fn unpack(
    table: usize,
    words: &[[&[u8]; MAX_LANES]; 2],
    channels: usize,
    rgb: &mut [u8],
    low: &mut [u8],
) {
    let lanes = TABLES[table].lanes.len();
    let depth = TABLES[table].depth;
    for (x, rgb) in rgb.chunks_exact_mut(3).enumerate() {
        let (channel, clock) = (x & (channels - 1), x >> (channels - 1));
        let mut pixel = [0; 4];
        for (lane, moves) in MOVES[table][..lanes].iter().enumerate() {
            for m in moves {
                pixel[m.source] |= shift(words[channel][lane][clock] & m.mask, -m.shift);
            }
        }
        for (out, value) in rgb.iter_mut().zip(pixel) {
            *out = if depth == 6 { value | value >> 6 } else { value };
        }
        if depth > 8 {
            low[x] = pixel[LOW];
        }
    }
}
