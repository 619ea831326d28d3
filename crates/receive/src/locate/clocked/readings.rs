//! Lists and ranks the ways to read a group of words, after one bit has been chosen as DE.

use std::cmp::Reverse;
use std::collections::HashSet;

use lvdssim_link::{Bit, Channels, MAX_LANES, Mapping, SLOTS};

use super::bus_trace::{BusActivity, BusTrace, Halves};
use super::candidate::ChannelFit;
use super::clock_words::order_from_clock_word;
use super::context::{Lines, SearchContext};
use super::control::{Control, ControlFit};
use super::groups::{Group, Grouping, has_clock_shape, is_clock_word};
use super::picture::Agreement;
use super::raster::Line;
use crate::measure::wiring::{COLOR, CONTROL_LANE};
use crate::names;
use crate::pins::{LANE_COUNTS, Order};
use crate::tap::BitOrder;

/// One way to read a group: its DE, if it has one, and its bit order.
pub(super) struct Reading {
    pub group: Group,
    pub control: Option<Control>,
    pub order: BitOrder,
    pub agreement: Agreement,
    pub rank: Rank,
}

/// The order of the readings of some buses. Fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    has_de: bool,
    has_wanted_width: bool,
    has_clear_syncs: bool,
    /// True if the lanes are grouped by their names, or are slices of a packed bus.
    is_family: bool,
    carries_picture: bool,
    simplicity: Option<Reverse<usize>>,
    channels: ChannelFit,
    clock_word: ClockWordFit,
    /// For lanes that only share a scope, and of which several are gated: the number of color lanes
    /// that are not gated. Those lanes are probably unrelated buses.
    ungated_lanes: Reverse<usize>,
    control: Option<ControlFit>,
    /// The agreement with the expected picture, in thousandths.
    agreement: i32,
    has_usual_packing: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ClockWordFit {
    /// The clock word may really be a data lane. A flat color that continues in blanking can have
    /// the shape of a clock word.
    MayBeLane,
    None,
    Agrees,
}

impl Reading {
    /// True if the order of the lanes is known, and DE is the top or the bottom bit of lane 2.
    pub fn has_usual_de(&self) -> bool {
        self.control.as_ref().is_some_and(|control| {
            self.group.order != Order::Unknown
                && self.group.may_be_control_lane(control.lane)
                && !control.order.is_rotated()
        })
    }
}

impl SearchContext<'_, '_> {
    pub fn readings(
        &self,
        group: &Group,
        control: Option<Control>,
        leading: Option<&Lines>,
    ) -> Vec<Reading> {
        let groups = match (group.grouping, &control) {
            (Grouping::Scope, Some(control)) => self.lane_sets_in_scope(group, control),
            (Grouping::Scope, None) => Vec::new(),
            _ => vec![group.clone()],
        };
        let lines = control.as_ref().map(|control| &control.lines).or(leading);
        groups.into_iter().map(|group| self.reading(group, control.clone(), lines)).collect()
    }

    fn reading(
        &self,
        mut group: Group,
        control: Option<Control>,
        lines: Option<&Lines>,
    ) -> Reading {
        let de_order =
            control.as_ref().map_or_else(|| self.order_without_de(&group), |control| control.order);
        if group.clock_words.is_empty() || !self.inputs.given.clock_words.is_empty() {
            group.clock_words = self.clock_words_beside(&group, de_order);
        }
        let clock_order =
            group.clock_words.first().and_then(|word| order_from_clock_word(word, de_order));
        let (order, agreement) = self.bit_order(&group, clock_order.unwrap_or(de_order), lines);

        let channels = group.channels();
        let all = lines.map_or(&[][..], |lines| &lines.all);
        let clock = self.clock(&group.lanes, lines, group.lanes[0].bus.scope(), channels.count());
        let lanes = group.lanes.chunks(group.lanes.len() / channels.count());
        let colors =
            lanes.flat_map(|lanes| lanes[..CONTROL_LANE].iter().chain(&lanes[CONTROL_LANE + 1..]));
        let (gated, ungated): (Vec<_>, Vec<_>) =
            colors.partition(|lane| lane.activity(all).is_gated);
        let may_have_unrelated_lanes = group.grouping == Grouping::Scope && gated.len() > 1;
        let fit = control.as_ref().map(|control| control.fit);
        let rank = Rank {
            has_de: control.is_some(),
            has_wanted_width: clock
                .is_some_and(|clock| self.has_wanted_width(&clock, channels.count())),
            has_clear_syncs: fit.is_some_and(|fit| fit.has_clear_syncs),
            is_family: group.grouping != Grouping::Scope,
            carries_picture: agreement.carries(),
            simplicity: fit.map(|fit| fit.simplicity),
            channels: self.words_channel_fit(&group, all, control.as_ref()),
            clock_word: clock_word_fit(&group, clock_order == Some(de_order), all),
            ungated_lanes: Reverse(if may_have_unrelated_lanes { ungated.len() } else { 0 }),
            control: fit,
            agreement: (agreement.rank() * 1e3).round() as i32,
            has_usual_packing: group.grouping != Grouping::Packed { is_usual: false },
        };
        Reading { group, control, order, agreement, rank }
    }

