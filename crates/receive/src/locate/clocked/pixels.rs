//! Colors as a pixel bus: which DE is theirs, and what else speaks for them.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::candidate::{Candidate, ChannelFit, Shown, Standing, Weighed};
use super::clock::Clock;
use super::colors::Colors;
use super::field::{BusActivity, Field, Halves, are_delayed_in};
use super::raster::{Line, Raster, Shape};
use super::scene::{Clues, Lines, Scene, Sync};
use super::sight::Agreement;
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

/// The wires that are tried as DE, and those of them for which unnamed colors are sought.
const MAX_ENABLES: usize = 24;
const UNNAMED_ENABLES: usize = 3;
/// Shares of right bits that differ by less than one part in this many are equal.
const AGREEMENT_STEPS: f64 = 16.0;

/// A wire under one of its names, taken for DE.
struct Enable {
    bus: Bus,
    lines: Option<Lines>,
    /// Whether its name says that it is DE, and it behaves so.
    is_named: bool,
    /// Whether its name says that it is low during the lines, as `blank` does, and so it is.
    is_meant_low: bool,
}

/// Some colors during the lines of a DE.
struct Pairing<'a> {
    colors: Colors,
    de: &'a Enable,
    activity: BusActivity,
    agreement: Option<Agreement>,
    fit: Fit,
    alignment: Alignment,
}

/// How well a DE fits some colors. An earlier field outweighs all later ones. Names come first,
/// since the DE that lines up best with the colors would hide a fault.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    is_named: bool,
    has_frames: bool,
    is_in_same_scope: bool,
    is_named_as_colors: bool,
    has_active_level: bool,
    shape: Shape,
}

/// How well the colors line up with one of several DEs that fit them equally well.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Alignment {
    is_gated: bool,
    is_lined_up: bool,
    rests_at_zero: bool,
    name_nearness: Reverse<usize>,
    agreement: i32,
    /// A vertical porch may have lines that look like the picture's, and the time between two
    /// pulses of HS holds the colors too, but is longer.
    frame_lines: u32,
    shortness: Reverse<u64>,
    lateness: i32,
}

impl Enable {
    fn new(bus: &Bus, lines: Option<Lines>, clues: &Clues) -> Enable {
        let level = clues.de_level(bus);
        let raster = lines.as_ref().map(|lines| lines.raster);
        let is_named = raster
            .zip(level)
            .is_some_and(|(lines, level)| level == lines.is_high || lines.is_framed());
        let is_meant_low = level == Some(false) && raster.is_some_and(|lines| !lines.is_high);
        Enable { bus: bus.clone(), lines, is_named, is_meant_low }
    }

    fn fit(&self, colors: &Colors) -> Fit {
        let first = &colors.fields[0].bus;
        Fit {
            is_named: self.is_named,
            has_frames: self.shape() >= Shape::LoneFrame,
            is_in_same_scope: first.scope() == self.bus.scope(),
            is_named_as_colors: self.is_named
                && colors.are_named
                && names::distance(first.name(), self.bus.name()) == 0,
            has_active_level: self.has_active_level(),
            shape: self.shape(),
        }
    }

    fn raster(&self) -> Option<&Raster> {
        self.lines.as_ref().map(|lines| &lines.raster)
    }

    fn all_lines(&self) -> &[Line] {
        self.lines.as_ref().map_or(&[], |lines| &lines.all)
    }

    fn shape(&self) -> Shape {
        self.raster().map(Raster::shape).unwrap_or_default()
    }

    fn has_active_level(&self) -> bool {
        self.is_meant_low || self.raster().is_some_and(|raster| raster.is_high)
    }
}

impl Scene<'_, '_> {
    pub fn weigh_pixels(&self) -> Vec<Weighed> {
        let enables = self.enables();
        let mut sets = self.colors();
        let placed = sets.iter().filter(|set| set.are_placed).flat_map(|set| &set.fields);
        let placed: HashSet<_> = placed.map(|field| field.bus.wires.clone()).collect();
        for lines in enables.iter().take(UNNAMED_ENABLES).flat_map(|de| &de.lines) {
            sets.extend(self.unnamed_colors(lines, |field| placed.contains(&field.bus.wires)));
        }
        let best = |colors: Colors| {
            let best = enables.iter().map(|de| de.fit(&colors)).max();
            let equals = enables.iter().rev().filter(|de| Some(de.fit(&colors)) == best);
            equals
                .map(|de| self.pairing(colors.clone(), de))
                .max_by_key(|pairing| pairing.alignment)
        };
        let pairings: Vec<Pairing> = sets.into_iter().filter_map(best).collect();
        pairings.iter().map(|pairing| self.weigh_pairing(pairing, &pairings)).collect()
    }

