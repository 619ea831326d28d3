//! Telling a link that stops from a clock that fails.

use lvdssim_link::SLOTS;
use lvdssim_wave::Step;

use super::layout::Layout;
use crate::pins::{PinSet, members};
use crate::sample::pause::{Pause, PauseKind};

/// The periods for which nothing may move for it to be a stop. One missed beat is fewer.
const QUIET_PERIODS: u64 = 2;
/// The periods by which lanes may outlast their clock, or start before it: a serializer's pipeline.
const PIPELINE_PERIODS: u64 = 8;
/// The edges that a reset gives a wire while the link is stopped: to its idle level, and back.
const RESET_EDGES: u8 = 2;
/// A clock that has pulsed this often since a stop, and has no beat yet, is not a PLL that is
/// still locking.
const LOCKING_BEATS: u64 = 64;

/// Watches the pins from the clock's last good edge until it has its beat again.
#[derive(Clone)]
pub(super) struct Silence {
    layout: Layout,
    clock: u32,
    start: u64,
    period: u64,
    follows_words: bool,
    last: Step,
    is_quiet: bool,
    clock_edges: u64,
    /// Once all has gone quiet, each pin's edges, and when one first had more than a reset's.
    edges: [u8; PinSet::BITS as usize],
    busy_since: Option<u64>,
    /// Set once later steps cannot change it.
    kind: Option<PauseKind>,
    /// The clock's rising edges since then.
    stray_beats: u64,
}

impl Silence {
    /// It starts at `last`, the clock's last good edge or else the start of the capture.
    pub fn new(layout: Layout, clock: u32, last: Step, period: u64, follows_words: bool) -> Self {
        Silence {
            layout,
            clock,
            start: last.time,
            period,
            follows_words,
            last,
            is_quiet: false,
            clock_edges: 0,
            edges: Default::default(),
            busy_since: None,
            kind: None,
            stray_beats: 0,
        }
    }

    pub fn watch(&mut self, steps: &[Step]) {
        for step in steps {
            self.hold_until(step.time);
            let known = !(self.last.unknown | step.unknown);
            let edges = (self.last.high ^ step.high) & known;
            let rises = step.high & !self.last.high & self.clock != 0;
            self.last = *step;
            self.clock_edges += u64::from(edges & self.clock != 0);
            if self.kind.is_some() {
                self.stray_beats += u64::from(rises);
            } else if self.is_quiet && rises {
                self.kind = Some(self.after_quiet(step.time));
            } else if self.is_quiet {
                self.count(edges & !self.clock, step.time);
            } else if step.time - self.start > self.periods(PIPELINE_PERIODS) {
                self.kind = Some(self.never_quiet());
            }
        }
    }

    /// The levels have stood until `time`.
    fn hold_until(&mut self, time: u64) {
        let held = time.saturating_sub(self.last.time);
        let undefined = self.layout.undefined_clocks(&self.last);
        if self.is_quiet || self.kind.is_some() {
            // What follows a stop is start-up.
        } else if self.layout.is_dump_off(&self.last) {
            self.kind = Some(PauseKind::DumpOff);
        } else if undefined != 0 && held > self.period / (2 * SLOTS as u64) {
            self.kind = Some(PauseKind::UnknownClock(undefined));
        } else {
            self.is_quiet = held >= self.periods(QUIET_PERIODS);
        }
    }

    fn count(&mut self, edges: u32, time: u64) {
        for pin in members(self.layout.pins_of(edges & ((1 << self.layout.pins) - 1))) {
            self.edges[pin] = self.edges[pin].saturating_add(1);
            if self.edges[pin] > RESET_EDGES {
                self.busy_since.get_or_insert(time);
            }
        }
    }

    fn after_quiet(&self, time: u64) -> PauseKind {
        match self.busy_since {
            Some(since) if time - since > self.periods(PIPELINE_PERIODS) => PauseKind::LanesGoOn,
            _ => PauseKind::Stop,
        }
    }

    fn never_quiet(&self) -> PauseKind {
        let has_stood = self.clock_edges <= 1 && self.last.time - self.start > self.period;
        if has_stood { PauseKind::LanesGoOn } else { PauseKind::OffBeat }
    }

    fn periods(&self, count: u64) -> u64 {
        self.period.saturating_mul(count)
    }

    /// The pause, since the clock has a beat of `period` again from `time` on.
    pub fn resume(self, time: u64, period: u64) -> Pause {
        self.pause(time, Some(period), self.kind.unwrap_or(PauseKind::OffBeat))
    }

    /// The pause, since the capture ends at `time`. There is none if the clock's next edge is only
    /// just due.
    pub fn finish(mut self, time: u64) -> Option<Pause> {
        self.hold_until(time);
        let is_overdue = self.last.time - self.start > self.periods(QUIET_PERIODS);
        let kind = match self.kind {
            Some(PauseKind::Stop) if self.stray_beats > LOCKING_BEATS => PauseKind::OffBeat,
            Some(kind) => kind,
            None if self.is_quiet && self.busy_since.is_some() => self.after_quiet(time),
            None if self.is_quiet => PauseKind::Stop,
            None if is_overdue || self.clock_edges > 1 => self.never_quiet(),
            None => return None,
        };
        Some(self.pause(time, None, kind))
    }

    fn pause(&self, end: u64, period: Option<u64>, kind: PauseKind) -> Pause {
        let periods = [self.follows_words.then_some(self.period), period];
        Pause { time: self.start..end, periods, beats: self.stray_beats, kind }
    }
}
