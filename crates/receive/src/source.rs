//! Reads a capture, and feeds the samplers of one or more links from the same pass.

use std::ops::ControlFlow;

use lvdssim_wave::{Pass, ReadError, Wave};

use crate::capture::word_file::WordFile;
use crate::capture::{Capture, Format};
use crate::pins::Pins;
use crate::sample::sampler::{SampleOffset, Sampler};
use crate::sample::tape::Tape;

/// The bytes of a pipe that are kept so that a failure can be explained. This is about four frames
/// of a typical panel.
const PIPE_BYTES: u64 = 512 << 20;

/// Where words come from. It can be read more than once.
pub(crate) struct Source<'a> {
    file: File<'a>,
    /// All words of the link that is read next, if an earlier pass could keep them in memory.
    kept: Option<Tape>,
}

enum File<'a> {
    Wave(&'a mut Wave),
    Words(&'a mut WordFile),
}

/// How to get the words of one link from a [`Source`].
#[derive(Clone, Copy)]
pub(crate) struct Sampling<'a> {
    /// The signals of the link, or `None` for a word file.
    pub pins: Option<&'a Pins>,
    pub sample_offset: SampleOffset,
}

impl<'a> Source<'a> {
    pub fn new(capture: &'a mut Capture) -> Source<'a> {
        match &mut capture.0 {
            Format::Wave(wave) => Source::of_wave(wave),
            Format::Words(file) => Source { file: File::Words(file), kept: None },
        }
    }

    pub fn of_wave(wave: &'a mut Wave) -> Source<'a> {
        Source { file: File::Wave(wave), kept: None }
    }

    pub fn wave(&mut self) -> Option<&mut Wave> {
        match &mut self.file {
            File::Wave(wave) => Some(wave),
            File::Words(_) => None,
        }
    }

    /// Promises that the next pass is the last one that needs the whole capture.
    pub fn keep_only_start_of_pipe(&mut self) {
        if let Some(wave) = self.wave() {
            wave.keep_at_most(PIPE_BYTES);
        }
    }

    /// Keeps `tape` for the next pass, if it holds the whole capture, sampled where a panel
    /// samples. A failed link can then be explained without parsing the file again.
    pub fn keep(&mut self, tape: Tape, sample_offset: SampleOffset) {
        if tape.is_whole() && sample_offset == SampleOffset::default() {
            self.kept = Some(tape);
        }
    }

    /// Samples one link, and passes the growing tape to `sink` until `sink` returns `Break`.
    pub fn sample(
        &mut self,
        sampling: Sampling,
        mut sink: impl FnMut(&mut Tape) -> ControlFlow<()> + Send,
    ) -> Result<Tape, ReadError> {
        let mut reader = WordReader::new(self, &[sampling]);
        reader.read(self, &mut |_, tape| sink(tape))?;
        Ok(reader.tapes.remove(0))
    }
}

/// One pass over a [`Source`].
pub(crate) struct WordReader {
    /// The pass over the waveform, or `None` if the words come from a word file or from memory.
    pass: Option<Pass>,
    samplers: Vec<Sampler>,
    /// For each link, true if more of its words are wanted.
    is_open: Vec<bool>,
    /// The words of each link.
    pub tapes: Vec<Tape>,
}

impl WordReader {
    pub fn new(source: &mut Source, links: &[Sampling]) -> WordReader {
        let is_open = vec![true; links.len()];
        let mut reader = WordReader { pass: None, samplers: vec![], is_open, tapes: vec![] };
        let may_use_kept = matches!(links, [only] if only.sample_offset == SampleOffset::default());
        match &source.file {
            File::Words(file) => reader.tapes.push(Tape::new(file.lanes)),
            File::Wave(_) if may_use_kept && source.kept.is_some() => {
                reader.tapes.extend(source.kept.take());
            }
            File::Wave(wave) => {
                let mut requests = Vec::new();
                for Sampling { pins, sample_offset } in links {
                    let Some(pins) = pins else { continue };
                    let (sampler, request) = Sampler::new(pins, *sample_offset, wave.analyzer());
                    let mut tape = Tape::new(pins.planes());
                    tape.is_timeless = pins.time.is_nominal();
                    reader.samplers.push(sampler);
                    reader.tapes.push(tape);
                    requests.push(request);
                }
                reader.pass = Some(Pass::new(wave.signals(), &requests));
            }
        }
        reader
    }

    /// Adds the words to the tapes. `sink` receives the index of a link and its growing tape, and
    /// returns `Break` when it needs no more words of that link.
    ///
    /// If a probe's stream has no data yet, this fails with `WouldBlock` and can be called again.
    pub fn read(
        &mut self,
        source: &mut Source,
        sink: &mut (dyn FnMut(usize, &mut Tape) -> ControlFlow<()> + Send),
    ) -> Result<(), ReadError> {
        let WordReader { pass, samplers, is_open, tapes } = self;
        let (wave, pass) = match (&mut source.file, pass) {
            (File::Words(file), _) => return file.stream(&mut tapes[0], |tape| sink(0, tape)),
            (File::Wave(wave), Some(pass)) => (wave, pass),
            (File::Wave(_), None) => {
                let _ = sink(0, &mut tapes[0]);
                return Ok(());
            }
        };
        wave.read(pass, &mut |link, batch| {
            let flow = samplers[link].push(batch, &mut tapes[link], &mut |tape| sink(link, tape));
            is_open[link] = flow.is_continue();
            flow
        })?;
        for (link, sampler) in samplers.iter_mut().enumerate() {
            if let Some(end) = wave.end()
                && is_open[link]
            {
                sampler.finish(end, &mut tapes[link], &mut |tape| sink(link, tape));
            }
            sampler.check_limits()?;
        }
        Ok(())
    }
}
