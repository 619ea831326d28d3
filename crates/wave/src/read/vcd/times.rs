//! Parses the timestamps of many instants, four at once.

use fearless_simd::{i16x16, prelude::*, u8x32, u16x16, u32x8, u64x4};

use super::span::{BATCH, Mark, Span, blocks};
use crate::read::time::Timescale;

/// The number of bytes that are loaded for a timestamp's digits and its line end.
const BLOCK: usize = 16;
const GROUP: usize = 4;

pub(super) struct Times {
    /// The length of each timestamp line, in bytes.
    pub length: usize,
    pub list: [u64; BATCH],
}

impl Times {
    pub fn new() -> Times {
        Times { length: 0, list: [0; BATCH] }
    }

    /// Parses the lines at the first `count` `marks`, while they are simple timestamps of equal
    /// length, in order and not earlier than `last`. Returns the number parsed.
    #[inline(always)]
    pub fn read<S: Simd>(
        &mut self,
        simd: S,
        span: Span,
        marks: &[Mark],
        count: usize,
        timescale: Timescale,
        last: u64,
    ) -> usize {
        let line = |mark: Mark| span.after::<BLOCK>(mark, 1);
        let Some(digits @ 1..) = line(marks[0]).iter().position(|&byte| byte == b'\n') else {
            return 0;
        };
        self.length = digits + 2;
        // For each byte: its minimum value, its allowed range above that minimum, and the shuffle
        // index that right-aligns the digits.
        let (mut min, mut range, mut order) =
            ([b'0'; BLOCK], [u8::MAX; BLOCK], [digits as u8; BLOCK]);
        (min[digits], range[digits]) = (b'\n', 0);
        (0..digits).for_each(|at| (range[at], order[BLOCK - digits + at]) = (9, at as u8));
        let (min, range, order) = (blocks(simd, &min), blocks(simd, &range), blocks(simd, &order));

        let mut mismatches = u8x32::splat(simd, 0);
        let groups = marks.as_chunks::<GROUP>().0.iter().zip(self.list.as_chunks_mut::<GROUP>().0);
        for (&[a, b, c, d], times) in groups.take(count.div_ceil(GROUP)) {
            let (early, late) = (span.two(simd, [a, b], 1) - min, span.two(simd, [c, d], 1) - min);
            mismatches |= early.saturating_sub(range) | late.saturating_sub(range);
            numbers(
                simd,
                early.swizzle_dyn_within_blocks(order),
                late.swizzle_dyn_within_blocks(order),
            )
            .store_slice(times);
        }
        let is_time = |&&mark: &&Mark| {
            line(mark).iter().position(|byte| !byte.is_ascii_digit()) == Some(digits)
                && line(mark)[digits] == b'\n'
        };
        let mut count = if mismatches.simd_eq(0).all_true() {
            count
        } else {
            marks[..count].iter().take_while(is_time).count()
        };
        if !timescale.is_picosecond() {
            let convert =
                |time: &mut u64| timescale.picoseconds(*time).map(|converted| *time = converted);
            count = self.list[..count].iter_mut().map_while(convert).count();
        }
        in_order(last, &self.list[..count])
    }
}

/// The number of `times` at the start that are in order and not earlier than `last`.
#[inline(always)]
fn in_order(last: u64, times: &[u64]) -> usize {
    let Some((_, later)) = times.split_first().filter(|(first, _)| **first >= last) else {
        return 0;
    };
    // A time never uses its top bit, so the sign of a difference is valid.
    let gaps = || times.iter().zip(later).map(|(before, time)| time.wrapping_sub(*before) as i64);
    match gaps().fold(0, |any, gap| any | gap) {
        0.. => times.len(),
        _ => 1 + gaps().take_while(|&gap| gap >= 0).count(),
    }
}

/// Converts each block of 16 digits, most significant first, to a number. Four steps combine
/// neighboring groups of digits.
#[inline(always)]
fn numbers<S: Simd>(simd: S, early: u8x32<S>, late: u8x32<S>) -> u64x4<S> {
    let (early, late) = (quads(simd, early), quads(simd, late));
    let halves: u64x4<S> = joined(simd, early.relaxed_narrow(late), 10_000).bitcast();
    (halves & 0xffff_ffff) * 100_000_000 + (halves >> 32)
}

#[inline(always)]
fn quads<S: Simd>(simd: S, digits: u8x32<S>) -> u32x8<S> {
    joined(simd, (digits.bitcast::<u16x16<S>>() * (10 << 8 | 1)) >> 8, 100)
}

/// Combines each pair of `parts` into `first * factor + second`.
#[inline(always)]
fn joined<S: Simd>(simd: S, parts: u16x16<S>, factor: u32) -> u32x8<S> {
    let factors: i16x16<S> = u32x8::splat(simd, 1 << 16 | factor).bitcast();
    parts.bitcast::<i16x16<S>>().pairwise_dot_product(factors).bitcast()
}
