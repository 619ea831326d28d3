//! Compares each frame of a link with the expected picture.

use std::sync::Arc;

use lvdssim_link::Picture;

use super::frame_view::{FrameView, Outcome};
use super::kept_frames::KeptFrames;
use super::sequence::Tracker;
use crate::error::Error;
use crate::excerpt::Excerpt;
use crate::expected::{ExpectedPictures, FirstPicture};
use crate::finding::{Code, Severity};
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
    pub kept: KeptFrames,
    pixels: Pixels,
    first_picture: FirstPicture,
    /// `None` unless the frames are compared with a sequence.
    tracker: Option<Tracker>,
    /// The error, if the caller could not supply the expected picture. The pass continues without
    /// the picture, because the cause may only be a wrong frame size from misread words.
    pub failure: Option<Error>,
    /// The number of complete frames so far.
    frames: u64,
    /// A start-up frame that was skipped because it has unknown levels. It is kept until the first
    /// complete frame arrives.
    skipped: Option<(Tape, Frame)>,
}

impl PictureCheck {
    pub fn new(first_picture: FirstPicture) -> PictureCheck {
        PictureCheck { first_picture, ..PictureCheck::default() }
    }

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
            FrameStatus::Complete(0) => self.process_first(view, expected),
            FrameStatus::Complete(_) | FrameStatus::Unfinished => {
                self.process_later(view, expected)
            }
            FrameStatus::Fragment { .. } => self.process_fragment(view, line_timing, expected),
            FrameStatus::Unknown if expected.exist() => {
                self.skipped = Some((view.copy_words(), frame.clone()));
                Ok(Outcome::default())
            }
            _ if self.frames == 0 && self.is_largest(frame) => {
                Ok(self.describe(view, Outcome::default()))
            }
            _ => Ok(Outcome::default()),
        };
        self.frames += u64::from(frame.number().is_some());
        self.compare_skipped();
        let outcome = outcome.unwrap_or_else(|error| {
            self.failure = Some(error);
            Outcome::default()
        });
        // If the picture rules do not apply, the caller compares the frame with a golden file.
        if requirements.rules != RuleSet::Picture {
            return outcome.expected.is_some() || frame.number() == Some(0) || frame.is_fragment();
        }
        if requirements.options.pictures && self.frames > 0 && frame.is_judged() {
            self.kept.add(view, &outcome);
        }
        outcome.expected.is_some()
    }

    /// Notes that the raster has ended, and that any later frame follows a new start-up.
    pub fn end_raster(&mut self) {
        if let Some(tracker) = &mut self.tracker {
            tracker.stop();
        }
    }

    /// Notes that no more frames will come.
    pub fn finish(&mut self) {
        if let Some(tracker) = &mut self.tracker {
            tracker.finish(&mut self.pixels);
        }
    }

    /// If the frames were compared with a sequence, the first active word of each frame and the
    /// number by which its picture was requested.
    pub fn history(&self) -> Option<&[(u64, Option<u64>)]> {
        self.tracker.as_ref().map(|tracker| &tracker.history[..])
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
    ) -> Result<Outcome, Error> {
        // The other readings are only used to find the position of a wrong fragment in the picture.
        let mut readings = vec![view.reading.clone()];
        readings
            .extend(Chooser::new(&view.spec.signals, &view.requirements.options).all(line_timing));
        let picture = expected.of_fragment(&readings, view.tape, view.frame)?;

        let is_largest = self.is_largest(view.frame);
        let earlier = self.first.take();
        let earlier_wrong = self.pixels.first_wrong.take();
        let outcome = self.compare(view, picture);
        let outcome = self.describe(view, outcome);
        if earlier_wrong.is_some() || !is_largest && self.pixels.first_wrong.is_none() {
            self.first = earlier;
            self.pixels.first_wrong = earlier_wrong;
        }
        Ok(outcome)
    }

    fn process_first(
        &mut self,
        view: FrameView,
        expected: &mut ExpectedPictures,
    ) -> Result<Outcome, Error> {
        let FrameView { requirements, reading, frame, .. } = view;
        let FirstPicture { index, crop } = self.first_picture;
        self.pixels.crop = crop;
        let follows_sequence = requirements.options.picture_count() > 1
            && requirements.rules == RuleSet::Picture
            && crop.is_none()
            && expected.exist();
        let outcome = if follows_sequence {
            let tracker = self.tracker.insert(Tracker::new(index));
            tracker.frame(view, reading.size(frame), expected, &mut self.pixels)?
        } else {
            self.compare(view, expected.first(reading, frame, self.first_picture)?)
        };
        Ok(self.describe(view, outcome))
    }

    /// Makes this the frame that the report describes.
    fn describe(&mut self, view: FrameView, outcome: Outcome) -> Outcome {
        let FrameView { requirements, reading, tape, frame, .. } = view;
        let is_right = outcome.expected.is_some() && outcome.fault.is_none();
        let is_rewired = !reading.wiring.is_straight()
            || reading.wiring.control(0).mirrored != requirements.options.wants_mirror();
        if let Some(picture) = &outcome.expected
            && is_right
            && is_rewired
        {
            self.pixels.right_if_rewired = Some(view.keep(picture, Wrong::default()));
        }
        self.pixels.plainness = outcome.expected.as_deref().map(Plainness::of).unwrap_or_default();
        self.first = Some(FirstFrame {
            reading: reading.clone(),
            shown: requirements.options.pictures.then(|| view.picture()),
            expected: outcome.expected.clone(),
            is_right,
            excerpt: tape.excerpt(frame.start()),
            size: reading.size(frame),
        });
        outcome
    }

    fn process_later(
        &mut self,
        view: FrameView,
        expected: &mut ExpectedPictures,
    ) -> Result<Outcome, Error> {
        let FrameView { reading, frame, .. } = view;
        let must_match = view.requirements.options.all_frames || self.tracker.is_some();
        let size = self.first.as_ref().map(|first| first.size);
        // Frames of the wrong size are reported by separate findings.
        let (Some(size @ (_, height)), None, true) = (size, self.pixels.crop, expected.exist())
        else {
            return Ok(Outcome::default());
        };
        let has_right_height = match frame.status {
            FrameStatus::Unfinished => frame.lines.len() <= height as usize && must_match,
            _ => frame.lines.len() == height as usize,
        };
        if let Some(tracker) = &mut self.tracker {
            if !has_right_height {
                tracker.skip(view);
                return Ok(Outcome::default());
            }
            let outcome = tracker.frame(view, size, expected, &mut self.pixels)?;
            if let Some(picture) = &outcome.expected {
                self.pixels.plainness = self.pixels.plainness.shared_with(Plainness::of(picture));
            }
            return Ok(outcome);
        }
        let has_differed = self.pixels.moved.is_some() || self.pixels.first_wrong.is_some();
        if !has_right_height || has_differed && !must_match {
            return Ok(Outcome::default());
        }
        let index = self.first_picture.index;
        let picture = expected.get(size, reading.mapping.depth(), index, self.frames)?;
        if must_match {
            return Ok(self.compare(view, picture));
        }
        if picture.as_ref().is_some_and(|picture| !view.shows(picture)) {
            self.pixels.moved = Some(frame.status);
            return Ok(Outcome::default());
        }
        Ok(Outcome { expected: picture, ..Outcome::default() })
    }

    /// Compares the frame with `expected`. The first wrong frame is kept, so that it can be
    /// explained.
    fn compare(&mut self, view: FrameView, expected: Option<Arc<Picture>>) -> Outcome {
        let Some(picture) = &expected else { return Outcome::default() };
        let is_wrong = if self.pixels.first_wrong.is_some() {
            !view.shows(picture)
        } else {
            self.pixels.first_wrong = view.compare(picture).map(|wrong| view.keep(picture, wrong));
            self.pixels.first_wrong.is_some()
        };
        self.pixels.wrong_frames += u64::from(is_wrong);
        let fault = is_wrong.then_some((Code::PixelMismatch, Severity::Error));
        Outcome { expected, index: None, fault }
    }

    /// Compares the known pixels of a skipped frame, after the first frame has matched the expected
    /// picture.
    fn compare_skipped(&mut self) {
        let Some(first @ FirstFrame { expected: Some(expected), .. }) = &self.first else { return };
        let Some((tape, frame)) = self.skipped.take() else { return };
        // In a sequence, the skipped frame is another picture.
        let is_first = self.pixels.wrong_in_start_up.is_none() && self.tracker.is_none();
        if is_first && first.is_right && first.reading.size(&frame) == first.size {
            let wrong = first.reading.compare_known(&tape, &frame, expected);
            self.pixels.wrong_in_start_up =
                wrong.map(|wrong| WrongFrame { tape, frame, expected: expected.clone(), wrong });
        }
    }
}
