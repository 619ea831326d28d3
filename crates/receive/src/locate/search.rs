//! Finding the link among a waveform's signals: by how they behave, with names as hints.
//!
//! A survey follows every wire from the start of the file, only until some wires look like a
//! link. If several sets do, or one does only loosely, each is sampled to see if it carries DE.

use std::ops::ControlFlow;

use lvdssim_wave::{Signal, Wave};

use super::candidates::{self, Candidate};
use super::finder::Finder;
use super::given::Given;
use super::survey::Survey;
use super::{de, nearest};
use crate::error::Error;
use crate::measure::edges::LaneEdges;
use crate::measure::wiring::Wiring;
use crate::options::Options;
use crate::pins::Pins;
use crate::sample::source::Source;

/// The changes after which the survey is first looked at, and after which a loose candidate is
/// worth sampling.
const FIRST_LOOK: u64 = 1 << 16;
const PATIENCE: u64 = 1 << 22;
/// The candidates that are sampled, each at the cost of a pass.
const MAX_PROBES: usize = 6;
/// The most that sampling adds to a candidate's score.
const PROBE_POINTS: f64 = 1.0;
/// A DE that is less plausible than this is none.
const LEAST_DE: f64 = 0.03;
/// In slots, how far the edges of a serial lane spread at most, and how far off the grid of the
/// first lane they lie. The bits of a counter are on a grid too, but not all on this one.
const GRID_SPREAD: f64 = 0.6;
const GRID_APART: f64 = 0.25;

pub(super) enum Search {
    /// The link, and the other candidates that are plainly shaped like one.
    Found(Pins, Vec<Pins>),
    /// Why there is no link, and what came nearest.
    Nothing(String),
}

pub(super) fn search(wave: &mut Wave, options: &Options) -> Result<Search, Error> {
    let (given, signals) = (Given::of(wave, options)?, wave.signals().to_vec());
    let is_wanted = |signal: &Signal| {
        let mut scopes = given.clocks.iter().chain(&given.lanes).map(|wire| &wire.scope);
        given.clocks.is_empty()
            || given.lanes.is_empty()
            || scopes.any(|scope| scope.eq_ignore_ascii_case(signal.scope()))
    };
    let mut rejected = Vec::new();
    let mut first_look = FIRST_LOOK;
    loop {
        let (mut survey, nets) = Survey::new(&signals, is_wanted);
        let find = |survey: &Survey| {
            candidates::all(&Finder { survey, signals: &signals, given: &given, options })
        };
        let (mut next_look, mut early) = (first_look, None);
        wave.changes(&nets, |changes| {
            survey.push(changes);
            if survey.changes >= next_look {
                next_look = 2 * survey.changes;
                let enough = |best: &Candidate| best.is_plain() || survey.changes >= PATIENCE;
                early = Some(find(&survey)).filter(|found| found.first().is_some_and(enough));
            }
            if early.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        let saw_all = early.is_none();
        let found = early.unwrap_or_else(|| find(&survey));
        if let Some(pins) = choose(wave, &found, &given, &mut rejected, options)? {
            let others = found.into_iter().filter(|other| other.is_plain() && other.is_busy);
            return Ok(Search::Found(pins, others.map(|other| other.pins).collect()));
        } else if saw_all {
            return Ok(Search::Nothing(nearest::why(&survey, &signals, &given, &rejected)));
        }
        first_look =
            if first_look < PATIENCE { 4 * PATIENCE.max(survey.changes) } else { u64::MAX };
    }
}

/// The best candidate. One that is not plainly a link must show DE, or is added to `rejected`.
fn choose(
    wave: &mut Wave,
    found: &[Candidate],
    given: &Given,
    rejected: &mut Vec<Pins>,
    options: &Options,
) -> Result<Option<Pins>, Error> {
    let is_new = |found: &&Candidate| rejected.iter().all(|pins| pins.lanes != found.pins.lanes);
    let found: Vec<&Candidate> = found.iter().filter(is_new).take(MAX_PROBES).collect();
    let mut best: Option<(f64, &Candidate)> = None;
    for (at, &candidate) in found.iter().enumerate() {
        if best.is_some_and(|(score, _)| score >= candidate.score + PROBE_POINTS) {
            break;
        }
        let plain = candidate.is_plain() || !given.lanes.is_empty();
        let leads =
            found.get(at + 1).is_none_or(|next| candidate.score >= next.score + PROBE_POINTS);
        let bonus = match best.is_none() && plain && leads {
            true => Some(PROBE_POINTS),
            false => probe(wave, candidate, options)?.or(plain.then_some(0.0)),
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
fn probe(wave: &mut Wave, candidate: &Candidate, options: &Options) -> Result<Option<f64>, Error> {
    let Candidate { ref pins, is_named, .. } = *candidate;
    let straight =
        Wiring::straight(pins.lanes.len(), options.wants_mirror(), options.wants_de_low());
    let found = de::find(&mut Source::Pins { wave, pins: pins.clone() }, &straight)?;
    let lanes: Vec<_> = (0..pins.lanes.len()).filter_map(|plane| found.edges.of(plane)).collect();
    let in_step = |edges: &&LaneEdges| {
        let apart = edges.middle() - lanes[0].middle();
        edges.latest - edges.earliest < GRID_SPREAD
            && (is_named || (apart - apart.round()).abs() < GRID_APART)
    };
    let on_grid = lanes.iter().filter(in_step).count()
        >= if is_named { lanes.len() / 2 + 1 } else { lanes.len().max(1) };
    let score = found.lock.map(|lock| lock.score).filter(|&score| on_grid && score > LEAST_DE);
    Ok(score.map(|score| PROBE_POINTS * score))
}
