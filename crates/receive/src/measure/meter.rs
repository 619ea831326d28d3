//! One pass over a capture, which gathers every fact.

use std::ops::{ControlFlow, Range};

use lvdssim_link::Mode;
use lvdssim_wave::ReadError;

use super::digests::Digests;
use super::facts::Facts;
use super::frame::Frame;
use super::framer::{Ending, Event, Framer};
use super::pitch::Pitch;
use super::wait::Wait;
use super::wiring::Wiring;
use crate::options::Options;
use crate::pins::PinSet;
use crate::sample::source::{Nudge, Source};
use crate::sample::tape::Tape;

/// The words that are measured at a time, which fit a core's cache.
const CHUNK: u64 = 1 << 14;
/// A capture whose tape takes less than this is kept whole: two frames of a usual panel.
const SHORT_BYTES: usize = 12 << 20;
/// The lines after which a reading that may end at a fault looks for one again, at the soonest.
const LOOK_LINES: u64 = 4;

/// What somebody waits for while a capture is still being made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Urgency {
    None,
    Frames,
    /// The frames, and the end of the reading once it [would fail](Screen::would_fail).
    Faults,
}

/// What takes the frames. A method may break to stop the reading.
pub(crate) trait Screen: Send {
    /// A frame of any standing. Frames come in order.
    fn frame(&mut self, tape: &Tape, pitch: Pitch, frame: &Frame) -> ControlFlow<()>;

    /// Whether the last frame was held against what it should be, pixel by pixel. What its lanes
    /// do then tells nothing more.
    fn has_compared(&self) -> bool {
        false
    }

    /// Whether a short capture may be kept whole, with no word released until its end.
    fn may_wait(&self) -> bool {
        false
    }

    fn urgency(&self) -> Urgency {
        Urgency::None
    }

    /// Whether a capture with these facts, and the frames so far, is a failure.
    fn would_fail(&self, _: &Facts) -> bool {
        false
    }

