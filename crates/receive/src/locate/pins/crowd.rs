//! Which signals of a large file are examined. The later steps take time in the square of their
//! number, so this step bounds that number, in linear time.

use std::cmp::Reverse;

use lvdssim_wave::{Signal, Wire};

use super::rate::AtRate;
use super::scope::{self, Named, Scopes};
use crate::locate::families;
use crate::locate::survey::NARROW;
use crate::names;

/// So many of the outermost scopes are examined, and as many of the likeliest others.
const MAX_SCOPES: usize = 12;
/// The most wires that are examined in each.
const MAX_WIRES: usize = 512;

/// How likely a signal is to be part of a link. An earlier field outweighs all later ones.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Likelihood {
    /// Hardly anything but a clock lane is 4:3.
    is_shaped: bool,
    is_named: bool,
    rests: bool,
    is_serial: bool,
    ticks: bool,
    narrowness: Reverse<u32>,
}

impl AtRate<'_> {
    fn likelihood(&self, signal: &Signal) -> Likelihood {
        let mut found = Likelihood { narrowness: Reverse(signal.width()), ..Likelihood::default() };
        for wire in (0..signal.width()).map(|bit| Wire { net: signal.net(), bit }) {
            let mut given = self.given.lanes.iter().chain(&self.given.clocks);
            let is_given = given.any(|given| given.wire() == wire);
            found.is_serial |= is_given || self.is_serial(wire);
            found.rests |= is_given || self.is_serial(wire) && self.rests(wire);
            found.is_shaped |= is_given || self.is_shaped(wire);
            found.ticks |= self.beat(wire).is_some();
        }
        found
    }

    /// The wires of the likeliest of `scopes`, the outermost first.
    pub fn likeliest(&self, scopes: &Scopes) -> Vec<Vec<Named>> {
        let mut near = Vec::new();
        for (path, signals) in scopes {
            let mut signals: Vec<(&Signal, Likelihood)> =
                signals.iter().map(|&signal| (signal, self.likelihood(signal))).collect();
            if !signals.iter().any(|(_, found)| found.is_serial || found.ticks) {
                continue;
            }
            for (signal, found) in &mut signals {
                found.is_named = names::says_pin(signal.name()) || names::says_clock(signal.name());
            }
            let all = signals.iter().map(|(_, found)| *found);
            let best_clock = all.clone().filter(|found| found.ticks).max();
            let best_lane = all.filter(|found| found.is_serial).max();
            let place = (best_lane.is_none(), path.matches('.').count());
            let is_shaped = best_clock.is_some_and(|found| found.is_shaped);
            near.push((place, Reverse((is_shaped, best_lane, best_clock)), signals));
        }
        near.sort_by_key(|(place, likelihood, _)| (*place, *likelihood));
        let mut further = near.split_off(near.len().min(MAX_SCOPES));
        further.sort_by_key(|(_, likelihood, _)| *likelihood);
        near.extend(further.into_iter().take(MAX_SCOPES));
        near.into_iter().map(|(.., signals)| scope::wires(&thinned(signals), self.survey)).collect()
    }
}

/// The likeliest of a scope's signals, in their order. A dead lane goes with the others of its name.
fn thinned(mut signals: Vec<(&Signal, Likelihood)>) -> Vec<&Signal> {
    signals.retain(|(signal, found)| signal.width() <= NARROW || found.is_serial);
    let stems = signals.iter().map(|(signal, found)| (names::stem(signal.name()), *found));
    let likelihoods = families::best_ranks(stems.collect(), NARROW as usize);
    let mut kept: Vec<usize> = (0..signals.len()).collect();
    kept.sort_by_key(|&index| Reverse(likelihoods[index]));
    let mut wires = 0;
    kept.retain(|&index| {
        wires += signals[index].0.width() as usize;
        wires <= MAX_WIRES
    });
    kept.sort_unstable();
    kept.into_iter().map(|index| signals[index].0).collect()
}
