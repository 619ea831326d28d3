//! Sets of signals that behave like a link, the likeliest first.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashSet};

use lvdssim_link::Channels;
use lvdssim_wave::{Signal, Wire};

use super::finder::{Finder, is_same_rate};
use super::groups::Group;
use super::names;
use super::scope::{self, Named};
use super::survey::{Activity, Beat, NARROW, SLOW, is_followed};
use crate::pins::{Order, Pins, channels_of};

/// The clock rates, and for each the scopes, that are looked into.
const MAX_RATES: usize = 12;
const MAX_SCOPES: usize = 24;

// A clock's points. Its shape counts most: 4:3, then its inverse, then any near even duty.
const PROPER_POINTS: f64 = 6.0;
const INVERSE_POINTS: f64 = 5.5;
const EVEN_POINTS: f64 = 2.0;
/// The slots within which a clock is near even duty, and past which one needs its name to count.
const EVEN_DUTY: f64 = 1.0;
const UNNAMED_DUTY: f64 = 1.8;
/// Pins are declared together, so the lanes' own scope outweighs any name.
const SAME_SCOPE_POINTS: f64 = 3.0;
const CLOCK_NAME_POINTS: f64 = 1.0;
/// For each letter that its name shares with the lanes', up to the length of a usual prefix.
const POINTS_PER_LETTER: f64 = 0.4;
const MAX_LETTERS: usize = 6;
/// Off for each irregular pulse, up to what makes a lane of flat color lose to any true clock.
const POINTS_PER_STRAY: f64 = 0.25;
const MAX_STRAYS: u64 = 16;
/// A clock with no telling name is plainly one only with at most one irregular pulse in this many.
const SHAPED_STRAYS: u64 = 100;

// A link's points, besides its clock's.
/// For each tenfold of the clock's edges, since a bit of a pixel counter can pass for a slow clock.
const POINTS_PER_DECADE: f64 = 2.0;
/// Off for each level of scope, since the outermost copy is the pins. It is more than sampling adds.
const POINTS_PER_LEVEL: f64 = 1.5;
/// Lanes that are all the signals of their name outweigh two levels of scope.
const TIDY_POINTS: f64 = 4.0;
/// A name such as `lvds` or `tx` only breaks a tie.
const PIN_NAME_POINTS: f64 = 0.5;

pub(super) struct Candidate {
    pub pins: Pins,
    pub score: f64,
    /// Whether the lanes are all the signals of their name, and so need no more watching.
    tidy: bool,
    /// Whether the clock is 4:3 or 3:4, which hardly anything but a link has.
    shaped: bool,
    /// Whether the user, or the clock's own name, says that it is a clock.
    pub is_named: bool,
    /// Whether some lane is busy enough to carry DE.
    pub is_busy: bool,
}

impl Candidate {
    /// Whether it is a link by its looks alone.
    pub fn is_plain(&self) -> bool {
        self.tidy && self.shaped
    }
}

fn bonus(applies: bool, points: f64) -> f64 {
    if applies { points } else { 0.0 }
}

pub(super) fn all(finder: &Finder) -> Vec<Candidate> {
    let mut scopes: BTreeMap<&str, Vec<&Signal>> = BTreeMap::new();
    for signal in finder.signals.iter().filter(|signal| is_followed(signal)) {
        scopes.entry(signal.scope()).or_default().push(signal);
    }
    let mut found: Vec<_> =
        finder.rates().into_iter().flat_map(|rate| finder.at(rate, &scopes)).collect();
    found.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut seen = HashSet::new();
    found.retain(|found| {
        seen.insert(found.pins.lanes.iter().map(|pin| pin.wire).collect::<Vec<_>>())
    });
    found
}

