//! The other stages of the design whose outermost link has been found: those that feed it, and the
//! pixel bus that follows it if the design is a receiver.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use lvdssim_link::Picoseconds;
use lvdssim_wave::{Wave, Wire};

use super::bus::{Bus, SEPARATORS};
use super::clocked::candidate::Candidate;
use super::clocked::inventory::Inventory;
use super::clocked::raster::LineTiming;
use super::clocked::search::{Limits, Request};
use super::clocked::sight::Sight;
use super::de;
use super::given::Given;
use super::reading::Chooser;
use super::search::with_true_time;
use crate::error::Error;
use crate::measure::framer::Event;
use crate::measure::meter::{Meter, Settings};
use crate::measure::timing::MeasuredTiming;
use crate::names::{self, Word};
use crate::options::{Expected, Options};
use crate::pins::{Pins, Timebase};
use crate::source::Source;
use crate::spec::LinkSignals;
use crate::tap::{Direction, Tap};

/// A stage must show within this many words after the link's first line: some frames of a small
/// mode, or some thirty lines of a real panel.
const STAGE_WITHIN_WORDS: u64 = 1 << 15;
/// The most wires named as DE that are searched by themselves, each at the cost of a pass.
const MAX_NAMED_OUTPUTS: usize = 2;

/// What the start of a capture shows of a link's timing.
#[derive(Default)]
pub(super) struct FirstLines {
    pub timing: MeasuredTiming,
    times: Option<LinkTimes>,
}

/// In the file's picoseconds.
#[derive(Clone, Copy)]
struct LinkTimes {
    first_line: u64,
    word: f64,
    lines: Option<LineTiming>,
}

#[derive(Default)]
pub(super) struct FoundStages {
    /// The stages that feed the link, in the order in which a picture passes them.
    pub earlier: Vec<Pins>,
    /// The pixel bus that may be the design's output.
    pub follower: Option<(Pins, Certainty)>,
    /// The size of the link's frames, if the start of the capture shows it.
    pub size: Option<(u32, u32)>,
}

/// How certain it is that a design is a receiver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Certainty {
    Unclear,
    Likely,
    Sure,
}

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

impl FirstLines {
    /// Whether this link starts after `other`, or has no lines.
    pub fn follow(&self, other: &FirstLines) -> bool {
        let is_later =
            |(a, b): (LinkTimes, LinkTimes)| a.first_line as f64 > b.first_line as f64 + b.word;
        self.times.zip(other.times).is_none_or(is_later)
    }

    /// The link may be broken, so its lines are taken from wherever DE is found.
    pub fn of(wave: &mut Wave, link: &LinkSignals, options: &Options) -> Result<FirstLines, Error> {
        let found = de::find(&mut Source::of_wave(wave), link, options.wanted_mode())?;
        let wiring = found.sight.lock.as_ref().unwrap_or(&link.wiring);
        let tape = &found.tape;
        let mut meter = Meter::new(wiring, Arc::new(options.clone()), Settings::default());
        let mut first_line: Option<Picoseconds> = None;
        meter.cut(tape, true);
        while let Some((event, _)) = meter.next_event() {
            if let Event::Frame(frame) = event
                && (first_line.is_none() || frame.number() == Some(0))
            {
                first_line = tape.time(frame.start(), 0);
            }
            meter.measure_event(tape, true);
        }
        let facts = meter.finish(tape);

        let has_times = link.pins.as_ref().is_some_and(|pins| pins.time == Timebase::True);
        let may_have_frames = facts.frames() > 0 || !tape.is_finished();
        let mut times = None;
        if let Some((rate, first_line)) = facts.clock.rate.zip(first_line)
            && has_times
            && may_have_frames
        {
            let word = 1e12 / rate.0 as f64;
            let lines = facts.line_total().zip(facts.line_active());
            let lines = lines.map(|(total, active)| LineTiming {
                total: word * total as f64,
                active: word * active as f64,
            });
            times = Some(LinkTimes { first_line: first_line.0, word, lines });
        }
        Ok(FirstLines { timing: MeasuredTiming::of(&facts, wiring.channels), times })
    }
}

/// Finds the stages around `link`, from the start of the capture.
pub(super) fn find(
    wave: &mut Wave,
    link: &LinkSignals,
    options: &Options,
    expect: Option<Expected>,
) -> Result<FoundStages, Error> {
    let Some(outer) = link.pins.as_ref().filter(|pins| pins.tap != Tap::Pixels) else {
        return Ok(FoundStages::default());
    };
    if options.tap.is_some() || wave.probed().is_some() {
        return Ok(FoundStages::default());
    }
    let stated = Given::of(wave, options)?;
    // Signals that the user names are the ones to judge.
    let direction = options.direction.or(stated.tap.map(|_| Direction::Transmit));
    let given = stated.for_stages((outer.tap == Tap::Words).then_some(Tap::Pixels));
    let taken: Vec<Wire> = outer.signals().flat_map(|pin| pin.wires().chain(pin.n_wire)).collect();
    if Inventory::of(wave.signals(), &given, &taken).is_none() {
        return Ok(FoundStages::default());
    }

    let FirstLines { timing, times } = FirstLines::of(wave, link, options)?;
    let mut hinted = with_true_time(wave, options).into_owned();
    let width = timing.h_active.map(|width| (width as u32, 0));
    hinted.expected_size = options.expected_size.or(timing.size()).or(width);
    hinted.mapping =
        options.wanted_mapping().or(Some(Chooser::new(link, options).default_mapping()));
    let request =
        Request { options: &hinted, given: &given, lines: times.and_then(|times| times.lines) };
    let horizon = times.map_or(u64::MAX, |times| {
        times.first_line.saturating_add(STAGE_WITHIN_WORDS.saturating_mul(times.word as u64))
    });
    let mut search = StageSearch { request, outer, times, direction, sight: Sight::new(expect) };
    let found = request.run(wave, Limits { horizon, taken: &taken }, &mut search.sight)?;

    let (later, earlier): (Vec<Candidate>, Vec<Candidate>) =
        found.pixels.into_iter().chain(found.words).partition(|stage| search.follows(stage));
    let follower = match direction {
        Some(Direction::Transmit) => None,
        None if times.is_none() => None,
        _ => search.follower(wave, later, &earlier, found.other_enables)?,
    };
    let best_at =
        |tap| earlier.iter().find(|stage| stage.pins.tap == tap).filter(|stage| stage.is_video());
    let earlier = [Tap::Pixels, Tap::Words].into_iter().filter_map(best_at);
    let earlier = earlier.map(|stage| stage.pins.clone()).collect();
    Ok(FoundStages { earlier, follower, size: timing.size() })
}

