//! Divides the words into lines and frames, using only DE, and decides where start-up ends.

use std::ops::Range;

use lvdssim_link::Mode;

use super::frame::{Frame, FrameStatus, LastPulse};
use super::line_timing::LineTiming;
use super::wiring::{DE, HS, VS, Wiring};
use crate::pins::PinSet;
use crate::sample::pause::Pause;
use crate::sample::slots::ALL_SLOTS;
use crate::sample::tape::Tape;

/// The maximum number of words of blanking that are kept before a frame.
const MAX_LEAD: u64 = 1 << 22;
/// The maximum number of words in a frame. A longer frame is treated as DE without vertical
/// blanking.
const MAX_FRAME: u64 = 1 << 25;
/// The number of words that are processed at a time.
const CHUNK: u64 = 1 << 14;
/// This many words before a stop are not judged, because a reset may cut a word at any instant.
const CUT_BY_RESET: u64 = 2;
/// The number of times that the lanes may change during a reset, while their registers fill.
const CHANGES_IN_RESET: u64 = 2;

#[derive(Clone)]
pub(crate) enum Event {
    Frame(Frame),
    /// The raster ends before this word, and what follows is start-up.
    End(u64, Ending),
    /// The link has restarted after a stop, with a different line period.
    LineTiming(LineTiming),
}

/// Why the raster ends.
#[derive(Clone)]
pub(crate) enum Ending {
    Capture,
    Pause(Pause),
    UnknownDe,
    /// A line or a frame has lasted longer than any mode allows.
    Endless,
}

/// What came before the first line of a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    /// Vertical blanking in which the transmitter is known to have been running.
    AfterBlanking,
    /// An idle time, which may have been a reset that ended in the middle of a frame.
    AfterIdle,
    /// No more than horizontal blanking.
    Abrupt,
    /// Nothing: the frame starts in the middle of a line.
    Cut,
}

/// A frame whose status is not decided yet.
#[derive(Clone)]
struct OpenFrame {
    frame: Frame,
    start: Start,
    /// True if the frame is in start-up, and its first line has unknown levels or a clock out of
    /// step.
    has_start_up_defects: bool,
    /// True if the start of the first line was not captured, so that a fragment must leave it out.
    skips_first_line: bool,
}

#[derive(Clone)]
pub(super) struct Framer {
    wiring: Wiring,
    line_timing: LineTiming,
    /// The number of lines in a frame, if the options or an earlier frame give it.
    height: Option<usize>,
    /// The planes that the panel reads.
    used: PinSet,
    /// True if lines are judged as fragments. No frame is then treated as complete.
    pub takes_fragments: bool,
    /// True if the line period may change after a stop.
    pub follows_modes: bool,
    /// True if the link has stopped, and the line period has not been measured since.
    awaits_line_timing: bool,
    /// The next word to process.
    cursor: u64,
    /// The pauses before this word number have been handled.
    next_pause: u64,
    /// DE, VS and HS in the previous word, or `None` if the raster has just begun.
    control: Option<u8>,
    /// The word at which the raster last began.
    origin: u64,
    /// The first word since `origin` in which DE, VS or HS changed.
    first_change: Option<u64>,
    syncs: [LastPulse; 2],
    line_start: Option<u64>,
    last_line: Option<Range<u64>>,
    open: Option<OpenFrame>,
    /// A frame in start-up whose status depends on the next frame.
    held: Option<OpenFrame>,
    /// The number of complete frames so far.
    complete: u64,
    /// True if a frame has been complete since `origin`.
    running: bool,
    pub events: Vec<Event>,
}

impl Framer {
    pub fn new(
        wiring: &Wiring,
        line_timing: LineTiming,
        start: u64,
        height: Option<u32>,
        used: PinSet,
    ) -> Self {
        Framer {
            wiring: wiring.clone(),
            line_timing,
            height: height.map(|height| height as usize),
            used,
            takes_fragments: false,
            follows_modes: false,
            awaits_line_timing: false,
            cursor: start,
            next_pause: start,
            control: None,
            origin: start,
            first_change: None,
            syncs: Default::default(),
            line_start: None,
            last_line: None,
            open: None,
            held: None,
            complete: 0,
            running: false,
            events: Vec::new(),
        }
    }

    /// The first word that is still needed. No later event refers to an earlier word.
    pub fn needs(&self) -> u64 {
        let idle = self.last_line.as_ref().map_or(self.origin, |line| line.end);
        let oldest = self.held.as_ref().or(self.open.as_ref()).map(|open| &open.frame);
        let (lead, first) = oldest.map_or((idle, self.cursor), |frame| (frame.lead, frame.start()));
        lead.max(first.saturating_sub(MAX_LEAD))
    }

