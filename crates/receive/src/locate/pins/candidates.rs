//! Sets of signals that behave like a link, the likeliest first.

use std::collections::{BTreeMap, HashSet};

use lvdssim_link::Channels;
use lvdssim_wave::{Signal, Wire};

use super::finder::{Chosen, Finder, is_same_rate};
use super::groups::Group;
use super::scope::Named;
use super::survey::{Activity, Beat, SLOW, Survey};
use crate::assumption::Assumption;
use crate::locate::evidence::bonus;
use crate::names;
use crate::options::Options;
use crate::pins::{Order, Pins, channels_of};
use crate::text;

/// The clock rates that are looked into, and the clocks of each.
const MAX_RATES: usize = 8;
const MAX_CLOCKS: usize = 256;
/// The slots from even duty past which a clock needs its name to count.
const UNNAMED_DUTY: f64 = 1.8;
/// A clock with no telling name is plainly one only with at most one irregular pulse in this many.
const SHAPED_STRAYS: u64 = 100;
/// Among more wires than this that move, chance can give a clock with lanes beside it.
const FEW_WIRES: usize = 32;

// A link's points, besides its clock's.
/// For each tenfold of the clock's edges, since a bit of a pixel counter can pass for a slow clock.
const POINTS_PER_DECADE: f64 = 2.0;
/// Off for each level of scope, since the outermost copy is the pins. It is more than sampling adds.
const POINTS_PER_LEVEL: f64 = 1.5;
/// Lanes that are all the signals of their name outweigh two levels of scope.
const TIDY_POINTS: f64 = 4.0;
/// Two channels with a clock each outweigh a third that is only better named.
const DUAL_POINTS: f64 = 2.5;
/// A name such as `lvds` or `tx` only breaks a tie.
const PIN_NAME_POINTS: f64 = 0.5;

/// So does a lane's resting, as it does in black blanking, and its being named as no model's.
const RESTS_POINTS: f64 = 0.75;
const MODEL_POINTS: f64 = 0.25;

pub(super) struct Candidate {
    pub pins: Pins,
    pub score: f64,
    /// Whether the lanes are all the signals of their name, and so need no more watching.
    pub tidy: bool,
    /// Whether the clock is 4:3 or 3:4, which hardly anything but a link has.
    shaped: bool,
    /// Whether the user, or the clock's own name, says that it is a clock.
    pub is_named: bool,
    /// Whether some lane is busy enough to carry DE.
    pub is_busy: bool,
    /// Whether some lane does all that a real one does.
    pub is_lively: bool,
    /// Whether names, or the want of other signals, rule out chance.
    pub is_no_chance: bool,
    /// Whether its lanes were not taken only for want of any that change within a word.
    pub has_slots: bool,
}

impl Candidate {
    /// Whether it looks just like a link.
    pub fn is_plain(&self) -> bool {
        self.tidy && self.shaped
    }
}

/// The candidates among the signals of `scopes` whose clocks' beats `may_be` a link's. If that
/// `is_last_resort`, the file has neither words nor pixels.
pub(super) fn all(
    survey: &Survey,
    scopes: &BTreeMap<&str, Vec<&Signal>>,
    (given, options): (&Chosen, &Options),
    may_be: impl Fn(Beat) -> bool,
    is_last_resort: bool,
) -> Vec<Candidate> {
    let beats: Vec<(Wire, Beat)> =
        survey.wires.iter().filter_map(|(wire, own)| Some((*wire, own.beat()?))).collect();
    let is_clock = |(wire, beat): &&(Wire, Beat)| {
        may_be(*beat) && given.clocks.first().is_none_or(|clock| clock.wire() == *wire)
    };
    let mut clocks: Vec<&(Wire, Beat)> = beats.iter().filter(is_clock).collect();
    clocks.sort_by_cached_key(|(wire, beat)| {
        (!beat.is_shaped(), u64::MAX - survey.activity(*wire).map_or(0, |own| own.edges))
    });
    let mut rates: Vec<u64> = Vec::new();
    for (_, Beat { period, .. }) in clocks {
        if rates.len() < MAX_RATES && !rates.iter().any(|&rate| is_same_rate(*period, rate)) {
            rates.push(*period);
        }
    }
    let at = |period| {
        let mut finder = Finder::new(survey, given, options, &beats, period);
        if is_last_resort {
            finder.take_plain_lanes();
        }
        finder.candidates(scopes)
    };
    let mut found: Vec<Candidate> = rates.into_iter().flat_map(at).collect();
    found.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut seen = HashSet::new();
    found.retain(|found| seen.insert(found.pins.all().map(|pin| pin.wire).collect::<Vec<_>>()));
    found
}

