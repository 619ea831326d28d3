//! Measures the link clocks: frequency, duty cycle, the skew between them, and pauses.

use lvdssim_link::{CLOCK_WORD, Hertz, Picoseconds, SLOTS};

use super::frame::Frame;
use super::line_timing::LineTiming;
use super::rate::{Extremes, Rates};
use super::spread::RateHistory;
use super::stalls::Stalls;
use super::wiring::Wiring;
use crate::excerpt::Excerpt;
use crate::pins::members;
use crate::sample::pause::{Pause, PauseKind};
use crate::sample::slots::RISING_SLOT;
use crate::sample::tape::Tape;
use crate::sample::window::Window;

/// The minimum periods in a window from which a frequency is calculated. With fewer, jitter
/// matters.
const RATE_PERIODS: u32 = 16;
/// The tolerance for a clock's high time, in slots. It is below 0.5, so that a clock with 50% duty
/// is neither 4:3 nor 3:4.
const SHAPE_TOLERANCE: f64 = 0.3;

/// What was measured of the link clocks.
#[derive(Clone, Default)]
pub(crate) struct Clock {
    /// The frequency of the link clock over the first complete frame, or else over the partial
    /// frame with the most lines, or else over the latest window. It is `None` if the capture has
    /// no times.
    pub rate: Option<Hertz>,
    /// The number of lines over which `rate` was measured.
    rate_lines: usize,
    /// The minimum and maximum link clock frequency, in Hz, each measured over one complete frame.
    pub frame_rates: Extremes,
    /// The link clock frequency in the windows after start-up.
    pub rates: Rates,
    pub history: RateHistory,
    frames: u64,
    /// True if a frame has been complete since the last [`Clock::clear_timing`].
    has_frame: bool,
    /// For each clock, the sums after start-up (index 0) and over the whole capture (index 1).
    shapes: [[Sums; 2]; 2],
    /// The pauses after start-up, with one entry for each kind.
    pub pauses: Vec<Pauses>,
    /// The number of stops after start-up from which the clock starts again.
    pub restarts: u64,
    /// The length of the longest series of such restarts that are at most one complete frame apart.
    pub restarts_in_a_row: u64,
    /// The length of the latest such series.
    latest_series: u64,
    /// The number of complete frames before the latest restart.
    frames_at_restart: u64,
    /// The stops after which the raster may have continued where it was.
    pub stalls: Stalls,
    /// The pauses in start-up that follow at least one line, and in which the pins are not quiet.
    pub start_up_pauses: Option<Pauses>,
    /// The kind of the pause in which the capture ends, even if that is in start-up.
    pub last_pause: Option<PauseKind>,
    /// The start time of the last line, and the line period in picoseconds.
    last_line: Option<(Picoseconds, f64)>,
    /// The last pause, if it was a stop after start-up that was shorter than a line.
    short_stop: Option<Pauses>,
}

/// A number of pauses, with the first of them.
#[derive(Clone)]
pub(crate) struct Pauses {
    pub first: Pause,
    /// The words where the first pause starts.
    pub excerpt: Excerpt,
    pub count: u64,
}

/// The mean waveform of one clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape {
    /// The high time, in slots.
    pub high: f64,
    /// The delay from the rising edge of clock 0 to the rising edge of this clock, in slots.
    pub rise: f64,
}

impl Shape {
    /// The shape of a clock that is high for `high` slots and has no delay.
    pub const fn high_for(high: f64) -> Shape {
        Shape { high, rise: 0.0 }
    }

    /// True if the duty cycle is 4:3 or 3:4, which is rare for any signal but a clock lane.
    pub fn has_lane_duty(self) -> bool {
        self.is_four_to_three() || Shape::high_for(SLOTS as f64 - self.high).is_four_to_three()
    }

    /// True if the clock is high for about this many slots.
    pub fn is_high_for(self, slots: f64) -> bool {
        (self.high - slots).abs() <= SHAPE_TOLERANCE
    }

    /// True if the duty cycle is 4:3, as the standard clock word gives.
    pub fn is_four_to_three(self) -> bool {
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
    /// The shape of a clock after start-up, or else over the whole capture. It is `None` if no
    /// period of that clock was measured.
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

    /// Clears the frequency statistics and the stalls. The next complete frame sets `rate` again.
    pub(super) fn clear_timing(&mut self) {
        self.has_frame = false;
        self.frame_rates = Extremes::default();
        self.rates = Rates::default();
        self.history = RateHistory::default();
        self.stalls = Stalls::default();
    }

    /// Adds a window after start-up. `end` is the number of the word after the window.
    pub(super) fn add(&mut self, tape: &Tape, end: u64, window: &Window) {
        let lanes = tape.planes.len();
        self.add_shape(window, lanes, 0);
        if let Some((rate, clock)) = rate_of(window).zip(members(window.pins >> lanes).next()) {
            let word = |back: u64| (end - 1).saturating_sub(back * u64::from(window.periods));
            self.rates.add(clock, rate, !self.has_frame, |back| tape.excerpt(word(back)));
            self.history.add(clock, end, window.periods, rate);
        }
    }

    /// Adds a window from any part of the capture, including start-up.
    pub(crate) fn survey(&mut self, window: &Window, lanes: usize) {
        self.add_shape(window, lanes, 1);
        if self.rate_lines == 0 {
            self.rate = rate_of(window).map(|rate| Hertz(rate.max(1.0) as u64)).or(self.rate);
        }
    }

    fn add_shape(&mut self, window: &Window, lanes: usize, which: usize) {
        for clock in members(window.pins >> lanes) {
            let sums = &mut self.shapes[clock][which];
            let periods = f64::from(window.periods);
            sums.periods += periods;
            sums.high += periods * f64::from(window.high_slots);
            sums.rise += periods * f64::from(window.behind_lead);
        }
    }

    pub(super) fn frame(&mut self, tape: &Tape, frame: &Frame, line_timing: LineTiming) {
        let rate = frame.clock(tape);
        let is_complete = frame.number().is_some();
        if !self.has_frame && rate.is_some() && (is_complete || frame.lines.len() > self.rate_lines)
        {
            self.rate = rate;
            self.rate_lines = frame.lines.len();
        }
        self.has_frame |= is_complete;
        if is_complete && let Some(rate) = rate {
            self.frame_rates.add(rate.0 as f64, || tape.excerpt(frame.start()));
        }
        self.frames += u64::from(is_complete);
        self.stalls.frame(frame, line_timing);

        if let Some(stop) = self.short_stop.take()
            && self.keeps_line_phase(tape, frame, line_timing)
        {
            // The raster kept running, so only the clock stopped. The lanes happened to be
            // constant.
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

    /// True if the first line of `frame` ends a whole number of line periods after the previous
    /// line.
    fn keeps_line_phase(&self, tape: &Tape, frame: &Frame, line_timing: LineTiming) -> bool {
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
                let is_in_series = self.frames - self.frames_at_restart <= 1;
                self.latest_series = if is_in_series { self.latest_series + 1 } else { 1 };
                self.frames_at_restart = self.frames;
                self.restarts_in_a_row = self.restarts_in_a_row.max(self.latest_series);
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

/// The clock frequency during `window` in Hz, if the window is long enough and has times.
fn rate_of(window: &Window) -> Option<f64> {
    (window.periods >= RATE_PERIODS && window.time > 0)
        .then(|| f64::from(window.periods) * 1e12 / window.time as f64)
}
