//! Parses the changes of a dump that has few nets, eight lines of eight instants at once.
//!
//! Such a dump, for example of only the pins, has identifier codes of one character. So an instant
//! starts with a *run* of three-byte lines. A CPU cannot predict the length of a run, so vector
//! code parses it without branches.

use fearless_simd::{i16x16, prelude::*, u8x32, u32x8, u64x4, u64x8};

use super::ids::{Ids, UNDECLARED};
use super::span::{BATCH, Mark, Span, blocks};
use crate::read::collect::Collector;
use crate::read::taps::Planes;

/// The length of a line in bytes.
const LINE: usize = 3;
/// The maximum number of lines in a run.
const LINES: usize = 8;
/// The number of consecutive identifier codes that runs can contain.
const CODES: usize = 16;
/// With more nets than this, most lines would have codes outside that range.
const MAX_NETS: u32 = 2 * CODES as u32;
/// The number of instants that are parsed at once.
const GROUP: usize = 8;

/// The shuffle that groups the bytes of four lines: first the levels, then the codes, then the line
/// ends.
const SORT: [u8; 16] = [0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11, 2, 5, 8, 11];
/// The weight of a line is the number of bits that it sets. An undeclared code sets no bit but has
/// this weight, so that its run is rejected. Every accepted code has a smaller weight.
const INVALID_WEIGHT: u32 = 7;
/// Weights are summed at this bit position. The bits below it count the lines.
const WEIGHT_SHIFT: u32 = 4;

/// The run at the start of each instant of a batch. A run may be empty, and never sets a bit twice.
pub(super) struct Batch {
    /// Entry `n + 1` is for instant `n`. The low half has the bits that the run sets high, and the
    /// high half has the bits that it sets low.
    pub sets: [Planes; BATCH + 1],
    /// The offset at which each run ends.
    pub ends: [u32; BATCH],
    /// One bit for each instant, set if it has lines after its run, or changes that must be sent
    /// individually.
    pub needs_more_work: [u8; BATCH / GROUP],
}

/// The lookup tables for runs. Each wanted code sets some bits: for steps, the bits of its wires,
/// and for updates, one bit that identifies the code.
pub(super) struct Runs {
    first_code: u8,
    /// The bits of each code, with one table for each byte that is used.
    bits: Vec<[u8; CODES]>,
    /// For each code, its weight shifted by [`WEIGHT_SHIFT`], plus 1 to count its line.
    weights: [u8; CODES],
    /// The bits that a 1 sets high.
    follow: u32,
    /// The bits whose changes must be sent individually.
    individual: u32,
    /// The [key](Collector::key) of each code whose changes are sent individually.
    keys: [u32; CODES],
    /// A copy of [`SORT`]. With a constant, the compiler would merge this shuffle with the
    /// following ones, and emit more instructions.
    sort: [u8; 16],
}

impl Batch {
    pub fn new() -> Batch {
        Batch { sets: [0; _], ends: [0; _], needs_more_work: [0; _] }
    }
}

impl Runs {
    /// Builds tables for the codes from the first wanted code on. `None` if the dump has too many
    /// nets, or if no wanted net is suitable.
    pub fn new<C: Collector>(ids: &Ids, plan: &C::Plan) -> Option<Runs> {
        let net = |code: u8| ids.short(code, b'\n');
        let is_wanted = |net: u32| net != UNDECLARED && C::wants(plan, net);
        if ids.count() > MAX_NETS {
            return None;
        }
        let first_code = (b'!'..=b'~').find(|&code| is_wanted(net(code)))?;
        let (mut keys, mut bits) = ([0; CODES], [0; CODES]);
        let mut weights = [(INVALID_WEIGHT << WEIGHT_SHIFT | 1) as u8; CODES];
        let (mut follow, mut individual) = (0, 0);
        for (code, net) in (first_code..).map(net).enumerate().take(CODES) {
            if let Some(taps) = C::taps(plan) {
                let planes = taps.set_binary(0, net, 1);
                (bits[code], follow) = ((planes | planes >> 32) as u32, follow | planes as u32);
            } else if is_wanted(net) {
                let Some(key) = C::key(plan, net) else { continue };
                (keys[code], bits[code]) = (key, 1 << code);
                individual |= bits[code];
            }
            match bits[code].count_ones() {
                weight @ ..INVALID_WEIGHT if net != UNDECLARED => {
                    weights[code] = (weight << WEIGHT_SHIFT | 1) as u8;
                }
                _ => bits[code] = 0,
            }
        }
        let bytes = bits.iter().max()?.checked_ilog2()? as usize / 8 + 1;
        let bits = (0..bytes).map(|byte| bits.map(|bits| bits.to_le_bytes()[byte])).collect();
        Some(Runs {
            first_code,
            bits,
            weights,
            follow: follow | individual,
            individual,
            keys,
            sort: SORT,
        })
    }

