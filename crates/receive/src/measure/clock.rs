//! The clocks: their rate, their shape, the time between them, and their pauses.

use lvdssim_link::{CLOCK_WORD, Hertz, Picoseconds, SLOTS};

use super::frame::Frame;
use super::line_timing::LineTiming;
use super::rate::{Extremes, Rates};
use super::stalls::Stalls;
use super::wiring::Wiring;
use crate::excerpt::Excerpt;
use crate::pins::members;
use crate::sample::pause::{Pause, PauseKind};
use crate::sample::slots::RISING_SLOT;
use crate::sample::tape::Tape;
use crate::sample::window::Window;

/// A window of fewer periods says too little about the rate, since each edge may jitter.
const RATE_PERIODS: u32 = 16;
/// How far, in slots, a clock's high time may be from a whole number: less than even duty is.
const SHAPE_TOLERANCE: f64 = 0.3;

#[derive(Clone, Default)]
pub(crate) struct Clock {
    /// The rate over the first complete frame, or else over the largest partial one.
    pub rate: Option<Hertz>,
    rate_lines: usize,
    /// The slowest and the fastest complete frame, in Hz.
    pub frame_rates: Extremes,
    pub rates: Rates,
    frames: u64,
    /// Whether a frame has been complete since the rate was last cleared.
    has_frame: bool,
    /// For each clock, after start-up and in the whole capture.
    shapes: [[Sums; 2]; 2],
    /// The pauses after start-up, by kind: how many there are, and the first.
    pub pauses: Vec<Pauses>,
    /// How many of the stops the clock comes back from.
    pub restarts: u64,
    /// The most of those that follow each other with one frame between; and the latest such run,
    /// with the frames before its last.
    pub restarts_in_a_row: u64,
    latest_restarts: (u64, u64),
    /// The stops after which the raster may have continued where it was.
    pub stalls: Stalls,
    /// The pauses that are no stops and come in start-up, but after a line.
    pub start_up_pauses: Option<Pauses>,
    /// The pause that the capture ends in, even in start-up.
    pub last_pause: Option<PauseKind>,
    /// When the last line began, and the time from one to the next.
    last_line: Option<(Picoseconds, f64)>,
    /// The last pause, if it was quiet, no longer than a line, and after start-up.
    short_stop: Option<Pauses>,
}

#[derive(Clone)]
pub(crate) struct Pauses {
    pub first: Pause,
    pub excerpt: Excerpt,
    pub count: u64,
}

/// A clock, on average. Both figures are in slots.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape {
    pub high: f64,
    /// How long after the first clock it rises.
    pub rise: f64,
}

impl Shape {
    /// That of a first clock that is high for this many slots.
    pub const fn high_for(high: f64) -> Shape {
        Shape { high, rise: 0.0 }
    }

    /// Whether it is 4:3 or 3:4, which hardly anything but a clock lane is.
    pub fn is_shaped(self) -> bool {
        self.is_proper() || Shape::high_for(SLOTS as f64 - self.high).is_proper()
    }

    /// Whether it is high for about this many slots.
    pub fn is_high_for(self, slots: f64) -> bool {
        (self.high - slots).abs() <= SHAPE_TOLERANCE
    }

    pub fn is_proper(self) -> bool {
        self.is_high_for(CLOCK_WORD.count_ones().into())
    }
}

#[derive(Clone, Copy, Default)]
struct Sums {
    periods: f64,
    high: f64,
    rise: f64,
}

impl Clock {
    /// The shape of a clock that ticks: after start-up, if that shows it.
    pub fn shape(&self, clock: usize) -> Option<Shape> {
        let mean = |clock: usize| {
            let sums = self.shapes[clock].iter().find(|sums| sums.periods > 0.0)?;
            Some(Shape { high: sums.high / sums.periods, rise: sums.rise / sums.periods })
        };
        let this_clock = mean(clock)?;
        Some(Shape { rise: this_clock.rise - mean(0).unwrap_or(this_clock).rise, ..this_clock })
    }

    /// The length of a slot, in picoseconds.
    pub fn slot_ps(&self) -> Option<f64> {
        self.rate.map(|rate| 1e12 / SLOTS as f64 / rate.0 as f64)
    }

    /// Forgets the rate of the clock and its stalls. The next complete frame sets the rate anew.
    pub(super) fn clear_timing(&mut self) {
        self.has_frame = false;
        self.frame_rates = Extremes::default();
        self.rates = Rates::default();
        self.stalls = Stalls::default();
    }

    /// Takes a window after start-up, which ends before the word `end`.
    pub(super) fn add(&mut self, tape: &Tape, end: u64, window: &Window) {
        let lanes = tape.planes.len();
        self.add_shape(window, lanes, 0);
        if let Some((rate, clock)) = rate_of(window).zip(members(window.pins >> lanes).next()) {
            let word = |back: u64| (end - 1).saturating_sub(back * u64::from(window.periods));
            self.rates.add(clock, rate, !self.has_frame, |back| tape.excerpt(word(back)));
        }
    }

