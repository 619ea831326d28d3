//! Finds the clock lanes for a group of data lanes.

use std::cmp::Ordering;
use std::collections::HashSet;

use lvdssim_link::Channels;

use super::groups::Group;
use super::rate::AtRate;
use super::scope::NamedWire;
use crate::locate::survey::recent::{ClockTiming, START_UP_PULSES};
use crate::names;
use crate::pins::channels_of;

/// A clock has about 50% duty if its high time is within this many slots of half its period.
const HALF_DUTY_TOLERANCE: f64 = 1.0;
/// Names with this many equal leading characters share a specific prefix, such as `lvds_a`.
const LONG_PREFIX: usize = 6;
/// The maximum number of equally good clocks that are tried.
const MAX_EQUALS: usize = 3;
/// Among equally good clocks, a clock started later if it lacks more than this many edges.
const LATE_EDGES: u64 = 8;

/// How well a wire fits as the clock lane of a group of lanes. Each field takes priority over all
/// later fields. Pins are declared together, so a wire in the scope of the lanes is preferred.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClockFit {
    has_lane_duty_in_scope: bool,
    /// True if the wire is in the scope of the lanes, and has their name with a word for a clock.
    pub is_named_in_scope: bool,
    has_lane_duty: bool,
    is_in_scope: bool,
    has_half_duty: bool,
    says_clock: bool,
    /// True if the wire is numbered together with the lanes, as `tx[3]` is with `tx[2:0]`.
    is_in_family: bool,
    has_long_prefix: bool,
    has_prefix: bool,
    /// True if the wire has the same bit index in its bus as the lanes have in theirs.
    has_same_index: bool,
    is_regular: bool,
}

impl ClockFit {
    /// True if nothing in the wire's name connects it with the lanes.
    pub fn is_unrelated(self) -> bool {
        !self.is_named_in_scope && !self.is_in_family && !self.has_prefix
    }
}

/// A wire that may be the clock lane of a group.
pub(super) struct ClockLane<'a> {
    pub wire: &'a NamedWire,
    pub fit: ClockFit,
    /// True if another wire that fits equally well started earlier.
    pub starts_late: bool,
}

