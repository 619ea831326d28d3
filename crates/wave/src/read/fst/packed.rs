//! A range of a file, read a piece at a time. Many are read in turn, so each seeks for itself.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use super::blocks::{damaged, varint_of};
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

    /// What is left of the piece at hand.
    #[inline(always)]
    pub fn ready(&self) -> &[u8] {
        &self.piece[self.taken..]
    }

    /// One byte or more. It is damage if there is none.
    pub fn some(&mut self) -> Result<&[u8], ReadError> {
        if self.ready().is_empty() {
            let count =
                Some(self.len().min(PIECE)).filter(|&count| count > 0).ok_or_else(damaged)?;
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

    pub fn varint(&mut self) -> Result<u64, ReadError> {
        varint_of(|| self.byte())
    }
}
