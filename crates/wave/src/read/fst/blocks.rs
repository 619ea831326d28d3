//! A walk over an FST file's blocks, which finds its sections of values. It comes before
//! `fst-reader`, which allocates whatever size a file states: that cannot be caught as a panic can.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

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

/// What a signal's value is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Width {
    Bits(u32),
    Real,
    /// A string, whose length varies.
    Any,
}

impl Width {
    /// The digits of a value, or the bytes of a real.
    pub fn digits(self) -> usize {
        match self {
            Width::Bits(bits) => bits as usize,
            Width::Real => size_of::<f64>(),
            Width::Any => 0,
        }
    }
}

/// Where a block of values has its parts. One that may be packed comes with its size once unpacked.
pub(super) struct Section {
    pub start: u64,
    pub first_values: (Range<u64>, u64),
    pub signals: u64,
    /// What the index counts from, and the letter for how the lists are packed.
    pub lists: u64,
    pub packing: u8,
    pub index: Range<u64>,
    pub has_signed_index: bool,
    pub times: (Range<u64>, u64),
    pub entries: u64,
}

/// All of a file but its hierarchy and its values. Times are in ticks.
#[derive(Default)]
pub(super) struct Contents {
    pub end: u64,
    pub is_big_endian: bool,
    pub widths: Vec<Width>,
    pub sections: Vec<Section>,
    pub switches: Vec<Switch>,
}

/// Whether a file that starts with these nine bytes is FST.
pub(in crate::read) fn starts(start: &[u8]) -> bool {
    match start {
        [HEADER, length @ ..] => length == HEADER_LENGTH.to_be_bytes(),
        other => other.starts_with(&[GZIP_WRAPPER, 0, 0]),
    }
}

/// `file`, unwrapped if it is compressed as a whole, once every size in it has proved sane.
pub(super) fn vetted(mut file: File) -> Result<(File, Contents), ReadError> {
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
        Ok(contents) => Ok((file, contents)),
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

pub(super) fn at_most(size: u64, limit: u64) -> Result<u64, ReadError> {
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
    fn blocks(&mut self, size: u64) -> Result<Contents, ReadError> {
        let (mut start, mut named, mut contents) = (0, false, Contents::default());
        while start < size {
            self.file.seek(SeekFrom::Start(start))?;
            let (kind, length) = (self.bytes::<1>()?[0], self.number()?);
            let end = length.checked_add(start + 1).filter(|&end| length >= 8 && end <= size);
            let end = end.ok_or_else(unfinished)?;
            match kind {
                HEADER if length == HEADER_LENGTH => self.header(&mut contents)?,
                SKIP => {}
                BLACKOUT => contents.switches = self.switches(length)?,
                GEOMETRY if length >= 24 => contents.widths = self.widths(length - 24)?,
                4 | 6 | HIERARCHY_LZ4_TWICE if length >= 16 => {
                    at_most(self.number()?, limits::HEADER)?;
                    if kind == HIERARCHY_LZ4_TWICE {
                        at_most(self.varint()?, limits::HEADER)?;
                    }
                    named = true;
                }
                1 | 5 | VALUES_SIGNED_INDEX if length >= 64 => {
                    contents.sections.push(self.values(kind, end, length)?)
                }
                _ => return Err(damaged()),
            }
            start = end;
        }
        if named { Ok(contents) } else { Err(unfinished()) }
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
    fn widths(&mut self, packed: u64) -> Result<Vec<Width>, ReadError> {
        let unpacked = at_most(self.number()?, limits::HEADER)?;
        let count = at_most(self.number()?, unpacked.min(limits::SIGNALS as u64))?;
        let bytes = self.file.by_ref().take(packed);
        let mut widths: Box<dyn Read> = match packed == unpacked {
            true => Box::new(bytes),
            false => Box::new(BufReader::new(ZlibDecoder::new(bytes))),
        };
        let width = |_| match varint(&mut widths).map_err(|_| damaged())? {
            0 => Ok(Width::Real),
            0xffff_ffff => Ok(Width::Any),
            bits => Ok(Width::Bits(at_most(bits, limits::WIDTH)? as u32)),
        };
        (0..count).map(width).collect()
    }

    /// A block of values: three numbers, the values at its start, the changes, an index to them
    /// with its length, and a table of times with three sizes.
    fn values(&mut self, kind: u8, end: u64, length: u64) -> Result<Section, ReadError> {
        let start = self.number()?;
        self.bytes::<16>()?;
        let (size, packed) =
            (at_most(self.varint()?, limits::HEADER)?, at_most(self.varint()?, length)?);
        at_most(self.varint()?, limits::SIGNALS as u64)?;
        let at = self.file.stream_position()?;
        self.file.seek_relative(packed as i64)?;
        let (first_values, signals) =
            ((at..at + packed, size), at_most(self.varint()?, limits::SIGNALS as u64)?);
        let (lists, [packing]) = (self.file.stream_position()?, self.bytes()?);

        self.file.seek(SeekFrom::Start(end - 24))?;
        let size = at_most(self.number()?, limits::FST_BLOCK)?;
        let table = end - 24 - at_most(self.number()?, length - 32)?;
        let entries = at_most(self.number()?, size)?;
        self.file.seek(SeekFrom::Start(table - 8))?;
        let room = (table - 8).checked_sub(lists).ok_or_else(damaged)?;
        let index = table - 8 - at_most(self.number()?, room)?..table - 8;
        let (times, has_signed_index) = ((table..end - 24, size), kind == VALUES_SIGNED_INDEX);
        Ok(Section {
            start,
            first_values,
            signals,
            lists,
            packing,
            index,
            has_signed_index,
            times,
            entries,
        })
    }

    /// The header has the first and the last time, and then e, as all reals are written.
    fn header(&mut self, contents: &mut Contents) -> io::Result<()> {
        self.number()?;
        contents.end = self.number()?;
        contents.is_big_endian = self.bytes()? == std::f64::consts::E.to_be_bytes();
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
        varint(&mut self.file)
    }
}

fn varint(input: &mut impl Read) -> Result<u64, ReadError> {
    let mut byte = [0];
    varint_of(|| Ok(input.read_exact(&mut byte).map(|()| byte[0])?))
}

/// LEB128, from the bytes that `next` gives: seven bits a byte, the lowest first.
#[inline(always)]
pub(super) fn varint_of(mut next: impl FnMut() -> Result<u8, ReadError>) -> Result<u64, ReadError> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = next()?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(damaged())
}

#[cold]
pub(super) fn damaged() -> ReadError {
    ReadError::Unusable("the FST file is damaged; copy or dump it again".into())
}
