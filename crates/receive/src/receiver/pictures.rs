//! Compares each frame of a link with the expected picture.

use std::sync::Arc;

use lvdssim_link::Picture;

use crate::error::Error;
use crate::excerpt::Excerpt;
use crate::expected::ExpectedPictures;
use crate::locate::reading::Chooser;
use crate::measure::facts::Facts;
use crate::measure::frame::{Frame, FrameStatus};
use crate::measure::line_timing::LineTiming;
use crate::measure::pixels::{Pixels, Reading, Wrong, WrongFrame};
use crate::measure::plainness::Plainness;
use crate::rules::inputs::Inputs;
use crate::rules::names::Names;
use crate::sample::tape::Tape;
use crate::spec::{LinkSpec, Requirements, RuleSet};

/// The frame that a report describes: the first complete one, or else the largest partial one.
pub(crate) struct FirstFrame {
    pub reading: Reading,
    /// What the panel shows, if the options ask for pictures.
    pub shown: Option<Picture>,
    pub expected: Option<Arc<Picture>>,
    /// True if the frame equals the expected picture.
    pub is_right: bool,
    /// The first words of the frame.
    pub excerpt: Excerpt,
    size: (u32, u32),
}

#[derive(Default)]
pub(crate) struct PictureCheck {
    pub first: Option<FirstFrame>,
    pixels: Pixels,
    /// The error, if the caller could not supply the expected picture. The pass continues without
    /// the picture, because the cause may only be a wrong frame size from misread words.
    pub failure: Option<Error>,
    /// The number of complete frames so far.
    frames: u64,
    /// A start-up frame that was skipped because it has unknown levels. It is kept until the first
    /// complete frame arrives.
    skipped: Option<(Tape, Frame)>,
}

/// One frame, and how to read it.
#[derive(Clone, Copy)]
struct FrameView<'a> {
    spec: &'a LinkSpec,
    requirements: &'a Requirements,
    reading: &'a Reading,
    tape: &'a Tape,
    frame: &'a Frame,
}

