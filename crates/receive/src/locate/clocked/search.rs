//! The search for words and pixel buses, from the first pass to the best of each.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};

use lvdssim_link::{CLOCK_WORD, SLOTS};
use lvdssim_wave::{Wave, Wire};

use super::candidate::{Candidate, Weighed};
use super::edges::{self, RecordedClock};
use super::inventory::{Inventory, are_enough, may_be_words};
use super::raster::{LineTiming, Raster, Shape};
use super::scene::{Clues, Scene};
use super::sight::Sight;
use super::{enables, recording, rivals, syncs};
use crate::error::Error;
use crate::locate::bus::Bus;
use crate::locate::evidence::CERTAIN;
use crate::locate::given::Given;
use crate::locate::nearest::Miss;
use crate::locate::survey::Survey;
use crate::names;
use crate::options::Options;
use crate::pins::LANE_COUNTS;
use crate::tap::Tap;

/// The cadences that are looked into, each at the cost of a pass; and for each, its rasters and clocks.
const MAX_CADENCES: usize = 5;
/// The cadences that are added where a few lines will do.
const WIDEST_CADENCES: usize = 3;
const MAX_RASTERS: usize = 512;
const MAX_WIRES: usize = 48;
const MAX_CLOCKS: usize = 48;
/// The candidates of a tap that a file with no link is told of.
const NEAREST: usize = 2;
/// A frame takes at least this share of what was read, where the bits of a counter have short runs.
const LARGE_SHARE: f64 = 1.0 / 16.0;
/// A stage has the lines of the link within this share of their time.
const SAME_LINE: f64 = 0.25;

/// What to look for.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub options: &'a Options,
    pub given: &'a Given,
    /// That of the link whose stages are sought.
    pub lines: Option<LineTiming>,
}

/// Where to look.
pub(crate) struct Limits<'a> {
    pub horizon: u64,
    /// Wires that are part of something else.
    pub taken: &'a [Wire],
}

impl Limits<'_> {
    pub const NONE: Limits<'static> = Limits { horizon: u64::MAX, taken: &[] };
}

/// For each tap, its candidates, the best first; and what else came near.
#[derive(Default)]
pub(crate) struct Found {
    pub words: Vec<Candidate>,
    pub pixels: Vec<Candidate>,
    pub nearest: Vec<Miss>,
    /// The wires that are named as DE and do not have the link's lines, and whether each moves.
    pub other_enables: Vec<(Bus, bool)>,
}

impl Found {
    pub fn without_buses(given: &Given) -> Found {
        Found { nearest: nearest(Vec::new(), given, &[]), ..Found::default() }
    }

    /// The words, or else the pixel buses.
    pub fn outermost(&self) -> &[Candidate] {
        if self.words.is_empty() { &self.pixels } else { &self.words }
    }

    /// What the best evidence weighs, if there is a candidate.
    fn weight(&self) -> Option<i32> {
        self.words.iter().chain(&self.pixels).map(|found| found.weight).max()
    }

    /// Adds the candidates of another frame. Of two readings of the same buses, the better is kept.
    fn merge(&mut self, other: Found) {
        for (kept, new) in [(&mut self.words, other.words), (&mut self.pixels, other.pixels)] {
            for candidate in new {
                let worth = |found: &Candidate| (found.has_lines_of_its_de, found.weight);
                match kept.iter_mut().find(|old| old.pins.data() == candidate.pins.data()) {
                    Some(old) if worth(&candidate) > worth(old) => *old = candidate,
                    Some(_) => {}
                    None => kept.push(candidate),
                }
            }
        }
    }
}

impl Scene<'_, '_> {
    /// `has_pixels` says that another scene has a pixel bus with these lines.
    fn candidates(&self, has_pixels: bool, misses: &mut Vec<(i32, Miss)>) -> Found {
        let mut keep = |all: Vec<Weighed>| {
            let kept = all.into_iter().map(|weighed| weighed.map_err(|miss| misses.push(miss)));
            kept.flatten().collect()
        };
        let mut found = Found::default();
        if self.clues.given.allows(Tap::Pixels) {
            found.pixels = keep(self.weigh_pixels());
        }
        if self.clues.given.allows(Tap::Words) {
            found.words = keep(self.weigh_words(has_pixels || !found.pixels.is_empty()));
        }
        found
    }
}

