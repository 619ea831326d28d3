//! The search for words and pixel buses, from the survey to the ranked candidates of each tap.

use std::cell::RefCell;

use lvdssim_link::{CLOCK_WORD, SLOTS};
use lvdssim_wave::{Wave, Wire};

use super::cadences::cadences;
use super::candidate::{Candidate, Evaluation};
use super::context::{SearchContext, SearchInputs};
use super::inventory::Inventory;
use super::misses::nearest;
use super::picture::PictureMatcher;
use super::raster::{LineLengths, Raster};
use super::selection::context;
use super::{enables, rivals, syncs};
use crate::error::Error;
use crate::locate::bus::Bus;
use crate::locate::evidence::CERTAIN;
use crate::locate::given::Given;
use crate::locate::nearest::Miss;
use crate::locate::survey::Survey;
use crate::options::Options;
use crate::tap::Tap;

/// What to look for.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub options: &'a Options,
    pub given: &'a Given,
    /// The line timing of a known link, if the search is for other stages of that link.
    pub lines: Option<LineLengths>,
}

/// Where to look.
pub(crate) struct Limits<'a> {
    /// The survey stops following pulse trains at this time, in picoseconds.
    pub horizon: u64,
    /// The wires that already belong to another stage.
    pub taken: &'a [Wire],
    /// A data lane of that stage.
    pub lane: Option<Wire>,
}

impl Limits<'_> {
    pub const NONE: Limits<'static> = Limits { horizon: u64::MAX, taken: &[], lane: None };
}

/// The candidates of each tap, the best first, and the `nearest` of the rejected ones.
#[derive(Default)]
pub(crate) struct Found {
    pub words: Vec<Candidate>,
    pub pixels: Vec<Candidate>,
    pub nearest: Vec<Miss>,
    /// The wires that are named as DE but do not have the link's line timing. The flag is true if
    /// the wire toggles.
    pub other_enables: Vec<(Bus, bool)>,
    /// The wires that are exact copies of [`Limits::lane`].
    pub lane_copies: Vec<Bus>,
}

impl Found {
    pub fn without_buses(given: &Given) -> Found {
        Found { nearest: nearest(Vec::new(), given, &[]), ..Found::default() }
    }

    /// The candidates for words, or the pixel buses if no words were found.
    pub fn outermost(&self) -> &[Candidate] {
        if self.words.is_empty() { &self.pixels } else { &self.words }
    }

    /// The weight of the strongest evidence, if there is a candidate.
    fn weight(&self) -> Option<i32> {
        self.words.iter().chain(&self.pixels).map(|found| found.weight).max()
    }

    /// Adds the candidates of another frame. If two have the same buses, the better one is kept.
    fn merge(&mut self, other: Found) {
        for (kept, new) in [(&mut self.words, other.words), (&mut self.pixels, other.pixels)] {
            for candidate in new {
                let rank = |found: &Candidate| (found.has_lines_of_its_de, found.weight);
                match kept.iter_mut().find(|old| old.pins.data() == candidate.pins.data()) {
                    Some(old) if rank(&candidate) > rank(old) => *old = candidate,
                    Some(_) => {}
                    None => kept.push(candidate),
                }
            }
        }
    }
}

impl SearchContext<'_, '_> {
    /// Evaluates both taps, and adds the rejected candidates to `misses`. `has_pixels` is true if
    /// another context has already found a pixel bus for this video signal.
    fn candidates(&self, has_pixels: bool, misses: &mut Vec<(i32, Miss)>) -> Found {
        let mut keep = |all: Vec<Evaluation>| {
            let kept = all.into_iter().map(|evaluated| evaluated.map_err(|miss| misses.push(miss)));
            kept.flatten().collect()
        };
        let mut found = Found::default();
        if self.inputs.given.allows(Tap::Pixels) {
            found.pixels = keep(self.evaluate_pixels());
        }
        if self.inputs.given.allows(Tap::Words) {
            found.words = keep(self.evaluate_words(has_pixels || !found.pixels.is_empty()));
        }
        found
    }
}