    /// Processes the new words on the tape. `is_last` is true if no more words will come.
    pub fn advance(&mut self, tape: &Tape, is_last: bool) {
        // Stay behind the end of the tape, because a stop changes how the words before it are
        // treated.
        let ahead = self.line_timing.longest_blanking() + CUT_BY_RESET + self.wiring.margin();
        let limit = if is_last { tape.end() } else { tape.end().saturating_sub(ahead) };
        let route = self.wiring.control(self.line_timing.channel);
        let mut words = Vec::new();
        loop {
            let pause = tape.pauses(self.next_pause..tape.end() + 1).first();
            let after_pause = pause.map(|(word, _)| *word);
            if self.awaits_line_timing {
                let wanted_end = self.cursor + CHUNK + self.line_timing.words_to_measure();
                let end = wanted_end.min(after_pause.unwrap_or(tape.end()));
                if end < wanted_end && pause.is_none() && !is_last {
                    return;
                }
                self.measure_line_timing(tape, self.cursor..end);
            }
            let until = pause.map_or(u64::MAX, |(word, pause)| self.end_before(tape, *word, pause));
            let mut end = limit.min(self.cursor + CHUNK).min(after_pause.unwrap_or(limit));
            let mut flaws = tape.flaws(self.cursor..end).iter();
            let flaw = flaws.find(|flaw| route.unknown(&flaw.defects.unknown) & DE != 0);
            let unknown_de = flaw.map(|flaw| flaw.words.clone());
            end = unknown_de.as_ref().map_or(end, |words| words.start);
            if self.cursor < end {
                self.wiring.read_control(
                    tape,
                    self.line_timing.channel,
                    self.cursor..end,
                    &mut words,
                );
                self.follow(tape, &words);
                self.cursor = end;
                self.end_frame_after_gap(end);
            } else if self.cursor < until
                && let Some(unknown) = &unknown_de
            {
                self.restart(self.cursor, Ending::UnknownDe, unknown.end.min(until).min(limit));
            } else if self.cursor >= until
                && let Some((word, pause)) = pause
            {
                if self.cursor < *word && unknown_de.is_none() {
                    return;
                }
                let has_had_lines = self.complete > 0 || self.last_line.is_some();
                self.restart(until, Ending::Pause(pause.clone()), *word);
                self.next_pause = word + 1;
                self.awaits_line_timing |=
                    self.follows_modes && has_had_lines && pause.kind.is_quiet();
            } else {
                break;
            }
        }
        if is_last {
            self.restart(self.cursor, Ending::Capture, self.cursor);
        }
    }

    /// Measures the line period in `words`, if they contain enough lines.
    fn measure_line_timing(&mut self, tape: &Tape, words: Range<u64>) {
        let Some(line_timing) =
            self.line_timing.measured_again(tape, &self.wiring, words, self.height)
        else {
            return;
        };
        self.awaits_line_timing = false;
        if line_timing.total != self.line_timing.total {
            self.line_timing = line_timing;
            self.events.push(Event::LineTiming(line_timing));
        }
    }

    /// The word before which the raster ends, given a pause before `word`. A reset may make the
    /// lanes constant shortly before it stops the clock, and that is not a fault.
    fn end_before(&self, tape: &Tape, word: u64, pause: &Pause) -> u64 {
        if !pause.kind.is_quiet() {
            return word;
        }
        let is_constant = |word: &u64| {
            let mut planes = 0..tape.planes.len();
            planes.all(|plane| [0, ALL_SLOTS].contains(&tape.word(plane, *word as i64)))
        };
        let earliest = word.saturating_sub(self.line_timing.longest_blanking()).max(tape.start);
        let constant_words = (earliest..word).rev().take_while(is_constant).count() as u64;
        word.saturating_sub(CUT_BY_RESET.max(constant_words + 1))
    }

    /// Processes the control lane's `words`, which start at the cursor.
    fn follow(&mut self, tape: &Tape, words: &[u8]) {
        let mut at = 0;
        while let Some(skipped) = words[at..].iter().position(|&now| Some(now) != self.control) {
            at += skipped;
            let word = self.cursor + at as u64;
            let now = words[at];
            let before = self.control.replace(now);
            let changed = before.map_or(now & DE, |before| before ^ now);
            if before.is_some() {
                self.first_change.get_or_insert(word);
            }
            for (pulse, bit) in self.syncs.iter_mut().zip([VS, HS]) {
                if changed & bit != 0 {
                    *pulse = [pulse[1], Some(word)];
                }
            }
            if changed & now & DE != 0 {
                self.end_frame_after_gap(word);
                self.start_line(word);
            } else if changed & DE != 0 {
                self.end_line(tape, word);
            }
        }
    }

