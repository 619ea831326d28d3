//! The screen of a check: it holds each frame against the expected picture.

use std::ops::ControlFlow;
use std::sync::Arc;

use lvdssim_link::Picture;

use super::expectation::{as_deep_as, lines_of};
use crate::error::Error;
use crate::excerpt::Excerpt;
use crate::locate::reading::{Choice, Chooser};
use crate::measure::frame::{Frame, Standing};
use crate::measure::meter::Screen;
use crate::measure::pitch::Pitch;
use crate::measure::pixels::{Pixels, Wrong, WrongFrame};
use crate::measure::plainness::Plainness;
use crate::options::Expected;
use crate::pins::Pins;
use crate::rules::inputs::Guesses;
use crate::sample::tape::Tape;

/// The frame that a report is about: the first complete one, or else the largest partial one.
pub(crate) struct FirstFrame {
    pub choice: Choice,
    /// What the panel shows of it, if pictures are kept.
    pub shown: Option<Picture>,
    pub expected: Option<Arc<Picture>>,
    /// Its first words.
    pub excerpt: Excerpt,
    size: (u32, u32),
}

pub(super) struct Viewer<'a, 'b> {
    chooser: Chooser<'a>,
    expect: Option<Expected<'b>>,
    /// Whether something else holds the first frame against what it should be.
    trusts_first: bool,
    /// The bits of each color, if the link is a pixel bus.
    pub widths: Option<[usize; 3]>,
    frames: u64,
    has_compared: bool,
    /// A frame that is skipped for its unknown levels, until it is known how to read it.
    skipped: Option<(Tape, Frame)>,
    pub first: Option<FirstFrame>,
    pub pixels: Pixels,
    pub failure: Option<Error>,
}

impl<'a, 'b> Viewer<'a, 'b> {
    pub fn new(chooser: Chooser<'a>, expect: Option<Expected<'b>>, trusts_first: bool) -> Self {
        let (frames, has_compared, pixels) = Default::default();
        Viewer {
            chooser,
            expect,
            trusts_first,
            widths: None,
            frames,
            has_compared,
            skipped: None,
            first: None,
            pixels,
            failure: None,
        }
    }

    /// What was guessed of a link with these `pins` to read its first frame.
    pub fn guesses(&self, pins: Option<&Pins>) -> Guesses {
        let choice = self.first.as_ref().map(|first| &first.choice);
        let against_names = choice.zip(pins).map(|(choice, pins)| choice.against_names(pins));
        let [lanes_against_names, channels_against_names] = against_names.unwrap_or_default();
        Guesses {
            mapping: choice.map(|choice| choice.reading.mapping),
            smoother: choice.and_then(|choice| choice.smoother),
            lanes_against_names,
            channels_against_names,
            rivals: Vec::new(),
        }
    }

    /// Whether a frame has been held against the expected picture.
    pub fn has_pixels(&self) -> bool {
        self.first.as_ref().is_some_and(|first| first.expected.is_some())
    }

    fn view(&mut self, tape: &Tape, pitch: Pitch, frame: &Frame) -> Result<(), Error> {
        let is_largest =
            self.first.as_ref().is_none_or(|first| frame.lines.len() > first.size.1 as usize);
        self.has_compared = false;
        match frame.standing {
            Standing::Complete(0) => self.take_first(tape, pitch, frame)?,
            Standing::Complete(_) | Standing::Unfinished => self.take_later(tape, frame)?,
            Standing::Fragment { .. } => self.take_fragment(tape, pitch, frame, is_largest)?,
            Standing::Unknown if self.expect.is_some() => {
                self.skipped =
                    Some((frame.cut_from(tape, self.chooser.wiring.margin()), frame.clone()));
            }
            _ if self.frames == 0 && is_largest => self.take_first(tape, pitch, frame)?,
            _ => {}
        }
        self.frames += u64::from(frame.number().is_some());
        self.take_skipped();
        Ok(())
    }

    fn expected(&mut self, size: (u32, u32), depth: u8) -> Result<Option<Arc<Picture>>, Error> {
        let expected = self.expect.as_mut().map(|expect| expect(size, depth, self.frames));
        let expected = expected.transpose().map_err(Error::Caller)?;
        Ok(expected.map(|picture| {
            self.widths.into_iter().fold(picture, |own, widths| as_deep_as(own, widths, depth))
        }))
    }

    /// Each fragment is held against its own lines of the picture, if that one's height is known.
    fn take_fragment(
        &mut self,
        tape: &Tape,
        pitch: Pitch,
        frame: &Frame,
        is_largest: bool,
    ) -> Result<(), Error> {
        let plain = self.chooser.plain(pitch);
        let expected = match self.chooser.options.wanted_size() {
            Some((_, height @ 1..)) => {
                self.expected((plain.size(frame).0, height), plain.mapping.depth())?
            }
            _ => None,
        };
        let expected = expected
            .map(|picture| Arc::new(lines_of(&picture, tape, frame, &self.chooser.all(pitch))));
        // The report is about the first that is wrong, or else about the largest.
        let (earlier, was_wrong) = (self.first.take(), self.pixels.first_wrong.take());
        self.compare_first(tape, pitch, frame, expected);
        if was_wrong.is_some() || !is_largest && self.pixels.first_wrong.is_none() {
            (self.first, self.pixels.first_wrong) = (earlier, was_wrong);
        }
        Ok(())
    }

