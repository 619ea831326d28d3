//! Which wires may be the data lanes of one link.

use std::cmp::Reverse;

use lvdssim_link::{Channels, MAX_LANES};
use lvdssim_wave::Wire;

use super::rate::AtRate;
use super::scope::{self, Named};
use crate::locate::families::{self, Marks};
use crate::locate::survey::NARROW;
use crate::locate::survey::recent::Beat;
use crate::measure::wiring::CONTROL_LANE;
use crate::names;
use crate::pins::{LANE_COUNTS, Order};

/// The most sets of lanes that are kept.
const MAX_GROUPS: usize = 128;

/// A clock is within this many slots of even duty.
const CLOCK_DUTY: f64 = 1.0;
/// It has no more irregular pulses than the calmest wire and a start-up, and one in this many at most.
const START_UP_PULSES: u64 = 8;
const CALM_STRAYS: u64 = 50;
/// Wires whose numbers are further apart than this are a netlist's, and have nothing in common.
const PORT_NUMBERS: u64 = 256;
/// A family of up to this many wires is all one link, with no bits to spare.
const SMALL_FAMILY: usize = 4;
const QUAD_LANE_COUNTS: [usize; 3] = [12, 16, 20];
/// The control lanes of two channels are as busy within this part, and two lanes whose counts of
/// edges differ by more than this are no copies.
const BUSY_PARTS: u64 = 5;
const COPY_EDGES: u64 = 16;

/// Data lanes.
#[derive(Clone)]
pub(super) struct Group {
    pub lanes: Vec<Named>,
    /// Whether they are all the signals of their name.
    pub is_whole_family: bool,
    pub order: Order,
    /// The signals of their name that are left out, since one must be the clock.
    pub clocks: Vec<Wire>,
}

impl Group {
    /// Lanes that belong together, in this order.
    pub fn given(lanes: Vec<Named>) -> Group {
        Group { lanes, is_whole_family: true, order: Order::Full, clocks: Vec::new() }
    }

    /// Whether it is one channel of `whole`.
    pub fn is_half_of(&self, whole: &Group) -> bool {
        let has = |lane: &Named| whole.lanes.iter().any(|other| other.pin == lane.pin);
        whole.is_whole_family
            && whole.lanes.len() == 2 * self.lanes.len()
            && self.lanes.iter().all(has)
    }

    /// Whether `wire` is the P or the N of a lane.
    pub fn has(&self, wire: &Named) -> bool {
        self.lanes
            .iter()
            .any(|lane| [Some(lane.wire()), lane.pin.n_wire].contains(&Some(wire.wire())))
    }
}