impl Request<'_> {
    /// Surveys the buses of `wave`, and searches them.
    pub fn run(&self, wave: &mut Wave, limits: Limits, sight: &mut Sight) -> Result<Found, Error> {
        let Some(inventory) = Inventory::of(wave.signals(), self.given, limits.taken) else {
            return Ok(Found::without_buses(self.given));
        };
        let mut survey = Survey::new(std::iter::empty(), inventory.followed());
        survey.read(wave, limits.horizon, Survey::has_complete_trains)?;
        self.search(wave, &inventory, &survey, sight)
    }

    pub fn search(
        &self,
        wave: &mut Wave,
        inventory: &Inventory,
        survey: &Survey,
        sight: &mut Sight,
    ) -> Result<Found, Error> {
        let Request { options, given, lines } = *self;

        let clues = Clues {
            options,
            given,
            inventory,
            survey,
            enables: enables::named(inventory, survey),
            syncs: syncs::by_scope(inventory, survey),
            analyzer: wave.analyzer().cloned(),
            tick: wave.tick(),
            sight: RefCell::new(sight),
        };
        let mut cadences = cadences(&clues, lines.map(|lines| lines.total));
        if !given.lanes.is_empty() || given.de.is_some() || has_clock_word(&clues) {
            // Signals whose DE is dead have no cadence, and must be judged all the same.
            cadences.push(Vec::new());
        }

        let (mut found, mut misses) = (Found::default(), Vec::new());
        let mut chosen: Option<&Raster> = None;
        let mut timing_only = None;
        for rasters in &cadences {
            // A stage may start a frame later than another, or die before that one's best frame.
            let is_other_frame =
                chosen.zip(rasters.first()).is_some_and(|(a, b)| a.is_other_frame_of(b));
            if found.weight() >= Some(CERTAIN) && !is_other_frame {
                continue;
            }
            let leading = if is_other_frame { chosen } else { rasters.first() };
            let scene = scene(wave, &clues, rasters, leading.copied())?;
            let has_pixels = !found.pixels.is_empty() && (is_other_frame || rasters.is_empty());
            let new = scene.candidates(has_pixels, &mut misses);
            if given.de.is_some() && given.rgb.is_empty() && timing_only.is_none() {
                timing_only = scene.de_alone();
            }
            if is_other_frame {
                found.merge(new);
            } else if rasters.is_empty() && found.words.is_empty() && !new.words.is_empty() {
                found.words = new.words;
            } else if new.weight() > found.weight() {
                found = new;
                chosen = rasters.first();
            }
        }
        if found.pixels.is_empty() {
            found.pixels.extend(timing_only);
        }
        rivals::sort(&mut found.words);
        rivals::sort(&mut found.pixels);
        let has_link_lines = |de: &Bus| {
            let trains = survey.pulses(de.wires[0]).into_iter().flat_map(|pulses| &pulses.trains);
            let mut rasters = trains
                .filter_map(|train| Raster::of(de.wires[0], true, train, survey.trains_end()));
            lines.is_some_and(|lines| rasters.any(|raster| raster.has_timing(lines)))
        };
        let others = clues.enables.iter().filter(|de| !has_link_lines(de));
        let moves = |de: &Bus| survey.activity(de.wires[0]).is_some();
        found.other_enables = others.map(|&de| (de.clone(), moves(de))).collect();
        Ok(Found { nearest: nearest(misses, given, &inventory.buses), ..found })
    }
}

/// The order in which trains are tried as DE. An earlier field outweighs all later ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LineRank {
    has_large_share: bool,
    /// One for the name of a DE, and one for enough lines to rule out chance.
    signs: u8,
    shape: Shape,
    /// Of its run's share of the time.
    octave: i32,
    rests: u8,
    is_high: bool,
}

