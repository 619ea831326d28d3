//! When a wire runs as a clock.

use crate::power::span::{MS, Span};

/// Pulses and pauses shorter than this are a burst, whose edges need not be kept.
pub(super) const BURST: f64 = 0.1 * MS;
/// A clock that was slowed down for a simulation still has no longer pulses than this.
pub(super) const SLOWEST_PULSE: f64 = 5.0 * MS;
/// A clock has this many pulses in a row. Fewer are a bouncing level.
pub(super) const CLOCK_PULSES: u64 = 4;
/// A clock has stopped after a pause of this many pulses or periods. A logic analyzer that is
/// slower than the clock sees shorter pauses of any length.
const STOP_PULSES: f64 = 4.0;
/// No shorter pause is a stop, since it might have been kept as part of a burst.
pub(super) const SHORTEST_STOP: f64 = 2.0 * BURST;

/// One pulse, or a burst of them.
#[derive(Clone, Copy)]
pub(super) struct High {
    pub span: Span,
    pub pulses: u64,
}

pub(in crate::power) struct Clocking {
    /// The times when pulses follow each other closely. A level that is held does not run.
    pub running: Vec<Span>,
    /// The mean period of the slowest of those times.
    pub period: f64,
    /// Whether it has too few pulses to be a clock at any rate.
    pub is_dead: bool,
    /// Whether it is high for four sevenths of its period, as a clock lane is.
    pub is_link_shaped: bool,
}

impl Clocking {
    pub(super) fn new(highs: &[High], is_link_shaped: bool, capture: Span) -> Clocking {
        let count = |highs: &[High]| highs.iter().map(|high| high.pulses).sum::<u64>();
        let (mut running, mut slowest) = (Vec::new(), 0.0_f64);
        for chain in highs.chunk_by(follows).filter(|chain| count(chain) >= CLOCK_PULSES) {
            let (start, end) = (chain[0].span.start, chain[chain.len() - 1].span.end);
            let period = (end - start) / count(chain) as f64;
            slowest = slowest.max(period);
            // A run that comes within a few periods of an end of the capture may go on past it.
            let near = STOP_PULSES * period;
            running.push(Span {
                start: if start - capture.start > near { start } else { f64::NEG_INFINITY },
                end: if capture.end - end > near { end } else { f64::INFINITY },
            });
        }
        Clocking { running, period: slowest, is_dead: count(highs) < CLOCK_PULSES, is_link_shaped }
    }

    /// Whether the capture shows it start or stop.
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
