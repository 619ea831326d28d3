//! Weighing some colors as a pixel bus: which DE is theirs, and what else speaks for them.

use super::candidate::{Candidate, Shown, Weighed};
use super::clock::Clock;
use super::colors::Colors;
use super::field::{Conduct, Field, are_delayed_in};
use super::scene::{Lines, Scene, Sync};
use super::sight::Agreement;
use crate::assumption::Assumption;
use crate::finding::Code;
use crate::locate::bus::Bus;
use crate::locate::evidence::{Evidence, HS_POINTS, STEADY_HS_POINTS, VS_POINTS, bonus};
use crate::locate::nearest::Miss;
use crate::locate::packing;
use crate::names;
use crate::pins::{Pin, Pins, PixelBus};
use crate::tap::Tap;
use crate::text;

// Evidence.
const NAME_POINTS: f64 = 2.0;
/// Packets and bursts can be as regular as lines, and then only their names tell.
const OTHER_NAME_POINTS: f64 = -2.5;

// The rank of one DE against another for some colors, besides its raster's shape. A DE that is named
// just as the colors are outweighs one that lines up better with them, which would hide a fault.
const NAME_RANK: f64 = 3.0;
const HIGH_RANK: f64 = 1.5;
const SAME_SCOPE_RANK: f64 = 2.0;
const NAMESAKE_RANK: f64 = 1.5;
const RANK_PER_WORD: f64 = 0.1;
const GATED_RANK: f64 = 0.75;
const LINED_UP_RANK: f64 = 0.75;
/// The wires, and for each kind of set the sets, that are weighed.
const MAX_ENABLES: usize = 24;
const UNNAMED_ENABLES: usize = 3;

/// A wire under one of its names, taken for DE.
struct Enable {
    bus: Bus,
    lines: Option<Lines>,
    rank: f64,
}

/// Some colors during the lines of a DE.
struct Pairing<'a> {
    colors: Colors,
    de: &'a Enable,
    conduct: Conduct,
    agreement: Option<Agreement>,
    rank: f64,
}

impl Enable {
    fn is_named(&self) -> bool {
        let level = names::de_level(self.bus.name());
        self.lines.as_ref().is_some_and(|own| {
            level == Some(own.raster.is_high) || level.is_some() && own.raster.is_framed()
        })
    }

    /// Whether its name says that it is low during the lines, as `blank` does, and so it is.
    fn is_meant_low(&self) -> bool {
        names::de_level(self.bus.name()) == Some(false)
            && self.lines.as_ref().is_some_and(|own| !own.raster.is_high)
    }
}

impl Scene<'_, '_> {
    pub fn weigh_pixels(&self) -> Vec<Weighed> {
        let enables = self.enables();
        let unnamed = enables
            .iter()
            .take(UNNAMED_ENABLES)
            .flat_map(|de| &de.lines)
            .flat_map(|lines| self.unnamed_colors(lines));
        let mut sets = self.colors();
        for set in unnamed {
            let has = |own: &Colors, field: &Field| {
                own.fields.iter().any(|other| other.bus.wires == field.bus.wires)
            };
            // The picture must not put right what the names say.
            if !sets
                .iter()
                .any(|own| own.are_placed && set.fields.iter().any(|field| has(own, field)))
            {
                sets.push(set);
            }
        }
        let best = |colors: Colors| {
            let pairings = enables.iter().map(|de| self.pairing(colors.clone(), de));
            pairings.reduce(|best, other| if other.rank > best.rank { other } else { best })
        };
        let pairings: Vec<Pairing> = sets.into_iter().filter_map(best).collect();
        pairings.iter().map(|pairing| self.weigh_pairing(pairing, &pairings)).collect()
    }

