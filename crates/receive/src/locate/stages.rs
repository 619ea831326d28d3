//! Finds the other stages of a design once its outermost link is known: the stages that feed the
//! link, and the pixel bus that follows the link if the design is a receiver.

use std::sync::Arc;

use lvdssim_link::Picoseconds;
use lvdssim_wave::{Wave, Wire};

use super::clocked::inventory::Inventory;
use super::clocked::picture::PictureMatcher;
use super::clocked::raster::LineLengths;
use super::clocked::search::{Limits, Request};
use super::de;
use super::direction::{Certainty, DirectionSearch, LinkTimes};
use super::given::Given;
use super::pins::search::SerialSearch;
use super::reading::Chooser;
use super::search::with_true_time;
use crate::error::Error;
use crate::measure::framer::Event;
use crate::measure::meter::{Meter, Settings};
use crate::measure::timing::MeasuredTiming;
use crate::measure::wiring::CONTROL_LANE;
use crate::options::{Expected, Options};
use crate::pins::{Pins, Timebase};
use crate::source::Source;
use crate::spec::LinkSignals;
use crate::tap::{Direction, Tap};

/// Other stages are searched for up to this many words after the link's first line. That is a few
/// frames of a small mode.
const STAGE_WITHIN_WORDS: f64 = 32_768.0;
/// The limit in lines, used instead if the start of the capture has lines but no frame size.
const STAGE_WITHIN_LINES: f64 = 12.0;

/// The timing of a link, as measured at the start of a capture.
#[derive(Default)]
pub(super) struct FirstLines {
    pub timing: MeasuredTiming,
    times: Option<LinkTimes>,
}

#[derive(Default)]
pub(super) struct FoundStages {
    /// The stages that feed the link, in the order in which a picture passes through them.
    pub earlier: Vec<Pins>,
    /// The pixel bus that may be the design's output.
    pub follower: Option<(Pins, Certainty)>,
    /// The width and height of the link's frames in pixels, if the start of the capture shows them.
    pub size: Option<(u32, u32)>,
}

impl FirstLines {
    /// True if this link's first line starts more than one word after that of `other`. Returns
    /// `None` unless both times are known.
    pub fn start_after(&self, other: &FirstLines) -> Option<bool> {
        let (times, other) = self.times.zip(other.times)?;
        Some(times.first_line as f64 > other.first_line as f64 + other.word)
    }

    /// Measures the first lines of `link`. The link may be broken, so DE is searched for in all
    /// slots.
    pub fn of(wave: &mut Wave, link: &LinkSignals, options: &Options) -> Result<FirstLines, Error> {
        let found = de::find(&mut Source::of_wave(wave), link, options.wanted_mode())?;
        let wiring = found.location.wiring.as_ref().unwrap_or(&link.wiring);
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
            let lines = lines.map(|(total, active)| LineLengths {
                total: word * total as f64,
                active: word * active as f64,
            });
            let is_certain = found.location.is_certain;
            times = Some(LinkTimes { first_line: first_line.0, word, lines, is_certain });
        }
        Ok(FirstLines { timing: MeasuredTiming::of(&facts, wiring.channels), times })
    }
}

/// Finds the stages before and after `link`, from the start of the capture.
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
    // If the user names signals, those signals are judged, and not a pixel bus that follows them.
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
        let reach = match (times.lines, timing.size()) {
            (Some(lines), None) => STAGE_WITHIN_LINES * lines.total,
            _ => STAGE_WITHIN_WORDS * times.word,
        };
        times.first_line.saturating_add(reach as u64)
    });
    let mut matcher = PictureMatcher::new(expect);
    let lane = Some(outer.lanes[CONTROL_LANE].wire);
    let found = request.run(wave, Limits { horizon, taken: &taken, lane }, &mut matcher)?;
    let (earlier, mut follower) =
        DirectionSearch { request, outer, times, stated: direction, matcher }.run(wave, found)?;
    if let Some((output, _)) = &mut follower
        && direction.is_none()
    {
        let signals = wave.signals().to_vec();
        let given = stated.for_stages(None);
        output.later.extend(SerialSearch::new(&signals, options, &given).idle_output(wave, outer)?);
    }
    let best_at =
        |tap| earlier.iter().find(|stage| stage.pins.tap == tap).filter(|stage| stage.is_video());
    let earlier = [Tap::Pixels, Tap::Words].into_iter().filter_map(best_at);
    let earlier = earlier.map(|stage| stage.pins.clone()).collect();
    Ok(FoundStages { earlier, follower, size: timing.size() })
}
