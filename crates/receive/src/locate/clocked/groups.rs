//! Finds the groups of buses, or of slices of a packed bus, that may be the words of one link.

use std::collections::{BTreeMap, HashSet};

use lvdssim_link::{CLOCK_WORD, Channels, MAX_LANES, SLOTS};

use super::bus_trace::{BusTrace, Change};
use super::context::SearchContext;
use crate::locate::families::{self, Marks};
use crate::measure::wiring::CONTROL_LANE;
use crate::names;
use crate::pins::{LANE_COUNTS, Order, channels_of};
use crate::sample::slots::rises;

/// The maximum number of one-channel groups that are tried in pairs.
const MAX_SINGLES: usize = 64;
/// A clock word may change this many times, for example at the end of a reset or at a fault.
const CLOCK_WORD_CHANGES: usize = 6;

/// The reason why the lanes of a group belong together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Grouping {
    /// The lanes have the same name, except for a number or a letter.
    Name,
    /// The lanes are slices of one bus, or of one bus for each channel. In the usual packing, the
    /// words are side by side with lane 0 in the lowest bits.
    Packed { is_usual: bool },
    /// The lanes only share a scope. The group may include unrelated buses.
    Scope,
}

#[derive(Clone)]
pub(super) struct Group {
    pub lanes: Vec<BusTrace>,
    pub clock_words: Vec<BusTrace>,
    pub grouping: Grouping,
    pub order: Order,
}

/// The value of `trace` if it is constant, or the clock word if it nearly always has that value.
pub(super) fn steady_value(trace: &BusTrace) -> Option<u8> {
    let is_clock_word = |&(_, value): &Change| value == CLOCK_WORD.into();
    match &trace.changes[..] {
        [(_, value)] => Some(*value as u8),
        all => (all.len() <= CLOCK_WORD_CHANGES
            && 2 * all.iter().filter(|change| is_clock_word(change)).count() >= all.len().max(1))
        .then_some(CLOCK_WORD),
    }
}

/// True if `trace` has a steady value with one pulse of three or four slots, as a clock has.
pub(super) fn has_clock_shape(trace: &BusTrace) -> bool {
    steady_value(trace)
        .is_some_and(|word| rises(word).count_ones() == 1 && (3..=4).contains(&word.count_ones()))
}

pub(super) fn is_clock_word(trace: &BusTrace) -> bool {
    steady_value(trace) == Some(CLOCK_WORD)
}

impl Group {
    pub fn channels(&self) -> Channels {
        channels_of(self.lanes.len())
    }

    /// True if the lane at `index` is lane 2 of its channel, or if the order of the lanes is
    /// unknown.
    pub fn may_be_control_lane(&self, index: usize) -> bool {
        let lanes = self.lanes.len() / self.channels().count();
        self.order == Order::Unknown || index % lanes == CONTROL_LANE
    }

    /// The valid groups of `traces`. A bus that looks like a clock word is tried both as a clock
    /// word and as a data lane.
    fn of(traces: Vec<BusTrace>, grouping: Grouping, order: Order) -> Vec<Group> {
        let mut groups = Vec::new();
        for is_clock in [has_clock_shape, is_clock_word, |_: &BusTrace| false] {
            let (clock_words, lanes): (Vec<BusTrace>, Vec<BusTrace>) =
                traces.iter().cloned().partition(is_clock);
            let is_new = groups.last().is_none_or(|last: &Group| last.lanes.len() != lanes.len());
            // A bus that holds the clock word is a data lane only if the names give the lane order.
            let has_stray_clock = order == Order::Unknown && lanes.iter().any(is_clock_word);
            if is_new
                && !has_stray_clock
                && LANE_COUNTS.contains(&lanes.len())
                && clock_words.len() <= lanes.len().div_ceil(MAX_LANES)
            {
                groups.push(Group { lanes, clock_words, grouping, order });
            }
        }
        groups
    }

    /// The groups for each way in which `bus` may pack words: side by side or interleaved bit by
    /// bit, from either end.
    fn packed(bus: &BusTrace) -> Vec<Group> {
        let count = bus.width() / SLOTS;
        let ways = [(SLOTS, 1, false), (SLOTS, 1, true), (1, count, false), (1, count, true)];
        let way = |(stride, step, is_reversed): (usize, usize, bool)| {
            let lane = |at: usize| {
                bus.slice(stride * if is_reversed { count - 1 - at } else { at }, step, SLOTS)
            };
            Group::of(
                (0..count).map(lane).collect(),
                Grouping::Packed { is_usual: step == 1 && !is_reversed },
                Order::Lanes,
            )
        };
        ways.into_iter().flat_map(way).collect()
    }