/// The rasters that have one line time, for each of the likeliest.
fn cadences(clues: &Clues, line_time: Option<f64>) -> Vec<Vec<Raster>> {
    let Clues { given, inventory, survey, .. } = clues;
    let mut words: Vec<&Bus> = given.lanes.iter().collect();
    if words.is_empty() && given.allows(Tap::Words) {
        words.extend(inventory.words());
    }
    let mut in_words: HashMap<Wire, bool> = HashMap::new();
    for bus in words {
        let is_named = names::says_words(bus.name()) || !given.lanes.is_empty();
        bus.wires.iter().for_each(|&wire| *in_words.entry(wire).or_default() |= is_named);
    }
    let may_be_de = |wire: Wire| match &given.de {
        Some(de) => de.wires[0] == wire,
        None => {
            in_words.contains_key(&wire)
                || given.allows(Tap::Pixels) && inventory.names(wire).next().is_some()
        }
    };
    let mut ranked = Vec::new();
    for (wire, pulses) in survey.all_pulses().filter(|(wire, _)| may_be_de(*wire)) {
        for (level, train) in [false, true].into_iter().zip(&pulses.trains) {
            let train = if clues.accepts_few_lines() { train.split_at_gap() } else { *train };
            let Some(raster) = Raster::of(
                wire,
                level != given.inverted.contains(&wire),
                &train,
                survey.trains_end(),
            ) else {
                continue;
            };
            let is_named =
                inventory.names(wire).any(|bus| clues.de_level(bus) == Some(raster.is_high));
            let is_in_step = line_time.is_none_or(|line| {
                raster.run.count == 1 || (raster.period() / line - 1.0).abs() < SAME_LINE
            });
            let share = (raster.run.last + raster.run.width - raster.run.start) as f64
                / survey.trains_end().max(1) as f64;
            let rank = LineRank {
                has_large_share: share >= LARGE_SHARE,
                signs: u8::from(is_named) + u8::from(raster.is_telling()),
                shape: raster.shape(),
                octave: share.log2().round() as i32,
                rests: raster.rests(),
                is_high: raster.is_high,
            };
            // Names vouch for a DE whose faults make it irregular.
            let is_vouched_for =
                is_named || given.de.is_some() || in_words.get(&wire) == Some(&true);
            ranked.extend(
                (is_in_step && (raster.is_regular || is_vouched_for)).then_some((rank, raster)),
            );
        }
    }
    ranked.sort_by_key(|&(rank, _)| Reverse(rank));
    let mut cadences: Vec<Vec<Raster>> = Vec::new();
    let mut rasters: Vec<Raster> = ranked.into_iter().map(|(_, raster)| raster).collect();
    rasters.retain(|raster| !add_to_cadence(&mut cadences, raster, MAX_CADENCES));
    if clues.accepts_few_lines() {
        // The bits of a gradient look more like frames than a few lines of DE do, but DE is
        // asserted for longer.
        rasters.retain(|raster| raster.is_regular && (raster.run.count > 1 || raster.is_high));
        rasters.sort_by_key(|raster| Reverse(raster.run.width));
        for raster in &rasters {
            add_to_cadence(&mut cadences, raster, MAX_CADENCES + WIDEST_CADENCES);
        }
    }
    cadences
}

/// Returns false if `raster` has none of the `cadences`, and there are already the `most` of those.
fn add_to_cadence(cadences: &mut Vec<Vec<Raster>>, raster: &Raster, most: usize) -> bool {
    match cadences.iter().position(|cadence| raster.has_cadence_of(&cadence[0])) {
        Some(at) if cadences[at].len() < MAX_RASTERS => cadences[at].push(*raster),
        Some(_) => {}
        None if cadences.len() < most => cadences.push(vec![*raster]),
        None => return false,
    }
    true
}

fn has_clock_word(Clues { inventory, survey, given, .. }: &Clues) -> bool {
    let value = |word: &[Wire]| {
        word.iter().fold(0, |value, &wire| value << 1 | u8::from(survey.level(wire) == Some(true)))
    };
    given.allows(Tap::Words)
        && inventory
            .words()
            .any(|bus| bus.wires.chunks(SLOTS).any(|word| value(word) == CLOCK_WORD))
}

fn scene<'a, 'b>(
    wave: &mut Wave,
    clues: &'a Clues<'a, 'b>,
    rasters: &'a [Raster],
    leading: Option<Raster>,
) -> Result<Scene<'a, 'b>, Error> {
    let Clues { given, inventory, survey, .. } = clues;
    let mut seen = HashSet::new();
    let mut wires: Vec<Wire> = rasters.iter().map(|raster| raster.wire).collect();
    wires.retain(|&wire| inventory.names(wire).next().is_some() && seen.insert(wire));
    let wires: Vec<&Bus> =
        wires.into_iter().take(MAX_WIRES).flat_map(|wire| inventory.names(wire)).collect();
    let scopes = wires.iter().map(|wire| wire.scope()).collect();
    let mut buses = recording::sift(wave, &inventory.buses, rasters.first(), &scopes)?;
    if buses.len() < inventory.buses.len() {
        buses.extend(given.lanes.iter().chain(&given.clock_words).chain(&given.rgb));
    }
    let clocks = clocks(clues, rasters.first(), &buses);
    let first_names: Vec<&Bus> = clocks.iter().map(|names| names[0]).collect();

    let everything = || std::iter::once(0..survey.trains_end()).collect();
    let windows = rasters.first().map_or_else(everything, Raster::windows);
    let is_inverted = |wire| {
        given.inverted.contains(&wire) && first_names.iter().all(|clock| clock.wires[0] != wire)
    };
    let mut fields = recording::record(
        wave,
        &[&buses[..], &wires, &first_names].concat(),
        &windows,
        is_inverted,
    )?;
    let ticks = fields.split_off(buses.len() + wires.len());
    let clocks = clocks
        .into_iter()
        .zip(ticks)
        .map(|(names, field)| RecordedClock::new(names, field))
        .collect();
    let wires = fields.split_off(buses.len());
    let (views, known_syncs) = Default::default();
    Ok(Scene { clues, rasters, leading, windows, buses: fields, wires, clocks, views, known_syncs })
}

