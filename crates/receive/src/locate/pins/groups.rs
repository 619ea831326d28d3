//! Which wires may be the data lanes of one link.

use std::cmp::Ordering;

use lvdssim_link::{Channels, MAX_LANES};
use lvdssim_wave::Wire;

use super::rate::AtRate;
use super::scope::{self, Named};
use crate::locate::survey::NARROW;
use crate::locate::survey::recent::Beat;
use crate::measure::wiring::CONTROL_LANE;
use crate::names;
use crate::pins::{LANE_COUNTS, Order};

/// The sets of lanes that are kept, and those of them for which a second channel is sought.
const MAX_GROUPS: usize = 128;
const MAX_SINGLES: usize = 32;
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
        let count = |group: &Group, has: &dyn Fn(&Named) -> bool| {
            group.lanes.iter().filter(|lane| has(lane)).count()
        };
        let is_serial = |group: &Group| count(group, &|lane| self.is_serial(lane.wire())) > 0;
        if singles.len() > MAX_SINGLES {
            singles.sort_by_cached_key(|group| {
                let rests =
                    count(group, &|lane| self.is_serial(lane.wire()) && self.rests(lane.wire()))
                        > 0;
                (
                    !names::says_pin(&group.lanes[0].name),
                    !rests,
                    !is_serial(group),
                    !group.is_whole_family,
                )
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
        let is_serial = |wire: &Named| self.is_serial(wire.wire());
        let ticking = scope.iter().filter(|wire| self.beat(wire.wire()).is_some());
        let calmest = ticking.filter_map(activity).map(|wire| wire.irregular).min().unwrap_or(0);
        // A lane ticks too while it repeats a word, but not for good.
        let is_clock = |wire: &Named| {
            let shape = self.beat(wire.wire()).map(Beat::off_even);
            let calm = activity(wire).is_some_and(|wire| {
                wire.irregular <= calmest + START_UP_PULSES
                    && CALM_STRAYS * wire.irregular < wire.edges
            });
            self.given.clocks.iter().any(|clock| clock.wire() == wire.wire())
                || shape.is_some_and(|off| off < CLOCK_DUTY)
                    && (calm || names::says_clock(&wire.name))
        };
        let mut groups = Vec::new();
        let mut add = |lanes: &[&Named], is_whole_family: bool, order: Order, clocks: &[Wire]| {
            if LANE_COUNTS.contains(&lanes.len()) {
                let lanes = lanes.iter().map(|&lane| lane.clone()).collect();
                groups.push(Group { lanes, is_whole_family, order, clocks: clocks.into() });
            }
        };
        let is_port = |family: &Vec<&Named>| {
            let [first, last] = [0, family.len() - 1].map(|at| names::numbers(&family[at].name));
            family.len() >= LANE_COUNTS[0]
                && first.iter().zip(last).all(|(first, last)| first.abs_diff(last) <= PORT_NUMBERS)
        };
        for whole in scope::families(scope).into_iter().filter(is_port) {
            let (clocks, mut family): (Vec<&Named>, Vec<&Named>) =
                whole.iter().partition(|wire| is_clock(wire));
            let clocks: Vec<Wire> = clocks.iter().map(|clock| clock.wire()).collect();
            let moves = family.iter().any(|wire| is_serial(wire));
            // Numbers that do not count up, as those of a board's pins may not, give no order.
            let order = |lanes: &[&Named]| {
                let is_counted = lanes.iter().all(|lane| lane.name.contains('['))
                    || names::count_up(lanes.iter().map(|lane| &*lane.name));
                if is_counted
                    || names::count_up(whole.iter().map(|lane| &*lane.name))
                        && whole.len() <= NARROW as usize
                {
                    Order::Lanes
                } else {
                    Order::Unknown
                }
            };
            let mut offer = |family: &[&Named], is_whole_family: bool, clocks: &[Wire]| match self
                .pairs_within(family)
                .filter(|_| moves)
            {
                Some(sides) => sides.iter().for_each(|side| {
                    add(&Vec::from_iter(side), is_whole_family, Order::Lanes, clocks)
                }),
                None => {
                    let lanes = self.used_half(family).unwrap_or(family.into());
                    add(&lanes, is_whole_family, order(&lanes), clocks)
                }
            };
            offer(&family, true, &clocks);
            if QUAD_LANE_COUNTS.contains(&family.len()) && self.pairs_within(&family).is_none() {
                // The first two of four channels. The rules then refuse the link as a whole.
                offer(&family[..family.len() / 2], true, &clocks);
            }
            // On flat color a lane can look just like a clock.
            if !clocks.is_empty()
                && self.given.clocks.iter().all(|given| !clocks.contains(&given.wire()))
            {
                offer(&whole, true, &[]);
            }
            // The probes of a logic analyzer, of which those at either end are not connected.
            let strays = |wire: &&&Named| activity(wire).map(|wire| wire.irregular);
            let clock = whole
                .iter()
                .filter(|wire| is_clock(wire))
                .min_by_key(strays)
                .map(|wire| wire.wire());
            let others: Vec<&Named> =
                whole.iter().copied().filter(|wire| Some(wire.wire()) != clock).collect();
            let is_live = |wire: &&Named| activity(wire).is_some();
            if let Some((first, last)) =
                others.iter().position(is_live).zip(others.iter().rposition(is_live))
                && moves
                && !LANE_COUNTS.contains(&others.len())
            {
                offer(&others[first..=last], false, &[]);
            }
            // Some bits of a wider bus, such as a board's header.
            let filters: [&dyn Fn(&Named) -> bool; 3] = [
                &|wire| activity(wire).is_none_or(|wire| wire.fits(self.period)),
                &|wire| self.survey.level(wire.wire()).is_some(),
                &|wire| activity(wire).is_some(),
            ];
            for keep in filters.iter().filter(|_| moves && whole.len() > SMALL_FAMILY) {
                family.retain(|wire| keep(wire));
                offer(&family, false, &[]);
            }
        }
        groups.extend(self.loose(scope, &is_clock));
        groups
    }

    /// The sets of lanes in a scope whose names have nothing in common. They are plain wires, or the
    /// same bit of several buses that each hold a slot and the next one.
    fn loose(&self, scope: &[Named], is_clock: &dyn Fn(&Named) -> bool) -> Vec<Group> {
        let mut sets = vec![Vec::from_iter(scope.iter().filter(|wire| wire.index().is_none()))];
        let mut pairs = scope::families(scope);
        pairs.retain(|family| family.len() == 2 && family[0].index().is_some());
        sets.extend([0, 1].map(|bit| pairs.iter().map(|pair| pair[bit]).collect()));

        let filters: [&dyn Fn(Wire) -> bool; 3] = [
            &|wire| self.is_serial(wire),
            &|wire| self.survey.activity(wire).is_some_and(|wire| wire.has_odd_pulse(self.period)),
            &|wire| self.rests(wire),
        ];
        let mut groups = Vec::new();
        for mut wires in sets {
            for keep in filters {
                wires.retain(|wire| keep(wire.wire()) && !is_clock(wire));
                let lanes = scope::by_letters(wires.clone(), scope, |wire| !is_clock(wire));
                if LANE_COUNTS.contains(&lanes.len()) {
                    let group = Group::given(lanes.into_iter().cloned().collect());
                    groups.push(Group { is_whole_family: false, order: Order::Unknown, ..group });
                }
            }
        }
        groups
    }

    /// The half of a family that moves, if the other does not: of a port for two channels that sends
    /// only one, or of buses of two bits that each have a lane in one of them.
    fn used_half<'a>(&self, family: &[&'a Named]) -> Option<Vec<&'a Named>> {
        if self.options.wanted_channels() == Some(Channels::Two)
            || ![6, 8, 10].contains(&family.len())
        {
            return None;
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
        halves.find(is_used).map(|(half, _)| half)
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
        let singles = || {
            groups.iter().filter(|group| group.is_whole_family && group.lanes.len() <= MAX_LANES)
        };
        let sends = |group: &Group| group.lanes.iter().any(|lane| self.is_serial(lane.wire()));
        let (mut named, mut unnamed) = (Vec::new(), Vec::new());
        for a in singles().filter(|group| sends(group)).take(MAX_SINGLES) {
            let is_apart = |b: &&Group| !a.lanes.iter().any(|lane| b.has(lane));
            for b in singles().filter(|b| b.lanes.len() == a.lanes.len()).filter(is_apart) {
                let may_be = wanted != Some(Channels::One) && sends(b);
                let join = |order: Ordering, firm: bool| {
                    let [odd, even] = if order == Ordering::Less { [a, b] } else { [b, a] };
                    let order = if firm { Order::Full } else { Order::Lanes };
                    let clocks = [&odd.clocks[..], &even.clocks].concat();
                    Group {
                        lanes: [&odd.lanes[..], &even.lanes].concat(),
                        is_whole_family: true,
                        order,
                        clocks,
                    }
                };
                match names::partners(&a.lanes[0].path(), &b.lanes[0].path()) {
                    Some(found)
                        if may_be || found.firm && (sends(b) || wanted != Some(Channels::One)) =>
                    {
                        named.push(join(found.order, found.firm))
                    }
                    None if may_be && self.behave_as_partners(a, b) => {
                        unnamed.push(join(a.lanes[0].name.cmp(&b.lanes[0].name), false))
                    }
                    _ => {}
                }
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
