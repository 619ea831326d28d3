//! The search for serial lanes. The survey gives a ranked list of candidates. Unless the first
//! candidate is clearly a link, each is decoded to see whether it carries DE.

use lvdssim_link::SLOTS;
use lvdssim_wave::{Kind, Signal, Wave, Wire};

use super::candidates::{self, Candidate};
use super::namesakes::SignalIndex;
use super::rate::{Buses, GivenWires};
use super::scope::{NamedWire, Scopes};
use super::{nearest, others};
use crate::error::Error;
use crate::locate::de;
use crate::locate::evidence::POSSIBLE_DE;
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

/// The maximum width in bits of a bus that is searched for lanes.
const MAX_WIDTH: u32 = 64;
/// The maximum number of candidates that are decoded. Each costs one pass.
const MAX_DECODED: usize = 8;
/// The maximum spread of the edges of a serial lane, in slots.
const MAX_EDGE_SPREAD: f64 = 0.6;
/// The maximum offset of a lane's edges from the slot grid of the first lane, in slots. The bits of
/// a counter are each on a grid too, but not all on the same grid.
const MAX_GRID_OFFSET: f64 = 0.25;

pub(crate) struct SerialSearch<'a> {
    pub(super) options: &'a Options,
    given: &'a Given,
    pub(super) chosen: GivenWires,
    /// The signals that may be pins.
    signals: Vec<&'a Signal>,
    pub(super) scopes: Scopes<'a>,
    /// The candidates that were decoded, and had no DE.
    rejected: Vec<Pins>,
}

impl<'a> SerialSearch<'a> {
    pub fn new(all: &'a [Signal], options: &'a Options, given: &'a Given) -> SerialSearch<'a> {
        let [clocks, lanes] =
            [&given.clocks, &given.lanes].map(|wires| wires.iter().map(NamedWire::given).collect());
        let chosen = GivenWires { clocks, lanes };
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

    /// The wires that the survey must track.
    pub fn wires(&self) -> impl Iterator<Item = Wire> {
        let bits = |signal: &&Signal| {
            let net = signal.net();
            (0..signal.width()).map(move |bit| Wire { net, bit })
        };
        self.signals.iter().flat_map(bits)
    }

    /// True if the survey has enough data to choose the pins. If `is_late`, any candidate is enough
    /// once the trains are complete.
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

    /// Returns the pins of the link, and other signals that may be a link. Until the buses have
    /// been searched, only a [certain](Candidate::is_certain) candidate is accepted.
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

    /// Among candidates of equal rank, returns the link that has the clearest DE. Returns `None` if
    /// no candidate is a link.
    fn best_of_equals(
        &self,
        wave: &mut Wave,
        equals: &[Candidate],
        buses: Buses,
    ) -> Result<Option<Pins>, Error> {
        let mut best: Option<(i32, &Pins)> = None;
        for candidate in equals {
            let is_significant = candidate.is_significant
                && (candidate.has_data_lane || matches!(buses, Buses::Absent));
            // These candidates are judged as the link even if they have no DE.
            let needs_no_de = !self.given.lanes.is_empty()
                || candidate.is_clear_match() && is_significant && !candidate.has_only_slow_lanes
                || candidate.is_named_port() && buses.have_rate(candidate.pins.period);
            if needs_no_de && equals.len() == 1 {
                return Ok(Some(candidate.pins.clone()));
            }
            let weight = de_weight(wave, candidate, is_significant, self.options)?;
            if let Some(weight) = weight.or(needs_no_de.then_some(i32::MIN))
                && best.is_none_or(|(best, _)| weight > best)
            {
                best = Some((weight, &candidate.pins));
            }
        }
        Ok(best.map(|(_, pins)| pins.clone()))
    }

    /// Returns the outermost copy of `pins`, and those `candidates` that may be other links.
    pub(super) fn outermost_copy(
        &self,
        mut pins: Pins,
        candidates: Vec<Pins>,
        survey: &Survey,
    ) -> (Pins, Vec<Other>) {
        let mut others = Vec::new();
        if !self.given.names_link() {
            let signal_index = SignalIndex::new(&self.signals);
            pins = self.named_outer_pins(signal_index.outermost(pins, survey), survey);
            others = others::of(&pins, candidates, &signal_index, survey);
        }
        for link in others.iter_mut().map(|other| &mut other.pins).chain([&mut pins]) {
            for pin in link.lanes.iter_mut().chain(&mut link.clocks) {
                let mut wires = [pin.wire].into_iter().chain(pin.n_wire);
                pin.inverted = wires.any(|wire| self.given.inverted.contains(&wire));
            }
        }
        (pins, others)
    }

    /// The signals that came closest to being serial lanes. Empty if the options exclude the pins
    /// tap.
    pub fn nearest(&self, wave: &Wave, survey: &Survey) -> Vec<Miss> {
        if !self.given.allows(Tap::Pins) {
            return Vec::new();
        }
        nearest::why(survey, &self.signals, &self.chosen, &self.rejected, wave.analyzer().is_none())
    }
}

/// The timebase of serial lanes whose clock has this `period`. An analyzer is assumed to take one
/// sample for each slot, unless its file states the sample time.
pub(super) fn timebase(wave: &Wave, options: &Options, period: u64) -> Timebase {
    let analyzer = wave.analyzer();
    let sample = analyzer.map(|analyzer| analyzer.sample.unwrap_or(period / SLOTS as u64));
    Timebase::of(sample.unwrap_or(wave.tick()), options.sample_rate, analyzer.is_some())
}

/// Decodes `candidate`, and returns the weight of its DE. Returns `None` if the edges are not on the
/// slot grid, or if there is no DE.
fn de_weight(
    wave: &mut Wave,
    candidate: &Candidate,
    is_significant: bool,
    options: &Options,
) -> Result<Option<i32>, Error> {
    let Candidate { ref pins, has_named_clock, .. } = *candidate;
    let link = LinkSignals::of_pins(pins.clone(), options);
    let de::DeSearchResult { location, edges, .. } =
        de::find(&mut Source::of_wave(wave), &link, None)?;
    let lanes: Vec<LaneEdges> = (0..pins.lanes.len()).filter_map(|plane| edges.of(plane)).collect();
    let is_on_grid = |lane: &&LaneEdges| {
        let offset = lane.middle() - lanes[0].middle();
        lane.latest - lane.earliest < MAX_EDGE_SPREAD
            && (has_named_clock || (offset - offset.round()).abs() < MAX_GRID_OFFSET)
    };
    let needed = if has_named_clock { lanes.len() / 2 + 1 } else { lanes.len().max(1) };
    if lanes.iter().filter(is_on_grid).count() < needed {
        return Ok(None);
    }
    if candidate.has_only_slow_lanes {
        // Wires that change only between words are a link only if their lane 2 is stuck.
        return Ok((has_named_clock && location.dead == Some(link.wiring)).then_some(i32::MIN));
    }
    let is_credible = location.is_regular || is_significant;
    Ok(location.weight.filter(|&weight| is_credible && weight >= POSSIBLE_DE))
}
