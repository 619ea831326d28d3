//! The changes of a small dump, eight lines at once.
//!
//! Such a dump, as of the pins alone, has codes of one character. So an instant is a run of lines of
//! three bytes, whose length no CPU can predict, and which one vector takes with no branch.

use fearless_simd::{prelude::*, u8x16, u8x32, u32x8};

use super::ids::{Ids, UNDECLARED};
use crate::read::collect::Collector;
use crate::read::steps::Planes;

/// The bytes of a line, and those that a run may be read to.
const LINE: usize = 3;
pub(super) const REACH: usize = 28;
/// The most lines of a run, and the codes in a row that it can have.
const LINES: usize = 8;
const CODES: usize = 16;
/// With more nets than this, most lines would have other codes.
const MAX_NETS: u32 = 2 * CODES as u32;

/// Lines that each set another net. There may be none.
#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    /// A bit for each: that of its code for a 0, and [`CODES`] further up for a 1.
    changes: u32,
    pub bytes: u32,
}

pub(super) struct Runs {
    /// The line that sets the first code to 0, as [`Runs::read`] spreads it.
    first_line: u32,
    nets: [u32; CODES],
    /// The changes whose code is not declared, and those that are wanted.
    undeclared: u32,
    wanted: u32,
    /// For steps, the planes that each byte of the changes sets.
    sets: [[Planes; 256]; 4],
}

impl Runs {
    /// Unless the dump is too large. Its codes are those from the first wanted one on.
    pub fn new<C: Collector>(ids: &Ids, plan: &C::Plan) -> Option<Runs> {
        let net = |code: u8| ids.short(code, b'\n');
        let is_wanted = |net: u32| net != UNDECLARED && C::wants(plan, net);
        let first =
            (b'!'..=b'~').find(|&code| is_wanted(net(code))).filter(|_| ids.count() <= MAX_NETS)?;
        let nets: [u32; CODES] = std::array::from_fn(|at| net(first + at as u8));
        let changes = |has: &dyn Fn(u32) -> bool| {
            nets.iter().rev().fold(0, |all, &net| all << 1 | u32::from(has(net))) * (1 << CODES | 1)
        };
        let mut sets = [[0; 256]; 4];
        for (taps, (byte, sets)) in
            C::taps(plan).into_iter().cycle().zip(sets.iter_mut().enumerate())
        {
            for value in 1..256usize {
                let change = 8 * byte + value.trailing_zeros() as usize;
                let own = taps.set_binary(0, nets[change % CODES], (change / CODES) as u64);
                sets[value] = sets[value & (value - 1)] | own;
            }
        }
        let (undeclared, wanted) = (changes(&|net| net == UNDECLARED), changes(&is_wanted));
        let first_line = u32::from_le_bytes([b'0', first, b'\n', b'\n']);
        Some(Runs { first_line, nets, undeclared, wanted, sets })
    }

    /// The run that `text` starts with.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, text: &[u8; REACH]) -> Run {
        const SPREAD: [u8; 16] = [0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9, 10, 11, 11];
        const ONES: [u32; 2 * LINES] = [1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0];
        // With a line in each 32 bits, and the first line taken off, its level and its code are left.
        let half = |at: usize| u8x16::from_slice(simd, &text[at..at + 16]);
        let spread = u8x32::block_splat(u8x16::from_slice(simd, &SPREAD));
        let lines: u32x8<S> =
            half(0).combine(half(4 * LINE)).swizzle_dyn_within_blocks(spread).bitcast();
        let lines = lines - self.first_line;
        let count = ((lines & !0x0f01).simd_eq(0).to_bitmask() as u8).trailing_ones();

        let ones = u32x8::from_slice(simd, &ONES[LINES - count as usize..][..LINES]);
        let changes = (ones << ((lines >> 8 | lines << 4) & 31)).reduce_sum();
        // A code that comes twice needs its order. It shows as a carry, or as both of its bits.
        let flaws = changes.count_ones() ^ count | changes & (changes >> CODES | self.undeclared);
        if flaws == 0 { Run { changes, bytes: LINE as u32 * count } } else { Run::default() }
    }

    #[inline(always)]
    pub fn planes_after(&self, run: Run, planes: Planes) -> Planes {
        let sets = self.sets.iter().zip(run.changes.to_le_bytes());
        let set = sets.fold(0, |set, (sets, byte)| set | sets[usize::from(byte)]);
        planes & !set.rotate_left(32) | set
    }

    /// Gives `out` the changes of a `run`, which `text` starts with.
    #[inline(always)]
    pub fn give<C: Collector>(&self, run: Run, text: &[u8], plan: &C::Plan, out: &mut C) {
        let wanted = run.changes & self.wanted;
        if let Some(steps) = out.steps() {
            steps.planes = self.planes_after(run, steps.planes);
        } else if wanted.is_power_of_two() {
            let change = wanted.trailing_zeros() as usize;
            let level = (change / CODES) as u8;
            out.binary(plan, self.nets[change % CODES], level.into(), &[b'0' + level]);
        } else if wanted != 0 {
            for line in text[..run.bytes as usize].chunks_exact(LINE) {
                let code = line[1].wrapping_sub((self.first_line >> 8) as u8);
                out.binary(
                    plan,
                    self.nets[usize::from(code) % CODES],
                    (line[0] & 1).into(),
                    &line[..1],
                );
            }
        }
    }
}
