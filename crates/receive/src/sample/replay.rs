//! A stream that can be read from its start again.

use std::io::{self, Read, Seek, SeekFrom, Write};

use tempfile::SpooledTempFile;

/// What has been read stays in memory up to this size, and then moves to a temporary file.
const IN_MEMORY: usize = 8 << 20;

pub(crate) struct Replay<R> {
    stream: R,
    kept: SpooledTempFile,
}

impl<R> Replay<R> {
    pub fn new(stream: R) -> Replay<R> {
        Replay { stream, kept: SpooledTempFile::new(IN_MEMORY) }
    }
}

impl<R: Read> Read for Replay<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let count @ 1.. = self.kept.read(buffer)? {
            return Ok(count);
        }
        let count = self.stream.read(buffer)?;
        self.kept.write_all(&buffer[..count])?;
        Ok(count)
    }
}

/// It reaches only what has been read.
impl<R> Seek for Replay<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.kept.seek(to)
    }
}
