//! Makes the choices that the signals do not determine: VESA or JEIDA, which channel is odd, and
//! the order of lanes whose names give no order. Each such choice becomes an [`Assumption`].

use std::cell::LazyCell;

use lvdssim_link::{Channels, Mapping, OptionSyntax, Picture};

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

/// A later reading replaces an earlier reading only if the ratio of their roughness values is below
/// this value. A smaller difference is noise.
const SMOOTHER: f64 = 0.9;
/// If the chosen reading is this many times as rough as a reading that the options exclude, the
/// user gets a note.
const MUCH_SMOOTHER: f64 = 1.5;
/// Above this ratio, a smoother mapping gives a finding instead of a note, if its roughness is also
/// below `PHOTOGRAPH_ROUGHNESS`.
const CLEARLY_SMOOTHER: f64 = 3.0;
/// The maximum roughness of a typical photograph. Noise has a roughness of 2.
const PHOTOGRAPH_ROUGHNESS: f64 = 0.3;
/// The maximum number of pixels along each axis that are compared to identify a lane.
const SAMPLES: usize = 64;

/// A way to read frames, and how it was chosen.
pub(super) struct Choice {
    reading: Reading,
    /// True if `reading` turns the frame into the expected picture.
    pub matches_expected: bool,
    /// True if DE gave the channel order. See [`Chooser::is_order_from_de`].
    is_order_from_de: bool,
    evidence: ChoiceEvidence,
}

/// Lists the possible readings of a link, and chooses one.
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

    /// A copy of this chooser that reads the lanes with `wiring`.
    pub fn with_wiring(self, wiring: &'a Wiring) -> Chooser<'a> {
        Chooser { wiring, ..self }
    }

    /// The mapping with which the panel reads this link, if the options or the number of lanes
    /// determine it.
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

    /// The known mapping, followed by the other mappings that have as many lanes as the link.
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
    pub fn default_reading(&self, line_timing: LineTiming) -> Reading {
        Reading {
            wiring: self.wiring.clone(),
            mapping: self.default_mapping(),
            width: line_timing.active,
            backend: self.options.backend,
        }
    }

    pub(super) fn is_default(&self, choice: &Choice) -> bool {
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
                    ..self.default_reading(line_timing)
                });
            }
        }
        readings
    }

    /// The reading that makes `frame` most similar to `expected`. With no expected picture, the
    /// reading that makes `frame` smoothest.
    pub(super) fn choose(
        &self,
        tape: &Tape,
        line_timing: LineTiming,
        frame: &Frame,
        expected: Option<&Picture>,
    ) -> Choice {
        let Some(expected) = expected else { return self.smoothest(tape, line_timing, frame) };
        let (reading, matches_expected) = self.nearest(tape, line_timing, frame, expected);
        let evidence = ChoiceEvidence { used_picture: true, ..ChoiceEvidence::default() };
        Choice {
            reading,
            matches_expected,
            is_order_from_de: self.is_order_from_de(line_timing),
            evidence,
        }
    }

    /// True if the channel order is not known and only the second listed channel has DE. That
    /// channel must then be the odd one.
    fn is_order_from_de(&self, line_timing: LineTiming) -> bool {
        line_timing.channel == 1 && self.order < Order::Full
    }

    fn allows_channel_order(&self, reading: &Reading, line_timing: LineTiming) -> bool {
        if reading.wiring.is_exchanged() == self.wiring.is_exchanged() {
            !self.is_order_from_de(line_timing)
        } else {
            self.order < Order::Full
        }
    }

    /// Returns the allowed reading with the fewest wrong pixels, and true if that reading has no
    /// wrong pixels. If only one reading is allowed, the frame is not compared, and the result is
    /// false.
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

        // A mapping with fewer lanes is tried only if the lanes that it omits are constant.
        let toggling = LazyCell::new(|| {
            self.wiring.first_lanes(self.wiring.lanes)
                & !FrameLanes::of(tape, self.wiring, frame).all_constant()
        });
        let narrower = Mapping::all().filter(|mapping| {
            !is_stated
                && mapping.lanes() < self.wiring.lanes
                && *toggling & !self.wiring.first_lanes(mapping.lanes()) == 0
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
        (
            with_all_lanes.into_iter().next().unwrap_or_else(|| self.default_reading(line_timing)),
            false,
        )
    }

    /// The allowed reading that makes `frame` smoothest, with a hint if a reading that is not
    /// allowed is much smoother.
    fn smoothest(&self, tape: &Tape, line_timing: LineTiming, frame: &Frame) -> Choice {
        let lanes = FrameLanes::of(tape, self.wiring, frame);
        let score = |reading: Reading| {
            let corrected =
                Reading { wiring: corrected(&reading.wiring, &lanes), ..reading.clone() };
            (reading, roughness(tape, frame, &corrected))
        };
        let scored: Vec<(Reading, f64)> = self.all(line_timing).into_iter().map(score).collect();
        let smoothest_of = |is_candidate: &dyn Fn(&Reading) -> bool| {
            let candidates = scored.iter().filter(|(reading, _)| is_candidate(reading));
            candidates.reduce(|best, next| {
                let [(_, best_roughness), (_, next_roughness)] = [best, next];
                if *next_roughness < SMOOTHER * best_roughness { next } else { best }
            })
        };
        let known = self.known_mapping();
        let is_allowed = |reading: &Reading| {
            self.allows_channel_order(reading, line_timing)
                && known.is_none_or(|known| known == reading.mapping)
        };
        let (chosen, chosen_roughness) = smoothest_of(&is_allowed)
            .cloned()
            .unwrap_or_else(|| (self.default_reading(line_timing), 0.0));

        let mut evidence = ChoiceEvidence::default();
        if let Some((other, rough)) = smoothest_of(&|reading| reading.wiring == chosen.wiring)
            && CLEARLY_SMOOTHER * rough < chosen_roughness
            && *rough > 0.0
            && *rough < PHOTOGRAPH_ROUGHNESS
        {
            evidence.smoother_mapping = Some((other.mapping, chosen_roughness / rough));
        } else if let Some((other, rough)) = smoothest_of(&|_| true)
            && MUCH_SMOOTHER * rough < chosen_roughness
        {
            evidence.hint =
                Some(hint(&chosen, other, chosen_roughness / rough, self.options.syntax));
        }
        Choice {
            reading: chosen,
            matches_expected: false,
            is_order_from_de: self.is_order_from_de(line_timing),
            evidence,
        }
    }

    /// Builds the spec of `link` from `choice`. `choice` is `None` if the link has no lines.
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
                let is_order_shown = choice.matches_expected || choice.is_order_from_de;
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
        let mut assume = |code: Code, from, option| {
            assumptions.push(Assumption::new(code.name(), from, option));
        };
        if self.order == Order::Unknown {
            assume(Code::LaneOrder, from(BY_DE), "lanes");
        }
        if self.wiring.channels == Channels::Two && self.order < Order::Full {
            let from = if choice.is_order_from_de { BY_DE } else { from(BY_SMOOTHNESS) };
            assume(Code::ChannelSwap, from, self.pins.map_or("lanes", Pins::data_option));
        }
        if self.known_mapping().is_none() {
            assume(Code::Mapping, from(BY_SMOOTHNESS), "mapping");
        } else if !self.options.states_mapping() && self.wiring.lanes > Mapping::JEIDA_18.lanes() {
            assume(Code::Mapping, from("usual mapping of such panels"), "mapping");
        }
        assumptions
    }

    /// A note for each guess in `spec`, with the option that overrides the guess. `mapping` is the
    /// mapping that the link sends.
    pub fn notes(&self, spec: &LinkSpec, mapping: Mapping) -> Vec<String> {
        let from = if spec.evidence.used_picture {
            "the expected picture"
        } else {
            "the names and the picture's smoothness"
        };
        let has_lanes = spec.signals.pixel_bus().is_none();
        let mut notes = Vec::new();
        let mut note = |what: &str, option: &str| {
            let option = self.options.syntax.option(option);
            notes.push(format!("{what} is a guess, from {from}; state it with {option}"));
        };
        if self.known_mapping().is_none() {
            note(&format!("the mapping {mapping}"), "mapping");
        }
        match (self.order, self.wiring.channels) {
            (Order::Unknown, _) => note("the order of the lanes", "lanes"),
            (Order::Lanes, Channels::Two) if has_lanes => {
                note("the choice of the odd channel, which has the first pixel,", "lanes");
            }
            (Order::Lanes, Channels::Two) => {
                note("the order of the two pixels in each clock cycle", "rgb");
            }
            _ => {}
        }
        if has_lanes {
            notes.extend(spec.evidence.hint.clone());
        }
        notes
    }
}

