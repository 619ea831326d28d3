//! Which traces are the P and the N of a pair, and which a differential probe.

use std::collections::HashMap;

use lvdssim_wave::{Traces, Unit, Wave};

use super::probes::{Probe, likeness};
use crate::error::Error;
use crate::eye::pair::{Pair, PairPaths};
use crate::names::{self, Word};
use crate::text;

/// The pairs that are taken by their names, and the other traces that are looked at. Each costs
/// some passes.
const MAX_PAIRS: usize = 64;
const MAX_OTHERS: usize = 24;
/// Two wires are a pair if they are at least this unlike. Two lanes can be nearly opposite, so
/// traces that could be differential probes must be all that there is, and be exactly so.
const OPPOSITE: f64 = -0.6;
const EXACTLY_OPPOSITE: f64 = -0.97;
/// Two wires that are more alike than this are shorted, or one is open.
const ALIKE: f64 = 0.9;
/// Of wires that are as opposite within this, the nearest is taken.
const AS_OPPOSITE: f64 = 0.05;

/// The pairs of a capture, in its order.
pub(in crate::eye) struct Found {
    pub pairs: Vec<Pair>,
    pub notes: Vec<String>,
    /// Whether any pair was inferred from its volts, and not given or named.
    pub has_guessed: bool,
}

/// The pairs that are `given`, and those of the traces in `named`. If it `seeks` others, all that
/// the capture has.
pub(in crate::eye) fn find(
    wave: &Wave,
    traces: &Traces,
    given: &[PairPaths],
    named: &[String],
    seeks: bool,
) -> Result<Found, Error> {
    let volts = wave.signals().iter().filter_map(|signal| {
        let trace = wave.trace(signal.net()).filter(|trace| trace.unit == Unit::Volts)?;
        Some(Probe::new(signal, trace.range))
    });
    let mut search = Search { free: volts.collect(), pairs: Vec::new(), notes: Vec::new() };
    for PairPaths { p, n } in given {
        let p = search.take(wave, p)?;
        let pair = match n {
            Some(n) => Pair::of_wires(&p.signal, &search.take(wave, n)?.signal),
            None => alone(traces, &p, None)?,
        };
        search.pairs.push(pair);
    }
    let named: Vec<_> =
        named.iter().flat_map(|path| wave.find(path)).map(|found| found.0.net()).collect();
    let is_named = |pair: &Pair| pair.nets().iter().any(|net| named.contains(net));

    let mut by_name = search.by_name();
    let others = keep_far_end(&mut by_name, is_named);
    let is_simulated =
        search.free.iter().any(|probe| wave.trace(probe.net()).is_some_and(|trace| !trace.is_even));
    let has_pairs = !(by_name.is_empty() && given.is_empty());
    let mut left_out: Vec<String> = others.iter().map(Pair::name).collect();
    let is_wanted = |probe: &Probe| named.contains(&probe.net());
    // Beside its pairs, a circuit has many other nodes.
    if has_pairs && is_simulated && !search.free.iter().any(is_wanted) {
        left_out
            .extend(search.free.drain(..).filter(Probe::moves).map(|probe| probe.signal.path()));
    }
    search.free.sort_by_key(|probe| !is_wanted(probe));
    left_out.extend(
        search.free.drain(MAX_OTHERS.min(search.free.len())..).map(|probe| probe.signal.path()),
    );
    search.free.sort_by_key(Probe::net);
    let mut guessed = search.by_behavior(traces, !has_pairs)?;
    let has_pairs = has_pairs
        || !guessed.is_empty()
        || search.free.iter().any(|probe| probe.moves() && !probe.is_wire());

    let mut middles = Vec::new();
    for probe in search.free.iter().filter(|probe| probe.is_wire() && probe.moves() && !has_pairs) {
        middles.push(probe.middle(traces)?);
    }
    for probe in &search.free {
        let is_lane = match probe.moves() {
            true => !has_pairs || probe.is_link_wire(),
            false => probe.is_link_wire() && !middles.is_empty(),
        };
        match !probe.is_wire() || is_lane || is_wanted(probe) {
            true => guessed.push(alone(traces, probe, middles.first().copied())?),
            false => left_out.push(probe.signal.path()),
        }
    }
    let Search { mut pairs, mut notes, .. } = search;
    by_name.retain(|pair| seeks || is_named(pair));
    guessed.retain(|pair| seeks || is_named(pair));
    guessed.sort_by_key(|pair| pair.p);
    let has_guessed = !guessed.is_empty();
    if has_guessed {
        let names = guessed.iter().map(|pair| format!("--pair {}", text::shell_word(&pair.name())));
        notes.push(format!(
            "which traces make a pair is a guess from their volts; state it with {}",
            names.collect::<Vec<_>>().join(" ")
        ));
    }
    if seeks && !left_out.is_empty() {
        notes.push(format!(
            "{} not taken for the panel's pins; --pair names those",
            text::some_are(left_out)
        ));
    }
    pairs.extend(by_name.into_iter().chain(guessed));
    pairs[given.len()..].sort_by_key(|pair| pair.p);
    Ok(Found { pairs, notes, has_guessed })
}

/// A differential probe, or one wire. If that does not move, it has the `usual` middle.
fn alone(traces: &Traces, probe: &Probe, usual: Option<f32>) -> Result<Pair, Error> {
    let middle = match usual.filter(|_| !probe.moves()) {
        _ if !probe.is_wire() => None,
        None => Some(probe.middle(traces)?),
        usual => usual,
    };
    Ok(Pair::of_probe(&probe.signal, middle))
}

