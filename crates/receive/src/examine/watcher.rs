//! The screen of a check that somebody waits on while the capture is still being made.

use std::ops::ControlFlow;

use super::viewer::Viewer;
use crate::error::Error;
use crate::measure::facts::Facts;
use crate::measure::frame::Frame;
use crate::measure::meter::{Screen, Urgency};
use crate::measure::pitch::Pitch;
use crate::options::{Options, PictureSink};
use crate::pins::{Order, Pins, Timebase};
use crate::rules::inputs::Inputs;
use crate::rules::names::Names;
use crate::rules::{Scope, judge};
use crate::sample::tape::Tape;

/// What is wanted of a check before its end.
#[derive(Default)]
pub(crate) struct Watch<'a> {
    /// It takes each complete frame.
    pub frames: Option<PictureSink<'a>>,
    /// Whether the reading ends once its verdict is a failure.
    pub fails_fast: bool,
}

pub(super) struct Watcher<'a, 'b, 'c> {
    pub viewer: Viewer<'a, 'b>,
    pub watch: Watch<'c>,
    pub options: &'a Options,
    pub scope: Scope,
    pub pins: Option<&'a Pins>,
    /// Why a frame could not be passed on.
    pub failure: Option<Error>,
}

impl Screen for Watcher<'_, '_, '_> {
    fn frame(&mut self, tape: &Tape, pitch: Pitch, frame: &Frame) -> ControlFlow<()> {
        self.viewer.frame(tape, pitch, frame)?;
        if let (Some(frames), Some(first), Some(number)) =
            (&mut self.watch.frames, &self.viewer.first, frame.number())
            && let Err(error) = frames(first.choice.reading.picture(tape, frame), Some(number))
        {
            self.failure = Some(Error::Caller(error));
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    fn has_compared(&self) -> bool {
        self.viewer.has_compared()
    }

    fn may_wait(&self) -> bool {
        self.viewer.may_wait()
    }

    fn urgency(&self) -> Urgency {
        // Lanes whose order is a guess may yet be taken in another, and the reading ends at a time.
        let can_stop = self
            .pins
            .is_some_and(|pins| pins.order > Order::Unknown && pins.time == Timebase::True);
        match &self.watch {
            Watch { fails_fast: true, .. } if can_stop => Urgency::Faults,
            Watch { frames: Some(_), .. } => Urgency::Frames,
            _ => Urgency::None,
        }
    }

    fn would_fail(&self, facts: &Facts) -> bool {
        let Watcher { options, scope, ref viewer, .. } = *self;
        let Some(first) = &viewer.first else { return false };
        let inputs = Inputs {
            facts,
            options,
            names: Names { wiring: &first.choice.reading.wiring, pins: self.pins },
            pixels: viewer.has_pixels().then_some(&viewer.pixels),
            guesses: &viewer.guesses(self.pins),
        };
        let verdict = judge(&inputs, scope);
        if options.strict { verdict.has_faults() } else { verdict.has_errors() }
    }
}
