//! The lines of a small dump's buses, as many at once as a window of text holds.
//!
//! A mask of the window's digits tells where each value ends, and a mask of its ones is the values.

use fearless_simd::{prelude::*, u8x64};

use super::ids::{Ids, UNDECLARED};
use crate::read::collect::Collector;

const WINDOW: usize = 64;
/// With room for the space, the code and the line end after the last digit.
pub(super) const REACH: usize = WINDOW + 8;
/// What stands for a net in place of its [key](Collector::key).
const UNWANTED: u32 = u32::MAX;
const OTHER: u32 = u32::MAX - 1;

pub(super) struct Vectors {
    /// For each code of one character.
    keys: [u32; 256],
}

impl Vectors {
    pub fn new<C: Collector>(ids: &Ids, plan: &C::Plan) -> Vectors {
        let key = |code: usize| match ids.short(code as u8, b'\n') {
            UNDECLARED => OTHER,
            net if C::wants(plan, net) => C::key(plan, net).unwrap_or(OTHER),
            _ => UNWANTED,
        };
        Vectors { keys: std::array::from_fn(key) }
    }

    /// Gives `out` the binary values that `text` starts with, and returns their length.
    #[inline(always)]
    pub fn give<S: Simd, C: Collector>(
        &self,
        simd: S,
        text: &[u8; REACH],
        plan: &C::Plan,
        out: &mut C,
    ) -> usize {
        // The first byte is the top bit, as in a number.
        let window = u8x64::from_slice(simd, &text[1..=WINDOW]).reverse();
        let others = !(window & !1).simd_eq(b'0').to_bitmask() | 1;
        let (ones, mut start) = (window.simd_eq(b'1').to_bitmask(), 0);
        while start < WINDOW && text[start] == b'b' {
            // Digits that go on past the window seem to end in its last byte, which is no space.
            let count = (others << start).leading_zeros() as usize;
            let end = (start + count) % WINDOW + 1;
            if count == 0 || text[end] != b' ' || text[end + 2] != b'\n' {
                break;
            }
            match self.keys[usize::from(text[end + 1])] {
                UNWANTED => {}
                OTHER => break,
                key => out.keyed(plan, key, ones << start >> (WINDOW - count)),
            }
            start = end + 3;
        }
        start
    }
}
