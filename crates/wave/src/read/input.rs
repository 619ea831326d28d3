//! The bytes of a file or a pipe, which can be read from the start again.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use flate2::bufread::MultiGzDecoder;
use tempfile::SpooledTempFile;

use super::limits;

/// Data from a pipe is kept in memory up to this many bytes, and then moves to a temporary file.
const SPOOL_IN_MEMORY: usize = 8 << 20;

pub(super) struct Input {
    source: Source,
    position: u64,
    /// Called with the byte position after each read.
    pub progress: Option<Box<dyn FnMut(u64) + Send>>,
}

enum Source {
    File(File),
    Pipe {
        pipe: Box<dyn Read + Send>,
        spool: SpooledTempFile,
        spooled: u64,
        keep: Keep,
        lost: bool,
    },
}

/// How much data from a pipe is kept for later passes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    All,
    AtMost(u64),
    NoMore,
}

impl Input {
    pub fn file(file: File) -> io::Result<Input> {
        if !file.metadata()?.is_file() {
            return Ok(Input::pipe(Box::new(file)));
        }
        Ok(Input { source: Source::File(file), position: 0, progress: None })
    }

    pub fn pipe(pipe: Box<dyn Read + Send>) -> Input {
        let pipe = Box::new(CallersReader(pipe));
        let spool = SpooledTempFile::new(SPOOL_IN_MEMORY);
        let source = Source::Pipe { pipe, spool, spooled: 0, keep: Keep::All, lost: false };
        Input { source, position: 0, progress: None }
    }

    pub fn is_pipe(&self) -> bool {
        matches!(self.source, Source::Pipe { .. })
    }

    /// Stops keeping data from a pipe.
    pub fn stop_keeping(&mut self) {
        if let Source::Pipe { keep, .. } = &mut self.source {
            *keep = Keep::NoMore;
        }
    }

    pub fn keep_at_most(&mut self, bytes: u64) {
        if let Source::Pipe { keep, .. } = &mut self.source {
            *keep = Keep::AtMost(bytes);
        }
    }

    /// True if some data from a pipe has been read and not kept.
    pub fn has_dropped_data(&self) -> bool {
        matches!(self.source, Source::Pipe { lost: true, .. })
    }

    pub fn rewind(&mut self) -> io::Result<()> {
        self.seek(0)
    }

    /// The offset of the next byte to be read.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Moves to a `position` that has been reached before.
    pub fn seek(&mut self, position: u64) -> io::Result<()> {
        match &mut self.source {
            Source::File(file) => file.seek(SeekFrom::Start(position)).map(drop)?,
            Source::Pipe { keep: Keep::NoMore, lost: true, .. } => {
                return Err(io::Error::other("a pipe cannot be read again"));
            }
            Source::Pipe { spool, .. } => spool.seek(SeekFrom::Start(position)).map(drop)?,
        }
        self.position = position;
        Ok(())
    }

    /// A reader of the whole input from the start, which decompresses the data if it is `gzipped`.
    pub fn unpacked(&mut self, gzipped: bool) -> io::Result<Box<dyn Read + Send + '_>> {
        self.rewind()?;
        Ok(if gzipped { Box::new(Gunzip::new(self)) } else { Box::new(self) })
    }

    /// The whole input as a seekable file.
    pub fn into_file(mut self) -> io::Result<File> {
        self.rewind()?;
        if let Source::File(file) = self.source {
            return Ok(file);
        }
        self.stop_keeping();
        to_file(self)
    }
}

/// Copies all data of `reader` to a temporary file.
pub(super) fn to_file(mut reader: impl Read) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    io::copy(&mut reader, &mut file)?;
    file.rewind()?;
    Ok(file)
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &mut self.source {
            Source::File(file) => file.read(buffer)?,
            Source::Pipe { spool, spooled, .. } if self.position < *spooled => {
                spool.take(*spooled - self.position).read(buffer)?
            }
            // This is a later pass, and it has reached the end of the kept data.
            Source::Pipe { spooled, lost: true, .. } if self.position == *spooled => 0,
            Source::Pipe { pipe, spool, spooled, keep, lost } => {
                let count = pipe.read(buffer)?;
                let is_kept = match *keep {
                    Keep::All => spool.write_all(&buffer[..count]).map(|()| true)?,
                    Keep::AtMost(limit) if *spooled < limit && !*lost => {
                        spool.write_all(&buffer[..count]).is_ok()
                    }
                    _ => false,
                };
                *spooled += if is_kept { count as u64 } else { 0 };
                *lost |= !is_kept && count > 0;
                count
            }
        };
        self.position += count as u64;
        if let Some(progress) = &mut self.progress {
            progress(self.position);
        }
        Ok(count)
    }
}

/// Decompresses gzip, up to [`limits::GROWTH`]. A truncated stream is not an error: it ends, and
/// sets `cut_off`.
pub(super) struct Gunzip<R> {
    decoder: MultiGzDecoder<BufReader<io::Take<R>>>,
    unpacked: u64,
    pub cut_off: bool,
}

impl<R: Read> Gunzip<R> {
    pub fn new(packed: R) -> Gunzip<R> {
        let decoder = MultiGzDecoder::new(BufReader::with_capacity(1 << 15, packed.take(u64::MAX)));
        Gunzip { decoder, unpacked: 0, cut_off: false }
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        let count = match self.decoder.read(buffer) {
            Err(error) if error.kind() == UnexpectedEof => {
                self.cut_off = true;
                0
            }
            Err(error) if matches!(error.kind(), InvalidInput | InvalidData) => {
                let message =
                    format!("the gzip stream is damaged ({error}); copy or dump it again");
                return Err(io::Error::new(InvalidData, message));
            }
            other => other?,
        };
        self.unpacked += count as u64;
        let packed = u64::MAX - self.decoder.get_ref().get_ref().limit();
        if self.unpacked > limits::unpacked(packed) {
            return Err(io::Error::other(format!(
                "the file unpacks to more than the limit of {} times its size; if it is a real \
                 dump, unpack it first",
                limits::GROWTH
            )));
        }
        Ok(count)
    }
}

/// A reader that the caller supplies. Our parsers take `UnexpectedEof` for the end of a file that
/// is cut short, so the caller's error of that kind gets another kind, and stays an error.
struct CallersReader(Box<dyn Read + Send>);

impl Read for CallersReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other(error),
            _ => error,
        })
    }
}
