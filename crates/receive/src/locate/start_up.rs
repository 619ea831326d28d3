//! Reads a link through its start-up, and then chooses its [`LinkSpec`] from the first frame.
//!
//! Start-up is not judged, so nothing that is measured here depends on the choices. The first frame
//! is read but not consumed. It stays on the tape, and the receiver judges it like any other frame.

use super::reading::{Choice, Chooser};
use crate::expected::{ExpectedPictures, FirstPicture};
use crate::measure::frame::{Frame, FrameStatus};
use crate::measure::framer::Event;
use crate::measure::meter::{Meter, Settings};
use crate::measure::wait::FULL_BYTES;
use crate::options::Expected;
use crate::sample::tape::Tape;
use crate::spec::{LinkSignals, LinkSpec, Requirements};

/// The measurements of a link before its first judged frame.
#[derive(Clone)]
pub(crate) struct StartUp {
    pub meter: Meter,
    /// The start-up frame that the report may describe, with a copy of its words. If no frame is
    /// judged, this is the largest frame. Otherwise it is the last frame that began with unknown
    /// levels.
    pub frame: Option<(Tape, Frame)>,
    pub first_picture: FirstPicture,
}

impl StartUp {
    /// The initial state, before any word of `link` has been read.
    pub fn new(link: &LinkSignals, requirements: &Requirements, settings: Settings) -> StartUp {
        let meter = Meter::new(&link.wiring, requirements.options.clone(), settings);
        StartUp { meter, frame: None, first_picture: FirstPicture::default() }
    }
}

/// Consumes the start-up of a link, and produces its [`LinkSpec`].
pub(crate) struct SpecFinder {
    link: LinkSignals,
    requirements: Requirements,
    meter: Meter,
    /// A second meter, for a capture that may be partial. It reads ahead to find out whether a
    /// complete frame follows, and `meter` waits for the answer.
    lookahead: Option<Meter>,
    largest_frame: Option<(Tape, Frame)>,
    frame_with_unknown_levels: Option<(Tape, Frame)>,
}

impl SpecFinder {
    pub fn new(link: LinkSignals, requirements: Requirements, settings: Settings) -> SpecFinder {
        let StartUp { meter, .. } = StartUp::new(&link, &requirements, settings);
        SpecFinder {
            lookahead: link.may_be_partial.then(|| meter.clone()),
            link,
            requirements,
            meter,
            largest_frame: None,
            frame_with_unknown_levels: None,
        }
    }

    pub fn requirements(&self) -> &Requirements {
        &self.requirements
    }

    /// Processes the new words on `tape`. Returns the spec and the start-up measurements once the
    /// first frame is available.
    pub fn push(
        &mut self,
        tape: &mut Tape,
        expect: Option<Expected>,
    ) -> Option<(LinkSpec, StartUp)> {
        if self.advance_lookahead(tape, false) {
            return None;
        }
        if self.meter.takes_fragments || self.skip_start_up(tape, false) {
            return Some(self.choose(tape, expect));
        }
        if let Some(word) = self.meter.releasable(tape) {
            self.meter.release(tape, word);
        }
        None
    }

    /// Returns the spec and the start-up measurements, for a capture that ends with `tape`.
    pub fn finish(&mut self, tape: &mut Tape, expect: Option<Expected>) -> (LinkSpec, StartUp) {
        self.advance_lookahead(tape, true);
        if !self.meter.takes_fragments {
            self.skip_start_up(tape, true);
        }
        self.choose(tape, expect)
    }

    /// Advances the lookahead meter. Returns true while it is still unknown whether a complete
    /// frame follows.
    fn advance_lookahead(&mut self, tape: &mut Tape, is_last: bool) -> bool {
        let Some(lookahead) = &mut self.lookahead else { return false };
        lookahead.cut(tape, is_last);
        while lookahead.next_event().is_some() {
            lookahead.measure_event(tape, true);
        }
        let has_lines = lookahead.facts().line_timing.is_some();
        let has_frame = lookahead.facts().has_sure_frame();
        if has_frame || is_last || has_lines && tape.bytes() >= FULL_BYTES {
            self.meter.takes_fragments = !has_frame;
            self.lookahead = None;
            return false;
        }
        if !has_lines && let Some(word) = lookahead.releasable(tape) {
            lookahead.release(tape, word);
            self.meter = lookahead.clone();
        }
        true
    }