/// The note that reading `other` makes the picture smoother than reading `chosen`, by the factor
/// `times`.
fn hint(chosen: &Reading, other: &Reading, times: f64, syntax: OptionSyntax) -> String {
    let how = if other.mapping == chosen.mapping {
        "with the odd and even channels exchanged".into()
    } else {
        format!("as {} than as {}", other.mapping, chosen.mapping)
    };
    let times = if times.is_finite() { format!("{times:.1} times") } else { "much".into() };
    format!(
        "the picture is {times} smoother {how}, but this is only a hint; to be sure, give the \
         expected picture with {}",
        syntax.option("expect")
    )
}

/// The paths of the lanes or colors of `pins` in lower case, in the order in which `wiring` reads
/// them.
fn ordered_paths(wiring: &Wiring, pins: &Pins) -> Vec<String> {
    wiring.arrange(pins).data().iter().map(|pin| pin.path.to_lowercase()).collect()
}

/// True if `wiring` reads the lanes in a different order than their names suggest, as in `b`, `a`,
/// `c`.
fn lanes_against_names(wiring: &Wiring, pins: &Pins) -> bool {
    pins.order == Order::Unknown
        && ordered_paths(wiring, pins).chunks(wiring.lanes).any(names::are_out_of_order)
}

/// True if `wiring` reads the channels in a different order than their names suggest, as in `ch1`,
/// `ch0`.
pub(crate) fn channels_against_names(wiring: &Wiring, pins: &Pins) -> bool {
    let paths = ordered_paths(wiring, pins);
    let second_channel = paths.get(paths.len() / pins.channels().count());
    pins.order < Order::Full
        && second_channel.is_some_and(|second| names::comes_second(&paths[0], second))
}

/// Returns `wiring`, corrected for each lane whose blanking shows that it is inverted or shifted.
pub(crate) fn corrected(wiring: &Wiring, lanes: &FrameLanes) -> Wiring {
    let mut corrected = wiring.clone();
    for route in &mut corrected.routes {
        route.inverted ^= lanes.inverted >> route.plane & 1 != 0;
        route.delay += i64::from(lanes.spill[route.plane]);
    }
    corrected
}

/// Returns `reading`, with each color lane read from a plane whose words match `expected`. Returns
/// `None` if some lane has no such plane.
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
