//! The changes of one signal in one section. Each change has the number of time table entries since
//! the previous change, and then the new value.

use super::stream::Stream;
use crate::read::ReadError;
use crate::read::plane_table::PlaneTable;
use crate::read::taps::{Planes, Taps};

/// The value of [`List::entry`] when the list has no more changes.
pub(super) const NO_ENTRY: u64 = u64::MAX;
/// The levels of a single wire other than 0 and 1, in the order of their codes.
const OTHER_LEVELS: &[u8; 8] = b"xzhuwl-?";

pub(super) struct List<'a> {
    stream: Stream<'a>,
    /// Signals that have identical changes share a list.
    pub nets: Vec<u32>,
    /// The number of digits in a value, or the number of bytes in a real.
    width: usize,
    /// The index in the time table of the next change.
    pub entry: u64,
    /// The varint that the next change starts with.
    head: u64,
}

impl<'a> List<'a> {
    pub fn new(stream: Stream<'a>, nets: Vec<u32>, width: usize) -> Result<List<'a>, ReadError> {
        let mut list = List { stream, nets, width, entry: 0, head: 0 };
        list.advance().map(|()| list)
    }

    /// Moves to the next change. The value of the current change must have been taken.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<(), ReadError> {
        if self.stream.is_at_end() {
            self.entry = NO_ENTRY;
            return Ok(());
        }
        self.head = self.stream.varint()?;
        let gap = self.head >> if self.width > 1 { 1 } else { 2 + 2 * (self.head & 1) };
        self.entry = self.entry.saturating_add(gap).min(NO_ENTRY - 1);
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
                for &byte in bytes {
                    digits.extend(digits_of(byte));
                }
                digits.truncate(width);
            }
            (width, false) => digits.extend_from_slice(self.stream.take(width)?),
        }
        Ok(())
    }
}

/// The eight binary digits of `byte`, with the top bit first.
#[inline(always)]
fn digits_of(byte: u8) -> [u8; 8] {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // The multiplication puts bit 7 at the top of the lowest byte, bit 6 at the top of the next
    // byte, and so on.
    let spread = u64::from(byte).wrapping_mul(0x8040_2010_0804_0201) >> 7 & ONES;
    (spread + ONES * u64::from(b'0')).to_le_bytes()
}

/// Reads a list for steps, which need no order among the signals. Each change flips some bits of
/// the planes at its entry of the time table.
pub(super) struct Flipper<'a> {
    pub list: List<'a>,
    taps: &'a Taps,
    /// The current value of this list's part of the planes.
    pub planes: Planes,
    /// The planes for the levels 0 and 1, if the signal is a single wire.
    levels: [Planes; 2],
    /// The planes for each value, if the signal is a bus of at most 128 bits.
    bytes: Option<PlaneTable>,
    digits: Vec<u8>,
}

impl<'a> Flipper<'a> {
    pub fn new(list: List<'a>, taps: &'a Taps) -> Flipper<'a> {
        let of = |digits: &[u8]| planes_of(taps, &list.nets, digits);
        let of_bytes =
            |bytes: u128| of(&bytes.to_le_bytes().map(digits_of).as_flattened()[..list.width]);
        let bytes = (2..=128).contains(&list.width).then(|| PlaneTable::new(list.width, of_bytes));
        Flipper {
            levels: [b"0", b"1"].map(|digit| of(digit)),
            list,
            taps,
            planes: 0,
            bytes,
            digits: Vec::new(),
        }
    }

    /// Adds the list's changes to `flips`, whose first element is entry `first` of the time table.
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

/// The fast path of [`Flipper::flip`]. It stops at the first change that has other digits than 0
/// and 1, whose gap does not fit its first byte (above the low `shift` bits), or that is beyond
/// `flips`. Returns the number of changes taken, and sets `entry` and `planes` to those of the
/// last.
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