    /// The DE that the user has named, with no colors. Only its timing can be judged.
    pub fn de_alone(&self) -> Option<Candidate> {
        let de = self.enables().into_iter().next()?;
        let field = self.wires.iter().find(|field| field.bus.wires == de.bus.wires)?;
        let clock =
            self.clock(std::slice::from_ref(field), de.lines.as_ref(), de.bus.scope(), 1)?;
        let syncs = self.syncs(&de.bus, de.raster(), clock.period);
        let mut evidence = de_evidence(&de, &syncs);
        evidence.descriptions.push(clock.description());
        let pins =
            self.pixel_pins(&clock, Order::Full, self.de_pin(&de.bus, de.is_meant_low), syncs, &[]);
        let (activity, agreement) = Default::default();
        let shown =
            Shown { lines: de.lines.as_ref(), clock: &clock, channels: 1, activity, agreement };
        Some(self.candidate(pins, evidence, &shown, Standing::default()))
    }

    /// The likeliest first.
    fn enables(&self) -> Vec<Enable> {
        let given = self.clues.given.de.as_ref();
        let may_be_de = |field: &&Field| match given {
            Some(de) => de.path() == field.bus.path(),
            None => !names::says_sync(field.bus.name()),
        };
        let mut enables = Vec::new();
        for field in self.wires.iter().filter(may_be_de) {
            let all_lines = self.rasters.iter().filter_map(|raster| self.lines(raster, field));
            enables.extend(all_lines.map(|lines| Enable::new(&field.bus, Some(lines), self.clues)));
        }
        if self.rasters.is_empty() {
            enables.extend(given.map(|de| Enable::new(de, None, self.clues)));
        }
        enables.sort_by_key(|de| {
            Reverse((
                de.is_named,
                de.shape() >= Shape::LoneFrame,
                de.has_active_level(),
                de.shape(),
            ))
        });
        enables.truncate(MAX_ENABLES);
        enables
    }

