//! A file that holds a link: a waveform, or a word file, which lists the lanes' 7-bit words in hex.

mod replay;
pub(crate) mod word_file;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use lvdssim_wave::{ReadError, ReadOptions, Wave};

use self::replay::{Replay, RestartableStream};
use self::word_file::WordFile;
use crate::error::Error;

/// An open waveform or word file.
pub struct Capture(pub(crate) Format);

pub(crate) enum Format {
    Wave(Wave),
    Words(WordFile),
}

impl Capture {
    /// Opens a VCD, a gzipped VCD, an FST, a word file, or a file from an analyzer or an
    /// instrument. The format is detected from the content. `path` may be a pipe.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, has none of these formats, or is damaged at its start.
    pub fn open(path: impl AsRef<Path>) -> Result<Capture, Error> {
        Capture::open_with(path, &ReadOptions::default())
    }

    /// Like [`Capture::open`], with `options` for what the file may not state, such as its sample
    /// rate.
    ///
    /// # Errors
    ///
    /// As for [`Capture::open`].
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Capture, Error> {
        let path = path.as_ref();
        let open = || File::open(path).map_err(ReadError::Io);
        if !path.is_file() {
            return Capture::from_reader_with(open()?, options);
        }
        match Wave::open_with(path, options) {
            Err(error @ ReadError::NotAWaveform(_)) => {
                let words = WordFile::open(Box::new(open()?))?;
                Ok(Capture(Format::Words(words.ok_or(error)?)))
            }
            wave => Ok(wave?.into()),
        }
    }

    /// Like [`Capture::open_with`], for a pipe or bytes in memory.
    ///
    /// # Errors
    ///
    /// As for [`Capture::open`].
    pub fn from_reader_with(
        reader: impl Read + Send + 'static,
        options: &ReadOptions,
    ) -> Result<Capture, Error> {
        let stream = RestartableStream::new(reader);
        match Wave::from_reader_with(stream.clone(), options) {
            Err(error @ ReadError::NotAWaveform(_)) => {
                let Some(text) = stream.restart() else { return Err(error.into()) };
                let words = WordFile::open(Box::new(Replay::new(text)))?;
                Ok(Capture(Format::Words(words.ok_or(error)?)))
            }
            wave => Ok(wave?.into()),
        }
    }

    /// Reads a word file from a pipe or from memory.
    ///
    /// # Errors
    ///
    /// If the data cannot be read, or does not start with a word.
    pub fn from_word_file(reader: impl Read + Send + 'static) -> Result<Capture, Error> {
        let words = WordFile::open(Box::new(Replay::new(reader)))?;
        Ok(Capture(Format::Words(words.ok_or(ReadError::NotAWaveform("this is not a word file"))?)))
    }

    /// Like [`Capture::wave`], but consumes the capture.
    pub fn into_wave(self) -> Option<Wave> {
        match self.0 {
            Format::Wave(wave) => Some(wave),
            Format::Words(_) => None,
        }
    }

    /// The waveform, unless this is a word file.
    pub fn wave(&mut self) -> Option<&mut Wave> {
        match &mut self.0 {
            Format::Wave(wave) => Some(wave),
            Format::Words(_) => None,
        }
    }
}

impl From<Wave> for Capture {
    fn from(wave: Wave) -> Capture {
        Capture(Format::Wave(wave))
    }
}
