//! Scans the blocks of an FST file, to find its hierarchy and its sections of values.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::error::{at_most, cut_off, damaged, within};
use super::packed::Packed;
use super::stream::Stream;
use crate::read::input::{Gunzip, to_file};
use crate::read::time::Timescale;
use crate::read::{ReadError, limits};

/// The types of blocks, from `fstBlockType` in GTKWave's `fstapi.h`.
const HEADER: u8 = 0;
const VALUES: u8 = 1;
const BLACKOUT: u8 = 2;
const GEOMETRY: u8 = 3;
pub(super) const HIERARCHY_GZIP: u8 = 4;
const VALUES_WITH_ALIASES: u8 = 5;
const HIERARCHY_LZ4: u8 = 6;
pub(super) const HIERARCHY_LZ4_TWICE: u8 = 7;
const VALUES_SIGNED_INDEX: u8 = 8;
const GZIP_WRAPPER: u8 = 254;
/// The type of a block while it is being written.
const UNFINISHED: u8 = 255;

const HEADER_LENGTH: u64 = 329;
/// The size of a block's type and length fields. The length includes the length field, but not the
/// type.
const PREFIX: u64 = 9;

/// The type and the position of a block.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub kind: u8,
    start: u64,
    end: u64,
    /// True if the whole file is compressed, so that the position refers to the unpacked bytes.
    is_wrapped: bool,
}

impl Block {
    /// The block's data after the type and length fields.
    pub fn body(self, file: &File) -> Packed<'_> {
        Packed::new(file, self.start + PREFIX..self.end)
    }

    /// Adds this block's type and position to `error`, unless the error is from the operating
    /// system.
    #[cold]
    pub fn locate(self, error: ReadError) -> ReadError {
        let mut message = match error {
            ReadError::Unusable(message) => message,
            ReadError::Io(error) if error.kind() == io::ErrorKind::InvalidData => error.to_string(),
            other => return other,
        };
        if self.is_wrapped {
            message += " (the offset counts bytes after the gzip wrapper is unpacked)";
        }
        let block = match self.kind {
            HEADER => "FST header block",
            VALUES | VALUES_WITH_ALIASES | VALUES_SIGNED_INDEX => "FST value block",
            BLACKOUT => "FST blackout block",
            GEOMETRY => "FST geometry block",
            HIERARCHY_GZIP | HIERARCHY_LZ4 | HIERARCHY_LZ4_TWICE => "FST hierarchy block",
            GZIP_WRAPPER => "FST gzip wrapper",
            _ => "FST block",
        };
        ReadError::InBlock { block, offset: self.start, message }
    }
}

/// A `$dumpoff`, or a `$dumpon`.
pub(super) struct Switch {
    pub ticks: u64,
    pub is_off: bool,
}

/// The type and size of a signal's values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Width {
    Bits(u32),
    Real,
    /// A string, whose length varies.
    Any,
}

impl Width {
    /// The number of digits in a value, or the number of bytes in a real.
    pub fn digits(self) -> usize {
        match self {
            Width::Bits(bits) => bits as usize,
            Width::Real => size_of::<f64>(),
            Width::Any => 0,
        }
    }
}

/// The positions of the parts of a value block. A part that may be compressed is a tuple of its
/// byte range and its unpacked size.
pub(super) struct Section {
    pub block: Block,
    pub start: u64,
    pub first_values: (Range<u64>, u64),
    pub signals: u64,
    /// The file offset that the offsets in the index are relative to.
    pub lists: u64,
    /// The letter that identifies the compression of the lists.
    pub packing: u8,
    pub index: Range<u64>,
    pub has_signed_index: bool,
    pub times: (Range<u64>, u64),
    pub entries: u64,
}

/// The structure of a file, without the data of its hierarchy and its values. Times are in ticks.
pub(super) struct Contents {
    pub header: Header,
    pub hierarchy: Block,
    pub widths: Vec<Width>,
    pub sections: Vec<Section>,
    pub switches: Vec<Switch>,
}

pub(super) struct Header {
    pub end: u64,
    pub is_big_endian: bool,
    pub timescale: Timescale,
    section_count: u64,
}

