//! The hierarchy block: the scopes and the signals, with attributes between them.
//!
//! The layout is that of `fstReaderIterateHier` in GTKWave's `fstapi.c`.

use std::fs::File;
use std::io::Read;

use flate2::bufread::GzDecoder;

use super::blocks::{Block, HIERARCHY_GZIP, HIERARCHY_LZ4_TWICE};
use super::error::{at_most, damaged};
use super::packed::Packed;
use super::varint::varint_of;
use crate::read::signal::Declarations;
use crate::read::text::decoded;
use crate::read::{Kind, Net, ReadError, Signal, limits};

/// The tags of the entries. The tags up to [`SHORT_REAL`] are signal types.
const EVENT: u8 = 0;
const REAL: u8 = 3;
const REAL_PARAMETER: u8 = 4;
const PORT: u8 = 18;
const REAL_TIME: u8 = 20;
const STRING: u8 = 21;
const SHORT_REAL: u8 = 29;
const ATTRIBUTE: u8 = 252;
const ATTRIBUTE_END: u8 = 253;
const SCOPE: u8 = 254;
const SCOPE_END: u8 = 255;

/// The signals that `block` declares.
pub(super) fn read(file: &File, block: Block) -> Result<Vec<Signal>, ReadError> {
    let bytes = unpack(block.kind, block.body(file))?;
    let mut parser = Parser { rest: &bytes, declarations: Declarations::default(), nets: 0 };
    while !parser.rest.is_empty() {
        let offset = bytes.len() - parser.rest.len();
        parser.entry().map_err(|error| {
            ReadError::Unusable(format!("entry at unpacked byte {offset}: {error}"))
        })?;
    }
    Ok(parser.declarations.signals)
}

/// The body has the unpacked size, the size between the two rounds of LZ4 if there are two, and
/// the compressed entries.
fn unpack(kind: u8, mut body: Packed) -> Result<Vec<u8>, ReadError> {
    let checked = |size| at_most("the hierarchy's size in bytes", size, limits::HEADER);
    let size = checked(body.number()?)?;
    let intermediate_size = match kind {
        HIERARCHY_LZ4_TWICE => Some(checked(body.varint()?)?),
        _ => None,
    };
    let mut bytes = vec![0; checked(body.len())? as usize];
    body.fill(&mut bytes)?;
    if let Some(size) = intermediate_size {
        bytes = lz4(&bytes, size)?;
    }
    bytes = if kind == HIERARCHY_GZIP { gzip(&bytes, size)? } else { lz4(&bytes, size)? };
    if bytes.len() as u64 != size {
        return Err(damaged(&format!("the data does not unpack to its stated {size} bytes")));
    }
    Ok(bytes)
}

fn lz4(packed: &[u8], size: u64) -> Result<Vec<u8>, ReadError> {
    lz4_flex::decompress(packed, size as usize)
        .map_err(|error| damaged(&format!("the LZ4 data is invalid ({error})")))
}

fn gzip(packed: &[u8], size: u64) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    // Reading past the stated size reaches the checksum.
    match GzDecoder::new(packed).take(size + 1).read_to_end(&mut bytes) {
        Ok(_) => Ok(bytes),
        Err(error) => Err(damaged(&format!("the gzip data is invalid ({error})"))),
    }
}

struct Parser<'a> {
    rest: &'a [u8],
    declarations: Declarations,
    /// The number of nets that have been declared so far.
    nets: u32,
}

impl<'a> Parser<'a> {
    fn entry(&mut self) -> Result<(), ReadError> {
        match self.byte()? {
            SCOPE => {
                let _scope_type = self.byte()?;
                let name = decoded(self.string()?);
                let _component = self.string()?;
                self.declarations.enter(&name).map_err(ReadError::Unusable)?;
            }
            SCOPE_END => self.declarations.leave(),
            // All attributes have this layout, and none changes how values are read.
            ATTRIBUTE => {
                let _attribute_type = self.byte()?;
                let _subtype = self.byte()?;
                let _name = self.string()?;
                let _argument = self.varint()?;
            }
            ATTRIBUTE_END => {}
            tag @ ..=SHORT_REAL => self.signal(tag)?,
            tag => return Err(damaged(&format!("{tag} is not a known type of entry"))),
        }
        Ok(())
    }

    fn signal(&mut self, tag: u8) -> Result<(), ReadError> {
        let _direction = self.byte()?;
        let name = decoded(self.string()?);
        let length = self.varint()?;
        // A port's value has a level and two strengths for each bit, and two spaces.
        let width = if tag == PORT { length.saturating_sub(2) / 3 } else { length };
        let kind = match tag {
            EVENT | PORT | STRING => Kind::Other,
            REAL | REAL_PARAMETER | REAL_TIME | SHORT_REAL => Kind::Real,
            _ => Kind::Bits,
        };
        // 0 declares a new net. Any other number is an earlier net, counted from 1.
        let net = match self.varint()? {
            0 => {
                self.nets += 1;
                self.nets - 1
            }
            alias if alias <= u64::from(self.nets) => alias as u32 - 1,
            alias => {
                return Err(damaged(&format!(
                    "it refers to signal {alias}, which is not declared"
                )));
            }
        };
        self.declarations.declare(&name, width, kind, Net(net)).map_err(ReadError::Unusable)
    }

    fn byte(&mut self) -> Result<u8, ReadError> {
        self.rest.split_off_first().copied().ok_or_else(incomplete)
    }

    fn varint(&mut self) -> Result<u64, ReadError> {
        varint_of(|| self.byte())
    }

    /// The bytes up to the next zero.
    fn string(&mut self) -> Result<&'a [u8], ReadError> {
        let length = memchr::memchr(0, self.rest).ok_or_else(incomplete)?;
        let string = &self.rest[..length];
        self.rest = &self.rest[length + 1..];
        Ok(string)
    }
}

fn incomplete() -> ReadError {
    damaged("the hierarchy ends within this entry")
}
