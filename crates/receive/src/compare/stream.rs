//! Reads the recording of one capture, run by run.

use std::io;

use lvdssim_link::{Backend, Picture};

use super::recording::{FramePlace, Record, Recording, Run};
use crate::difference::{Difference, Spot};
use crate::measure::pixels::Reading;
use crate::sample::tape::Tape;
use crate::spec::LinkSpec;

pub(super) struct Stream<'a> {
    pub spec: &'a LinkSpec,
    recording: &'a mut Recording,
    /// The current run.
    pub run: Run,
    /// The next run, once its record has been read.
    next_run: Option<Run>,
    /// The words of the most recent record.
    pub tape: Tape,
    /// The next word to compare.
    pub cursor: u64,
    /// The frame that the cursor is in.
    frame: Option<FramePlace>,
    /// The number of frames before `frame`.
    frame_number: u64,
    /// The number of complete frames in this run before `frame`.
    passed_frames: u64,
    /// The number of complete frames that have been read in all runs.
    pub complete_frames: u64,
}

impl<'a> Stream<'a> {
    /// Starts at the first run, if there is one.
    pub fn open(
        spec: &'a LinkSpec,
        recording: &'a mut Recording,
    ) -> io::Result<Option<Stream<'a>>> {
        recording.rewind()?;
        let Some(Record::Run(run)) = recording.next()? else { return Ok(None) };
        Ok(Some(Stream {
            spec,
            recording,
            run,
            next_run: None,
            tape: Tape::default(),
            cursor: run.start,
            frame: None,
            frame_number: 0,
            passed_frames: 0,
            complete_frames: 0,
        }))
    }

    /// The number of words that are available from the cursor on. It is 0 only at the end of the
    /// run.
    pub fn available(&mut self) -> io::Result<u64> {
        while self.tape.end() <= self.cursor && self.next_run.is_none() {
            match self.recording.next()? {
                Some(Record::Words(tape)) => self.tape = tape,
                Some(Record::Frame(frame)) => {
                    self.passed_frames = self.frames();
                    self.complete_frames += u64::from(frame.is_complete);
                    self.frame_number += u64::from(self.frame.replace(*frame).is_some());
                }
                Some(Record::Run(run)) => self.next_run = Some(run),
                None => return Ok(0),
            }
        }
        Ok(self.tape.end().saturating_sub(self.cursor))
    }

    /// Skips the rest of this run. Returns true if there is another run.
    pub fn go_to_next_run(&mut self) -> io::Result<bool> {
        while self.available()? > 0 {
            self.cursor = self.tape.end();
        }
        let Some(run) = self.next_run.take() else { return Ok(false) };
        self.frame_number += u64::from(self.frame.take().is_some());
        self.run = run;
        self.passed_frames = 0;
        self.tape = Tape::default();
        Ok(true)
    }

    /// The number of complete frames in this run whose last line the cursor has passed.
    pub fn frames(&self) -> u64 {
        let is_passed = |place: &FramePlace| place.is_complete && place.frame.end() <= self.cursor;
        self.passed_frames + u64::from(self.frame.as_ref().is_some_and(is_passed))
    }

    /// The picture of the frame that the cursor is in, if pictures were recorded.
    pub fn picture(&self) -> Option<Picture> {
        let place = self.frame.as_ref().filter(|place| place.words.len() > 0)?;
        let reading = Reading {
            wiring: self.spec.wiring.clone(),
            mapping: self.spec.mapping,
            width: self.run.active,
            backend: Backend::default(),
        };
        Some(reading.picture(&place.words, &place.frame))
    }

    /// Describes a difference at `spot` in `word`, with its position in the picture. `levels` are
    /// the golden level and the actual level.
    pub fn difference(&self, word: u64, spot: Spot, levels: [char; 2]) -> Difference {
        let Run { active, total, .. } = self.run;
        let (start, left, lines) = match &self.frame {
            Some(FramePlace { frame, left, .. }) => (frame.start(), *left, frame.lines.len()),
            None => (self.run.start, 0, 0),
        };
        let from_sync = word as i64 - start as i64 + left as i64;
        let line = from_sync.div_euclid(total as i64);
        let clock = from_sync.rem_euclid(total as i64) - left as i64;
        Difference {
            frame: self.frame_number,
            line,
            blanking: !(0..lines as i64).contains(&line) || !(0..active as i64).contains(&clock),
            ..Difference::new(
                self.spec.wiring.channels,
                self.spec.sent_mapping(),
                clock,
                spot,
                levels,
            )
        }
    }
}
