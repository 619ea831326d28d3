//! The packing and unpacking kernels, each written once for all instruction sets.
//!
//! A kernel is compiled once per mapping, so that its shifts and masks are constants. Everything
//! here is `inline(always)`: code that is not inlined into `dispatch!` loses the target features.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*, u8x16};

use super::line::{LaneWords, Line};
use super::moves::{CONTROL, LOW, MOVES};
use crate::mapping::TABLES;
use crate::{Channels, MAX_LANES, Row, Words};

/// The size of the longest vector, in bytes.
const MAX_LEN: usize = 64;
/// The size of a block in bytes. Every instruction set can shuffle within a block in one step.
const BLOCK: usize = 16;
/// A mask that selects the first half of a block.
const FIRST_HALF: [u8; BLOCK] = [1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0];
/// The shuffle that exchanges the halves of a block.
const SWAP: [u8; BLOCK] = [8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7];
/// The color of each byte of interleaved RGB.
const COLORS: [u8; 3 * MAX_LEN] = {
    let mut colors = [0; 3 * MAX_LEN];
    let mut byte = 0;
    while byte < colors.len() {
        colors[byte] = (byte % 3) as u8;
        byte += 1;
    }
    colors
};

/// Calls `$kernel` with the mapping's table as a constant.
macro_rules! for_table {
    ($table:expr, $kernel:ident $arguments:tt) => {
        match $table {
            0 => $kernel::<_, 0> $arguments,
            1 => $kernel::<_, 1> $arguments,
            2 => $kernel::<_, 2> $arguments,
            3 => $kernel::<_, 3> $arguments,
            4 => $kernel::<_, 4> $arguments,
            _ => false,
        }
    };
}

/// Does nothing and returns false if the pixels fill less than two vectors, or if `words` and the
/// table have different numbers of lanes.
pub(super) fn pack(level: Level, table: usize, line: &Line<'_>, words: &mut Words) -> bool {
    words.lanes() == TABLES[table].lanes.len()
        && dispatch!(level, simd => for_table!(table, pack_kernel(simd, line, words)))
}

/// Does nothing and returns false if the line is shorter than two vectors.
pub(super) fn unpack(
    level: Level,
    table: usize,
    words: &[[&[u8]; MAX_LANES]; 2],
    dual: bool,
    rgb: &mut [u8],
    low: &mut [u8],
) -> bool {
    dispatch!(level, simd => for_table!(table, unpack_kernel(simd, words, dual, rgb, low)))
}

#[inline(always)]
fn pack_kernel<S: Simd, const TABLE: usize>(simd: S, line: &Line<'_>, words: &mut Words) -> bool {
    match words.channels() {
        Channels::Two => pack_channels::<S, TABLE, true>(simd, line, words),
        Channels::One => pack_channels::<S, TABLE, false>(simd, line, words),
    }
}

#[inline(always)]
fn pack_channels<S: Simd, const TABLE: usize, const DUAL: bool>(
    simd: S,
    line: &Line<'_>,
    words: &mut Words,
) -> bool {
    let len = S::u8s::LEN;
    let lanes = TABLES[TABLE].lanes.len();
    let row = line.row;
    let pixels = row.rgb.len() / 3;
    let start = line.start;
    let control = line.control;
    // Stores take most of the time, and unaligned stores are slower.
    let first_word = words.lane(0, 0).as_ptr().addr() + line.place.start + start;
    let skew = (first_word % len) << usize::from(DUAL);
    let Some(starts) = starts(pixels, 2 * len, skew) else { return false };
    // As local slices of one known length, the planes stay in registers and need only one bounds
    // check.
    let mut all = words.planes_mut();
    let mut planes = <[&mut [u8]; 2 * MAX_LANES]>::default();
    let planes = &mut planes[..lanes << usize::from(DUAL)];
    for plane in planes.iter_mut() {
        *plane = &mut all.next().unwrap_or_default()[line.place.clone()];
    }
    let [before @ .., black, after] = &line.fills;
    for (clocks, words) in before {
        fill(simd, planes, lanes, clocks.clone(), words);
    }
    for x in starts {
        let first = load_pixels::<S, TABLE, DUAL>(simd, row, x, 0);
        let second = load_pixels::<S, TABLE, DUAL>(simd, row, x, 1);
        let at = start + (x >> usize::from(DUAL));
        for lane in 0..lanes {
            let has_control = CONTROL[TABLE].iter().any(|words| words.to_le_bytes()[lane] != 0);
            let mut a = S::u8s::splat(simd, if has_control { control[lane] } else { 0 });
            let mut b = a;
            for m in MOVES[TABLE][lane] {
                a |= shift::<S>(first[m.source], m.shift) & m.mask;
                b |= shift::<S>(second[m.source], m.shift) & m.mask;
            }
            if DUAL {
                let is_first_half = blocks::<S>(simd, &FIRST_HALF).simd_eq(1);
                let swapped = is_first_half.select(b, a);
                is_first_half.select(a, b).store_slice(&mut planes[lane][at..at + len]);
                let even_words = swapped.swizzle_dyn_within_blocks(blocks::<S>(simd, &SWAP));
                even_words.store_slice(&mut planes[lanes + lane][at..at + len]);
            } else {
                a.store_slice(&mut planes[lane][at..at + len]);
                b.store_slice(&mut planes[lane][at + len..at + 2 * len]);
            }
        }
    }
    for (clocks, words) in [black, after] {
        fill(simd, planes, lanes, clocks.clone(), words);
    }
    true
}

