//! The signals of each link in a capture: the main link, its earlier stages, and other candidates.

use std::sync::Arc;

use lvdssim_link::Picoseconds;
use lvdssim_wave::Wave;

use super::de::{self, DeSearchResult};
use super::nearest::NoLink;
use super::other::Other;
use super::probed::StreamStart;
use super::reading::Chooser;
use super::search::{self, Within};
use crate::capture::{Capture, Format};
use crate::error::Error;
use crate::eye::front::{Electrical, Front};
use crate::measure::framer::Event;
use crate::measure::meter::{Meter, Settings};
use crate::measure::timing::MeasuredTiming;
use crate::options::{Expected, Options};
use crate::pins::{Order, Pins, Timebase};
use crate::source::Source;
use crate::spec::LinkSignals;

/// A stage must show within this many words after the link's first line: some frames of a small
/// mode, or some thirty lines of a real panel.
const STAGE_WITHIN_WORDS: u64 = 1 << 15;

/// What a capture holds.
pub(crate) struct Located {
    /// The link that the verdict is about.
    pub main: LinkSignals,
    /// Other signals that may be a link.
    pub others: Vec<(Other, LinkSignals)>,
    front: Option<Front>,
}

/// The stages of a design before its main link, in the order in which a picture passes them.
#[derive(Default)]
pub(crate) struct Stages {
    pub links: Vec<LinkSignals>,
    /// The size of the main link's frames, if the start of the capture shows it.
    pub size: Option<(u32, u32)>,
}

impl Located {
    /// Finds the link of `capture`, or why it has none. `expect` helps to tell which buses carry
    /// color. On a probe's stream this may fail with `WouldBlock`, and continues from `start`.
    pub fn find(
        capture: &mut Capture,
        options: &Options,
        expect: Option<Expected>,
        start: &mut StreamStart,
    ) -> Result<Result<Located, NoLink>, Error> {
        let wave = match &mut capture.0 {
            Format::Wave(wave) => wave,
            Format::Words(file) => {
                let main = LinkSignals::new(None, file.lanes, options);
                return Ok(Ok(Located { main, others: Vec::new(), front: None }));
            }
        };
        let ((pins, others), front) = match search::outermost(wave, options, expect, start)? {
            (Ok(found), front) => (found, front),
            (Err(why), None) => return Ok(Err(why)),
            (Err(why), Some(front)) => return Ok(Err(why.with_volts(front.judge(wave, None)?))),
        };
        let main = signals(wave, pins, options)?;
        let mut located = Located { main, others: Vec::new(), front };
        for other in others {
            let link = signals(wave, other.pins.clone(), options)?;
            located.others.push((other, link));
        }
        located.pack_others();
        Ok(Ok(located))
    }

    /// Packs the other pixel buses as the main one is packed, so that their words can be compared.
    pub fn pack_others(&mut self) {
        if let Some(bus) = self.main.pixel_bus() {
            for (_, link) in &mut self.others {
                link.pack_as(bus.packing.mapping, bus.packing.channels);
            }
        }
    }

    /// Finds the earlier stages, from the start of the capture.
    pub fn stages(
        &self,
        capture: &mut Capture,
        options: &Options,
        expect: Option<Expected>,
    ) -> Result<Stages, Error> {
        let (Some(wave), Some(outer)) = (capture.wave(), &self.main.pins) else {
            return Ok(Stages::default());
        };
        if !search::may_have_inner(wave, outer, options)? {
            return Ok(Stages::default());
        }
        // The main link may be broken, so its lines are taken from wherever DE is found.
        let found = de::find(&mut Source::of_wave(wave), &self.main, options.wanted_mode())?;
        let (within, timing) = self.first_lines(found, options);

        let mut hinted = options.clone();
        let width = timing.h_active.map(|width| (width as u32, 0));
        hinted.expected_size = options.expected_size.or(timing.size()).or(width);
        hinted.mapping =
            options.wanted_mapping().or(Some(Chooser::new(&self.main, options).default_mapping()));
        let inner = search::inner(wave, outer, &hinted, within, expect)?;
        let links = inner.into_iter().rev().map(|pins| signals(wave, pins, options));
        Ok(Stages { links: links.collect::<Result<_, _>>()?, size: timing.size() })
    }

    /// Where the stages must show, and the timing of the main link as far as `found` has it.
    fn first_lines(&self, found: DeSearchResult, options: &Options) -> (Within, MeasuredTiming) {
        let wiring = found.sight.lock.as_ref().unwrap_or(&self.main.wiring);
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

        let has_times = self.main.pins.as_ref().is_some_and(|pins| pins.time == Timebase::True);
        let may_have_frames = facts.frames() > 0 || !tape.is_finished();
        let mut within = Within::default();
        if let Some((rate, first_line)) = facts.clock.rate.zip(first_line)
            && has_times
            && may_have_frames
        {
            let word_time = 1e12 / rate.0 as f64;
            let reach = STAGE_WITHIN_WORDS.saturating_mul(word_time as u64);
            within.horizon = Some(first_line.0.saturating_add(reach));
            within.line_time = facts.line_total().map(|words| word_time * words as f64);
        }
        (within, MeasuredTiming::of(&facts, wiring.channels))
    }

    /// What the volts of the main link show, if the capture has any.
    pub fn electrical(&self, capture: &mut Capture) -> Result<Electrical, Error> {
        match (&self.front, capture.wave(), &self.main.pins) {
            (Some(front), Some(wave), Some(pins)) => front.judge(wave, Some(pins)),
            _ => Ok(Electrical::default()),
        }
    }
}

/// The link on `pins`. If their names give the lanes no order, the position of DE does.
fn signals(wave: &mut Wave, pins: Pins, options: &Options) -> Result<LinkSignals, Error> {
    // The buffer of an analyzer or an oscilloscope seldom holds a frame.
    let is_buffer =
        wave.analyzer().is_some() || wave.is_instrument() || pins.time != Timebase::True;
    let mut link = LinkSignals::of_pins(pins, options);
    link.may_be_partial |= is_buffer;
    if link.order() < Order::Full && link.pixel_bus().is_none() {
        let found = de::find(&mut Source::of_wave(wave), &link, options.wanted_mode())?;
        if let Some(lock) = found.sight.lock {
            link.pins = link.pins.map(|pins| lock.arrange(&pins));
        }
    }
    Ok(link)
}

/// What a user should know about the file, and about how `link` was found in it.
pub(crate) fn notes(capture: &mut Capture, link: &LinkSignals) -> Vec<String> {
    let of_file = capture.wave().map(|wave| wave.notes()).unwrap_or_default();
    let of_search = link.pins.iter().flat_map(|pins| pins.guesses.iter().cloned());
    of_file.into_iter().map(String::from).chain(of_search).collect()
}
