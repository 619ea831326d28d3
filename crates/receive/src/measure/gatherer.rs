//! Passes each frame and each word to the modules that each gather one kind of fact.

use std::ops::Range;

use super::facts::Facts;
use super::frame::Frame;
use super::framer::Ending;
use super::line_timing::LineTiming;
use super::wiring::Wiring;
use crate::options::Options;
use crate::pins::PinSet;
use crate::sample::tape::Tape;

/// The number of words that are measured at a time, so that they fit in a core's cache.
const CHUNK: u64 = 1 << 14;

/// Where the lanes of the link are on the tape.
#[derive(Clone)]
pub(super) struct Wirings {
    /// The wiring with the lanes in the order of the pins. It is used to find lines and frames.
    pub listed: Wiring,
    /// The wiring with the lanes in the order in which the panel reads them.
    ordered: Wiring,
    /// The planes that the panel reads.
    pub used: PinSet,
}

impl Wirings {
    pub fn new(listed: &Wiring, ordered: &Wiring, options: &Options) -> Wirings {
        let lanes = options.wanted_mapping().map_or(ordered.lanes, |mapping| mapping.lanes());
        let used = ordered.first_lanes(lanes);
        Wirings { listed: listed.clone(), ordered: ordered.clone(), used }
    }
}

#[derive(Clone)]
pub(super) struct Gatherer {
    pub facts: Facts,
    /// The next word to judge, or `None` during start-up.
    next_word: Option<u64>,
    /// Buffers for DE, VS and HS of each channel.
    control: [Vec<u8>; 2],
}

impl Gatherer {
    pub fn new(facts: Facts) -> Gatherer {
        Gatherer { facts, next_word: None, control: Default::default() }
    }

    pub fn frame(&mut self, tape: &Tape, wirings: &Wirings, frame: &Frame, was_compared: bool) {
        let Some(line_timing) = self.facts.line_timing else { return };
        if frame.is_judged() {
            self.judge_until(tape, wirings, frame.start());
            if self.next_word.replace(frame.start()).is_none() {
                self.facts.coverage.begin(tape, frame);
            }
            self.facts.edges.end_frame();
            self.facts.syncs.begin_frame(frame);
            // The last line is left for later, because a stop may turn out to have begun in it.
            self.judge_until(tape, wirings, frame.lines[frame.lines.len() - 1].start);
            self.facts.lanes.frame(tape, &wirings.ordered, frame, was_compared);
        } else {
            self.facts.coverage.skip(frame.status);
        }
        if let Some(digests) = &mut self.facts.digests {
            digests.frame(tape, &wirings.listed, frame);
        }
        self.facts.clock.frame(tape, frame, line_timing);
        self.facts.raster.frame(tape, frame, line_timing);
    }

    /// Ends the raster before `word`. What follows is start-up.
    pub fn end(&mut self, tape: &Tape, wirings: &Wirings, word: u64, ending: &Ending) {
        let Some(line_timing) = self.facts.line_timing else { return };
        self.judge_until(tape, wirings, word);
        let was_judged = self.next_word.take().is_some();
        let facts = &mut self.facts;
        if let Ending::Pause(pause) = ending {
            facts.clock.pause(tape, word, pause, was_judged);
            if pause.kind.is_quiet() {
                facts.raster.stop(word);
            }
        }
        if was_judged {
            if matches!(ending, Ending::UnknownDe) {
                // The word in which DE is unknown is itself the fault, so it is judged too.
                facts.levels.scan(tape, &wirings.ordered, wirings.used, word..word + 1, &[0]);
            }
            facts.coverage.end(tape, word, ending);
            facts.syncs.end(tape, word, line_timing);
            facts.edges.end_frame();
        }
        facts.raster.end(tape, word, was_judged);
    }

    /// Measures the words before `end`, unless the link is starting up.
    pub fn judge_until(&mut self, tape: &Tape, wirings: &Wirings, end: u64) {
        let Some(line_timing) = self.facts.line_timing else { return };
        while let Some(start) = self.next_word.filter(|&start| start < end) {
            let words = start..end.min(start + CHUNK);
            self.next_word = Some(words.end);
            self.judge(tape, wirings, line_timing, words);
        }
    }

    fn judge(
        &mut self,
        tape: &Tape,
        wirings: &Wirings,
        line_timing: LineTiming,
        words: Range<u64>,
    ) {
        let facts = &mut self.facts;
        let [control, other_control] = &mut self.control;
        wirings.listed.read_control(tape, line_timing.channel, words.clone(), control);
        facts.syncs.scan(tape, words.start, control, line_timing);
        if wirings.listed.channels.count() == 2 {
            wirings.listed.read_control(
                tape,
                1 - line_timing.channel,
                words.clone(),
                other_control,
            );
            facts.syncs.compare(tape, words.start, control, other_control);
        }
        facts.levels.scan(tape, &wirings.ordered, wirings.used, words.clone(), control);
        let judged_since = facts.coverage.since();
        for (end, window) in tape.windows(words) {
            if *end >= judged_since + u64::from(window.periods) {
                facts.edges.add(window, || tape.excerpt(end - 1));
                facts.clock.add(tape, *end, window);
            }
        }
    }

    /// Gathers the facts that include start-up, from the words before `end`.
    pub fn survey_until(&mut self, tape: &Tape, end: u64) {
        let facts = &mut self.facts;
        let words = facts.words..end.max(facts.words);
        facts.words = words.end;
        facts.levels.survey(tape, words.clone());
        facts.lanes.survey(tape, words.clone());
        for (_, window) in tape.windows(words) {
            facts.edges.survey(window);
            facts.clock.survey(window, tape.planes.len());
        }
    }

    pub fn finish(mut self, tape: &Tape, wirings: &Wirings) -> Facts {
        self.survey_until(tape, tape.end());
        self.facts.coverage.finish(tape);
        self.facts.clock.finish(tape, &wirings.listed);
        self.facts.edges.end_frame();
        self.facts
    }
}
