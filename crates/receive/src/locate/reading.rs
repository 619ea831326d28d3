//! Chooses what the wire leaves open: VESA or JEIDA, which channel is odd, and the order of lanes
//! whose names give none. Each such choice becomes an [`Assumption`].

use std::cell::LazyCell;

use lvdssim_link::{Channels, Mapping, Picture};

use super::smoothness::roughness;
use crate::assumption::Assumption;
use crate::finding::Code;
use crate::measure::frame::Frame;
use crate::measure::lanes::FrameLanes;
use crate::measure::line_timing::LineTiming;
use crate::measure::pixels::Reading;
use crate::measure::wiring::{COLOR, CONTROL_LANE, Wiring};
use crate::names;
use crate::options::Options;
use crate::pins::{Order, Pins};
use crate::sample::tape::Tape;
use crate::spec::{ChoiceEvidence, LinkSignals, LinkSpec};

/// A later reading replaces an earlier one only if its roughness is below this share of the
/// earlier one's. A smaller difference is noise.
const SMOOTHER: f64 = 0.9;
/// A reading that the options rule out gets a note if the chosen one is this many times as rough.
const MUCH_SMOOTHER: f64 = 1.5;
/// From this ratio on it gets a finding, if it is no rougher than a photograph. Noise has roughness 2.
const PLAINLY_SMOOTHER: f64 = 3.0;
const PHOTOGRAPH: f64 = 0.3;
/// The pixels along each axis that are compared to tell one lane from the others.
const SAMPLES: usize = 64;

/// A way to read frames, and how it was chosen.
pub(super) struct Choice {
    reading: Reading,
    /// Whether the frame is the expected picture when it is read this way.
    pub is_right: bool,
    /// Whether only one channel has DE, which must then be the odd one.
    is_by_de: bool,
    evidence: ChoiceEvidence,
}

#[derive(Clone, Copy)]
pub(crate) struct Chooser<'a> {
    /// The lanes in the order in which they are listed.
    pub wiring: &'a Wiring,
    pub options: &'a Options,
    pub order: Order,
    pins: Option<&'a Pins>,
}

