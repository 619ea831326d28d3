//! Finds when a wire runs as a clock.

use crate::power::span::{MS, Span};

/// Pulses and pauses shorter than this form a burst, whose single edges are not stored.
pub(super) const BURST: f64 = 0.1 * MS;
/// The longest pulse of a clock, even of one that was slowed down for a simulation.
pub(super) const SLOWEST_PULSE: f64 = 5.0 * MS;
/// A clock has at least this many pulses in a row. Fewer pulses are a bouncing level.
pub(super) const CLOCK_PULSES: u64 = 4;
/// A clock has stopped after a pause of this many pulse lengths or periods. Shorter pauses of any
/// length appear if a logic analyzer samples more slowly than the clock runs.
const STOP_PULSES: f64 = 4.0;
/// A shorter pause is never a stop, since it might have been stored as part of a burst.
pub(super) const SHORTEST_STOP: f64 = 2.0 * BURST;

/// One pulse, or a burst of pulses.
#[derive(Clone, Copy)]
pub(super) struct High {
    pub span: Span,
    pub pulses: u64,
}

pub(in crate::power) struct Clocking {
    /// The spans in which pulses follow each other closely. A constant high level does not count.
    pub running: Vec<Span>,
    /// The longest mean period of any span in `running`, in picoseconds.
    pub period: f64,
    /// True if the wire has too few pulses to be a clock at any rate.
    pub is_dead: bool,
    /// True if the wire is high for four sevenths of its period, as a clock lane is.
    pub is_link_shaped: bool,
}

impl Clocking {
    pub(super) fn new(highs: &[High], is_link_shaped: bool, capture: Span) -> Clocking {
        let count = |highs: &[High]| highs.iter().map(|high| high.pulses).sum::<u64>();
        let mut running = Vec::new();
        let mut slowest = 0.0_f64;
        for chain in highs.chunk_by(follows).filter(|chain| count(chain) >= CLOCK_PULSES) {
            let start = chain[0].span.start;
            let end = chain[chain.len() - 1].span.end;
            let period = (end - start) / count(chain) as f64;
            slowest = slowest.max(period);
            // A run within a few periods of the capture's start or end may continue outside the
            // capture.
            let near = STOP_PULSES * period;
            running.push(Span {
                start: if start - capture.start > near { start } else { f64::NEG_INFINITY },
                end: if capture.end - end > near { end } else { f64::INFINITY },
            });
        }
        Clocking { running, period: slowest, is_dead: count(highs) < CLOCK_PULSES, is_link_shaped }
    }

    /// True if the clock starts or stops within the capture.
    pub fn is_gated(&self) -> bool {
        self.running.iter().any(|run| run.start.is_finite() || run.end.is_finite())
    }
}

fn follows(a: &High, b: &High) -> bool {
    let is_clocked = |high: &High| high.pulses > 1 || high.span.length() <= SLOWEST_PULSE;
    let longest_pause = match a.pulses {
        1 => (STOP_PULSES * a.span.length()).max(SHORTEST_STOP),
        _ => SHORTEST_STOP,
    };
    is_clocked(a) && is_clocked(b) && b.span.start - a.span.end <= longest_pause
}