impl AtRate<'_> {
    pub fn clock_fit(&self, clock: &NamedWire, lane: &NamedWire) -> ClockFit {
        let has_lane_duty = self.has_lane_duty(clock.wire());
        let is_in_scope = clock.scope == lane.scope;
        // A lane that sends flat color also looks like a clock. So a shared prefix does not count
        // for a wire in the same family as the lanes.
        let is_sibling = names::stem(&clock.name) == names::stem(&lane.name);
        let prefix = if is_sibling { 0 } else { names::shared_start(&clock.name, &lane.name) };
        let is_named = names::is_clock_of(&clock.name, &lane.name);
        let outliers = self.survey.activity(clock.wire()).map_or(0, |wire| wire.irregular);
        ClockFit {
            has_lane_duty_in_scope: has_lane_duty && is_in_scope,
            is_named_in_scope: is_named && is_in_scope,
            has_lane_duty,
            is_in_scope,
            has_half_duty: self
                .clock_timing(clock.wire())
                .is_some_and(|timing| timing.distance_from_half_duty() < HALF_DUTY_TOLERANCE),
            says_clock: is_named || names::says_clock(&clock.name),
            is_in_family: is_sibling && is_in_scope && outliers <= START_UP_PULSES,
            has_long_prefix: prefix >= LONG_PREFIX,
            has_prefix: prefix >= names::SHARED_PREFIX,
            has_same_index: !is_sibling && clock.index() == lane.index(),
            is_regular: outliers <= START_UP_PULSES,
        }
    }

    pub fn clock_lane<'a>(&self, wire: &'a NamedWire, group: &Group) -> ClockLane<'a> {
        ClockLane { wire, fit: self.clock_fit(wire, &group.lanes[0]), starts_late: false }
    }

    /// The wires in `periodic` that fit best as the clock lane of `group`. There are several only
    /// if neither names nor duty cycles distinguish them, as when a PLL has a spare 4:3 output.
    pub fn clock_lanes<'a>(&self, group: &Group, periodic: &[&'a NamedWire]) -> Vec<ClockLane<'a>> {
        let free = periodic.iter().filter(|clock| !group.has(clock) && group.allows_clock(clock));
        let mut clocks: Vec<ClockLane> = free.map(|clock| self.clock_lane(clock, group)).collect();
        let Some(best) = clocks.iter().map(|clock| clock.fit).max() else { return Vec::new() };
        let mut seen = HashSet::new();
        clocks.retain(|clock| clock.fit == best && seen.insert(clock.wire.wire()));
        clocks.sort_by_key(|clock| {
            !self.clock_timing(clock.wire.wire()).is_some_and(ClockTiming::is_four_to_three)
        });
        clocks.truncate(if best.has_lane_duty { MAX_EQUALS } else { 1 });
        let max_edges = clocks.iter().map(|clock| self.edges(clock.wire.wire())).max().unwrap_or(0);
        for clock in &mut clocks {
            clock.starts_late = self.edges(clock.wire.wire()) + LATE_EDGES < max_edges;
        }
        clocks
    }

    /// Returns the clocks of `group` in channel order: `best`, and the other channel's clock if
    /// `periodic` or `non_periodic` has one.
    pub fn with_second(
        &self,
        group: &Group,
        best: &NamedWire,
        periodic: &[&NamedWire],
        non_periodic: &[&NamedWire],
    ) -> Vec<NamedWire> {
        let first = &group.lanes[0];
        let is_dual = channels_of(group.lanes.len()) == Channels::Two;
        let has_similar_length =
            |other: &&NamedWire| other.name.len().abs_diff(best.name.len()) <= names::LONGEST_MARK;
        let others = periodic
            .iter()
            .chain(non_periodic)
            .copied()
            .filter(|other| is_dual && has_similar_length(other) && !group.has(other));
        let others: Vec<&NamedWire> = others.collect();
        let two = others.iter().find_map(|other| self.both_clocks(group, [best, other]));
        two.or_else(|| self.with_dead_twin(best, &others, first))
            .map_or(vec![best.clone()], Vec::from)
    }

    /// Returns `best` and `other` in channel order, if they are the two clocks of `group`.
    fn both_clocks(&self, group: &Group, [best, other]: [&NamedWire; 2]) -> Option<[NamedWire; 2]> {
        // The pixel clock is periodic too, but has a different duty cycle and an unrelated name.
        let has_lane_duty =
            |clock: &NamedWire| self.clock_timing(clock.wire()).map(ClockTiming::has_lane_duty);
        let is_related = other.name.contains('[')
            || names::says_clock(&other.name) && names::says_clock(&best.name);
        let is_periodic = has_lane_duty(other).is_some()
            && (has_lane_duty(other) == has_lane_duty(best) || is_related);
        // A dead clock must not be left out, so matching names alone are enough.
        let lanes = [0, group.lanes.len() / 2].map(|at| group.lanes[at].path());
        let is_like_lanes = || {
            let marks = names::difference(&lanes[0], &lanes[1]);
            let [one, two] = names::difference(&best.path(), &other.path());
            marks == [one.clone(), two.clone()] || marks == [two, one]
        };
        let on_one_bus = || names::have_close_numbers(&best.path(), &other.path());
        let order = match names::partners(&best.path(), &other.path()) {
            _ if other.wire() == best.wire() => return None,
            Some(named) if named.firm || is_periodic && !named.is_added || is_like_lanes() => {
                named.order
            }
            _ if is_periodic
                && on_one_bus()
                && !self.survey.are_opposite(best.wire(), other.wire()) =>
            {
                names::numbers(&best.name).cmp(&names::numbers(&other.name))
            }
            _ => return None,
        };
        Some(in_order([best, other], order))
    }

    /// Finds a dead second clock among `others`: a wire that never toggles, is named as the
    /// counterpart of `best`, and is in the scope of `lane`. Returns both clocks in channel order.
    fn with_dead_twin(
        &self,
        best: &NamedWire,
        others: &[&NamedWire],
        lane: &NamedWire,
    ) -> Option<[NamedWire; 2]> {
        let twin = |&other: &&NamedWire| {
            let on_one_bus = names::have_close_numbers(&best.name, &other.name);
            let by_number =
                on_one_bus.then(|| names::numbers(&best.name).cmp(&names::numbers(&other.name)));
            let order = names::partners(&best.name, &other.name)
                .filter(|named| !named.is_added)
                .map(|named| named.order)
                .or(by_number)?;
            let is_in_scope = [best, other].iter().all(|clock| clock.scope == lane.scope);
            (is_in_scope && other.wire() != best.wire())
                .then(|| (other.wire(), in_order([best, other], order)))
        };
        // If several wires match, such as the spare bits of a header, none is clearly the second
        // clock.
        let [(wire, both)] =
            <[_; 1]>::try_from(Vec::from_iter(others.iter().filter_map(twin))).ok()?;
        self.survey.activity(wire).is_none().then_some(both)
    }
}

fn in_order([first, second]: [&NamedWire; 2], order: Ordering) -> [NamedWire; 2] {
    if order == Ordering::Less { [first, second] } else { [second, first] }.map(NamedWire::clone)
}
