//! The first pass: stores each word with its time, its position in the picture and its expected
//! pixel.

use std::sync::Arc;

use lvdssim_link::{Bit, MAX_LANES, Picture, SLOTS};

use super::inputs::{SAMPLE_PS, ViewInputs};
use super::marks::Marks;
use super::spool::{Spool, Word};
use crate::capture::Capture;
use crate::error::Error;
use crate::measure::frame::{Frame, FrameStatus};
use crate::measure::line_timing::LineTiming;
use crate::options::Expected;
use crate::receiver::{FrameSink, Stop, pass};
use crate::sample::tape::Tape;
use crate::source::Source;
use crate::spec::LinkSpec;

pub(super) struct Recording {
    /// The words of each channel, the odd channel first.
    pub channels: Vec<Spool>,
    /// The duration in picoseconds of the word at which the view opens, or else of the last word.
    pub word_length: u64,
    /// The number of words recorded so far.
    pub words: u64,
}

/// Reads the words of `capture`, and sets the times of `marks`. `clock_skew` is the delay of the
/// even channel's clock after the odd channel's, in picoseconds.
pub(super) fn words(
    capture: &mut Capture,
    inputs: &ViewInputs,
    clock_skew: Option<i64>,
    marks: &mut Marks,
    expect: Option<Expected>,
) -> Result<Recording, Error> {
    let skew = clock_skew.unwrap_or(0);
    let even_leads = inputs.arranged_pins().is_some_and(|pins| pins.lead == 1);
    let channels = (0..inputs.channels().count()).map(|_| Spool::new()).collect();
    let mut recorder = Recorder {
        inputs,
        expect,
        color_bits: color_bits(inputs),
        clock_delays: if even_leads { [-skew, 0] } else { [0, skew] },
        marks,
        frames: 0,
        recording: Recording { channels, word_length: SAMPLE_PS, words: 0 },
    };
    pass::replay(&mut Source::new(capture), &inputs.spec, &inputs.requirements, &mut recorder)?;
    Ok(recorder.recording)
}

/// For each color, the mask of the bits that the link carries. A narrow pixel bus lacks some bits.
fn color_bits(inputs: &ViewInputs) -> [u16; 3] {
    let mut bits = [u16::MAX; 3];
    let Some(bus) = inputs.spec.signals.pixel_bus() else { return bits };
    for bit in (0..inputs.mapping.lanes()).flat_map(|lane| inputs.mapping.slots(lane)) {
        if let (Bit::Color(color, number), None) = (bit, bus.source(0, bit)) {
            bits[color as usize] &= !(1 << number);
        }
    }
    bits
}

struct Recorder<'a, 'b> {
    inputs: &'a ViewInputs,
    expect: Option<Expected<'b>>,
    color_bits: [u16; 3],
    /// For each channel, the delay of its clock after the clock that times the tape, in
    /// picoseconds.
    clock_delays: [i64; 2],
    marks: &'a mut Marks,
    /// The number of complete frames so far.
    frames: u64,
    recording: Recording,
}

/// An active line.
#[derive(Clone, Copy)]
struct Line<'a> {
    first_word: u64,
    y: u32,
    expected: Option<&'a Picture>,
}

impl Recorder<'_, '_> {
    fn take(&mut self, tape: &Tape, frame: &Frame) -> Result<(), Error> {
        let expected = self.expected(frame)?;
        self.frames += u64::from(frame.number().is_some());
        for (y, words) in (0..).zip(&frame.lines) {
            self.record_until(tape, words.start, None)?;
            let line = Line { first_word: words.start, y, expected: expected.as_deref() };
            self.record_until(tape, words.end, Some(line))?;
        }
        Ok(())
    }

