//! The search for serial lanes. The survey gives candidates in their order. Unless the first is
//! plainly a link, each is decoded to see whether it carries DE.

use lvdssim_link::SLOTS;
use lvdssim_wave::{Kind, Signal, Wave, Wire};

use super::candidates::{self, Candidate};
use super::namesakes::Directory;
use super::rate::{Buses, Chosen};
use super::scope::{Named, Scopes};
use super::{nearest, others};
use crate::error::Error;
use crate::locate::de;
use crate::locate::given::Given;
use crate::locate::nearest::Miss;
use crate::locate::other::Other;
use crate::locate::survey::Survey;
use crate::measure::edges::LaneEdges;
use crate::options::Options;
use crate::pins::{Pins, Timebase};
use crate::source::Source;
use crate::spec::LinkSignals;
use crate::tap::Tap;

/// Lanes are not looked for on a wider bus.
const MAX_WIDTH: u32 = 64;
/// The candidates that are decoded, each at the cost of a pass.
const MAX_DECODED: usize = 8;
/// A DE that is less plausible than this is none.
const LEAST_DE: f64 = 0.03;
/// In slots, how far the edges of a serial lane spread at most, and how far off the grid of the
/// first lane they lie. The bits of a counter are on a grid too, but not all on this one.
const GRID_SPREAD: f64 = 0.6;
const GRID_APART: f64 = 0.25;

pub(crate) struct SerialSearch<'a> {
    pub(super) options: &'a Options,
    given: &'a Given,
    pub(super) chosen: Chosen,
    /// The signals that may be pins.
    signals: Vec<&'a Signal>,
    pub(super) scopes: Scopes<'a>,
    /// The candidates that were decoded, and had no DE.
    rejected: Vec<Pins>,
}

