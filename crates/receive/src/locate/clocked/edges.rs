//! The recorded edges of a clock. Time is measured by counting these edges, so spread spectrum,
//! jitter and a different frequency before a PLL locks have no effect.

use lvdssim_wave::Wire;

use super::bus_trace::BusTrace;
use crate::locate::bus::Bus;
use crate::locate::survey::Survey;
use crate::names::{self, Word};

/// A wire counts as a clock if it has a run of more than this many equal pulses.
const STEADY_PERIODS: u32 = 6;
/// The number of periods from which a clock's frequency is measured.
const MEASURED_PERIODS: usize = 16;

/// A wire that toggles like a clock.
pub(super) struct RecordedClock<'a> {
    /// The names of the wire and of its copies. If some are named as clocks, only those are kept.
    pub names: Vec<&'a Bus>,
    pub is_named: bool,
    edges: BusTrace,
}

/// The usual period of `wire`, if it toggles like a clock.
pub(super) fn period(survey: &Survey, wire: Wire) -> Option<f64> {
    let run = survey.pulses(wire)?.trains[1].best;
    if run.count > STEADY_PERIODS { run.period() } else { None }
}

impl<'a> RecordedClock<'a> {
    pub fn new(mut names: Vec<&'a Bus>, edges: BusTrace) -> RecordedClock<'a> {
        let says_clock = |bus: &&Bus| names::says(bus.name(), &[Word::Clock, Word::ClockEnable]);
        let is_named = names.iter().any(says_clock);
        names.retain(|bus| !is_named || says_clock(bus));
        RecordedClock { names, is_named, edges }
    }

    pub fn usual_period(&self, survey: &Survey) -> Option<f64> {
        period(survey, self.edges.bus.wires[0])
    }

    /// The index of the last rising edge at or before `time`.
    fn rise_before(&self, time: u64) -> Option<usize> {
        let edges = &self.edges.changes;
        let last = edges.partition_point(|&(edge, _)| edge <= time).checked_sub(1)?;
        let (_, level) = edges[last];
        last.checked_sub(usize::from(level == 0))
    }

    /// The number of recorded periods before `time`, with a fraction. `None` if the clock was not
    /// recorded at that time.
    pub fn cycles(&self, time: u64) -> Option<f64> {
        let index = self.rise_before(time)?;
        let edge = |index: usize| self.edges.changes.get(index).map(|&(time, _)| time);
        let rise = edge(index)?;
        let period = match edge(index + 2) {
            Some(next) => next - rise,
            None => {
                Some(rise - edge(index.checked_sub(2)?)?).filter(|&last| time - rise < 2 * last)?
            }
        };
        Some((index / 2) as f64 + (time - rise) as f64 / period as f64)
    }

    /// The median of the periods that follow `time`.
    pub fn period_at(&self, time: u64) -> Option<f64> {
        let rises = self.edges.changes[self.rise_before(time)?..].iter().step_by(2);
        let rises: Vec<u64> = rises.take(MEASURED_PERIODS + 1).map(|&(edge, _)| edge).collect();
        let mut periods: Vec<u64> = rises.windows(2).map(|pair| pair[1] - pair[0]).collect();
        periods.sort_unstable();
        Some(*periods.get(periods.len() / 2)? as f64)
    }

    /// The last edge before a change at `time`: true if it is rising, and the delay from the edge
    /// to the change.
    pub fn edge_before(&self, time: u64, period: f64) -> Option<(bool, f64)> {
        // Rounding may put the edge slightly after the change.
        let late = time.saturating_add((period / 100.0) as u64);
        let edges = &self.edges.changes;
        let (edge, level) =
            edges[edges.partition_point(|&(edge, _)| edge <= late).checked_sub(1)?];
        Some((level != 0, time.saturating_sub(edge) as f64))
    }
}
