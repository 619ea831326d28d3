//! Decides whether a design sends or receives its link, and which pixel bus is a receiver's output.
//!
//! A bus whose lines start after those of the link may be a receiver's output. It may also be a
//! bench's monitor, or a second output of a transmitter. The place of each stage in the hierarchy
//! distinguishes these cases.

use std::cmp::{Ordering, Reverse};

use lvdssim_link::SLOTS;
use lvdssim_wave::Wave;

use super::bus::{Bus, SEPARATORS};
use super::clocked::candidate::Candidate;
use super::clocked::picture::PictureMatcher;
use super::clocked::raster::LineLengths;
use super::clocked::search::{Found, Limits, Request};
use crate::error::Error;
use crate::names::{self, Word};
use crate::pins::Pins;
use crate::tap::{Direction, Tap};

/// The maximum number of wires named as DE that get a separate search. Each search costs one pass.
const MAX_NAMED_OUTPUTS: usize = 2;

/// The start time of a link's first line, and the durations of its words and lines, in the file's
/// picoseconds.
#[derive(Clone, Copy)]
pub(super) struct LinkTimes {
    pub first_line: u64,
    pub word: f64,
    pub lines: Option<LineLengths>,
    /// True if DE was found with certainty. Otherwise the times may be those of a color bit.
    pub is_certain: bool,
}

/// How certain it is that a design is a receiver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Certainty {
    /// The link is judged, and a fault of the pixel bus is a warning.
    Unclear,
    /// The pixel bus is judged, and a fault of the link also fails the check.
    Likely,
    Sure,
}

/// The stage that may be a receiver's output, and how certain that is.
type Follower = Option<(Pins, Certainty)>;

/// The place of a stage in the hierarchy, from outside the design to inside. The stage that is
/// furthest inside determines the direction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// A scope that is named as a bench's model or monitor.
    Model,
    /// The top scope, which is the bench if there is one.
    Top,
    Module,
    /// A scope that is named as the design under test, or is inside such a scope.
    Design,
}

pub(super) struct DirectionSearch<'a, 'b> {
    pub request: Request<'a>,
    /// The link, which is either serial pins or words.
    pub outer: &'a Pins,
    pub times: Option<LinkTimes>,
    pub stated: Option<Direction>,
    pub matcher: PictureMatcher<'b>,
}

/// What the stages around a link say about its direction.
struct DirectionEvidence {
    /// The place of the earlier stage that is furthest inside the design.
    source: Option<Place>,
    /// The modules that contain the earlier stages.
    source_modules: Vec<String>,
    /// The modules that contain the link.
    link_modules: Vec<String>,
    /// True if the link is named as an input, or is followed by words, as in a deserializer.
    is_received: bool,
}

impl DirectionEvidence {
    /// True if `scope` is in a module that contains the link, while the link's source is elsewhere.
    fn is_in_consumer(&self, scope: &str) -> bool {
        let is_in = |modules: &[String]| modules.iter().any(|name| Some(&**name) == module(scope));
        self.source.is_some() && is_in(&self.link_modules) && !is_in(&self.source_modules)
    }
}

impl DirectionSearch<'_, '_> {
    /// Returns the word and pixel buses in `found` whose lines do not start later than the link's,
    /// and the later bus that may be a receiver's output.
    pub fn run(
        mut self,
        wave: &mut Wave,
        found: Found,
    ) -> Result<(Vec<Candidate>, Follower), Error> {
        let (later, others): (Vec<Candidate>, Vec<Candidate>) =
            found.pixels.into_iter().chain(found.words).partition(|stage| self.follows(stage));
        let sources =
            || others.iter().filter(|stage| self.has_link_lines(stage)).map(|stage| &stage.pins);
        let link_modules = found.lane_copies.iter().filter_map(|copy| module(copy.scope()));
        let evidence = DirectionEvidence {
            source: sources().map(place_of).max(),
            source_modules: sources()
                .filter_map(|stage| module(stage.scope()))
                .map(String::from)
                .collect(),
            link_modules: link_modules.map(String::from).collect(),
            is_received: names::says_input(self.outer.name())
                || later.iter().any(|stage| {
                    stage.pins.tap == Tap::Words && place_of(&stage.pins) > Place::Model
                }),
        };
        // Words are often not registered. So a copy of their pixel bus can start later than the
        // words, and is no evidence of a receiver.
        let is_packer =
            self.outer.tap == Tap::Words && evidence.source.is_some() && !evidence.is_received;
        let follower = match self.stated {
            Some(Direction::Transmit) => None,
            None if self.times.is_none() || is_packer => None,
            _ => match self.decoded_output(&later, &others, &evidence) {
                None => self.named_output(wave, &evidence, found.other_enables)?,
                output => output,
            },
        };
        Ok((others, follower))
    }

