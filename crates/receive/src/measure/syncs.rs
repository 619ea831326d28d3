//! The VS and HS slots, and whether two channels agree on them and on DE.

use super::frame::{Frame, FrameStatus, LastPulse, Place};
use super::line_timing::LineTiming;
use super::pulses::Cycles;
use super::wiring::{DE, HS, VS};
use crate::excerpt::Excerpt;
use crate::sample::tape::Tape;

/// The slots of [`Syncs::slots`].
const BITS: [u8; 2] = [VS, HS];

/// The slot of VS, or of HS.
#[derive(Clone, Default)]
pub(crate) struct SyncSlot {
    /// What it does in each line, and in each frame.
    pub lines: Cycles,
    pub frames: Cycles,
    /// How often it changes, and the word of the last change.
    pub changes: u64,
    last_change: u64,
    /// The first frame in which it is low during most of DE, and the first in which it is high.
    pub idle: [Option<Place>; 2],
    /// The active words in which it has the other level, and the first of those.
    pub overlap: u64,
    pub first_overlap: Option<Place>,
    /// Its last two changes before the latest frame, which may be in start-up, and that frame's start.
    pub lead: (LastPulse, u64),
    /// In the frame at hand, for each level: the active words that have it, and the first.
    active: [(u64, Option<Place>); 2],
}

/// A second channel's control slots, against those of the one that makes the lines.
#[derive(Clone, Default)]
pub(crate) struct OtherChannel {
    /// The slots that are ever high, those that are ever low, and those that ever differ.
    pub high: u8,
    pub low: u8,
    pub unlike: u8,
    /// Where DE first differs or else, where a sync does.
    pub first_unlike: Option<Excerpt>,
}

#[derive(Clone, Default)]
pub(crate) struct Syncs {
    /// The VS slot and the HS slot.
    pub slots: [SyncSlot; 2],
    pub other: OtherChannel,
    /// The active lines.
    pub lines: u64,
    /// Whether a slot was still changing in the last lines before the raster last ended.
    pub run_to_the_end: bool,
    /// The control slots in the last word, unless the raster has just begun.
    control: Option<u8>,
    /// The frame at hand: its standing, its lines so far, and whether its first word is the next.
    frame: (FrameStatus, usize, bool),
    /// Whether the open line began with DE.
    is_active_line: bool,
}

impl Syncs {
    /// Whether the VS slot pulses on every line, and far more often than the HS slot.
    pub fn are_swapped(&self) -> bool {
        let [vs, hs] = &self.slots;
        vs.changes >= self.lines.max(2) && vs.changes > 2 * hs.changes
    }

    /// The slot that has the frame's sync, and the one that has the line's.
    pub fn by_role(&self) -> [&SyncSlot; 2] {
        if self.are_swapped() { [1, 0] } else { [0, 1] }.map(|at| &self.slots[at])
    }

    /// For the frame's sync and the line's, whether it is sent at all.
    pub fn are_sent(&self) -> [bool; 2] {
        let [vs, hs] = self.by_role();
        // In start-up, one change alone may be the end of a reset.
        let [start, end] = vs.lead.0.map(|change| change.is_some());
        [vs.changes > 0 || start || end && hs.changes > 0, hs.changes > 0]
    }

    /// The next word is the first of `frame`.
    pub(super) fn begin_frame(&mut self, frame: &Frame) {
        self.end_frame();
        self.frame = (frame.status, 0, true);
        for (slot, pulse) in self.slots.iter_mut().zip(frame.syncs[0]) {
            slot.lead = (pulse, frame.start());
        }
    }

    /// Follows the `control` slots of the words from `start` on.
    pub(super) fn scan(
        &mut self,
        tape: &Tape,
        start: u64,
        control: &[u8],
        line_timing: LineTiming,
    ) {
        let mut word = start;
        for run in control.chunk_by(|a, b| a == b) {
            let (now, end) = (run[0], word + run.len() as u64);
            let changed = self.control.replace(now).map_or(now & DE, |before| before ^ now);
            for (slot, _) in self.slots.iter_mut().zip(BITS).filter(|(_, bit)| changed & bit != 0) {
                (slot.changes, slot.last_change) = (slot.changes + 1, word);
                slot.lines.edge(word);
                slot.frames.edge(word);
            }
            if changed & now & DE != 0 {
                self.begin_active_line(tape, word, now);
            }
            if now & DE != 0 {
                self.count_active(tape, word, end - word, now);
            } else {
                self.begin_blank_lines(tape, end, now, line_timing);
            }
            word = end;
        }
    }

