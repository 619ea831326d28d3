//! Parses the lines of an instant that follow its [run](super::runs): changes of buses, and further
//! changes of wires.

use std::array::from_fn;

use fearless_simd::{prelude::*, u8x64};

use super::ids::{Ids, UNDECLARED};
use crate::read::collect::Collector;
use crate::read::taps::{Planes, joined};

const WINDOW: usize = 64;
/// A window, plus room for the space, the code and the line end after the last digit.
pub(super) const REACH: usize = WINDOW + 8;
/// Replaces the [key](Collector::key) of a net that is not wanted.
const UNWANTED: u32 = u32::MAX;
/// Replaces the key of a code that must take a slower path.
const OTHER: u32 = u32::MAX - 1;

pub(super) struct Rest {
    /// The key for each identifier code of one character.
    keys: [u32; 256],
    /// For steps: the planes that a 0 and a 1 set, for each code.
    sets: Box<[[Planes; 2]; 256]>,
}

impl Rest {
    pub fn new<C: Collector>(ids: &Ids, plan: &C::Plan) -> Rest {
        let key = |code: usize| match ids.short(code as u8, b'\n') {
            UNDECLARED => OTHER,
            net if C::wants(plan, net) => C::key(plan, net).unwrap_or(OTHER),
            _ => UNWANTED,
        };
        let sets = |code: usize| {
            let net = ids.short(code as u8, b'\n');
            [0, 1].map(|level| C::taps(plan).map_or(0, |taps| taps.set_binary(0, net, level)))
        };
        Rest { keys: from_fn(key), sets: Box::new(from_fn(sets)) }
    }

    /// Sends the single-wire changes to 0 or 1 at the start of `text` to `out`. Returns their
    /// length in bytes.
    #[inline(always)]
    pub fn wires<C: Collector>(&self, text: &[u8; REACH], plan: &C::Plan, out: &mut C) -> usize {
        let (mut planes, mut length) = (out.steps().map_or(0, |steps| steps.planes), 0);
        for line in text.as_chunks::<3>().0 {
            let &[level @ (b'0' | b'1'), code, b'\n'] = line else { break };
            match self.keys[usize::from(code)] {
                OTHER => break,
                _ if out.steps().is_some() => {
                    planes = joined(planes, self.sets[usize::from(code)][usize::from(level & 1)]);
                }
                UNWANTED => {}
                key => out.keyed(plan, key, u64::from(level & 1)),
            }
            length += line.len();
        }
        if let Some(steps) = out.steps() {
            steps.planes = planes;
        }
        length
    }

    /// Sends the binary values at the start of `text` to `out`. Returns their length in bytes. A
    /// mask of the digits in a window shows where each value ends, and a mask of the ones contains
    /// the values.
    #[inline(always)]
    pub fn buses<S: Simd, C: Collector>(
        &self,
        simd: S,
        text: &[u8; REACH],
        plan: &C::Plan,
        out: &mut C,
    ) -> usize {
        // Reversed, so that the first byte is the top bit of the masks, as in a written number.
        let window = u8x64::from_slice(simd, &text[1..=WINDOW]).reverse();
        let others = !(window & !1).simd_eq(b'0').to_bitmask() | 1;
        let (ones, mut start) = (window.simd_eq(b'1').to_bitmask(), 0);
        while start < WINDOW && text[start] == b'b' {
            // Digits that continue past the window appear to end at its last byte. That byte is not
            // a space, so the loop stops.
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
