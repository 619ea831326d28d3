//! The lengths of lines and frames.

use std::ops::Range;

use super::frame::{Frame, FrameStatus, Place};
use super::line_timing::LineTiming;
use crate::excerpt::Excerpt;
use crate::sample::tape::Tape;

/// The maximum number of different values in a [`Tally`]. Two are already a fault.
const MAX_VALUES: usize = 64;
/// This many equal lines in a row do not occur by chance.
const REGULAR_LINES: usize = 4;

/// The different values of a length, in the order in which they first occur.
#[derive(Clone, Default)]
pub(crate) struct Tally(pub Vec<Value>);

/// One value of a length, how often it occurs, and where it first occurs.
#[derive(Clone)]
pub(crate) struct Value {
    pub length: u64,
    pub count: u64,
    pub first: Place,
}

impl Tally {
    fn add(&mut self, length: u64, place: impl FnOnce() -> Place) {
        match self.0.iter().position(|value| value.length == length) {
            Some(at) => self.0[at].count += 1,
            None if self.0.len() < MAX_VALUES => {
                self.0.push(Value { length, count: 1, first: place() });
            }
            None => {}
        }
    }

    /// The most common value. In a tie, the value that occurred first is returned.
    pub fn usual(&self) -> Option<u64> {
        self.0.iter().rev().max_by_key(|value| value.count).map(|value| value.length)
    }

    /// If the length varies, returns the usual value, the first other value, and the total count of
    /// all other values.
    pub fn variation(&self) -> Option<(u64, &Value, u64)> {
        let usual = self.usual()?;
        let others = self.0.iter().filter(|value| value.length != usual);
        Some((usual, others.clone().next()?, others.map(|value| value.count).sum()))
    }
}

/// The lengths of lines, in words.
#[derive(Clone, Default)]
pub(crate) struct Lines {
    /// The length without blanking.
    pub active: Tally,
    /// The distance from the start of a line to the start of the next line of the same frame.
    pub total: Tally,
}

impl Lines {
    /// True if neither length varies.
    pub fn are_alike(&self) -> bool {
        self.active.0.len() <= 1 && self.total.0.len() <= 1
    }
}

/// The maximum of some lengths that were cut off, with its place. The real length may be greater.
#[derive(Clone, Default)]
pub(crate) struct AtLeast(pub Option<(u64, Excerpt)>);

impl AtLeast {
    fn add(&mut self, length: u64, excerpt: impl FnOnce() -> Excerpt) {
        if self.0.as_ref().is_none_or(|(longest, _)| length > *longest) {
            self.0 = Some((length, excerpt()));
        }
    }

    /// The length and its place, if the length is greater than `limit`.
    pub fn over(&self, limit: u64) -> Option<&(u64, Excerpt)> {
        self.0.as_ref().filter(|(length, _)| *length > limit)
    }
}

/// A frame in start-up that has too few lines, although its lines are whole and it begins in the
/// same way as the next complete frame.
#[derive(Clone)]
pub(crate) struct ShortFrame {
    /// The status of the complete frame that follows.
    pub before: FrameStatus,
    /// The number of lines in the short frame.
    pub lines: usize,
    /// The end of the short frame.
    pub excerpt: Excerpt,
    /// The number of words from the start of the short frame to the start of the complete frame.
    pub total: u64,
    /// The number of words from the start of the short frame's last line to the complete frame.
    pub gap: u64,
}

/// A further start-up, after the link has already sent a judged frame.
#[derive(Clone)]
pub(crate) struct LaterStartUp {
    /// The word at which this start-up began.
    pub start: u64,
    /// The word after the last line in this start-up, or `start` if there is no line.
    pub last_line: u64,
    /// The place where this start-up began.
    pub excerpt: Excerpt,
}

