//! Decodes the pictures or the words of a capture.

use lvdssim_link::{Mapping, Words};
use serde::Serialize;

use crate::assumption::{self, Assumption};
use crate::capture::Capture;
use crate::error::{CallerError, Error};
use crate::explain::alignment::Alignment;
use crate::explain::wires;
use crate::finding::{Code, Finding, Severity};
use crate::locate::de;
use crate::locate::link::{self, Located};
use crate::locate::probed::StreamStart;
use crate::locate::reading::Chooser;
use crate::measure::frame::Frame;
use crate::measure::lanes::FrameLanes;
use crate::measure::line_timing::LineTiming;
use crate::measure::meter::Settings;
use crate::measure::pixels::Reading;
use crate::measure::wiring::Wiring;
use crate::options::{Expected, Options, PictureSink, lend};
use crate::pins::{PinSet, Pins};
use crate::receiver::pass::{self, Job};
use crate::receiver::{FrameSink, Stop};
use crate::rules::names::Names;
use crate::rules::verdict::Explanation;
use crate::rules::{assumptions, later_stage};
use crate::sample::tape::Tape;
use crate::source::Source;
use crate::spec::{LinkSpec, Requirements, RuleSet};

/// The maximum number of words that are passed to the sink in one call.
const CHUNK: u64 = 1 << 14;

/// A callback that receives the decoded words, one block at a time.
pub type WordSink<'a> = &'a mut (dyn FnMut(&Words) -> Result<(), CallerError> + Send);

/// The output of [`decode`], and the callback that receives it.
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
    /// The number of complete frames that were passed to the sink.
    pub frames: u64,
    /// The link's signals. A word file has none.
    pub pins: Option<Pins>,
    /// The mapping that the link was read with. A pixel bus has none.
    #[serde(serialize_with = "crate::text::serialize")]
    pub mapping: Option<Mapping>,
    /// Errors say why nothing could be decoded. Warnings are faults that the decoder worked around.
    pub findings: Vec<Finding>,
    /// What was guessed or assumed.
    pub notes: Vec<String>,
    /// Each choice that was inferred.
    pub assumptions: Vec<Assumption>,
}

/// Decodes the first complete frame or, with [`Options::all_frames`], that frame and all later
/// frames. If there is no complete frame, it decodes the largest partial frame.
///
/// It corrects the faults that would keep a panel from finding DE, and no others. `expect` is used
/// only for choices that would otherwise be guessed.
///
/// # Errors
///
/// If the file is damaged, `options` names signals that the file does not have, or `expect` or
/// `sink` fails.
pub fn decode(
    mut capture: Capture,
    options: &Options,
    mut expect: Option<Expected>,
    sink: Sink,
) -> Result<Decoded, Error> {
    let start = &mut StreamStart::default();
    let located = match Located::with_colors(&mut capture, options, lend(&mut expect), start)? {
        Ok(located) => located,
        Err(why) => return Ok(Decoded { findings: vec![why.finding()], ..Decoded::default() }),
    };
    let mut source = Source::new(&mut capture);
    let mut found = de::find(&mut source, &located.main, options.wanted_mode())?;
    source.keep(std::mem::take(&mut found.tape), found.sample_offset);
    if let Some(wave) = source.wave() {
        wave.last_pass();
    }
    let link = found.repair(&located.main);
    let requirements = Requirements::new(&link, options, RuleSet::Link);
    let options = &*requirements.options.clone();
    let mut decoder =
        Decoder { options, sink, first: None, partial: None, cursor: None, frames: 0 };
    let job = Job { link, requirements, settings: Settings::default() };
    let judged = pass::judge(&mut source, job, expect, &mut decoder)?;
    if decoder.frames > 0
        && let Some(error) = judged.pictures.failure
    {
        return Err(error);
    }
    let spec = judged.spec;
    let mut findings = Vec::from_iter(decoder.send_partial_frame(&spec)?);

    let mut notes = link::notes(&mut capture, &located.main);
    let Some((_, constant)) = decoder.first else {
        let finding = Finding::error(Code::Incomplete, "DE is never asserted for a line");
        let findings = vec![finding.with_fix("run `lvdssim check` to find the cause")];
        return Ok(Decoded { pins: spec.signals.pins, findings, notes, ..Decoded::default() });
    };
    let names = Names { wiring: &spec.wiring, pins: spec.signals.pins.as_ref() };
    let mut allowed_for = Explanation::default();
    Alignment::new(names, &found.edges, &found.clock, constant).explain(None, &mut allowed_for);
    allowed_for.causes.extend(wires::findings(names, &located.main.wiring, constant, options));
    let faults = allowed_for.causes.into_iter().filter(|cause| cause.severity == Severity::Error);
    let faults = faults
        .chain(names.pins.into_iter().flat_map(|pins| later_stage::findings(pins, options.syntax)));
    findings.extend(faults.map(|finding| Finding { severity: Severity::Warning, ..finding }));
    notes.extend(Chooser::new(&spec.signals, options).notes(&spec, spec.mapping));
    let assumptions = assumption::distinct(spec.assumptions.iter().copied());
    assumptions::forbid(&assumptions, options, &mut findings);
    Ok(Decoded {
        frames: decoder.frames,
        pins: names.pins.map(|pins| spec.wiring.arrange(pins)),
        mapping: names.has_lanes().then(|| spec.mapping.with_mirror(options.wants_mirror())),
        findings,
        notes,
        assumptions,
    })
}

