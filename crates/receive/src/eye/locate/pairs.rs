//! Decides which traces are the P and the N of a pair, and which are differential probes.

use std::collections::HashMap;

use lvdssim_link::OptionSyntax;
use lvdssim_wave::{Traces, Unit, Wave};

use super::probes::{Probe, correlation};
use crate::error::Error;
use crate::eye::pair::{Pair, PairPaths};
use crate::names::{self, Word};
use crate::text;

/// The maximum number of pairs that are found by name. Each costs several passes over the capture.
const MAX_PAIRS: usize = 64;
/// The maximum number of other traces that are examined.
const MAX_OTHERS: usize = 24;
/// Two wires are a pair if their correlation is below this.
const OPPOSITE: f64 = -0.6;
/// Two different lanes can be nearly opposite. So two traces that could be differential probes are
/// a pair only if they are the only traces, and their correlation is below this.
const EXACTLY_OPPOSITE: f64 = -0.97;
/// Two wires with a higher correlation are shorted, or one of them is open.
const SHORTED: f64 = 0.9;
/// Correlations that differ by less than this count as equal, and then the nearest trace is chosen.
const CORRELATION_TOLERANCE: f64 = 0.05;

/// The pairs of a capture: first the given pairs, then the others in the order of the capture.
pub(in crate::eye) struct Found {
    pub pairs: Vec<Pair>,
    pub notes: Vec<String>,
    /// True if any pair was inferred from its voltages, and not from the options or the names.
    pub has_guessed: bool,
}

/// Finds the `given` pairs, and the pairs of the traces in `named`. If `finds_all` is true, it also
/// finds all other pairs of the capture.
pub(in crate::eye) fn find(
    wave: &Wave,
    traces: &Traces,
    given: &[PairPaths],
    named: &[String],
    finds_all: bool,
    syntax: OptionSyntax,
) -> Result<Found, Error> {
    let volts = wave.signals().iter().filter_map(|signal| {
        let trace = wave.trace(signal.net()).filter(|trace| trace.unit == Unit::Volts)?;
        Some(Probe::new(signal, trace.range))
    });
    let mut search = Search { free: volts.collect(), pairs: Vec::new(), notes: Vec::new() };
    for PairPaths { p, n } in given {
        let p = search.take(wave, p, syntax)?;
        let pair = match n {
            Some(n) => Pair::of_wires(&p.signal, &search.take(wave, n, syntax)?.signal),
            None => from_one_trace(traces, &p, None)?,
        };
        search.pairs.push(pair);
    }
    let named: Vec<_> =
        named.iter().flat_map(|path| wave.find(path)).map(|(signal, _)| signal.net()).collect();
    let is_named = |pair: &Pair| pair.nets().iter().any(|net| named.contains(net));

    let mut by_name = search.by_name();
    let others = keep_far_end(&mut by_name, is_named);
    let is_simulated =
        search.free.iter().any(|probe| wave.trace(probe.net()).is_some_and(|trace| !trace.is_even));
    let has_pairs = !(by_name.is_empty() && given.is_empty());
    let mut left_out: Vec<String> = others.iter().map(Pair::name).collect();
    let is_wanted = |probe: &Probe| named.contains(&probe.net());
    // A simulated circuit has many nodes besides its pairs.
    if has_pairs && is_simulated && !search.free.iter().any(is_wanted) {
        left_out
            .extend(search.free.drain(..).filter(Probe::toggles).map(|probe| probe.signal.path()));
    }
    search.free.sort_by_key(|probe| !is_wanted(probe));
    left_out.extend(
        search.free.drain(MAX_OTHERS.min(search.free.len())..).map(|probe| probe.signal.path()),
    );
    search.free.sort_by_key(Probe::net);
    let mut guessed = search.by_behavior(traces, !has_pairs)?;
    let has_pairs = has_pairs
        || !guessed.is_empty()
        || search.free.iter().any(|probe| probe.toggles() && !probe.is_wire());

    let mut middles = Vec::new();
    for probe in search.free.iter().filter(|probe| probe.is_wire() && probe.toggles() && !has_pairs)
    {
        middles.push(probe.middle(traces)?);
    }
    for probe in &search.free {
        let is_lane = if probe.toggles() {
            !has_pairs || probe.is_link_wire()
        } else {
            probe.is_link_wire() && !middles.is_empty()
        };
        if !probe.is_wire() || is_lane || is_wanted(probe) {
            guessed.push(from_one_trace(traces, probe, middles.first().copied())?);
        } else {
            left_out.push(probe.signal.path());
        }
    }
    let Search { mut pairs, mut notes, .. } = search;
    by_name.retain(|pair| finds_all || is_named(pair));
    guessed.retain(|pair| finds_all || is_named(pair));
    guessed.sort_by_key(|pair| pair.p);
    let has_guessed = !guessed.is_empty();
    if has_guessed {
        let names = guessed.iter().map(|pair| syntax.with_value("pair", pair.name()));
        notes.push(format!(
            "the pairing of the traces is a guess from their voltages; state it with {}",
            names.collect::<Vec<_>>().join(" ")
        ));
    }
    if finds_all && !left_out.is_empty() {
        notes.push(format!(
            "{} not treated as part of the link; name the panel's pins with {}",
            text::some_are(left_out),
            syntax.option("pair")
        ));
    }
    pairs.extend(by_name.into_iter().chain(guessed));
    pairs[given.len()..].sort_by_key(|pair| pair.p);
    Ok(Found { pairs, notes, has_guessed })
}

