//! Decides whether a set of colors and its DE are a pixel bus, and ranks that bus.

use std::cmp::Reverse;

use super::bus_trace::{BusActivity, BusTrace, Halves, are_delayed_in};
use super::candidate::{Candidate, CandidateRank, ChannelFit, Evaluation, Observation};
use super::clock::Clock;
use super::colors::Colors;
use super::context::{SearchContext, Sync};
use super::pairing::{Enable, Pairing};
use super::picture::Agreement;
use super::raster::{Raster, Shape};
use crate::assumption::Assumption;
use crate::finding::Code;
use crate::locate::bus::Bus;
use crate::locate::evidence::{Clue, Evidence};
use crate::locate::nearest::Miss;
use crate::locate::packing;
use crate::names::{self, Word};
use crate::pins::{Order, Pin, Pins, PixelBus};
use crate::tap::Tap;
use crate::text;

impl SearchContext<'_, '_> {
    pub fn evaluate_pixels(&self) -> Vec<Evaluation> {
        let enables = self.enables();
        let pairings = self.pairings(&enables);
        pairings.iter().map(|pairing| self.evaluate_pairing(pairing, &pairings)).collect()
    }

    /// A candidate that has only the DE that the user named, and no colors. Only its timing can be
    /// judged.
    pub fn de_alone(&self) -> Option<Candidate> {
        let de = self.enables().into_iter().next()?;
        let trace = self.wires.iter().find(|trace| trace.bus.wires == de.bus.wires)?;
        let clock =
            self.clock(std::slice::from_ref(trace), de.lines.as_ref(), de.bus.scope(), 1)?;
        let syncs = self.syncs(&de.bus, de.raster(), clock.period);
        let mut evidence = de_evidence(&de, &syncs);
        evidence.descriptions.push(clock.description());
        let pins = self.pixel_pins(
            &clock,
            Order::Full,
            self.de_pin(&de.bus, de.is_named_active_low),
            syncs,
            &[],
        );
        let observed = Observation {
            lines: de.lines.as_ref(),
            clock: &clock,
            channels: 1,
            activity: BusActivity::default(),
            agreement: Agreement::default(),
        };
        Some(self.candidate(pins, evidence, &observed, CandidateRank::default()))
    }

    fn evaluate_pairing(&self, pairing: &Pairing, all: &[Pairing]) -> Evaluation {
        let Pairing { colors, de, activity, .. } = pairing;
        let first = &colors.traces[0].bus;
        let lines = de.lines.as_ref();
        let channels = colors.channels();
        let Some(clock) = self.clock(&colors.traces, lines, de.bus.scope(), channels) else {
            return Err(miss(pairing, 0, "no clock in the file has an edge at each data change"));
        };
        let named_de = self.nearest_named_de(colors, &de.bus);
        // A wire whose name differs from the colors' only in the role is their DE, regardless of
        // its behavior.
        let port_de = named_de.filter(|&(_, distance)| distance == 0).map(|(wire, _)| wire);
        let other_de =
            port_de.filter(|port| port.wires != de.bus.wires && self.inputs.given.de.is_none());
        let syncs = self.syncs(other_de.unwrap_or(&de.bus), de.raster(), clock.period);

        let mut evidence = de_evidence(de, &syncs);
        evidence.add(colors.are_named, Clue::NamedColor, || {
            format!("the name {} suggests color", first.name())
        });
        let is_other_port =
            [de.bus.name(), first.name()].iter().any(|name| names::says(name, &[Word::OtherPort]));
        evidence.count(is_other_port && !colors.are_named, Clue::NamedOtherPort);
        // With a flat picture, any constant bus may match by chance.
        let may_agree = activity.toggles || colors.are_named || de.is_named;
        let agreement =
            if may_agree { pairing.agreement.unwrap_or_default() } else { Agreement::default() };
        let observed =
            Observation { lines, clock: &clock, channels, activity: *activity, agreement };
        self.add_evidence(&mut evidence, &observed, "the colors");
        self.verify(pairing, &evidence, &observed)?;

        let has_lines = |wire: &Bus| {
            let is_like =
                |other: &Raster| de.raster().is_some_and(|raster| raster.has_same_lines(other));
            self.rasters.iter().any(|raster| raster.wire == wire.wires[0] && is_like(raster))
        };
        let has_lines_of_its_de =
            lines.is_some() && named_de.is_none_or(|(wire, _)| has_lines(wire));
        let de_pin = match other_de {
            Some(port) => self.de_pin(port, names::de_level(port.name()) == Some(false)),
            None => self.de_pin(&de.bus, de.is_named_active_low),
        };
        let mut pins = self.pixel_pins(&clock, colors.order, de_pin, syncs, &colors.traces);
        self.note_guesses(&mut pins, pairing);
        pins.is_clearly_named = port_de.is_some();
        // A packed bus is tried as RGB and as BGR. If either has a delayed copy, the bus is not the
        // last copy.
        let is_same_bus = |other: &&Pairing| {
            other.colors.channels() == channels
                && other.colors.traces[0].bus.whole() == first.whole()
        };
        let is_last_copy = !all.iter().filter(is_same_bus).any(|reading| {
            all.iter().any(|later| {
                later.colors.are_named >= colors.are_named
                    && are_delayed_in(&reading.colors.traces, &later.colors.traces, de.all_lines())
            })
        });
        let rank = CandidateRank {
            is_video: activity.is_gated && !colors.has_ambiguous_width
                || agreement.carries()
                || colors.are_named && activity.toggles
                || port_de.is_some(),
            is_port: port_de.is_some(),
            is_identified: colors.are_named || agreement.is_near(),
            channels: self.channel_fit(pairing, &clock),
            is_last_copy,
            depth: Reverse(first.depth()),
            is_named_as_output: names::says(first.name(), &[Word::Output]),
            is_named_like_de: pairing.fit.is_named_like_colors,
            ..CandidateRank::default()
        };
        let is_picture =
            rank.is_identified || pairing.agreement.is_none() && activity.is_gated_exactly;
        let mut candidate = Candidate {
            may_rival: rank.is_video && is_last_copy && is_picture,
            is_named_port: named_de.is_some(),
            has_lines_of_its_de,
            ..self.candidate(pins, evidence, &observed, rank)
        };
        // A dead port has no delay to measure. If it is named as an output, it is the latest copy.
        if other_de.is_some() && !has_lines_of_its_de && names::says_port(first.name()) {
            candidate.rank.delay = i32::MAX;
        }
        Ok(candidate)
    }

