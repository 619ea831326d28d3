//! Puts the words of a clocked tap on the tape, with their times, flaws and pauses.

use lvdssim_link::SLOTS;

use super::gather::Word;
use crate::pins::{PinSet, Pins, Timebase, pin_set};
use crate::sample::defects::Defects;
use crate::sample::pause::{Pause, PauseKind};
use crate::sample::slots::{MAX_PLANES, RISING_SLOT, rises};
use crate::sample::tape::{ANCHOR_EVERY, Tape};
use crate::sample::window::{self, Window};

pub(super) struct Recorder {
    planes: usize,
    /// The number of clock words.
    clock_words: usize,
    /// The usual value of a clock word.
    clock_word: u8,
    time: Timebase,
    /// The number of words since the last pause.
    run: u64,
    /// The start and the end of the latest word, in the file's time.
    span: [u64; 2],
    /// The words that are not on the tape yet.
    levels: Vec<[u8; 16]>,
    window_start: u64,
    pause: Option<Pause>,
}

impl Recorder {
    pub fn new(pins: &Pins) -> Recorder {
        Recorder {
            planes: pins.planes(),
            clock_words: pins.clock_words().len(),
            clock_word: pins.words.as_ref().map_or(lvdssim_link::CLOCK_WORD, |bus| bus.clock_word),
            time: pins.time,
            run: 0,
            span: [0; 2],
            levels: Vec::new(),
            window_start: 0,
            pause: None,
        }
    }

    /// The clock's bit among the pins.
    pub fn clock(&self) -> PinSet {
        1 << self.planes
    }

    /// Records a word that lasts for `span`. Its levels reach the tape at the next
    /// [`Recorder::flush`].
    #[inline(always)]
    pub fn word(&mut self, word: Word, span: [u64; 2], tape: &mut Tape) {
        let levels = word.high.to_le_bytes();
        let run = self.run;
        let clock_words = &levels[MAX_PLANES..][..self.clock_words];
        let is_flawed =
            word.unknown != 0 || clock_words.iter().any(|&sent| self.is_wrong_clock_word(sent));
        let ends_window = (run + 1).is_multiple_of(window::PERIODS.into());
        if is_flawed || ends_window || run.is_multiple_of(ANCHOR_EVERY) {
            self.remark(word, is_flawed, span, tape);
        }
        self.levels.push(levels);
        self.run = run + 1;
        self.span = span;
    }

    /// Adds to the tape the pause, flaw, anchor and window that belong to a word, if any.
    #[inline(never)]
    fn remark(&mut self, word: Word, is_flawed: bool, span: [u64; 2], tape: &mut Tape) {
        let [start, end] = span.map(|time| self.time.picoseconds(time));
        let period = end - start;
        let number = tape.end() + self.levels.len() as u64;
        if let Some(pause) = self.pause.take() {
            let periods = [pause.periods[0], Some(period)];
            tape.add_pause(number, Pause { time: pause.time.start..start, periods, ..pause });
        }
        if is_flawed {
            tape.add_flaw(number, self.defects(word));
        }
        if self.run.is_multiple_of(ANCHOR_EVERY) {
            let rise = start + (period as f64 * (RISING_SLOT as f64 / SLOTS as f64)).round() as u64;
            tape.add_anchor(number, rise, period, self.run > 0);
        }
        if self.run.is_multiple_of(window::PERIODS.into()) {
            self.window_start = start;
        }
        if (self.run + 1).is_multiple_of(window::PERIODS.into()) {
            let time = end.saturating_sub(self.window_start).max(1);
            let high_slots = self.clock_word.count_ones() as f32;
            let pins = self.clock();
            let periods = window::PERIODS;
            tape.add_window(
                number + 1,
                Window { pins, periods, time, high_slots, ..Window::default() },
            );
        }
    }

    pub fn flush(&mut self, tape: &mut Tape) {
        tape.add_words(&self.levels, |levels| levels);
        self.levels.clear();
    }

    /// True unless the clock word `sent` has exactly one pulse, which starts in the usual slot.
    fn is_wrong_clock_word(&self, sent: u8) -> bool {
        rises(sent) != rises(self.clock_word) || rises(sent).count_ones() != 1
    }

    #[cold]
    fn defects(&self, word: Word) -> Defects {
        let [levels, unknown] = [word.high, word.unknown].map(u128::to_le_bytes);
        let clocks = |has: &dyn Fn(usize) -> bool| {
            pin_set((0..self.clock_words).filter(|clock| has(MAX_PLANES + clock))) << self.planes
        };
        Defects {
            unknown: std::array::from_fn(|plane| unknown[plane]),
            unknown_clocks: clocks(&|at| unknown[at] != 0),
            out_of_step: clocks(&|at| unknown[at] == 0 && self.is_wrong_clock_word(levels[at])),
            ..Defects::default()
        }
    }

    /// Starts a pause at `time`. If a pause has already started, it continues and keeps its kind.
    pub fn pause(&mut self, time: u64, kind: PauseKind) {
        let [time, start, end] =
            [time, self.span[0], self.span[1]].map(|time| self.time.picoseconds(time));
        let periods = [(self.run > 0).then_some(end - start), None];
        self.pause.get_or_insert(Pause { time: time..time, periods, beats: 0, kind }).beats += 1;
        self.run = 0;
    }

    /// Ends the tape. `end` is the end of the capture, in the file's time.
    pub fn finish(&mut self, end: u64, tape: &mut Tape) {
        let end = self.time.picoseconds(end);
        self.flush(tape);
        if let Some(pause) = self.pause.take() {
            tape.add_pause(
                tape.end(),
                Pause { time: pause.time.start..end.max(pause.time.start), ..pause },
            );
        }
        tape.finish(end);
    }
}