    /// The bit order for a group without DE: MSB first, unless only LSB first puts an undriven bit
    /// of lane 2 in the slot of DE.
    fn order_without_de(&self, group: &Group) -> BitOrder {
        let wires = &group.lanes[CONTROL_LANE].bus.wires;
        let is_driven =
            |order: BitOrder| self.inputs.survey.level(wires[usize::from(order.bits[0])]).is_some();
        let orders = [BitOrder::MSB_FIRST, BitOrder::LSB_FIRST];
        orders.into_iter().find(|&order| !is_driven(order)).unwrap_or(BitOrder::MSB_FIRST)
    }

    /// The stated bit order or else `found`, and its agreement with the expected picture. If
    /// `found` is rotated, the result may take its last slots from the next word.
    fn bit_order(
        &self,
        group: &Group,
        found: BitOrder,
        lines: Option<&Lines>,
    ) -> (BitOrder, Agreement) {
        let stated = self.inputs.options.bit_order;
        let order = stated.unwrap_or(found);
        let Some(lines) = lines else { return (order, Agreement::default()) };
        let agreement = self.agreement(group, group.channels().count(), lines, order);
        let running_on = order.running_on();
        if stated.is_none() && running_on != order {
            let other = self.agreement(group, group.channels().count(), lines, running_on);
            let is_tie = other.in_place == agreement.in_place;
            if other.in_place > agreement.in_place
                || is_tie && runs_on_by_blanking(group, lines, running_on)
            {
                return (running_on, other);
            }
        }
        (order, agreement)
    }

    /// The sets of lanes that may belong to `control`, the likeliest first. `group` has all the
    /// words of one scope.
    fn lane_sets_in_scope(&self, group: &Group, control: &Control) -> Vec<Group> {
        let de_lane = &group.lanes[control.lane];
        let lines = &control.lines;
        let is_de_lane = |trace: &BusTrace| trace.bus.wires == de_lane.bus.wires;
        let is_early = |trace: &BusTrace| {
            group.lanes.iter().any(|later| trace.is_delayed_in(later, &lines.all))
        };
        if is_early(de_lane) {
            return Vec::new();
        }
        let carries = |trace: &BusTrace| {
            let single_lane = Group { lanes: vec![trace.clone()], ..group.clone() };
            [1, 2].into_iter().any(|channels| {
                self.agreement(&single_lane, channels, lines, control.order).carries()
            })
        };
        let activity = |trace: &BusTrace| trace.activity(&lines.all);
        let is_control = |trace: &BusTrace| {
            trace
                .pulses(control.order.bits[0].into(), lines.raster.is_high)
                .any(|pulse| pulse == (lines.all[0].start..lines.all[0].end))
                && self.controls(group, std::slice::from_ref(trace)).iter().any(|other| {
                    other.order == control.order && other.fit.is_as_simple_as(control.fit)
                })
        };
        // OpenLDI lets the second channel keep DE, HS and VS at 0.
        let control_bits: u128 = control.order.bits[..3].iter().map(|bit| 1 << bit).sum();
        let has_no_control = |trace: &BusTrace| {
            activity(trace).is_gated
                && trace.changes.iter().all(|(_, word)| word & control_bits == 0)
        };
        let filters: [&dyn Fn(&BusTrace) -> bool; 4] = [
            &|trace| activity(trace).is_gated || carries(trace) && activity(trace).toggles,
            &|trace| activity(trace).is_gated || carries(trace),
            &|trace| !trace.is_counter() && !has_clock_shape(trace),
            &|trace| !trace.is_counter() && activity(trace).toggles,
        ];
        let latest: Vec<&BusTrace> = group.lanes.iter().filter(|trace| !is_early(trace)).collect();
        let mut seen = HashSet::new();
        let with = |keep: &&dyn Fn(&BusTrace) -> bool| {
            let kept = latest
                .iter()
                .copied()
                .filter(|trace| is_de_lane(trace) || is_control(trace) || keep(trace));
            let mut lanes: Vec<BusTrace> = kept.cloned().collect();
            let count = Some(lanes.len()).filter(|count| LANE_COUNTS.contains(count))?;
            let is_dual = count > MAX_LANES;
            let second = if is_dual {
                let others = || (0..count).filter(|&at| !is_de_lane(&lanes[at]));
                let with_de = others().find(|&at| is_control(&lanes[at]));
                let at = with_de.or_else(|| others().find(|&at| has_no_control(&lanes[at])))?;
                Some(lanes.remove(at))
            } else {
                None
            };
            let first = lanes.remove(lanes.iter().position(is_de_lane)?);
            lanes.insert(CONTROL_LANE, first);
            if let Some(second) = second {
                lanes.insert(count / 2 + CONTROL_LANE, second);
            }
            seen.insert(lanes.iter().map(|lane| lane.bus.wires[0]).collect::<Vec<_>>())
                .then(|| Group { lanes, ..group.clone() })
        };
        filters.iter().filter_map(with).collect()
    }

