//! Cutting the stream into lines and frames on DE alone, and telling start-up from what follows.

use std::ops::Range;

use lvdssim_link::Mode;

use super::frame::{Frame, FrameStatus, LastPulse};
use super::line_timing::LineTiming;
use super::wiring::{DE, HS, VS, Wiring};
use crate::pins::PinSet;
use crate::sample::pause::Pause;
use crate::sample::slots::ALL_SLOTS;
use crate::sample::tape::Tape;

/// The most words of blanking that are kept before a frame.
const MAX_LEAD: u64 = 1 << 22;
/// The most words in a frame. A longer one is taken for DE without vertical blanking.
const MAX_FRAME: u64 = 1 << 25;
/// The words that are looked at at a time.
const CHUNK: u64 = 1 << 14;
/// The last words before a stop, which a reset may cut at any instant.
const CUT_BY_RESET: u64 = 2;
/// How often the lanes may change while a reset holds them, as their registers fill.
const CHANGES_IN_RESET: u64 = 2;

#[derive(Clone)]
pub(crate) enum Event {
    Frame(Frame),
    /// The raster ends before this word, and what follows is start-up.
    End(u64, Ending),
    /// The link has started again after a stop, with lines of another length.
    LineTiming(LineTiming),
}

#[derive(Clone)]
pub(crate) enum Ending {
    Capture,
    Pause(Pause),
    UnknownDe,
    /// A line or a frame has gone on for longer than any mode's.
    Endless,
}

/// How a frame's start was seen.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    /// After vertical blanking in which the transmitter was running.
    Proven,
    /// After a pause, which may have been a reset that ended in the middle of a frame.
    AfterPause,
    /// With no blanking before it.
    Abrupt,
    /// In the middle of a line.
    Cut,
}

#[derive(Clone)]
struct Open {
    frame: Frame,
    start: Start,
    /// Whether it is in start-up, and begins with unknown levels or with a clock missing.
    dirty: bool,
    /// Whether the start of its first line is not in the capture, and the rest proves nothing.
    skips_first_line: bool,
}

#[derive(Clone)]
pub(super) struct Framer {
    wiring: Wiring,
    line_timing: LineTiming,
    /// The lines of a frame, where the options or an earlier frame tell.
    height: Option<usize>,
    /// The planes that the panel reads.
    used: PinSet,
    /// Whether whole lines are judged without a complete frame, which then none is taken for.
    pub takes_fragments: bool,
    /// Whether the lines may have another length after a stop.
    pub follows_modes: bool,
    /// Whether the link has stopped, and no lines have shown their length since.
    awaits_line_timing: bool,
    /// The next word to look at, and the first whose pause has not been.
    cursor: u64,
    next_pause: u64,
    /// DE, VS and HS in the word before, unless that is unknown.
    control: Option<u8>,
    origin: u64,
    first_change: Option<u64>,
    syncs: [LastPulse; 2],
    line_start: Option<u64>,
    last_line: Option<Range<u64>>,
    open: Option<Open>,
    /// A frame of start-up that is complete only if the next one is like it.
    held: Option<Open>,
    complete: u64,
    /// Whether a frame has been complete since `origin`.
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

    /// The first word that is still needed. No later event is about one before it.
    pub fn needs(&self) -> u64 {
        let idle = self.last_line.as_ref().map_or(self.origin, |line| line.end);
        let oldest = self.held.as_ref().or(self.open.as_ref()).map(|open| &open.frame);
        let (lead, first) = oldest.map_or((idle, self.cursor), |frame| (frame.lead, frame.start()));
        lead.max(first.saturating_sub(MAX_LEAD))
    }

