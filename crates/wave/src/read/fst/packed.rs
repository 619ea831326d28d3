//! A buffered reader of a byte range of a file. Many readers share one file, so each seeks before
//! it reads.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;

use super::error::damaged;
use super::varint::varint_of;
use crate::read::ReadError;

const PIECE: u64 = 32 << 10;

pub(super) struct Packed<'a> {
    file: &'a File,
    piece: Vec<u8>,
    taken: usize,
    unread: Range<u64>,
}

impl<'a> Packed<'a> {
    pub fn new(file: &'a File, range: Range<u64>) -> Packed<'a> {
        Packed { file, piece: Vec::new(), taken: 0, unread: range }
    }

    /// The number of remaining bytes, including those in the buffer.
    pub fn len(&self) -> u64 {
        self.ready().len() as u64 + self.unread.end.saturating_sub(self.unread.start)
    }

    /// The offset in the file of the next byte.
    pub fn position(&self) -> u64 {
        self.unread.start - self.ready().len() as u64
    }

    /// The remaining bytes in the buffer.
    #[inline(always)]
    pub fn ready(&self) -> &[u8] {
        &self.piece[self.taken..]
    }

    /// Returns at least one byte, and refills the buffer if necessary. If no bytes remain, the file
    /// is damaged.
    pub fn fill_buf(&mut self) -> Result<&[u8], ReadError> {
        if self.ready().is_empty() {
            let count = self.len().min(PIECE);
            if count == 0 {
                return Err(damaged(&format!("data ends too early, at byte {}", self.position())));
            }
            self.piece.resize(count as usize, 0);
            self.file.seek(SeekFrom::Start(self.unread.start))?;
            self.file.read_exact(&mut self.piece)?;
            self.taken = 0;
            self.unread.start += count;
        }
        Ok(self.ready())
    }

    #[inline(always)]
    pub fn take(&mut self, count: usize) {
        self.taken += count;
    }

    pub fn byte(&mut self) -> Result<u8, ReadError> {
        let byte = self.fill_buf()?[0];
        self.take(1);
        Ok(byte)
    }

    pub fn fill(&mut self, mut out: &mut [u8]) -> Result<(), ReadError> {
        while !out.is_empty() {
            let count = out.write(self.fill_buf()?)?;
            self.take(count);
        }
        Ok(())
    }

    /// Reads a big-endian 64-bit number.
    pub fn number(&mut self) -> Result<u64, ReadError> {
        let mut bytes = [0; 8];
        self.fill(&mut bytes)?;
        Ok(u64::from_be_bytes(bytes))
    }

    pub fn varint(&mut self) -> Result<u64, ReadError> {
        varint_of(|| self.byte())
    }
}