    /// Parses the runs that start `bytes` bytes after each of the first `count` `marks`.
    #[inline(always)]
    pub fn read<S: Simd>(
        &self,
        simd: S,
        span: Span,
        marks: &[Mark],
        count: usize,
        bytes: usize,
        out: &mut Batch,
    ) {
        let (none, sort) = (u32x8::splat(simd, 0), blocks(simd, &self.sort));
        let (tables, first_code, follow, individual) =
            (&self.bits[..], self.first_code, self.follow, self.individual);
        let weights = blocks(simd, &self.weights);
        for group in 0..count.min(BATCH).div_ceil(GROUP) {
            let first = GROUP * group;
            let marks = &marks[first..=first + GROUP];
            let early = Lines::of(simd, span, marks, bytes, sort, first_code);
            let late = Lines::of(simd, span, marks, bytes + LINE * LINES / 2, sort, first_code)
                .after(simd, &early);
            let (mut all, mut ones) = (none, none);
            for table in tables.iter().rev() {
                let table = blocks(simd, table);
                let (early_bits, late_bits) = (early.look_up(table), late.look_up(table));
                all = (all << 8) + sum(early_bits + late_bits);
                ones = (ones << 8) + sum((early_bits & early.ones) + (late_bits & late.ones));
            }
            // If a code occurs twice, the order of the lines matters. The sum then has fewer bits
            // set than the weight, as with an undeclared code, and the run is rejected.
            let weight = sum(early.look_up(weights) + late.look_up(weights));
            let is_run =
                sum(all.bitcast::<u8x32<S>>().count_ones()).simd_eq(weight >> WEIGHT_SHIFT);
            let (all, lines) =
                (is_run.select(all, none), is_run.select(weight & ((1 << WEIGHT_SHIFT) - 1), none));
            let high = all & ones & follow;
            let sets: u64x8<S> =
                high.zip_low(all ^ high).combine(high.zip_high(all ^ high)).bitcast();
            sets.store_slice(&mut out.sets[first + 1..][..GROUP]);

            let ends =
                u32x8::from_slice(simd, &marks[..GROUP]) + bytes as u32 + lines + lines + lines;
            ends.store_slice(&mut out.ends[first..][..GROUP]);
            let busy = all & individual | ends ^ u32x8::from_slice(simd, &marks[1..]);
            out.needs_more_work[group] = !(busy.simd_eq(0).to_bitmask() as u8);
        }
    }

    /// Sends the changes in a run of one-bit VCD lines to `out`, one at a time. `sets` has the bits
    /// that the run sets, and `text` returns its lines. The collector that gathers the levels of all
    /// wires at each time does not need this.
    #[inline(always)]
    pub fn emit<'t, C: Collector>(
        &self,
        sets: Planes,
        text: impl FnOnce() -> &'t [u8],
        plan: &C::Plan,
        out: &mut C,
    ) {
        if sets & sets.wrapping_sub(1) != 0 {
            self.emit_in_order(text(), plan, out);
        } else if sets != 0 {
            let code = sets.trailing_zeros() as usize % CODES;
            out.keyed(plan, self.keys[code], u64::from(sets as u32 != 0));
        }
    }

    #[inline(never)]
    fn emit_in_order<C: Collector>(&self, text: &[u8], plan: &C::Plan, out: &mut C) {
        for &[level, code, _] in text.as_chunks::<LINE>().0 {
            let code = usize::from(code.wrapping_sub(self.first_code)) % CODES;
            if self.individual >> code & 1 != 0 {
                out.keyed(plan, self.keys[code], u64::from(level & 1));
            }
        }
    }
}

