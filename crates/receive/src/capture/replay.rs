//! Streams that can be read from their start again.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

/// Data that has been read is kept in memory up to this many bytes, and then in a temporary file.
const IN_MEMORY: usize = 8 << 20;
/// A [`RestartableStream`] keeps this many bytes. Detecting a waveform's format reads about half.
const RESTART_LIMIT: usize = 2 << 20;

/// A stream that keeps everything that has been read.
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

/// Seeking works only within the data that has already been read.
impl<R> Seek for Replay<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.kept.seek(to)
    }
}

/// A stream that a second reader can take over from the start, if the first reader gives up early.
/// Clones share one position.
#[derive(Clone)]
pub(crate) struct RestartableStream(Arc<Mutex<Recording>>);

struct Recording {
    stream: Box<dyn Read + Send>,
    /// Everything that has been read, or `None` once that is more than [`RESTART_LIMIT`].
    start: Option<Vec<u8>>,
}

impl RestartableStream {
    pub fn new(stream: impl Read + Send + 'static) -> RestartableStream {
        let recording = Recording { stream: Box::new(stream), start: Some(Vec::new()) };
        RestartableStream(Arc::new(Mutex::new(recording)))
    }

    /// The whole stream from its start. `None` if too much has been read, or a clone still exists.
    pub fn restart(self) -> Option<impl Read + Send> {
        let recording = Arc::into_inner(self.0)?.into_inner().ok()?;
        Some(Cursor::new(recording.start?).chain(recording.stream))
    }
}

impl Read for RestartableStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut recording = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let count = recording.stream.read(buffer)?;
        match &mut recording.start {
            Some(start) if start.len() + count <= RESTART_LIMIT => start.extend(&buffer[..count]),
            start => *start = None,
        }
        Ok(count)
    }
}