    /// Rejects `pairing` if the evidence is not sufficient. Colors that the user names are always
    /// accepted.
    fn verify(
        &self,
        pairing: &Pairing,
        evidence: &Evidence,
        observed: &Observation,
    ) -> Result<(), (i32, Miss)> {
        let Pairing { colors, de, activity, fit, .. } = pairing;
        let first = &colors.traces[0].bus;
        let whole = self.buses.iter().find(|trace| trace.bus.whole() == first.whole());
        let is_counter = || {
            whole.is_some_and(BusTrace::is_counter) && first.path() != first.whole()
                || colors.traces.iter().all(BusTrace::is_counter)
        };
        let behaves_as_color = || {
            let is_far = !fit.is_in_same_scope && !de.is_named && observed.shape() < Shape::Frames;
            !colors.has_ambiguous_width
                && !is_far
                && activity.toggles
                && (activity.is_gated || !is_counter())
        };
        let are_named = de.is_named && (colors.are_named || activity.is_gated);
        if !self.inputs.given.rgb.is_empty() {
            Ok(())
        } else if !colors.are_named && !observed.agreement.carries() && !behaves_as_color() {
            Err(miss(pairing, -1, "neither the names nor the data suggest color"))
        } else if self.inputs.given.de.is_none()
            && let Some(reason) = self.rejection_reason(evidence, observed, are_named)
        {
            Err(miss(pairing, evidence.weight().max(0), &reason))
        } else {
            Ok(())
        }
    }

    fn de_pin(&self, de: &Bus, is_active_low: bool) -> Pin {
        let pin = de.pin(&self.inputs.given.inverted);
        Pin { inverted: pin.inverted || is_active_low, ..pin }
    }

    fn pixel_pins(
        &self,
        clock: &Clock,
        order: Order,
        de: Pin,
        syncs: [Option<Sync>; 2],
        colors: &[BusTrace],
    ) -> Pins {
        let given = self.inputs.given;
        let mut pins = Pins { tap: Tap::Pixels, ..self.pins(clock, order) };
        let is_unnamed = |sync: &Option<Sync>| {
            sync.as_ref().is_some_and(|sync| !names::says_sync(sync.bus.name()))
        };
        if given.hs.is_none() && given.vs.is_none() && syncs.iter().all(is_unnamed) {
            pins.assumptions.push(Assumption::new(
                Code::SyncSwap.name(),
                "times of the pulses",
                "hs",
            ));
        }
        let [hs, vs] = syncs.map(|sync| Some(sync?.bus.pin(&given.inverted)));
        let rgb: Vec<Pin> = colors.iter().map(|trace| trace.bus.pin(&given.inverted)).collect();
        let packing = packing::of_bus(&rgb, self.inputs.options);
        pins.pixels = Some(PixelBus { de, hs, vs, rgb, packing, are_colors_named: false });
        pins
    }

