//! A walk over an FST file's blocks, before `fst-reader` sees them. It allocates whatever size a
//! file states, and a failed allocation cannot be caught as a panic can.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use flate2::bufread::ZlibDecoder;

use crate::read::input::{Gunzip, to_file};
use crate::read::{ReadError, limits};

const HEADER: u8 = 0;
const HEADER_LENGTH: u64 = 329;
const BLACKOUT: u8 = 2;
const GEOMETRY: u8 = 3;
const HIERARCHY_LZ4_TWICE: u8 = 7;
const VALUES_SIGNED_INDEX: u8 = 8;
const GZIP_WRAPPER: u8 = 254;
const SKIP: u8 = 255;

/// A `$dumpoff`, or a `$dumpon`.
pub(super) struct Switch {
    pub ticks: u64,
    pub is_off: bool,
}

/// Whether a file that starts with these nine bytes is FST.
pub(in crate::read) fn starts(start: &[u8]) -> bool {
    match start {
        [HEADER, length @ ..] => length == HEADER_LENGTH.to_be_bytes(),
        other => other.starts_with(&[GZIP_WRAPPER, 0, 0]),
    }
}

/// `file`, unwrapped if it is compressed as a whole, once every size in it has proved sane; and
/// the times at which its dump is switched.
pub(super) fn vetted(mut file: File) -> Result<(File, Vec<Switch>), ReadError> {
    let mut kind = [0];
    file.read_exact(&mut kind)?;
    if kind == [GZIP_WRAPPER] {
        file.seek(SeekFrom::Start(17))?;
        file = to_file(Gunzip::new(file))?;
    }
    let size = file.metadata()?.len();
    let sound = Walk { file: BufReader::new(&file) }.blocks(size);
    file.rewind()?;
    match sound {
        Ok(switches) => Ok((file, switches)),
        Err(ReadError::Io(error)) if error.kind() == io::ErrorKind::UnexpectedEof => {
            Err(unfinished())
        }
        Err(error) => Err(error),
    }
}

fn unfinished() -> ReadError {
    ReadError::Unusable(
        "the FST file is cut off or damaged; its signal names are written last, so end the \
         simulation with $finish, or dump VCD, which can be read when cut off"
            .into(),
    )
}

fn at_most(size: u64, limit: u64) -> Result<u64, ReadError> {
    if size > limit {
        return Err(ReadError::Unusable(format!(
            "the FST file is damaged, or a block of it is too large: it states a size of {size}, \
             past the limit of {limit}"
        )));
    }
    Ok(size)
}

struct Walk<'a> {
    file: BufReader<&'a File>,
}

