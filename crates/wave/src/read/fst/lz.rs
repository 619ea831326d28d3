//! Unpacks LZ4 and FastLZ blocks incrementally, which no crate offers. Both formats consist of runs
//! of literal bytes, and copies of earlier output.

use super::error::damaged;
use super::packed::Packed;
use crate::read::ReadError;

/// The maximum distance of a copy in either format. FastLZ has the larger one.
pub(super) const MAX_DISTANCE: usize = FAR + (1 << 16);
/// The number of bytes after the requested output that unpacking may overwrite.
pub(super) const SLACK: usize = 64;
/// The smallest distance that FastLZ encodes with 16 additional bits.
const FAR: usize = 1 << 13;

#[derive(Clone, Copy)]
enum Dialect {
    /// Holds the last token, until the copy that belongs to the token has been read.
    Lz4(Option<u8>),
    /// Holds the compression level, once it has been read from the first byte.
    FastLz(Option<u8>),
}

pub(super) struct Lz {
    dialect: Dialect,
    /// The remaining bytes of the current run of literals.
    literals: usize,
    /// The remaining bytes of the current copy.
    copied: usize,
    distance: usize,
}

impl Lz {
    pub fn lz4() -> Lz {
        Lz { dialect: Dialect::Lz4(None), literals: 0, copied: 0, distance: 0 }
    }

    pub fn fast_lz() -> Lz {
        Lz { dialect: Dialect::FastLz(None), ..Lz::lz4() }
    }

    /// Fills `out` from offset `end` on, except for the last [`SLACK`] bytes. The bytes before
    /// `end` must be the earlier output.
    pub fn fill(
        &mut self,
        packed: &mut Packed,
        out: &mut [u8],
        mut end: usize,
    ) -> Result<(), ReadError> {
        let goal = out.len() - SLACK;
        while end < goal {
            if self.literals > 0 {
                let bytes = packed.fill_buf()?;
                let count = self.literals.min(bytes.len()).min(goal - end);
                out[end..end + count].copy_from_slice(&bytes[..count]);
                packed.take(count);
                (end, self.literals) = (end + count, self.literals - count);
            } else if self.copied > 0 {
                let start = end.checked_sub(self.distance).filter(|&start| start < end);
                let start =
                    start.ok_or_else(|| damaged("the LZ data copies from an invalid offset"))?;
                let stop = end + self.copied.min(goal - end);
                self.copied -= stop - end;
                // A copy that overlaps its source repeats a pattern, so each iteration can copy all
                // bytes from `start` to `end`.
                while end < stop {
                    let count = (end - start).min(stop - end);
                    out.copy_within(start..start + count, end);
                    end += count;
                }
            } else {
                if let Dialect::Lz4(None) = self.dialect {
                    end = short_sequences(packed, out, end);
                }
                self.next(packed)?;
            }
        }
        Ok(())
    }

    /// True if all of `packed` has been unpacked. LZ4 ends with a run, which may be empty.
    pub fn is_done(&self, packed: &Packed) -> bool {
        self.literals + self.copied == 0 && packed.len() <= 1
    }

    /// Reads the header of the next run or copy.
    fn next(&mut self, packed: &mut Packed) -> Result<(), ReadError> {
        let first = packed.byte()?;
        match self.dialect {
            Dialect::Lz4(None) => {
                self.literals = length(first >> 4, 15, packed)?;
                self.dialect = Dialect::Lz4(Some(first));
            }
            Dialect::Lz4(Some(token)) => {
                self.distance = u16::from_le_bytes([first, packed.byte()?]).into();
                self.copied = 4 + length(token & 15, 15, packed)?;
                self.dialect = Dialect::Lz4(None);
            }
            Dialect::FastLz(None) if first >> 5 > 1 => {
                return Err(damaged("the FastLZ data has an unknown level"));
            }
            Dialect::FastLz(None) => {
                self.literals = usize::from(first & 31) + 1;
                self.dialect = Dialect::FastLz(Some((first >> 5) + 1));
            }
            Dialect::FastLz(_) if first < 32 => self.literals = usize::from(first) + 1,
            Dialect::FastLz(Some(level)) => {
                self.copied = 2 + match (first >> 5, level) {
                    (7, 1) => 7 + usize::from(packed.byte()?),
                    (short, _) => length(short, 7, packed)?,
                };
                self.distance = 1 + usize::from(u16::from_be_bytes([first & 31, packed.byte()?]));
                if level == 2 && self.distance == FAR {
                    self.distance +=
                        usize::from(u16::from_be_bytes([packed.byte()?, packed.byte()?]));
                }
            }
        }
        Ok(())
    }
}

/// Reads a length. If `short` is `max`, the largest value of its field, the following bytes are
/// added to it, up to and including the first byte that is not 255.
fn length(short: u8, max: u8, packed: &mut Packed) -> Result<usize, ReadError> {
    let mut length = usize::from(short);
    let mut continues = short == max;
    while continues {
        let more = packed.byte()?;
        length =
            length.checked_add(more.into()).ok_or_else(|| damaged("an LZ length overflows"))?;
        continues = more == 255;
    }
    Ok(length)
}

/// The fast path for LZ4, with copies of a fixed size. It unpacks sequences while both of their
/// lengths fit the token, as nearly all do for a wire that toggles often. Returns the new end of
/// the output.
#[inline(never)]
fn short_sequences(packed: &mut Packed, out: &mut [u8], mut end: usize) -> usize {
    const MAX_OUTPUT: usize = 14 + 18;
    let (ready, mut at) = (packed.ready(), 0);
    while let Some(sequence) = ready[at..].first_chunk::<32>()
        && end + MAX_OUTPUT + SLACK < out.len()
    {
        let (run, copied) = (usize::from(sequence[0] >> 4), usize::from(sequence[0] & 15) + 4);
        let distance = usize::from(u16::from_le_bytes([sequence[1 + run], sequence[2 + run]]));
        let to = end + run;
        if run == 15 || copied == 19 || !(1..=to).contains(&distance) {
            break;
        }
        out[end..end + 16].copy_from_slice(&sequence[1..17]);
        if distance >= copied {
            out.copy_within(to - distance..to - distance + 24, to);
        } else {
            (to..to + copied).for_each(|at| out[at] = out[at - distance]);
        }
        (at, end) = (at + 3 + run, to + copied);
    }
    packed.take(at);
    end
}