impl PictureCheck {
    /// What the rules need to judge a link with these pictures and `facts`.
    pub fn inputs<'a>(
        &'a self,
        spec: &'a LinkSpec,
        requirements: &'a Requirements,
        facts: &'a Facts,
    ) -> Inputs<'a> {
        let has_compared = self.first.as_ref().is_some_and(|first| first.expected.is_some());
        Inputs {
            spec,
            facts,
            options: &requirements.options,
            rules: requirements.rules,
            names: Names { wiring: &spec.wiring, pins: spec.signals.pins.as_ref() },
            pixels: has_compared.then_some(&self.pixels),
            mapping: self.first.is_some().then_some(spec.mapping),
            rivals: &[],
            other_end: None,
            is_de_misplaced: false,
        }
    }

    /// Processes the next frame. Returns true if the frame was compared pixel by pixel.
    pub fn frame(
        &mut self,
        spec: &LinkSpec,
        requirements: &Requirements,
        expected: &mut ExpectedPictures,
        tape: &Tape,
        line_timing: LineTiming,
        frame: &Frame,
    ) -> bool {
        if self.failure.is_some() {
            expected.withdraw();
        }
        let reading = spec.reading(line_timing, requirements.options.backend);
        let view = FrameView { spec, requirements, reading: &reading, tape, frame };
        let outcome = match frame.status {
            FrameStatus::Complete(0) => expected
                .of_frame(&reading, frame, 0)
                .map(|picture| self.process_first(view, picture)),
            FrameStatus::Complete(_) | FrameStatus::Unfinished => {
                self.process_later(view, expected)
            }
            FrameStatus::Fragment { .. } => self.process_fragment(view, line_timing, expected),
            FrameStatus::Unknown if expected.exist() => {
                self.skipped = Some((view.copy_words(), frame.clone()));
                Ok(false)
            }
            _ if self.frames == 0 && self.is_largest(frame) => Ok(self.process_first(view, None)),
            _ => Ok(false),
        };
        self.frames += u64::from(frame.number().is_some());
        self.compare_skipped();
        outcome.unwrap_or_else(|error| {
            self.failure = Some(error);
            false
        })
    }

    fn is_largest(&self, frame: &Frame) -> bool {
        self.first.as_ref().is_none_or(|first| frame.lines.len() > first.size.1 as usize)
    }

    /// Compares a partial frame. The report describes the first one that is wrong, or else the
    /// largest one.
    fn process_fragment(
        &mut self,
        view: FrameView,
        line_timing: LineTiming,
        expected: &mut ExpectedPictures,
    ) -> Result<bool, Error> {
        // The other readings are only used to find the position of a wrong fragment in the picture.
        let mut readings = vec![view.reading.clone()];
        readings
            .extend(Chooser::new(&view.spec.signals, &view.requirements.options).all(line_timing));
        let picture = expected.of_fragment(&readings, view.tape, view.frame)?;

        let is_largest = self.is_largest(view.frame);
        let earlier = self.first.take();
        let earlier_wrong = self.pixels.first_wrong.take();
        let was_compared = self.process_first(view, picture);
        if earlier_wrong.is_some() || !is_largest && self.pixels.first_wrong.is_none() {
            self.first = earlier;
            self.pixels.first_wrong = earlier_wrong;
        }
        Ok(was_compared)
    }

    fn process_first(&mut self, view: FrameView, expected: Option<Arc<Picture>>) -> bool {
        let FrameView { requirements, reading, tape, frame, .. } = view;
        let is_right = expected.as_ref().is_some_and(|picture| self.compare(view, picture));
        let is_rewired = !reading.wiring.is_straight()
            || reading.wiring.control(0).mirrored != requirements.options.wants_mirror();
        if let Some(picture) = &expected
            && is_right
            && is_rewired
        {
            self.pixels.right_if_rewired = Some(view.keep(picture, Wrong::default()));
        }
        self.pixels.plainness = expected.as_deref().map(Plainness::of).unwrap_or_default();
        // If the picture rules do not apply, the caller compares the frame with a golden file.
        let was_compared = expected.is_some() || requirements.rules != RuleSet::Picture;
        self.first = Some(FirstFrame {
            reading: reading.clone(),
            shown: requirements.options.pictures.then(|| reading.picture(tape, frame)),
            expected,
            is_right,
            excerpt: tape.excerpt(frame.start()),
            size: reading.size(frame),
        });
        was_compared
    }

    fn process_later(
        &mut self,
        view: FrameView,
        expected: &mut ExpectedPictures,
    ) -> Result<bool, Error> {
        let FrameView { reading, tape, frame, .. } = view;
        let must_match = view.requirements.options.all_frames;
        let Some(size) = self.first.as_ref().map(|first| first.size) else { return Ok(false) };
        let (_, height) = size;
        // A frame with a different height is reported by a separate finding.
        let has_right_height = match frame.status {
            FrameStatus::Unfinished => frame.lines.len() <= height as usize && must_match,
            _ => frame.lines.len() == height as usize,
        };
        let has_differed = self.pixels.moved.is_some() || self.pixels.first_wrong.is_some();
        if !has_right_height || has_differed && !must_match {
            return Ok(false);
        }
        let Some(picture) = expected.of_size(size, reading.mapping.depth(), self.frames)? else {
            return Ok(false);
        };
        if must_match && !has_differed {
            self.compare(view, &picture);
        } else if !reading.shows(tape, frame, &picture) {
            if !must_match {
                self.pixels.moved = Some(frame.status);
                return Ok(false);
            }
            self.pixels.wrong_frames += 1;
        }
        Ok(true)
    }

    /// Returns true if the frame equals `expected`. A wrong frame is kept, so that it can be
    /// explained.
    fn compare(&mut self, view: FrameView, expected: &Arc<Picture>) -> bool {
        let Some(wrong) = view.reading.compare(view.tape, view.frame, expected) else {
            return true;
        };
        self.pixels.first_wrong = Some(view.keep(expected, wrong));
        self.pixels.wrong_frames += 1;
        false
    }

    /// Compares the known pixels of a skipped frame, after the first frame has matched the expected
    /// picture.
    fn compare_skipped(&mut self) {
        let Some(first @ FirstFrame { expected: Some(expected), .. }) = &self.first else { return };
        let Some((tape, frame)) = self.skipped.take() else { return };
        let is_first = self.pixels.wrong_in_start_up.is_none();
        if is_first && first.is_right && first.reading.size(&frame) == first.size {
            let wrong = first.reading.compare_known(&tape, &frame, expected);
            self.pixels.wrong_in_start_up =
                wrong.map(|wrong| WrongFrame { tape, frame, expected: expected.clone(), wrong });
        }
    }
}

impl FrameView<'_> {
    fn copy_words(self) -> Tape {
        self.frame.cut_from(self.tape, self.spec.signals.wiring.margin())
    }

    fn keep(self, expected: &Arc<Picture>, wrong: Wrong) -> WrongFrame {
        let tape = self.copy_words();
        WrongFrame { tape, frame: self.frame.clone(), expected: expected.clone(), wrong }
    }
}
