//! A probe's records, packed into batches. A simulator writes what costs it least, which is five
//! times what need be kept for a second reading.

use std::io::{self, BufRead, BufReader, Read};

use super::header::MAGIC;
use crate::read::input::Input;

/// A record has its time in this many bits, then the bit of a mark, and then the levels.
const TIME_BITS: u32 = 47;
const TIME_MASK: u64 = (1 << TIME_BITS) - 1;
/// The records of a batch, unless a mark ends it sooner. So batches do not depend on how a pipe
/// happens to deliver them.
const BATCH: usize = 4096;

/// A packed record starts with 16 bits: these two, and above them the ticks since the last.
const IS_MARK: u16 = 1;
const HAS_UNKNOWN: u16 = 2;
/// In place of the ticks, this says that they follow in 64 bits.
const LONG: u16 = u16::MAX >> 2;

/// The levels of all wires from some time on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Levels {
    /// The wires that are high or `x`.
    pub set: u128,
    /// Those that are `x` or `z`.
    pub unknown: u128,
}

#[derive(Clone, Copy)]
pub(super) struct Record {
    /// The ticks since the record before.
    pub gap: u64,
    /// A mark has none. It only tells that time has passed.
    pub levels: Option<Levels>,
}

/// Reads a probe's records, and gives batches, each after its length in 32 bits.
pub(super) struct Packer {
    stream: BufReader<Input>,
    wires: u32,
    has_unknown: bool,
    /// The start of a record whose end has not come yet.
    partial: Vec<u8>,
    /// The time of the last record, unless there has been none.
    time: Option<u64>,
    batch: io::Cursor<Vec<u8>>,
}

impl Packer {
    pub fn new(stream: BufReader<Input>, wires: u32, has_unknown: bool) -> Packer {
        Packer { stream, wires, has_unknown, partial: Vec::new(), time: None, batch: Default::default() }
    }

    /// Packs the next batch, which is empty at the end of the stream.
    fn pack(&mut self) -> io::Result<()> {
        let Packer { stream, wires, has_unknown, partial, time, batch } = self;
        let words = (*wires + TIME_BITS + 1).div_ceil(32) as usize;
        let size = words * if *has_unknown { 8 } else { 4 };
        batch.set_position(0);
        let out = batch.get_mut();
        out.clear();
        out.extend([0; 4]);
        let (mut count, mut is_marked) = (0, false);
        while count < BATCH && !is_marked {
            let bytes = match stream.fill_buf() {
                Ok([]) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                bytes => bytes?,
            };
            let is_whole = partial.is_empty() && bytes.len() >= size;
            let taken = if is_whole { 0 } else { bytes.len().min(size - partial.len()) };
            partial.extend_from_slice(&bytes[..taken]);
            let records = if is_whole { bytes } else { &partial[..] }.chunks_exact(size);
            let before = count;
            for raw in records.take(BATCH - count) {
                let record = parse(raw, *has_unknown, time)?;
                record.write(*wires, out);
                (count, is_marked) = (count + 1, record.levels.is_none());
                if is_marked {
                    break;
                }
            }
            stream.consume(if is_whole { (count - before) * size } else { taken });
            partial.truncate(partial.len() % size);
        }
        let length = (out.len() - 4) as u32;
        out[..4].copy_from_slice(&length.to_le_bytes());
        out.truncate(if count == 0 { 0 } else { out.len() });
        Ok(())
    }
}

impl Read for Packer {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.batch.position() == self.batch.get_ref().len() as u64 {
            self.pack()?;
        }
        self.batch.read(buffer)
    }
}

/// A record as Verilog's `%u` writes it or, if it `has_unknown`, as `%z` does: words of 32 bits, the
/// lowest first, each then followed by the word of its unknown bits.
#[inline(always)]
fn parse(raw: &[u8], has_unknown: bool, last_time: &mut Option<u64>) -> io::Result<Record> {
    let (words, _) = raw.as_chunks::<4>();
    let step = 1 + usize::from(has_unknown);
    // The time and the mark, and the levels.
    let plane = |first: usize| {
        let word = |at: usize| u32::from_le_bytes(words[first + step * at]);
        let low = u64::from(word(1)) << 32 | u64::from(word(0));
        let high = (2..words.len() / step).rev().fold(0, |high, at| high << 32 | u128::from(word(at)));
        (low, high << (63 - TIME_BITS) | u128::from(low >> (TIME_BITS + 1)))
    };
    let ((low, set), (unknown_low, unknown)) = (plane(0), if has_unknown { plane(1) } else { (0, 0) });
    // Time wraps around, so a step back looks like nearly a whole turn.
    let gap = low.wrapping_sub(last_time.unwrap_or(0)) & TIME_MASK;
    let is_damaged = last_time.replace(low).is_some() && gap > TIME_MASK / 2;
    if is_damaged || unknown_low & TIME_MASK != 0 || low.to_le_bytes() == MAGIC.as_bytes()[..8] {
        return Err(damaged());
    }
    Ok(Record { gap, levels: (low >> TIME_BITS & 1 == 0).then_some(Levels { set, unknown }) })
}

#[cold]
fn damaged() -> io::Error {
    io::Error::new(
        io::ErrorKind::InvalidData,
        "the probe's stream is damaged, or its time goes backwards; if two probes write to it, give \
         each its own PLUSARG",
    )
}

impl Record {
    #[inline(always)]
    fn write(self, wires: u32, out: &mut Vec<u8>) {
        let unknown = self.levels.map_or(0, |levels| levels.unknown);
        let flags = u16::from(self.levels.is_none()) * IS_MARK + u16::from(unknown != 0) * HAS_UNKNOWN;
        let short = self.gap.min(LONG.into()) as u16;
        out.extend((short << 2 | flags).to_le_bytes());
        if short == LONG {
            out.extend(self.gap.to_le_bytes());
        }
        let mut put = |bits: u128| {
            // A copy of a fixed length is no call.
            out.extend(bits.to_le_bytes());
            out.truncate(out.len() - 16 + wires.div_ceil(8) as usize);
        };
        self.levels.into_iter().for_each(|levels| put(levels.set));
        if unknown != 0 {
            put(unknown);
        }
    }

    /// The first record of `batch`, which is left with the others.
    #[inline(always)]
    pub fn read(batch: &mut &[u8], wires: u32) -> Option<Record> {
        let mut take = |count: u32| {
            let padded = batch.first_chunk().copied().unwrap_or_else(|| {
                std::array::from_fn(|at| batch.get(at).copied().unwrap_or(0))
            });
            *batch = batch.get(count.div_ceil(8) as usize..)?;
            Some(u128::from_le_bytes(padded) & u128::MAX >> (128 - count))
        };
        let head = take(16)? as u16;
        let gap = if head >> 2 == LONG { take(64)? as u64 } else { u64::from(head >> 2) };
        if head & IS_MARK != 0 {
            return Some(Record { gap, levels: None });
        }
        let (set, unknown) = (take(wires)?, if head & HAS_UNKNOWN != 0 { take(wires)? } else { 0 });
        Some(Record { gap, levels: Some(Levels { set, unknown }) })
    }
}