impl Finder<'_> {
    fn candidates(&self, scopes: &BTreeMap<&str, Vec<&Signal>>) -> Vec<Candidate> {
        if !self.has_serial() && self.given.lanes.is_empty() {
            return Vec::new();
        }
        let near = self.likeliest(scopes);
        let wires: Vec<&Named> = near.iter().flatten().collect();
        let mut ticking: Vec<&Named> =
            wires.iter().copied().filter(|wire| self.beat(wire.wire()).is_some()).collect();
        if ticking.len() > MAX_CLOCKS {
            ticking.sort_by(|a, b| self.suits(b, b).total_cmp(&self.suits(a, a)));
            ticking.truncate(MAX_CLOCKS);
        }
        // A second clock that is broken is known by its name, or by the bus that it is on.
        let kin: HashSet<String> = ticking.iter().map(|clock| names::stem(&clock.name)).collect();
        let may_be_clock = |wire: &&Named| {
            !wire.name.contains('[')
                || names::says_clock(&wire.name)
                || kin.contains(&names::stem(&wire.name))
        };
        let quiet = wires
            .iter()
            .copied()
            .filter(|wire| self.beat(wire.wire()).is_none())
            .filter(may_be_clock);
        let quiet: Vec<&Named> = quiet.take(4 * MAX_CLOCKS).collect();
        let groups = match self.given.lanes.is_empty() {
            true => self.groups(&near),
            false => vec![Group {
                lanes: with_pairs(&self.given.lanes, &wires),
                tidy: true,
                order: Order::Full,
                clocks: Vec::new(),
            }],
        };
        let links = |group: &Group| -> Vec<Candidate> {
            if !self.given.clocks.is_empty() {
                return self
                    .link(group, &with_pairs(&self.given.clocks, &wires), 0.0)
                    .into_iter()
                    .collect();
            }
            let close = self.clocks(group, &ticking);
            let link = |&(points, best): &(f64, &Named)| {
                let mut link =
                    self.link(group, &self.with_second(group, best, &ticking, &quiet), points)?;
                let is_used =
                    |other: &Named| link.pins.clocks.iter().any(|own| own.wire == other.wire());
                let others = close
                    .iter()
                    .filter(|other| !is_used(other.1))
                    .map(|other| other.1.pin.path.clone());
                let (own, others) = (&best.pin.path, text::list(others));
                let guess = format!(
                    "that the clock lane is {own}, and not {others}, is a guess; state it with --clock"
                );
                if !others.is_empty() {
                    let assumption =
                        Assumption::new(Assumption::CLOCK, "signal names and timing", "--clock");
                    link.pins.assume(assumption, guess);
                }
                Some(link)
            };
            close.iter().filter_map(link).collect()
        };
        // The registers of a slower clock keep to every second or third slot.
        let has_odd_pulse = |lane: &Named| {
            self.survey.activity(lane.wire()).is_some_and(|own| own.has_odd_pulse(self.period))
        };
        let may_be = |group: &Group| {
            self.survey.wires.len() <= FEW_WIRES
                || !self.given.lanes.is_empty()
                || group.lanes.iter().any(has_odd_pulse)
        };
        let linked: Vec<(&Group, Candidate)> = groups
            .iter()
            .filter(|group| may_be(group))
            .flat_map(|group| links(group).into_iter().map(move |link| (group, link)))
            .collect();
        let wholes: Vec<&Group> = linked.iter().map(|own| own.0).collect();
        linked
            .into_iter()
            .filter(|own| !wholes.iter().any(|whole| own.0.is_half_of(whole)))
            .map(|own| own.1)
            .collect()
    }

    /// `group` with its `clocks`, which have these `points`.
    fn link(&self, group: &Group, clocks: &[Named], points: f64) -> Option<Candidate> {
        let (first, channels) = (&group.lanes[0], channels_of(group.lanes.len()));
        let ticking = |(at, clock): (usize, &Named)| Some((at, self.beat(clock.wire())?));
        let (lead, beat) = clocks.iter().enumerate().find_map(ticking)?;
        let clock = &clocks[lead];
        let is_named = !self.given.clocks.is_empty()
            || names::says_clock(&clock.name)
            || names::is_clock_of(&clock.name, &first.name);
        let is_own = group.clocks.is_empty() || group.clocks.contains(&clock.wire());
        if !is_own || !is_named && beat.off_even() > UNNAMED_DUTY {
            return None;
        }
        let &Activity { edges, irregular, .. } = self.survey.activity(clock.wire())?;
        let score = points + POINTS_PER_DECADE * (edges as f64).log10()
            - POINTS_PER_LEVEL * first.depth() as f64
            + bonus(group.tidy, TIDY_POINTS)
            + bonus(channels == Channels::Two && clocks.len() > 1, DUAL_POINTS)
            + bonus(names::says_pin(&first.name), PIN_NAME_POINTS)
            + bonus(group.lanes.iter().any(|lane| self.rests(lane.wire())), RESTS_POINTS)
            - bonus(names::says_model(&first.path()), MODEL_POINTS);
        let list = |wires: &[Named]| wires.iter().map(|wire| wire.pin.clone()).collect();
        let order = match (channels, group.order) {
            (Channels::One, Order::Lanes) => Order::Full,
            (_, order) => order,
        };
        let mut pins =
            Pins { lead, ..Pins::new(list(clocks), list(&group.lanes), beat.period, order) };
        let serial = group.lanes.iter().filter(|lane| self.is_serial(lane.wire())).count();
        pins.evidence = vec![
            format!(
                "{} ticks steadily, and is high for {:.1} slots of 7",
                clock.pin.path, beat.high
            ),
            format!(
                "of the {}, {serial} have changing words on its slots",
                text::count(group.lanes.len() as u64, "lane")
            ),
        ];
        pins.evidence
            .extend(group.tidy.then(|| "the lanes are all the signals of their name".into()));
        let activities = group.lanes.iter().filter_map(|lane| self.survey.activity(lane.wire()));
        Some(Candidate {
            pins,
            score,
            tidy: group.tidy,
            has_slots: !self.takes_plain_lanes,
            is_named,
            is_busy: activities.clone().any(|lane| lane.is_busy(self.period)),
            shaped: beat.is_shaped()
                && (is_named || self.period < SLOW && SHAPED_STRAYS * irregular < edges),
            is_lively: group.lanes.iter().any(|lane| self.is_lively(lane.wire())),
            is_no_chance: self.survey.wires.len() <= FEW_WIRES
                || names::says_pin(&first.name)
                || names::shared_start(&clock.name, &first.name) >= names::OWN_PREFIX && is_named,
        })
    }
}

/// `named`, each with the N that it has among `wires`.
fn with_pairs(named: &[Named], wires: &[&Named]) -> Vec<Named> {
    let known = |one: &Named| wires.iter().find(|wire| wire.pin.path == one.pin.path).copied();
    named.iter().map(|one| known(one).unwrap_or(one).clone()).collect()
}