    fn blank_before(&self, word: u64) -> u64 {
        self.last_line.as_ref().map_or(0, |line| word.saturating_sub(line.end))
    }

    fn start_line(&mut self, word: u64) {
        self.line_start = Some(word);
        if let Some(open) = &mut self.open {
            open.frame.syncs[1] = self.syncs;
            return;
        }
        let running_since = self.first_change.unwrap_or(word);
        let start =
            if self.last_line.is_some() || word - running_since > self.line_timing.blanking() {
                Start::AfterBlanking
            } else if word - self.origin > self.line_timing.blanking() {
                Start::AfterIdle
            } else {
                Start::Abrupt
            };
        let frame = Frame {
            gap: self.last_line.as_ref().map(|line| word - line.end + self.full_length(line)),
            lead: self.last_line.as_ref().map_or(self.origin, |line| line.end),
            syncs: [self.syncs; 2],
            // The first line is an empty range until its end is known.
            lines: std::iter::once(word..word).collect(),
            ..Frame::default()
        };
        let skips_first_line = word == self.origin;
        self.open = Some(OpenFrame { frame, start, has_start_up_defects: false, skips_first_line });
    }

    /// The length of `line` in words. If its start was not captured, the usual length is assumed.
    fn full_length(&self, line: &Range<u64>) -> u64 {
        if line.start == self.origin { self.line_timing.active } else { line.end - line.start }
    }

    fn end_line(&mut self, tape: &Tape, word: u64) {
        let (Some(start), Some(open)) = (self.line_start.take(), &mut self.open) else { return };
        let line = start..word;
        if open.frame.start() == start {
            open.frame.lines.clear();
            let mut defects = tape.flaws(line.clone()).iter().map(|flaw| flaw.defects);
            open.has_start_up_defects = !self.running
                && defects
                    .any(|defect| defect.unknown_planes() & self.used | defect.out_of_step != 0);
            if open.start != Start::AfterBlanking && word - start != self.line_timing.active {
                open.start = Start::Cut;
            }
            if open.skips_first_line && self.takes_fragments && !open.has_start_up_defects {
                open.skips_first_line = !is_whole_or_too_long(tape, &line, self.line_timing.active);
            }
        }
        open.frame.lines.push(line.clone());
        self.last_line = Some(line);
        if open.frame.lines.len() > Mode::MAX_ACTIVE as usize {
            self.end_endless(word);
        }
    }

    fn end_frame_after_gap(&mut self, word: u64) {
        let is_endless = self.line_start.is_some_and(|start| word - start > Mode::MAX_TOTAL.into())
            || self.open.as_ref().is_some_and(|open| word - open.frame.start() > MAX_FRAME);
        if is_endless {
            return self.end_endless(word);
        }
        if self.line_start.is_none()
            && self.blank_before(word) > self.line_timing.longest_blanking()
        {
            self.end_frame(self.blank_before(word));
        }
        if self.open.is_none() && self.blank_before(word) > MAX_LEAD {
            self.classify_held(None);
        }
    }

    /// Ends the open frame, which is followed by at least `blank_after` words of blanking.
    fn end_frame(&mut self, blank_after: u64) {
        let Some(open) = self.open.take() else { return };
        if self.takes_fragments {
            return self.fragment(open, blank_after);
        }
        let paused = blank_after > self.line_timing.blanking();
        self.classify_held(Some((&open, paused)));
        let usual = self.height == Some(open.frame.lines.len()) && !open.frame.cut;
        if open.start == Start::Cut || !(paused || usual) {
            let status = if self.running { FrameStatus::Unfinished } else { FrameStatus::StartUp };
            self.events.push(Event::Frame(Frame { status, ..open.frame }));
        } else if self.running || usual && !open.has_start_up_defects {
            self.complete(open.frame);
        } else {
            self.held = Some(open);
        }
    }

    /// Outputs the lines of `open` that can be judged, as a fragment. A line that is cut short
    /// counts only if it follows a whole line or vertical blanking.
    fn fragment(&mut self, open: OpenFrame, blank_after: u64) {
        let OpenFrame { mut frame, start, skips_first_line, .. } = open;
        let is_vertical = |blank: u64| {
            self.line_timing.total.is_some() && blank > self.line_timing.longest_blanking()
        };
        let has_top = start != Start::Cut && is_vertical(frame.start() - frame.lead);
        let status = FrameStatus::Fragment { has_top, has_bottom: is_vertical(blank_after) };
        if skips_first_line {
            frame.lines.remove(0);
        }
        if frame.lines.len() > usize::from(frame.cut) || frame.gap.is_some() {
            self.events.push(Event::Frame(Frame { status, ..frame }));
        }
    }