    /// The likeliest first.
    fn enables(&self) -> Vec<Enable> {
        let given = self.clues.given;
        let mut enables = Vec::new();
        for field in self
            .wires
            .iter()
            .filter(|own| given.de.as_ref().is_none_or(|de| de.path() == own.bus.path()))
        {
            for lines in self.rasters.iter().filter_map(|raster| self.lines(raster, field)) {
                let (raster, mut de) = (
                    lines.raster,
                    Enable { bus: field.bus.clone(), lines: Some(lines), rank: 0.0 },
                );
                let is_sync = names::says_sync(de.bus.name());
                de.rank = raster.shape()
                    + bonus(de.is_named(), NAME_RANK)
                    + bonus(raster.is_high || de.is_meant_low(), HIGH_RANK);
                enables.extend((given.de.is_some() || !is_sync).then_some(de));
            }
        }
        if enables.is_empty() && self.rasters.is_empty() {
            enables.extend(given.de.clone().map(|bus| Enable { bus, lines: None, rank: 0.0 }));
        }
        enables.sort_by(|a, b| b.rank.total_cmp(&a.rank));
        enables.truncate(MAX_ENABLES);
        enables
    }

    fn pairing<'a>(&self, colors: Colors, de: &'a Enable) -> Pairing<'a> {
        let (first, lines) = (&colors.fields[0].bus, de.lines.as_ref());
        let conduct = Conduct::of(&colors.fields, lines.map_or(&[], |own| &own.all));
        let of_pixels = |first: usize| {
            let each = colors.fields.iter().enumerate().map(|(role, field)| {
                self.color_agreement(
                    field,
                    (role + 3 * first) % colors.fields.len(),
                    lines?,
                    colors.channels(),
                )
            });
            Some(Agreement::mean(each.collect::<Option<Vec<_>>>()?))
        };
        let agreement =
            (0..colors.channels()).map(of_pixels).collect::<Option<Vec<_>>>().map(Agreement::max);
        let is_lined_up = conduct.is_tight
            || agreement.is_some_and(|own| own.carries() && own.in_place == own.best);
        let distance = names::distance(first.name(), de.bus.name());
        let lateness =
            lines.zip(self.rasters.first()).map_or(0.0, |(own, other)| own.raster.lateness(other));
        let rank = de.rank
            + bonus(first.scope() == de.bus.scope(), SAME_SCOPE_RANK)
            + bonus(distance == 0 && de.is_named() && colors.are_named, NAMESAKE_RANK)
            - bonus(colors.are_named, RANK_PER_WORD * distance as f64)
            + bonus(conduct.is_gated, GATED_RANK)
            + bonus(conduct.rests_at_zero, GATED_RANK / 2.0)
            + bonus(is_lined_up, LINED_UP_RANK)
            + agreement.map_or(0.0, |own| own.best)
            // The time between two pulses of HS holds the colors too, but is longer.
            - lines.map_or(0.0, |own| bonus(own.raster.gap.is_none(), own.raster.active_share() / 8.0))
            + lines.map_or(0.0, |own| {
                bonus(own.raster.gap.is_some(), f64::from(own.raster.run.count).log2() / 8.0)
            })
            + lateness / 64.0;
        Pairing { colors, de, conduct, agreement, rank }
    }

    fn weigh_pairing(&self, pairing: &Pairing, all: &[Pairing]) -> Weighed {
        let Pairing { colors, de, conduct, agreement, .. } = pairing;
        let (first, lines, channels) =
            (&colors.fields[0].bus, de.lines.as_ref(), colors.channels());
        let mut signals: Vec<String> =
            colors.fields.iter().map(|field| field.bus.whole().to_owned()).collect();
        signals.dedup();
        let what = text::list(signals.iter().cloned());
        signals.insert(0, de.bus.path());
        let miss = |points: f64, why: String| {
            let why = format!("{} pulses as DE does, beside {what}, but {why}", de.bus.path());
            Err((points, Miss { tap: Tap::Pixels, signals: signals.clone(), why }))
        };
        let Some(clock) = self.clock(&colors.fields, lines, de.bus.scope(), channels) else {
            return miss(
                pairing.rank / 4.0,
                "no clock in the file has an edge wherever they change".into(),
            );
        };
        let own_de = self.own_de(colors, &de.bus);
        let is_port = own_de.is_some();
        let named_de =
            own_de.filter(|own| own.wires != de.bus.wires && self.clues.given.de.is_none());
        let [hs, vs] =
            self.syncs(named_de.unwrap_or(&de.bus), lines.map(|own| &own.raster), clock.period);

        let mut evidence =
            lines.map_or(Evidence::default(), |own| own.raster.evidence(&de.bus.path()));
        evidence.add(de.is_named(), NAME_POINTS, || format!("{} is named as DE is", de.bus.name()));
        evidence.add(colors.are_named, NAME_POINTS, || {
            format!("{} is named as color is", first.name())
        });
        for (sync, points, name) in [(&hs, HS_POINTS, "HS"), (&vs, VS_POINTS, "VS")] {
            let Some(sync) = sync.as_ref().filter(|own| own.behaves) else { continue };
            evidence.has_syncs = true;
            evidence.add(true, if sync.goes_on { STEADY_HS_POINTS } else { points }, || {
                format!("{} pulses as {name} does", sync.bus.path())
            });
        }
        let is_other = [de.bus.name(), first.name()]
            .into_iter()
            .any(|name| names::says(name, &[names::Word::OtherPort]))
            && !colors.are_named;
        evidence.points += bonus(is_other, OTHER_NAME_POINTS);
        // On flat color, any bus that holds one value may agree with the picture.
        let telling = agreement
            .filter(|_| conduct.moves || colors.are_named || de.is_named())
            .unwrap_or_default();
        let shown = Shown { lines, clock: &clock, channels, conduct: *conduct, agreement: telling };
        self.add_evidence(&mut evidence, &shown, "the colors");
        let counts = || {
            self.field_of(first).is_some_and(Field::is_counter) && first.path() != first.whole()
                || colors.fields.iter().all(Field::is_counter)
        };
        let is_video = conduct.is_gated && !colors.is_common
            || telling.carries()
            || colors.are_named && conduct.moves
            || is_port;
        if !self.clues.given.rgb.is_empty() {
            // What the user names is judged, whatever it does.
        } else if !colors.are_named
            && !telling.carries()
            && (colors.is_common || !conduct.moves || !conduct.is_gated && counts())
        {
            return miss(evidence.points - 10.0, "nothing says that this is color".into());
        } else if let Some(doubt) = self
            .doubt(&evidence, &shown, de.is_named() && (colors.are_named || conduct.is_gated))
            .filter(|_| self.clues.given.de.is_none())
        {
            return miss(evidence.points, doubt);
        }

        let points = evidence.points + lines.map_or(0.0, |own| own.raster.precedence(&evidence));
        let pin = |bus: &Bus| bus.pin(&self.clues.given.inverted);
        let rgb: Vec<Pin> = colors.fields.iter().map(|field| pin(&field.bus)).collect();
        let mut pins =
            Pins { tap: Tap::Pixels, evidence: evidence.said, ..self.pins(&clock, colors.order) };
        let given = self.clues.given;
        let is_named = |sync: &Sync| names::says_sync(sync.bus.name());
        let syncs = [&hs, &vs].map(Option::as_ref);
        if given.hs.is_none()
            && given.vs.is_none()
            && syncs.iter().all(|sync| sync.is_some_and(|sync| !is_named(sync)))
        {
            pins.assumptions.push(Assumption::new(
                Code::SyncSwap.name(),
                "times of the pulses",
                "--hs",
            ));
        }
        let bus = PixelBus {
            de: match named_de {
                Some(own) => Pin {
                    inverted: pin(own).inverted || names::de_level(own.name()) == Some(false),
                    ..pin(own)
                },
                None => {
                    Pin { inverted: pin(&de.bus).inverted || de.is_meant_low(), ..pin(&de.bus) }
                }
            },
            hs: hs.map(|own| pin(&own.bus)),
            vs: vs.map(|own| pin(&own.bus)),
            packing: packing::own(&rgb, self.clues.options),
            rgb,
            are_colors_named: colors.are_placed,
        };
        if !colors.are_placed {
            let by = if agreement.is_some() { ", from the expected picture" } else { "" };
            let from =
                if agreement.is_some() { "expected picture" } else { "usual order of colors" };
            pins.assume(
                Assumption::new(Code::ColorOrder.name(), from, "--rgb"),
                format!(
                    "that red is {} is a guess{by}; state the three colors with --rgb",
                    first.path()
                ),
            );
        }
        if de.is_meant_low() && !pin(&de.bus).inverted {
            pins.guesses.push(format!(
                "{} is taken to be low during active pixels, as its name says",
                de.bus.path()
            ));
        }
        pins.pixels = Some(bus);

        let all_lines = lines.map_or(&[][..], |own| &own.all);
        let is_early = all.iter().any(|other| {
            other.colors.are_named >= colors.are_named
                && are_delayed_in(&colors.fields, &other.colors.fields, all_lines)
        });
        let standing = vec![
            f64::from(!names::says_model(first.whole())),
            f64::from(is_video),
            f64::from(is_port || self.has_wanted_width(&clock, channels)),
            lines.map_or(0.0, |own| own.raster.shape().floor()),
            f64::from(colors.are_named || telling.best > 0.7),
            self.rank_of_pixels(pairing, &clock),
            f64::from(!is_early),
            f64::from(conduct.is_gated || colors.are_named),
            lines
                .zip(self.rasters.first())
                .map_or(0.0, |(own, other)| (own.raster.lateness(other) * 1e4).round()),
            -(first.depth() as f64),
            f64::from(conduct.moves),
            f64::from(names::says(first.name(), &[names::Word::Output])),
            f64::from(de.is_named() && names::distance(first.name(), de.bus.name()) == 0),
            agreement.map_or(0.0, Agreement::rank),
        ];
        let may_rival = is_video
            && !is_early
            && (colors.are_named || telling.best > 0.7 || agreement.is_none() && conduct.is_tight);
        Ok(Candidate {
            pins,
            raster: lines.map(|lines| lines.raster),
            is_named_port: is_port,
            word_time: clock.period,
            standing,
            likelihood: 0.0,
            points,
            may_rival,
        })
    }

    /// Two pixels a clock are likelier than one, unless they are copies or nothing makes them a pair.
    fn rank_of_pixels(
        &self,
        Pairing { colors, de, agreement, .. }: &Pairing,
        clock: &Clock,
    ) -> f64 {
        let Some((first, second)) =
            colors.fields.split_at_checked(3).filter(|own| !own.1.is_empty())
        else {
            return 0.0;
        };
        let lines = de.lines.as_ref().map_or(&[][..], |own| &own.all);
        let [a, b] = [first, second].map(|own| own[0].bus.whole().to_lowercase());
        let is_copy = are_delayed_in(first, second, lines) || are_delayed_in(second, first, lines);
        let is_same = first.iter().zip(second).all(|(a, b)| a.changes == b.changes);
        let are_gated = [first, second].iter().all(|own| Conduct::of(own, lines).is_gated);
        let is_pair = match names::partners(&a, &b) {
            _ if a == b => true,
            Some(named) => {
                named.firm
                    || !is_copy
                        && Conduct::of(second, lines).moves == Conduct::of(first, lines).moves
            }
            None => {
                !is_copy
                    && !is_same
                    && agreement.map_or(are_gated && !colors.are_named, Agreement::carries)
            }
        };
        let is_wanted = self.has_wanted_width(clock, 2) && !is_copy && colors.are_named;
        if is_wanted || is_pair && !self.has_wanted_width(clock, 1) { 1.0 } else { -1.0 }
    }

    /// The wire that is named as the DE of `colors`: `lcd_de` for `lcd_r`. That is theirs however it
    /// behaves, and `found`, which has their lines, comes first.
    fn own_de<'a>(&'a self, colors: &Colors, found: &'a Bus) -> Option<&'a Bus> {
        let first = &colors.fields[0].bus;
        let is_own = |wire: &&Bus| {
            wire.scope() == first.scope()
                && names::de_level(wire.name()).is_some()
                && names::distance(wire.name(), first.name()) == 0
        };
        let others = self.clues.enables.iter().copied();
        [found].into_iter().chain(others).filter(|_| colors.are_named).find(is_own)
    }

    /// The recorded bus that `slice` is a part of.
    fn field_of(&self, slice: &Bus) -> Option<&Field> {
        self.buses.iter().find(|field| field.bus.whole() == slice.whole())
    }
}
