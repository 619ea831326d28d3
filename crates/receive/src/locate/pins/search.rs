//! The search for serial lanes: by how the wires behave, with names as hints.
//!
//! A survey follows every wire from the start of the file, only until some wires look like a
//! link. If several sets do, or one does only loosely, each is sampled to see if it carries DE.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Signal, Wave};

use super::candidates::{self, Candidate};
use super::finder::{Chosen, Finder};
use super::namesakes::Directory;
use super::scope::Named;
use super::survey::{Beat, SLOW, Survey, is_followed};
use super::{broken, nearest, others};
use crate::error::Error;
use crate::locate::de;
use crate::locate::given::Given;
use crate::locate::nearest::Miss;
use crate::locate::other::Other;
use crate::measure::edges::LaneEdges;
use crate::names;
use crate::options::Options;
use crate::pins::{Pins, Silent, Timebase};
use crate::source::Source;
use crate::spec::LinkSignals;

/// The changes after which the survey is first looked at, and after which a loose candidate is
/// worth sampling.
const FIRST_LOOK: u64 = 1 << 16;
const PATIENCE: u64 = 1 << 22;
/// The same for a search of the start alone, and the changes after which it gives up unlooked.
const QUICK_PATIENCE: u64 = PATIENCE / 8;
const QUICK_LIMIT: u64 = 2 * QUICK_PATIENCE;
/// The candidates that are sampled, each at the cost of a pass.
const MAX_PROBES: usize = 8;
/// The most that sampling adds to a candidate's score.
const PROBE_POINTS: f64 = 1.0;
/// A DE that is less plausible than this is none.
const LEAST_DE: f64 = 0.03;
/// In slots, how far the edges of a serial lane spread at most, and how far off the grid of the
/// first lane they lie. The bits of a counter are on a grid too, but not all on this one.
const GRID_SPREAD: f64 = 0.6;
const GRID_APART: f64 = 0.25;

/// A look costs about as much as this many changes for each wire, so it waits for those.
const CHANGES_PER_WIRE: u64 = 32;
/// A link's clock has the period of its words or its pixels, or of two pixels, within this share.
const NEAR_RATE: f64 = 0.1;
/// A line has at least this many words.
const LEAST_WORDS: f64 = 4.0;

/// How far the search goes.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// Only through the start of the file, and only for what cannot be anything else.
    Start,
    /// For the pins that words or pixels of this timing go to. Their DE and their counters
    /// must not be taken for a slow clock.
    Beside {
        word_time: f64,
        line_time: Option<f64>,
    },
    All,
}

pub(crate) enum Search {
    /// The link, and what else may be one.
    Found(Box<Pins>, Vec<Other>),
    /// What came nearest.
    Nothing(Vec<Miss>),
    /// Beside words or pixels: lanes that send them and are no link, and lanes that never move.
    Unclocked(Miss),
    Silent(Silent),
}

impl Reach {
    fn is_at_word_rate(self, period: u64) -> bool {
        let Reach::Beside { word_time, .. } = self else { return false };
        [0.5, 1.0, 2.0]
            .iter()
            .any(|words| (period as f64 / word_time / words - 1.0).abs() < NEAR_RATE)
    }

    fn allows(self, beat: Beat) -> bool {
        match self {
            Reach::Start => beat.is_shaped() && beat.period < SLOW,
            Reach::Beside { line_time, .. } => {
                let is_fast = line_time.is_none_or(|line| beat.period as f64 * LEAST_WORDS < line);
                self.is_at_word_rate(beat.period) || beat.is_shaped() && is_fast
            }
            Reach::All => true,
        }
    }
}

