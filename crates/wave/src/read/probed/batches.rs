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
/// The bytes that give a batch's length.
const LENGTH: usize = 4;

/// A packed record has 16 bits, its levels, and perhaps its unknown wires and a long gap.
const LONGEST: usize = 2 + 16 + 16 + 8;
/// The 16 bits are these two, and above them the ticks since the record before.
const IS_MARK: u16 = 1;
const HAS_UNKNOWN: u16 = 2;
/// In place of the ticks, this says that the record ends with them.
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
    has_unknown: bool,
    /// The start of a record whose end has not come yet.
    partial: Vec<u8>,
    batch: Batch,
    /// How much of it has been read.
    position: usize,
    /// True if the batch is only partly packed, because the stream had no more data yet.
    is_unfinished: bool,
}

struct Batch {
    /// It has room for the longest batch, of which this is the first `length` bytes.
    bytes: Vec<u8>,
    length: usize,
    records: usize,
    is_marked: bool,
    wires: u32,
    /// The time of the last record, of any batch.
    time: Option<u64>,
}

impl Packer {
    pub fn new(stream: BufReader<Input>, wires: u32, has_unknown: bool) -> Packer {
        let bytes = vec![0; LENGTH + BATCH * LONGEST];
        let batch = Batch { bytes, length: 0, records: 0, is_marked: false, wires, time: None };
        Packer {
            stream,
            has_unknown,
            partial: Vec::new(),
            batch,
            position: 0,
            is_unfinished: false,
        }
    }

    /// Packs the next batch, which is empty at the end of the stream.
    fn pack(&mut self) -> io::Result<()> {
        let Packer { stream, has_unknown, partial, batch, position, is_unfinished } = self;
        let words = (batch.wires + TIME_BITS + 1).div_ceil(32) as usize;
        let size = words * if *has_unknown { 8 } else { 4 };
        if !std::mem::replace(is_unfinished, true) {
            (*position, batch.length, batch.records, batch.is_marked) = (0, LENGTH, 0, false);
        }
        while batch.records < BATCH && !batch.is_marked {
            let bytes = match stream.fill_buf() {
                Ok([]) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                bytes => bytes?,
            };
            let taken = if !partial.is_empty() || bytes.len() < size {
                let taken = bytes.len().min(size - partial.len());
                partial.extend_from_slice(&bytes[..taken]);
                let used = batch.add(partial, size, *has_unknown)?;
                partial.drain(..used);
                taken
            } else if size == 8 {
                // With a constant size, the pins from Verilator take half the time.
                batch.add(bytes, 8, false)?
            } else {
                batch.add(bytes, size, *has_unknown)?
            };
            stream.consume(taken);
        }
        batch.bytes[..LENGTH].copy_from_slice(&((batch.length - LENGTH) as u32).to_le_bytes());
        batch.length *= usize::from(batch.records > 0);
        *is_unfinished = false;
        Ok(())
    }
}

impl Batch {
    /// Takes records of `size` from `raw` until the batch is over, and returns how many bytes.
    #[inline(always)]
    fn add(&mut self, raw: &[u8], size: usize, has_unknown: bool) -> io::Result<usize> {
        let (mut length, mut time, mut count) = (self.length, self.time, 0);
        for raw in raw.chunks_exact(size).take(BATCH - self.records) {
            let record = parse(raw, has_unknown, &mut time)?;
            length += record.write(self.wires, &mut self.bytes[length..][..LONGEST]);
            count += 1;
            if record.levels.is_none() {
                self.is_marked = true;
                break;
            }
        }
        (self.length, self.time, self.records) = (length, time, self.records + count);
        Ok(count * size)
    }
}

impl Read for Packer {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_unfinished || self.position == self.batch.length {
            self.pack()?;
        }
        let count = (&self.batch.bytes[self.position..self.batch.length]).read(buffer)?;
        self.position += count;
        Ok(count)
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
        let high =
            (2..words.len() / step).rev().fold(0, |high, at| high << 32 | u128::from(word(at)));
        (low, high << (63 - TIME_BITS) | u128::from(low >> (TIME_BITS + 1)))
    };
    let ((low, set), (unknown_low, unknown)) =
        (plane(0), if has_unknown { plane(1) } else { (0, 0) });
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
    /// Packs it into `out`, which has [`LONGEST`] bytes, and returns how many of them count.
    #[inline(always)]
    fn write(self, wires: u32, out: &mut [u8]) -> usize {
        let Levels { set, unknown } = self.levels.unwrap_or_default();
        let flags =
            u16::from(self.levels.is_none()) * IS_MARK + u16::from(unknown != 0) * HAS_UNKNOWN;
        let (short, bytes) = (self.gap.min(LONG.into()) as u16, wires.div_ceil(8).min(16) as usize);
        out[..2].copy_from_slice(&(short << 2 | flags).to_le_bytes());
        // Each part is written whole, and its end then overwritten.
        out[2..18].copy_from_slice(&set.to_le_bytes());
        let mut length = 2 + bytes;
        if unknown != 0 {
            out[length..][..16].copy_from_slice(&unknown.to_le_bytes());
            length += bytes;
        }
        if short == LONG {
            out[length..][..8].copy_from_slice(&self.gap.to_le_bytes());
            length += 8;
        }
        length
    }
}

/// The records of one batch.
#[derive(Default)]
pub(super) struct Records {
    /// The batch, and then [`LONGEST`] bytes less one that are no part of it.
    padded: Vec<u8>,
}

impl Records {
    /// Reads the next batch. False at the end, which may be that of what was kept of a long stream.
    pub fn read(&mut self, input: &mut Input) -> io::Result<bool> {
        let mut length = [0; LENGTH];
        let read = input.read_exact(&mut length).and_then(|()| {
            let length = u32::from_le_bytes(length) as usize;
            self.padded.resize(length + LONGEST - 1, 0);
            input.read_exact(&mut self.padded[..length])
        });
        match read {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
            read => read.map(|()| true),
        }
    }

    /// Each record. Its levels may have any bits above the `wires`.
    #[inline(always)]
    pub fn iter(&self, wires: u32) -> impl Iterator<Item = Record> {
        let (mut rest, bytes) = (&self.padded[..], wires.div_ceil(8).min(16) as usize);
        std::iter::from_fn(move || {
            let packed = rest.first_chunk::<LONGEST>()?;
            let at = |start: usize| packed[start..].first_chunk().copied().map(u128::from_le_bytes);
            let head = u16::from_le_bytes([packed[0], packed[1]]);
            let (mut levels, mut gap) = (Levels { set: at(2)?, unknown: 0 }, u64::from(head >> 2));
            let mut length = 2 + bytes;
            if head & HAS_UNKNOWN != 0 {
                (levels.unknown, length) = (at(length)?, length + bytes);
            }
            if gap == LONG.into() {
                (gap, length) = (u64::from_le_bytes(*packed[length..].first_chunk()?), length + 8);
            }
            rest = &rest[length..];
            Some(Record { gap, levels: (head & IS_MARK == 0).then_some(levels) })
        })
    }
}