    fn joined(&self, even: &Group, order: Order) -> Group {
        Group {
            lanes: [&self.lanes[..], &even.lanes].concat(),
            clock_words: [&self.clock_words[..], &even.clock_words].concat(),
            grouping: self.grouping,
            order: if self.order == Order::Unknown { Order::Unknown } else { order },
        }
    }

    /// True if both groups take their lanes from their buses in the same way, and have one channel.
    fn has_same_layout(&self, other: &Group) -> bool {
        let bits =
            |group: &Group| group.lanes.iter().map(|lane| lane.bus.index(1)).collect::<Vec<_>>();
        self.grouping == other.grouping
            && bits(self) == bits(other)
            && self.lanes.len() <= MAX_LANES
    }
}

impl SearchContext<'_, '_> {
    /// The recorded buses that are exactly one word wide.
    pub fn words(&self) -> impl Iterator<Item = &BusTrace> + Clone {
        self.buses.iter().filter(|trace| trace.width() == SLOTS)
    }

    pub fn groups(&self) -> Vec<Group> {
        if let Some(given) = self.given_groups() {
            return given;
        }
        let packed = self
            .buses
            .iter()
            .filter(|trace| trace.width() > SLOTS && super::inventory::may_be_words(trace.width()));
        let mut groups: Vec<Group> = packed.flat_map(Group::packed).collect();
        let words: Vec<&BusTrace> = self.words().collect();
        for (lanes, marks) in families::find(&words, |trace| trace.bus.whole().into()) {
            if names::count_up(lanes.iter().map(|lane| lane.bus.whole())) {
                let order = if marks == Marks::Numbers { Order::Lanes } else { Order::Unknown };
                groups.extend(Group::of(
                    lanes.into_iter().cloned().collect(),
                    Grouping::Name,
                    order,
                ));
            }
        }
        groups.extend(duals(&groups));

        let mut scopes: BTreeMap<&str, Vec<BusTrace>> = BTreeMap::new();
        let mut seen = HashSet::new();
        // A bus that is already in a group is not also grouped by its scope.
        let named: HashSet<_> = groups
            .iter()
            .flat_map(|group| &group.lanes)
            .map(|lane| lane.bus.wires.clone())
            .collect();
        let is_free = |trace: &&BusTrace| {
            !named.contains(&trace.bus.wires)
                && seen.insert((trace.bus.scope().to_owned(), trace.bus.wires.clone()))
        };
        for trace in self.words().filter(is_free) {
            scopes.entry(trace.bus.scope()).or_default().push(trace.clone());
        }
        let loose =
            scopes.into_values().filter(|traces| traces.len() >= LANE_COUNTS[0]).map(|traces| {
                let lanes = traces.into_iter().filter(|trace| !is_clock_word(trace)).collect();
                Group {
                    lanes,
                    clock_words: Vec::new(),
                    grouping: Grouping::Scope,
                    order: Order::Unknown,
                }
            });
        groups.into_iter().chain(loose).collect()
    }

    fn given_groups(&self) -> Option<Vec<Group>> {
        let lanes: Vec<BusTrace> =
            self.inputs.given.lanes.iter().filter_map(|bus| self.trace(bus)).collect();
        Some(match &lanes[..] {
            [] => return None,
            [one] => Group::packed(one),
            [odd, even] => {
                let odd = Group::packed(odd);
                let even = Group::packed(even);
                let with = |odd: &Group| {
                    even.iter()
                        .filter(|even| odd.has_same_layout(even))
                        .map(|even| odd.joined(even, Order::Full))
                        .collect::<Vec<_>>()
                };
                odd.iter().flat_map(with).collect()
            }
            _ => {
                vec![Group {
                    lanes,
                    clock_words: Vec::new(),
                    grouping: Grouping::Name,
                    order: Order::Full,
                }]
            }
        })
    }
}

/// The two-channel groups that pairs of `groups` form. A pair must be named as two channels, or be
/// in one scope.
fn duals(groups: &[Group]) -> Vec<Group> {
    let singles = groups.iter().filter(|group| group.lanes.len() <= MAX_LANES);
    let singles: Vec<&Group> = singles.take(MAX_SINGLES).collect();
    let dual = |pair: [&Group; 2]| {
        let ([odd, even], partners) =
            families::as_channels(pair, |group| group.lanes[0].bus.whole().into());
        let [first, second] = [odd, even].map(|group| &group.lanes[0].bus);
        let is_in_odd =
            |lane: &BusTrace| odd.lanes.iter().any(|other| lane.bus.whole() == other.bus.whole());
        let is_pair =
            partners.is_some() || first.scope() == second.scope() && first.wires != second.wires;
        let order =
            if partners.is_some_and(|names| names.firm) { Order::Full } else { Order::Lanes };
        (is_pair && odd.has_same_layout(even) && !even.lanes.iter().any(is_in_odd))
            .then(|| odd.joined(even, order))
    };
    families::pairs(&singles).filter_map(dual).collect()
}
