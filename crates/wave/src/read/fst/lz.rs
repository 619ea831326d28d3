//! LZ4 and FastLZ blocks, unpacked a part at a time, which no crate offers. Both are runs of
//! literal bytes, and copies of earlier output.

use super::error::damaged;
use super::packed::Packed;
use crate::read::ReadError;

/// The farthest that a copy reaches back, which is in FastLZ.
pub(super) const REACH: usize = FAR + (1 << 16);
/// The bytes past its goal that unpacking may write over.
pub(super) const SLACK: usize = 64;
/// Where FastLZ's distances of 16 bits begin.
const FAR: usize = 1 << 13;

#[derive(Clone, Copy)]
enum Dialect {
    /// With the last token, until its copy has been read.
    Lz4(Option<u8>),
    /// With its level, once the first byte has told it.
    FastLz(Option<u8>),
}

pub(super) struct Lz {
    dialect: Dialect,
    /// What is left of the run or the copy at hand.
    literals: usize,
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

    /// Fills `out` from `end` up to its [`SLACK`]. Before `end` it has the earlier output.
    pub fn fill(
        &mut self,
        packed: &mut Packed,
        out: &mut [u8],
        mut end: usize,
    ) -> Result<(), ReadError> {
        let goal = out.len() - SLACK;
        while end < goal {
            if self.literals > 0 {
                let bytes = packed.some()?;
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
                // A copy that overlaps itself repeats, so each round can take all before it.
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

    /// Whether all of `packed` has been unpacked. LZ4 ends with a run, which may be empty.
    pub fn is_done(&self, packed: &Packed) -> bool {
        self.literals + self.copied == 0 && packed.len() <= 1
    }

    /// Reads what the next run or copy is.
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

/// A length that, if it is the `most` of its field, goes on in the next bytes until one is not 255.
fn length(short: u8, most: u8, packed: &mut Packed) -> Result<usize, ReadError> {
    let (mut length, mut goes_on) = (usize::from(short), short == most);
    while goes_on {
        let more = packed.byte()?;
        (length, goes_on) = (
            length.checked_add(more.into()).ok_or_else(|| damaged("an LZ length overflows"))?,
            more == 255,
        );
    }
    Ok(length)
}

/// Unpacks LZ4's sequences for as long as both their lengths fit the token, as nearly all of a busy
/// wire's do, with moves of a fixed size. Returns where the output then ends.
#[inline(never)]
fn short_sequences(packed: &mut Packed, out: &mut [u8], mut end: usize) -> usize {
    const MOST: usize = 14 + 18;
    let (ready, mut at) = (packed.ready(), 0);
    while let Some(sequence) = ready[at..].first_chunk::<32>()
        && end + MOST + SLACK < out.len()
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