    fn take_first(&mut self, tape: &Tape, pitch: Pitch, frame: &Frame) -> Result<(), Error> {
        let plain = self.chooser.plain(pitch);
        let size = plain.size(frame);
        let expected =
            if frame.is_judged() { self.expected(size, plain.mapping.depth())? } else { None };
        self.compare_first(tape, pitch, frame, expected);
        Ok(())
    }

    fn compare_first(
        &mut self,
        tape: &Tape,
        pitch: Pitch,
        frame: &Frame,
        expected: Option<Arc<Picture>>,
    ) {
        let choice = self.chooser.choose(tape, pitch, frame, expected.as_deref());
        if let Some(expected) = expected.as_ref().filter(|_| !choice.is_right) {
            let wrong = choice.reading.compare(tape, frame, expected);
            self.count_wrong(tape, frame, expected, wrong);
        }
        let wiring = &choice.reading.wiring;
        let is_rewired = !wiring.is_straight()
            || wiring.control(0).mirrored != self.chooser.options.wants_mirror();
        if let Some(expected) = expected.as_ref().filter(|_| choice.is_right && is_rewired) {
            self.pixels.right_if_rewired = Some(self.keep(tape, frame, expected, Wrong::default()));
        }
        self.pixels.plainness = expected.as_deref().map(Plainness::of).unwrap_or_default();
        self.has_compared = expected.is_some() || self.trusts_first;
        let shown = self.chooser.options.pictures.then(|| choice.reading.picture(tape, frame));
        let (excerpt, size) = (tape.excerpt(frame.start()), choice.reading.size(frame));
        self.first = Some(FirstFrame { choice, shown, expected, excerpt, size });
    }

    fn take_later(&mut self, tape: &Tape, frame: &Frame) -> Result<(), Error> {
        let must_match = self.chooser.options.all_frames;
        let Some((size, reading)) =
            self.first.as_ref().map(|own| (own.size, own.choice.reading.clone()))
        else {
            return Ok(());
        };
        // A frame of another height has a finding of its own.
        let fits = match frame.standing {
            Standing::Unfinished => frame.lines.len() <= size.1 as usize && must_match,
            _ => frame.lines.len() == size.1 as usize,
        };
        let is_settled = self.pixels.moved.is_some() || self.pixels.first_wrong.is_some();
        if !fits || is_settled && !must_match {
            return Ok(());
        }
        let Some(expected) = self.expected(size, reading.mapping.depth())? else { return Ok(()) };
        let is_right = reading.shows(tape, frame, &expected);
        self.has_compared = is_right || must_match;
        match (is_right, must_match) {
            (true, _) => {}
            (false, false) => self.pixels.moved = Some(frame.standing),
            (false, true) if is_settled => self.pixels.wrong_frames += 1,
            (false, true) => {
                self.count_wrong(tape, frame, &expected, reading.compare(tape, frame, &expected))
            }
        }
        Ok(())
    }

    fn count_wrong(
        &mut self,
        tape: &Tape,
        frame: &Frame,
        expected: &Arc<Picture>,
        wrong: Option<Wrong>,
    ) {
        let Some(wrong) = wrong else { return };
        self.pixels.first_wrong = Some(self.keep(tape, frame, expected, wrong));
        self.pixels.wrong_frames += 1;
    }

    fn keep(
        &self,
        tape: &Tape,
        frame: &Frame,
        expected: &Arc<Picture>,
        wrong: Wrong,
    ) -> WrongFrame {
        let tape = frame.cut_from(tape, self.chooser.wiring.margin());
        WrongFrame { tape, frame: frame.clone(), expected: expected.clone(), wrong }
    }

    fn take_skipped(&mut self) {
        let Some(FirstFrame { choice, expected: Some(expected), size, .. }) = &self.first else {
            return;
        };
        let Some((tape, frame)) = self.skipped.take() else { return };
        let is_first = self.pixels.wrong_in_start_up.is_none() && choice.is_right;
        if is_first && choice.reading.size(&frame) == *size {
            let wrong = choice.reading.compare_known(&tape, &frame, expected);
            self.pixels.wrong_in_start_up =
                wrong.map(|wrong| WrongFrame { tape, frame, expected: expected.clone(), wrong });
        }
    }
}

impl Screen for Viewer<'_, '_> {
    fn frame(&mut self, tape: &Tape, pitch: Pitch, frame: &Frame) -> ControlFlow<()> {
        if let Err(failure) = self.view(tape, pitch, frame) {
            // It may be only for a size that misread words have given, so the reading goes on.
            (self.failure, self.expect) = (Some(failure), None);
        }
        ControlFlow::Continue(())
    }

    fn may_wait(&self) -> bool {
        true
    }

    fn has_compared(&self) -> bool {
        self.has_compared
    }
}
