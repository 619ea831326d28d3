//! Finding DE, wherever a fault has put it: on any lane, in any slot, inverted or mirrored.

mod candidate;
mod cuts;
mod dead;
mod finder;
mod raster;

use std::ops::ControlFlow;

use lvdssim_link::Mode;
use lvdssim_wave::ReadError;

use self::finder::{DeFinder, DeLocation};
use crate::measure::clock::Clock;
use crate::measure::edges::Edges;
use crate::measure::frame::Frame;
use crate::measure::wait::Wait;
use crate::sample::sampler::SampleOffset;
use crate::sample::slots::HALF_SLOT;
use crate::sample::tape::Tape;
use crate::source::{Sampling, Source};
use crate::spec::LinkSignals;
use crate::tap::Tap;

/// What the start of a capture shows.
#[derive(Default)]
pub(crate) struct DeSearchResult {
    pub location: DeLocation,
    /// The lanes that cannot be read where a panel samples them.
    pub sample_offset: SampleOffset,
    pub edges: Edges,
    pub clock: Clock,
    /// The words that were searched.
    pub tape: Tape,
}

impl DeSearchResult {
    /// `link`, read in the way that puts DE where it was found.
    pub fn repair(&self, link: &LinkSignals) -> LinkSignals {
        let wiring = self.location.lock.as_ref().unwrap_or(&link.wiring).clone();
        LinkSignals { wiring, sample_offset: self.sample_offset, ..link.clone() }
    }

    /// If DE is stuck: where `mode` would have a frame, and the words around that.
    pub fn frame_without_de(&self, mode: Mode) -> Option<(Frame, Tape)> {
        dead::frame(&self.tape, self.location.dead.as_ref()?, mode)
    }
}

/// Reads `link` until its DE is certain. `mode` helps to tell DE from a bit of color.
pub(crate) fn find(
    source: &mut Source,
    link: &LinkSignals,
    mode: Option<Mode>,
) -> Result<DeSearchResult, ReadError> {
    let found = read(source, link, mode, SampleOffset::default())?;
    let mut sample_offset = SampleOffset::default();
    for plane in 0..link.wiring.routes.len() {
        let Some(edges) = found.edges.of(plane).filter(|edges| edges.are_far) else { continue };
        if edges.straddle() || edges.latest >= HALF_SLOT {
            sample_offset.late |= 1 << plane;
        } else if edges.earliest <= -HALF_SLOT {
            sample_offset.early |= 1 << plane;
        }
    }
    if sample_offset == SampleOffset::default() {
        Ok(found)
    } else {
        read(source, link, mode, sample_offset)
    }
}

fn read(
    source: &mut Source,
    link: &LinkSignals,
    mode: Option<Mode>,
    sample_offset: SampleOffset,
) -> Result<DeSearchResult, ReadError> {
    let is_packed = link.tap() == Tap::Pixels;
    let finder = DeFinder { straight: &link.wiring, order: link.order(), is_packed, mode };
    let mut found = DeSearchResult { sample_offset, ..DeSearchResult::default() };
    let mut surveyed = 0;
    let mut survey = |tape: &Tape| {
        for (_, window) in tape.windows(std::mem::replace(&mut surveyed, tape.end())..tape.end()) {
            found.edges.survey(window);
            found.clock.survey(window, tape.planes.len());
        }
    };
    let mut wait = Wait::default();
    let mut location = None;
    let tape = source.sample(Sampling { sample_offset, ..link.sampling() }, |tape| {
        survey(tape);
        let look = |tape: &Tape| Some(finder.look(tape)).filter(|location| location.lock.is_some());
        location = wait.try_on(tape, look, |location| location.is_certain);
        if location.is_some() {
            return ControlFlow::Break(());
        } else if wait.needs(tape) > tape.start {
            tape.drop_before(wait.needs(tape));
        }
        ControlFlow::Continue(())
    })?;
    survey(&tape);
    let location = location.unwrap_or_else(|| finder.look(&tape));
    Ok(DeSearchResult { location, tape, ..found })
}
