//! Finds the sets of wires that may be the data lanes of one link.

use std::cmp::Reverse;

use lvdssim_link::{Channels, MAX_LANES};
use lvdssim_wave::Wire;

use super::rate::AtRate;
use super::scope::NamedWire;
use crate::locate::families::{self, Marks};
use crate::locate::survey::NARROW;
use crate::locate::survey::recent::ClockTiming;
use crate::measure::wiring::CONTROL_LANE;
use crate::names;
use crate::pins::{LANE_COUNTS, Order};

/// The maximum number of groups that are kept, before channels are paired.
const MAX_GROUPS: usize = 128;

/// The high time of a clock is within this many slots of half its period.
const CLOCK_DUTY: f64 = 1.0;
/// A clock has at most this many more irregular pulses than the most regular periodic wire.
/// Start-up can cause that many.
const START_UP_PULSES: u64 = 8;
/// A clock has more than this many edges for each irregular pulse.
const EDGES_PER_IRREGULAR_PULSE: u64 = 50;
/// Wires whose numbers differ by more than this are generated nets of a netlist, and are unrelated.
const PORT_NUMBERS: u64 = 256;
/// In a family of up to this many wires, all wires belong to the link, and none is a spare.
const SMALL_FAMILY: usize = 4;
const QUAD_LANE_COUNTS: [usize; 3] = [12, 16, 20];
/// The edge counts of the same lane of two channels differ by at most 1 / this value.
const ACTIVITY_DIVISOR: u64 = 5;
/// Two lanes whose edge counts differ by more than this are not copies of each other.
const COPY_EDGES: u64 = 16;

/// A set of wires that may be the data lanes of a link.
#[derive(Clone)]
pub(super) struct Group {
    pub lanes: Vec<NamedWire>,
    /// True if the lanes are all the wires of their family, apart from clocks.
    pub is_whole_family: bool,
    pub order: Order,
    /// The wires of the family that were left out because they look like clocks. One of them must
    /// be the clock lane.
    pub clocks: Vec<Wire>,
}

impl Group {
    /// A group of `lanes` that are known to belong together, in this order.
    pub fn given(lanes: Vec<NamedWire>) -> Group {
        Group { lanes, is_whole_family: true, order: Order::Full, clocks: Vec::new() }
    }

    /// True if this group is one channel of `whole`.
    pub fn is_half_of(&self, whole: &Group) -> bool {
        let has = |lane: &NamedWire| whole.lanes.iter().any(|other| other.pin == lane.pin);
        whole.is_whole_family
            && whole.lanes.len() == 2 * self.lanes.len()
            && self.lanes.iter().all(has)
    }

    /// True if `wire` is one of the family's clocks, or if the family has no clock.
    pub fn allows_clock(&self, wire: &NamedWire) -> bool {
        self.clocks.is_empty() || self.clocks.contains(&wire.wire())
    }

    /// True if `wire` is the P or the N wire of a lane in this group.
    pub fn has(&self, wire: &NamedWire) -> bool {
        self.lanes
            .iter()
            .any(|lane| [Some(lane.wire()), lane.pin.n_wire].contains(&Some(wire.wire())))
    }
}

