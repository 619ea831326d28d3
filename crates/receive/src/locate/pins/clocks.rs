//! Which wires are the clocks of some lanes.

use std::cmp::Ordering;
use std::collections::HashSet;

use lvdssim_link::Channels;

use super::finder::Finder;
use super::groups::Group;
use super::scope::Named;
use super::survey::Beat;
use crate::locate::evidence::bonus;
use crate::names;
use crate::pins::channels_of;

// A clock's points. Its shape counts most: 4:3, then its inverse, then any near even duty.
const PROPER_POINTS: f64 = 6.0;
const INVERSE_POINTS: f64 = 5.5;
const EVEN_POINTS: f64 = 2.0;
/// The slots within which a clock is near even duty.
const EVEN_DUTY: f64 = 1.0;
/// Pins are declared together, so the lanes' own scope outweighs any name.
const SAME_SCOPE_POINTS: f64 = 3.0;
const CLOCK_NAME_POINTS: f64 = 1.0;
/// For each letter that its name shares with the lanes', up to the length of a usual prefix.
const POINTS_PER_LETTER: f64 = 0.4;
const MAX_LETTERS: usize = 6;
/// Off for each irregular pulse, up to what makes a lane of flat color lose to any true clock.
const POINTS_PER_STRAY: f64 = 0.25;
const MAX_STRAYS: u64 = 16;
/// Up to this many clocks whose points are this close are each tried.
const MAX_CLOSE: usize = 3;
const CLOSE_POINTS: f64 = 0.9;
/// Of those, one that has this many fewer edges started later. It outweighs where DE is.
const LATE_EDGES: u64 = 8;
const LATE_POINTS: f64 = 0.6;

impl Finder<'_> {
    /// The points for `clock` as the clock of a link that has `lane`.
    pub fn suits(&self, clock: &Named, lane: &Named) -> f64 {
        let shape = match self.beat(clock.wire()) {
            Some(beat) if beat.is_proper() => PROPER_POINTS,
            Some(beat) if beat.is_shaped() => INVERSE_POINTS,
            Some(beat) if beat.off_even() < EVEN_DUTY => EVEN_POINTS,
            _ => 0.0,
        };
        let irregular = self.survey.activity(clock.wire()).map_or(0, |wire| wire.irregular);
        // On flat color a lane ticks too, and it is no likelier for being on the lanes' own bus.
        let is_sibling = names::stem(&clock.name) == names::stem(&lane.name);
        let letters = if is_sibling {
            0
        } else {
            names::shared_start(&clock.name, &lane.name).min(MAX_LETTERS)
        };
        shape
            + bonus(clock.scope == lane.scope, SAME_SCOPE_POINTS)
            + bonus(
                names::says_clock(&clock.name) || names::is_clock_of(&clock.name, &lane.name),
                CLOCK_NAME_POINTS,
            )
            + POINTS_PER_LETTER * letters as f64
            - POINTS_PER_STRAY * irregular.min(MAX_STRAYS) as f64
    }

    /// The likeliest clocks of `group` among those that are `ticking`, each with its points. There
    /// are several only if names and shapes do not tell, as beside a PLL's spare 4:3 output.
    pub fn clocks<'a>(&self, group: &Group, ticking: &[&'a Named]) -> Vec<(f64, &'a Named)> {
        let free = ticking.iter().filter(|clock| !group.has(clock));
        let mut all: Vec<(f64, &Named)> =
            free.map(|clock| (self.suits(clock, &group.lanes[0]), *clock)).collect();
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (best, mut seen) = (all.first().map_or(0.0, |own| own.0), HashSet::new());
        let is_shaped = |clock: &Named| self.beat(clock.wire()).is_some_and(Beat::is_shaped);
        let is_close = |(at, own): &(usize, (f64, &Named))| {
            *at == 0 || best - own.0 < CLOSE_POINTS && is_shaped(own.1)
        };
        let close = all.into_iter().enumerate().filter(is_close).map(|own| own.1);
        let mut close: Vec<_> =
            close.filter(|own| seen.insert(own.1.wire())).take(MAX_CLOSE).collect();
        // A PLL runs before its serializers do.
        let edges = |clock: &Named| self.survey.activity(clock.wire()).map_or(0, |own| own.edges);
        let most = close.iter().map(|own| edges(own.1)).max().unwrap_or(0);
        close.iter_mut().for_each(|(points, clock)| {
            *points += bonus(edges(clock) + LATE_EDGES < most && is_shaped(clock), LATE_POINTS)
        });
        close
    }

    /// `best`, and the other channel's clock if `group` has one among those that are `ticking` or `quiet`.
    pub fn with_second(
        &self,
        group: &Group,
        best: &Named,
        ticking: &[&Named],
        quiet: &[&Named],
    ) -> Vec<Named> {
        let first = &group.lanes[0];
        let is_dual = channels_of(group.lanes.len()) == Channels::Two;
        let is_alike =
            |other: &&Named| other.name.len().abs_diff(best.name.len()) <= names::LONGEST_MARK;
        let others = ticking
            .iter()
            .chain(quiet)
            .copied()
            .filter(|other| is_dual && is_alike(other) && !group.has(other));
        let others: Vec<&Named> = others.collect();
        let two = others.iter().find_map(|other| self.both_clocks(group, [best, other]));
        two.or_else(|| self.with_dead_twin(best, &others, first))
            .map_or(vec![best.clone()], Vec::from)
    }

    /// `best` and `other` in the order of their channels, if they are the clocks of `group`.
    fn both_clocks(&self, group: &Group, [best, other]: [&Named; 2]) -> Option<[Named; 2]> {
        // The pixel clock ticks too, but with another shape and no such name.
        let is_shaped = |clock: &Named| self.beat(clock.wire()).map(Beat::is_shaped);
        let is_kin = other.name.contains('[')
            || names::says_clock(&other.name) && names::says_clock(&best.name);
        let ticks = is_shaped(other).is_some() && (is_shaped(other) == is_shaped(best) || is_kin);
        // A clock that is dead must not be left out for that, so names alone can make it one.
        let lanes = [0, group.lanes.len() / 2].map(|at| group.lanes[at].path());
        let is_like_lanes = || {
            let marks = names::difference(&lanes[0], &lanes[1]);
            let [one, two] = names::difference(&best.path(), &other.path());
            marks == [one.clone(), two.clone()] || marks == [two, one]
        };
        let on_one_bus = || names::are_numbered_alike(&best.path(), &other.path());
        let order = match names::partners(&best.path(), &other.path()) {
            _ if other.wire() == best.wire() => return None,
            Some(named) if named.firm || ticks && !named.is_added || is_like_lanes() => named.order,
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
            let on_one_bus = names::are_numbered_alike(&best.name, &other.name);
            let by_number =
                on_one_bus.then(|| names::numbers(&best.name).cmp(&names::numbers(&other.name)));
            let order = names::partners(&best.name, &other.name)
                .filter(|named| !named.is_added)
                .map(|named| named.order)
                .or(by_number)?;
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