impl Request<'_> {
    /// Surveys the buses of `wave`, and searches them.
    pub fn run(
        &self,
        wave: &mut Wave,
        limits: Limits,
        matcher: &mut PictureMatcher,
    ) -> Result<Found, Error> {
        let Some(inventory) = Inventory::of(wave.signals(), self.given, limits.taken) else {
            return Ok(Found::without_buses(self.given));
        };
        let mut survey = Survey::new(std::iter::empty(), inventory.followed());
        survey.read(wave, limits.horizon, Survey::has_complete_trains)?;
        let found = self.search(wave, &inventory, &survey, matcher)?;
        let lane = limits.lane.and_then(|lane| survey.activity(lane));
        let is_copy =
            |bus: &Bus| lane.is_some_and(|lane| lane.signature == survey.signature(bus.wires[0]));
        Ok(Found { lane_copies: inventory.wires.into_iter().filter(is_copy).collect(), ..found })
    }

    /// Searches the buses of `inventory`, with a `survey` that has already been read.
    pub fn search(
        &self,
        wave: &mut Wave,
        inventory: &Inventory,
        survey: &Survey,
        matcher: &mut PictureMatcher,
    ) -> Result<Found, Error> {
        let Request { options, given, lines } = *self;

        let inputs = SearchInputs {
            options,
            given,
            inventory,
            survey,
            enables: enables::named(inventory, survey),
            syncs: syncs::by_scope(inventory, survey),
            analyzer: wave.analyzer().cloned(),
            tick: wave.tick(),
            matcher: RefCell::new(matcher),
        };
        let mut cadences = cadences(&inputs, lines.map(|lines| lines.total));
        if !given.lanes.is_empty() || given.de.is_some() || has_clock_word(&inputs) {
            // Signals with a stuck DE have no cadence, but must still be judged.
            cadences.push(Vec::new());
        }

        let mut found = Found::default();
        let mut misses = Vec::new();
        let mut chosen: Option<&Raster> = None;
        let mut timing_only = None;
        for rasters in &cadences {
            // A stage may start one frame later than another stage, or stop before the other
            // stage's best frame.
            let is_other_frame =
                chosen.zip(rasters.first()).is_some_and(|(a, b)| a.is_other_frame_of(b));
            if found.weight() >= Some(CERTAIN) && !is_other_frame {
                continue;
            }
            let leading = if is_other_frame { chosen } else { rasters.first() };
            let context = context(wave, &inputs, rasters, leading.copied())?;
            let has_pixels = !found.pixels.is_empty() && (is_other_frame || rasters.is_empty());
            let new = context.candidates(has_pixels, &mut misses);
            if given.de.is_some() && given.rgb.is_empty() && timing_only.is_none() {
                timing_only = context.de_alone();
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
        let others = inputs.enables.iter().filter(|de| !has_link_lines(de));
        let toggles = |de: &Bus| survey.activity(de.wires[0]).is_some();
        found.other_enables = others.map(|&de| (de.clone(), toggles(de))).collect();
        Ok(Found { nearest: nearest(misses, given, &inventory.buses), ..found })
    }
}

/// True if words are searched for, and some bus held the clock word at the end of the survey.
fn has_clock_word(SearchInputs { inventory, survey, given, .. }: &SearchInputs) -> bool {
    let mut words = inventory.words().flat_map(|bus| bus.wires.chunks(SLOTS));
    given.allows(Tap::Words) && words.any(|word| holds_clock_word(survey, word))
}

/// True if the seven wires of `word` had the value of the clock word at the end of `survey`.
pub(super) fn holds_clock_word(survey: &Survey, word: &[Wire]) -> bool {
    let levels = word.iter().map(|&wire| u8::from(survey.level(wire) == Some(true)));
    levels.fold(0, |value, level| value << 1 | level) == CLOCK_WORD
}
