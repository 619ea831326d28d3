//! A waveform being written, frame by frame.

use std::io::{self, Seek, Write};
use std::ops::ControlFlow;

use lvdssim_link::{Picture, SLOTS, Slot, Words};
use lvdssim_wave::ordered;
use lvdssim_wave::write::{Block, Formatter, Value, Writer};

use crate::edges::{EdgeWriter, Edges, Merger};
use crate::lines::{Batch, Planes};
use crate::play::PlayWriter;
use crate::{Error, Render};

/// The maximum time in GTKWave and Verilog, whose times are signed.
const MAX_TIME: u64 = i64::MAX as u64;

/// The maximum number of words in a batch, unless one line is longer. The VCD text of a batch then
/// fits in the L2 cache.
const BATCH_WORDS: usize = 2048;
/// The batch size for FST and word files, which need a tenth of the bytes.
const DENSE_BATCH_WORDS: usize = 16_384;

enum Sink<'a> {
    /// The fast path, for waveforms in which every edge is on the grid of slots.
    Blocks(Writer<'a>, Box<Formatter>),
    Edges(EdgeWriter<'a>, Merger),
    Hex(Box<dyn Write + Send + 'a>),
    Words(Box<dyn FnMut(&Words) + Send + 'a>),
}

/// A waveform or word file that is being written. It is complete after [`Stream::finish`].
pub struct Stream<'a> {
    render: &'a Render,
    sink: Sink<'a>,
    batch_words: usize,
    frames: u64,
    /// The first word of the next frame.
    next_word: u64,
    /// The word after the last that was written.
    end_word: Option<u64>,
}

impl Render {
    /// Starts a VCD.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn vcd<'a>(&'a self, out: impl Write + Send + 'a) -> Result<Stream<'a>, Error> {
        Ok(self.waveform(Writer::vcd(out, &self.pins.header)?, BATCH_WORDS))
    }

    /// Starts an FST file.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn fst<'a>(&'a self, out: impl Write + Seek + Send + 'a) -> Result<Stream<'a>, Error> {
        Ok(self.waveform(Writer::fst(out, &self.pins.header)?, DENSE_BATCH_WORDS))
    }

    fn waveform<'a>(&'a self, writer: Writer<'a>, batch_words: usize) -> Stream<'a> {
        let mut fast = writer.formatter(self.grid, &self.pins.lanes, &self.pins.buses);
        if let Some(formatter) = &mut fast
            && !self.backend.is_avx512()
        {
            formatter.avoid_avx512();
        }
        match fast {
            Some(formatter) if self.on_grid() => {
                Stream::new(self, Sink::Blocks(writer, Box::new(formatter)), batch_words)
            }
            _ => self.edges(EdgeWriter::Waveform(writer)),
        }
    }

    fn edges<'a>(&'a self, writer: EdgeWriter<'a>) -> Stream<'a> {
        Stream::new(self, Sink::Edges(writer, Merger::default()), BATCH_WORDS)
    }

    /// Starts a play file, for the Verilog module `lvdssim_player`. It has only the pins.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn play<'a>(&'a self, out: impl Write + Send + 'a) -> Result<Stream<'a>, Error> {
        Ok(self.edges(EdgeWriter::Play(PlayWriter::new(self, Box::new(out))?)))
    }

    /// Starts a word file, for `$readmemh`.
    ///
    /// # Errors
    ///
    /// If the clock lane or the edges have a fault, jitter or spread, which a word file cannot
    /// represent.
    pub fn hex<'a>(&'a self, out: impl Write + Send + 'a) -> Result<Stream<'a>, Error> {
        self.only_words(Sink::Hex(Box::new(out)), "a word file holds")
    }

    /// Starts a stream that passes the words to `sink`, several lines at a time.
    ///
    /// # Errors
    ///
    /// As for [`Render::hex`].
    pub fn words<'a>(&'a self, sink: impl FnMut(&Words) + Send + 'a) -> Result<Stream<'a>, Error> {
        self.only_words(Sink::Words(Box::new(sink)), "words hold")
    }

    fn only_words<'a>(&'a self, sink: Sink<'a>, holds: &str) -> Result<Stream<'a>, Error> {
        let why = format!("{holds} no clock and no edges; write VCD, FST or a play file");
        if let Some(fault) = &self.plan.first_non_word_fault {
            return Err(Error::Fault { fault: fault.to_string(), why });
        } else if !self.clock.is_ideal() {
            return Err(Error::Clock(format!("cannot add jitter or spread: {why}")));
        }
        Ok(Stream::new(self, sink, DENSE_BATCH_WORDS))
    }
}

impl<'a> Stream<'a> {
    fn new(render: &'a Render, sink: Sink<'a>, batch_words: usize) -> Self {
        Stream { render, sink, batch_words, frames: 0, next_word: 0, end_word: None }
    }

