//! Selects the signals of a large file that are examined. The time of the later steps is quadratic
//! in the number of signals, so this step limits that number, in linear time.

use std::cmp::Reverse;

use lvdssim_wave::{Signal, Wire};

use super::rate::AtRate;
use super::scope::{self, NamedWire, Scopes};
use crate::locate::families;
use crate::locate::survey::NARROW;
use crate::names;

/// The number of outermost scopes that are examined. The same number of the likeliest other scopes
/// is examined too.
const MAX_SCOPES: usize = 12;
/// The maximum number of wires that are examined in each scope.
const MAX_WIRES: usize = 512;

/// How likely a signal is to be part of a link. Each field takes priority over all later fields.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Likelihood {
    /// True if a wire has a 4:3 or 3:4 duty cycle, which is rare except on a clock lane.
    has_lane_duty: bool,
    is_named: bool,
    has_been_idle: bool,
    is_serial: bool,
    is_periodic: bool,
    narrowness: Reverse<u32>,
}

impl AtRate<'_> {
    fn likelihood(&self, signal: &Signal) -> Likelihood {
        let mut found = Likelihood { narrowness: Reverse(signal.width()), ..Likelihood::default() };
        for wire in (0..signal.width()).map(|bit| Wire { net: signal.net(), bit }) {
            let mut given = self.given.lanes.iter().chain(&self.given.clocks);
            let is_given = given.any(|given| given.wire() == wire);
            found.is_serial |= is_given || self.is_serial(wire);
            found.has_been_idle |= is_given || self.is_serial(wire) && self.has_been_idle(wire);
            found.has_lane_duty |= is_given || self.has_lane_duty(wire);
            found.is_periodic |= self.clock_timing(wire).is_some();
        }
        found
    }

    /// The wires of each of the likeliest `scopes`, outermost scope first.
    pub fn likeliest(&self, scopes: &Scopes) -> Vec<Vec<NamedWire>> {
        let mut near = Vec::new();
        for (path, signals) in scopes {
            let mut signals: Vec<(&Signal, Likelihood)> =
                signals.iter().map(|&signal| (signal, self.likelihood(signal))).collect();
            if !signals.iter().any(|(_, found)| found.is_serial || found.is_periodic) {
                continue;
            }
            for (signal, found) in &mut signals {
                found.is_named = names::says_pin(signal.name()) || names::says_clock(signal.name());
            }
            let all = signals.iter().map(|(_, found)| *found);
            let best_clock = all.clone().filter(|found| found.is_periodic).max();
            let best_lane = all.filter(|found| found.is_serial).max();
            let place = (best_lane.is_none(), path.matches('.').count());
            let has_lane_duty = best_clock.is_some_and(|found| found.has_lane_duty);
            near.push((place, Reverse((has_lane_duty, best_lane, best_clock)), signals));
        }
        near.sort_by_key(|(place, likelihood, _)| (*place, *likelihood));
        let mut further = near.split_off(near.len().min(MAX_SCOPES));
        further.sort_by_key(|(_, likelihood, _)| *likelihood);
        near.extend(further.into_iter().take(MAX_SCOPES));
        near.into_iter()
            .map(|(.., signals)| scope::wires(&likeliest_signals(signals), self.survey))
            .collect()
    }
}

/// The likeliest of a scope's signals, in their original order. A dead lane is kept together with
/// the other lanes of its family.
fn likeliest_signals(mut signals: Vec<(&Signal, Likelihood)>) -> Vec<&Signal> {
    signals.retain(|(signal, found)| signal.width() <= NARROW || found.is_serial);
    let stems = signals.iter().map(|(signal, found)| (names::stem(signal.name()), *found));
    let likelihoods = families::best_ranks(stems.collect(), NARROW as usize);
    let mut kept: Vec<usize> = (0..signals.len()).collect();
    kept.sort_by_key(|&index| Reverse(likelihoods[index]));
    let mut wires = 0;
    kept.retain(|&index| {
        let (signal, _) = signals[index];
        wires += signal.width() as usize;
        wires <= MAX_WIRES
    });
    kept.sort_unstable();
    kept.into_iter().map(|index| signals[index]).map(|(signal, _)| signal).collect()
}
