//! Checks that the clock of the buses is regular, and classifies the pause where it is not.

use crate::sample::pause::{MAX_PERIOD_RATIO, PERIOD_TOLERANCE_DIVISOR, PauseKind};

/// With no edge for this many periods, the clock has stopped. One missing pulse is shorter.
const STOPPED_PERIODS: u64 = 3;
/// The number of times that a reset may change the buses while their clock is stopped.
const RESET_CHANGES: u32 = 4;

/// The interval between two sampling edges of the clock.
pub(super) enum Span {
    /// A regular period, with its start time.
    Period(u64),
    /// A pause or a part of one, with its start time.
    Lost(u64, PauseKind),
}

pub(super) struct ClockTracker {
    usual: u64,
    period: u64,
    is_steady: bool,
    last_edge: Option<u64>,
    /// The number of times that the buses have changed since the last edge.
    changes: u32,
    /// The cause of a pause since the last edge, other than the timing of the edges.
    interruption: Option<PauseKind>,
}

impl ClockTracker {
    pub fn new(period: u64) -> ClockTracker {
        let period = period.max(1);
        ClockTracker {
            usual: period,
            period,
            is_steady: false,
            last_edge: None,
            changes: 0,
            interruption: None,
        }
    }

    pub fn count_changes(&mut self, times: u32) {
        self.changes = self.changes.saturating_add(times);
    }

    /// Reports the cause of a pause. `DumpOff` is never replaced, because switching the dump off
    /// also makes the clock unknown.
    pub fn interrupt(&mut self, kind: PauseKind) {
        self.interruption =
            self.interruption.filter(|&known| known == PauseKind::DumpOff).or(Some(kind));
    }

    /// Handles an edge at `time`. Returns the span that it ends, or `None` for the first edge.
    pub fn edge(&mut self, time: u64) -> Option<Span> {
        let span = self.last_edge.replace(time).map(|start| {
            let length = time - start;
            let near = |other: u64| length.abs_diff(other) <= other / PERIOD_TOLERANCE_DIVISOR;
            let is_steady = near(self.period) && length / MAX_PERIOD_RATIO <= self.usual
                || !self.is_steady && near(self.usual);
            let kind = self.kind(length);
            self.period = length;
            self.is_steady = is_steady && self.interruption.is_none();
            if self.is_steady { Span::Period(start) } else { Span::Lost(start, kind) }
        });
        self.changes = 0;
        self.interruption = None;
        span
    }

    /// The span in which the capture ends at `time`. A period counts if it is nearly complete.
    pub fn finish(&self, time: u64) -> Option<Span> {
        let start = self.last_edge?;
        let length = time.saturating_sub(start);
        if self.interruption.is_some() || length / STOPPED_PERIODS >= self.period {
            Some(Span::Lost(start, self.kind(length)))
        } else {
            (self.is_steady && length >= self.period - self.period / PERIOD_TOLERANCE_DIVISOR)
                .then_some(Span::Period(start))
        }
    }

    /// The length of the last span.
    pub fn period(&self) -> u64 {
        self.period
    }

    fn kind(&self, length: u64) -> PauseKind {
        self.interruption.unwrap_or(if length / STOPPED_PERIODS < self.period {
            PauseKind::Irregular
        } else if self.changes <= RESET_CHANGES {
            PauseKind::Stop
        } else {
            PauseKind::LanesGoOn
        })
    }
}
