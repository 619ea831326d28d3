//! A run of words and its buses' text, which the portable and the AVX-512 code share.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::write::Signal;
use crate::write::lanes::{Bus, Input, MAX_BUSES, MAX_LANES, SLOTS};
use crate::write::vcd::code;
use crate::write::vcd::stamps::Prefix;

/// The number of words formatted at a time. Their text is under 64 KiB, even if every signal
/// changes at every opportunity.
pub(super) const RUN: usize = 64;
/// The size of the buffer for a run's text. With this size, a `u16` index needs no bounds check.
pub(super) const WINDOW: usize = (1 << 16) + 64;
/// The maximum length of the text of one bus change.
const BUS_BYTES: usize = 16;
/// A timestamp takes at most 22 bytes, and a pair's change 6.
const _: () = assert!(RUN * (SLOTS * (22 + 6 * MAX_LANES) + MAX_BUSES * BUS_BYTES) < 1 << 16);

/// At most [`RUN`] words whose timestamps have the same prefix.
pub(super) struct Run<'a> {
    pub input: &'a Input<'a>,
    pub words: Range<usize>,
    pub prefix: Prefix,
    pub digits: &'a [[[u8; 8]; SLOTS]],
    pub buses: &'a [BusText],
}

/// The text of a change to each value of a bus.
pub(super) struct BusText {
    pub values: Vec<[u8; BUS_BYTES]>,
    pub length: u8,
}

impl BusText {
    pub fn new(&Bus { signal, width }: &Bus) -> BusText {
        let mut zero = if width > 1 { format!("b{:0width$} ", 0) } else { "0".into() }.into_bytes();
        zero.extend([code_byte(signal), b'\n']);
        let text = |value: usize| {
            let mut text = [0; BUS_BYTES];
            text[..zero.len()].copy_from_slice(&zero);
            let digits = text[usize::from(width > 1)..][..width].iter_mut().rev();
            digits.enumerate().for_each(|(bit, digit)| *digit += (value >> bit & 1) as u8);
            text
        };
        BusText { values: (0..1 << width).map(text).collect(), length: zero.len() as u8 }
    }
}

/// The buses that change within a run. Most buses are constant, and are omitted.
pub(super) struct ChangingBuses<'a>(Vec<ChangingBus<'a>>);

/// A bus's text for each value, the length of that text, and the bus's value before the run
/// followed by its value in each word.
type ChangingBus<'a> = (&'a [[u8; BUS_BYTES]], u16, [u16; RUN + 1]);

impl<'a> ChangingBuses<'a> {
    #[inline(always)]
    pub fn of(run: &Run<'a>) -> Self {
        let mut changing = Vec::with_capacity(run.buses.len());
        for (bus, values) in run.buses.iter().zip(run.input.buses) {
            let before = values[run.words.start.saturating_sub(1)];
            let values = &values[run.words.clone()];
            if values.iter().fold(0, |changed, value| changed | value ^ before) != 0 {
                let mut copy = [before; RUN + 1];
                copy[1..=values.len()].copy_from_slice(values);
                changing.push((bus.values.as_slice(), bus.length.into(), copy));
            }
        }
        ChangingBuses(changing)
    }

    /// Writes the bus changes of one `word` of the run at offset `at`, and returns the offset after
    /// them.
    #[inline(always)]
    pub fn write(&self, word: usize, out: &mut [u8; WINDOW], mut at: u16) -> u16 {
        for (texts, length, values) in &self.0 {
            put(out, at, &texts[usize::from(values[word + 1])]);
            at += select_unpredictable(values[word + 1] == values[word], 0, *length);
        }
        at
    }
}

#[inline(always)]
pub(super) fn put<const N: usize>(out: &mut [u8; WINDOW], at: u16, text: &[u8; N]) {
    out[usize::from(at)..usize::from(at) + N].copy_from_slice(text);
}

/// The one-character identifier code of `signal`.
pub(super) fn code_byte(signal: Signal) -> u8 {
    code(signal).as_bytes()[0]
}
