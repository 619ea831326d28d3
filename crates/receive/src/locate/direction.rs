//! Whether a design sends its link or receives it, and which pixel bus is then its output.
//!
//! A bus whose lines start after the link's may be a receiver's output. It may also be a bench's
//! monitor, or a second output of a transmitter. Where each stage is tells them apart.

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

/// The most wires named as DE that are searched by themselves, each at the cost of a pass.
const MAX_NAMED_OUTPUTS: usize = 2;

/// When a link's first line starts and how long its words are, in the file's picoseconds.
#[derive(Clone, Copy)]
pub(super) struct LinkTimes {
    pub first_line: u64,
    pub word: f64,
    pub lines: Option<LineLengths>,
}

/// How certain it is that a design is a receiver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Certainty {
    /// The link is judged, and a fault of the pixel bus is a warning.
    Unclear,
    /// The pixel bus is judged, and a fault of the link fails too.
    Likely,
    Sure,
}

type Follower = Option<(Pins, Certainty)>;

/// Where a stage is. The stage that is most surely inside the design gives the direction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// A scope that is named as a bench's model or monitor.
    Model,
    /// The top scope, which is the bench if there is one.
    Top,
    Module,
    /// A scope that is named as the design under test, or is inside that.
    Design,
}

pub(super) struct DirectionSearch<'a, 'b> {
    pub request: Request<'a>,
    /// The link: pins, or else words.
    pub outer: &'a Pins,
    pub times: Option<LinkTimes>,
    pub stated: Option<Direction>,
    pub matcher: PictureMatcher<'b>,
}

/// What the stages around a link show.
struct Signs {
    /// The place of the earlier stage that is furthest inside the design, and the modules of all.
    source: Option<Place>,
    source_modules: Vec<String>,
    /// Whether the link is named as an input, or words follow it, as a deserializer's do.
    is_received: bool,
}

impl DirectionSearch<'_, '_> {
    /// The stages among `found` that do not follow the link, and the pixel bus that may be the output.
    pub fn run(
        mut self,
        wave: &mut Wave,
        found: Found,
    ) -> Result<(Vec<Candidate>, Follower), Error> {
        let (later, others): (Vec<Candidate>, Vec<Candidate>) =
            found.pixels.into_iter().chain(found.words).partition(|stage| self.follows(stage));
        let sources =
            || others.iter().filter(|stage| self.has_link_lines(stage)).map(|stage| &stage.pins);
        let signs = Signs {
            source: sources().map(place_of).max(),
            source_modules: sources().filter_map(module).map(String::from).collect(),
            is_received: names::says_input(self.outer.name())
                || later.iter().any(|stage| {
                    stage.pins.tap == Tap::Words && place_of(&stage.pins) > Place::Model
                }),
        };
        // Words are often no register, so a later copy of their pixel bus says nothing.
        let is_packer =
            self.outer.tap == Tap::Words && signs.source.is_some() && !signs.is_received;
        let follower = match self.stated {
            Some(Direction::Transmit) => None,
            None if self.times.is_none() || is_packer => None,
            _ => match self.decoded_output(&later, &others, &signs) {
                None => self.named_output(wave, &signs, found.other_enables)?,
                output => output,
            },
        };
        Ok((others, follower))
    }

    fn has_link_lines(&self, stage: &Candidate) -> bool {
        self.request.lines.map_or(stage.has_lines_of_its_de, |lines| stage.has_lines(lines))
    }

    /// Whether the lines of `stage` start after those of the link. A receiver delays its pixels by at
    /// least half a word. Its words may be only one slot late, if it aligns them wrongly. If the times
    /// are not known, the stated direction decides.
    fn follows(&self, stage: &Candidate) -> bool {
        let Some(times) = self.times else { return self.stated == Some(Direction::Receive) };
        let least = times.word / if stage.pins.tap == Tap::Words { SLOTS as f64 } else { 2.0 };
        self.has_link_lines(stage) && stage.delay_after(times.first_line) > Some(least)
    }