    /// Two channels are one link, unless one is idle or is a delayed copy of the other.
    fn words_channel_fit(
        &self,
        group: &Group,
        lines: &[Line],
        control: Option<&Control>,
    ) -> ChannelFit {
        if group.channels() == Channels::One {
            return ChannelFit::One;
        }
        let halves = Halves::new(&group.lanes, lines);
        let [a, b] = &halves.paths;
        let are_named = group.grouping != Grouping::Scope
            && (names::partners(a, b).is_some() || names::have_close_numbers(a, b));
        let is_like_de = |other: &Control| {
            other.lane == CONTROL_LANE
                && control.is_some_and(|de| {
                    other.order == de.order && other.lines.raster.has_same_lines(&de.lines.raster)
                })
        };
        let is_channel = |half: &&[BusTrace]| {
            BusActivity::of(half, lines).is_gated && !half.iter().any(has_clock_shape)
                || self.controls(group, half).iter().any(is_like_de)
        };
        let behave_as_pair = || {
            !halves.are_equal
                && !names::says_model(a)
                && !names::says_model(b)
                && halves.traces.iter().all(is_channel)
        };
        let both_toggle = halves.activity.iter().all(|activity| activity.toggles);
        let is_pair = group.order == Order::Full
            || control.is_some()
                && !group.lanes.iter().any(is_clock_word)
                && !halves.are_copies
                && both_toggle
                && (are_named || behave_as_pair());
        if is_pair { ChannelFit::Two } else { ChannelFit::UnlikelyTwo }
    }

    /// The agreement of `group` with the expected picture, for the mapping that fits best. If the
    /// order of the lanes is unknown, each bus is compared with every lane.
    fn agreement(
        &self,
        group: &Group,
        channels: usize,
        lines: &Lines,
        order: BitOrder,
    ) -> Agreement {
        let count = group.lanes.len() / channels;
        let of_mapping = |mapping: Mapping| {
            let words = || self.clock(&group.lanes, Some(lines), "", channels)?.words;
            let samples = self
                .picture_samples(lines, channels, mapping.depth(), words)
                .filter(|samples| !samples.is_flat())?;
            let of_lane = |(at, trace): (usize, &BusTrace)| {
                let from_next = (1 << (SLOTS - order.current_word_slots)) - 1;
                let word = |&time: &u64| {
                    order.word(trace.at(time)) & !from_next
                        | order.word(trace.at(time + samples.step)) & from_next
                };
                let got: Vec<u16> = samples.times.iter().map(word).map(u16::from).collect();
                let lanes = if group.order == Order::Unknown {
                    0..mapping.lanes()
                } else {
                    at % count..at % count + 1
                };
                let as_lane = |(lane, pixel): (usize, usize)| {
                    let slots = mapping.slots(lane);
                    let slot = |rgb: [u16; 3], bit: &Bit| match *bit {
                        Bit::Color(color, bit) => rgb[color as usize] >> bit & 1 != 0,
                        _ => false,
                    };
                    samples.agreement(&got, COLOR[lane].into(), pixel, |rgb| {
                        slots.iter().fold(0, |word, bit| word << 1 | u16::from(slot(rgb, bit)))
                    })
                };
                Agreement::max(
                    lanes
                        .flat_map(|lane| (0..channels).map(move |pixel| (lane, pixel)))
                        .map(as_lane),
                )
            };
            Some(Agreement::mean(group.lanes.iter().enumerate().map(of_lane)))
        };
        Agreement::max(
            Mapping::all()
                .filter(|mapping| mapping.lanes() == count || group.lanes.len() == 1)
                .filter_map(of_mapping),
        )
    }
}

fn clock_word_fit(group: &Group, agrees_with_de: bool, lines: &[Line]) -> ClockWordFit {
    let Some(word) = group.clock_words.first() else { return ClockWordFit::None };
    let is_packed_with_lanes = word.bus.whole() == group.lanes[0].bus.whole();
    if agrees_with_de
        || is_clock_word(word)
        || BusActivity::of(&group.lanes[..CONTROL_LANE], lines).toggles
    {
        ClockWordFit::Agrees
    } else if is_packed_with_lanes || !names::says_clock(word.bus.name()) {
        ClockWordFit::MayBeLane
    } else {
        ClockWordFit::None
    }
}

/// True if the slots that `order` takes from the next word are one word later than DE. Those slots
/// then still carry color just after each line, and the other slots do not.
fn runs_on_by_blanking(group: &Group, lines: &Lines, order: BitOrder) -> bool {
    let from_next = (1 << (SLOTS - order.current_word_slots)) - 1;
    let after = |lane: usize| {
        let trace = &group.lanes[lane];
        lines.all.iter().fold(0, |any, line| {
            any | order
                .word(trace.at(line.end) ^ trace.at(line.mid_blanking().end.saturating_sub(1)))
        })
    };
    let slots = after(0) | after(1);
    slots & from_next != 0 && slots & !from_next == 0
}
