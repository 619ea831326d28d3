//! The ways to read a group of words, once a bit is taken for DE, and how likely each is.

use std::collections::HashSet;

use lvdssim_link::{Bit, Channels, MAX_LANES, Mapping, SLOTS};

use super::control::Control;
use super::field::{Conduct, Field, are_delayed_in};
use super::groups::{Bond, Group, has_clock_shape, is_clock_word};
use super::scene::{Lines, Scene};
use super::sight::Agreement;
use crate::locate::evidence::bonus;
use crate::measure::wiring::{COLOR, CONTROL_LANE};
use crate::names;
use crate::pins::{LANE_COUNTS, Order, channels_of};
use crate::tap::BitOrder;

use super::clock_words::by_clock_word;

// The rank of one way to read some buses against another.
pub(super) const IN_PLACE_RANK: f64 = 3.0;
const PICTURE_RANK: f64 = 6.0;
const CLOCK_WORD_RANK: f64 = 1.5;
const WIDTH_RANK: f64 = 4.0;
const DUAL_RANK: f64 = 1.5;
const NAMESAKE_RANK: f64 = 2.5;
const STRANGER_RANK: f64 = 0.75;
const USUAL_RANK: f64 = 0.25;
/// Two channels' words are of different clocks if one's is this many times as fast.
const UNLIKE_RATES: f64 = 3.0;

/// A group with its DE, if it has one, and the order of its bits.
pub(super) struct Reading {
    pub group: Group,
    pub control: Option<Control>,
    pub order: BitOrder,
    pub agreement: Agreement,
    pub rank: f64,
}

impl Scene<'_, '_> {
    pub fn readings(
        &self,
        group: &Group,
        control: Option<Control>,
        leading: Option<&Lines>,
    ) -> Vec<Reading> {
        let of_de = control.as_ref().map_or(BitOrder::MSB_FIRST, |control| control.order);
        let groups = match (group.bond, &control) {
            (Bond::Scope, Some(control)) => self.among_others(group, control),
            (Bond::Scope, None) => Vec::new(),
            _ => vec![group.clone()],
        };
        let lines = control.as_ref().map(|own| &own.lines).or(leading);
        let reading = |mut group: Group| {
            if group.clock_words.is_empty() || !self.clues.given.clock_words.is_empty() {
                group.clock_words = self.clock_words_beside(&group, of_de);
            }
            let of_clock = group.clock_words.first().and_then(|own| by_clock_word(own, of_de));
            let order = self.clues.options.bit_order.or(of_clock).unwrap_or(of_de);
            let runs_on = Some(order.running_on())
                .filter(|own| *own != order && self.clues.options.bit_order.is_none());
            let agreement =
                |order| lines.map(|lines| self.agreement(&group, lines, order)).unwrap_or_default();
            let (mut order, mut agreement) = (order, agreement(order));
            if let Some((other, lines)) = runs_on.zip(lines) {
                let own = self.agreement(&group, lines, other);
                if own.in_place > agreement.in_place
                    || own.in_place == agreement.in_place
                        && runs_on_by_blanking(&group, lines, other)
                {
                    (order, agreement) = (other, own);
                }
            }
            let rank = control
                .as_ref()
                .map_or(0.0, |own| own.rank + bonus(is_in_place(&group, own), IN_PLACE_RANK))
                + PICTURE_RANK * agreement.rank()
                + self.rank_of_clock_word(&group, of_clock == Some(of_de), lines)
                + self.rank_of_channels(&group, lines, control.as_ref())
                + if group.bond == Bond::Scope {
                    rank_of_strangers(&group, lines)
                } else {
                    NAMESAKE_RANK
                }
                + bonus(group.bond != Bond::Packed { is_usual: false }, USUAL_RANK);
            Reading { group, control: control.clone(), order, agreement, rank }
        };
        groups.into_iter().map(reading).collect()
    }