/// The likeliest clocks for `buses` during the lines of `raster`. Copies are one clock with several names.
fn clocks<'a>(clues: &Clues<'a, '_>, raster: Option<&Raster>, buses: &[&Bus]) -> Vec<Vec<&'a Bus>> {
    let Clues { given, inventory, survey, .. } = *clues;
    let longest = raster.map_or(f64::MAX, |raster| raster.run.width as f64);
    let ticks = |bus: &&Bus| {
        // The low bits of a counter tick too.
        edges::period(survey, bus.wires[0]).is_some_and(|period| period <= longest)
            && (bus.path() == bus.whole() || names::says_clock(bus.name()))
    };
    let mut names: Vec<&Bus> = match &given.clocks[..] {
        [] => inventory.wires.iter().chain(&inventory.other_wires).filter(ticks).collect(),
        stated => stated.iter().collect(),
    };
    let near: HashSet<&str> = buses.iter().map(|bus| bus.scope()).collect();
    names.sort_by_cached_key(|bus| {
        (!near.contains(bus.scope()), !names::says_clock(bus.name()), bus.depth())
    });
    let mut clocks: Vec<Vec<&Bus>> = Vec::new();
    for name in names {
        let is_copy = |clock: &&mut Vec<&Bus>| {
            survey.signature(clock[0].wires[0]) == survey.signature(name.wires[0])
        };
        if let Some(clock) = clocks.iter_mut().find(is_copy) {
            clock.push(name);
        } else if clocks.len() < MAX_CLOCKS {
            clocks.push(vec![name]);
        }
    }
    clocks
}

/// The nearest of `misses` at each tap, or else why nothing came near.
fn nearest(mut misses: Vec<(i32, Miss)>, given: &Given, buses: &[Bus]) -> Vec<Miss> {
    misses.sort_by_key(|&(weight, _)| Reverse(weight));
    let mut seen = HashSet::new();
    misses.retain(|(_, miss)| seen.insert(BTreeSet::from_iter(miss.signals.clone())));
    let mut nearest = Vec::new();
    for tap in [Tap::Words, Tap::Pixels].into_iter().filter(|&tap| given.allows(tap)) {
        let at_tap = misses.iter().map(|(_, miss)| miss).filter(|miss| miss.tap == tap);
        nearest.extend(at_tap.take(NEAREST).cloned());
        if nearest.last().is_none_or(|miss| miss.tap != tap) {
            nearest.push(without_de(tap, buses));
        }
    }
    nearest
}

/// Why none of `buses` is even a candidate at this `tap`.
fn without_de(tap: Tap, buses: &[Bus]) -> Miss {
    let fits = |bus: &&Bus| {
        if tap == Tap::Words { may_be_words(bus.width()) } else { bus.width() != SLOTS }
    };
    let mut buses: Vec<&Bus> = buses.iter().filter(fits).collect();
    if !are_enough(buses.iter().copied()) {
        buses.clear();
    }
    let signals: Vec<String> = buses.iter().take(LANE_COUNTS[0]).map(|bus| bus.path()).collect();
    let why = match (tap, &*signals.join(", ")) {
        (Tap::Words, "") => "there are no three buses of 7 bits, and none of 21, 28 or 35".into(),
        (Tap::Words, such) => {
            format!("no bit pulses as DE does in the buses that could hold words, such as {such}")
        }
        (_, "") => "there are no three buses for the colors, and none of 18, 24 or 30 bits".into(),
        (_, such) => {
            format!("no wire pulses as DE does, with color beside it in buses such as {such}")
        }
    };
    Miss { tap, signals, why }
}
