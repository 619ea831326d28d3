//! Records the judged words of a link, as its receiver passes them on.

use std::sync::OnceLock;

use super::recording::{Recording, Run, Writer};
use crate::error::Error;
use crate::measure::frame::Frame;
use crate::measure::line_timing::LineTiming;
use crate::measure::wiring::{HS, Wiring};
use crate::receiver::{FrameSink, Stop};
use crate::sample::tape::Tape;
use crate::spec::LinkSpec;

/// The maximum number of words in one record, chosen to fit in a core's cache.
const MAX_RECORD_WORDS: u64 = 1 << 15;

pub(super) struct Recorder<'a> {
    writer: Writer,
    with_pictures: bool,
    /// The number of words in the golden capture's longest run, once that capture has been read.
    /// Words beyond this length are never compared, so they are not recorded. This keeps a long
    /// simulation from filling the disk.
    golden_length: &'a OnceLock<u64>,
    /// The first active word of the current run.
    run_start: u64,
    /// The next word to record. `None` while the link starts up.
    cursor: Option<u64>,
    longest_run: u64,
}

impl<'a> Recorder<'a> {
    pub fn new(with_pictures: bool, golden_length: &'a OnceLock<u64>) -> Recorder<'a> {
        Recorder {
            writer: Writer::new(),
            with_pictures,
            golden_length,
            run_start: 0,
            cursor: None,
            longest_run: 0,
        }
    }

    /// Returns the recording, and the number of words in its longest run.
    pub fn finish(self) -> Result<(Recording, u64), Error> {
        Ok((self.writer.finish().map_err(Error::Write)?, self.longest_run))
    }

    fn is_compared(&self, word: u64) -> bool {
        self.golden_length.get().is_none_or(|length| word <= self.run_start + length)
    }
}

impl FrameSink for Recorder<'_> {
    fn frame(
        &mut self,
        spec: &LinkSpec,
        tape: &Tape,
        line_timing: LineTiming,
        frame: &Frame,
    ) -> Result<(), Stop> {
        if !frame.is_judged() {
            return Ok(());
        }
        if self.cursor.is_none() {
            let total = line_timing.total.unwrap_or(line_timing.active + 1);
            let first_word = first_steady_word(tape, &spec.wiring, frame, total);
            let start = frame.start();
            let lead = start - first_word;
            let run =
                Run { clock: frame.clock(tape), start, lead, active: line_timing.active, total };
            self.writer.run(run).map_err(Error::Write)?;
            self.run_start = start;
            self.cursor = Some(first_word);
        }
        self.release(tape, frame.top())?;
        if self.is_compared(frame.top()) {
            self.writer.frame(frame, tape, self.with_pictures).map_err(Error::Write)?;
        }
        self.release(tape, frame.end())
    }

    fn release(&mut self, tape: &Tape, word: u64) -> Result<(), Stop> {
        while let Some(start) = self.cursor.filter(|&start| start < word && self.is_compared(start))
        {
            let end = *self.cursor.insert(word.min(start + MAX_RECORD_WORDS));
            self.writer.words(tape, start..end).map_err(Error::Write)?;
            self.longest_run = self.longest_run.max(end.saturating_sub(self.run_start));
        }
        Ok(())
    }

    fn end(&mut self, tape: &Tape, word: u64) -> Result<(), Stop> {
        self.release(tape, word)?;
        self.cursor = None;
        Ok(())
    }
}

/// The earliest word before `frame` that is past start-up. From that word on, HS repeats with a
/// period of `total` words, which is one line.
fn first_steady_word(tape: &Tape, wiring: &Wiring, frame: &Frame, total: u64) -> u64 {
    let lead = frame.lead.max(tape.start);
    let flaws = tape.flaws(lead..frame.start());
    let last_unknown = flaws.iter().rfind(|flaw| flaw.defects.unknown_planes() != 0);
    let known = last_unknown.map_or(lead, |flaw| flaw.words.end.min(frame.start()));
    let mut words = vec![0; (frame.start() + total - known) as usize];
    wiring.control(0).read(tape, known, &mut words);
    let hs_differs = |(a, b): (&u8, &u8)| (a ^ b) & HS != 0;
    let Some(irregular) = words.iter().zip(&words[total as usize..]).rposition(hs_differs) else {
        return known;
    };
    // The idle level during reset looks like the time between two pulses, so skip to the next edge.
    let edge = words[irregular + 1..].iter().zip(&words[irregular + 2..]).position(hs_differs);
    edge.map_or(frame.start(), |edge| (known + (irregular + edge + 2) as u64).min(frame.start()))
}