/// Fills the range `clocks` of each plane with the word of its lane. Most porches are so short that
/// a call to `memset` would be slower.
#[inline(always)]
fn fill<S: Simd>(
    simd: S,
    planes: &mut [&mut [u8]],
    lanes: usize,
    clocks: Range<usize>,
    words: &LaneWords,
) {
    let len = S::u8s::LEN;
    if let Some(starts) = starts(clocks.len(), len, 0) {
        for start in starts.map(|start| clocks.start + start) {
            for (at, plane) in planes.iter_mut().enumerate() {
                S::u8s::splat(simd, words[at % lanes]).store_slice(&mut plane[start..start + len]);
            }
        }
    } else if let Some(starts) = starts(clocks.len(), BLOCK, 0) {
        for start in starts.map(|start| clocks.start + start) {
            for (at, plane) in planes.iter_mut().enumerate() {
                plane[start..start + BLOCK].fill(words[at % lanes]);
            }
        }
    } else if !clocks.is_empty() {
        for (at, plane) in planes.iter_mut().enumerate() {
            plane[clocks.clone()].fill(words[at % lanes]);
        }
    }
}

#[inline(always)]
fn unpack_kernel<S: Simd, const TABLE: usize>(
    simd: S,
    words: &[[&[u8]; MAX_LANES]; 2],
    dual: bool,
    rgb: &mut [u8],
    low: &mut [u8],
) -> bool {
    let len = S::u8s::LEN;
    let Some(starts) = starts(rgb.len() / 3, 2 * len, 0) else { return false };
    for x in starts {
        let mut first = [S::u8s::splat(simd, 0); 4];
        let mut second = first;
        for lane in 0..TABLES[TABLE].lanes.len() {
            let (a, b) = if dual {
                load(simd, words[0][lane], x / 2).interleave(load(simd, words[1][lane], x / 2))
            } else {
                (load(simd, words[0][lane], x), load(simd, words[0][lane], x + len))
            };
            for m in MOVES[TABLE][lane] {
                first[m.source] |= shift::<S>(a, -m.shift) & m.source_mask();
                second[m.source] |= shift::<S>(b, -m.shift) & m.source_mask();
            }
        }
        store_pixels::<S, TABLE>(simd, first, rgb, low, x);
        store_pixels::<S, TABLE>(simd, second, rgb, low, x + len);
    }
    true
}

/// The start of each chunk of `step` items, or `None` if there are fewer items than that. Each
/// start is `skew` less than a multiple of `step`, clamped so that the chunk lies within the items.
/// The first and last chunks may overlap their neighbors, so no remainder is left.
#[inline(always)]
fn starts(items: usize, step: usize, skew: usize) -> Option<impl Iterator<Item = usize>> {
    let last = items.checked_sub(step)?;
    let steps = if last == 0 { 1 } else { (items + skew).div_ceil(step) };
    Some((0..steps).map(move |index| (index * step).saturating_sub(skew).min(last)))
}

/// Loads one vector each of red, green, blue and the low bits. `half` (0 or 1) selects one half of
/// the two vectors of pixels that start at `x`.
///
/// A shuffle across blocks takes five instructions on AVX2, so each block is loaded separately. In
/// three blocks of RGB, the bytes of one color are all at different positions within a block, since
/// 3 and 16 have no common factor. So two blends gather a color, and one shuffle puts it in the
/// order of [`pixel_at`].
#[inline(always)]
fn load_pixels<S: Simd, const TABLE: usize, const DUAL: bool>(
    simd: S,
    row: Row<'_>,
    x: usize,
    half: usize,
) -> [S::u8s; 4] {
    let len = S::u8s::LEN;
    // On two channels, a block of words takes two blocks of pixels.
    let (first, stride) = if DUAL { (half * BLOCK, 2 * BLOCK) } else { (half * len, BLOCK) };
    let rgb = &row.rgb[3 * x..][..6 * len][3 * first..];
    let mut pixels = [S::u8s::splat(simd, 0); 4];
    let mut parts = [pixels[0]; 3];
    for (at, part) in parts.iter_mut().enumerate() {
        *part = load_blocks(simd, &rgb[at * BLOCK..], 3 * stride);
    }
    let orders = &const { [orders(DUAL, 0), orders(DUAL, 1)] }[half];
    for (color, plane) in pixels.iter_mut().enumerate().take(3) {
        let colors = COLORS.as_chunks().0;
        let rest = blocks(simd, &colors[1]).simd_eq(color as u8).select(parts[1], parts[2]);
        let gathered = blocks(simd, &colors[0]).simd_eq(color as u8).select(parts[0], rest);
        *plane = gathered.swizzle_dyn_within_blocks(blocks(simd, &orders[color]));
    }
    if TABLES[TABLE].depth > 8 {
        let [r, g, b, _] = pixels;
        pixels[LOW] = match row.low {
            Some(low) => load_blocks(simd, &low[x + first..], stride)
                .swizzle_dyn_within_blocks(blocks(simd, &orders[LOW])),
            None => {
                (shift::<S>(r, -6) & 0x03) | (shift::<S>(g, -4) & 0x0c) | (shift::<S>(b, -2) & 0x30)
            }
        };
    }
    pixels
}