impl AtRate<'_> {
    /// The sets of data lanes in `scopes`.
    pub fn groups(&self, scopes: &[Vec<Named>]) -> Vec<Group> {
        let mut singles: Vec<_> = scopes.iter().flat_map(|scope| self.within(scope)).collect();
        let is_serial = |group: &Group| group.lanes.iter().any(|lane| self.is_serial(lane.wire()));
        if singles.len() > MAX_GROUPS {
            singles.sort_by_cached_key(|group| {
                let rests = group.lanes.iter().any(|lane| self.looks_like_data_lane(lane.wire()));
                Reverse((
                    names::says_pin(&group.lanes[0].name),
                    rests,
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

    /// The sets of data lanes in a scope.
    fn within(&self, scope: &[Named]) -> Vec<Group> {
        let activity = |wire: &Named| self.survey.activity(wire.wire());

        let ticking = scope.iter().filter(|wire| self.beat(wire.wire()).is_some());
        let calmest = ticking.filter_map(activity).map(|wire| wire.irregular).min().unwrap_or(0);
        // A lane ticks too while it repeats a word, but not for good.
        let is_clock = |wire: &Named| {
            let shape = self.beat(wire.wire()).map(Beat::off_even);
            let calm = activity(wire).is_some_and(|wire| {
                wire.irregular <= calmest + START_UP_PULSES
                    && CALM_STRAYS * wire.irregular < wire.edges
            });
            self.given.has_clock(wire.wire())
                || shape.is_some_and(|off| off < CLOCK_DUTY)
                    && (calm || names::says_clock(&wire.name))
        };
        let is_port = |family: &Vec<&Named>| {
            let [first, last] = [0, family.len() - 1].map(|at| names::numbers(&family[at].name));
            first.iter().zip(last).all(|(first, last)| first.abs_diff(last) <= PORT_NUMBERS)
        };
        let families = scope::families(scope, Marks::Numbers).filter(is_port);
        let mut groups: Vec<Group> =
            families.flat_map(|family| self.in_family(&family, &is_clock)).collect();
        groups.extend(self.loose(scope, &is_clock));
        groups
    }

    /// The sets of lanes among the wires of one name, some of which may be clocks or unused.
    fn in_family(&self, whole: &[&Named], is_clock: &dyn Fn(&Named) -> bool) -> Vec<Group> {
        let activity = |wire: &Named| self.survey.activity(wire.wire());
        let (clocks, mut lanes): (Vec<&Named>, Vec<&Named>) =
            whole.iter().partition(|wire| is_clock(wire));
        let moves = lanes.iter().any(|wire| self.is_serial(wire.wire()));
        let mut groups = Vec::new();
        let mut offer = |wires: &[&Named], is_whole_family: bool, clocks: &[&Named]| {
            let sets = match self.pairs_within(wires) {
                Some(sides) if moves => sides.into(),
                _ => vec![self.used_half(wires).iter().map(|&wire| wire.clone()).collect()],
            };
            for lanes in
                sets.into_iter().filter(|lanes: &Vec<Named>| LANE_COUNTS.contains(&lanes.len()))
            {
                // Numbers that do not count up, as those of a board's pins may not, give no order.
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
            // The first two of four channels. The link is later refused as a whole.
            offer(&lanes[..lanes.len() / 2], true, &clocks);
        }
        // On flat color a lane can look just like a clock.
        if !clocks.is_empty() && !clocks.iter().any(|clock| self.given.has_clock(clock.wire())) {
            offer(whole, true, &[]);
        }
        if !moves {
            return groups;
        }

        // The probes of a logic analyzer, of which those at either end are not connected.
        let clock = clocks.iter().min_by_key(|wire| activity(wire).map(|wire| wire.irregular));
        let mut others = whole.to_vec();
        others.retain(|wire| clock.is_none_or(|clock| clock.wire() != wire.wire()));
        let is_live = |wire: &&Named| activity(wire).is_some();
        if let Some((first, last)) =
            others.iter().position(is_live).zip(others.iter().rposition(is_live))
            && !LANE_COUNTS.contains(&others.len())
        {
            offer(&others[first..=last], false, &[]);
        }
        if whole.len() > SMALL_FAMILY {
            // Some bits of a wider bus, such as a board's header.
            lanes.retain(|wire| activity(wire).is_none_or(|wire| wire.fits(self.period)));
            offer(&lanes, false, &[]);
            lanes.retain(|wire| self.survey.level(wire.wire()).is_some());
            offer(&lanes, false, &[]);
            lanes.retain(is_live);
            offer(&lanes, false, &[]);
        }
        groups
    }

    /// The sets of lanes in a scope whose names have nothing in common. They are plain wires, or the
    /// same bit of several buses that each hold a slot and the next one.
    fn loose(&self, scope: &[Named], is_clock: &dyn Fn(&Named) -> bool) -> Vec<Group> {
        let mut sets = vec![Vec::from_iter(scope.iter().filter(|wire| wire.index().is_none()))];
        let buses =
            scope.chunk_by(|a, b| a.wire().net == b.wire().net).filter(|bus| bus.len() == 2);
        sets.extend([0, 1].map(|bit| buses.clone().map(|bus| &bus[bit]).collect()));
        let lettered: Vec<_> = scope::families(scope, Marks::Alphabet).collect();

        let filters: [&dyn Fn(Wire) -> bool; 3] = [
            &|wire| self.is_serial(wire),
            &|wire| self.survey.activity(wire).is_some_and(|wire| wire.has_odd_pulse(self.period)),
            &|wire| self.rests(wire),
        ];
        let mut groups = Vec::new();
        for mut wires in sets {
            for keep in filters {
                wires.retain(|wire| keep(wire.wire()) && !is_clock(wire));
                // A lane that is dead goes with the others of its name, as `tb` with `ta` and `tc`.
                let is_sent = |wire: &&Named| wires.iter().any(|lane| lane.pin == wire.pin);
                let named = lettered.iter().filter(|family| family.iter().any(is_sent)).flatten();
                let mut lanes: Vec<&Named> = wires.iter().chain(named).copied().collect();
                lanes.retain(|wire| !is_clock(wire));
                lanes.sort_by_key(|wire| &wire.name);
                lanes.dedup_by_key(|wire| &wire.name);
                if lanes.len() > MAX_LANES {
                    let half = lanes.len() / 2;
                    let ([odd, _], _) = families::as_channels([lanes[0], lanes[half]], Named::path);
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

    /// `family`, or only one half of it if the other never moves. That is a port for two channels
    /// that sends only one, or buses of two bits that each have a lane in one of them.
    fn used_half<'a>(&self, family: &[&'a Named]) -> Vec<&'a Named> {
        if self.options.wanted_channels() == Some(Channels::Two)
            || ![6, 8, 10].contains(&family.len())
        {
            return family.into();
        }
        let moves = |wire: &&Named| self.survey.activity(wire.wire()).is_some();
        let (first, second) = family.split_at(family.len() / 2);
        let mut halves = vec![(first.to_vec(), second.to_vec())];
        if family.iter().all(|wire| matches!(wire.index(), Some("0]" | "1]"))) {
            halves.push(family.iter().partition(|wire| wire.index() == Some("0]")));
        }
        let mut halves = halves.into_iter().flat_map(|(a, b)| [(a.clone(), b.clone()), (b, a)]);
        // If the channels alternate, both control lanes are in one half.
        let is_used = |(half, other): &(Vec<&Named>, Vec<&Named>)| {
            half.len() == other.len()
                && !other.iter().any(moves)
                && (moves(&half[0]) || !moves(&half[1]))
        };
        halves.find(is_used).map_or(family.into(), |(half, _)| half)
    }

    /// If a family is pairs, side by side or in two halves: its lanes, with either side as P.
    fn pairs_within(&self, family: &[&Named]) -> Option<[Vec<Named>; 2]> {
        let half = family.len() / 2;
        let may_be_dual =
            self.options.wanted_channels() == Some(Channels::Two) && half <= MAX_LANES;
        if !family.len().is_multiple_of(2) || !LANE_COUNTS.contains(&half) || may_be_dual {
            return None;
        }
        let beside: Vec<_> = family.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
        let halves = family.iter().copied().zip(family[half..].iter().copied()).collect();
        let is_pair = |(a, b): &(&Named, &Named)| self.survey.are_opposite(a.wire(), b.wire());
        let pairs = [beside, halves].into_iter().find(|pairs| pairs.iter().all(is_pair))?;
        let (first, second) =
            pairs.iter().map(|(a, b)| (a.paired_with(b), b.paired_with(a))).unzip();
        Some([first, second])
    }

    /// The groups that are two channels of one link. Names that say so come before behavior.
    fn duals(&self, groups: &[Group]) -> Vec<Group> {
        let wanted = self.options.wanted_channels();
        let sends = |group: &Group| group.lanes.iter().any(|lane| self.is_serial(lane.wire()));
        let singles =
            groups.iter().filter(|group| group.is_whole_family && group.lanes.len() <= MAX_LANES);
        let (mut named, mut unnamed) = (Vec::new(), Vec::new());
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
            // Names that say odd and even outweigh an idle channel or the wanted count, but not both.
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

    /// Two channels are about as busy as each other, yet neither is a copy or an inverse.
    fn behave_as_partners(&self, a: &Group, b: &Group) -> bool {
        let edges = |lane: &Named| self.edges(lane.wire());
        let both = || a.lanes.iter().zip(&b.lanes);
        let [busy, other] = [a, b].map(|group| edges(&group.lanes[CONTROL_LANE]));
        let differ = both().any(|(a, b)| edges(a).abs_diff(edges(b)) > COPY_EDGES);
        // The bits of a slot counter are as busy as lanes, but never rest.
        let [a_rests, b_rests] =
            [a, b].map(|group| group.lanes.iter().any(|lane| self.rests(lane.wire())));
        a.lanes[0].scope == b.lanes[0].scope
            && a_rests == b_rests
            && !names::are_input_and_output(&a.lanes[0].name, &b.lanes[0].name)
            && BUSY_PARTS * busy.abs_diff(other) <= busy
            && !both().all(|(a, b)| self.survey.are_opposite(a.wire(), b.wire()))
            && (differ || self.options.wanted_channels() == Some(Channels::Two))
    }
}