    /// The sets of lanes that may go with `control` among the buses of a scope, the likeliest first.
    fn among_others(&self, group: &Group, control: &Control) -> Vec<Group> {
        let (own, lines) = (&group.lanes[control.lane], &control.lines);
        let is_own = |field: &Field| field.bus.wires == own.bus.wires;
        let is_early =
            |field: &Field| group.lanes.iter().any(|later| field.is_delayed_in(later, &lines.all));
        if is_early(own) {
            return Vec::new();
        }
        let carries = |field: &Field| {
            let lone = Group { lanes: vec![field.clone()], ..group.clone() };
            [1, 2]
                .into_iter()
                .any(|channels| self.agreement_on(&lone, channels, lines, control.order).carries())
        };
        let conduct = |field: &Field| Conduct::of(std::slice::from_ref(field), &lines.all);
        let is_control = |field: &Field| {
            field
                .pulses(control.order.bits[0].into(), lines.raster.is_high)
                .any(|pulse| pulse == (lines.all[0].start..lines.all[0].end))
                && self
                    .controls(std::slice::from_ref(field))
                    .iter()
                    .any(|other| other.order == control.order && other.rank >= control.rank - 1.0)
        };
        let filters: [&dyn Fn(&Field) -> bool; 4] = [
            &|field| conduct(field).is_gated || carries(field) && conduct(field).moves,
            &|field| conduct(field).is_gated || carries(field),
            &|field| !field.is_counter() && !has_clock_shape(field),
            &|field| !field.is_counter() && conduct(field).moves,
        ];
        let latest: Vec<&Field> = group.lanes.iter().filter(|field| !is_early(field)).collect();
        let mut seen = HashSet::new();
        let with = |keep: &&dyn Fn(&Field) -> bool| {
            let kept = latest
                .iter()
                .copied()
                .filter(|field| is_own(field) || is_control(field) || keep(field));
            let mut lanes: Vec<Field> = kept.cloned().collect();
            let count = Some(lanes.len()).filter(|count| LANE_COUNTS.contains(count))?;
            let is_dual = count > MAX_LANES;
            let second = lanes
                .iter()
                .position(|field| !is_own(field) && is_control(field))
                .filter(|_| is_dual);
            let second = second.map(|at| lanes.remove(at));
            let first = lanes.remove(lanes.iter().position(is_own)?);
            lanes.insert(CONTROL_LANE, first);
            second.into_iter().for_each(|second| lanes.insert(count / 2 + CONTROL_LANE, second));
            seen.insert(lanes.iter().map(|lane| lane.bus.wires[0]).collect::<Vec<_>>())
                .then(|| Group { lanes, ..group.clone() })
        };
        filters.iter().filter_map(with).collect()
    }

    /// On flat color that goes on in blanking, a lane can have a clock's shape too.
    fn rank_of_clock_word(
        &self,
        group: &Group,
        agrees_with_de: bool,
        lines: Option<&Lines>,
    ) -> f64 {
        let colors = Conduct::of(&group.lanes[..CONTROL_LANE], lines.map_or(&[], |own| &own.all));
        match group.clock_words.first() {
            None => 0.0,
            Some(word) if agrees_with_de || is_clock_word(word) || colors.moves => CLOCK_WORD_RANK,
            Some(word)
                if word.bus.whole() == group.lanes[0].bus.whole()
                    || !names::says_clock(word.bus.name()) =>
            {
                -CLOCK_WORD_RANK
            }
            Some(_) => 0.0,
        }
    }

    /// Two channels are one link unless the second is idle, or a later copy of the first, or vice versa.
    fn rank_of_channels(
        &self,
        group: &Group,
        lines: Option<&Lines>,
        control: Option<&Control>,
    ) -> f64 {
        let (channels, all) =
            (channels_of(group.lanes.len()), lines.map_or(&[][..], |own| &own.all));
        let clock = self.clock(&group.lanes, lines, group.lanes[0].bus.scope(), channels.count());
        let is_wanted = self.clues.options.wanted_channels() == Some(channels);
        let rank = bonus(is_wanted, WIDTH_RANK / 2.0)
            + bonus(
                clock.is_some_and(|own| self.has_wanted_width(&own, channels.count())),
                WIDTH_RANK,
            );
        let (first, second) = group.lanes.split_at(group.lanes.len() / 2);
        if channels == Channels::One {
            return rank;
        }
        // The shift registers that words are loaded into change seven times as often.
        let period =
            |half: &[Field]| self.clock(half, lines, half[0].bus.scope(), 1).map(|own| own.period);
        let periods = period(first)
            .zip(period(second))
            .filter(|_| Conduct::of(second, all).moves && Conduct::of(first, all).moves);
        let changes = |half: &[Field]| half.iter().map(|lane| lane.changes.len()).sum::<usize>();
        if periods.is_some_and(|(a, b)| a.max(b) > UNLIKE_RATES * a.min(b))
            && changes(first).max(changes(second)) > 2 * changes(first).min(changes(second))
        {
            return rank - WIDTH_RANK - DUAL_RANK;
        }
        let is_copy = are_delayed_in(first, second, all) || are_delayed_in(second, first, all);
        let is_idle = [first, second].iter().any(|half| !Conduct::of(half, all).moves);
        let are_named = group.bond != Bond::Scope
            && (names::partners(
                &first[0].bus.whole().to_lowercase(),
                &second[0].bus.whole().to_lowercase(),
            )
            .is_some()
                || names::are_numbered_alike(first[0].bus.whole(), second[0].bus.whole()));
        let is_like_de = |other: &Control| {
            control.is_some_and(|own| {
                other.lane == CONTROL_LANE
                    && other.order == own.order
                    && other.lines.raster.is_like(&own.lines.raster)
            })
        };
        let are_gated = [first, second].iter().all(|half| {
            Conduct::of(&half[..CONTROL_LANE], all).is_gated
                || self.controls(half).iter().any(is_like_de)
        });
        let is_same = first.iter().zip(second).all(|(a, b)| a.changes == b.changes);
        let is_model = [first, second].iter().any(|half| names::says_model(half[0].bus.whole()));
        rank + match group.order == Order::Full
            || !(is_copy || is_idle)
                && (are_named || !is_same && !is_model && are_gated)
                && control.is_some()
        {
            true => DUAL_RANK,
            false => -DUAL_RANK,
        }
    }

