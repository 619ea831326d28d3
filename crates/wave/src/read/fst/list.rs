//! The changes of one signal in one section. Each says how many entries of the table of times it
//! comes after the last, and then has its value.

use super::stream::Stream;
use crate::read::ReadError;
use crate::read::tabled::Tabled;
use crate::read::taps::{Planes, Taps};

/// The entry of a list that has no more changes.
pub(super) const OVER: u64 = u64::MAX;
/// What a wire's change stands for if it is neither 0 nor 1.
const OTHER_LEVELS: &[u8; 8] = b"xzhuwl-?";

pub(super) struct List<'a> {
    stream: Stream<'a>,
    /// Signals that change alike share a list.
    pub nets: Vec<u32>,
    /// The digits of a value, or the bytes of a real.
    width: usize,
    /// The entry of the next change, and the number that it begins with.
    pub entry: u64,
    head: u64,
}

impl<'a> List<'a> {
    pub fn new(stream: Stream<'a>, nets: Vec<u32>, width: usize) -> Result<List<'a>, ReadError> {
        let mut list = List { stream, nets, width, entry: 0, head: 0 };
        list.advance().map(|()| list)
    }

    /// Goes on to the next change, once the value of this one is taken.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<(), ReadError> {
        if self.stream.is_over() {
            self.entry = OVER;
            return Ok(());
        }
        self.head = self.stream.varint()?;
        let gap = self.head >> if self.width > 1 { 1 } else { 2 + 2 * (self.head & 1) };
        self.entry = self.entry.saturating_add(gap).min(OVER - 1);
        Ok(())
    }

    /// Puts the value of the next change into `digits`.
    #[inline(always)]
    pub fn take(&mut self, digits: &mut Vec<u8>) -> Result<(), ReadError> {
        digits.clear();
        match (self.width, self.head & 1 == 0) {
            (1, true) => digits.push(b'0' + (self.head >> 1 & 1) as u8),
            (1, false) => digits.push(OTHER_LEVELS[(self.head >> 1 & 7) as usize]),
            (width, true) => {
                let bytes = self.stream.take(width.div_ceil(8))?;
                bytes.iter().for_each(|&byte| digits.extend(digits_of(byte)));
                digits.truncate(width);
            }
            (width, false) => digits.extend_from_slice(self.stream.take(width)?),
        }
        Ok(())
    }
}

/// The top bit first.
#[inline(always)]
fn digits_of(byte: u8) -> [u8; 8] {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // The product has bit 7 of the byte at the top of its lowest byte, bit 6 of the next, and so on.
    let spread = u64::from(byte).wrapping_mul(0x8040_2010_0804_0201) >> 7 & ONES;
    (spread + ONES * u64::from(b'0')).to_le_bytes()
}

/// A list that is read for steps, which need no order among the signals: each change flips some
/// bits of the planes at its entry.
pub(super) struct Flipper<'a> {
    pub list: List<'a>,
    taps: &'a Taps,
    /// Its part of the planes now; and for a wire's levels, or for the bytes of a narrow bus.
    pub planes: Planes,
    levels: [Planes; 2],
    bytes: Option<Tabled>,
    digits: Vec<u8>,
}

impl<'a> Flipper<'a> {
    pub fn new(list: List<'a>, taps: &'a Taps) -> Flipper<'a> {
        let of = |digits: &[u8]| planes_of(taps, &list.nets, digits);
        let of_bytes =
            |bytes: u128| of(&bytes.to_le_bytes().map(digits_of).as_flattened()[..list.width]);
        let bytes = (2..=128).contains(&list.width).then(|| Tabled::new(list.width, of_bytes));
        Flipper {
            levels: [b"0", b"1"].map(|digit| of(digit)),
            list,
            taps,
            planes: 0,
            bytes,
            digits: Vec::new(),
        }
    }

    /// Adds its changes to `flips`, which is of the entries from `first` on.
    pub fn flip(&mut self, first: u64, flips: &mut [Planes]) -> Result<(), ReadError> {
        while self.list.entry - first < flips.len() as u64 {
            let mut at = (self.list.entry - first) as usize;
            self.list.take(&mut self.digits)?;
            let now = planes_of(self.taps, &self.list.nets, &self.digits);
            flips[at] ^= std::mem::replace(&mut self.planes, now) ^ now;

            let (ready, size) = (self.list.stream.ready(), 1 + self.list.width.div_ceil(8));
            let taken = match (self.list.width, &self.bytes) {
                (1, _) => {
                    let level = |change: &[u8]| self.levels[usize::from(change[0] >> 1 & 1)];
                    run(ready.chunks_exact(1), 2, level, &mut at, &mut self.planes, flips)
                }
                (_, Some(table)) => {
                    let value = |change: &[u8]| table.planes(change[1..].iter().copied());
                    size * run(ready.chunks_exact(size), 1, value, &mut at, &mut self.planes, flips)
                }
                _ => 0,
            };
            self.list.stream.skip(taken);
            self.list.entry = first + at as u64;
            self.list.advance()?;
        }
        Ok(())
    }
}

fn planes_of(taps: &Taps, nets: &[u32], digits: &[u8]) -> Planes {
    nets.iter().fold(0, |planes, &net| taps.set(planes, net, digits))
}

/// Takes `changes` while they have only ones and zeros, and a gap that fits their first byte above
/// `shift` bits, and are within `flips`. Returns how many, with the `entry` and the `planes` of the last.
#[inline(always)]
fn run<'b>(
    changes: impl Iterator<Item = &'b [u8]>,
    shift: u8,
    value: impl Fn(&[u8]) -> Planes,
    entry: &mut usize,
    planes: &mut Planes,
    flips: &mut [Planes],
) -> usize {
    let (mut at, mut before, mut count) = (*entry, *planes, 0);
    for change in changes {
        let next = at + usize::from(change[0] >> shift);
        let Some(flip) = flips.get_mut(next).filter(|_| change[0] & 0x81 == 0) else { break };
        let now = value(change);
        *flip ^= before ^ now;
        (at, before, count) = (next, now, count + 1);
    }
    (*entry, *planes) = (at, before);
    count
}
