//! The sampler of a link at any tap. Signal changes are pushed to it, and it adds words to a tape.

use std::ops::ControlFlow;

use lvdssim_wave::{Analyzer, Batch, ReadError, Request};

pub(crate) use super::pins::edges::SampleOffset;
use super::tape::Tape;
use super::{clocked, pins};
use crate::pins::Pins;
use crate::tap::Tap;

pub(crate) enum Sampler {
    Pins(Box<pins::sampler::Sampler>),
    Clocked(Box<clocked::sampler::Sampler>),
}

impl Sampler {
    /// The sampler for `pins`, and the signal changes that it needs.
    pub fn new(
        pins: &Pins,
        sample_offset: SampleOffset,
        analyzer: Option<&Analyzer>,
    ) -> (Sampler, Request) {
        if pins.tap == Tap::Pins {
            let (sampler, probes) = pins::sampler::Sampler::new(pins, sample_offset);
            (Sampler::Pins(Box::new(sampler)), Request::Steps(probes))
        } else {
            let (sampler, probes) = clocked::sampler::Sampler::new(pins, analyzer);
            (Sampler::Clocked(Box::new(sampler)), Request::Updates(probes))
        }
    }

    /// Adds the words of `batch` to `tape`, and calls `sink` with the tape at least once.
    pub fn push(
        &mut self,
        batch: Batch,
        tape: &mut Tape,
        sink: &mut dyn FnMut(&mut Tape) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match (self, batch) {
            (Sampler::Pins(sampler), Batch::Steps(steps)) => {
                sampler.push(steps, tape);
                sink(tape)
            }
            (Sampler::Clocked(sampler), Batch::Updates(updates)) => {
                sampler.push(updates, tape, sink)
            }
            _ => ControlFlow::Continue(()),
        }
    }

    /// Adds the last words of the capture. `end` is the time of its end, as the file states it.
    pub fn finish(
        &mut self,
        end: u64,
        tape: &mut Tape,
        sink: &mut dyn FnMut(&mut Tape) -> ControlFlow<()>,
    ) {
        match self {
            Sampler::Pins(sampler) => sampler.finish(end, tape),
            Sampler::Clocked(sampler) => sampler.finish(end, tape, sink),
        }
    }

    /// Fails if sampling has stopped early because the capture exceeds a limit.
    pub fn check_limits(&self) -> Result<(), ReadError> {
        match self {
            Sampler::Pins(_) => Ok(()),
            Sampler::Clocked(sampler) => sampler.check_limits(),
        }
    }
}