pub(crate) fn search(
    wave: &mut Wave,
    options: &Options,
    given: &Given,
    reach: Reach,
) -> Result<Search, Error> {
    let all = wave.signals().to_vec();
    let [clocks, lanes] =
        [&given.clocks, &given.lanes].map(|wires| wires.iter().map(Named::given).collect());
    let chosen = Chosen { clocks, lanes };
    let is_wanted = |signal: &&Signal| {
        let mut scopes = chosen.clocks.iter().chain(&chosen.lanes).map(|wire| &wire.scope);
        is_followed(signal)
            && (chosen.clocks.is_empty()
                || chosen.lanes.is_empty()
                || scopes.any(|scope| scope.eq_ignore_ascii_case(signal.scope())))
    };
    let signals: Vec<&Signal> = given.in_scope(&all).filter(is_wanted).collect();
    let mut scopes: BTreeMap<&str, Vec<&Signal>> = BTreeMap::new();
    signals.iter().for_each(|signal| scopes.entry(signal.scope()).or_default().push(signal));
    let find = |survey: &Survey| {
        let mut found = candidates::all(
            survey,
            &scopes,
            (&chosen, options),
            |beat| reach.allows(beat),
            matches!(reach, Reach::All),
        );
        found.retain(|own| {
            !matches!(reach, Reach::Beside { .. })
                || own.is_named
                || !own.pins.clocks[0].path.ends_with(']')
                || reach.is_at_word_rate(own.pins.period)
        });
        found
    };

    let (mut rejected, mut first_look, is_quick) =
        (Vec::new(), FIRST_LOOK, matches!(reach, Reach::Start));
    loop {
        let (mut survey, nets) = Survey::new(all.len(), signals.iter().copied());
        let (mut next_look, mut early) = (first_look, None);
        wave.changes(&nets, |changes| {
            survey.push(changes);
            if survey.changes >= next_look.max(CHANGES_PER_WIRE * survey.wires.len() as u64) {
                next_look = 2 * survey.changes;
                let is_late = survey.changes >= if is_quick { QUICK_PATIENCE } else { PATIENCE };
                let is_enough = |found: &Vec<Candidate>| {
                    found.first().map_or(is_late && is_quick, |best| best.is_plain() || is_late)
                };
                early = Some(find(&survey)).filter(is_enough);
            } else if is_quick && survey.changes >= QUICK_LIMIT {
                early = Some(Vec::new());
            }
            if early.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        let saw_all = early.is_none();
        let mut found = early.unwrap_or_else(|| find(&survey));
        if is_quick
            && !found
                .first()
                .is_some_and(|best| best.is_plain() && best.is_named && best.is_no_chance)
        {
            return Ok(Search::Nothing(Vec::new()));
        }
        found.iter_mut().for_each(|own| own.pins.time = timebase(wave, options, own.pins.period));
        if let Some(pins) =
            choose(wave, &found, (!given.lanes.is_empty(), reach), &mut rejected, options)?
        {
            let others = found.into_iter().filter(|other| other.is_plain() && other.is_busy);
            return Ok(link(
                pins,
                others.map(|other| other.pins).collect(),
                (&signals, &survey),
                given,
            ));
        } else if let (Reach::Beside { word_time, .. }, true) = (reach, saw_all) {
            let at = |words: f64| {
                Finder::new(&survey, &chosen, options, &[], (words * word_time) as u64)
                    .unclocked(&scopes)
            };
            let broken = at(1.0).or_else(|| at(2.0)).map(Search::Unclocked);
            return Ok(broken
                .or_else(|| broken::silent(&survey, &scopes).map(Search::Silent))
                .unwrap_or(Search::Nothing(Vec::new())));
        } else if saw_all || is_quick {
            return Ok(Search::Nothing(nearest::why(
                &survey,
                &signals,
                &chosen,
                &rejected,
                wave.analyzer().is_none(),
            )));
        }
        first_look =
            if first_look < PATIENCE { 4 * PATIENCE.max(survey.changes) } else { u64::MAX };
    }
}

/// An analyzer that shows serial lanes has a sample for each slot, unless its file says otherwise.
fn timebase(wave: &Wave, options: &Options, period: u64) -> Timebase {
    let sample =
        wave.analyzer().map_or(wave.tick(), |own| own.sample.unwrap_or(period / SLOTS as u64));
    Timebase::of(sample, options.sample_rate, wave.analyzer().is_some())
}

/// The outermost copy of `found`, with the other `candidates` among `signals`.
fn link(
    found: Pins,
    candidates: Vec<Pins>,
    (signals, survey): (&[&Signal], &Survey),
    given: &Given,
) -> Search {
    let (mut pins, mut others) = (found, Vec::new());
    if !given.names_link() {
        let directory = Directory::new(signals);
        pins = directory
            .outermost(directory.with_own_clock(pins, |wire| survey.activity(wire).is_none()));
        others = others::of(&pins, candidates, &directory);
    }
    for own in others.iter_mut().map(|other| &mut other.pins).chain([&mut pins]) {
        for pin in own.lanes.iter_mut().chain(&mut own.clocks) {
            pin.inverted =
                [pin.wire].iter().chain(&pin.n_wire).any(|wire| given.inverted.contains(wire));
        }
    }
    Search::Found(Box::new(pins), others)
}

/// The best candidate. One that is not plainly a link must show DE, or is added to `rejected`.
fn choose(
    wave: &mut Wave,
    found: &[Candidate],
    (is_given, reach): (bool, Reach),
    rejected: &mut Vec<Pins>,
    options: &Options,
) -> Result<Option<Pins>, Error> {
    let is_new = |found: &&Candidate| rejected.iter().all(|pins| pins.all().ne(found.pins.all()));
    let found: Vec<&Candidate> = found.iter().filter(is_new).take(MAX_PROBES).collect();
    let mut best: Option<(f64, &Candidate)> = None;
    for (at, &candidate) in found.iter().enumerate() {
        if best.is_some_and(|(score, _)| score >= candidate.score + PROBE_POINTS) {
            break;
        }
        // Lanes that are named as pins and go with the design's own words are judged, however broken.
        let is_beside = candidate.tidy
            && candidate.is_lively
            && reach.is_at_word_rate(candidate.pins.period)
            && names::says_pin(&candidate.pins.lanes[0].path.to_lowercase());
        let may_be_other = !matches!(reach, Reach::All) && !candidate.is_lively;
        let plain =
            candidate.is_plain() && candidate.has_slots && candidate.is_no_chance && !may_be_other
                || is_given
                || is_beside;
        let leads =
            found.get(at + 1).is_none_or(|next| candidate.score >= next.score + PROBE_POINTS);
        let bonus = match best.is_none() && plain && leads {
            true => Some(PROBE_POINTS),
            false => probe(wave, candidate, candidate.is_no_chance && !may_be_other, options)?
                .or(plain.then_some(0.0)),
        };
        match bonus.map(|bonus| candidate.score + bonus) {
            Some(score) if best.is_none_or(|(best, _)| score > best) => {
                best = Some((score, candidate))
            }
            Some(_) => {}
            None => rejected.push(candidate.pins.clone()),
        }
    }
    Ok(best.map(|(_, candidate)| candidate.pins.clone()))
}

/// A candidate's points for its DE, if there is one and the edges keep to the slots.
fn probe(
    wave: &mut Wave,
    candidate: &Candidate,
    is_no_chance: bool,
    options: &Options,
) -> Result<Option<f64>, Error> {
    let Candidate { ref pins, is_named, .. } = *candidate;
    let link = LinkSignals::of_pins(pins.clone(), options);
    let found = de::find(&mut Source::of_wave(wave), &link, None)?;
    let lanes: Vec<_> = (0..pins.lanes.len()).filter_map(|plane| found.edges.of(plane)).collect();
    let in_step = |edges: &&LaneEdges| {
        let apart = edges.middle() - lanes[0].middle();
        edges.latest - edges.earliest < GRID_SPREAD
            && (is_named || (apart - apart.round()).abs() < GRID_APART)
    };
    let on_grid = lanes.iter().filter(in_step).count()
        >= if is_named { lanes.len() / 2 + 1 } else { lanes.len().max(1) };
    let de::DeSearchResult { sight, .. } = found;
    let score = match candidate.has_slots {
        true => Some(sight.score)
            .filter(|&score| score > LEAST_DE && (sight.is_regular || is_no_chance)),
        // Wires that only change from word to word are no link, unless their lane 2 is stuck.
        false => sight.dead.filter(|wiring| wiring == &link.wiring && is_named).map(|_| 0.0),
    };
    let score = score.filter(|_| on_grid);
    Ok(score.map(|score| PROBE_POINTS * score))
}
