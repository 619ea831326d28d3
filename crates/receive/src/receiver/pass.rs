//! One pass over a capture, which feeds a receiver for each link in it.

use std::ops::ControlFlow;

use lvdssim_link::Picoseconds;

use super::judged_link::JudgedLink;
use super::{FrameSink, NoSink, Receiver, Stop};
use crate::error::Error;
use crate::locate::start_up::{SpecFinder, StartUp};
use crate::measure::meter::{SHORT_BYTES, Settings};
use crate::options::{Expected, lend};
use crate::sample::tape::Tape;
use crate::source::{Source, WordReader};
use crate::spec::{LinkSignals, LinkSpec, Requirements};

/// The number of bytes of tape that are kept for each link other than the main one, until it shows
/// lines. Many candidates never show any.
const OTHER_LINK_BYTES: usize = 4 << 20;

/// A link to judge.
#[derive(Clone)]
pub(crate) struct Job {
    pub link: LinkSignals,
    pub requirements: Requirements,
    pub settings: Settings,
}

/// The first link of a pass is the main one. Only that link has a sink, and can end the pass early.
pub(crate) struct Pass {
    reader: WordReader,
    links: Vec<Link>,
    /// The time at which the main link stopped the pass, if it failed fast.
    stopped_at: Option<Picoseconds>,
}

struct Link {
    phase: Phase,
    /// The reason why the link's receiver needs no more words.
    stop: Option<Stop>,
}

enum Phase {
    StartUp(Box<SpecFinder>),
    Judging(Box<Receiver>),
}

/// Judges a single link.
pub(crate) fn judge(
    source: &mut Source,
    job: Job,
    expect: Option<Expected>,
    sink: &mut dyn FrameSink,
) -> Result<JudgedLink, Error> {
    let (judged, _) = Pass::new(source, vec![job]).run(source, expect, sink)?;
    Ok(judged)
}

/// Sends all words and frames of an already judged link to `sink`, including start-up.
pub(crate) fn replay(
    source: &mut Source,
    spec: &LinkSpec,
    requirements: &Requirements,
    sink: &mut dyn FrameSink,
) -> Result<(), Error> {
    let mut start_up = StartUp::new(&spec.signals, requirements, Settings::default());
    start_up.meter.takes_fragments = spec.judges_fragments;
    let receiver = Receiver::new(spec.clone(), requirements.clone(), start_up);
    let mut pass = Pass {
        reader: WordReader::new(source, &[spec.signals.sampling()]),
        links: vec![Link { phase: Phase::Judging(Box::new(receiver)), stop: None }],
        stopped_at: None,
    };
    pass.run(source, None, sink).map(drop)
}

impl Pass {
    pub fn new(source: &mut Source, mut jobs: Vec<Job>) -> Pass {
        for job in jobs.iter_mut().skip(1) {
            job.settings.wait_bytes = OTHER_LINK_BYTES;
        }
        let samplings: Vec<_> = jobs.iter().map(|job| job.link.sampling()).collect();
        let mut reader = WordReader::new(source, &samplings);
        for tape in reader.tapes.iter_mut().filter(|tape| !tape.is_whole()) {
            tape.reserve(SHORT_BYTES);
        }
        let start = |Job { link, requirements, settings }| Link {
            phase: Phase::StartUp(Box::new(SpecFinder::new(link, requirements, settings))),
            stop: None,
        };
        Pass { reader, links: jobs.into_iter().map(start).collect(), stopped_at: None }
    }

    /// Reads the capture to its end, and returns the results of the main link and of the others.
    ///
    /// If a probe's stream has no data yet, this fails with `WouldBlock` and can be called again.
    pub fn run(
        &mut self,
        source: &mut Source,
        mut expect: Option<Expected>,
        sink: &mut dyn FrameSink,
    ) -> Result<(JudgedLink, Vec<JudgedLink>), Error> {
        let Pass { reader, links, stopped_at } = self;
        reader.read(source, &mut |index, tape| {
            let link = &mut links[index];
            let sink = if index == 0 { &mut *sink } else { &mut NoSink };
            link.stop = link.push(tape, lend(&mut expect), sink).err();
            if let Some(Stop::FailedFast) = link.stop {
                *stopped_at = end_time(tape);
            } else if stopped_at.is_some()
                && end_time(tape).is_none_or(|end| Some(end) >= *stopped_at)
            {
                link.stop = Some(Stop::FailedFast);
            }
            if link.stop.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        if let Some((time, wave)) = stopped_at.zip(source.wave()) {
            // The passes that explain the failure must not wait for the rest of the stream.
            wave.end_at(Some(time.0));
        }

        let mut results = Vec::new();
        for (link, tape) in links.drain(..).zip(reader.tapes.drain(..)) {
            let sink = if results.is_empty() { &mut *sink } else { &mut NoSink };
            results.push(link.finish(tape, lend(&mut expect), sink)?);
        }
        let mut main = results.remove(0);
        main.facts.stopped = *stopped_at;
        Ok((main, results))
    }
}

impl Link {
    fn push(
        &mut self,
        tape: &mut Tape,
        mut expect: Option<Expected>,
        sink: &mut dyn FrameSink,
    ) -> Result<(), Stop> {
        if let Phase::StartUp(finder) = &mut self.phase
            && let Some((spec, start_up)) = finder.push(tape, lend(&mut expect))
        {
            let receiver = Receiver::new(spec, finder.requirements().clone(), start_up);
            self.phase = Phase::Judging(Box::new(receiver));
        }
        match &mut self.phase {
            Phase::StartUp(_) => Ok(()),
            Phase::Judging(receiver) => receiver.push(tape, expect, sink),
        }
    }

    fn finish(
        self,
        mut tape: Tape,
        mut expect: Option<Expected>,
        sink: &mut dyn FrameSink,
    ) -> Result<JudgedLink, Error> {
        if let (Some(Stop::FailedFast), Some(time)) = (&self.stop, end_time(&tape)) {
            tape.finish(time.0);
        }
        let mut receiver = match self.phase {
            Phase::Judging(receiver) => *receiver,
            Phase::StartUp(mut finder) => {
                let (spec, start_up) = finder.finish(&mut tape, lend(&mut expect));
                Receiver::new(spec, finder.requirements().clone(), start_up)
            }
        };
        let stop = match self.stop {
            None | Some(Stop::FailedFast) => receiver.flush(&tape, expect, sink).err(),
            stop => stop,
        };
        match stop {
            Some(Stop::Error(error)) => Err(error),
            _ => Ok(receiver.finish(tape)),
        }
    }
}

/// The time at which the last word on `tape` ends.
fn end_time(tape: &Tape) -> Option<Picoseconds> {
    tape.time(tape.end(), 0)
}