    fn has_link_lines(&self, stage: &Candidate) -> bool {
        self.request.lines.map_or(stage.has_lines_of_its_de, |lines| stage.has_lines(lines))
    }

    /// True if the lines of `stage` start after those of the link. A receiver delays its pixels by
    /// at least half a word. Its words may be only one slot late, if it aligns them wrongly. If the
    /// times are not known, the stated direction decides.
    fn follows(&self, stage: &Candidate) -> bool {
        let Some(times) = self.times else { return self.stated == Some(Direction::Receive) };
        let min_delay = times.word / if stage.pins.tap == Tap::Words { SLOTS as f64 } else { 2.0 };
        self.has_link_lines(stage) && stage.delay_after(times.first_line) > Some(min_delay)
    }

    /// Chooses a receiver's output among the decoded stages. `later` are the stages that follow the
    /// link, and `others` are the rest.
    ///
    /// The output is normally the best pixel bus in `later`. A broken port in `others` is preferred
    /// if it is further out. The words that a bridge makes from the pixels are preferred to both.
    fn decoded_output(
        &self,
        later: &[Candidate],
        others: &[Candidate],
        evidence: &DirectionEvidence,
    ) -> Follower {
        let is_stated = self.stated.is_some();
        let may_be_output = |stage: &&Candidate| {
            let place = place_of(&stage.pins);
            let is_likely = place > Place::Model
                && (Some(place) > evidence.source || stage.may_rival)
                && (evidence.is_received || !names::says(stage.pins.name(), &[Word::Input]));
            stage.pins.tap == Tap::Pixels && (is_stated || is_likely)
        };
        let outputs = later.iter().filter(may_be_output).map(|stage| &stage.pins);
        let best = outputs.clone().next()?;
        let place = outputs.clone().map(place_of).max()?;
        let is_in_source =
            |module: &str| evidence.source_modules.iter().any(|source| source == module);
        let is_beside_source = outputs.filter_map(|stage| module(stage.scope())).any(is_in_source);
        let certainty = match Some(place).cmp(&evidence.source) {
            _ if is_stated => Certainty::Sure,
            Ordering::Less => return None,
            // One module has both the source and the output. The design is either a loopback
            // through the link, or a transmitter with a second output.
            Ordering::Equal if is_beside_source => {
                evidence.is_received.then_some(Certainty::Unclear)?
            }
            _ => self.certainty(place, evidence),
        };
        let is_broken_port = |stage: &&Candidate| {
            let is_named_as_port =
                names::says_port(stage.pins.name()) && !names::says_port(best.name());
            !self.has_link_lines(stage)
                && stage.pins.depth() < best.depth() + usize::from(is_named_as_port)
                && !names::says(stage.pins.name(), &[Word::Input])
                && stage.pins.is_clearly_named
                && place_of(&stage.pins) == place
        };
        let port = others.iter().find(is_broken_port).map(|stage| &stage.pins);
        // A bridge packs the pixels again, and its serializers may have no model.
        let is_onward = |stage: &&Candidate| {
            !is_stated
                && stage.pins.tap == Tap::Words
                && names::says(stage.pins.name(), &[Word::Tx])
        };
        let onward = later.iter().find(is_onward).map(|stage| &stage.pins);
        Some((onward.or(port).unwrap_or(best).clone(), certainty))
    }

