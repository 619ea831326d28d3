//! Measures the VS and HS slots, and whether two channels agree on VS, HS and DE.

use super::frame::{Frame, FrameStatus, LastPulse, Place};
use super::line_timing::LineTiming;
use super::pulses::Cycles;
use super::wiring::{DE, HS, VS};
use crate::excerpt::Excerpt;
use crate::sample::tape::Tape;

/// The mask of each entry of [`Syncs::slots`].
const BITS: [u8; 2] = [VS, HS];

/// What was measured of the VS slot or of the HS slot.
#[derive(Clone, Default)]
pub(crate) struct SyncSlot {
    /// The slot's waveform in each line, including the lines of vertical blanking.
    pub lines: Cycles,
    /// The slot's waveform in each frame.
    pub frames: Cycles,
    /// The number of times that the slot changes.
    pub changes: u64,
    /// The word of the last change.
    last_change: u64,
    /// The first frame in which the slot is low in most active words (index 0), and the first in
    /// which it is high in most (index 1). That level is treated as the idle level in that frame.
    pub idle: [Option<Place>; 2],
    /// The number of active words in which the slot is not at its idle level.
    pub overlap: u64,
    /// The first active word in which the slot is not at its idle level.
    pub first_overlap: Option<Place>,
    /// The slot's last two changes before the latest judged frame, and the first active word of
    /// that frame. The changes may be in start-up.
    pub lead: (LastPulse, u64),
    /// For the low level (index 0) and the high level (index 1): the number of active words of the
    /// current frame that have that level, and the first such word.
    active: [(u64, Option<Place>); 2],
}

/// DE, VS and HS of the other channel, compared with those of the channel whose DE defines the
/// lines. Test the masks with [`DE`], [`VS`] and [`HS`].
#[derive(Clone, Default)]
pub(crate) struct OtherChannel {
    /// The mask of the slots that are high at least once.
    pub high: u8,
    /// The mask of the slots that are low at least once.
    pub low: u8,
    /// The mask of the slots that differ between the channels at least once.
    pub unlike: u8,
    /// The first word in which DE differs or, if DE never does, the first in which a sync differs.
    pub first_difference: Option<Excerpt>,
}

#[derive(Clone, Default)]
pub(crate) struct Syncs {
    /// The VS slot (index 0) and the HS slot (index 1).
    pub slots: [SyncSlot; 2],
    pub other: OtherChannel,
    /// The number of active lines.
    pub lines: u64,
    /// True if VS or HS changed within one line period before the raster last ended.
    pub run_to_the_end: bool,
    /// The control slots in the previous word, or `None` if the raster has just begun.
    control: Option<u8>,
    /// The status of the current frame.
    frame_status: FrameStatus,
    /// The number of active lines so far in the current frame.
    frame_lines: usize,
    /// True if the next active line is the first line of the current frame.
    awaits_first_line: bool,
    /// True if the current line began with DE, and so is not a line of vertical blanking.
    is_active_line: bool,
}

impl Syncs {
    /// True if the VS slot changes at least once per line, and more than twice as often as the HS
    /// slot.
    pub fn are_swapped(&self) -> bool {
        let [vs, hs] = &self.slots;
        vs.changes >= self.lines.max(2) && vs.changes > 2 * hs.changes
    }

    /// The slot that carries the vertical sync (index 0), and the slot that carries the horizontal
    /// sync (index 1), even if the two are swapped.
    pub fn by_role(&self) -> [&SyncSlot; 2] {
        if self.are_swapped() { [1, 0] } else { [0, 1] }.map(|at| &self.slots[at])
    }

    /// True for each sync that is sent at all: the vertical (index 0) and the horizontal (index 1).
    pub fn are_sent(&self) -> [bool; 2] {
        let [vs, hs] = self.by_role();
        // In start-up, one change alone may be the end of a reset.
        let (last_pulse, _) = vs.lead;
        let [start, end] = last_pulse.map(|change| change.is_some());
        [vs.changes > 0 || start || end && hs.changes > 0, hs.changes > 0]
    }

    /// Begins `frame`. The next word to be scanned must be its first active word.
    pub(super) fn begin_frame(&mut self, frame: &Frame) {
        self.end_frame();
        self.frame_status = frame.status;
        self.frame_lines = 0;
        self.awaits_first_line = true;
        for (slot, pulse) in self.slots.iter_mut().zip(frame.syncs[0]) {
            slot.lead = (pulse, frame.start());
        }
    }

    /// Measures the syncs. `control` has DE, VS and HS for each word from `start` on.
    pub(super) fn scan(
        &mut self,
        tape: &Tape,
        start: u64,
        control: &[u8],
        line_timing: LineTiming,
    ) {
        let mut word = start;
        for run in control.chunk_by(|a, b| a == b) {
            let now = run[0];
            let end = word + run.len() as u64;
            let changed = self.control.replace(now).map_or(now & DE, |before| before ^ now);
            for (slot, _) in self.slots.iter_mut().zip(BITS).filter(|(_, bit)| changed & bit != 0) {
                slot.changes += 1;
                slot.last_change = word;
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
        let is_first = std::mem::take(&mut self.awaits_first_line);
        let is_inner = std::mem::replace(&mut self.is_active_line, true) && !is_first;
        for (slot, bit) in self.slots.iter_mut().zip(BITS) {
            slot.lines.close(tape, word, false, is_inner);
            slot.lines.open(word, control & bit != 0, None);
            if is_first
                && !matches!(self.frame_status, FrameStatus::Fragment { has_top: false, .. })
            {
                slot.frames.close(tape, word, false, false);
                let excerpt = slot.frames.has_room().then(|| tape.excerpt(word));
                slot.frames.open(word, control & bit != 0, excerpt);
            }
        }
        self.lines += 1;
        self.frame_lines += 1;
    }

    /// In vertical blanking there is no DE, so a line starts one line period after the previous
    /// line.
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
        let frame = self.frame_status;
        let line = self.frame_lines.saturating_sub(1);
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
            let [low @ (low_words, _), high @ (high_words, _)] = std::mem::take(&mut slot.active);
            let is_high = high_words > low_words;
            let ((_, first_idle), (asserted_words, first_asserted)) =
                if is_high { (high, low) } else { (low, high) };
            let first = &mut slot.idle[usize::from(is_high)];
            *first = first.take().or(first_idle);
            slot.overlap += asserted_words;
            slot.first_overlap = slot.first_overlap.take().or(first_asserted);
        }
    }

    /// Ends the raster before `word`.
    pub(super) fn end(&mut self, tape: &Tape, word: u64, line_timing: LineTiming) {
        self.end_frame();
        for slot in &mut self.slots {
            slot.lines.close(tape, word, true, false);
            slot.frames.close(tape, word, true, false);
        }
        let line = line_timing.total.unwrap_or(line_timing.active);
        let is_recent = |slot: &SyncSlot| slot.changes > 0 && slot.last_change + line >= word;
        self.run_to_the_end = self.slots.iter().any(is_recent);
        self.control = None;
        self.is_active_line = false;
    }

    /// Compares the control slots of two channels, in the words from `start` on. `first` is the
    /// channel whose DE defines the lines.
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
            seen.first_difference = Some(tape.excerpt(start + at as u64));
        }
        seen.unlike |= slots;
    }
}