    /// Decides the status of the held frame. `next` has the following frame, and a flag that is
    /// true if blanking has ended that frame.
    fn classify_held(&mut self, next: Option<(&OpenFrame, bool)>) {
        let Some(OpenFrame { frame, start, has_start_up_defects, .. }) = self.held.take() else {
            return;
        };
        let earlier = if self.complete > 0 { self.height.unwrap_or(0) } else { 0 };
        let max_lines = earlier.max(next.map_or(0, |(next, _)| next.frame.lines.len()));
        // A reset would cut each frame at a different place, so two frames of equal height are
        // complete.
        let is_whole =
            frame.lines.last().is_some_and(|line| line.end - line.start == self.line_timing.active);
        let ended = next.filter(|(_, ended)| *ended).map(|(next, _)| next.frame.lines.len());
        let is_repeated = is_whole && ended == Some(frame.lines.len());
        let stated = if ended.is_some() { self.height.unwrap_or(0) } else { 0 };
        let status = if frame.lines.len() < max_lines.max(stated) && !is_repeated {
            if start == Start::AfterBlanking { FrameStatus::Short } else { FrameStatus::StartUp }
        } else if has_start_up_defects && next.is_some_and(|(next, _)| !next.has_start_up_defects) {
            FrameStatus::Unknown
        } else if start == Start::Abrupt && !next.is_some_and(|(_, ended)| ended) {
            FrameStatus::StartUp
        } else {
            return self.complete(frame);
        };
        self.events.push(Event::Frame(Frame { status, ..frame }));
    }

    fn complete(&mut self, frame: Frame) {
        let status = FrameStatus::Complete(self.complete);
        self.complete += 1;
        self.running = true;
        self.awaits_line_timing = false;
        self.height = Some(frame.lines.len());
        self.events.push(Event::Frame(Frame { status, ..frame }));
    }

    /// Ends the raster at `word`, because the open line or frame is too long to be valid.
    fn end_endless(&mut self, word: u64) {
        if let Some(open) = &mut self.open {
            open.start = Start::Cut;
        }
        self.end_raster(word, word, Ending::Endless);
    }

    /// Ends the raster before `until`, and begins a new one at `next`.
    fn restart(&mut self, until: u64, ending: Ending, next: u64) {
        self.end_raster(self.cursor, until, ending);
        self.cursor = next;
        self.origin = next;
        self.control = None;
    }

    /// Ends the open line and frame at `word`. The words from `until` on are not judged.
    fn end_raster(&mut self, word: u64, until: u64, ending: Ending) {
        let is_over = match &ending {
            Ending::Pause(pause) => pause.kind.is_quiet(),
            other => matches!(other, Ending::Capture),
        };
        let is_blank = self.line_start.is_none();
        let blank_after = if is_over && is_blank { self.blank_before(until) } else { 0 };
        if let Some(OpenFrame { frame, .. }) = &mut self.open {
            frame.lines.retain(|line| !line.is_empty());
            frame.lines.extend(self.line_start.take().map(|start| start..word));
            let is_whole = |line: &Range<u64>| line.end - line.start == self.line_timing.active;
            frame.lines.retain(|line| line.start < until || is_whole(line));
            match frame.lines.last_mut() {
                Some(last) if last.end >= until && !is_whole(last) => {
                    last.end = until;
                    frame.cut = true;
                }
                Some(_) => {}
                None => self.open = None,
            }
        }
        self.end_frame(blank_after);
        self.classify_held(None);
        self.events.push(Event::End(until, ending));
        self.origin = word;
        self.first_change = None;
        self.last_line = None;
        self.syncs = Default::default();
        self.running = false;
        self.line_start = None;
    }
}

/// True if a `line` whose start was not captured has all its `active` words, or is certainly too
/// long. A design may assert DE during reset, but its lanes are then constant, so extra words count
/// only if the lanes change in them.
fn is_whole_or_too_long(tape: &Tape, line: &Range<u64>, active: u64) -> bool {
    let Some(excess) = (line.end - line.start).checked_sub(active) else { return false };
    let changes_after = |word: &u64| {
        let word = *word as i64;
        (0..tape.planes.len()).any(|plane| tape.word(plane, word) != tape.word(plane, word + 1))
    };
    let changes = (line.start..line.start + excess).filter(changes_after).count() as u64;
    changes >= excess.min(CHANGES_IN_RESET + 1)
}

#[cfg(test)]
mod tests;
