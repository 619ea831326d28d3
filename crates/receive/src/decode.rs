//! The pictures, or the words, that a capture carries.

use std::ops::ControlFlow;

use lvdssim_link::{Mapping, Words};
use lvdssim_wave::Wave;
use serde::Serialize;

use crate::capture::Capture;
use crate::error::{CallerError, Error};
use crate::explain::slots::Slots;
use crate::explain::wires;
use crate::finding::{Code, Finding, Severity};
use crate::locate::link::Link;
use crate::locate::reading::{Choice, Chooser};
use crate::measure::frame::Frame;
use crate::measure::lanes::FrameLanes;
use crate::measure::meter::{NoScreen, Plan, Screen, measure};
use crate::measure::pitch::Pitch;
use crate::measure::wiring::Wiring;
use crate::options::{Expected, Options, PictureSink, lend};
use crate::pins::{PinSet, Pins};
use crate::rules::names::Names;
use crate::rules::verdict::Explanation;
use crate::sample::tape::Tape;

/// The words that go to the sink at a time.
const CHUNK: u64 = 1 << 14;

/// Takes the next words.
pub type WordSink<'a> = &'a mut (dyn FnMut(&Words) -> Result<(), CallerError> + Send);

/// What to make of a capture.
#[non_exhaustive]
pub enum Sink<'a> {
    /// A picture of each frame.
    Pictures(PictureSink<'a>),
    /// The words of each frame, from the start of its vertical sync.
    Words(WordSink<'a>),
}

/// How a capture was decoded.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Decoded {
    /// The complete frames that went to the sink.
    pub frames: u64,
    /// The link's signals. A word file has none.
    pub pins: Option<Pins>,
    /// The mapping that it was read with. A pixel bus has none.
    #[serde(serialize_with = "crate::text::serialize")]
    pub mapping: Option<Mapping>,
    /// As errors, why nothing could be decoded. As warnings, faults that were allowed for.
    pub findings: Vec<Finding>,
    /// What was guessed or assumed.
    pub notes: Vec<String>,
}

/// Decodes the first complete frame, or with [`Options::all_frames`] every frame from there on.
/// With no complete frame it gives the largest partial one. Faults that hide DE are allowed for,
/// and no others. `expect` only settles what is otherwise a guess.
///
/// # Errors
///
/// If the file is damaged, `options` names signals that it does not have, or `expect` or `sink`
/// fails.
pub fn decode(
    mut capture: Capture,
    options: &Options,
    mut expect: Option<Expected>,
    sink: Sink,
) -> Result<Decoded, Error> {
    let mut link = match Link::of(&mut capture, options, lend(&mut expect))? {
        Ok(link) => link,
        Err(why) => return Ok(Decoded { findings: vec![why.finding()], ..Decoded::default() }),
    };
    let options = &*link.options(options);
    let (found, _) = link.find_de()?;
    let wiring = found.sight.lock.unwrap_or(link.straight.clone());
    let mut plan = Plan { wiring, nudge: found.nudge, digests: false, fragments: false };
    if link.takes_fragments(options) {
        let facts = measure(&mut link.source, &plan, options, &mut NoScreen)?;
        plan.fragments = !facts.has_sure_frame();
    }
    let chooser = Chooser { wiring: &plan.wiring, options, order: link.source.order() };
    let (chosen, partial, cursor, frames, failure) = Default::default();
    let mut decoder = Decoder { chooser, expect, sink, chosen, partial, cursor, frames, failure };
    link.source.wave().into_iter().for_each(Wave::last_pass);
    measure(&mut link.source, &plan, options, &mut decoder)?;
    let mut findings = Vec::from_iter(decoder.finish()?);

    let (pins, notes) = (link.source.pins(), link.source.notes());
    let Some((choice, still)) = decoder.chosen else {
        let why = "DE is never asserted for a line; `lvdssim check` says more";
        let findings = vec![Finding::error(Code::Incomplete, why.into())];
        return Ok(Decoded { pins: pins.cloned(), findings, notes, ..Decoded::default() });
    };
    let (names, mapping) = (Names { wiring: &choice.reading.wiring, pins }, choice.reading.mapping);
    let mut allowed_for = Explanation::default();
    Slots::new(names, &found.edges, &found.clock, still).explain(None, &mut allowed_for);
    allowed_for.causes.extend(wires::findings(names, &link.straight, still, options.wanter()));
    let faults = allowed_for.causes.into_iter().filter(|cause| cause.severity == Severity::Error);
    findings.extend(faults.map(|finding| Finding { severity: Severity::Warning, ..finding }));
    Ok(Decoded {
        frames: decoder.frames,
        pins: pins.map(|pins| names.wiring.arrange(pins)),
        mapping: Some(mapping.with_mirror(options.wants_mirror())).filter(|_| names.has_lanes()),
        findings,
        notes: [notes, chooser.notes(&choice, mapping, names.has_lanes())].concat(),
    })
}