struct StageSearch<'a, 'b> {
    request: Request<'a>,
    outer: &'a Pins,
    times: Option<LinkTimes>,
    direction: Option<Direction>,
    sight: Sight<'b>,
}

impl StageSearch<'_, '_> {
    fn has_link_lines(&self, stage: &Candidate) -> bool {
        self.request.lines.map_or(stage.has_lines_of_its_de, |lines| stage.has_lines(lines))
    }

    /// Whether the lines of `stage` start after those of the link. No receiver is faster than half a
    /// word. If the times are not known, the stated direction decides.
    fn follows(&self, stage: &Candidate) -> bool {
        match self.times {
            Some(times) => {
                self.has_link_lines(stage)
                    && stage.delay_after(times.first_line) > Some(times.word / 2.0)
            }
            None => self.direction == Some(Direction::Receive),
        }
    }

    /// The pixel bus that may be the design's output. `enables` are named as DE, and are in no stage.
    fn follower(
        &mut self,
        wave: &mut Wave,
        mut later: Vec<Candidate>,
        earlier: &[Candidate],
        enables: Vec<(Bus, bool)>,
    ) -> Result<Option<(Pins, Certainty)>, Error> {
        let is_stated = self.direction.is_some();
        let earlier = earlier.iter().filter(|stage| self.has_link_lines(stage));
        let source = earlier.clone().map(|stage| place_of(&stage.pins)).max();
        if !is_stated && self.outer.tap == Tap::Words && source.is_some() {
            // Words are often no register, so a later copy of their pixel bus says nothing.
            return Ok(None);
        }
        later.retain(|stage| {
            let place = place_of(&stage.pins);
            let is_output = place > Place::Model && (Some(place) > source || stage.may_rival);
            stage.pins.tap == Tap::Pixels && (is_stated || is_output)
        });
        let Some(place) = later.iter().map(|stage| place_of(&stage.pins)).max() else {
            return self.named_output(wave, source, enables);
        };
        let modules: Vec<&str> = later.iter().filter_map(|stage| module(&stage.pins)).collect();
        let is_beside_source = earlier
            .clone()
            .any(|stage| module(&stage.pins).is_some_and(|its| modules.contains(&its)));
        let certainty = match Some(place).cmp(&source) {
            Ordering::Less if !is_stated => return Ok(None),
            Ordering::Equal if !is_stated && is_beside_source => Certainty::Unclear,
            _ => self.certainty(place, source),
        };
        Ok(Some((later.swap_remove(0).pins, certainty)))
    }

    /// A pixel bus that only its names show: a receiver's output that is broken, or starts late. Each
    /// of the `enables` says whether it moves.
    fn named_output(
        &mut self,
        wave: &mut Wave,
        source: Option<Place>,
        mut enables: Vec<(Bus, bool)>,
    ) -> Result<Option<(Pins, Certainty)>, Error> {
        let is_stated = self.direction.is_some();
        enables.retain(|(de, _)| {
            let place = place(de.scope());
            let is_past_source =
                Some(place) > source || place == Place::Top && source == Some(place);
            is_stated || place > Place::Model && is_past_source
        });
        enables.sort_by_key(|(de, moves)| (Reverse((place(de.scope()), *moves)), de.depth()));
        for (de, moves) in enables.into_iter().take(MAX_NAMED_OUTPUTS) {
            let place = place(de.scope());
            let given = self.request.given.with_de(wave.signals(), de);
            let request = Request { given: &given, lines: None, ..self.request };
            let found = request.run(wave, Limits::NONE, &mut self.sight)?;
            let Some(bus) = found.pixels.into_iter().find(|bus| bus.is_named_port) else {
                continue;
            };

            let has_link_lines = self.has_link_lines(&bus);
            let is_fed_from_outside = source.is_some() && Some(place) > source;
            let certainty = if is_stated || has_link_lines && self.follows(&bus) {
                self.certainty(place, source)
            } else if has_link_lines || self.outer.tap == Tap::Words {
                continue;
            } else if is_fed_from_outside || self.has_input_names() && Some(place) > source {
                self.certainty(place, source)
            } else if moves || place > Place::Top || self.has_input_names() {
                Certainty::Unclear
            } else {
                continue;
            };
            return Ok(Some((bus.pins, certainty)));
        }
        Ok(None)
    }

    /// For an output at `place`, with the link's `source` where that is.
    fn certainty(&self, place: Place, source: Option<Place>) -> Certainty {
        let is_fed_by_bench =
            source.map_or(self.has_input_names(), |source| source < Place::Design);
        let is_plain = place == Place::Design && is_fed_by_bench && self.outer.tap == Tap::Pins;
        if is_plain || self.direction.is_some() { Certainty::Sure } else { Certainty::Likely }
    }

    fn has_input_names(&self) -> bool {
        names::says(self.outer.place(), &[Word::Rx])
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