    fn pairing<'a>(&self, colors: Colors, de: &'a Enable) -> Pairing<'a> {
        let first = &colors.fields[0].bus;
        let activity = BusActivity::of(&colors.fields, de.all_lines());
        let agreement = de.lines.as_ref().and_then(|lines| self.pixels_agreement(&colors, lines));
        let is_in_place =
            agreement.is_some_and(|bits| bits.carries() && bits.in_place == bits.best);
        let distance = colors.are_named.then(|| names::distance(first.name(), de.bus.name()));
        let run = de.raster().map(|raster| raster.run).unwrap_or_default();
        let has_gap = de.raster().is_some_and(|raster| raster.gap.is_some());
        let active_share = de.raster().map_or(0.0, Raster::active_share);
        let alignment = Alignment {
            is_gated: activity.is_gated,
            is_lined_up: activity.is_tight || is_in_place,
            rests_at_zero: activity.rests_at_zero,
            name_nearness: Reverse(distance.unwrap_or(0)),
            agreement: agreement.map_or(0, |bits| (bits.best * AGREEMENT_STEPS).round() as i32),
            frame_lines: if has_gap { run.count } else { 0 },
            shortness: Reverse(if has_gap { 0 } else { (active_share * 100.0) as u64 }),
            lateness: de.raster().map_or(0, |raster| self.lateness(raster)),
        };
        Pairing { fit: de.fit(&colors), colors, de, activity, agreement, alignment }
    }

    fn weigh_pairing(&self, pairing: &Pairing, all: &[Pairing]) -> Weighed {
        let Pairing { colors, de, activity, .. } = pairing;
        let (first, lines, channels) =
            (&colors.fields[0].bus, de.lines.as_ref(), colors.channels());
        let Some(clock) = self.clock(&colors.fields, lines, de.bus.scope(), channels) else {
            return Err(miss(pairing, 0, "no clock in the file has an edge wherever they change"));
        };
        let named_de = self.nearest_named_de(colors, &de.bus);
        // That is their DE however it behaves, if the names differ only in the role.
        let port_de = named_de.filter(|&(_, distance)| distance == 0).map(|(wire, _)| wire);
        let other_de =
            port_de.filter(|port| port.wires != de.bus.wires && self.clues.given.de.is_none());
        let syncs = self.syncs(other_de.unwrap_or(&de.bus), de.raster(), clock.period);

        let mut evidence = de_evidence(de, &syncs);
        evidence.add(colors.are_named, Clue::NamedColor, || {
            format!("{} is named as color is", first.name())
        });
        let is_other_port =
            [de.bus.name(), first.name()].iter().any(|name| names::says(name, &[Word::OtherPort]));
        evidence.count(is_other_port && !colors.are_named, Clue::NamedOtherPort);
        // On flat color, any bus that holds one value may agree with the picture.
        let may_agree = activity.moves || colors.are_named || de.is_named;
        let agreement =
            if may_agree { pairing.agreement.unwrap_or_default() } else { Agreement::default() };
        let shown = Shown { lines, clock: &clock, channels, activity: *activity, agreement };
        self.add_evidence(&mut evidence, &shown, "the colors");
        self.verify(pairing, &evidence, &shown)?;

        let has_lines = |wire: &Bus| {
            let is_like = |other: &Raster| de.raster().is_some_and(|raster| raster.is_like(other));
            self.rasters.iter().any(|raster| raster.wire == wire.wires[0] && is_like(raster))
        };
        let has_lines_of_its_de =
            lines.is_some() && named_de.is_none_or(|(wire, _)| has_lines(wire));
        let de_pin = match other_de {
            Some(port) => self.de_pin(port, names::de_level(port.name()) == Some(false)),
            None => self.de_pin(&de.bus, de.is_meant_low),
        };
        let mut pins = self.pixel_pins(&clock, colors.order, de_pin, syncs, &colors.fields);
        self.note_guesses(&mut pins, pairing);
        pins.is_plainly_named = port_de.is_some();
        // One bus is as late with red at its top as with red at its bottom.
        let is_same_bus = |other: &&Pairing| {
            other.colors.channels() == channels
                && other.colors.fields[0].bus.whole() == first.whole()
        };
        let is_last_copy = !all.iter().filter(is_same_bus).any(|reading| {
            all.iter().any(|later| {
                later.colors.are_named >= colors.are_named
                    && are_delayed_in(&reading.colors.fields, &later.colors.fields, de.all_lines())
            })
        });
        let standing = Standing {
            is_video: activity.is_gated && !colors.is_common
                || agreement.carries()
                || colors.are_named && activity.moves
                || port_de.is_some(),
            is_port: port_de.is_some(),
            is_identified: colors.are_named || agreement.is_near(),
            channels: self.channel_fit(pairing, &clock),
            is_last_copy,
            rests_or_is_named: activity.is_gated || colors.are_named,
            outerness: Reverse(first.depth()),
            is_named_as_output: names::says(first.name(), &[Word::Output]),
            is_named_as_its_de: pairing.fit.is_named_as_colors,
            ..Standing::default()
        };
        let is_picture = standing.is_identified || pairing.agreement.is_none() && activity.is_tight;
        Ok(Candidate {
            may_rival: standing.is_video && is_last_copy && is_picture,
            is_named_port: named_de.is_some(),
            has_lines_of_its_de,
            ..self.candidate(pins, evidence, &shown, standing)
        })
    }

    /// Whether the evidence is enough. What the user names is judged, whatever it does.
    fn verify(
        &self,
        pairing: &Pairing,
        evidence: &Evidence,
        shown: &Shown,
    ) -> Result<(), (i32, Miss)> {
        let Pairing { colors, de, activity, fit, .. } = pairing;
        let first = &colors.fields[0].bus;
        let whole = self.buses.iter().find(|field| field.bus.whole() == first.whole());
        let is_counter = || {
            whole.is_some_and(Field::is_counter) && first.path() != first.whole()
                || colors.fields.iter().all(Field::is_counter)
        };
        let behaves_as_color = || {
            let is_far = !fit.is_in_same_scope && !de.is_named && shown.shape() < Shape::Frames;
            !colors.is_common && !is_far && activity.moves && (activity.is_gated || !is_counter())
        };
        let are_named = de.is_named && (colors.are_named || activity.is_gated);
        if !self.clues.given.rgb.is_empty() {
            Ok(())
        } else if !colors.are_named && !shown.agreement.carries() && !behaves_as_color() {
            Err(miss(pairing, -1, "nothing says that this is color"))
        } else if self.clues.given.de.is_none()
            && let Some(doubt) = self.doubt(evidence, shown, are_named)
        {
            Err(miss(pairing, evidence.weight().max(0), &doubt))
        } else {
            Ok(())
        }
    }

    fn de_pin(&self, de: &Bus, is_active_low: bool) -> Pin {
        let pin = de.pin(&self.clues.given.inverted);
        Pin { inverted: pin.inverted || is_active_low, ..pin }
    }

    fn pixel_pins(
        &self,
        clock: &Clock,
        order: Order,
        de: Pin,
        syncs: [Option<Sync>; 2],
        colors: &[Field],
    ) -> Pins {
        let given = self.clues.given;
        let mut pins = Pins { tap: Tap::Pixels, ..self.pins(clock, order) };
        let is_unnamed = |sync: &Option<Sync>| {
            sync.as_ref().is_some_and(|sync| !names::says_sync(sync.bus.name()))
        };
        if given.hs.is_none() && given.vs.is_none() && syncs.iter().all(is_unnamed) {
            pins.assumptions.push(Assumption::new(
                Code::SyncSwap.name(),
                "times of the pulses",
                "--hs",
            ));
        }
        let [hs, vs] = syncs.map(|sync| Some(sync?.bus.pin(&given.inverted)));
        let rgb: Vec<Pin> = colors.iter().map(|field| field.bus.pin(&given.inverted)).collect();
        let packing = packing::of_bus(&rgb, self.clues.options);
        pins.pixels = Some(PixelBus { de, hs, vs, rgb, packing, are_colors_named: false });
        pins
    }

    fn note_guesses(&self, pins: &mut Pins, Pairing { colors, de, agreement, .. }: &Pairing) {
        if let Some(bus) = &mut pins.pixels {
            bus.are_colors_named = colors.are_placed;
        }
        if !colors.are_placed {
            let from =
                if agreement.is_some() { "expected picture" } else { "usual order of colors" };
            let by = if agreement.is_some() { ", from the expected picture" } else { "" };
            let red = colors.fields[0].bus.path();
            let note =
                format!("that red is {red} is a guess{by}; state the three colors with --rgb");
            pins.assume(Assumption::new(Code::ColorOrder.name(), from, "--rgb"), note);
        }
        if de.is_meant_low && !self.clues.given.inverted.contains(&de.bus.wires[0]) {
            let path = de.bus.path();
            pins.guesses
                .push(format!("{path} is taken to be low during active pixels, as its name says"));
        }
    }

    /// Two sets of colors are two pixels of a clock if their names or the wanted width say so. If
    /// they have no names, it is enough that both behave as color and neither is a copy.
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
            paths: [a, b],
            activity: [of_first, of_second],
            are_copies: is_copy,
            are_equal: is_same,
            ..
        } = Halves::new(&colors.fields, de.all_lines());
        let is_pair = match names::partners(&a, &b) {
            _ if a == b => true,
            Some(partners) => partners.firm || !is_copy && of_first.moves == of_second.moves,
            None if is_copy || is_same => false,
            None if colors.are_named => {
                agreement.is_some_and(Agreement::carries) && self.has_wanted_width(clock, 2)
            }
            None => agreement.map_or(of_first.is_gated && of_second.is_gated, Agreement::carries),
        };
        if is_pair && !self.has_wanted_width(clock, 1) {
            ChannelFit::Two
        } else if self.has_wanted_width(clock, 2) && !is_copy && colors.are_named {
            ChannelFit::TwoOfWantedWidth
        } else {
            ChannelFit::UnlikelyTwo
        }
    }

    /// The DE beside `colors` whose name is nearest to theirs, as `lcd_de` is to `lcd_r`, with the
    /// [distance](names::distance). Of equals, `found` comes first, which has their lines.
    fn nearest_named_de<'a>(&'a self, colors: &Colors, found: &'a Bus) -> Option<(&'a Bus, usize)> {
        let first = &colors.fields[0].bus;
        let found = self.clues.de_level(found).map(|_| found);
        let enables = found.into_iter().chain(self.clues.enables.iter().copied());
        enables
            .filter(|wire| colors.are_named && wire.scope() == first.scope())
            .map(|wire| (wire, names::distance(wire.name(), first.name())))
            .min_by_key(|&(_, distance)| distance)
    }
}

fn de_evidence(de: &Enable, [hs, vs]: &[Option<Sync>; 2]) -> Evidence {
    let mut evidence =
        de.raster().map(|raster| raster.evidence(&de.bus.path())).unwrap_or_default();
    evidence.add(de.is_named, Clue::NamedDe, || format!("{} is named as DE is", de.bus.name()));
    for (sync, clue, name) in [(hs, Clue::Hs, "HS"), (vs, Clue::Vs, "VS")] {
        if let Some(sync) = sync {
            let clue = if sync.goes_on { Clue::SteadyHs } else { clue };
            evidence
                .add(sync.behaves, clue, || format!("{} pulses as {name} does", sync.bus.path()));
        }
    }
    evidence
}

fn miss(Pairing { colors, de, .. }: &Pairing, weight: i32, why: &str) -> (i32, Miss) {
    let mut signals: Vec<String> =
        colors.fields.iter().map(|field| field.bus.whole().into()).collect();
    signals.dedup();
    let beside = text::list(signals.iter().cloned());
    let why = format!("{} pulses as DE does, beside {beside}, but {why}", de.bus.path());
    signals.insert(0, de.bus.path());
    (weight, Miss { tap: Tap::Pixels, signals, why })
}
