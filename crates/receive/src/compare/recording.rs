//! The judged words of one capture, stored so that they can be compared with another capture.
//!
//! A recording is a list of records. It stays in memory up to about the size of a frame, and then
//! moves to a temporary file.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::ops::Range;

use lvdssim_link::Hertz;
use tempfile::SpooledTempFile;

use crate::measure::frame::Frame;
use crate::sample::tape::{Tape, read_numbers, write_numbers};

const IN_MEMORY: usize = 8 << 20;
const BUFFER_BYTES: usize = 1 << 14;

/// The number with which each kind of record begins.
const RUN: u64 = 0;
const FRAME: u64 = 1;
const WORDS: u64 = 2;

pub(super) enum Record {
    Run(Run),
    /// This record comes before the words of each frame, including the words of its blanking.
    Frame(Box<FramePlace>),
    Words(Tape),
}

/// The start of a run. A run lasts from the first complete frame after a start-up to the next stop.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub clock: Option<Hertz>,
    /// The first active word.
    pub start: u64,
    /// The number of recorded words before `start`.
    pub lead: u64,
    /// The number of words in a line, without blanking.
    pub active: u64,
    /// The number of words in a line, with blanking.
    pub total: u64,
}

/// The position of a frame in the recording.
pub(super) struct FramePlace {
    pub is_complete: bool,
    /// The number of words from the start of horizontal sync to the first active word.
    pub left: u64,
    /// The frame. Only its `lines` are recorded.
    pub frame: Frame,
    /// The words of the frame's lines. Empty unless pictures are wanted.
    pub words: Tape,
}

pub(super) struct Writer(BufWriter<SpooledTempFile>);

pub(super) struct Recording(BufReader<SpooledTempFile>);

impl Writer {
    pub fn new() -> Writer {
        Writer(BufWriter::with_capacity(BUFFER_BYTES, SpooledTempFile::new(IN_MEMORY)))
    }

    pub fn run(&mut self, Run { clock, start, lead, active, total }: Run) -> io::Result<()> {
        let hertz = clock.map_or(0, |clock| clock.0);
        write_numbers(&mut self.0, [RUN, hertz, start, lead, active, total])
    }

    pub fn frame(&mut self, frame: &Frame, tape: &Tape, with_words: bool) -> io::Result<()> {
        let is_complete = frame.number().is_some().into();
        write_numbers(&mut self.0, [FRAME, is_complete, frame.left(), frame.lines.len() as u64])?;
        for line in &frame.lines {
            write_numbers(&mut self.0, [line.start, line.end])?;
        }
        let end = if with_words { frame.end() + 1 } else { frame.start() };
        tape.write(frame.start()..end, &mut self.0)
    }

    pub fn words(&mut self, tape: &Tape, words: Range<u64>) -> io::Result<()> {
        write_numbers(&mut self.0, [WORDS])?;
        tape.write(words, &mut self.0)
    }

    pub fn finish(mut self) -> io::Result<Recording> {
        self.0.flush()?;
        Ok(Recording(BufReader::with_capacity(BUFFER_BYTES, self.0.into_parts().0)))
    }
}

impl Recording {
    pub fn rewind(&mut self) -> io::Result<()> {
        self.0.rewind()
    }

    /// The next record, or `None` at the end of the recording.
    pub fn next(&mut self) -> io::Result<Option<Record>> {
        let input = &mut self.0;
        Ok(Some(match read_numbers(input) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(None),
            Err(error) => return Err(error),
            Ok([RUN]) => {
                let [hertz, start, lead, active, total] = read_numbers(input)?;
                let clock = (hertz > 0).then_some(Hertz(hertz));
                Record::Run(Run { clock, start, lead, active, total })
            }
            Ok([FRAME]) => Record::Frame(Box::new(read_frame(input)?)),
            Ok(_) => Record::Words(Tape::read(input)?),
        }))
    }
}

fn read_frame(input: &mut impl Read) -> io::Result<FramePlace> {
    let [is_complete, left, height] = read_numbers(input)?;
    let lines = (0..height).map(|_| read_numbers(input).map(|[start, end]| start..end));
    let frame = Frame::of_lines(lines.collect::<io::Result<Vec<_>>>()?);
    Ok(FramePlace { is_complete: is_complete != 0, left, frame, words: Tape::read(input)? })
}