    fn agreement(&self, group: &Group, lines: &Lines, order: BitOrder) -> Agreement {
        self.agreement_on(group, channels_of(group.lanes.len()).count(), lines, order)
    }

    /// With the mapping that suits best. A lane whose place is not known may be any.
    fn agreement_on(
        &self,
        group: &Group,
        channels: usize,
        lines: &Lines,
        order: BitOrder,
    ) -> Agreement {
        let count = group.lanes.len() / channels;
        let of_mapping = |mapping: Mapping| {
            let words = || self.clock(&group.lanes, Some(lines), "", channels)?.words;
            let view = self
                .view(lines, channels, mapping.depth(), words)
                .filter(|view| !view.is_flat())?;
            let of_lane = |(at, field): (usize, &Field)| {
                let from_next = (1 << (SLOTS - order.own_slots)) - 1;
                let word = |&time: &u64| {
                    order.word(field.at(time)) & !from_next
                        | order.word(field.at(time + view.step)) & from_next
                };
                let got: Vec<u16> = view.times.iter().map(word).map(u16::from).collect();
                let lanes = if group.order == Order::Unknown {
                    0..mapping.lanes()
                } else {
                    at % count..at % count + 1
                };
                let as_lane = |(lane, pixel): (usize, usize)| {
                    let slots = mapping.slots(lane);
                    let slot = |rgb: [u16; 3], bit: &Bit| matches!(*bit, Bit::Color(color, bit) if rgb[color as usize] >> bit & 1 != 0);
                    view.agreement(&got, COLOR[lane].into(), pixel, |rgb| {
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
                .filter(|own| own.lanes() == count || group.lanes.len() == 1)
                .filter_map(of_mapping),
        )
    }
}

/// Lanes that only share a scope go together as far as they all rest in blanking, if any does.
fn rank_of_strangers(group: &Group, lines: Option<&Lines>) -> f64 {
    let is_gated = |lane: &&Field| {
        lines.is_some_and(|own| Conduct::of(std::slice::from_ref(lane), &own.all).is_gated)
    };
    let gated = group.lanes.iter().filter(is_gated).count();
    bonus(gated > 1, -STRANGER_RANK * (group.lanes.len() - gated) as f64)
}

pub(super) fn is_in_place(group: &Group, control: &Control) -> bool {
    let lanes = group.lanes.len() / channels_of(group.lanes.len()).count();
    group.order == Order::Unknown || control.lane % lanes == CONTROL_LANE
}

/// Whether the slots that `order` takes from the next word are a word late on DE: they have color
/// just after the lines, where the other slots have none.
fn runs_on_by_blanking(group: &Group, lines: &Lines, order: BitOrder) -> bool {
    let from_next = (1 << (SLOTS - order.own_slots)) - 1;
    let after = |lane: usize| {
        let field = &group.lanes[lane];
        lines.all.iter().fold(0, |any, line| {
            any | order.word(field.at(line.end) ^ field.at(line.rest().end.saturating_sub(1)))
        })
    };
    let slots = after(0) | after(1);
    slots & from_next != 0 && slots & !from_next == 0
}
