//! Which wires are the clocks of some lanes.

use std::cmp::Ordering;
use std::collections::HashSet;

use lvdssim_link::Channels;

use super::groups::Group;
use super::rate::AtRate;
use super::scope::Named;
use crate::locate::survey::recent::Beat;
use crate::names;
use crate::pins::channels_of;

/// The slots within which a clock is near even duty.
const EVEN_DUTY: f64 = 1.0;
/// Names that start with this many letters alike have the same usual prefix, such as `lvds_a`.
const LONG_PREFIX: usize = 6;
/// A lane of flat color ticks too, but has more irregular pulses than a start-up gives a clock.
const START_UP_STRAYS: u64 = 4;
/// Up to this many clocks that fit equally well are each tried.
const MAX_EQUALS: usize = 3;
/// Of those, one that has this many fewer edges started later.
const LATE_EDGES: u64 = 8;

/// How well a wire fits as the clock lane of some lanes. An earlier field outweighs all later ones.
/// Pins are declared together, so a wire that is beside the lanes, in their scope, comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClockFit {
    is_shaped_beside: bool,
    /// Whether it is beside them, and its name is theirs with a word for a clock.
    pub is_named_beside: bool,
    is_shaped: bool,
    is_beside: bool,
    has_even_duty: bool,
    says_clock: bool,
    /// Whether it is numbered along with the lanes, as `tx[3]` is beside `tx[2:0]`.
    is_in_family: bool,
    has_long_prefix: bool,
    has_prefix: bool,
    /// Whether it is the same bit of its bus as the lanes are of theirs.
    has_same_index: bool,
    is_regular: bool,
}

/// A wire, taken for the clock lane of a group.
pub(super) struct ClockLane<'a> {
    pub wire: &'a Named,
    pub fit: ClockFit,
    /// Whether another wire that fits as well started earlier.
    pub starts_late: bool,
}

impl AtRate<'_> {
    pub fn clock_fit(&self, clock: &Named, lane: &Named) -> ClockFit {
        let is_shaped = self.is_shaped(clock.wire());
        let is_beside = clock.scope == lane.scope;
        // On flat color a lane ticks too, and it is no likelier for being on the lanes' own bus.
        let is_sibling = names::stem(&clock.name) == names::stem(&lane.name);
        let prefix = if is_sibling { 0 } else { names::shared_start(&clock.name, &lane.name) };
        let is_named = names::is_clock_of(&clock.name, &lane.name);
        let strays = self.survey.activity(clock.wire()).map_or(0, |wire| wire.irregular);
        ClockFit {
            is_shaped_beside: is_shaped && is_beside,
            is_named_beside: is_named && is_beside,
            is_shaped,
            is_beside,
            has_even_duty: self.beat(clock.wire()).is_some_and(|beat| beat.off_even() < EVEN_DUTY),
            says_clock: is_named || names::says_clock(&clock.name),
            is_in_family: is_sibling && is_beside && strays <= START_UP_STRAYS,
            has_long_prefix: prefix >= LONG_PREFIX,
            has_prefix: prefix >= names::SHARED_PREFIX,
            has_same_index: !is_sibling && clock.index() == lane.index(),
            is_regular: strays <= START_UP_STRAYS,
        }
    }

    pub fn clock_lane<'a>(&self, wire: &'a Named, group: &Group) -> ClockLane<'a> {
        ClockLane { wire, fit: self.clock_fit(wire, &group.lanes[0]), starts_late: false }
    }

    /// The wires among `ticking` that fit `group` best. There are several only if neither names nor
    /// shapes tell them apart, as beside a PLL's spare 4:3 output.
    pub fn clock_lanes<'a>(&self, group: &Group, ticking: &[&'a Named]) -> Vec<ClockLane<'a>> {
        let free = ticking.iter().filter(|clock| !group.has(clock));
        let mut clocks: Vec<ClockLane> = free.map(|clock| self.clock_lane(clock, group)).collect();
        let Some(best) = clocks.iter().map(|clock| clock.fit).max() else { return Vec::new() };
        let mut seen = HashSet::new();
        clocks.retain(|clock| clock.fit == best && seen.insert(clock.wire.wire()));
        clocks.sort_by_key(|clock| !self.beat(clock.wire.wire()).is_some_and(Beat::is_proper));
        clocks.truncate(if best.is_shaped { MAX_EQUALS } else { 1 });
        let most = clocks.iter().map(|clock| self.edges(clock.wire.wire())).max().unwrap_or(0);
        for clock in &mut clocks {
            clock.starts_late = self.edges(clock.wire.wire()) + LATE_EDGES < most;
        }
        clocks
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
