//! One frame with all that is needed to read it, and the result of comparing it with a picture.

use std::sync::Arc;

use lvdssim_link::Picture;

use crate::excerpt::Excerpt;
use crate::finding::{Code, Severity};
use crate::measure::frame::Frame;
use crate::measure::pixels::{Reading, Wrong, WrongFrame};
use crate::sample::tape::Tape;
use crate::spec::{LinkSpec, Requirements};

#[derive(Clone, Copy)]
pub(super) struct FrameView<'a> {
    pub spec: &'a LinkSpec,
    pub requirements: &'a Requirements,
    pub reading: &'a Reading,
    pub tape: &'a Tape,
    pub frame: &'a Frame,
}

/// The result for one frame. The default is that of a frame that was not compared.
#[derive(Default)]
pub(super) struct Outcome {
    /// The picture that the frame was compared with.
    pub expected: Option<Arc<Picture>>,
    /// The index of that picture, if it is part of a sequence.
    pub index: Option<usize>,
    /// What is wrong with the frame, if it is not that picture.
    pub fault: Option<(Code, Severity)>,
}

impl FrameView<'_> {
    pub fn shows(self, picture: &Picture) -> bool {
        self.reading.shows(self.tape, self.frame, picture)
    }

    pub fn compare(self, picture: &Picture) -> Option<Wrong> {
        self.reading.compare(self.tape, self.frame, picture)
    }

    /// The frame as the panel shows it.
    pub fn picture(self) -> Picture {
        self.reading.picture(self.tape, self.frame)
    }

    /// The words around the pixel at (x, y).
    pub fn excerpt(self, (x, y): (u32, u32)) -> Excerpt {
        let channels = self.reading.wiring.channels.count() as u32;
        self.tape.excerpt(self.frame.lines[y as usize].start + u64::from(x / channels))
    }

    pub fn copy_words(self) -> Tape {
        self.frame.cut_from(self.tape, self.spec.signals.wiring.margin())
    }

    /// A copy of the frame, so that it can be explained.
    pub fn keep(self, expected: &Arc<Picture>, wrong: Wrong) -> WrongFrame {
        let tape = self.copy_words();
        WrongFrame { tape, frame: self.frame.clone(), expected: expected.clone(), wrong }
    }
}
