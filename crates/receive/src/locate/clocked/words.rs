//! Evaluates groups of buses as words: finds the likeliest reading of each group, and the evidence
//! that it is a link.

use std::cmp::Reverse;
use std::collections::HashSet;

use lvdssim_link::CLOCK_WORD;

use super::bus_trace::{BusActivity, BusTrace, are_shift_registers};
use super::candidate::{Candidate, CandidateRank, ChannelFit, Evaluation, Observation};
use super::clock::Clock;
use super::clock_words::order_from_clock_word;
use super::context::{Lines, SearchContext};
use super::control::Control;
use super::groups::{Group, Grouping, has_clock_shape, is_clock_word, steady_value};
use super::readings::Reading;
use crate::assumption::Assumption;
use crate::finding::Code;
use crate::locate::evidence::{Clue, Evidence};
use crate::locate::nearest::Miss;
use crate::measure::wiring::CONTROL_LANE;
use crate::names;
use crate::pins::{Order, Pins, WordBus};
use crate::tap::Tap;
use crate::text;

/// The number of candidates for DE that are compared with the expected picture.
const LIKELIEST: usize = 6;

impl SearchContext<'_, '_> {
    /// Evaluates all groups of words. If several readings share buses, only the likeliest becomes a
    /// candidate. `has_pixels` is true if a pixel bus was found, which makes words without a DE
    /// more credible.
    pub fn evaluate_words(&self, has_pixels: bool) -> Vec<Evaluation> {
        let leading = self.leading_lines();
        let groups = self.groups().into_iter();
        let mut readings: Vec<Reading> =
            groups.flat_map(|group| self.best_readings(&group, leading.as_ref())).collect();
        if self.inputs.given.lanes.is_empty() {
            let lines = leading.as_ref().map_or(&[][..], |lines| &lines.all);
            readings.retain(|reading| {
                let lanes = &reading.group.lanes;
                let mut channels = lanes.chunks(lanes.len() / reading.group.channels().count());
                !channels.any(|words| are_shift_registers(words, lines))
            });
        }
        readings.sort_by_key(|reading| {
            Reverse((reading.rank, Reverse(reading.group.lanes[0].bus.depth())))
        });
        let mut taken = HashSet::new();
        let mut evaluated = Vec::new();
        for reading in readings {
            let wires = || reading.group.lanes.iter().flat_map(|lane| lane.bus.wires.clone());
            if !wires().any(|wire| taken.contains(&wire)) {
                let result = self.evaluate(&reading, leading.as_ref(), has_pixels);
                if result.is_ok() {
                    taken.extend(wires());
                }
                evaluated.push(result);
            }
        }
        evaluated
    }

    /// The best reading of `group` with a DE, and the reading without a DE.
    fn best_readings(&self, group: &Group, leading: Option<&Lines>) -> Vec<Reading> {
        let mut controls = self.controls(group, &group.lanes);
        if group.order != Order::Unknown && group.lanes[CONTROL_LANE].changes.len() <= 1 {
            // The lane that should carry DE is stuck, so pulses on the other lanes may only be
            // color.
            controls.retain(|control| {
                let raster = &control.lines.raster;
                control.evidence.has_syncs() || raster.active_share() > 0.5 && raster.is_framed()
            });
        }
        controls.sort_by_key(|control| Reverse(control.fit));
        let controls = controls.into_iter().take(LIKELIEST);
        let readings = controls.flat_map(|control| self.readings(group, Some(control), leading));
        let with_de = readings.rev().max_by_key(|reading| reading.rank);
        with_de.into_iter().chain(self.readings(group, None, leading)).collect()
    }