    fn note_guesses(&self, pins: &mut Pins, Pairing { colors, de, agreement, .. }: &Pairing) {
        if let Some(bus) = &mut pins.pixels {
            bus.are_colors_named = colors.has_named_order;
        }
        if !colors.has_named_order {
            let from =
                if agreement.is_some() { "expected picture" } else { "usual order of colors" };
            let by = if agreement.is_some() { ", from the expected picture" } else { "" };
            let red = colors.traces[0].bus.path();
            let note = format!(
                "the choice of {red} as red is a guess{by}; state the three colors with {}",
                self.inputs.options.syntax.option("rgb")
            );
            pins.assume(Assumption::new(Code::ColorOrder.name(), from, "rgb"), note);
        }
        if de.is_named_active_low && !self.inputs.given.inverted.contains(&de.bus.wires[0]) {
            let path = de.bus.path();
            pins.guesses.push(format!(
                "{path} is taken to be low during active pixels, because of its name"
            ));
        }
    }

    /// Two sets of colors are the two pixels of one clock if their names or the picture's expected
    /// width say so. If the names give no hint, both sets must change during lines as colors do, and
    /// must not be copies of each other.
    fn channel_fit(
        &self,
        Pairing { colors, de, agreement, .. }: &Pairing,
        clock: &Clock,
    ) -> ChannelFit {
        if colors.channels() == 1 {
            let is_wanted = self.has_nearly_wanted_width(clock);
            return if is_wanted { ChannelFit::OneOfWantedWidth } else { ChannelFit::One };
        }
        let Halves {
            paths: [a, b], activity: [of_first, of_second], are_copies, are_equal, ..
        } = Halves::new(&colors.traces, de.all_lines());
        let is_pair = match names::partners(&a, &b) {
            _ if a == b => true,
            Some(partners) => partners.firm || !are_copies && of_first.toggles == of_second.toggles,
            None if are_copies || are_equal => false,
            None if colors.are_named => {
                agreement.is_some_and(Agreement::carries) && self.has_wanted_width(clock, 2)
            }
            None => agreement.map_or(of_first.is_gated && of_second.is_gated, Agreement::carries),
        };
        if is_pair && !self.has_wanted_width(clock, 1) {
            ChannelFit::Two
        } else if self.has_wanted_width(clock, 2) && !are_copies && colors.are_named {
            ChannelFit::TwoOfWantedWidth
        } else {
            ChannelFit::UnlikelyTwo
        }
    }

    /// The named DE in the scope of `colors` whose name is nearest to theirs, such as `lcd_de` for
    /// `lcd_r`, and the [distance](names::distance) of the names. In a tie, `found` is preferred,
    /// which is the wire that supplied the lines.
    fn nearest_named_de<'a>(&'a self, colors: &Colors, found: &'a Bus) -> Option<(&'a Bus, usize)> {
        let first = &colors.traces[0].bus;
        let found = self.inputs.de_level(found).map(|_| found);
        let enables = found.into_iter().chain(self.inputs.enables.iter().copied());
        enables
            .filter(|wire| colors.are_named && wire.scope() == first.scope())
            .map(|wire| (wire, names::distance(wire.name(), first.name())))
            .min_by_key(|&(_, distance)| distance)
    }
}

fn de_evidence(de: &Enable, [hs, vs]: &[Option<Sync>; 2]) -> Evidence {
    let mut evidence =
        de.raster().map(|raster| raster.evidence(&de.bus.path())).unwrap_or_default();
    evidence.add(de.is_named, Clue::NamedDe, || format!("the name {} suggests DE", de.bus.name()));
    if let Some(hs) = hs {
        let clue = if hs.runs_in_v_blanking { Clue::SteadyHs } else { Clue::Hs };
        evidence.add(hs.behaves, clue, || format!("{} pulses as HS does", hs.bus.path()));
    }
    let vs = vs.iter().filter(|vs| vs.behaves);
    evidence.descriptions.extend(vs.map(|vs| format!("{} pulses as VS does", vs.bus.path())));
    evidence
}

fn miss(Pairing { colors, de, .. }: &Pairing, weight: i32, why: &str) -> (i32, Miss) {
    let mut signals: Vec<String> =
        colors.traces.iter().map(|trace| trace.bus.whole().into()).collect();
    signals.dedup();
    let beside = text::list(signals.iter().cloned());
    let why = format!("{} pulses as DE does, beside {beside}, but {why}", de.bus.path());
    signals.insert(0, de.bus.path());
    (weight, Miss { tap: Tap::Pixels, signals, why })
}
