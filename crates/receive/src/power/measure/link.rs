//! Finds when the link sends valid data, and when a clock lane is stopped during that time.

use super::clock::SHORTEST_STOP;
use super::signals::Signals;
use super::trace::Trace;
use crate::power::probe::Role;
use crate::power::span::{MS, Span, gaps};

/// A clock may start or stop this many periods away from the signal that gates it, as it does
/// behind a synchronizer. That matters only if a simulation has slowed the clock down.
const GATE_PERIODS: f64 = 4.0;
/// A transmitter's PLL may take this long to lock after the link is enabled, and the clock may stop
/// this long before the link is disabled. That time is not a fault, but does not count as valid
/// data.
const PLL_LOCK: f64 = 10.0 * MS;

#[derive(Default)]
pub(in crate::power) struct Link<'a> {
    /// The spans in which data is valid.
    pub valid: Vec<Span>,
    /// Each clock lane that is stopped while the link signals valid data, and the first such span.
    pub stalls: Vec<(&'a Trace, Span)>,
}

impl<'a> Link<'a> {
    pub(super) fn new(signals: &Signals<'a>, channels: usize, capture: Span) -> Link<'a> {
        let Some(signal) = signals.link() else { return Link::default() };
        let is_clock = signal.probe.role == Role::Clock || signal.is_only_a_clock();
        let claimed = if is_clock { &signal.clocking.running } else { &signal.on };
        let mut link = Link { valid: claimed.clone(), stalls: Vec::new() };

        // The number of clocks that keep running. The panel needs one for each channel.
        let mut good = signals.clocks.len() - signals.other_clocks().len();
        for &clock in signals.other_clocks() {
            let is_too_slow_to_judge = clock.clocking.running.is_empty() && !clock.clocking.is_dead;
            if is_too_slow_to_judge || good >= channels {
                continue;
            }
            match confirmed(&link.valid, clock, capture) {
                Ok(valid) => {
                    link.valid = valid;
                    good += 1;
                }
                Err(stall) => link.stalls.push((clock, stall)),
            }
        }
        if good >= channels {
            link.stalls.clear();
        }
        link
    }
}

/// Shortens each span of `claimed` to the time in which `clock` runs, if the clock starts a little
/// late or stops a little early. Any other time without a clock is returned as the error.
fn confirmed(claimed: &[Span], clock: &Trace, capture: Span) -> Result<Vec<Span>, Span> {
    let slack = (GATE_PERIODS * clock.clocking.period).max(SHORTEST_STOP);
    let stopped = gaps(&clock.clocking.running);
    let mut valid = Vec::new();
    for &span in claimed {
        let mut rest = span;
        for stall in span.shared_with(&stopped) {
            let length = stall.cut_to(capture).length();
            let is_inside = stall.start > span.start && stall.end < span.end;
            if is_inside && length > SHORTEST_STOP || length > PLL_LOCK.max(slack) {
                return Err(stall.cut_to(capture));
            }
            if length > slack && stall.start == span.start {
                rest.start = stall.end;
            } else if length > slack {
                rest.end = stall.start;
            }
        }
        valid.extend((rest.start < rest.end).then_some(rest));
    }
    Ok(valid)
}