    fn evaluate(&self, reading: &Reading, leading: Option<&Lines>, has_pixels: bool) -> Evaluation {
        let Reading { group, control, agreement, .. } = reading;
        let first = &group.lanes[0].bus;
        let channels = group.channels().count();
        let mut signals: Vec<String> =
            group.lanes.iter().map(|lane| lane.bus.whole().into()).collect();
        signals.dedup();
        let what = text::list(signals.iter().cloned());
        let miss =
            |weight, why| Err((weight, Miss { tap: Tap::Words, signals: signals.clone(), why }));
        if control.as_ref().is_some_and(|control| !may_be_de(group, control)) {
            return miss(0, format!("a bit of {what} pulses as a sync does, but none as DE does"));
        }
        let lines = control.as_ref().map(|control| &control.lines).or(leading);
        let clock_during = |lines| self.clock(&group.lanes, lines, first.scope(), channels);
        let clock =
            clock_during(lines).or_else(|| control.is_none().then(|| clock_during(None))?);
        let Some(clock) = clock else {
            return miss(0, format!("no clock in the file has an edge at each change of {what}"));
        };
        let all_lines = lines.map_or(&[][..], |lines| &lines.all);
        let activity = BusActivity::of(&colors(group, control.as_ref()), all_lines);
        let observed =
            Observation { lines, clock: &clock, channels, activity, agreement: *agreement };

        let is_named = names::says_words(first.name());
        let is_family = group.grouping == Grouping::Name;
        let has_clock_word = has_clock_word(reading, is_named);
        let evidence = self.words_evidence(reading, &observed, has_clock_word);
        // Words that the user names are always judged. So are toggling buses that are named as
        // words, if a pixel bus was found.
        let is_known = !self.inputs.given.lanes.is_empty()
            || has_pixels
                && is_named
                && is_family
                && activity.toggles
                && !group.lanes.iter().any(BusTrace::is_counter);
        let may_lack_de = activity.toggles
            && (has_clock_word || has_pixels && (activity.is_gated || agreement.carries()));
        let are_named = has_clock_word && (is_family || is_named)
            || is_named && (is_family || group.grouping != Grouping::Scope && activity.is_gated);
        if !is_known && control.is_none() && !may_lack_de {
            return miss(-1, format!("no bit of {what} pulses as DE does"));
        } else if !is_known
            && let Some(reason) = self.rejection_reason(&evidence, &observed, are_named)
        {
            return miss(
                evidence.weight().max(0),
                format!("a bit of {what} pulses as DE does, but {reason}"),
            );
        }

        let is_identified = group.grouping != Grouping::Scope;
        let rank = CandidateRank {
            is_video: activity.is_gated || agreement.is_near() || is_identified,
            is_port: is_named && is_identified,
            is_identified,
            channels: if channels == 1 { ChannelFit::One } else { ChannelFit::Two },
            words_depth: Reverse(first.depth()),
            ..CandidateRank::default()
        };
        let mut candidate =
            self.candidate(self.word_pins(reading, &clock), evidence, &observed, rank);
        if control.is_none() {
            candidate.rank.shape = Default::default();
        }
        Ok(Candidate { may_rival: is_identified && control.is_some(), ..candidate })
    }

    fn words_evidence(
        &self,
        reading: &Reading,
        observed: &Observation,
        has_clock_word: bool,
    ) -> Evidence {
        let Reading { group, control, .. } = reading;
        let name = group.lanes[0].bus.name();
        let count = group.lanes.len();
        let is_named = names::says_words(name);
        let mut evidence =
            control.as_ref().map(|control| control.evidence.clone()).unwrap_or_default();
        evidence.add(group.grouping == Grouping::Name, Clue::WordFamily, || {
            format!("{count} buses of seven bits have matching names")
        });
        evidence.add(is_named, Clue::NamedWords, || format!("the name {name} suggests lane words"));
        let has_few_lines =
            self.inputs.accepts_few_lines() && self.inputs.options.wanted_size().is_none();
        let is_mostly_active = observed.raster().is_some_and(|raster| raster.active_share() > 0.5);
        let is_usual = is_named && is_mostly_active && reading.has_usual_de();
        evidence.count(has_few_lines && is_usual, Clue::FewLinesOfWords);
        evidence.add(has_clock_word, Clue::ClockWord, || {
            format!("{} is a clock word", group.clock_words[0].bus.path())
        });
        self.add_evidence(&mut evidence, observed, "the words");
        evidence
    }

