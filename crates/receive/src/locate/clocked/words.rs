//! Weighing a group of words: where its DE is, and what follows from that.

use std::collections::HashSet;

use lvdssim_link::{Bit, CLOCK_WORD, Channels, MAX_LANES, Mapping, SLOTS};

use super::candidate::{Candidate, Shown, Weighed};
use super::control::Control;
use super::field::{Conduct, Field, are_delayed_in};
use super::groups::{Bond, Group, has_clock_shape, is_clock_word, steady_value};
use super::hints;
use super::scene::{Lines, Scene};
use super::sight::Agreement;
use crate::locate::evidence::{Evidence, bonus};
use crate::locate::names;
use crate::locate::nearest::Miss;
use crate::measure::wiring::{COLOR, CONTROL_LANE};
use crate::pins::{LANE_COUNTS, Order, Pins, WordBus, channels_of};
use crate::sample::slots::rises;
use crate::tap::{BitOrder, Tap};
use crate::text;

// Evidence. Few buses have seven bits, and fewer still hold 1100011.
const NAMESAKE_POINTS: f64 = 1.0;
const PACKED_POINTS: f64 = 0.5;
const CLOCK_WORD_POINTS: f64 = 2.0;
const NAME_POINTS: f64 = 1.0;
/// Between two cadences, for the one whose DE is where it belongs.
const IN_PLACE_POINTS: f64 = 2.5;

// The rank of one way to read some buses against another.
const IN_PLACE_RANK: f64 = 3.0;
const PICTURE_RANK: f64 = 6.0;
const CLOCK_WORD_RANK: f64 = 1.5;
const WIDTH_RANK: f64 = 4.0;
const DUAL_RANK: f64 = 1.5;
const NAMESAKE_RANK: f64 = 2.5;
const STRANGER_RANK: f64 = 0.75;
const USUAL_RANK: f64 = 0.25;
/// Two channels' words are of different clocks if one's is this many times as fast.
const UNLIKE_RATES: f64 = 3.0;
/// The places for DE that are held against the picture.
const LIKELIEST: usize = 6;

/// A group with its DE, if it has one, and the order of its bits.
struct Reading {
    group: Group,
    control: Option<Control>,
    order: BitOrder,
    agreement: Agreement,
    rank: f64,
}

impl Scene<'_, '_> {
    /// `has_pixels` says that a pixel bus was found, so that words which lack DE are no chance.
    pub fn weigh_words(&self, has_pixels: bool) -> Vec<Weighed> {
        let leading = self.leading_lines();
        let weigh = |group: Group| {
            let mut controls = self.controls(&group.lanes);
            let rank = |control: &Control| {
                control.rank + bonus(is_in_place(&group, control), IN_PLACE_RANK)
            };
            // If the lane of DE is dead, what pulses on the others is color.
            let is_dead =
                group.order != Order::Unknown && group.lanes[CONTROL_LANE].changes.len() <= 1;
            controls.retain(|own| {
                !is_dead
                    || is_in_place(&group, own)
                    || own.evidence.has_syncs
                    || own.lines.raster.active_share() > 0.5 && own.lines.raster.is_framed()
            });
            controls.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
            let controls = controls.into_iter().take(LIKELIEST).map(Some).chain([None]);
            let readings =
                controls.flat_map(|control| self.readings(&group, control, leading.as_ref()));
            let best =
                readings.reduce(|best, other| if other.rank > best.rank { other } else { best })?;
            Some(self.weigh(best, leading.as_ref(), has_pixels))
        };
        self.groups().into_iter().filter_map(weigh).collect()
    }