    /// Follows the words that the tape has gained. If it is `whole`, no more will come.
    pub fn advance(&mut self, tape: &Tape, whole: bool) {
        // It stays so far behind that it sees a stop coming.
        let ahead = self.line_timing.longest_blanking() + CUT_BY_RESET + self.wiring.margin();
        let limit = if whole { tape.end() } else { tape.end().saturating_sub(ahead) };
        let (route, mut words) = (self.wiring.control(self.line_timing.channel), Vec::new());
        loop {
            let pause = tape.pauses(self.next_pause..tape.end() + 1).first();
            if self.awaits_line_timing {
                let wanted_end = self.cursor + CHUNK + self.line_timing.words_to_measure();
                let end = wanted_end.min(pause.map_or(tape.end(), |pause| pause.0));
                if end < wanted_end && pause.is_none() && !whole {
                    return;
                }
                self.measure_line_timing(tape, self.cursor..end);
            }
            let until = pause.map_or(u64::MAX, |(word, pause)| self.end_before(tape, *word, pause));
            let mut end = limit.min(self.cursor + CHUNK).min(pause.map_or(limit, |pause| pause.0));
            let flaws = tape.flaws(self.cursor..end).iter();
            let mut blind = flaws.filter(|flaw| route.unknown(&flaw.defects.unknown) & DE != 0);
            let blind = blind.next().map(|flaw| flaw.words.clone());
            end = blind.as_ref().map_or(end, |blind| blind.start);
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
            } else if let Some(blind) = blind.as_ref().filter(|_| self.cursor < until) {
                self.restart(self.cursor, Ending::UnknownDe, blind.end.min(until).min(limit));
            } else if let Some((word, pause)) = pause.filter(|_| self.cursor >= until) {
                if self.cursor < *word && blind.is_none() {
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
        if whole {
            self.restart(self.cursor, Ending::Capture, self.cursor);
        }
    }

    /// Takes the length of the lines in `words`, if there are enough of them to show it.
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

    /// Where the raster ends, given a pause before `word`. A reset may still the lanes a little
    /// before it stops the clock, and what it does to them then is no fault.
    fn end_before(&self, tape: &Tape, word: u64, pause: &Pause) -> u64 {
        if !pause.kind.is_quiet() {
            return word;
        }
        let is_still = |word: &u64| {
            let mut planes = 0..tape.planes.len();
            planes.all(|plane| [0, ALL_SLOTS].contains(&tape.word(plane, *word as i64)))
        };
        let earliest = word.saturating_sub(self.line_timing.longest_blanking()).max(tape.start);
        let still = (earliest..word).rev().take_while(is_still).count() as u64;
        word.saturating_sub(CUT_BY_RESET.max(still + 1))
    }

    /// Follows the control lane's `words`, which start at the cursor.
    fn follow(&mut self, tape: &Tape, words: &[u8]) {
        let mut at = 0;
        while let Some(skipped) = words[at..].iter().position(|&now| Some(now) != self.control) {
            at += skipped;
            let (word, now) = (self.cursor + at as u64, words[at]);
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
                Start::Proven
            } else if word - self.origin > self.line_timing.blanking() {
                Start::AfterPause
            } else {
                Start::Abrupt
            };
        let frame = Frame {
            gap: self.last_line.as_ref().map(|line| word - line.end + self.full_length(line)),
            lead: self.last_line.as_ref().map_or(self.origin, |line| line.end),
            syncs: [self.syncs; 2],
            // Until the line ends, it is empty.
            lines: std::iter::once(word..word).collect(),
            ..Frame::default()
        };
        let skips_first_line = word == self.origin;
        self.open = Some(Open { frame, start, dirty: false, skips_first_line });
    }

    /// The words of `line`, with any that came before the raster's first word.
    fn full_length(&self, line: &Range<u64>) -> u64 {
        if line.start == self.origin { self.line_timing.active } else { line.end - line.start }
    }

    fn end_line(&mut self, tape: &Tape, word: u64) {
        let (Some(start), Some(open)) = (self.line_start.take(), &mut self.open) else { return };
        let line = start..word;
        if open.frame.start() == start {
            open.frame.lines.clear();
            let mut defects = tape.flaws(line.clone()).iter().map(|flaw| flaw.defects);
            open.dirty = !self.running
                && defects.any(|defect| defect.unknown_planes() & self.used | defect.off_beat != 0);
            if open.start != Start::Proven && word - start != self.line_timing.active {
                open.start = Start::Cut;
            }
            if open.skips_first_line && self.takes_fragments && !open.dirty {
                open.skips_first_line = !is_whole_or_too_long(tape, &line, self.line_timing.active);
            }
        }
        open.frame.lines.push(line.clone());
        self.last_line = Some(line);
        if open.frame.lines.len() > Mode::MAX_ACTIVE as usize {
            self.give_up(word);
        }
    }

    fn end_frame_after_gap(&mut self, word: u64) {
        let is_endless = self.line_start.is_some_and(|start| word - start > Mode::MAX_TOTAL.into())
            || self.open.as_ref().is_some_and(|open| word - open.frame.start() > MAX_FRAME);
        if is_endless {
            return self.give_up(word);
        }
        if self.line_start.is_none()
            && self.blank_before(word) > self.line_timing.longest_blanking()
        {
            self.end_frame(self.blank_before(word));
        }
        if self.open.is_none() && self.blank_before(word) > MAX_LEAD {
            self.settle_held(None);
        }
    }

    /// So many words of blanking are known to follow the frame.
    fn end_frame(&mut self, blank_after: u64) {
        let Some(open) = self.open.take() else { return };
        if self.takes_fragments {
            return self.fragment(open, blank_after);
        }
        let paused = blank_after > self.line_timing.blanking();
        self.settle_held(Some((&open, paused)));
        let usual = self.height == Some(open.frame.lines.len()) && !open.frame.cut;
        if open.start == Start::Cut || !(paused || usual) {
            let status = if self.running { FrameStatus::Unfinished } else { FrameStatus::StartUp };
            self.events.push(Event::Frame(Frame { status, ..open.frame }));
        } else if self.running || usual && !open.dirty {
            self.complete(open.frame);
        } else {
            self.held = Some(open);
        }
    }

    /// Gives the lines of `open` that can be judged. A line that the end cuts off counts only after
    /// a whole line, or after a gap.
    fn fragment(&mut self, open: Open, blank_after: u64) {
        let Open { mut frame, start, skips_first_line, .. } = open;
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

    /// Decides on the held frame, from the `next` one and whether that has ended.
    fn settle_held(&mut self, next: Option<(&Open, bool)>) {
        let Some(Open { frame, start, dirty, .. }) = self.held.take() else { return };
        let earlier = self.height.filter(|_| self.complete > 0).unwrap_or(0);
        let most = earlier.max(next.map_or(0, |(next, _)| next.frame.lines.len()));
        // A reset cuts each frame elsewhere, so two alike are the design's own frames.
        let is_whole =
            frame.lines.last().is_some_and(|line| line.end - line.start == self.line_timing.active);
        let ended = next.filter(|(_, ended)| *ended).map(|(next, _)| next.frame.lines.len());
        let is_repeated = is_whole && ended == Some(frame.lines.len());
        let stated = self.height.filter(|_| ended.is_some()).unwrap_or(0);
        let status = if frame.lines.len() < most.max(stated) && !is_repeated {
            if start == Start::Proven { FrameStatus::Short } else { FrameStatus::StartUp }
        } else if dirty && next.is_some_and(|(next, _)| !next.dirty) {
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
        (self.complete, self.running) = (self.complete + 1, true);
        self.awaits_line_timing = false;
        self.height = Some(frame.lines.len());
        self.events.push(Event::Frame(Frame { status, ..frame }));
    }

    /// What is open at `word` is no frame.
    fn give_up(&mut self, word: u64) {
        self.open.iter_mut().for_each(|open| open.start = Start::Cut);
        self.end_raster(word, word, Ending::Endless);
    }

    /// Ends the raster before `until`, and starts anew at `next`.
    fn restart(&mut self, until: u64, ending: Ending, next: u64) {
        self.end_raster(self.cursor, until, ending);
        (self.cursor, self.origin, self.control) = (next, next, None);
    }

    /// Ends what is open at `word`. What shows from `until` on does not count against it.
    fn end_raster(&mut self, word: u64, until: u64, ending: Ending) {
        let is_over = match &ending {
            Ending::Pause(pause) => pause.kind.is_quiet(),
            other => matches!(other, Ending::Capture),
        };
        let is_blank = self.line_start.is_none();
        let blank_after = if is_over && is_blank { self.blank_before(until) } else { 0 };
        if let Some(Open { frame, .. }) = &mut self.open {
            frame.lines.retain(|line| !line.is_empty());
            frame.lines.extend(self.line_start.take().map(|start| start..word));
            let is_whole = |line: &Range<u64>| line.end - line.start == self.line_timing.active;
            frame.lines.retain(|line| line.start < until || is_whole(line));
            match frame.lines.last_mut() {
                Some(last) if last.end >= until && !is_whole(last) => {
                    (last.end, frame.cut) = (until, true);
                }
                Some(_) => {}
                None => self.open = None,
            }
        }
        self.end_frame(blank_after);
        self.settle_held(None);
        self.events.push(Event::End(until, ending));
        (self.origin, self.first_change, self.last_line) = (word, None, None);
        (self.syncs, self.running, self.line_start) = (Default::default(), false, None);
    }
}

/// Whether a `line` whose start does not show has all its `active` words, or provably more. A design
/// may assert DE while it is in reset, but then its lanes hold still.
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