#[derive(Clone, Default)]
pub(crate) struct Raster {
    /// The lines after start-up (index 0), and the lines in start-up (index 1).
    lines: [Lines; 2],
    /// The number of complete frames.
    pub frames: u64,
    /// The number of whole lines in fragments.
    pub fragment_lines: u64,
    /// The heights of the complete frames, in lines.
    pub heights: Tally,
    /// The heights of the fragments that have vertical blanking on both sides, in lines.
    pub fragment_heights: Tally,
    /// The gaps between frames, in words. A gap runs from the start of the last line of a complete
    /// frame or a fragment to the start of the next frame, so it is vertical blanking plus one
    /// line.
    pub gaps: Tally,
    /// The first gap between a frame in start-up and a complete frame, if it is a whole number of
    /// lines.
    first_gap: Option<u64>,
    /// The longest last line of an unfinished frame or a fragment, in words.
    pub cut_line: AtLeast,
    /// The greatest height of an unfinished frame or a fragment, in lines.
    pub cut_frame: AtLeast,
    /// The longest gap that the end of the raster cuts off, in words from the start of the last
    /// line.
    pub cut_gap: AtLeast,
    /// The number of words of blanking before the first complete frame.
    pub lead: u64,
    /// True if the first complete frame has at least [`REGULAR_LINES`] lines, all of the same
    /// length.
    pub starts_regular: bool,
    /// The first short frame that was found.
    pub short_frame: Option<ShortFrame>,
    /// A frame since the raster began that may become `short_frame` when a complete frame follows.
    short: Option<(Frame, Excerpt)>,
    /// The maximum number of lines in any frame, including the frames in start-up.
    pub most_lines: usize,
    /// The maximum number of whole lines in the partial frames of one start-up: before the first
    /// complete frame (index 0), and after it (index 1).
    pub start_ups: [AtLeast; 2],
    /// The number of whole lines in the partial frames of the current start-up.
    start_up_lines: u64,
    /// The current start-up, if it is not the first. A complete frame clears this field.
    pub later_start_up: Option<LaterStartUp>,
    /// The longest [`LaterStartUp`] that ends in another stop with no complete frame, in words.
    pub failed_restart: AtLeast,
    /// The last frame since the raster began: its status, its height, and the start of its last
    /// line.
    last: Option<(FrameStatus, usize, u64)>,
}

impl Raster {
    /// The lines after start-up or, if start-up never ends, the lines in start-up.
    pub fn lines(&self) -> &Lines {
        &self.lines[usize::from(self.frames == 0 && self.fragment_lines == 0)]
    }

    /// The most common of `gaps`, or else the gap before the first complete frame, in words.
    pub fn usual_gap(&self) -> Option<u64> {
        self.gaps.usual().or(self.first_gap)
    }