    fn word_pins(&self, Reading { group, order, .. }: &Reading, clock: &Clock) -> Pins {
        let pin = |trace: &BusTrace| trace.bus.pin(&self.inputs.given.inverted);
        let is_ordered = group.channels().count() == 1 && group.order == Order::Lanes;
        let mut pins = self.pins(clock, if is_ordered { Order::Full } else { group.order });
        let clock_word = group.clock_words.first().and_then(steady_value);
        let is_family_in_one_scope = group.grouping == Grouping::Name
            && group.lanes[0].bus.scope() == group.lanes[1].bus.scope();
        pins.tap = Tap::Words;
        pins.is_clearly_named =
            is_family_in_one_scope || names::says_words(group.lanes[0].bus.name());
        pins.lanes = group.lanes.iter().map(pin).collect();
        pins.words = Some(WordBus {
            bit_order: *order,
            clock_words: group.clock_words.iter().map(pin).collect(),
            clock_word: clock_word.map_or(CLOCK_WORD, |word| order.word(word.into())),
            is_mirrored: self.inputs.options.wants_mirror(),
        });
        let syntax = self.inputs.options.syntax;
        if self.inputs.options.bit_order.is_none() {
            let note = format!(
                "the bit order {order} is a guess, from the position of DE; state it with {}",
                syntax.option("bit_order")
            );
            pins.assume(
                Assumption::new(Code::BitOrder.name(), "position of DE", "bit_order"),
                note,
            );
        }
        if group.grouping == (Grouping::Packed { is_usual: false }) {
            let first = group.lanes[0].bus.path();
            let note = format!(
                "the choice of {first} as lane 0 is a guess, from the position of DE; state the \
                 lanes with {}",
                syntax.option("lanes")
            );
            pins.assume(Assumption::new(Code::LaneOrder.name(), "position of DE", "lanes"), note);
        }
        pins
    }
}

/// True if a clock word belongs to the reading. `is_named` is true if its lanes are named as words.
fn has_clock_word(Reading { group, control, .. }: &Reading, is_named: bool) -> bool {
    let Some(word) = group.clock_words.first().filter(|word| has_clock_shape(word)) else {
        return false;
    };
    match control {
        Some(control) => {
            is_named || order_from_clock_word(word, control.order) == Some(control.order)
        }
        None => {
            let is_packed_with_lanes = word.bus.whole() == group.lanes[0].bus.whole();
            is_clock_word(word)
                && (is_named || group.grouping == Grouping::Name || is_packed_with_lanes)
        }
    }
}

/// True if `control` is the top or the bottom bit of lane 2, or has more evidence than its pulses.
/// Without this test, HS or VS would be accepted as DE, with another bit order, in a capture that
/// has only vertical blanking.
fn may_be_de(group: &Group, control: &Control) -> bool {
    let Lines { raster, all } = &control.lines;
    let is_gated_color = |(lane, trace): (usize, &BusTrace)| {
        let has_no_syncs = group.order == Order::Unknown || !group.may_be_control_lane(lane);
        lane != control.lane && has_no_syncs && trace.activity(all).is_gated
    };
    group.may_be_control_lane(control.lane) && !control.order.is_rotated()
        || raster.is_regular && control.evidence.has_syncs()
        || raster.is_lone_frame()
        || group.lanes.iter().enumerate().any(is_gated_color)
}

/// The lanes of `group` with DE and the syncs masked out, because only color is idle in blanking.
fn colors(group: &Group, control: Option<&Control>) -> Vec<BusTrace> {
    let lanes = group.lanes.len() / group.channels().count();
    let control_lane = control.map_or(CONTROL_LANE, |control| control.lane % lanes);
    let color_bits = control.iter().flat_map(|control| &control.order.bits[3..]);
    let mask: u128 = color_bits.map(|bit| 1 << bit).sum();
    let colors = |(at, lane): (usize, &BusTrace)| {
        if at % lanes == control_lane { lane.masked(mask) } else { lane.clone() }
    };
    group.lanes.iter().enumerate().map(colors).collect()
}
