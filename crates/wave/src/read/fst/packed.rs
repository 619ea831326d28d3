//! A range of a file, read a piece at a time. Many are read in turn, so each seeks for itself.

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

    /// The bytes that are left, read or not.
    pub fn len(&self) -> u64 {
        self.ready().len() as u64 + self.unread.end.saturating_sub(self.unread.start)
    }

    /// The offset in the file of the next byte.
    pub fn position(&self) -> u64 {
        self.unread.start - self.ready().len() as u64
    }

    /// What is left of the piece at hand.
    #[inline(always)]
    pub fn ready(&self) -> &[u8] {
        &self.piece[self.taken..]
    }

    /// One byte or more. It is damage if there is none.
    pub fn some(&mut self) -> Result<&[u8], ReadError> {
        if self.ready().is_empty() {
            let count = self.len().min(PIECE);
            if count == 0 {
                return Err(damaged(&format!("data ends too early, at byte {}", self.position())));
            }
            self.piece.resize(count as usize, 0);
            self.file.seek(SeekFrom::Start(self.unread.start))?;
            self.file.read_exact(&mut self.piece)?;
            (self.taken, self.unread.start) = (0, self.unread.start + count);
        }
        Ok(self.ready())
    }

    #[inline(always)]
    pub fn take(&mut self, count: usize) {
        self.taken += count;
    }

    pub fn byte(&mut self) -> Result<u8, ReadError> {
        let byte = self.some()?[0];
        self.take(1);
        Ok(byte)
    }

    pub fn fill(&mut self, mut out: &mut [u8]) -> Result<(), ReadError> {
        while !out.is_empty() {
            let count = out.write(self.some()?)?;
            self.take(count);
        }
        Ok(())
    }

    /// Eight bytes, the highest first.
    pub fn number(&mut self) -> Result<u64, ReadError> {
        let mut bytes = [0; 8];
        self.fill(&mut bytes)?;
        Ok(u64::from_be_bytes(bytes))
    }

    pub fn varint(&mut self) -> Result<u64, ReadError> {
        varint_of(|| self.byte())
    }
}