    /// Finds a receiver's output by its names alone, for an output that is broken or starts late.
    /// Each entry of `enables` is a wire that is named as DE, and true if that wire toggles.
    fn named_output(
        &mut self,
        wave: &mut Wave,
        evidence: &DirectionEvidence,
        mut enables: Vec<(Bus, bool)>,
    ) -> Result<Follower, Error> {
        let is_stated = self.stated.is_some();
        let is_in_receiver = |de: &Bus| names::says(below_top(de.scope()), &[Word::Rx]);
        enables.retain(|(de, _)| {
            let place = Some(place(de.scope()));
            let is_past_source = place > evidence.source
                || place == evidence.source && place == Some(Place::Top)
                || evidence.is_in_consumer(de.scope());
            let is_likely =
                is_in_receiver(de) || is_past_source && !names::says(de.name(), &[Word::Input]);
            is_stated || place > Some(Place::Model) && is_likely
        });
        enables.sort_by_key(|(de, toggles)| (Reverse((place(de.scope()), *toggles)), de.depth()));
        for (de, toggles) in enables.into_iter().take(MAX_NAMED_OUTPUTS) {
            let place = place(de.scope());
            let is_named_as_output = is_in_receiver(&de) || names::says(de.name(), &[Word::Output]);
            let given = self.request.given.with_de(wave.signals(), de);
            let request = Request { given: &given, lines: None, ..self.request };
            let found = request.run(wave, Limits::NONE, &mut self.matcher)?;
            let Some(bus) = found.pixels.into_iter().find(|bus| bus.is_named_port) else {
                continue;
            };

            let has_link_lines = self.has_link_lines(&bus);
            let is_fed_from_outside = Some(place) > evidence.source
                && (evidence.source.is_some() || evidence.is_received);
            let certainty = if is_stated {
                Certainty::Sure
            } else if has_link_lines && !self.follows(&bus)
                || self.outer.tap == Tap::Words && !evidence.is_received
            {
                continue;
            } else if has_link_lines || is_fed_from_outside {
                self.certainty(place, evidence)
            } else if toggles || place > Place::Top || evidence.is_received || is_named_as_output {
                Certainty::Unclear
            } else {
                continue;
            };
            return Ok(Some((bus.pins, certainty)));
        }
        Ok(None)
    }

    /// How certain it is that a pixel bus at `place` is a receiver's output. With `Sure`, a fault
    /// of the link does not fail the check, so `Sure` requires all the evidence.
    fn certainty(&self, place: Place, evidence: &DirectionEvidence) -> Certainty {
        let is_fed_by_bench = place == Place::Design && evidence.source < Some(Place::Design);
        let is_input = evidence.is_received && self.times.is_some_and(|times| times.is_certain);
        if is_fed_by_bench && is_input && self.outer.tap == Tap::Pins {
            Certainty::Sure
        } else if !evidence.is_received && names::says(self.outer.name(), &[Word::Output]) {
            Certainty::Unclear
        } else {
            Certainty::Likely
        }
    }
}

/// The place of `stage`. For a pixel bus, this is the place of its colors or of its DE, whichever
/// is further out.
fn place_of(stage: &Pins) -> Place {
    let de_scopes = stage.pixels.iter().map(|bus| Bus::scope_of(&bus.de.path));
    de_scopes.map(place).fold(place(stage.scope()), Place::min)
}

fn place(scope: &str) -> Place {
    let inner = below_top(scope);
    if names::says(inner, &[Word::Design]) {
        Place::Design
    } else if names::says(inner, &[Word::Model, Word::Monitor]) {
        Place::Model
    } else if inner.is_empty() {
        Place::Top
    } else {
        Place::Module
    }
}

/// The module directly below the top scope that contains `scope`, if there is one.
fn module(scope: &str) -> Option<&str> {
    below_top(scope).split(SEPARATORS).next().filter(|module| !module.is_empty())
}

/// Returns `scope` without the top scope, and without the extra `TOP` scope that Verilator adds.
fn below_top(scope: &str) -> &str {
    let scope = scope.strip_prefix("TOP.").unwrap_or(scope);
    scope.split_once(SEPARATORS).map_or("", |(_, inner)| inner)
}