/// Four lines of each instant of a group, with one byte for each line.
struct Lines<S: Simd> {
    /// The identifier codes, relative to the first code.
    codes: u8x32<S>,
    /// `0xff` for each line that sets a 1.
    ones: u8x32<S>,
    /// `0xff` for each line that is part of the run. The run ends at the first line that is not a
    /// change to 0 or 1 with a code in range.
    in_run: u32x8<S>,
}

impl<S: Simd> Lines<S> {
    /// Loads the lines that start `bytes` bytes after each of `marks`.
    #[inline(always)]
    fn of(
        simd: S,
        span: Span,
        marks: &[Mark],
        bytes: usize,
        sort: u8x32<S>,
        first_code: u8,
    ) -> Self {
        let mut rows = [u32x8::splat(simd, 0); 4];
        for (at, row) in rows.iter_mut().enumerate() {
            let text = span.two(simd, [marks[at], marks[at + 4]], bytes);
            *row = text.swizzle_dyn_within_blocks(sort).bitcast();
        }
        let [levels, codes, ends] = columns(simd, rows);
        let (levels, codes, zeros) = (levels ^ b'0', codes - first_code, u8x32::splat(simd, 0));
        let mismatches = levels & !1 | codes & !(CODES as u8 - 1) | ends ^ b'\n';
        let are_changes: u32x8<S> = mismatches.simd_eq(0).select(!zeros, zeros).bitcast();
        Lines { codes, ones: zeros - levels, in_run: are_changes & !(are_changes + 1) }
    }

    /// Keeps these lines in the run only if all four `early` lines before them are in the run.
    #[inline(always)]
    fn after(self, simd: S, early: &Self) -> Self {
        let in_run = early.in_run.simd_eq(u32::MAX).select(self.in_run, u32x8::splat(simd, 0));
        Lines { in_run, ..self }
    }

    /// The entry of `table` for the code of each line in a run, and 0 for the other lines.
    #[inline(always)]
    fn look_up(&self, table: u8x32<S>) -> u8x32<S> {
        table.swizzle_dyn_within_blocks(self.codes) & self.in_run.bitcast::<u8x32<S>>()
    }
}

/// Transposes the 4x4 matrix in each 128-bit block of four rows, and returns its first three
/// columns.
#[inline(always)]
fn columns<S: Simd>(simd: S, [a, b, c, d]: [u32x8<S>; 4]) -> [u8x32<S>; 3] {
    let zip = |a: u32x8<S>, b: u32x8<S>, at: usize| -> u64x4<S> {
        let row = [a[at], b[at], a[at + 1], b[at + 1], a[at + 4], b[at + 4], a[at + 5], b[at + 5]];
        u32x8::from_slice(simd, &row).bitcast()
    };
    let join = |a: u64x4<S>, b: u64x4<S>, at: usize| -> u8x32<S> {
        u64x4::from_slice(simd, &[a[at], b[at], a[at + 2], b[at + 2]]).bitcast()
    };
    let (early, late) = (zip(a, b, 0), zip(c, d, 0));
    [join(early, late, 0), join(early, late, 1), join(zip(a, b, 2), zip(c, d, 2), 0)]
}

/// The sum of each group of four bytes.
#[inline(always)]
fn sum<S: Simd>(bytes: u8x32<S>) -> u32x8<S> {
    let pairs: i16x16<S> = bytes.pairwise_widening_add().bitcast();
    pairs.pairwise_widening_add().bitcast()
}