impl<'a> Chooser<'a> {
    pub fn new(link: &'a LinkSignals, options: &'a Options) -> Chooser<'a> {
        Chooser { wiring: &link.wiring, options, order: link.order(), pins: link.pins.as_ref() }
    }

    /// The same, for lanes that are read with another `wiring`.
    pub fn with_wiring(self, wiring: &'a Wiring) -> Chooser<'a> {
        Chooser { wiring, ..self }
    }

    /// The mapping that the panel reads this link with, if that is known.
    pub fn known_mapping(&self) -> Option<Mapping> {
        let mut fitting = Mapping::all().filter(|mapping| mapping.lanes() == self.wiring.lanes);
        match self.options.wanted_mapping().map(|mapping| mapping.with_mirror(false)) {
            Some(wanted) if wanted.lanes() <= self.wiring.lanes => Some(wanted),
            Some(Mapping::JEIDA_30) if self.wiring.lanes == Mapping::JEIDA_24.lanes() => {
                Some(Mapping::JEIDA_24)
            }
            _ => match (fitting.next(), fitting.next()) {
                (only, None) => only,
                _ => None,
            },
        }
    }

    /// The known mapping, and then the others that have as many lanes as the link.
    fn mappings(&self) -> Vec<Mapping> {
        let known = self.known_mapping();
        let fits =
            |mapping: &Mapping| mapping.lanes() == self.wiring.lanes && Some(*mapping) != known;
        known.into_iter().chain(Mapping::all().filter(fits)).collect()
    }

    /// The mapping that is used unless a frame shows a better one.
    pub fn default_mapping(&self) -> Mapping {
        self.mappings()[0]
    }

    /// The reading with the lanes as listed and the default mapping.
    pub fn plain(&self, line_timing: LineTiming) -> Reading {
        Reading {
            wiring: self.wiring.clone(),
            mapping: self.default_mapping(),
            width: line_timing.active,
            backend: self.options.backend,
        }
    }

    pub(super) fn is_plain(&self, choice: &Choice) -> bool {
        choice.reading.wiring == *self.wiring && choice.reading.mapping == self.default_mapping()
    }

    /// Every mapping, with either channel as the odd one, and the lanes as listed.
    pub fn all(&self, line_timing: LineTiming) -> Vec<Reading> {
        self.readings(line_timing, self.mappings())
    }

    /// Each of `mappings`, with either channel as the odd one.
    fn readings(&self, line_timing: LineTiming, mappings: Vec<Mapping>) -> Vec<Reading> {
        let mut exchanged = self.wiring.clone();
        exchanged.exchange_channels();
        let mut readings = Vec::new();
        for mapping in mappings {
            for wiring in [self.wiring, &exchanged].into_iter().take(self.wiring.channels.count()) {
                readings.push(Reading {
                    wiring: wiring.clone(),
                    mapping,
                    ..self.plain(line_timing)
                });
            }
        }
        readings
    }

    /// The reading under which `frame` is `expected` or nearest to it, or else is smoothest.
    pub(super) fn choose(
        &self,
        tape: &Tape,
        line_timing: LineTiming,
        frame: &Frame,
        expected: Option<&Picture>,
    ) -> Choice {
        let Some(expected) = expected else { return self.smoothest(tape, line_timing, frame) };
        let (reading, is_right) = self.nearest(tape, line_timing, frame, expected);
        let evidence = ChoiceEvidence { used_picture: true, ..ChoiceEvidence::default() };
        Choice { reading, is_right, is_by_de: self.is_by_de(line_timing), evidence }
    }

    /// Whether DE settles the channel order: only the odd channel may have DE alone.
    fn is_by_de(&self, line_timing: LineTiming) -> bool {
        line_timing.channel == 1 && self.order < Order::Full
    }

    fn allows_channel_order(&self, reading: &Reading, line_timing: LineTiming) -> bool {
        if reading.wiring.is_exchanged() == self.wiring.is_exchanged() {
            !self.is_by_de(line_timing)
        } else {
            self.order < Order::Full
        }
    }

    /// The allowed reading with the fewest wrong pixels, and whether it has none. If only one
    /// reading is allowed, the frame is not compared here.
    fn nearest(
        &self,
        tape: &Tape,
        line_timing: LineTiming,
        frame: &Frame,
        expected: &Picture,
    ) -> (Reading, bool) {
        let known = self.known_mapping();
        let is_stated = known.is_some() && self.options.states_mapping();
        let is_allowed = |reading: &Reading| {
            self.allows_channel_order(reading, line_timing)
                && (!is_stated || Some(reading.mapping) == known)
        };
        let mut with_all_lanes = self.all(line_timing);
        with_all_lanes.retain(is_allowed);

        // Only a lane that carries nothing may be left out.
        let moving = LazyCell::new(|| {
            self.wiring.first_lanes(self.wiring.lanes)
                & !FrameLanes::of(tape, self.wiring, frame).all_still()
        });
        let narrower = Mapping::all().filter(|mapping| {
            !is_stated
                && mapping.lanes() < self.wiring.lanes
                && *moving & !self.wiring.first_lanes(mapping.lanes()) == 0
        });
        let mut candidates = with_all_lanes.clone();
        candidates
            .extend(self.readings(line_timing, narrower.collect()).into_iter().filter(is_allowed));
        if self.order == Order::Unknown {
            let sort = |reading| with_sorted_lanes(reading, tape, frame, expected);
            candidates.extend(candidates.iter().filter_map(sort).collect::<Vec<_>>());
        }
        if candidates.len() > 1
            && let Some(right) = candidates.into_iter().find(|one| one.shows(tape, frame, expected))
        {
            return (right, true);
        }
        if with_all_lanes.len() > 1 {
            with_all_lanes.sort_by_cached_key(|reading| {
                reading.compare(tape, frame, expected).map(|wrong| wrong.pixels)
            });
        }
        (with_all_lanes.into_iter().next().unwrap_or_else(|| self.plain(line_timing)), false)
    }

    /// The allowed reading under which `frame` is smoothest, with a hint if a reading that is not
    /// allowed is much smoother.
    fn smoothest(&self, tape: &Tape, line_timing: LineTiming, frame: &Frame) -> Choice {
        let lanes = FrameLanes::of(tape, self.wiring, frame);
        let score = |reading: Reading| {
            let mended = Reading { wiring: mended(&reading.wiring, &lanes), ..reading.clone() };
            (reading, roughness(tape, frame, &mended))
        };
        let scored: Vec<(Reading, f64)> = self.all(line_timing).into_iter().map(score).collect();
        let smoothest_of = |is_candidate: &dyn Fn(&Reading) -> bool| {
            let candidates = scored.iter().filter(|(reading, _)| is_candidate(reading));
            candidates.reduce(|best, next| if next.1 < SMOOTHER * best.1 { next } else { best })
        };
        let known = self.known_mapping();
        let is_allowed = |reading: &Reading| {
            self.allows_channel_order(reading, line_timing)
                && known.is_none_or(|known| known == reading.mapping)
        };
        let (chosen, chosen_roughness) =
            smoothest_of(&is_allowed).cloned().unwrap_or_else(|| (self.plain(line_timing), 0.0));

        let mut evidence = ChoiceEvidence::default();
        if let Some((other, rough)) = smoothest_of(&|reading| reading.wiring == chosen.wiring)
            && PLAINLY_SMOOTHER * rough < chosen_roughness
            && *rough > 0.0
            && *rough < PHOTOGRAPH
        {
            evidence.smoother_mapping = Some((other.mapping, chosen_roughness / rough));
        } else if let Some((other, rough)) = smoothest_of(&|_| true)
            && MUCH_SMOOTHER * rough < chosen_roughness
        {
            evidence.hint = Some(hint(&chosen, other, chosen_roughness / rough));
        }
        Choice { reading: chosen, is_right: false, is_by_de: self.is_by_de(line_timing), evidence }
    }

    /// The spec of the link with `choice` made. A link that has no line offers no choice.
    pub(super) fn spec(
        &self,
        link: &LinkSignals,
        choice: Option<Choice>,
        judges_fragments: bool,
    ) -> LinkSpec {
        let mut spec = LinkSpec {
            signals: link.clone(),
            wiring: self.wiring.clone(),
            mapping: self.default_mapping(),
            judges_fragments,
            assumptions: Vec::new(),
            evidence: ChoiceEvidence::default(),
        };
        if let Some(choice) = &choice {
            spec.wiring = choice.reading.wiring.clone();
            spec.mapping = choice.reading.mapping;
            spec.evidence = choice.evidence.clone();
            spec.assumptions = self.assumptions(choice);
            if let Some(pins) = self.pins {
                let is_order_shown = choice.is_right || choice.is_by_de;
                spec.evidence.lanes_against_names = lanes_against_names(&spec.wiring, pins);
                spec.evidence.channels_against_names =
                    is_order_shown && channels_against_names(&spec.wiring, pins);
            }
        }
        spec.assumptions.extend(self.pins.iter().flat_map(|pins| &pins.assumptions));
        spec
    }

    fn assumptions(&self, choice: &Choice) -> Vec<Assumption> {
        const BY_DE: &str = "position of DE";
        const BY_SMOOTHNESS: &str = "smoothness of the picture";
        let from =
            |otherwise| if choice.evidence.used_picture { "expected picture" } else { otherwise };
        let mut assumptions = Vec::new();
        let mut assume = |code: Code, from, flag| {
            assumptions.push(Assumption::new(code.name(), from, flag));
        };
        if self.order == Order::Unknown {
            assume(Code::LaneOrder, from(BY_DE), "lanes");
        }
        if self.wiring.channels == Channels::Two && self.order < Order::Full {
            let from = if choice.is_by_de { BY_DE } else { from(BY_SMOOTHNESS) };
            assume(Code::ChannelSwap, from, self.pins.map_or("lanes", Pins::data_option));
        }
        if self.known_mapping().is_none() {
            assume(Code::Mapping, from(BY_SMOOTHNESS), "mapping");
        } else if !self.options.states_mapping() && self.wiring.lanes > Mapping::JEIDA_18.lanes() {
            assume(Code::Mapping, from("usual mapping of such panels"), "mapping");
        }
        assumptions
    }

    /// A note for each choice in `spec`, with the flag that settles it. The link sends `mapping`.
    pub fn notes(&self, spec: &LinkSpec, mapping: Mapping) -> Vec<String> {
        let from = if spec.evidence.used_picture {
            "the expected picture"
        } else {
            "the names and the picture's smoothness"
        };
        let has_lanes = spec.signals.pixel_bus().is_none();
        let mut notes = Vec::new();
        let mut note = |what: &str, flag: &str| {
            notes.push(format!("{what} is a guess, from {from}; state it with {flag}"));
        };
        if self.known_mapping().is_none() {
            note(&format!("the mapping {mapping}"), "--mapping");
        }
        match (self.order, self.wiring.channels) {
            (Order::Unknown, _) => note("the order of the lanes", "--lanes"),
            (Order::Lanes, Channels::Two) if has_lanes => {
                note("which channel is odd, and so has the first pixel,", "--lanes");
            }
            (Order::Lanes, Channels::Two) => {
                note("which of a clock's two pixels is the first", "--rgb");
            }
            _ => {}
        }
        if has_lanes {
            notes.extend(spec.evidence.hint.clone());
        }
        notes
    }
}