/// True if a file that starts with these nine bytes is FST.
pub(in crate::read) fn starts(start: &[u8]) -> bool {
    match start {
        [HEADER, length @ ..] => length == HEADER_LENGTH.to_be_bytes(),
        other => other.starts_with(&[GZIP_WRAPPER, 0, 0]),
    }
}

/// Returns the file, which is unpacked first if it is compressed as a whole, and its structure.
pub(super) fn read(mut file: File) -> Result<(File, Contents), ReadError> {
    let mut kind = [0];
    file.read_exact(&mut kind)?;
    let is_wrapped = kind == [GZIP_WRAPPER];
    if is_wrapped {
        let wrapper = Block { kind: GZIP_WRAPPER, start: 0, end: 0, is_wrapped: false };
        file = unwrapped(file).map_err(|error| wrapper.locate(error))?;
    }
    let block = Block { kind: HEADER, start: 0, end: 0, is_wrapped };
    let mut walk = Walk { file: &file, size: file.metadata()?.len(), block };
    let contents = walk.contents().map_err(|error| walk.block.locate(error))?;
    Ok((file, contents))
}

/// The wrapper has the unpacked size, and then a whole FST file as gzip.
fn unwrapped(mut file: File) -> Result<File, ReadError> {
    let size = file.metadata()?.len();
    file.seek(SeekFrom::Start(PREFIX + 8))?;
    let mut gunzip = Gunzip::new(file);
    let unpacked = to_file(&mut gunzip)?;
    if gunzip.cut_off {
        return Err(cut_off(&format!("the file ends at byte {size}, within the gzip data")));
    }
    Ok(unpacked)
}

struct Walk<'a> {
    file: &'a File,
    size: u64,
    /// The block that is being read.
    block: Block,
}

impl<'a> Walk<'a> {
    fn contents(&mut self) -> Result<Contents, ReadError> {
        let body = self.next_block()?;
        if self.block.kind != HEADER {
            return Err(damaged("the first block is not a header"));
        }
        let header = header(body)?;
        let mut hierarchy = None;
        let mut geometry = None;
        let mut sections = Vec::new();
        let mut blackouts = Vec::new();
        while self.block.end < self.size {
            let body = self.next_block()?;
            match self.block.kind {
                UNFINISHED => {}
                BLACKOUT => blackouts = switches(body)?,
                GEOMETRY => geometry = Some(widths(body)?),
                HIERARCHY_GZIP | HIERARCHY_LZ4 | HIERARCHY_LZ4_TWICE => {
                    hierarchy = Some(self.block)
                }
                VALUES | VALUES_WITH_ALIASES | VALUES_SIGNED_INDEX => {
                    sections.push(self.section(body)?)
                }
                _ => return Err(damaged("the file has a second header or wrapper")),
            }
        }
        let missing = |what: &str| {
            cut_off(&format!(
                "the file ends after this block, at byte {}, without {what}",
                self.size
            ))
        };
        let hierarchy = hierarchy.ok_or_else(|| missing("the names of its signals"))?;
        let widths = geometry.ok_or_else(|| missing("the widths of its signals"))?;
        // A file that ends with its hierarchy is complete, whatever number of sections the header
        // states.
        if hierarchy.end < self.size && (sections.len() as u64) < header.section_count {
            let (next, count) = (sections.len() + 1, header.section_count);
            return Err(missing(&format!("value block {next} of {count}")));
        }
        Ok(Contents { header, hierarchy, widths, sections, switches: blackouts })
    }