    /// The picture that `frame` should show, if it is known.
    fn expected(&mut self, frame: &Frame) -> Result<Option<Arc<Picture>>, Error> {
        let Some((first, expect)) = self.inputs.expected.as_ref().zip(self.expect.as_mut()) else {
            return Ok(None);
        };
        match frame.status {
            _ if Some(frame.start()) == self.inputs.first_word => Ok(Some(first.clone())),
            FrameStatus::Complete(_) | FrameStatus::Unfinished | FrameStatus::Unknown => {
                let number = match &self.inputs.history {
                    Some(history) => {
                        let at = history.binary_search_by_key(&frame.start(), |&(word, _)| word);
                        at.ok().and_then(|at| history[at].1)
                    }
                    None => Some(self.inputs.requirements.options.picture_number(0, self.frames)),
                };
                let picture = |number| expect(first.size(), self.inputs.mapping.depth(), number);
                number.map(picture).transpose().map_err(Error::Caller)
            }
            _ => Ok(None),
        }
    }

    /// Records the words before `end`. They belong to `line`, or to blanking if that is `None`.
    fn record_until(&mut self, tape: &Tape, end: u64, line: Option<Line>) -> Result<(), Error> {
        for number in self.recording.words.max(tape.start)..end.min(tape.end()) {
            let [start, end] = [0, SLOTS].map(|slot| time(tape, number, slot));
            self.marks.place(number, start);
            if self.marks.opening().is_none_or(|opening| start <= opening) || number == 0 {
                self.recording.word_length = end - start;
            }
            for channel in 0..self.recording.channels.len() {
                let mut word = self.sampled(tape, number, channel, [start, end]);
                if let Some(line) = line {
                    self.place(&mut word, line, number, channel);
                }
                self.recording.channels[channel].push(&word).map_err(Error::Write)?;
            }
            self.recording.words = number + 1;
        }
        Ok(())
    }

    fn sampled(&self, tape: &Tape, number: u64, channel: usize, [start, end]: [u64; 2]) -> Word {
        let (mut high, mut unknown) = ([0; MAX_LANES], [0; MAX_LANES]);
        let planes = self.inputs.wiring.homes_of(channel);
        for (lane, &plane) in planes.iter().enumerate() {
            high[lane] = tape.word(plane, number as i64);
            unknown[lane] = tape.unknown(plane, number);
        }
        Word {
            start: start.saturating_add_signed(self.clock_delays[channel]),
            length: (end - start).try_into().unwrap_or(u32::MAX),
            high,
            unknown,
            place: None,
            expected: None,
        }
    }

    fn place(
        &self,
        word: &mut Word,
        Line { first_word, y, expected }: Line,
        number: u64,
        channel: usize,
    ) {
        let x = (number - first_word) * self.inputs.channels().count() as u64 + channel as u64;
        let Some((x, y)) = u16::try_from(x).ok().zip(u16::try_from(y).ok()) else { return };
        word.place = Some([x, y]);
        let (x, y) = (u32::from(x), u32::from(y));
        if let Some(picture) =
            expected.filter(|picture| x < picture.size().0 && y < picture.size().1)
        {
            let pixel = picture.pixel(x, y, self.inputs.mapping.depth());
            word.expected = Some([0, 1, 2].map(|color| pixel[color] & self.color_bits[color]));
        }
    }
}

/// The start time of a slot, in picoseconds. In a word file, each word lasts one sample.
fn time(tape: &Tape, word: u64, slot: usize) -> u64 {
    let as_sample =
        || word.saturating_mul(SAMPLE_PS).saturating_add(SAMPLE_PS * slot as u64 / SLOTS as u64);
    tape.time(word, slot).map_or_else(as_sample, |time| time.0)
}

impl FrameSink for Recorder<'_, '_> {
    fn frame(
        &mut self,
        _: &LinkSpec,
        tape: &Tape,
        _: LineTiming,
        frame: &Frame,
    ) -> Result<(), Stop> {
        Ok(self.take(tape, frame)?)
    }

    fn release(&mut self, tape: &Tape, word: u64) -> Result<(), Stop> {
        Ok(self.record_until(tape, word, None)?)
    }
}