/// The pair that a single trace shows: a differential probe, or one wire. A constant wire has no
/// middle voltage to measure, so it gets `usual_middle` if that is known.
fn from_one_trace(
    traces: &Traces,
    probe: &Probe,
    usual_middle: Option<f32>,
) -> Result<Pair, Error> {
    let middle = if !probe.is_wire() {
        None
    } else if probe.toggles() || usual_middle.is_none() {
        Some(probe.middle(traces)?)
    } else {
        usual_middle
    };
    Ok(Pair::of_probe(&probe.signal, middle))
}

/// Removes and returns each pair for which another pair shows the same lane nearer to the panel,
/// and the pairs beyond `MAX_PAIRS`.
fn keep_far_end(pairs: &mut Vec<Pair>, is_named: impl Fn(&Pair) -> bool) -> Vec<Pair> {
    // The lane that a pair's name indicates, and a rank that is higher nearer to the panel.
    let position = |pair: &Pair| {
        let name = pair.paths.p.to_lowercase();
        let says = |word| i32::from(names::says(&name, &[word]));
        (
            (names::says_clock(&name), names::numbers(&name)),
            says(Word::FarEnd) - says(Word::NearEnd),
        )
    };
    let mut furthest = HashMap::new();
    for (lane, rank) in pairs.iter().map(position) {
        furthest.entry(lane).and_modify(|best| *best = rank.max(*best)).or_insert(rank);
    }
    let is_before = |pair: &mut Pair| {
        let (lane, rank) = position(pair);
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
    fn take(&mut self, wave: &Wave, path: &str, syntax: OptionSyntax) -> Result<Probe, Error> {
        let refuse =
            |why: &str| Err(Error::Signals(format!("{}: {path:?} {why}", syntax.option("pair"))));
        let net = match &wave.find(path)[..] {
            [(signal, _)] => signal.net(),
            [] => return refuse("is not in the capture (`lvdssim signals` lists its traces)"),
            many => {
                let paths = many.iter().map(|(signal, _)| signal.path());
                return refuse(&format!("could be {}; give its full name", text::either(paths)));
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

    /// Pairs the free traces that are named as a P and an N.
    fn by_name(&mut self) -> Vec<Pair> {
        let name = |probe: &Probe| probe.signal.path().to_lowercase();
        let indices: HashMap<String, usize> = self.free.iter().map(name).zip(0..).collect();
        let mut pairs = Vec::new();
        let mut is_taken = vec![false; self.free.len()];
        for (at, p) in self.free.iter().enumerate() {
            let mut sure = names::complements(&name(p)).into_iter().filter(|&(_, is_sure)| is_sure);
            let n =
                sure.find_map(|(name, _)| indices.get(&name).copied().filter(|&n| !is_taken[n]));
            if let Some(n) = n
                && !is_taken[at]
            {
                is_taken[at] = true;
                is_taken[n] = true;
                pairs.push(Pair::of_wires(&p.signal, &self.free[n].signal));
            }
        }
        let mut is_taken = is_taken.into_iter();
        self.free.retain(|_| is_taken.next() == Some(false));
        pairs
    }

    /// Pairs the free traces that mirror each other, and neighbors that look like an idle or a
    /// broken pair. The earlier trace becomes P. `are_all` is true if no pair was given or found by
    /// name.
    fn by_behavior(&mut self, traces: &Traces, are_all: bool) -> Result<Vec<Pair>, Error> {
        let probes = std::mem::take(&mut self.free);
        let mut pairs = Vec::new();
        let may_be_wires = probes
            .iter()
            .filter(|probe| probe.toggles() && (probes.len() == 2 || !probe.is_bipolar()));
        let correlation =
            if may_be_wires.count() > 1 { correlation(traces, &probes)? } else { Vec::new() };
        let mut left: Vec<usize> = (0..probes.len()).rev().collect();
        while let Some(at) = left.pop() {
            let p = &probes[at];
            let is_mirror = |&&other: &&usize| {
                let both = [p, &probes[other]];
                let is_below =
                    |limit: f64| correlation.get(at).is_some_and(|row| row[other] < limit);
                both.iter().all(|probe| probe.toggles())
                    && (are_all && probes.len() == 2 && is_below(EXACTLY_OPPOSITE)
                        || !both.iter().any(|probe| probe.is_bipolar()) && is_below(OPPOSITE))
            };
            let best = left
                .iter()
                .filter(is_mirror)
                .map(|&other| correlation[at][other])
                .fold(0.0, f64::min);
            let mirror = left
                .iter()
                .filter(is_mirror)
                .rfind(|&&other| correlation[at][other] <= best + CORRELATION_TOLERANCE);
            // A broken or idle pair does not mirror, but it must still be judged.
            let is_partner = |&&next: &&usize| {
                let is_shorted = correlation.get(at).is_some_and(|row| row[next] > SHORTED);
                let is_broken = is_shorted || !(p.toggles() && probes[next].toggles());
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