    /// Sends `picture` as the next frame.
    ///
    /// # Errors
    ///
    /// If the picture does not have the size of the mode, or the output fails.
    pub fn frame(&mut self, picture: &Picture) -> Result<(), Error> {
        let render = self.render;
        if picture.size() != render.size {
            let (got, wanted) = (picture.size(), render.size);
            return Err(lvdssim_link::Error::PictureSize { got, wanted }.into());
        }
        let corrupt = render.plan.corrupt_picture(picture);
        let picture = corrupt.as_ref().unwrap_or(picture);
        let batches = Batch::of_frame(render, self.frames, &mut self.next_word, self.batch_words);
        self.frames += 1;
        if self.time(self.next_word) > MAX_TIME {
            return Err(Error::TooLong);
        }
        let (Some(first), Some(last)) = (batches.first(), batches.last()) else { return Ok(()) };
        if let Some(end) = self.end_word.filter(|&end| end != first.first_word) {
            self.leave_gap(end)?;
        }
        self.end_word = Some(last.words().end);

        Ok(match &mut self.sink {
            Sink::Blocks(writer, formatter) => process_batches(
                render,
                &batches,
                |batch, planes, block: &mut Block| {
                    let (lanes, buses) = planes.fill(render, batch, picture);
                    formatter.format(batch.first_word, &lanes, &buses, block);
                },
                |_, block| writer.block(block),
            ),
            Sink::Edges(writer, merger) => process_batches(
                render,
                &batches,
                |batch, planes, edges: &mut Edges| {
                    let (lanes, buses) = planes.fill(render, batch, picture);
                    edges.find(render, batch, &lanes, &buses);
                },
                |batch, edges| {
                    let start = render.clock.spread(render.link().time(slot(batch.first_word)).0);
                    // The spread only delays edges.
                    let earliest = render.plan.earliest(slot(batch.words().end));
                    merger.push(
                        edges,
                        start,
                        earliest.saturating_sub(render.clock.jitter.0),
                        writer,
                    )
                },
            ),
            Sink::Hex(out) => process_batches(
                render,
                &batches,
                |batch, planes, text: &mut Vec<u8>| {
                    text.clear();
                    planes.pack(render, batch, picture).write_hex(text);
                },
                |_, text| out.write_all(text),
            ),
            Sink::Words(sink) => {
                let mut planes = Planes::default();
                for batch in batches.iter() {
                    sink(planes.pack(render, batch, picture));
                }
                Ok(())
            }
        }?)
    }

    /// Ends the last slot, and flushes the output.
    ///
    /// # Errors
    ///
    /// If the output fails.
    pub fn finish(self) -> Result<(), Error> {
        let end = self.time(self.end_word.unwrap_or(0));
        Ok(match self.sink {
            Sink::Blocks(writer, _) => writer.finish(end),
            Sink::Edges(mut writer, mut merger) => {
                merger.close(end, &mut writer).and_then(|()| writer.finish(end))
            }
            Sink::Hex(mut out) => out.flush(),
            Sink::Words(_) => Ok(()),
        }?)
    }

    /// Makes every signal `x` from `word` on, since the lines that follow are left out.
    fn leave_gap(&mut self, word: u64) -> io::Result<()> {
        let time = self.time(word);
        let mut signals = self.render.pins.signals();
        match &mut self.sink {
            Sink::Blocks(writer, _) => {
                signals.try_for_each(|id| writer.change(time, id, Value::Unknown))
            }
            Sink::Edges(writer, merger) => {
                merger.close(time, writer)?;
                signals.try_for_each(|id| writer.change(time, id, Value::Unknown))
            }
            Sink::Hex(_) | Sink::Words(_) => Ok(()),
        }
    }

    fn time(&self, word: u64) -> u64 {
        self.render.clock.spread(self.render.link().time(slot(word)).0)
    }
}

fn slot(word: u64) -> Slot {
    Slot(word.saturating_mul(SLOTS as u64))
}

/// Calls `make` for each batch on several threads, and passes the results to `write` in order.
fn process_batches<T: Default>(
    render: &Render,
    batches: &[Batch],
    make: impl Fn(&Batch, &mut Planes, &mut T) + Sync,
    mut write: impl FnMut(&Batch, &T) -> io::Result<()> + Send,
) -> io::Result<()> {
    let mut numbers = 0..batches.len();
    ordered(
        render.threads.min(batches.len()),
        |(number, ..): &mut (usize, Planes, T)| Ok(numbers.next().map(|n| *number = n).is_some()),
        |(number, planes, made)| make(&batches[*number], planes, made),
        |(number, _, made)| write(&batches[*number], made).map(ControlFlow::Continue),
    )
}