/// The note that the picture is this many `times` smoother under `other` than under `chosen`.
fn hint(chosen: &Reading, other: &Reading, times: f64) -> String {
    let how = if other.mapping == chosen.mapping {
        "with the odd and even channels exchanged".into()
    } else {
        format!("as {} than as {}", other.mapping, chosen.mapping)
    };
    let times = if times.is_finite() { format!("{times:.1} times") } else { "far".into() };
    format!(
        "the picture is {times} smoother {how}, which is only a hint; --expect can tell for sure"
    )
}

/// The paths of the lanes or colors of `pins` in lower case, in the order in which `wiring` takes them.
fn ordered_paths(wiring: &Wiring, pins: &Pins) -> Vec<String> {
    wiring.arrange(pins).data().iter().map(|pin| pin.path.to_lowercase()).collect()
}

/// Whether `wiring` takes the lanes in another order than their names suggest, as in `b`, `a`, `c`.
fn lanes_against_names(wiring: &Wiring, pins: &Pins) -> bool {
    pins.order == Order::Unknown
        && ordered_paths(wiring, pins).chunks(wiring.lanes).any(names::are_out_of_order)
}

/// Whether `wiring` takes the channels in another order than their names suggest, as in `ch1`, `ch0`.
pub(crate) fn channels_against_names(wiring: &Wiring, pins: &Pins) -> bool {
    let paths = ordered_paths(wiring, pins);
    let second_channel = paths.get(paths.len() / pins.channels().count());
    pins.order < Order::Full
        && second_channel.is_some_and(|second| names::comes_second(&paths[0], second))
}