    pub(super) fn frame(&mut self, tape: &Tape, frame: &Frame, line_timing: LineTiming) {
        let place = |line: usize, word: u64| {
            move || Place { frame: frame.status, line, excerpt: tape.excerpt(word) }
        };
        let height = frame.lines.len();
        let last = &frame.lines[frame.lines.len() - 1];
        let lines = &mut self.lines[usize::from(!frame.is_judged())];
        // In start-up the first line may be cut too.
        for (y, line) in
            frame.whole_lines().iter().enumerate().skip(usize::from(!frame.is_judged()))
        {
            lines.active.add(line.end - line.start, place(y, line.end));
            if let Some(next) = frame.lines.get(y + 1) {
                lines.total.add(next.start - line.start, place(y, next.start));
            }
        }
        match (frame.gap, self.last.replace((frame.status, height, last.start))) {
            (Some(gap), Some((FrameStatus::Complete(_), ..))) => {
                self.gaps.add(gap, place(0, frame.start()))
            }
            (Some(gap), _) if frame.is_fragment() => self.gaps.add(gap, place(0, frame.start())),
            (Some(gap), Some((FrameStatus::StartUp | FrameStatus::Unknown, 2.., _)))
                if frame.number().is_some()
                    && line_timing.total.is_some_and(|total| gap % total == 0) =>
            {
                self.first_gap.get_or_insert(gap);
            }
            _ => {}
        }
        match frame.status {
            FrameStatus::Complete(number) => {
                self.heights.add(height as u64, place(0, frame.end()));
                self.frames += 1;
                self.later_start_up = None;
                if number == 0 {
                    self.lead = frame.start() - frame.lead;
                    self.starts_regular = height >= REGULAR_LINES && self.lines[0].are_alike();
                }
                let short = self.short.take().and_then(|short| short_frame(short, frame));
                self.short_frame = self.short_frame.take().or(short);
                self.start_up_lines = 0;
            }
            FrameStatus::Unfinished | FrameStatus::Fragment { .. } => {
                self.fragment_lines +=
                    if frame.is_fragment() { frame.whole_lines().len() as u64 } else { 0 };
                // Blanking at the start of a capture may be a reset, unless VS pulses in it.
                if frame.status == (FrameStatus::Fragment { has_top: true, has_bottom: true })
                    && (frame.gap.is_some() || frame.syncs[0][0][0].is_some())
                {
                    self.fragment_heights.add(height as u64, place(0, frame.end()));
                }
                self.cut_frame.add(height as u64, || tape.excerpt(last.start));
                self.cut_line.add(last.end - last.start, || tape.excerpt(last.end - 1));
            }
            FrameStatus::Short if self.short.is_none() => {
                let is_whole =
                    frame.lines.iter().all(|line| line.end - line.start == line_timing.active);
                self.short = is_whole.then(|| (frame.clone(), tape.excerpt(frame.end())));
            }
            _ => {}
        }
        if !frame.is_judged()
            && let Some(later_start_up) = &mut self.later_start_up
        {
            later_start_up.last_line = frame.end();
        }
        if matches!(frame.status, FrameStatus::StartUp | FrameStatus::Short) {
            let is_usual = |line: &&Range<u64>| line.end - line.start == line_timing.active;
            self.start_up_lines += frame.lines.iter().filter(is_usual).count() as u64;
            self.start_ups[usize::from(self.frames > 0)]
                .add(self.start_up_lines, || tape.excerpt(frame.start()));
        }
        self.most_lines = self.most_lines.max(height);
    }

    /// Clears the lengths that include blanking.
    pub(super) fn clear_blanking(&mut self) {
        self.lines[0].total = Tally::default();
        self.gaps = Tally::default();
        self.first_gap = None;
        self.cut_gap = AtLeast::default();
        self.failed_restart = AtLeast::default();
    }

    /// Records that the link has stopped before `word`. What follows is another start-up.
    pub(super) fn stop(&mut self, word: u64) {
        if let Some(later_start_up) = &self.later_start_up {
            self.failed_restart
                .add(word.saturating_sub(later_start_up.start), || later_start_up.excerpt.clone());
        }
        self.start_up_lines = 0;
    }

    /// Ends the raster before `word`.
    pub(super) fn end(&mut self, tape: &Tape, word: u64, was_judged: bool) {
        let excerpt = || tape.excerpt(word.saturating_sub(1));
        if let Some((status, _, start)) = self.last.take()
            && matches!(
                status,
                FrameStatus::Complete(_) | FrameStatus::Fragment { has_bottom: true, .. }
            )
        {
            self.cut_gap.add(word.saturating_sub(start), excerpt);
        }
        if was_judged {
            self.later_start_up =
                Some(LaterStartUp { start: word, last_line: word, excerpt: excerpt() });
        }
        self.short = None;
    }
}

fn short_frame((short, excerpt): (Frame, Excerpt), complete: &Frame) -> Option<ShortFrame> {
    let since_vs = |frame: &Frame| frame.syncs[0][0][1].map(|change| frame.start() - change);
    let lines = short.lines.len();
    let total = complete.start() - short.start();
    let gap = complete.start() - short.lines[lines - 1].start;
    let begins_the_same = since_vs(&short) == since_vs(complete)
        && (since_vs(&short).is_some() || short.gap.is_some());
    begins_the_same.then_some(ShortFrame { before: complete.status, lines, excerpt, total, gap })
}
