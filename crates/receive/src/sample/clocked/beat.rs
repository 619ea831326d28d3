//! Whether the clock of some buses keeps its beat, and what happens where it does not.

use crate::sample::pause::{BEAT_PARTS, PauseKind, SLOWEST};

/// With no edge for this many periods, the clock stands still. One missed beat is fewer.
const STILL_PERIODS: u64 = 3;
/// The changes that a reset gives the buses while their clock stands still.
const RESET_CHANGES: u32 = 4;

/// What lies between two edges.
pub(super) enum Span {
    /// A period, which began then.
    Period(u64),
    /// No period, from then on.
    Lost(u64, PauseKind),
}

pub(super) struct Beat {
    usual: u64,
    period: u64,
    is_steady: bool,
    last_edge: Option<u64>,
    /// Since that edge: how often the buses have changed, and what else has ended the beat.
    changes: u32,
    upset: Option<PauseKind>,
}

impl Beat {
    pub fn new(period: u64) -> Beat {
        let period = period.max(1);
        Beat { usual: period, period, is_steady: false, last_edge: None, changes: 0, upset: None }
    }

    pub fn buses_change(&mut self, times: u32) {
        self.changes = self.changes.saturating_add(times);
    }

    /// A dump that is switched off makes the clock unknown too.
    pub fn upset(&mut self, kind: PauseKind) {
        self.upset = self.upset.filter(|&known| known == PauseKind::DumpOff).or(Some(kind));
    }

    /// The span that an edge at `time` ends, unless it is the first.
    pub fn edge(&mut self, time: u64) -> Option<Span> {
        let span = self.last_edge.replace(time).map(|start| {
            let length = time - start;
            let near = |other: u64| length.abs_diff(other) <= other / BEAT_PARTS;
            let is_steady = near(self.period) && length / SLOWEST <= self.usual
                || !self.is_steady && near(self.usual);
            let kind = self.kind(length);
            (self.period, self.is_steady) = (length, is_steady && self.upset.is_none());
            if self.is_steady { Span::Period(start) } else { Span::Lost(start, kind) }
        });
        (self.changes, self.upset) = (0, None);
        span
    }

    /// The span that the capture ends in at `time`. A period counts if nearly all of it is there.
    pub fn finish(&self, time: u64) -> Option<Span> {
        let start = self.last_edge?;
        let length = time.saturating_sub(start);
        if self.upset.is_some() || length / STILL_PERIODS >= self.period {
            Some(Span::Lost(start, self.kind(length)))
        } else {
            (self.is_steady && length >= self.period - self.period / BEAT_PARTS)
                .then_some(Span::Period(start))
        }
    }

    /// The length of the last span.
    pub fn period(&self) -> u64 {
        self.period
    }

    fn kind(&self, length: u64) -> PauseKind {
        self.upset.unwrap_or(match length / STILL_PERIODS >= self.period {
            true if self.changes <= RESET_CHANGES => PauseKind::Stop,
            true => PauseKind::LanesGoOn,
            false => PauseKind::OffBeat,
        })
    }
}
