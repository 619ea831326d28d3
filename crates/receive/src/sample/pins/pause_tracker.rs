//! Classifies a pause at the pins: distinguishes a link that stops from a clock that fails.

use lvdssim_link::SLOTS;
use lvdssim_wave::Step;

use super::layout::Layout;
use crate::pins::{PinSet, members};
use crate::sample::pause::{Pause, PauseKind};

/// A stop needs this many periods without any change. One missing clock pulse is shorter.
const QUIET_PERIODS: u64 = 2;
/// The lanes may stop this many periods after their clock, or start this many before it, because a
/// serializer has a pipeline.
const PIPELINE_PERIODS: u64 = 8;
/// The edges that a reset may cause on a wire while the link is stopped: to idle level, and back.
const RESET_EDGES: u8 = 2;
/// After a stop, a PLL that is locking may send this many irregular pulses. More are a clock fault.
const LOCKING_PULSES: u64 = 64;

/// Watches the pins from the clock's last regular edge until the clock is regular again.
#[derive(Clone)]
pub(super) struct PauseTracker {
    layout: Layout,
    clock: u32,
    start: u64,
    period: u64,
    /// True if words were sampled directly before the pause.
    follows_words: bool,
    last: Step,
    /// True once no wire has changed for [`QUIET_PERIODS`].
    is_quiet: bool,
    clock_edges: u64,
    /// The number of edges on each pin since `is_quiet` was set.
    edges: [u8; PinSet::BITS as usize],
    /// The time at which a pin first had more than [`RESET_EDGES`] of those edges.
    busy_since: Option<u64>,
    /// The kind of the pause, once later steps cannot change it.
    kind: Option<PauseKind>,
    /// The number of rising clock edges since `kind` was set.
    irregular_pulses: u64,
}

impl PauseTracker {
    /// `last` is the step of the clock's last regular edge, or else the first step of the capture.
    pub fn new(layout: Layout, clock: u32, last: Step, period: u64, follows_words: bool) -> Self {
        PauseTracker {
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
            irregular_pulses: 0,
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
                self.irregular_pulses += u64::from(rises);
            } else if self.is_quiet && rises {
                self.kind = Some(self.after_quiet(step.time));
            } else if self.is_quiet {
                self.count(edges & !self.clock, step.time);
            } else if step.time - self.start > self.periods(PIPELINE_PERIODS) {
                self.kind = Some(self.never_quiet());
            }
        }
    }

    /// Accounts for the levels of the last step, which have been constant until `time`.
    fn hold_until(&mut self, time: u64) {
        let held = time.saturating_sub(self.last.time);
        let undefined = self.layout.undefined_clocks(&self.last);
        if self.is_quiet || self.kind.is_some() {
            // What follows a stop is start-up, so it is not classified.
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
        let has_stopped = self.clock_edges <= 1 && self.last.time - self.start > self.period;
        if has_stopped { PauseKind::LanesGoOn } else { PauseKind::Irregular }
    }

    fn periods(&self, count: u64) -> u64 {
        self.period.saturating_mul(count)
    }

    /// Ends the pause at `time`, from which the clock is regular again with this `period`.
    pub fn resume(self, time: u64, period: u64) -> Pause {
        self.pause(time, Some(period), self.kind.unwrap_or(PauseKind::Irregular))
    }

    /// Ends the pause at `time`, the end of the capture. Returns `None` if the clock's next edge is
    /// not overdue.
    pub fn finish(mut self, time: u64) -> Option<Pause> {
        self.hold_until(time);
        let is_overdue = self.last.time - self.start > self.periods(QUIET_PERIODS);
        let kind = match self.kind {
            Some(PauseKind::Stop) if self.irregular_pulses > LOCKING_PULSES => PauseKind::Irregular,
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
        Pause { time: self.start..end, periods, beats: self.irregular_pulses, kind }
    }
}
