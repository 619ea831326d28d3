//! A compressed part of a file, which is unpacked as it is read. Memory use does not grow with its
//! size, and reading only its start is cheap.

use flate2::{Decompress, FlushDecompress, Status};

use super::error::damaged;
use super::lz::{Lz, MAX_DISTANCE, SLACK};
use super::packed::Packed;
use super::varint::varint_of;
use crate::read::ReadError;

/// The number of bytes that are unpacked at a time.
const STEP: u64 = 64 << 10;

pub(super) enum Method {
    Stored,
    Zlib(Box<Decompress>),
    Lz(Lz),
}

impl Method {
    pub fn zlib() -> Method {
        Method::Zlib(Box::new(Decompress::new(true)))
    }
}

pub(super) struct Stream<'a> {
    /// Dropped once all data is unpacked, to save memory: a large design has many short streams.
    source: Option<(Packed<'a>, Method)>,
    /// The number of bytes that remain to be unpacked.
    left: u64,
    bytes: Vec<u8>,
    /// `bytes[start..end]` are unpacked, and not yet taken.
    start: usize,
    end: usize,
}

impl<'a> Stream<'a> {
    pub fn new(packed: Packed<'a>, method: Method, size: u64) -> Stream<'a> {
        Stream { source: Some((packed, method)), left: size, bytes: Vec::new(), start: 0, end: 0 }
    }

    /// A stream that is compressed with zlib, or uncompressed if `packed` already has the full
    /// `size`.
    pub fn zlib_or_stored(packed: Packed<'a>, size: u64) -> Stream<'a> {
        let method = if packed.len() == size { Method::Stored } else { Method::zlib() };
        Stream::new(packed, method, size)
    }

    /// The approximate peak memory use of a stream of this unpacked `size`, in bytes.
    pub fn memory(size: u64) -> u64 {
        size.min(MAX_DISTANCE as u64 + 2 * STEP)
    }

    pub fn is_at_end(&self) -> bool {
        self.start == self.end && self.left == 0
    }

    /// The bytes that are unpacked, and not yet taken.
    #[inline(always)]
    pub fn ready(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    #[inline(always)]
    pub fn skip(&mut self, count: usize) {
        self.start += count;
    }

    #[inline(always)]
    pub fn take(&mut self, count: usize) -> Result<&[u8], ReadError> {
        while self.end - self.start < count {
            self.unpack()?;
        }
        self.start += count;
        Ok(&self.bytes[self.start - count..self.start])
    }

    /// Skips `count` bytes, without holding them all in memory.
    pub fn discard(&mut self, mut count: usize) -> Result<(), ReadError> {
        while count > 0 {
            count -= self.take(count.min(STEP as usize))?.len();
        }
        Ok(())
    }

    #[inline(always)]
    pub fn varint(&mut self) -> Result<u64, ReadError> {
        varint_of(|| Ok(self.take(1)?[0]))
    }

    #[inline(never)]
    fn unpack(&mut self) -> Result<(), ReadError> {
        let (packed, method) =
            self.source.as_mut().ok_or_else(|| damaged("the unpacked data ends too early"))?;
        let reach = if matches!(method, Method::Lz(_)) { MAX_DISTANCE } else { 0 };
        let dropped = self.start.min(self.end.saturating_sub(reach));
        self.bytes.copy_within(dropped..self.end, 0);
        (self.start, self.end) = (self.start - dropped, self.end - dropped);

        let count = self.left.min(STEP);
        let goal = self.end + count as usize;
        let is_last = count == self.left;
        self.bytes.reserve_exact((goal + SLACK).saturating_sub(self.bytes.len()));
        self.bytes.resize(goal + SLACK, 0);
        match method {
            Method::Stored => packed.fill(&mut self.bytes[self.end..goal])?,
            Method::Zlib(zlib) => inflate(zlib, packed, &mut self.bytes[self.end..=goal], is_last)?,
            Method::Lz(lz) => {
                lz.fill(packed, &mut self.bytes, self.end)?;
                if is_last && !lz.is_done(packed) {
                    return Err(damaged("the LZ data unpacks to more than its stated size"));
                }
            }
        }
        self.end = goal;
        self.left -= count;
        if is_last {
            self.source = None;
        }
        Ok(())
    }
}

/// Fills `out` except for its last byte. If `is_last` is true, the stream must end there with its
/// checksum.
fn inflate(
    zlib: &mut Decompress,
    packed: &mut Packed,
    out: &mut [u8],
    is_last: bool,
) -> Result<(), ReadError> {
    let goal = out.len() - 1;
    let mut end = 0;
    while is_last || end < goal {
        let (in_before, out_before) = (zlib.total_in(), zlib.total_out());
        let bytes = if packed.len() > 0 { packed.fill_buf()? } else { &[] };
        let room = &mut out[end..goal + usize::from(is_last)];
        let status = zlib
            .decompress(bytes, room, FlushDecompress::None)
            .map_err(|error| damaged(&format!("the zlib data is invalid ({error})")))?;
        packed.take((zlib.total_in() - in_before) as usize);
        end += (zlib.total_out() - out_before) as usize;
        if status == Status::StreamEnd && is_last && end == goal {
            break;
        } else if (in_before, out_before) == (zlib.total_in(), zlib.total_out()) || end > goal {
            return Err(damaged("the zlib data does not unpack to its stated size"));
        }
    }
    Ok(())
}