    /// The best of the pixel buses among `later`, or a broken port among `others` that is further out, or
    /// the words that a bridge makes of it.
    fn decoded_output(&self, later: &[Candidate], others: &[Candidate], signs: &Signs) -> Follower {
        let is_stated = self.stated.is_some();
        let may_be_output = |stage: &&Candidate| {
            let place = place_of(&stage.pins);
            let is_likely = place > Place::Model
                && (Some(place) > signs.source || stage.may_rival)
                && (signs.is_received || !names::says(stage.pins.name(), &[Word::Input]));
            stage.pins.tap == Tap::Pixels && (is_stated || is_likely)
        };
        let outputs = later.iter().filter(may_be_output).map(|stage| &stage.pins);
        let (best, place) = (outputs.clone().next()?, outputs.clone().map(place_of).max()?);
        let is_in_source =
            |module: &str| signs.source_modules.iter().any(|source| source == module);
        let is_beside_source = outputs.filter_map(module).any(is_in_source);
        let certainty = match Some(place).cmp(&signs.source) {
            _ if is_stated => Certainty::Sure,
            Ordering::Less => return None,
            // This is a loop through the link, or else a second output.
            Ordering::Equal if is_beside_source => {
                signs.is_received.then_some(Certainty::Unclear)?
            }
            _ => self.certainty(place, signs),
        };
        let is_broken_port = |stage: &&Candidate| {
            let is_named_as_port =
                names::says_port(stage.pins.name()) && !names::says_port(best.name());
            !self.has_link_lines(stage)
                && stage.pins.depth() < best.depth() + usize::from(is_named_as_port)
                && !names::says(stage.pins.name(), &[Word::Input])
                && stage.pins.is_plainly_named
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

    /// A pixel bus that only its names show: a receiver's output that is broken, or starts late. Each
    /// of the `enables` says whether it moves.
    fn named_output(
        &mut self,
        wave: &mut Wave,
        signs: &Signs,
        mut enables: Vec<(Bus, bool)>,
    ) -> Result<Follower, Error> {
        let is_stated = self.stated.is_some();
        let is_in_receiver = |de: &Bus| names::says(below_top(de.scope()), &[Word::Rx]);
        enables.retain(|(de, _)| {
            let place = Some(place(de.scope()));
            let is_past_source =
                place > signs.source || place == signs.source && place == Some(Place::Top);
            let is_likely =
                is_in_receiver(de) || is_past_source && !names::says(de.name(), &[Word::Input]);
            is_stated || place > Some(Place::Model) && is_likely
        });
        enables.sort_by_key(|(de, moves)| (Reverse((place(de.scope()), *moves)), de.depth()));
        for (de, moves) in enables.into_iter().take(MAX_NAMED_OUTPUTS) {
            let place = place(de.scope());
            let is_named_as_output = is_in_receiver(&de) || names::says(de.name(), &[Word::Output]);
            let given = self.request.given.with_de(wave.signals(), de);
            let request = Request { given: &given, lines: None, ..self.request };
            let found = request.run(wave, Limits::NONE, &mut self.matcher)?;
            let Some(bus) = found.pixels.into_iter().find(|bus| bus.is_named_port) else {
                continue;
            };

            let has_link_lines = self.has_link_lines(&bus);
            let is_fed_from_outside =
                Some(place) > signs.source && (signs.source.is_some() || signs.is_received);
            let certainty = if is_stated {
                Certainty::Sure
            } else if has_link_lines && !self.follows(&bus)
                || self.outer.tap == Tap::Words && !signs.is_received
            {
                continue;
            } else if has_link_lines || is_fed_from_outside {
                self.certainty(place, signs)
            } else if moves || place > Place::Top || signs.is_received || is_named_as_output {
                Certainty::Unclear
            } else {
                continue;
            };
            return Ok(Some((bus.pins, certainty)));
        }
        Ok(None)
    }

    /// For an output at `place`. Only a sure guess can excuse a fault of the link, so it needs all signs.
    fn certainty(&self, place: Place, signs: &Signs) -> Certainty {
        let is_fed_by_bench = place == Place::Design && signs.source < Some(Place::Design);
        if is_fed_by_bench && signs.is_received && self.outer.tap == Tap::Pins {
            Certainty::Sure
        } else if !signs.is_received && names::says(self.outer.name(), &[Word::Output]) {
            Certainty::Unclear
        } else {
            Certainty::Likely
        }
    }
}

/// A pixel bus is only as far inside the design as both its colors and its DE are.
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

/// The module of the top scope that has `stage`, if it is in one.
fn module(stage: &Pins) -> Option<&str> {
    below_top(stage.scope()).split(SEPARATORS).next().filter(|module| !module.is_empty())
}

/// `scope` without the top scope, which Verilator puts inside one more.
fn below_top(scope: &str) -> &str {
    let scope = scope.strip_prefix("TOP.").unwrap_or(scope);
    scope.split_once(SEPARATORS).map_or("", |(_, inner)| inner)
}
