//! Follows a link through its start-up, and then fixes its [`LinkSpec`] from the first frame.
//!
//! Start-up is not judged, so nothing that is measured here depends on the choices. The first
//! frame is only looked at. It stays on the tape, and the receiver judges it like any other.

use super::reading::{Choice, Chooser};
use crate::expected::ExpectedPictures;
use crate::measure::frame::{Frame, FrameStatus};
use crate::measure::framer::Event;
use crate::measure::meter::{Meter, Settings};
use crate::measure::wait::FULL_BYTES;
use crate::options::Expected;
use crate::sample::tape::Tape;
use crate::spec::{LinkSignals, LinkSpec, Requirements};

/// What was gathered of a link before its first judged frame.
#[derive(Clone)]
pub(crate) struct StartUp {
    pub meter: Meter,
    /// The frames of start-up that the report may be about, each with a copy of its words: the
    /// largest, if no frame is judged, and else the last one that began with unknown levels.
    pub frame: Option<(Tape, Frame)>,
}

impl StartUp {
    /// For a link of which nothing has been read yet.
    pub fn new(link: &LinkSignals, requirements: &Requirements, settings: Settings) -> StartUp {
        let meter = Meter::new(&link.wiring, requirements.options.clone(), settings);
        StartUp { meter, frame: None }
    }
}

pub(crate) struct SpecFinder {
    link: LinkSignals,
    requirements: Requirements,
    meter: Meter,
    /// For a capture that may be partial: a second meter, which runs ahead to find out whether a
    /// complete frame comes. The first meter waits for that answer.
    scout: Option<Meter>,
    largest_frame: Option<(Tape, Frame)>,
    frame_with_unknown_levels: Option<(Tape, Frame)>,
}

impl SpecFinder {
    pub fn new(link: LinkSignals, requirements: Requirements, settings: Settings) -> SpecFinder {
        let StartUp { meter, .. } = StartUp::new(&link, &requirements, settings);
        SpecFinder {
            scout: link.may_be_partial.then(|| meter.clone()),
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

    /// Follows the words that `tape` has gained. It gives the result once the first frame is there.
    pub fn push(
        &mut self,
        tape: &mut Tape,
        expect: Option<Expected>,
    ) -> Option<(LinkSpec, StartUp)> {
        if self.is_scouting(tape, false) {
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

    /// The result for a capture that ends with `tape`.
    pub fn finish(&mut self, tape: &mut Tape, expect: Option<Expected>) -> (LinkSpec, StartUp) {
        self.is_scouting(tape, true);
        if !self.meter.takes_fragments {
            self.skip_start_up(tape, true);
        }
        self.choose(tape, expect)
    }

    /// Advances the scout, and returns whether it is still unknown if a complete frame comes.
    fn is_scouting(&mut self, tape: &mut Tape, is_last: bool) -> bool {
        let Some(scout) = &mut self.scout else { return false };
        scout.cut(tape, is_last);
        while scout.next_event().is_some() {
            scout.measure_event(tape, true);
        }
        let has_lines = scout.facts().line_timing.is_some();
        let has_frame = scout.facts().has_sure_frame();
        if has_frame || is_last || has_lines && tape.bytes() >= FULL_BYTES {
            self.meter.takes_fragments = !has_frame;
            self.scout = None;
            return false;
        }
        if !has_lines && let Some(word) = scout.releasable(tape) {
            scout.release(tape, word);
            self.meter = scout.clone();
        }
        true
    }

    /// Measures the events of start-up, and returns whether a judged frame is next.
    fn skip_start_up(&mut self, tape: &Tape, is_last: bool) -> bool {
        self.meter.cut(tape, is_last);
        while let Some((event, _)) = self.meter.next_event() {
            if let Event::Frame(frame) = event {
                if frame.is_judged() {
                    return true;
                }
                let copy = || (frame.cut_from(tape, self.link.wiring.margin()), frame.clone());
                let most_lines =
                    self.largest_frame.as_ref().map_or(0, |(_, kept)| kept.lines.len());
                if frame.status == FrameStatus::Unknown {
                    self.frame_with_unknown_levels = Some(copy());
                } else if frame.lines.len() > most_lines {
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
        let (choice, frame) = if self.meter.takes_fragments {
            (self.choose_from_fragments(tape, &mut pictures), None)
        } else if let Some((Event::Frame(frame), line_timing)) = self.meter.next_event() {
            // If the caller has no picture, the receiver reports that when it asks again.
            let expected = pictures.of_frame(&chooser.plain(line_timing), frame, 0).unwrap_or(None);
            let choice = chooser.choose(tape, line_timing, frame, expected.as_deref());
            (Some(choice), self.frame_with_unknown_levels.take())
        } else {
            let largest = self.largest_frame.take().or(self.frame_with_unknown_levels.take());
            let choice = (largest.as_ref().zip(self.meter.facts().line_timing))
                .map(|((tape, frame), line_timing)| chooser.choose(tape, line_timing, frame, None));
            (choice, largest)
        };
        let spec = chooser.spec(&self.link, choice, self.meter.takes_fragments);
        (spec, StartUp { meter: self.meter.clone(), frame })
    }

    /// One choice for all fragments on `tape`. A fragment that shows the expected picture only with
    /// another reading than the plain one decides. Otherwise the largest fragment does.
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
                let rank = (choice.is_right && !chooser.is_plain(&choice), fragment.lines.len());
                if best.as_ref().is_none_or(|(best_rank, _)| rank > *best_rank) {
                    best = Some((rank, choice));
                }
            }
            meter.measure_event(tape, true);
        }
        best.map(|(_, choice)| choice)
    }
}
