//! Packs a probe's records into batches. The simulator writes the format that is fastest for it.
//! The packed form, which is kept for later passes, is about five times smaller.

use std::io::{self, BufRead, BufReader, Read};

use super::header::MAGIC;
use crate::read::input::Input;

/// A record has its time in this many bits, then one bit that is set for a mark, and then the
/// levels. A mark changes no level, and only shows that time has passed.
const TIME_BITS: u32 = 47;
const TIME_MASK: u64 = (1 << TIME_BITS) - 1;
/// The number of records in a batch, unless a mark ends it earlier. With a fixed number, batches do
/// not depend on how a pipe delivers the data.
const BATCH: usize = 4096;
/// The size in bytes of a batch's length field.
const LENGTH: usize = 4;

/// The maximum size of a packed record in bytes. It has a 16-bit head and the levels, and
/// optionally a mask of unknown wires and a long gap.
const LONGEST: usize = 2 + 16 + 16 + 8;
/// The head has these two flags, and above them the ticks since the previous record.
const IS_MARK: u16 = 1;
const HAS_UNKNOWN: u16 = 2;
/// If the head has this value for the ticks, the real number is at the end of the record.
const LONG: u16 = u16::MAX >> 2;

/// The levels of all wires in one record.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Levels {
    /// The wires that are high or `x`.
    pub set: u128,
    /// The wires that are `x` or `z`.
    pub unknown: u128,
}

#[derive(Clone, Copy)]
pub(super) struct Record {
    /// The ticks since the previous record.
    pub gap: u64,
    /// `None` for a mark, which only shows that time has passed.
    pub levels: Option<Levels>,
}

/// Reads a probe's records, and outputs batches. Each batch starts with its length in 32 bits.
pub(super) struct Packer {
    stream: BufReader<Input>,
    has_unknown: bool,
    /// The start of a record whose end has not arrived yet.
    partial: Vec<u8>,
    batch: Batch,
    /// The number of bytes of `batch` that have been read.
    position: usize,
    /// True if the batch is only partly packed, because the stream had no more data yet.
    is_unfinished: bool,
}

struct Batch {
    /// Has room for the longest possible batch. The first `length` bytes are used.
    bytes: Vec<u8>,
    length: usize,
    records: usize,
    is_marked: bool,
    wires: u32,
    /// The time of the last record, which may be in an earlier batch.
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
            *position = 0;
            batch.length = LENGTH;
            batch.records = 0;
            batch.is_marked = false;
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
                // A constant size halves the time for the usual stream of pins from Verilator.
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
    /// Packs records of `size` bytes from `raw` until the batch ends. Returns the number of bytes
    /// consumed.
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

/// Parses a record as Verilog's `%u` writes it, or as `%z` writes it if `has_unknown` is true. A
/// record has words of 32 bits, the lowest first. With `%z`, each word is followed by the mask of
/// its unknown bits.
#[inline(always)]
fn parse(raw: &[u8], has_unknown: bool, last_time: &mut Option<u64>) -> io::Result<Record> {
    let (words, _) = raw.as_chunks::<4>();
    let step = 1 + usize::from(has_unknown);
    // Returns the low 64 bits, which have the time and the mark, and the levels.
    let plane = |first: usize| {
        let word = |at: usize| u32::from_le_bytes(words[first + step * at]);
        let low = u64::from(word(1)) << 32 | u64::from(word(0));
        let high =
            (2..words.len() / step).rev().fold(0, |high, at| high << 32 | u128::from(word(at)));
        (low, high << (63 - TIME_BITS) | u128::from(low >> (TIME_BITS + 1)))
    };
    let (low, set) = plane(0);
    let (unknown_low, unknown) = if has_unknown { plane(1) } else { (0, 0) };
    // Time wraps around, so a step backwards looks like a gap of nearly the full range.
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
        "the probe's stream is damaged, or its time goes backwards; if two probes write to it, \
         give each its own PLUSARG",
    )
}

impl Record {
    /// Packs the record into `out`, which has [`LONGEST`] bytes. Returns the number of bytes used.
    #[inline(always)]
    fn write(self, wires: u32, out: &mut [u8]) -> usize {
        let Levels { set, unknown } = self.levels.unwrap_or_default();
        let flags =
            u16::from(self.levels.is_none()) * IS_MARK + u16::from(unknown != 0) * HAS_UNKNOWN;
        let (short, bytes) = (self.gap.min(LONG.into()) as u16, wires.div_ceil(8).min(16) as usize);
        out[..2].copy_from_slice(&(short << 2 | flags).to_le_bytes());
        // Each field is written at full size, and the next field overwrites its unused end.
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
    /// The batch, followed by `LONGEST - 1` bytes of padding.
    padded: Vec<u8>,
}

impl Records {
    /// Reads the next batch. Returns false at the end of the stream, or at the end of the kept part
    /// of a long stream.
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

    /// The records. In their levels, the bits above the first `wires` have arbitrary values.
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