/// Takes out those of `pairs` that have a namesake nearer to the panel, and any that are too many.
fn keep_far_end(pairs: &mut Vec<Pair>, is_named: impl Fn(&Pair) -> bool) -> Vec<Pair> {
    // Which lane a pair is, and how far along.
    let place = |pair: &Pair| {
        let name = pair.paths.p.to_lowercase();
        let says = |word| i32::from(names::says(&name, &[word]));
        (
            (names::says_clock(&name), names::numbers(&name)),
            says(Word::FarEnd) - says(Word::NearEnd),
        )
    };
    let mut furthest = HashMap::new();
    for (lane, rank) in pairs.iter().map(place) {
        furthest.entry(lane).and_modify(|best| *best = rank.max(*best)).or_insert(rank);
    }
    let is_before = |pair: &mut Pair| {
        let (lane, rank) = place(pair);
        rank < furthest[&lane] && !is_named(pair)
    };
    let mut others: Vec<Pair> = pairs.extract_if(.., is_before).collect();
    pairs.sort_by_key(|pair| !is_named(pair));
    others.extend(pairs.drain(MAX_PAIRS.min(pairs.len())..));
    others
}

struct Search {
    /// The traces that are in no pair yet.
    free: Vec<Probe>,
    pairs: Vec<Pair>,
    notes: Vec<String>,
}

impl Search {
    fn take(&mut self, wave: &Wave, path: &str) -> Result<Probe, Error> {
        let refuse = |why: &str| Err(Error::Signals(format!("--pair: {path:?} {why}")));
        let net = match &wave.find(path)[..] {
            [(signal, _)] => signal.net(),
            [] => return refuse("is not in the capture (`lvdssim signals` lists what is)"),
            many => {
                let paths = many.iter().map(|entry| entry.0.path());
                return refuse(&format!("could be {}; give its whole name", text::either(paths)));
            }
        };
        match self.free.iter().position(|probe| probe.net() == net) {
            Some(at) => Ok(self.free.remove(at)),
            None if wave.trace(net).is_some_and(|trace| trace.unit == Unit::Volts) => {
                refuse("is named twice")
            }
            None => refuse("is not a voltage"),
        }
    }

    /// Takes the traces that are named as a P and an N.
    fn by_name(&mut self) -> Vec<Pair> {
        let name = |probe: &Probe| probe.signal.path().to_lowercase();
        let places: HashMap<String, usize> = self.free.iter().map(name).zip(0..).collect();
        let (mut pairs, mut is_taken) = (Vec::new(), vec![false; self.free.len()]);
        for (at, p) in self.free.iter().enumerate() {
            let mut sure =
                names::complements(&name(p)).into_iter().filter(|complement| complement.1);
            let n = sure.find_map(|(name, _)| places.get(&name).copied().filter(|&n| !is_taken[n]));
            if let Some(n) = n.filter(|_| !is_taken[at]) {
                (is_taken[at], is_taken[n]) = (true, true);
                pairs.push(Pair::of_wires(&p.signal, &self.free[n].signal));
            }
        }
        let mut is_taken = is_taken.into_iter();
        self.free.retain(|_| is_taken.next() == Some(false));
        pairs
    }

    /// Takes the traces that mirror each other, and neighbors that are a still or a broken pair. The first
    /// of two is P. The traces that are free may be `all` that there are.
    fn by_behavior(&mut self, traces: &Traces, are_all: bool) -> Result<Vec<Pair>, Error> {
        let (probes, mut pairs) = (std::mem::take(&mut self.free), Vec::new());
        let may_be_wires = probes
            .iter()
            .filter(|probe| probe.moves() && (probes.len() == 2 || !probe.is_bipolar()));
        let likeness =
            if may_be_wires.count() > 1 { likeness(traces, &probes)? } else { Vec::new() };
        let mut left: Vec<usize> = (0..probes.len()).rev().collect();
        while let Some(at) = left.pop() {
            let p = &probes[at];
            let is_mirror = |&&other: &&usize| {
                let both = [p, &probes[other]];
                let is_below = |least: f64| likeness.get(at).is_some_and(|row| row[other] < least);
                both.iter().all(|probe| probe.moves())
                    && (are_all && probes.len() == 2 && is_below(EXACTLY_OPPOSITE)
                        || !both.iter().any(|probe| probe.is_bipolar()) && is_below(OPPOSITE))
            };
            let best =
                left.iter().filter(is_mirror).map(|&other| likeness[at][other]).fold(0.0, f64::min);
            let mirror = left
                .iter()
                .filter(is_mirror)
                .rfind(|&&other| likeness[at][other] <= best + AS_OPPOSITE);
            // A pair that is broken, or still, must not be left out for that.
            let is_partner = |&&next: &&usize| {
                let is_alike = likeness.get(at).is_some_and(|row| row[next] > ALIKE);
                let is_broken = is_alike || !(p.moves() && probes[next].moves());
                let are_wires = p.is_link_wire() && probes[next].is_link_wire();
                are_wires && is_broken && (!are_all || !pairs.is_empty() || probes.len() == 2)
            };
            match mirror.or(left.last().filter(is_partner)).copied() {
                Some(n) => {
                    left.retain(|&other| other != n);
                    pairs.push(Pair::of_wires(&p.signal, &probes[n].signal));
                }
                None => self.free.push(p.clone()),
            }
        }
        Ok(pairs)
    }
}