impl Walk<'_> {
    fn blocks(&mut self, size: u64) -> Result<Vec<Switch>, ReadError> {
        let (mut start, mut named, mut switches) = (0, false, Vec::new());
        while start < size {
            self.file.seek(SeekFrom::Start(start))?;
            let (kind, length) = (self.bytes::<1>()?[0], self.number()?);
            let end = length.checked_add(start + 1).filter(|&end| length >= 8 && end <= size);
            let end = end.ok_or_else(unfinished)?;
            match kind {
                HEADER if length == HEADER_LENGTH => {}
                SKIP => {}
                BLACKOUT => switches = self.switches(length)?,
                GEOMETRY if length >= 24 => self.widths(length - 24)?,
                4 | 6 | HIERARCHY_LZ4_TWICE if length >= 16 => {
                    at_most(self.number()?, limits::HEADER)?;
                    if kind == HIERARCHY_LZ4_TWICE {
                        at_most(self.varint()?, limits::HEADER)?;
                    }
                    named = true;
                }
                1 | 5 | VALUES_SIGNED_INDEX if length >= 64 => self.values(kind, end, length)?,
                _ => return Err(damaged()),
            }
            start = end;
        }
        if named { Ok(switches) } else { Err(unfinished()) }
    }

    /// A block of `length` bytes with a count, and for each whether the dump goes on, and how long
    /// after the one before.
    fn switches(&mut self, length: u64) -> Result<Vec<Switch>, ReadError> {
        let (mut switches, mut ticks) = (Vec::new(), 0u64);
        for _ in 0..at_most(self.varint()?, length)? {
            let is_off = self.bytes::<1>()? == [0];
            ticks = ticks.saturating_add(self.varint()?);
            switches.push(Switch { ticks, is_off });
        }
        Ok(switches)
    }

    /// A block with the width of each signal, `packed` bytes of them.
    fn widths(&mut self, packed: u64) -> Result<(), ReadError> {
        let unpacked = at_most(self.number()?, limits::HEADER)?;
        let count = at_most(self.number()?, unpacked.min(limits::SIGNALS as u64))?;
        let bytes = self.file.by_ref().take(packed);
        let mut widths: Box<dyn Read> = match packed == unpacked {
            true => Box::new(bytes),
            false => Box::new(BufReader::new(ZlibDecoder::new(bytes))),
        };
        for _ in 0..count {
            // All ones stands for a string.
            let (width, _) = varint(&mut widths).map_err(|_| damaged())?;
            at_most(if width == u32::MAX.into() { 0 } else { width }, limits::WIDTH)?;
        }
        Ok(())
    }

    /// A block of values: three numbers, the values at its start, the changes, an index to them
    /// with its length, and a table of times with three sizes.
    fn values(&mut self, kind: u8, end: u64, length: u64) -> Result<(), ReadError> {
        self.bytes::<16>()?;
        at_most(self.number()?, limits::FST_BLOCK)?;
        at_most(self.varint()?, limits::HEADER)?;
        let first_values = at_most(self.varint()?, length)?;
        at_most(self.varint()?, limits::SIGNALS as u64)?;
        self.file.seek_relative(first_values as i64)?;
        let signals = at_most(self.varint()?, limits::SIGNALS as u64)?;
        let changes = self.file.stream_position()?;

        self.file.seek(SeekFrom::Start(end - 24))?;
        let unpacked = at_most(self.number()?, limits::FST_BLOCK / 4)?;
        let packed = at_most(self.number()?, length - 32)?;
        at_most(self.number()?, unpacked.min(limits::FST_BLOCK / 16))?;
        self.file.seek(SeekFrom::Start(end - 32 - packed))?;
        let room = (end - 32 - packed).checked_sub(changes).ok_or_else(damaged)?;
        let mut index = vec![0; at_most(self.number()?, room)? as usize];
        self.file.seek_relative(-8 - index.len() as i64)?;
        self.file.read_exact(&mut index)?;
        self.file.seek(SeekFrom::Start(changes))?;
        self.changes(&index, kind == VALUES_SIGNED_INDEX, signals, room - index.len() as u64)
    }

    /// Each signal's changes start with their size once unpacked. An odd entry of the `index` is
    /// the step to the next signal's, and an even one counts signals that have none. An alias is
    /// negative in a signed index, and follows a zero in the other kind.
    fn changes(
        &mut self,
        mut index: &[u8],
        is_signed: bool,
        signals: u64,
        length: u64,
    ) -> Result<(), ReadError> {
        let (mut offset, mut position, mut skipped, mut unpacked) = (0, 0, 0, 0);
        while !index.is_empty() {
            match varint(&mut index).map_err(|_| damaged())? {
                (0, _) if !is_signed => drop(varint(&mut index).map_err(|_| damaged())?),
                (entry, _) if entry % 2 == 0 => skipped = at_most(skipped + entry / 2, signals)?,
                (entry, is_negative) if is_signed && (is_negative || entry == 1) => {}
                (entry, _) => {
                    offset = at_most(offset + entry / 2, length)?;
                    self.file.seek_relative(offset as i64 - position as i64)?;
                    let mut size = self.file.by_ref().take(u64::MAX);
                    unpacked += at_most(varint(&mut size)?.0, limits::FST_BLOCK)?;
                    position = offset + (u64::MAX - size.limit());
                }
            }
            at_most(unpacked, limits::FST_BLOCK)?;
        }
        Ok(())
    }

    fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.file.read_exact(&mut bytes).map(|()| bytes)
    }

    fn number(&mut self) -> io::Result<u64> {
        self.bytes().map(u64::from_be_bytes)
    }

    fn varint(&mut self) -> Result<u64, ReadError> {
        varint(&mut self.file).map(|(value, _)| value)
    }
}

/// The bits, and whether they are negative if the number is a signed one.
fn varint(input: &mut impl Read) -> Result<(u64, bool), ReadError> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let mut byte = [0];
        input.read_exact(&mut byte)?;
        value |= u64::from(byte[0] & 0x7f) << shift;
        if byte[0] < 0x80 {
            return Ok((value, byte[0] >= 0x40));
        }
    }
    Err(damaged())
}

pub(super) fn damaged() -> ReadError {
    ReadError::Unusable("the FST file is damaged; copy or dump it again".into())
}