impl AtRate<'_> {
    /// The possible groups of data lanes in `scopes`.
    pub fn groups(&self, scopes: &[Vec<NamedWire>]) -> Vec<Group> {
        let mut singles: Vec<_> = scopes.iter().flat_map(|scope| self.within(scope)).collect();
        let is_serial = |group: &Group| group.lanes.iter().any(|lane| self.is_serial(lane.wire()));
        if singles.len() > MAX_GROUPS {
            singles.sort_by_cached_key(|group| {
                let has_data_lane =
                    group.lanes.iter().any(|lane| self.looks_like_data_lane(lane.wire()));
                Reverse((
                    names::says_pin(&group.lanes[0].name),
                    has_data_lane,
                    is_serial(group),
                    group.is_whole_family,
                ))
            });
            singles.truncate(MAX_GROUPS);
        }
        let duals = self.duals(&singles);
        singles.retain(is_serial);
        duals.into_iter().chain(singles).collect()
    }

    /// The possible groups of data lanes in one scope.
    fn within(&self, scope: &[NamedWire]) -> Vec<Group> {
        let activity = |wire: &NamedWire| self.survey.activity(wire.wire());

        let periodic = scope.iter().filter(|wire| self.clock_timing(wire.wire()).is_some());
        let min_irregular =
            periodic.filter_map(activity).map(|wire| wire.irregular).min().unwrap_or(0);
        // A lane is periodic too while it repeats one word, but not permanently.
        let is_clock = |wire: &NamedWire| {
            let shape = self.clock_timing(wire.wire()).map(ClockTiming::distance_from_half_duty);
            let is_steady = activity(wire).is_some_and(|wire| {
                wire.irregular <= min_irregular + START_UP_PULSES
                    && EDGES_PER_IRREGULAR_PULSE * wire.irregular < wire.edges
            });
            self.given.has_clock(wire.wire())
                || shape.is_some_and(|off| off < CLOCK_DUTY)
                    && (is_steady || names::says_clock(&wire.name))
        };
        let is_port = |family: &Vec<&NamedWire>| {
            let [first, last] = [0, family.len() - 1].map(|at| names::numbers(&family[at].name));
            first.iter().zip(last).all(|(first, last)| first.abs_diff(last) <= PORT_NUMBERS)
        };
        let families = self.families(scope, Marks::Numbers).filter(is_port);
        let mut groups: Vec<Group> =
            families.flat_map(|family| self.in_family(&family, &is_clock)).collect();
        groups.extend(self.with_unrelated_names(scope, &is_clock));
        groups
    }

    /// The possible groups among the wires of one family. Some of the wires may be clocks, or
    /// unused.
    fn in_family(&self, whole: &[&NamedWire], is_clock: &dyn Fn(&NamedWire) -> bool) -> Vec<Group> {
        let activity = |wire: &NamedWire| self.survey.activity(wire.wire());
        let (clocks, mut lanes): (Vec<&NamedWire>, Vec<&NamedWire>) =
            whole.iter().partition(|wire| is_clock(wire));
        let toggles = lanes.iter().any(|wire| self.is_serial(wire.wire()));
        let mut groups = Vec::new();
        let mut offer = |wires: &[&NamedWire], is_whole_family: bool, clocks: &[&NamedWire]| {
            let sets = match self.pairs_within(wires) {
                Some(sides) if toggles => sides.into(),
                _ => vec![self.used_half(wires).iter().map(|&wire| wire.clone()).collect()],
            };
            for lanes in
                sets.into_iter().filter(|lanes: &Vec<NamedWire>| LANE_COUNTS.contains(&lanes.len()))
            {
                // Numbers that do not count up in even steps, such as a board's pin numbers, give
                // no lane order.
                let is_counted = lanes[0].index().is_some()
                    || names::count_up(lanes.iter().map(|lane| &*lane.name))
                    || whole.len() <= NARROW as usize
                        && names::count_up(whole.iter().map(|lane| &*lane.name));
                let order = if is_counted { Order::Lanes } else { Order::Unknown };
                let clocks = clocks.iter().map(|clock| clock.wire()).collect();
                groups.push(Group { lanes, is_whole_family, order, clocks });
            }
        };
        offer(&lanes, true, &clocks);
        if QUAD_LANE_COUNTS.contains(&lanes.len()) && self.pairs_within(&lanes).is_none() {
            // These are the first two of four channels. The whole link is rejected later.
            offer(&lanes[..lanes.len() / 2], true, &clocks);
        }
        // A lane that sends flat color can look exactly like a clock.
        if !clocks.is_empty() && !clocks.iter().any(|clock| self.given.has_clock(clock.wire())) {
            offer(whole, true, &[]);
        }
        if !toggles {
            return groups;
        }

        // The wires may be the probes of a logic analyzer, with unconnected probes at either end.
        let clock = clocks.iter().min_by_key(|wire| activity(wire).map(|wire| wire.irregular));
        let mut others = whole.to_vec();
        others.retain(|wire| clock.is_none_or(|clock| clock.wire() != wire.wire()));
        let is_live = |wire: &&NamedWire| activity(wire).is_some();
        if let Some((first, last)) =
            others.iter().position(is_live).zip(others.iter().rposition(is_live))
            && !LANE_COUNTS.contains(&others.len())
        {
            offer(&others[first..=last], false, &[]);
        }
        if whole.len() > SMALL_FAMILY {
            // The lanes may be some bits of a wider bus, such as a board's header.
            lanes.retain(|wire| activity(wire).is_none_or(|wire| wire.fits(self.period)));
            offer(&lanes, false, &[]);
            lanes.retain(|wire| self.survey.level(wire.wire()).is_some());
            offer(&lanes, false, &[]);
            lanes.retain(is_live);
            offer(&lanes, false, &[]);
        }
        groups
    }

    /// The possible groups among wires of a scope that have unrelated names. The lanes are either
    /// single wires, or the same bit of several 2-bit buses that each hold two consecutive slots.
    fn with_unrelated_names(
        &self,
        scope: &[NamedWire],
        is_clock: &dyn Fn(&NamedWire) -> bool,
    ) -> Vec<Group> {
        let mut sets = vec![Vec::from_iter(scope.iter().filter(|wire| wire.index().is_none()))];
        let buses =
            scope.chunk_by(|a, b| a.wire().net == b.wire().net).filter(|bus| bus.len() == 2);
        sets.extend([0, 1].map(|bit| buses.clone().map(|bus| &bus[bit]).collect()));
        let lettered: Vec<_> = self.families(scope, Marks::Alphabet).collect();

        let filters: [&dyn Fn(Wire) -> bool; 3] = [
            &|wire| self.is_serial(wire),
            &|wire| {
                self.survey.activity(wire).is_some_and(|wire| wire.is_at_slot_rate(self.period))
            },
            &|wire| self.has_been_idle(wire),
        ];
        let mut groups = Vec::new();
        for mut wires in sets {
            for keep in filters {
                wires.retain(|wire| keep(wire.wire()) && !is_clock(wire));
                // A dead lane is kept with the other lanes of its family, as `tb` is with `ta` and
                // `tc`.
                let is_sent = |wire: &&NamedWire| wires.iter().any(|lane| lane.pin == wire.pin);
                let named = lettered.iter().filter(|family| family.iter().any(is_sent)).flatten();
                let mut lanes: Vec<&NamedWire> = wires.iter().chain(named).copied().collect();
                lanes.retain(|wire| !is_clock(wire));
                lanes.sort_by_key(|wire| &wire.name);
                lanes.dedup_by_key(|wire| &wire.name);
                if lanes.len() > MAX_LANES {
                    let half = lanes.len() / 2;
                    let ([odd, _], _) =
                        families::as_channels([lanes[0], lanes[half]], NamedWire::path);
                    if odd.pin != lanes[0].pin {
                        lanes.rotate_left(half);
                    }
                }
                if LANE_COUNTS.contains(&lanes.len()) {
                    let group = Group::given(lanes.into_iter().cloned().collect());
                    groups.push(Group { is_whole_family: false, order: Order::Unknown, ..group });
                }
            }
        }
        groups
    }

    /// Returns `family`, or only one half of it if the other half never toggles. Such a family is a
    /// port for two channels that sends only one, or a set of 2-bit buses that each use one bit.
    fn used_half<'a>(&self, family: &[&'a NamedWire]) -> Vec<&'a NamedWire> {
        if self.options.wanted_channels() == Some(Channels::Two)
            || ![6, 8, 10].contains(&family.len())
        {
            return family.into();
        }
        let toggles = |wire: &&NamedWire| self.survey.activity(wire.wire()).is_some();
        let (first, second) = family.split_at(family.len() / 2);
        let mut halves = vec![(first.to_vec(), second.to_vec())];
        if family.iter().all(|wire| matches!(wire.index(), Some("0]" | "1]"))) {
            halves.push(family.iter().partition(|wire| wire.index() == Some("0]")));
        }
        let mut halves = halves.into_iter().flat_map(|(a, b)| [(a.clone(), b.clone()), (b, a)]);
        // If the lanes of two channels alternate, both control lanes are in one half, and may be
        // the only lanes that toggle. That half is not a channel.
        let is_used = |(half, other): &(Vec<&NamedWire>, Vec<&NamedWire>)| {
            half.len() == other.len()
                && !other.iter().any(toggles)
                && (toggles(&half[0]) || !toggles(&half[1]))
        };
        halves.find(is_used).map_or(family.into(), |(half, _)| half)
    }

    /// Tests whether `family` consists of differential pairs, with P and N either adjacent or in
    /// separate halves. If so, returns the lanes twice: once with each side as P.
    fn pairs_within(&self, family: &[&NamedWire]) -> Option<[Vec<NamedWire>; 2]> {
        let half = family.len() / 2;
        let may_be_dual =
            self.options.wanted_channels() == Some(Channels::Two) && half <= MAX_LANES;
        if !family.len().is_multiple_of(2) || !LANE_COUNTS.contains(&half) || may_be_dual {
            return None;
        }
        let beside: Vec<_> = family.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
        let halves = family.iter().copied().zip(family[half..].iter().copied()).collect();
        let is_pair =
            |(a, b): &(&NamedWire, &NamedWire)| self.survey.are_opposite(a.wire(), b.wire());
        let pairs = [beside, halves].into_iter().find(|pairs| pairs.iter().all(is_pair))?;
        let (first, second) =
            pairs.iter().map(|(a, b)| (a.paired_with(b), b.paired_with(a))).unzip();
        Some([first, second])
    }

    /// Joins pairs of `groups` that may be the two channels of one link. Pairs that match by name
    /// take priority over pairs that match only by behavior.
    fn duals(&self, groups: &[Group]) -> Vec<Group> {
        let wanted = self.options.wanted_channels();
        let sends = |group: &Group| group.lanes.iter().any(|lane| self.is_serial(lane.wire()));
        let singles =
            groups.iter().filter(|group| group.is_whole_family && group.lanes.len() <= MAX_LANES);
        let mut named = Vec::new();
        let mut unnamed = Vec::new();
        for pair in families::pairs(&Vec::from_iter(singles)) {
            let senders = pair.iter().filter(|group| sends(group)).count();
            let [a, b] = pair;
            if senders == 0
                || a.lanes.len() != b.lanes.len()
                || a.lanes.iter().any(|lane| b.has(lane))
            {
                continue;
            }
            let ([odd, even], partners) =
                families::as_channels(pair, |group| group.lanes[0].path());
            let is_firm = partners.is_some_and(|names| names.firm);
            let dual = || Group {
                lanes: [&odd.lanes[..], &even.lanes].concat(),
                is_whole_family: true,
                order: if is_firm { Order::Full } else { Order::Lanes },
                clocks: [&odd.clocks[..], &even.clocks].concat(),
            };
            // Two of these three conditions must be true. So names that say odd and even override
            // an idle channel or a wanted count of one, but not both.
            let signs = [is_firm, senders == 2, wanted != Some(Channels::One)];
            if signs.iter().filter(|&&sign| sign).count() < 2 {
                continue;
            } else if partners.is_some() {
                named.push(dual());
            } else if self.behave_as_partners(a, b) {
                unnamed.push(dual());
            }
        }
        if named.is_empty() { unnamed } else { named }
    }

    /// True if `a` and `b` behave as two channels of one link: they toggle about equally often, but
    /// neither is a copy or the inverse of the other.
    fn behave_as_partners(&self, a: &Group, b: &Group) -> bool {
        let edges = |lane: &NamedWire| self.edges(lane.wire());
        let both = || a.lanes.iter().zip(&b.lanes);
        let is_equally_busy = |lane: usize| {
            let [first, second] = [a, b].map(|group| edges(&group.lanes[lane]));
            ACTIVITY_DIVISOR * first.abs_diff(second) <= first
        };
        let differ = both().any(|(a, b)| edges(a).abs_diff(edges(b)) > COPY_EDGES);
        // The bits of a slot counter toggle as often as lanes do, but are never idle.
        let [a_idles, b_idles] =
            [a, b].map(|group| group.lanes.iter().any(|lane| self.has_been_idle(lane.wire())));
        a.lanes[0].scope == b.lanes[0].scope
            && a_idles == b_idles
            && !names::are_input_and_output(&a.lanes[0].name, &b.lanes[0].name)
            // The second channel need not send DE and the syncs.
            && (is_equally_busy(CONTROL_LANE) || (0..CONTROL_LANE).all(is_equally_busy))
            && !both().all(|(a, b)| self.survey.are_opposite(a.wire(), b.wire()))
            && (differ || self.options.wanted_channels() == Some(Channels::Two))
    }
}