    /// Measures the events of start-up. Returns true if the next event is a frame to be judged.
    fn skip_start_up(&mut self, tape: &Tape, is_last: bool) -> bool {
        self.meter.cut(tape, is_last);
        while let Some((event, _)) = self.meter.next_event() {
            if let Event::Frame(frame) = event {
                if frame.is_judged() {
                    return true;
                }
                let copy = || (frame.cut_from(tape, self.link.wiring.margin()), frame.clone());
                let max_lines = self.largest_frame.as_ref().map_or(0, |(_, kept)| kept.lines.len());
                if frame.status == FrameStatus::Unknown {
                    self.frame_with_unknown_levels = Some(copy());
                } else if frame.lines.len() > max_lines {
                    self.largest_frame = Some(copy());
                }
            }
            self.meter.measure_event(tape, false);
        }
        false
    }

    fn choose(&mut self, tape: &Tape, expect: Option<Expected>) -> (LinkSpec, StartUp) {
        let chooser = Chooser::new(&self.link, &self.requirements.options);
        let mut pictures = ExpectedPictures::new(&self.link, &self.requirements, expect);
        let mut first_picture = FirstPicture::default();
        let (choice, frame) = if self.meter.takes_fragments {
            (self.choose_from_fragments(tape, &mut pictures), None)
        } else if let Some((Event::Frame(frame), line_timing)) = self.meter.next_event() {
            let reading = chooser.default_reading(line_timing);
            first_picture = pictures.find_first(&reading, tape, frame, |picture| {
                reading.shows(tape, frame, picture)
                    || chooser.choose(tape, line_timing, frame, Some(picture)).matches_expected
            });
            // An error from the caller is ignored here. The receiver requests the picture again,
            // and reports the error then.
            let expected = pictures.first(&reading, frame, first_picture).unwrap_or(None);
            let choice = chooser.choose(tape, line_timing, frame, expected.as_deref());
            (Some(choice), self.frame_with_unknown_levels.take())
        } else {
            let largest = self.largest_frame.take().or(self.frame_with_unknown_levels.take());
            let choice = (largest.as_ref().zip(self.meter.facts().line_timing))
                .map(|((tape, frame), line_timing)| chooser.choose(tape, line_timing, frame, None));
            (choice, largest)
        };
        let spec = chooser.spec(&self.link, choice, self.meter.takes_fragments);
        (spec, StartUp { meter: self.meter.clone(), frame, first_picture })
    }

    /// Makes one choice for all partial frames on `tape`. A fragment that matches the expected
    /// picture only with a non-default reading decides. Otherwise the largest fragment decides.
    fn choose_from_fragments(
        &self,
        tape: &Tape,
        pictures: &mut ExpectedPictures,
    ) -> Option<Choice> {
        let chooser = Chooser::new(&self.link, &self.requirements.options);
        let mut meter = self.meter.clone();
        let mut best: Option<((bool, usize), Choice)> = None;
        meter.cut(tape, true);
        while let Some((event, line_timing)) = meter.next_event() {
            if let Event::Frame(fragment) = event {
                let readings = chooser.all(line_timing);
                let expected = pictures.of_fragment(&readings, tape, fragment).unwrap_or(None);
                let choice = chooser.choose(tape, line_timing, fragment, expected.as_deref());
                let rank =
                    (choice.matches_expected && !chooser.is_default(&choice), fragment.lines.len());
                if best.as_ref().is_none_or(|(best_rank, _)| rank > *best_rank) {
                    best = Some((rank, choice));
                }
            }
            meter.measure_event(tape, true);
        }
        best.map(|(_, choice)| choice)
    }
}