    /// Takes any window of the capture.
    pub(crate) fn survey(&mut self, window: &Window, lanes: usize) {
        self.add_shape(window, lanes, 1);
        if self.rate_lines == 0 {
            self.rate = rate_of(window).map(|rate| Hertz(rate.max(1.0) as u64)).or(self.rate);
        }
    }

    fn add_shape(&mut self, window: &Window, lanes: usize, which: usize) {
        for clock in members(window.pins >> lanes) {
            let (sums, periods) = (&mut self.shapes[clock][which], f64::from(window.periods));
            sums.periods += periods;
            sums.high += periods * f64::from(window.high_slots);
            sums.rise += periods * f64::from(window.behind_lead);
        }
    }

    pub(super) fn frame(&mut self, tape: &Tape, frame: &Frame, line_timing: LineTiming) {
        let (rate, is_complete) = (frame.clock(tape), frame.number().is_some());
        if !self.has_frame && rate.is_some() && (is_complete || frame.lines.len() > self.rate_lines)
        {
            (self.rate, self.rate_lines) = (rate, frame.lines.len());
        }
        self.has_frame |= is_complete;
        if let Some(rate) = rate.filter(|_| is_complete) {
            self.frame_rates.add(rate.0 as f64, || tape.excerpt(frame.start()));
        }
        self.frames += u64::from(is_complete);
        self.stalls.frame(frame, line_timing);

        if let Some(stop) =
            self.short_stop.take().filter(|_| self.is_on_beat(tape, frame, line_timing))
        {
            // The lanes had nothing to send just then, and the raster went on without its clock.
            self.restarts -= 1;
            self.count(Pauses {
                first: Pause { kind: PauseKind::LanesGoOn, ..stop.first },
                ..stop
            });
        }
        let last = tape.time(frame.lines[frame.lines.len() - 1].start, RISING_SLOT);
        let period = self.rate.map_or(0.0, |rate| 1e12 / rate.0 as f64);
        self.last_line = last.map(|last| (last, period * line_timing.total.unwrap_or(0) as f64));
    }

    /// Whether `frame` has a line just where the raster before it would have had one.
    fn is_on_beat(&self, tape: &Tape, frame: &Frame, line_timing: LineTiming) -> bool {
        let end = tape.time(frame.lines[0].end - 1, RISING_SLOT);
        let (Some((last, line)), Some(end), Some(total)) = (self.last_line, end, line_timing.total)
        else {
            return false;
        };
        let words = (end.0 as f64 - last.0 as f64) / line * total as f64;
        (words.round() as u64 + 1) % total == line_timing.active % total
    }

    pub(super) fn pause(&mut self, tape: &Tape, word: u64, pause: &Pause, is_judged: bool) {
        let this_pause = || Pauses { first: pause.clone(), excerpt: tape.excerpt(word), count: 1 };
        let comes_back = pause.periods[1].is_some();
        self.short_stop = None;
        self.stalls.pause(tape, word, pause, is_judged, self.frames);
        match pause.kind {
            PauseKind::Stop if is_judged && comes_back => {
                self.restarts += 1;
                let (run, frames) = self.latest_restarts;
                self.latest_restarts =
                    (if self.frames - frames > 1 { 1 } else { run + 1 }, self.frames);
                self.restarts_in_a_row = self.restarts_in_a_row.max(self.latest_restarts.0);
                let length = (pause.time.end - pause.time.start) as f64;
                self.short_stop =
                    self.last_line.filter(|(_, line)| length < *line).map(|_| this_pause());
                self.count(this_pause());
            }
            _ if is_judged => self.count(this_pause()),
            kind if !kind.is_quiet() && self.last_line.is_some() => {
                self.start_up_pauses
                    .get_or_insert_with(|| Pauses { count: 0, ..this_pause() })
                    .count += 1;
            }
            _ => {}
        }
    }

    fn count(&mut self, new: Pauses) {
        match self.pauses.iter_mut().find(|old| old.first.kind == new.first.kind) {
            Some(old) => old.count += 1,
            None => self.pauses.push(new),
        }
    }

    pub(super) fn finish(&mut self, tape: &Tape, wiring: &Wiring) {
        self.stalls.finish(tape, wiring);
        self.last_pause = tape.pauses(tape.end()..u64::MAX).last().map(|(_, pause)| pause.kind);
    }
}

fn rate_of(window: &Window) -> Option<f64> {
    (window.periods >= RATE_PERIODS && window.time > 0)
        .then(|| f64::from(window.periods) * 1e12 / window.time as f64)
}