    fn begin_active_line(&mut self, tape: &Tape, word: u64, control: u8) {
        let is_first = std::mem::take(&mut self.frame.2);
        let is_inner = std::mem::replace(&mut self.is_active_line, true) && !is_first;
        for (slot, bit) in self.slots.iter_mut().zip(BITS) {
            slot.lines.close(tape, word, false, is_inner);
            slot.lines.open(word, control & bit != 0, None);
            if is_first && !matches!(self.frame.0, FrameStatus::Fragment { has_top: false, .. }) {
                slot.frames.close(tape, word, false, false);
                let excerpt = slot.frames.has_room().then(|| tape.excerpt(word));
                slot.frames.open(word, control & bit != 0, excerpt);
            }
        }
        (self.lines, self.frame.1) = (self.lines + 1, self.frame.1 + 1);
    }

    /// With no DE to start it, a line starts when the one before has had its usual length.
    fn begin_blank_lines(&mut self, tape: &Tape, end: u64, control: u8, line_timing: LineTiming) {
        let next = |slot: &SyncSlot| Some(slot.lines.start()? + line_timing.total?);
        while let Some(word) = next(&self.slots[0]).filter(|&word| word < end) {
            for (slot, bit) in self.slots.iter_mut().zip(BITS) {
                slot.lines.close(tape, word, false, false);
                slot.lines.open(word, control & bit != 0, None);
            }
            self.is_active_line = false;
        }
    }

    fn count_active(&mut self, tape: &Tape, word: u64, words: u64, control: u8) {
        let (frame, line) = (self.frame.0, self.frame.1.saturating_sub(1));
        for (slot, bit) in self.slots.iter_mut().zip(BITS) {
            let has_places = slot.first_overlap.is_some() && slot.idle.iter().all(Option::is_some);
            let (count, first) = &mut slot.active[usize::from(control & bit != 0)];
            *count += words;
            if first.is_none() && !has_places {
                *first = Some(Place { frame, line, excerpt: tape.excerpt(word) });
            }
        }
    }

    fn end_frame(&mut self) {
        for slot in &mut self.slots {
            let [low, high] = std::mem::take(&mut slot.active);
            let is_high = high.0 > low.0;
            let (idle, asserted) = if is_high { (high, low) } else { (low, high) };
            let first = &mut slot.idle[usize::from(is_high)];
            *first = first.take().or(idle.1);
            slot.overlap += asserted.0;
            slot.first_overlap = slot.first_overlap.take().or(asserted.1);
        }
    }

    /// The raster ends before `word`.
    pub(super) fn end(&mut self, tape: &Tape, word: u64, line_timing: LineTiming) {
        self.end_frame();
        for slot in &mut self.slots {
            slot.lines.close(tape, word, true, false);
            slot.frames.close(tape, word, true, false);
        }
        let line = line_timing.total.unwrap_or(line_timing.active);
        let is_recent = |slot: &SyncSlot| slot.changes > 0 && slot.last_change + line >= word;
        self.run_to_the_end = self.slots.iter().any(is_recent);
        (self.control, self.is_active_line) = (None, false);
    }

    /// Holds the `other` channel's control slots against its `own`, in the words from `start` on.
    pub(super) fn compare(&mut self, tape: &Tape, start: u64, first: &[u8], other: &[u8]) {
        let seen = &mut self.other;
        seen.high |= other.iter().fold(0, |high, word| high | word);
        seen.low |= other.iter().fold(0, |low, word| low | !word);
        let unlike = || first.iter().zip(other).map(|(first, other)| first ^ other);
        let slots = unlike().fold(0, |all, slots| all | slots);
        let is_first_de = slots & !seen.unlike & DE != 0;
        if is_first_de || slots != 0 && seen.unlike == 0 {
            let wanted = if is_first_de { DE } else { slots };
            let at = unlike().position(|slots| slots & wanted != 0).unwrap_or(0);
            seen.first_unlike = Some(tape.excerpt(start + at as u64));
        }
        seen.unlike |= slots;
    }
}