    fn readings(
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

    /// The clock words that are named, or are beside `group` and not among its lanes.
    fn clock_words_beside(&self, group: &Group, of_de: BitOrder) -> Vec<Field> {
        if !self.clues.given.clock_words.is_empty() {
            return self.clues.given.clock_words.iter().filter_map(|bus| self.field(bus)).collect();
        }
        let lane = &group.lanes[0].bus;
        let is_only_other = self.words().filter(|own| own.bus.scope() == lane.scope()).count()
            == group.lanes.len() + 1
            && group.lanes[0].bus.path() == lane.whole();
        let is_its = |field: &&Field| {
            let [name, of_lane] = [field.bus.name(), lane.name()].map(str::to_lowercase);
            let shared = names::shared_start(&name, &of_lane);
            // As `txc` is beside `txd0`.
            let says_clock = names::says_clock(&name)
                || shared > 0
                    && name.as_bytes().get(shared) == Some(&b'c')
                    && name.len() <= of_lane.len();
            let is_named = says_clock
                && (shared > 1
                    || shared > 0 && name.len() == of_lane.len()
                    || ["word", "pat"].iter().any(|word| name.contains(word)));
            let is_free = group.lanes.iter().all(|lane| lane.bus.wires != field.bus.wires);
            let is_only_other = is_only_other
                && steady_value(field)
                    .is_some_and(|word| word.count_ones() == CLOCK_WORD.count_ones());
            let fits = has_clock_shape(field)
                && (by_clock_word(field, of_de) == Some(of_de)
                    || says_clock && hints::says_words(&name)
                    || is_only_other);
            is_free
                && field.bus.scope() == lane.scope()
                && (is_clock_word(field) || fits || is_named && steady_value(field).is_some())
        };
        let mut found: Vec<Field> = self.words().filter(is_its).cloned().collect();
        found.sort_by_key(|field| usize::MAX - names::shared_start(field.bus.name(), lane.name()));
        found.truncate(channels_of(group.lanes.len()).count());
        found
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

    fn weigh(&self, reading: Reading, leading: Option<&Lines>, has_pixels: bool) -> Weighed {
        let Reading { group, control, order, agreement, rank } = reading;
        let (first, channels) = (&group.lanes[0].bus, channels_of(group.lanes.len()).count());
        let mut signals: Vec<String> =
            group.lanes.iter().map(|lane| lane.bus.whole().to_owned()).collect();
        signals.dedup();
        let what = text::list(signals.iter().cloned());
        let miss = |points: f64, why: String| {
            Err((points, Miss { tap: Tap::Words, signals: signals.clone(), why }))
        };
        let lines = control.as_ref().map(|own| &own.lines).or(leading);
        let (is_given, conduct) = (
            !self.clues.given.lanes.is_empty(),
            Conduct::of(&colors(&group, control.as_ref()), lines.map_or(&[], |own| &own.all)),
        );
        let clock = self.clock(&group.lanes, lines, first.scope(), channels);
        let Some(clock) = clock.or_else(|| {
            self.clock(&group.lanes, None, first.scope(), channels).filter(|_| control.is_none())
        }) else {
            return miss(rank, format!("no clock in the file has an edge wherever {what} change"));
        };

        let mut evidence =
            control.as_ref().map_or(Evidence::default(), |control| control.evidence.clone());
        let count = group.lanes.len();
        evidence.add(group.bond == Bond::Name, NAMESAKE_POINTS, || {
            format!("{count} buses of seven bits have one name")
        });
        evidence.add(matches!(group.bond, Bond::Packed { .. }), PACKED_POINTS, || {
            format!("{what} can hold {count} words")
        });
        let is_named = hints::says_words(first.name());
        evidence.add(is_named, NAME_POINTS, || format!("{} is named as words are", first.name()));
        let clock_word = group.clock_words.first().filter(|own| has_clock_shape(own));
        let has_clock_word = clock_word.is_some_and(|own| match &control {
            Some(control) => by_clock_word(own, control.order) == Some(control.order) || is_named,
            None => {
                is_clock_word(own)
                    && (group.bond == Bond::Name || is_named || own.bus.whole() == first.whole())
            }
        });
        evidence.add(has_clock_word, CLOCK_WORD_POINTS, || {
            format!("{} is a clock lane's word", group.clock_words[0].bus.path())
        });
        let shown = Shown { lines, clock: &clock, channels, conduct, agreement };
        self.add_evidence(&mut evidence, &shown, "the words");
        let is_known =
            has_pixels && is_named && conduct.moves && !group.lanes.iter().any(Field::is_counter);
        let is_vouched_for = conduct.moves
            && (has_clock_word || has_pixels && (conduct.is_gated || agreement.carries()));
        if is_given || is_known && group.bond == Bond::Name { // What the user names is judged whatever it does, and so is what the design names so.
        } else if control.is_none() && !is_vouched_for {
            return miss(evidence.points - 10.0, format!("no bit of {what} pulses as DE does"));
        } else if let Some(doubt) = self.doubt(
            &evidence,
            &shown,
            has_clock_word && (group.bond == Bond::Name || is_named)
                || is_named
                    && group.bond != Bond::Scope
                    && (conduct.is_gated || group.bond == Bond::Name),
        ) {
            return miss(
                evidence.points,
                format!("a bit of {what} pulses as DE does, but {doubt}"),
            );
        }

        let pin = |field: &Field| field.bus.pin(&self.clues.given.inverted);
        let is_usual = |own: &Control| {
            group.order != Order::Unknown && is_in_place(&group, own) && !own.order.is_rotated()
        };
        let points = evidence.points
            + lines.map_or(0.0, |own| own.raster.precedence(&evidence))
            + bonus(control.as_ref().is_some_and(is_usual), IN_PLACE_POINTS);
        let is_lone = channels == 1 && group.order == Order::Lanes;
        let mut pins = Pins {
            tap: Tap::Words,
            evidence: evidence.said,
            ..self.pins(&clock, if is_lone { Order::Full } else { group.order })
        };
        pins.lanes = group.lanes.iter().map(pin).collect();
        pins.words = Some(WordBus {
            bit_order: order,
            clock_words: group.clock_words.iter().map(pin).collect(),
            clock_word: group
                .clock_words
                .first()
                .and_then(steady_value)
                .map_or(CLOCK_WORD, |word| order.word(word.into())),
            is_mirrored: self.clues.options.wants_mirror(),
        });
        if self.clues.options.bit_order.is_none() {
            pins.guesses.push(format!(
                "the bit order {order} is a guess, from where DE is; state it with --bit-order"
            ));
        }
        if group.bond == (Bond::Packed { is_usual: false }) {
            pins.guesses.push(format!(
                "that lane 0 is {} is a guess, from where DE is; state it with --lanes",
                first.path()
            ));
        }
        let lateness =
            lines.zip(leading).map_or(0.0, |(own, other)| own.raster.lateness(&other.raster));
        // Of copies, the last is the link, whichever has the expected picture.
        let standing = vec![
            f64::from(!names::says_model(first.whole())),
            f64::from(conduct.is_gated || agreement.best > 0.7 || group.bond != Bond::Scope),
            f64::from(
                is_named && group.bond != Bond::Scope || self.has_wanted_width(&clock, channels),
            ),
            control.as_ref().map_or(0.0, |own| own.lines.raster.shape().floor()),
            f64::from(group.bond != Bond::Scope),
            channels as f64,
            -(first.depth() as f64),
            (lateness * 1e4).round(),
            agreement.rank(),
        ];
        let may_rival = group.bond != Bond::Scope && control.is_some();
        Ok(Candidate {
            pins,
            line_time: lines.and_then(|own| own.raster.run.period()),
            word_time: clock.period,
            standing,
            likelihood: rank,
            points,
            may_rival,
        })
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

/// The lanes of `group` without DE and the syncs, which do not rest in blanking as color does.
fn colors(group: &Group, control: Option<&Control>) -> Vec<Field> {
    let lanes = group.lanes.len() / channels_of(group.lanes.len()).count();
    let (place, color) = match control {
        Some(own) => (own.lane % lanes, own.order.bits[3..].iter().map(|bit| 1 << bit).sum()),
        None => (CONTROL_LANE, 0),
    };
    let of_lane = |(at, lane): (usize, &Field)| {
        if at % lanes == place { lane.masked(color) } else { lane.clone() }
    };
    group.lanes.iter().enumerate().map(of_lane).collect()
}

fn is_in_place(group: &Group, control: &Control) -> bool {
    let lanes = group.lanes.len() / channels_of(group.lanes.len()).count();
    group.order == Order::Unknown || control.lane % lanes == CONTROL_LANE
}

/// The order in which the clock word of `field` rises where it should, going the way of `order`.
fn by_clock_word(field: &Field, order: BitOrder) -> Option<BitOrder> {
    let value = steady_value(field)?;
    let mut turns = order.bits.into_iter().map(|first| order.starting_at(first));
    turns.find(|turned| rises(turned.word(value.into())) == rises(CLOCK_WORD))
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