    /// No later frame holds any word before `word`, and those may now be forgotten.
    fn release(&mut self, _: &Tape, _word: u64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// The raster ends before `word`, and what follows is start-up.
    fn end(&mut self, _: &Tape, _word: u64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// For a reading that is only after the facts.
pub(crate) struct NoScreen;

impl Screen for NoScreen {
    fn frame(&mut self, _: &Tape, _: Pitch, _: &Frame) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// For the last frame of a capture that is only supposed to end.
struct Trusting;

impl Screen for Trusting {
    fn frame(&mut self, _: &Tape, _: Pitch, _: &Frame) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn has_compared(&self) -> bool {
        true
    }
}

/// How a capture is read.
#[derive(Clone)]
pub(crate) struct Plan {
    pub wiring: Wiring,
    pub nudge: Nudge,
    /// Whether each frame gets a digest.
    pub digests: bool,
    /// Whether whole lines are judged, since there is no complete frame.
    pub fragments: bool,
}

/// Reads `source`, shows each frame on `screen`, and returns the facts.
pub(crate) fn measure(
    source: &mut Source,
    plan: &Plan,
    options: &Options,
    screen: &mut dyn Screen,
) -> Result<Facts, ReadError> {
    let mut meter = Meter::new(plan, options, screen);
    let (mut tape, mut flow) = (Tape::new(source.planes()), ControlFlow::Continue(()));
    tape.reserve(SHORT_BYTES);
    let (mut lookout, mut has_failed) = (Lookout::default(), false);
    source.stream(plan.nudge, &mut tape, |tape| {
        flow = meter.advance(tape);
        has_failed = flow.is_continue() && lookout.sees_failure(&meter, tape);
        if has_failed { ControlFlow::Break(()) } else { flow }
    })?;
    if has_failed {
        meter.facts.stopped = source.end_with(&mut tape);
    }
    if flow.is_continue() {
        let _ = meter.finish(&tape);
    }
    source.keep(tape, plan.nudge);
    Ok(meter.facts)
}

/// Tells when a capture has failed, whatever may follow.
#[derive(Default)]
struct Lookout {
    /// The word at which the next look is due, and the complete frames at the last.
    due: u64,
    frames: u64,
    /// Whether the last look saw a failure.
    suspects: bool,
}

impl Lookout {
    /// Whether the capture would fail if it ended here, and some lines ago too. A reset that has
    /// only begun looks like a fault, and start-up has none.
    fn sees_failure(&mut self, meter: &Meter, tape: &Tape) -> bool {
        let (facts, end) = (&meter.facts, tape.end());
        let is_due = end >= self.due || facts.frames() > self.frames && !self.suspects;
        if meter.screen.urgency() != Urgency::Faults || !facts.has_sure_frame() || !is_due {
            return false;
        }
        let fails = meter.screen.would_fail(&meter.supposing_the_end(tape));
        // A look measures the open frame, so all looks at a frame cost as much as three.
        let open = meter.framer.as_ref().map_or(0, |framer| end - framer.needs());
        let soonest = LOOK_LINES * facts.line_total().unwrap_or(1);
        self.due = end + if fails { soonest } else { soonest.max(open / 2) };
        self.frames = facts.frames();
        std::mem::replace(&mut self.suspects, fails) && fails
    }
}

/// Follows a tape as it grows, whoever adds the words.
struct Meter<'a> {
    wiring: &'a Wiring,
    fragments: bool,
    options: &'a Options,
    screen: &'a mut dyn Screen,
    /// The planes that the panel reads.
    used: PinSet,
    wait: Wait,
    framer: Option<Framer>,
    /// The next word to judge, unless the link is starting up.
    judged: Option<u64>,
    /// The next word for the facts that are about start-up too.
    surveyed: u64,
    control: [Vec<u8>; 2],
    facts: Facts,
}

impl<'a> Meter<'a> {
    fn new(plan: &'a Plan, options: &'a Options, screen: &'a mut dyn Screen) -> Meter<'a> {
        let wiring = &plan.wiring;
        let lanes = options.wanted_mapping().map_or(wiring.lanes, |mapping| mapping.lanes());
        Meter {
            wiring,
            fragments: plan.fragments,
            options,
            wait: if screen.urgency() == Urgency::None { Wait::default() } else { Wait::eager() },
            screen,
            used: wiring.first_lanes(lanes),
            framer: None,
            judged: None,
            surveyed: 0,
            control: Default::default(),
            facts: Facts { digests: plan.digests.then(Digests::default), ..Facts::default() },
        }
    }

    /// Follows the words that the tape has gained, and has it forget those that are done with.
    fn advance(&mut self, tape: &mut Tape) -> ControlFlow<()> {
        if self.framer.is_none() {
            let look = |tape: &Tape| usual_line(tape, self.wiring, self.options);
            let is_urgent = self.screen.urgency() != Urgency::None;
            let is_sure = |pitch: &Pitch| {
                pitch.is_sure && Wait::is_over(tape)
                    || is_urgent && pitch.is_as_wanted(self.wiring, self.options)
            };
            let pitch = self.wait.try_on(tape, look, is_sure);
            self.begin(tape, pitch);
        }
        self.follow(tape, false)?;
        let needed = self.framer.as_ref().map_or(Wait::needs(tape), Framer::needs);
        let kept = needed.saturating_sub(self.wiring.margin());
        // Forgetting moves what is kept, so it waits until that is the lesser part.
        let is_short = tape.start == 0 && tape.bytes() < SHORT_BYTES && self.screen.may_wait();
        if kept.saturating_sub(tape.start) as usize > tape.len() / 2 && !is_short {
            self.judge_until(tape, needed);
            self.survey_until(tape, needed);
            self.screen.release(tape, needed)?;
            tape.drop_before(kept);
        }
        ControlFlow::Continue(())
    }

    fn finish(&mut self, tape: &Tape) -> ControlFlow<()> {
        if self.framer.is_none() {
            self.begin(tape, usual_line(tape, self.wiring, self.options));
        }
        self.follow(tape, true)?;
        self.survey_until(tape, tape.end());
        self.facts.coverage.finish(tape);
        self.facts.clock.finish(tape, self.wiring);
        self.facts.edges.end_frame();
        self.screen.release(tape, tape.end())
    }

    /// The facts that the capture would have if it ended with the tape.
    fn supposing_the_end(&self, tape: &Tape) -> Facts {
        let mut copy = Meter {
            screen: &mut Trusting,
            wait: self.wait.clone(),
            framer: self.framer.clone(),
            control: Default::default(),
            facts: self.facts.clone(),
            ..*self
        };
        let _ = copy.finish(tape);
        copy.facts
    }

    /// Begins to cut frames, if the usual line is known.
    fn begin(&mut self, tape: &Tape, pitch: Option<Pitch>) {
        let Some(pitch) = pitch else { return };
        let height = self.options.wanted_mode().map(|mode| mode.size().1);
        let framer =
            self.framer.insert(Framer::new(self.wiring, pitch, tape.start, height, self.used));
        framer.takes_fragments = self.fragments;
        self.facts.pitch = Some(pitch);
        let other = (self.wiring.channels.count() == 2).then(|| 1 - pitch.channel);
        self.facts.other_control = other.map(|other| self.wiring.control(other).plane);
    }

    fn follow(&mut self, tape: &Tape, whole: bool) -> ControlFlow<()> {
        let Some((framer, pitch)) = self.framer.as_mut().zip(self.facts.pitch) else {
            return ControlFlow::Continue(());
        };
        framer.advance(tape, whole);
        for event in std::mem::take(&mut framer.events) {
            match event {
                Event::Frame(frame) => self.frame(tape, pitch, &frame)?,
                Event::End(word, ending) => self.end(tape, pitch, word, &ending)?,
            }
        }
        ControlFlow::Continue(())
    }

    fn frame(&mut self, tape: &Tape, pitch: Pitch, frame: &Frame) -> ControlFlow<()> {
        self.screen.frame(tape, pitch, frame)?;
        if frame.is_judged() {
            self.judge_until(tape, frame.start());
            if self.judged.replace(frame.start()).is_none() {
                self.facts.coverage.begin(tape, frame);
            }
            self.facts.edges.end_frame();
            self.facts.syncs.begin_frame(frame);
            // A stop may yet turn out to have begun in the last line.
            self.judge_until(tape, frame.lines[frame.lines.len() - 1].start);
            self.facts.lanes.frame(tape, self.wiring, frame, self.screen.has_compared());
        } else {
            self.facts.coverage.skip(frame.standing);
        }
        self.facts.digests.iter_mut().for_each(|digests| digests.frame(tape, self.wiring, frame));
        self.facts.clock.frame(tape, frame, pitch);
        self.facts.raster.frame(tape, frame, pitch);
        ControlFlow::Continue(())
    }

    fn end(&mut self, tape: &Tape, pitch: Pitch, word: u64, ending: &Ending) -> ControlFlow<()> {
        self.judge_until(tape, word);
        let was_judged = self.judged.take().is_some();
        let facts = &mut self.facts;
        if let Ending::Pause(pause) = ending {
            facts.clock.pause(tape, word, pause, was_judged);
            if pause.kind.is_quiet() {
                facts.raster.stop();
            }
        }
        if was_judged {
            if matches!(ending, Ending::UnknownDe) {
                // It is the word with the unknown DE that is at fault.
                facts.levels.scan(tape, self.wiring, self.used, word..word + 1, &[0]);
            }
            facts.coverage.end(tape, word, ending);
            facts.syncs.end(tape, word, pitch);
            facts.edges.end_frame();
        }
        facts.raster.end(tape, word, was_judged);
        self.screen.end(tape, word)
    }

    /// Measures the words before `end`, unless the link is starting up.
    fn judge_until(&mut self, tape: &Tape, end: u64) {
        let Some(pitch) = self.facts.pitch else { return };
        while let Some(start) = self.judged.filter(|&start| start < end) {
            let words = start..end.min(start + CHUNK);
            self.judged = Some(words.end);
            self.judge(tape, pitch, words);
        }
    }

    fn judge(&mut self, tape: &Tape, pitch: Pitch, words: Range<u64>) {
        let (facts, channels) = (&mut self.facts, self.wiring.channels.count());
        let [own, other] = &mut self.control;
        self.wiring.read_control(tape, pitch.channel, words.clone(), own);
        facts.syncs.scan(tape, words.start, own, pitch);
        if channels == 2 {
            self.wiring.read_control(tape, 1 - pitch.channel, words.clone(), other);
            facts.syncs.compare(tape, words.start, own, other);
        }
        facts.levels.scan(tape, self.wiring, self.used, words.clone(), own);
        let since = facts.coverage.since();
        let windows = tape.windows(words).iter();
        for (end, window) in
            windows.filter(|(end, window)| *end >= since + u64::from(window.periods))
        {
            facts.edges.add(window, || tape.excerpt(end - 1));
            facts.clock.add(tape, *end, window);
        }
    }

    fn survey_until(&mut self, tape: &Tape, end: u64) {
        let words = self.surveyed..end.max(self.surveyed);
        (self.surveyed, self.facts.words) = (words.end, words.end);
        self.facts.levels.survey(tape, words.clone());
        self.facts.lanes.survey(tape, words.clone());
        for (_, window) in tape.windows(words) {
            self.facts.edges.survey(window);
            self.facts.clock.survey(window, tape.planes.len());
        }
    }
}

fn usual_line(tape: &Tape, wiring: &Wiring, options: &Options) -> Option<Pitch> {
    let lone = options.wanted_mode().filter(|mode| mode.size().1 == 1);
    let total =
        |mode: Mode| u64::from(mode.horizontal().total().0) / wiring.channels.count() as u64;
    Pitch::of(tape, wiring, lone.map(total))
}