/// `wiring`, with each lane corrected that blanking shows to be inverted or displaced.
pub(crate) fn mended(wiring: &Wiring, lanes: &FrameLanes) -> Wiring {
    let mut mended = wiring.clone();
    for route in &mut mended.routes {
        route.inverted ^= lanes.inverted >> route.plane & 1 != 0;
        route.delay += i64::from(lanes.spill[route.plane]);
    }
    mended
}

/// `reading`, with each color lane taken from a plane that carries its words of `expected`.
fn with_sorted_lanes(
    reading: &Reading,
    tape: &Tape,
    frame: &Frame,
    expected: &Picture,
) -> Option<Reading> {
    let mut wiring = reading.wiring.clone();
    let channels = wiring.channels.count() as u64;
    let spread = |count: usize| (0..count).step_by(count.div_ceil(SAMPLES).max(1));
    let places = || {
        spread(frame.lines.len())
            .flat_map(|y| spread(reading.width as usize).map(move |clock| (clock as u64, y)))
    };
    let is_color = |index: &usize| index % reading.wiring.lanes != CONTROL_LANE;
    for index in (0..wiring.routes.len()).filter(is_color) {
        let (channel, lane) = wiring.lane(index);
        let carries_lane = |candidate: &usize| {
            places().all(|(clock, y)| {
                let mut word = [0];
                wiring.routes[*candidate].read(tape, frame.lines[y].start + clock, &mut word);
                let x = (clock * channels) as u32 + channel as u32;
                let wanted = reading.word_for(expected, (x, y as u32), lane);
                lane >= reading.mapping.lanes() || word[0] & COLOR[lane] == wanted
            })
        };
        let found = (index..wiring.routes.len()).filter(is_color).find(carries_lane)?;
        wiring.routes.swap(index, found);
        wiring.homes.swap(index, found);
    }
    Some(Reading { wiring, ..reading.clone() })
}
