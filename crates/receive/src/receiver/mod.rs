//! The receiver: it measures one link whose [`LinkSpec`] is fixed, as words are pushed to it.
//!
//! [`pass`] reads a capture once, and feeds a receiver for each link in it. Every command that
//! reads a link does so through that module.

mod fail_fast;
mod frame_view;
pub(crate) mod judged_link;
pub(crate) mod kept_frames;
pub(crate) mod pass;
pub(crate) mod pictures;
pub(crate) mod reread;
mod sequence;

use self::fail_fast::FailFast;
use self::judged_link::JudgedLink;
use self::pictures::PictureCheck;
use crate::error::Error;
use crate::expected::ExpectedPictures;
use crate::locate::start_up::StartUp;
use crate::measure::frame::Frame;
use crate::measure::framer::Event;
use crate::measure::line_timing::LineTiming;
use crate::measure::meter::Meter;
use crate::options::Expected;
use crate::sample::tape::Tape;
use crate::spec::{LinkSpec, Requirements};

/// The reason why a receiver needs no more words.
pub(crate) enum Stop {
    /// The receiver's sink has all the frames that it needs.
    Done,
    /// The link has failed, and the options ask to stop at the first fault.
    FailedFast,
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Error(error)
    }
}

/// Receives the frames of a link, in order.
pub(crate) trait FrameSink: Send {
    /// Called for each frame, which may be incomplete or part of start-up.
    fn frame(
        &mut self,
        spec: &LinkSpec,
        tape: &Tape,
        line_timing: LineTiming,
        frame: &Frame,
    ) -> Result<(), Stop>;

    /// Called before the words before `word` are removed from the tape. No later frame contains
    /// those words.
    fn release(&mut self, _: &Tape, _word: u64) -> Result<(), Stop> {
        Ok(())
    }

    /// Called when the raster ends before `word`. A new start-up follows.
    fn end(&mut self, _: &Tape, _word: u64) -> Result<(), Stop> {
        Ok(())
    }
}

/// The sink of a caller who wants only the verdict.
pub(crate) struct NoSink;

impl FrameSink for NoSink {
    fn frame(&mut self, _: &LinkSpec, _: &Tape, _: LineTiming, _: &Frame) -> Result<(), Stop> {
        Ok(())
    }
}

pub(crate) struct Receiver {
    spec: LinkSpec,
    requirements: Requirements,
    meter: Meter,
    pictures: PictureCheck,
    /// A frame that was held back while the spec was chosen. `None` after it has been passed on.
    start_up_frame: Option<(Tape, Frame)>,
    fail_fast: Option<FailFast>,
}

impl Receiver {
    pub fn new(spec: LinkSpec, requirements: Requirements, start_up: StartUp) -> Receiver {
        let StartUp { mut meter, frame, first_picture } = start_up;
        meter.set_lane_order(&spec.wiring);
        Receiver {
            fail_fast: FailFast::new(&spec.signals, &requirements),
            spec,
            requirements,
            meter,
            pictures: PictureCheck::new(first_picture),
            start_up_frame: frame,
        }
    }

    /// Measures the new words on `tape`, and removes the words that are no longer needed.
    pub fn push(
        &mut self,
        tape: &mut Tape,
        expect: Option<Expected>,
        sink: &mut dyn FrameSink,
    ) -> Result<(), Stop> {
        self.meter.cut(tape, false);
        self.take_events(tape, expect, sink)?;
        if let Some(word) = self.meter.releasable(tape) {
            sink.release(tape, word)?;
            self.meter.release(tape, word);
        }
        let Receiver { spec, requirements, meter, pictures, .. } = &*self;
        let fails = || {
            let facts = meter.clone().finish(tape);
            let inputs = pictures.inputs(spec, requirements, &facts);
            inputs.verdict().fails(requirements.options.strict)
        };
        let mut fail_fast = self.fail_fast;
        let has_failed =
            fail_fast.as_mut().is_some_and(|check| check.should_stop(meter, tape, fails));
        self.fail_fast = fail_fast;
        if has_failed { Err(Stop::FailedFast) } else { Ok(()) }
    }

    /// Passes on the last frames of a capture that ends with `tape`.
    pub fn flush(
        &mut self,
        tape: &Tape,
        expect: Option<Expected>,
        sink: &mut dyn FrameSink,
    ) -> Result<(), Stop> {
        self.meter.cut(tape, true);
        self.take_events(tape, expect, sink)?;
        sink.release(tape, tape.end())
    }

    /// The result for a capture that ends with `tape`.
    pub fn finish(mut self, tape: Tape) -> JudgedLink {
        self.pictures.finish();
        JudgedLink {
            facts: self.meter.finish(&tape),
            spec: self.spec,
            requirements: self.requirements,
            pictures: self.pictures,
            rivals: Vec::new(),
            other_end: None,
            is_de_misplaced: false,
            words: tape.is_whole().then_some(tape),
        }
    }

    fn take_events(
        &mut self,
        tape: &Tape,
        expect: Option<Expected>,
        sink: &mut dyn FrameSink,
    ) -> Result<(), Stop> {
        let Receiver { spec, requirements, meter, pictures, .. } = self;
        let mut expected = ExpectedPictures::new(&spec.signals, requirements, expect);
        if let Some(((words, frame), line_timing)) =
            self.start_up_frame.take().zip(meter.facts().line_timing)
        {
            pictures.frame(spec, requirements, &mut expected, &words, line_timing, &frame);
            sink.frame(spec, &words, line_timing, &frame)?;
        }
        while let Some((event, line_timing)) = meter.next_event() {
            let mut was_compared = false;
            match event {
                Event::Frame(frame) => {
                    was_compared =
                        pictures.frame(spec, requirements, &mut expected, tape, line_timing, frame);
                    sink.frame(spec, tape, line_timing, frame)?;
                }
                Event::End(word, _) => {
                    pictures.end_raster();
                    sink.end(tape, *word)?;
                }
                Event::LineTiming(_) => {}
            }
            meter.measure_event(tape, was_compared);
        }
        Ok(())
    }
}
