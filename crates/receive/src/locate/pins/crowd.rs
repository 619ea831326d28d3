//! Which signals of a large file are looked into. What follows takes time in the square of their
//! number, so it is bounded here, by what each wire does and in time that is linear.

use std::collections::BTreeMap;

use lvdssim_wave::{Signal, Wire};

use super::finder::Finder;
use super::scope::{self, Named};
use super::survey::NARROW;
use crate::locate::evidence::{bonus, by_family};
use crate::names;
use crate::pins::LANE_COUNTS;

/// The scopes that are looked into: so many of the outermost, and as many of the likeliest.
const MAX_SCOPES: usize = 12;
/// The wires that are looked at in each, unless it has no more than that.
const MAX_WIRES: usize = 512;

// What makes a signal likely. Hardly anything but a clock lane is 4:3.
const SHAPED_POINTS: f64 = 8.0;
const NAME_POINTS: f64 = 3.0;
const RESTS_POINTS: f64 = 2.0;
const SERIAL_POINTS: f64 = 1.0;
const WIDTH_POINTS: f64 = 0.5;

/// What the wires of a signal do.
#[derive(Clone, Copy, Default)]
struct Doings {
    is_serial: bool,
    ticks: bool,
    is_shaped: bool,
    rests: bool,
}

impl Finder<'_> {
    fn doings(&self, signal: &Signal) -> Doings {
        let mut doings = Doings::default();
        for wire in (0..signal.width()).map(|bit| Wire { net: signal.net(), bit }) {
            let is_given =
                self.given.lanes.iter().chain(&self.given.clocks).any(|own| own.wire() == wire);
            let (is_serial, beat) = (self.is_serial(wire) || is_given, self.beat(wire));
            doings.is_serial |= is_serial;
            doings.rests |= is_serial && self.rests(wire) || is_given;
            doings.ticks |= beat.is_some();
            doings.is_shaped |= beat.is_some_and(|beat| beat.is_shaped()) || is_given;
        }
        doings
    }

    /// The wires of the likeliest of `scopes`, the outermost first.
    pub fn likeliest(&self, scopes: &BTreeMap<&str, Vec<&Signal>>) -> Vec<Vec<Named>> {
        let mut near = Vec::new();
        for (path, signals) in scopes {
            let signals: Vec<(&Signal, Doings)> =
                signals.iter().map(|&own| (own, self.doings(own))).collect();
            let best = |has: fn(&Doings) -> bool| {
                signals.iter().filter(|own| has(&own.1)).map(points).reduce(f64::max)
            };
            let [lanes, clocks] = [best(|own| own.is_serial), best(|own| own.ticks)];
            if lanes.or(clocks).is_some() {
                let (place, points) = (
                    (lanes.is_none(), path.matches('.').count()),
                    lanes.unwrap_or(0.0) + clocks.unwrap_or(0.0),
                );
                near.push((place, points, signals));
            }
        }
        near.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let mut further = near.split_off(near.len().min(MAX_SCOPES));
        further.sort_by(|a, b| b.1.total_cmp(&a.1));
        near.extend(further.into_iter().take(MAX_SCOPES));
        near.into_iter().map(|(.., signals)| scope::wires(&thinned(signals), self.survey)).collect()
    }
}

fn points((signal, doings): &(&Signal, Doings)) -> f64 {
    let name = signal.name().to_lowercase();
    bonus(doings.is_shaped, SHAPED_POINTS)
        + bonus(names::says_pin(&name) || names::says_clock(&name), NAME_POINTS)
        + bonus(doings.rests, RESTS_POINTS)
        + bonus(doings.is_serial || doings.ticks, SERIAL_POINTS)
        + bonus(signal.width() <= LANE_COUNTS[2] as u32, WIDTH_POINTS)
}

/// The likeliest of a scope's signals, in their order. A dead lane goes with the others of its name.
fn thinned(mut signals: Vec<(&Signal, Doings)>) -> Vec<&Signal> {
    signals.retain(|(signal, doings)| signal.width() <= NARROW || doings.is_serial);
    if signals.iter().map(|own| own.0.width() as usize).sum::<usize>() > MAX_WIRES {
        let all = signals.iter().map(|own| (names::stem(own.0.name()), points(own))).collect();
        let mut ranked: Vec<(f64, usize)> =
            by_family(all, NARROW as usize).into_iter().zip(0..).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut wires = 0;
        ranked.retain(|&(_, at)| {
            wires += signals[at].0.width() as usize;
            wires <= MAX_WIRES
        });
        ranked.sort_by_key(|own| own.1);
        return ranked.into_iter().map(|(_, at)| signals[at].0).collect();
    }
    signals.into_iter().map(|own| own.0).collect()
}