    /// Moves to the next block, and returns its body.
    fn next_block(&mut self) -> Result<Packed<'a>, ReadError> {
        let start = self.block.end;
        let size = self.size;
        let mut prefix = Packed::new(self.file, start..size.min(start + PREFIX));
        let kind = prefix.byte()?;
        self.block = Block { kind, start, ..self.block };
        if (VALUES_SIGNED_INDEX + 1..GZIP_WRAPPER).contains(&kind) {
            return Err(damaged(&format!("{kind} is not a known type of block")));
        } else if size - start < PREFIX {
            return Err(cut_off(&format!("the file ends at byte {size}, within this block")));
        }
        let length = prefix.number()?;
        self.block.end = length.saturating_add(start + 1);
        if kind == UNFINISHED && length == 0 {
            Err(cut_off("the simulator did not finish this block"))
        } else if length < PREFIX - 1 {
            Err(damaged(&format!("the block states an impossible length of {length} bytes")))
        } else if self.block.end > size {
            Err(cut_off(&format!(
                "the block states a length of {length} bytes, but the file ends at byte {size}"
            )))
        } else {
            Ok(self.block.body(self.file))
        }
    }

    /// Parses a value block. It has three numbers, the initial values, the lists of changes, an
    /// index of the lists followed by its size, and a time table followed by three sizes.
    fn section(&self, mut body: Packed) -> Result<Section, ReadError> {
        let start = body.number()?;
        let _end_time = body.number()?;
        let _memory_needed = body.number()?;
        let size = body.varint()?;
        let packed = within("the size of the initial values", body.varint()?, body.len())?;
        let _signals_at_start = body.varint()?;
        let first_values = (body.position()..body.position() + packed, size);

        let end = self.block.end;
        let mut rest = Packed::new(self.file, first_values.0.end..end);
        let signals = at_most("the number of signals", rest.varint()?, limits::SIGNALS as u64)?;
        let lists = rest.position();
        let packing = rest.byte()?;
        // The last 24 bytes describe the time table. The 8 bytes before that table are the size of
        // the index.
        let room = rest.len().checked_sub(32);
        let room = room.ok_or_else(|| damaged("the block is too short for a time table"))?;

        let mut sizes = Packed::new(self.file, end - 24..end);
        let size = at_most("the time table's unpacked size", sizes.number()?, limits::FST_BLOCK)?;
        let packed = within("the time table's size", sizes.number()?, room)?;
        let entries = within("the number of times", sizes.number()?, size)?;
        let table = end - 24 - packed;
        let index_size = Packed::new(self.file, table - 8..table).number()?;
        let index_size = within("the size of the index", index_size, room - packed)?;
        Ok(Section {
            block: self.block,
            start,
            first_values,
            signals,
            lists,
            packing,
            index: table - 8 - index_size..table - 8,
            has_signed_index: self.block.kind == VALUES_SIGNED_INDEX,
            times: (table..end - 24, size),
            entries,
        })
    }
}

fn header(mut body: Packed) -> Result<Header, ReadError> {
    let _start_time = body.number()?;
    let end = body.number()?;
    // The constant e shows the byte order of all reals.
    let is_big_endian = body.number()? == std::f64::consts::E.to_bits();
    // The writer's memory, and the numbers of scopes, signals and nets.
    body.fill(&mut [0; 32])?;
    let section_count = body.number()?;
    let exponent = body.byte()?.cast_signed();
    let timescale = Timescale::new(1, exponent.into())
        .ok_or_else(|| damaged(&format!("a tick of 1e{exponent} seconds is out of range")))?;
    Ok(Header { end, is_big_endian, timescale, section_count })
}

/// A blackout block has a count, and then the switches. Each switch has a byte that is 0 if the
/// dump turns off, and the ticks since the previous switch.
fn switches(mut body: Packed) -> Result<Vec<Switch>, ReadError> {
    let mut switches = Vec::new();
    let mut ticks = 0u64;
    for _ in 0..body.varint()? {
        let is_off = body.byte()? == 0;
        ticks = ticks.saturating_add(body.varint()?);
        switches.push(Switch { ticks, is_off });
    }
    Ok(switches)
}

/// A geometry block has the unpacked size, a count, and the width of each net.
fn widths(mut body: Packed) -> Result<Vec<Width>, ReadError> {
    let size = body.number()?;
    let count = at_most("the number of signals", body.number()?, limits::SIGNALS as u64)?;
    let mut stream = Stream::zlib_or_stored(body, size);
    let width = |_| match within("a signal's width", stream.varint()?, u32::MAX.into())? as u32 {
        0 => Ok(Width::Real),
        u32::MAX => Ok(Width::Any),
        bits => Ok(Width::Bits(bits)),
    };
    (0..count).map(width).collect()
}