impl Finder<'_> {
    /// The periods at which wires tick, those of well-shaped clocks first.
    fn rates(&self) -> Vec<u64> {
        let may_be_clock =
            |wire: &Wire| self.given.clocks.first().is_none_or(|clock| clock.wire() == *wire);
        let wires = self.survey.wires.iter().filter(|(wire, _)| may_be_clock(wire));
        let mut beats: Vec<_> =
            wires.filter_map(|(_, wire)| Some((wire.beat()?, wire.edges))).collect();
        beats.sort_by_key(|&(beat, edges)| (!beat.is_shaped(), u64::MAX - edges));
        let mut rates: Vec<u64> = Vec::new();
        for (Beat { period, .. }, _) in beats {
            if rates.len() < MAX_RATES && !rates.iter().any(|&rate| is_same_rate(period, rate)) {
                rates.push(period);
            }
        }
        rates
    }

    /// The links whose clock has this period.
    fn at(&self, period: u64, scopes: &BTreeMap<&str, Vec<&Signal>>) -> Vec<Candidate> {
        let nets = |is_wanted: &dyn Fn(Wire) -> bool| -> HashSet<_> {
            let wires = self.survey.wires.iter().map(|(wire, _)| *wire);
            wires.filter(|&wire| is_wanted(wire)).map(|wire| wire.net).collect()
        };
        let mut serial = nets(&|wire| self.is_serial(wire, period));
        serial
            .extend(self.given.lanes.iter().chain(&self.given.clocks).map(|lane| lane.wire().net));
        if serial.is_empty() {
            return Vec::new();
        }
        let ticking = nets(&|wire| self.beat(wire, period).is_some());
        let mut near: Vec<_> = (scopes.iter())
            .filter_map(|(path, signals)| {
                let has =
                    |nets: &HashSet<_>| signals.iter().any(|signal| nets.contains(&signal.net()));
                let key = (!has(&serial), path.matches('.').count());
                (!key.0 || has(&ticking)).then_some((key, signals))
            })
            .collect();
        near.sort_by_key(|(key, _)| *key);
        let near: Vec<Vec<Named>> = near
            .iter()
            .take(MAX_SCOPES)
            .map(|(_, signals)| {
                let matters =
                    |signal: &&Signal| signal.width() <= NARROW || serial.contains(&signal.net());
                let signals: Vec<&Signal> = signals.iter().copied().filter(matters).collect();
                scope::wires(&signals, self.survey)
            })
            .collect();
        let wires: Vec<&Named> = near.iter().flatten().collect();
        let clocks: Vec<&Named> =
            wires.iter().copied().filter(|wire| self.beat(wire.wire(), period).is_some()).collect();

        let groups = if self.given.lanes.is_empty() {
            self.groups(&near, period)
        } else {
            vec![Group {
                lanes: with_pairs(&self.given.lanes, &wires),
                tidy: true,
                order: Order::Full,
                clocks: Vec::new(),
            }]
        };
        groups.iter().filter_map(|group| self.link(group, &clocks, &wires, period)).collect()
    }

    /// `group` with the clock that suits it best.
    fn link(
        &self,
        group: &Group,
        clocks: &[&Named],
        wires: &[&Named],
        period: u64,
    ) -> Option<Candidate> {
        let (first, channels) = (&group.lanes[0], channels_of(group.lanes.len()));
        let suits = |clock: &Named| self.suits(clock, first, period);
        let mut chosen = with_pairs(&self.given.clocks, wires);
        if chosen.is_empty() {
            let free = clocks.iter().rev().filter(|clock| !group.has(clock));
            let best = free.max_by(|a, b| suits(a).total_cmp(&suits(b)))?;
            let others =
                wires.iter().filter(|other| channels == Channels::Two && !group.has(other));
            let two = (others
                .clone()
                .find_map(|other| self.both_clocks(group, [best, other], period)))
            .or_else(|| self.with_dead_twin(best, &others.copied().collect::<Vec<_>>(), first));
            chosen = two.map_or(vec![(*best).clone()], Vec::from);
        }
        let ticking = |(at, clock): (usize, &Named)| Some((at, self.beat(clock.wire(), period)?));
        let (lead, beat) = chosen.iter().enumerate().find_map(ticking)?;
        let clock = &chosen[lead];
        let is_named = !self.given.clocks.is_empty() || names::says_clock(&clock.name);
        let is_own = group.clocks.is_empty() || group.clocks.contains(&clock.wire());
        if !is_own || !is_named && beat.off_even() > UNNAMED_DUTY {
            return None;
        }
        let &Activity { edges, irregular, .. } = self.survey.activity(clock.wire())?;
        let score = suits(clock) + POINTS_PER_DECADE * (edges as f64).log10()
            - POINTS_PER_LEVEL * first.depth() as f64
            + bonus(group.tidy, TIDY_POINTS)
            + bonus(names::says_pin(&first.name), PIN_NAME_POINTS);
        let pins = |wires: &[Named]| wires.iter().map(|wire| wire.pin.clone()).collect();
        let order = match (channels, group.order) {
            (Channels::One, Order::Lanes) => Order::Full,
            (_, order) => order,
        };
        let (clocks, lanes) = (pins(&chosen), pins(&group.lanes));
        Some(Candidate {
            pins: Pins { clocks, lanes, lead, period: beat.period, order },
            score,
            tidy: group.tidy,
            is_named,
            is_busy: (group.lanes.iter().filter_map(|lane| self.survey.activity(lane.wire())))
                .any(|lane| lane.is_busy(period)),
            shaped: beat.is_shaped()
                && (is_named || period < SLOW && SHAPED_STRAYS * irregular < edges),
        })
    }

    /// The points for `clock` as the clock of a link that has `lane`.
    fn suits(&self, clock: &Named, lane: &Named, period: u64) -> f64 {
        let shape = match self.beat(clock.wire(), period) {
            Some(beat) if beat.is_proper() => PROPER_POINTS,
            Some(beat) if beat.is_shaped() => INVERSE_POINTS,
            Some(beat) if beat.off_even() < EVEN_DUTY => EVEN_POINTS,
            _ => 0.0,
        };
        let irregular = self.survey.activity(clock.wire()).map_or(0, |wire| wire.irregular);
        let letters = names::shared_start(&clock.name, &lane.name).min(MAX_LETTERS);
        shape
            + bonus(clock.scope == lane.scope, SAME_SCOPE_POINTS)
            + bonus(names::says_clock(&clock.name), CLOCK_NAME_POINTS)
            + POINTS_PER_LETTER * letters as f64
            - POINTS_PER_STRAY * irregular.min(MAX_STRAYS) as f64
    }

    /// `best` and `other` in the order of their channels, if they are the clocks of `group`.
    fn both_clocks(
        &self,
        group: &Group,
        [best, other]: [&Named; 2],
        period: u64,
    ) -> Option<[Named; 2]> {
        let ticks = self.beat(other.wire(), period).is_some();
        // A clock that is dead must not be left out for that, so names alone can make it one.
        let lanes = [0, group.lanes.len() / 2].map(|at| group.lanes[at].path());
        let is_like_lanes = || {
            let marks = names::difference(&lanes[0], &lanes[1]);
            let [one, two] = names::difference(&best.path(), &other.path());
            marks == [one.clone(), two.clone()] || marks == [two, one]
        };
        let on_one_bus = || names::stem(&best.path()) == names::stem(&other.path());
        let order = match names::partners(&best.path(), &other.path()) {
            _ if other.wire() == best.wire() => return None,
            Some(named) if named.firm || ticks || is_like_lanes() => named.order,
            _ if ticks && on_one_bus() && !self.survey.are_opposite(best.wire(), other.wire()) => {
                names::numbers(&best.name).cmp(&names::numbers(&other.name))
            }
            _ => return None,
        };
        Some(in_order([best, other], order))
    }

    /// `best` and the one of `others` that is named as its twin and never moves, in the order of
    /// their channels. Beside `lane`, that is a second clock that has died.
    fn with_dead_twin(&self, best: &Named, others: &[&Named], lane: &Named) -> Option<[Named; 2]> {
        let twin = |&other: &&Named| {
            let on_one_bus = names::stem(&best.name) == names::stem(&other.name);
            let by_number =
                on_one_bus.then(|| names::numbers(&best.name).cmp(&names::numbers(&other.name)));
            let order =
                names::partners(&best.name, &other.name).map(|named| named.order).or(by_number)?;
            let is_beside = [best, other].iter().all(|clock| clock.scope == lane.scope);
            (is_beside && other.wire() != best.wire())
                .then(|| (other.wire(), in_order([best, other], order)))
        };
        // Of several, such as the spare bits of a header, none is plainly the one.
        let [(wire, both)] =
            <[_; 1]>::try_from(Vec::from_iter(others.iter().filter_map(twin))).ok()?;
        self.survey.activity(wire).is_none().then_some(both)
    }
}

fn in_order([first, second]: [&Named; 2], order: Ordering) -> [Named; 2] {
    if order == Ordering::Less { [first, second] } else { [second, first] }.map(Named::clone)
}

/// `named`, each with the N that it has among `wires`.
fn with_pairs(named: &[Named], wires: &[&Named]) -> Vec<Named> {
    let known = |one: &Named| wires.iter().find(|wire| wire.pin.path == one.pin.path).copied();
    named.iter().map(|one| known(one).unwrap_or(one).clone()).collect()
}