/// Passes the frames of a link on to the caller's sink.
struct Decoder<'a, 'b> {
    options: &'a Options,
    sink: Sink<'b>,
    /// How frames are read, and the planes that are constant in the first frame that is sent.
    first: Option<(Reading, PinSet)>,
    /// The largest partial frame so far. It is dropped when a complete frame arrives.
    partial: Option<(Tape, LineTiming, Frame)>,
    /// The next word to send.
    cursor: Option<u64>,
    frames: u64,
}

impl Decoder<'_, '_> {
    fn send_frame(
        &mut self,
        spec: &LinkSpec,
        tape: &Tape,
        line_timing: LineTiming,
        frame: &Frame,
    ) -> Result<(), Error> {
        let (reading, _) = self.first.get_or_insert_with(|| {
            let constant = FrameLanes::of(tape, &spec.signals.wiring, frame).all_constant();
            (spec.reading(line_timing, self.options.backend), constant)
        });
        self.frames += u64::from(frame.number().is_some());
        self.cursor.get_or_insert(frame.top().max(tape.start));
        match &mut self.sink {
            Sink::Pictures(sink) => {
                sink(reading.picture(tape, frame), frame.number()).map_err(Error::Caller)
            }
            Sink::Words(_) => Ok(()),
        }
    }

    /// If there was no complete frame, sends the largest partial frame and returns a warning.
    fn send_partial_frame(&mut self, spec: &LinkSpec) -> Result<Option<Finding>, Error> {
        let Some((tape, line_timing, frame)) = self.partial.take() else { return Ok(None) };
        self.send_frame(spec, &tape, line_timing, &frame)?;
        self.send_words(&tape, frame.end())?;
        let lines = crate::text::count(frame.lines.len() as u64, "line");
        let summary = format!(
            "the capture has no complete frame, so the output has only {lines} of a partial frame"
        );
        Ok(Some(Finding::warning(Code::Incomplete, summary).with_fix("capture a whole frame")))
    }

    /// Sends the remaining words before `end`, corrected for the wiring faults that were found.
    fn send_words(&mut self, tape: &Tape, end: u64) -> Result<(), Error> {
        let (Sink::Words(sink), Some((reading, _)), Some(cursor)) =
            (&mut self.sink, &self.first, &mut self.cursor)
        else {
            return Ok(());
        };
        let lanes = reading.mapping.lanes();
        let routes = reading.wiring.routes.chunks(reading.wiring.lanes);
        let routes = routes.flat_map(|channel| &channel[..lanes]).copied().collect();
        let mut wiring = Wiring { lanes, routes, ..reading.wiring.clone() };
        for route in &mut wiring.routes {
            route.mirrored ^= self.options.wants_mirror();
        }
        let mut words = wiring.words();
        while *cursor < end {
            wiring.read(tape, *cursor..end.min(*cursor + CHUNK), &mut words);
            *cursor += words.len() as u64;
            sink(&words).map_err(Error::Caller)?;
        }
        Ok(())
    }
}

impl FrameSink for Decoder<'_, '_> {
    fn frame(
        &mut self,
        spec: &LinkSpec,
        tape: &Tape,
        line_timing: LineTiming,
        frame: &Frame,
    ) -> Result<(), Stop> {
        if self.frames == 0 && frame.number().is_none() {
            let kept_lines = self.partial.as_ref().map_or(0, |(.., kept)| kept.lines.len());
            if frame.lines.len() > kept_lines {
                let words = frame.cut_from(tape, spec.wiring.margin());
                self.partial = Some((words, line_timing, frame.clone()));
            }
            return Ok(());
        }
        if self.frames > 0 && !self.options.all_frames {
            self.send_words(tape, frame.top())?;
            return Err(Stop::Done);
        }
        self.partial = None;
        self.send_frame(spec, tape, line_timing, frame)?;
        // The words of a frame continue until the next frame starts.
        let wants_more = self.options.all_frames || matches!(self.sink, Sink::Words(_));
        if wants_more { Ok(()) } else { Err(Stop::Done) }
    }

    fn release(&mut self, tape: &Tape, word: u64) -> Result<(), Stop> {
        Ok(self.send_words(tape, word)?)
    }
}
