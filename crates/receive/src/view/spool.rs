//! One channel's words, kept in a temporary file from one pass to the next.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use lvdssim_link::{MAX_LANES, SLOTS};
use tempfile::SpooledTempFile;

/// The words are kept in memory up to this many bytes, and in the file after that.
const IN_MEMORY: usize = 4 << 20;
const BUFFER: usize = 64 << 10;
/// Stands for `None` in the file. No coordinate and no color has this value.
const NONE: u16 = u16::MAX;

/// What a channel sends in one link clock, as a panel samples it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Word {
    /// The start time and the duration of the word, in picoseconds.
    pub start: u64,
    pub length: u32,
    /// For each lane, masks of the high slots and of the unknown slots. Slot 0 is bit 6.
    pub high: [u8; MAX_LANES],
    pub unknown: [u8; MAX_LANES],
    /// The x and y of the word's pixel. `None` in blanking.
    pub place: Option<[u16; 2]>,
    pub expected: Option<[u16; 3]>,
}

impl Word {
    /// The start time of `slot`. Slot 7 gives the end of the word.
    pub fn time(&self, slot: usize) -> u64 {
        let slots = SLOTS as u64;
        self.start.saturating_add((u64::from(self.length) * slot as u64 + slots / 2) / slots)
    }
}

pub(super) struct Spool {
    file: BufWriter<SpooledTempFile>,
    words: u64,
}

impl Spool {
    pub fn new() -> Spool {
        Spool { file: BufWriter::with_capacity(BUFFER, SpooledTempFile::new(IN_MEMORY)), words: 0 }
    }

    pub fn push(&mut self, word: &Word) -> io::Result<()> {
        self.words += 1;
        self.write(word).map_err(with_advice)
    }

    fn write(&mut self, word: &Word) -> io::Result<()> {
        self.file.write_all(&word.start.to_le_bytes())?;
        self.file.write_all(&word.length.to_le_bytes())?;
        self.file.write_all(&word.high)?;
        self.file.write_all(&word.unknown)?;
        self.file
            .write_all(word.place.unwrap_or([NONE; 2]).map(u16::to_le_bytes).as_flattened())?;
        self.file.write_all(word.expected.unwrap_or([NONE; 3]).map(u16::to_le_bytes).as_flattened())
    }

    /// Finishes writing, and returns a reader that starts at the first word.
    pub fn read(self) -> io::Result<Words> {
        let mut file = self.file.into_inner().map_err(|error| with_advice(error.into_error()))?;
        file.rewind().map_err(with_advice)?;
        Ok(Words { file: BufReader::with_capacity(BUFFER, file), left: self.words })
    }
}

pub(super) struct Words {
    file: BufReader<SpooledTempFile>,
    left: u64,
}

impl Words {
    pub fn next(&mut self) -> io::Result<Option<Word>> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        Ok(Some(Word {
            start: u64::from_le_bytes(self.bytes()?),
            length: u32::from_le_bytes(self.bytes()?),
            high: self.bytes()?,
            unknown: self.bytes()?,
            place: self.numbers()?,
            expected: self.numbers()?,
        }))
    }

    fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.file.read_exact(&mut bytes).map_err(with_advice)?;
        Ok(bytes)
    }

    fn numbers<const N: usize>(&mut self) -> io::Result<Option<[u16; N]>> {
        let mut numbers = [0; N];
        for number in &mut numbers {
            *number = u16::from_le_bytes(self.bytes()?);
        }
        Ok((numbers != [NONE; N]).then_some(numbers))
    }
}

#[cold]
fn with_advice(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    let message = format!(
        "cannot use a temporary file in {}: {error}; set TMPDIR to a folder with free space",
        folder.display()
    );
    io::Error::new(error.kind(), message)
}