impl<'a> SerialSearch<'a> {
    pub fn new(all: &'a [Signal], options: &'a Options, given: &'a Given) -> SerialSearch<'a> {
        let [clocks, lanes] =
            [&given.clocks, &given.lanes].map(|wires| wires.iter().map(Named::given).collect());
        let chosen = Chosen { clocks, lanes };
        let is_all_named = !chosen.clocks.is_empty() && !chosen.lanes.is_empty();
        let may_be_pins = |signal: &&Signal| {
            let mut named = chosen.clocks.iter().chain(&chosen.lanes);
            given.allows(Tap::Pins)
                && signal.kind() == Kind::Bits
                && (1..=MAX_WIDTH).contains(&signal.width())
                && (!is_all_named
                    || named.any(|wire| wire.scope.eq_ignore_ascii_case(signal.scope())))
        };
        let signals: Vec<&Signal> = given.in_scope(all).filter(may_be_pins).collect();
        let mut scopes = Scopes::new();
        for signal in &signals {
            scopes.entry(signal.scope()).or_default().push(signal);
        }
        SerialSearch { options, given, chosen, signals, scopes, rejected: Vec::new() }
    }

    /// The wires that the survey must follow.
    pub fn wires(&self) -> impl Iterator<Item = Wire> {
        let bits = |signal: &&Signal| {
            let net = signal.net();
            (0..signal.width()).map(move |bit| Wire { net, bit })
        };
        self.signals.iter().flat_map(bits)
    }

    /// Whether the survey has seen enough to choose. If it `is_late`, any candidate will do.
    pub fn has_seen_enough(&self, survey: &Survey, buses: Buses, is_late: bool) -> bool {
        self.candidates(survey, buses).first().is_some_and(|best| {
            best.is_certain() || survey.has_complete_trains() && (best.is_clear_match() || is_late)
        })
    }

    fn candidates(&self, survey: &Survey, buses: Buses) -> Vec<Candidate> {
        if !self.given.allows(Tap::Pins) {
            return Vec::new();
        }
        let mut found = candidates::all(survey, &self.scopes, &self.chosen, self.options, buses);
        found.retain(|candidate| {
            let pins = &candidate.pins;
            let is_counter_bit = matches!(buses, Buses::Found { .. })
                && !candidate.has_named_clock
                && pins.clocks[0].path.ends_with(']')
                && !buses.have_rate(pins.period);
            !is_counter_bit && self.rejected.iter().all(|other| other.all().ne(pins.all()))
        });
        found
    }

    /// The link and what else may be one. Until the buses have been searched, only pins that can be
    /// nothing else are accepted.
    pub fn choose(
        &mut self,
        wave: &mut Wave,
        survey: &Survey,
        buses: Buses,
    ) -> Result<Option<(Pins, Vec<Other>)>, Error> {
        let mut found = self.candidates(survey, buses);
        let is_early = matches!(buses, Buses::NotSearched);
        if is_early && !found.first().is_some_and(Candidate::is_certain) {
            return Ok(None);
        }
        for candidate in &mut found {
            candidate.pins.time = timebase(wave, self.options, candidate.pins.period);
        }
        let tried = &found[..found.len().min(MAX_DECODED)];
        for equals in tried.chunk_by(|a, b| a.rank == b.rank) {
            if let Some(pins) = self.best_of_equals(wave, equals, buses)? {
                let is_link = |other: &Candidate| other.is_likely() && other.is_busy;
                let others = found.into_iter().filter(is_link).map(|other| other.pins);
                return Ok(Some(self.outermost_copy(pins, others.collect(), survey)));
            } else if is_early {
                break;
            }
            self.rejected.extend(equals.iter().map(|candidate| candidate.pins.clone()));
        }
        Ok(None)
    }

    /// Of candidates with one rank, the link that shows DE most plainly, if any is a link.
    fn best_of_equals(
        &self,
        wave: &mut Wave,
        equals: &[Candidate],
        buses: Buses,
    ) -> Result<Option<Pins>, Error> {
        let mut best: Option<(f64, &Pins)> = None;
        for candidate in equals {
            let is_significant = candidate.is_significant
                && (candidate.has_data_lane || matches!(buses, Buses::Absent));
            // These are judged however broken they are.
            let needs_no_de = !self.given.lanes.is_empty()
                || candidate.is_clear_match() && is_significant && !candidate.has_only_slow_lanes
                || candidate.is_named_port() && buses.have_rate(candidate.pins.period);
            if needs_no_de && equals.len() == 1 {
                return Ok(Some(candidate.pins.clone()));
            }
            let score = de_score(wave, candidate, is_significant, self.options)?;
            if let Some(score) = score.or(needs_no_de.then_some(0.0))
                && best.is_none_or(|(best, _)| score > best)
            {
                best = Some((score, &candidate.pins));
            }
        }
        Ok(best.map(|(_, pins)| pins.clone()))
    }

    /// The outermost copy of `pins`, and those of the `candidates` that may be other links.
    pub(super) fn outermost_copy(
        &self,
        mut pins: Pins,
        candidates: Vec<Pins>,
        survey: &Survey,
    ) -> (Pins, Vec<Other>) {
        let mut others = Vec::new();
        if !self.given.names_link() {
            let directory = Directory::new(&self.signals);
            pins = self.named_outer_pins(directory.outermost(pins, survey), survey);
            others = others::of(&pins, candidates, &directory, survey);
        }
        for link in others.iter_mut().map(|other| &mut other.pins).chain([&mut pins]) {
            for pin in link.lanes.iter_mut().chain(&mut link.clocks) {
                let mut wires = [pin.wire].into_iter().chain(pin.n_wire);
                pin.inverted = wires.any(|wire| self.given.inverted.contains(&wire));
            }
        }
        (pins, others)
    }

    /// What came nearest to serial lanes, if they were looked for.
    pub fn nearest(&self, wave: &Wave, survey: &Survey) -> Vec<Miss> {
        if !self.given.allows(Tap::Pins) {
            return Vec::new();
        }
        nearest::why(survey, &self.signals, &self.chosen, &self.rejected, wave.analyzer().is_none())
    }
}

/// An analyzer that shows serial lanes has a sample for each slot, unless its file says otherwise.
pub(super) fn timebase(wave: &Wave, options: &Options, period: u64) -> Timebase {
    let analyzer = wave.analyzer();
    let sample = analyzer.map(|analyzer| analyzer.sample.unwrap_or(period / SLOTS as u64));
    Timebase::of(sample.unwrap_or(wave.tick()), options.sample_rate, analyzer.is_some())
}

/// Decodes a candidate. If its edges keep to the slots and it has a DE, returns how plain that is.
fn de_score(
    wave: &mut Wave,
    candidate: &Candidate,
    is_significant: bool,
    options: &Options,
) -> Result<Option<f64>, Error> {
    let Candidate { ref pins, has_named_clock, .. } = *candidate;
    let link = LinkSignals::of_pins(pins.clone(), options);
    let de::DeSearchResult { location, edges, .. } =
        de::find(&mut Source::of_wave(wave), &link, None)?;
    let lanes: Vec<LaneEdges> = (0..pins.lanes.len()).filter_map(|plane| edges.of(plane)).collect();
    let is_on_grid = |lane: &&LaneEdges| {
        let apart = lane.middle() - lanes[0].middle();
        lane.latest - lane.earliest < GRID_SPREAD
            && (has_named_clock || (apart - apart.round()).abs() < GRID_APART)
    };
    let needed = if has_named_clock { lanes.len() / 2 + 1 } else { lanes.len().max(1) };
    if lanes.iter().filter(is_on_grid).count() < needed {
        return Ok(None);
    }
    if candidate.has_only_slow_lanes {
        // Such wires are a link only if their lane 2 is stuck.
        return Ok((has_named_clock && location.dead == Some(link.wiring)).then_some(0.0));
    }
    Ok((location.score > LEAST_DE && (location.is_regular || is_significant))
        .then_some(location.score))
}