struct Decoder<'a, 'b, 'c> {
    chooser: Chooser<'a>,
    expect: Option<Expected<'b>>,
    sink: Sink<'c>,
    /// How frames are read, and the planes that never move in the first.
    chosen: Option<(Choice, PinSet)>,
    /// The largest partial frame, until there is a complete one.
    partial: Option<(Tape, Pitch, Frame)>,
    /// The next word to send.
    cursor: Option<u64>,
    frames: u64,
    failure: Option<Error>,
}

impl Decoder<'_, '_, '_> {
    fn take(&mut self, tape: &Tape, pitch: Pitch, frame: &Frame) -> Result<(), Error> {
        let (choice, _) = match &self.chosen {
            Some(chosen) => chosen,
            None => {
                let plain = self.chooser.plain(pitch);
                let expect = self.expect.take().filter(|_| frame.number().is_some());
                let expected =
                    expect.map(|expect| expect(plain.size(frame), plain.mapping.depth(), 0));
                let expected = expected.transpose().map_err(Error::Caller)?;
                let choice = self.chooser.choose(tape, pitch, frame, expected.as_deref());
                self.chosen.insert((choice, FrameLanes::of(tape, &plain.wiring, frame).all_still()))
            }
        };
        self.frames += u64::from(frame.number().is_some());
        self.cursor.get_or_insert(frame.top().max(tape.start));
        match &mut self.sink {
            Sink::Pictures(sink) => {
                sink(choice.reading.picture(tape, frame), frame.number()).map_err(Error::Caller)
            }
            Sink::Words(_) => Ok(()),
        }
    }

    /// Sends the largest partial frame, with a warning, if there was no complete one.
    fn finish(&mut self) -> Result<Option<Finding>, Error> {
        self.failure.take().map_or(Ok(()), Err)?;
        let Some((tape, pitch, frame)) = self.partial.take() else { return Ok(None) };
        self.take(&tape, pitch, &frame)?;
        self.send_words(&tape, frame.end())?;
        let lines = crate::text::count(frame.lines.len() as u64, "line");
        let message =
            format!("the capture has no complete frame, so this is {lines} of a partial one");
        Ok(Some(Finding::warning(Code::Incomplete, message)))
    }

    /// Sends the words before `end`, as a transmitter without faults would have them.
    fn send_words(&mut self, tape: &Tape, end: u64) -> Result<(), Error> {
        let (Sink::Words(sink), Some((choice, _)), Some(cursor)) =
            (&mut self.sink, &self.chosen, &mut self.cursor)
        else {
            return Ok(());
        };
        let (lanes, all) = (choice.reading.mapping.lanes(), &choice.reading.wiring);
        let routes = all.routes.chunks(all.lanes).flat_map(|routes| &routes[..lanes]);
        let mut wiring = Wiring { lanes, routes: routes.copied().collect(), ..all.clone() };
        wiring
            .routes
            .iter_mut()
            .for_each(|route| route.mirrored ^= self.chooser.options.wants_mirror());
        let mut words = wiring.words();
        while *cursor < end {
            wiring.read(tape, *cursor..end.min(*cursor + CHUNK), &mut words);
            *cursor += words.len() as u64;
            sink(&words).map_err(Error::Caller)?;
        }
        Ok(())
    }

    fn go_on(&mut self, outcome: Result<(), Error>, more: bool) -> ControlFlow<()> {
        self.failure = outcome.err();
        if more && self.failure.is_none() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

impl Screen for Decoder<'_, '_, '_> {
    fn frame(&mut self, tape: &Tape, pitch: Pitch, frame: &Frame) -> ControlFlow<()> {
        if self.frames == 0 && frame.number().is_none() {
            if self.partial.as_ref().is_none_or(|(.., other)| other.lines.len() < frame.lines.len())
            {
                let cut = frame.cut_from(tape, self.chooser.wiring.margin());
                self.partial = Some((cut, pitch, frame.clone()));
            }
            ControlFlow::Continue(())
        } else if self.frames > 0 && !self.chooser.options.all_frames {
            let outcome = self.send_words(tape, frame.top());
            self.go_on(outcome, false)
        } else {
            self.partial = None;
            let outcome = self.take(tape, pitch, frame);
            // A frame's words go on until the next one starts.
            self.go_on(
                outcome,
                self.chooser.options.all_frames || matches!(self.sink, Sink::Words(_)),
            )
        }
    }

    fn release(&mut self, tape: &Tape, word: u64) -> ControlFlow<()> {
        let outcome = self.send_words(tape, word);
        self.go_on(outcome, true)
    }
}