/// The index of the pixel at `position` in a block. On two channels, half 0 has the odd channel's
/// pixels at the start of the block and half 1 has them at the end, so one blend joins the pixels
/// of a channel.
const fn pixel_at(position: usize, dual: bool, half: usize) -> usize {
    if dual { position % (BLOCK / 2) * 2 + ((position / (BLOCK / 2)) ^ half) } else { position }
}

/// For red, green, blue and the low bits, the shuffle that puts a block in the order of
/// [`pixel_at`].
const fn orders(dual: bool, half: usize) -> [[u8; BLOCK]; 4] {
    let mut orders = [[0; BLOCK]; 4];
    let mut at = 0;
    while at < 4 * BLOCK {
        let (source, pixel) = (at / BLOCK, pixel_at(at % BLOCK, dual, half));
        orders[source][at % BLOCK] =
            if source == LOW { pixel } else { (3 * pixel + source) % BLOCK } as u8;
        at += 1;
    }
    orders
}

/// Stores one vector each of red, green, blue and the low bits, starting at pixel `x`.
#[inline(always)]
fn store_pixels<S: Simd, const TABLE: usize>(
    simd: S,
    mut pixels: [S::u8s; 4],
    rgb: &mut [u8],
    low: &mut [u8],
    x: usize,
) {
    let len = S::u8s::LEN;
    for (color, plane) in pixels.iter_mut().enumerate().take(3) {
        if TABLES[TABLE].depth == 6 {
            *plane |= shift::<S>(*plane, -6) & 0x03;
        }
        *plane = plane.swizzle_dyn(load(simd, &const { scatters(S::u8s::LEN) }[color], 0));
    }
    let rgb = &mut rgb[3 * x..][..3 * len];
    for part in 0..3 {
        let rest = color_mask(simd, part, 1).select(pixels[1], pixels[2]);
        color_mask(simd, part, 0)
            .select(pixels[0], rest)
            .store_slice(&mut rgb[part * len..][..len]);
    }
    if TABLES[TABLE].depth > 8 {
        pixels[LOW].store_slice(&mut low[x..][..len]);
    }
}

/// For each color, the shuffle from pixel order to the positions of that color in three vectors of
/// interleaved RGB.
const fn scatters(len: usize) -> [[u8; MAX_LEN]; 3] {
    let mut tables = [[0; MAX_LEN]; 3];
    let mut byte = 0;
    while byte < 3 * len {
        tables[byte % 3][byte % len] = (byte / 3) as u8;
        byte += 1;
    }
    tables
}

/// A mask of the positions of `color` in vector number `part` of three vectors of interleaved RGB.
#[inline(always)]
fn color_mask<S: Simd>(simd: S, part: usize, color: usize) -> S::mask8s {
    load(simd, &COLORS, part * S::u8s::LEN).simd_eq(color as u8)
}

/// A vector with `bytes` in every block.
#[inline(always)]
fn blocks<S: Simd>(simd: S, bytes: &[u8; BLOCK]) -> S::u8s {
    S::u8s::block_splat(u8x16::from_slice(simd, bytes))
}

/// Loads a vector from blocks that start `stride` bytes apart.
#[inline(always)]
fn load_blocks<S: Simd>(simd: S, bytes: &[u8], stride: usize) -> S::u8s {
    let mut all = [0; MAX_LEN];
    for block in 0..S::u8s::LEN / BLOCK {
        all[BLOCK * block..][..BLOCK].copy_from_slice(&bytes[stride * block..][..BLOCK]);
    }
    load(simd, &all, 0)
}

#[inline(always)]
fn load<S: Simd>(simd: S, bytes: &[u8], at: usize) -> S::u8s {
    S::u8s::from_slice(simd, &bytes[at..][..S::u8s::LEN])
}

/// Shifts in 16-bit lanes, since x86 cannot shift bytes. The caller must mask off the bits that
/// cross into the neighboring byte.
#[inline(always)]
fn shift<S: Simd>(bytes: S::u8s, by: i32) -> S::u8s {
    let wide: S::u16s = bytes.bitcast();
    (if by >= 0 { wide << by.unsigned_abs() } else { wide >> by.unsigned_abs() }).bitcast()
}
