//! The lengths of lines and frames.

use std::ops::Range;

use super::frame::{Frame, FrameStatus, Place};
use super::line_timing::LineTiming;
use crate::excerpt::Excerpt;
use crate::sample::tape::Tape;

/// The most values of one length that are told apart. Two are already a fault.
const MAX_VALUES: usize = 64;
/// This many like lines in a row are no chance.
const REGULAR_LINES: usize = 4;

/// How often a length has each value, and where it first does.
#[derive(Clone, Default)]
pub(crate) struct Tally(pub Vec<Value>);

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

    /// The commonest value, or the first of those.
    pub fn usual(&self) -> Option<u64> {
        self.0.iter().rev().max_by_key(|value| value.count).map(|value| value.length)
    }

    /// The usual value, the first other one, and how many are not usual.
    pub fn variation(&self) -> Option<(u64, &Value, u64)> {
        let usual = self.usual()?;
        let others = self.0.iter().filter(|value| value.length != usual);
        Some((usual, others.clone().next()?, others.map(|value| value.count).sum()))
    }
}

/// Lines, in words.
#[derive(Clone, Default)]
pub(crate) struct Lines {
    pub active: Tally,
    pub total: Tally,
}

impl Lines {
    pub fn are_alike(&self) -> bool {
        self.active.0.len() <= 1 && self.total.0.len() <= 1
    }
}

/// The longest of some things that were cut off, and so may have been longer still.
#[derive(Clone, Default)]
pub(crate) struct AtLeast(pub Option<(u64, Excerpt)>);

impl AtLeast {
    fn add(&mut self, length: u64, excerpt: impl FnOnce() -> Excerpt) {
        if self.0.as_ref().is_none_or(|(longest, _)| length > *longest) {
            self.0 = Some((length, excerpt()));
        }
    }

    /// It, if it is more than `most`.
    pub fn over(&self, most: u64) -> Option<&(u64, Excerpt)> {
        self.0.as_ref().filter(|(length, _)| *length > most)
    }
}

/// A frame of start-up that begins as the next complete one does and has whole lines, but too few.
#[derive(Clone)]
pub(crate) struct ShortFrame {
    /// The complete frame.
    pub before: FrameStatus,
    pub lines: usize,
    pub excerpt: Excerpt,
    /// The words from its start, and from the start of its last line, to the complete frame.
    pub total: u64,
    pub gap: u64,
}

/// The link is starting up anew, after it has had a complete frame.
#[derive(Clone)]
pub(crate) struct Relapse {
    /// The word at which it began to, and the word after its last line since.
    pub start: u64,
    pub last_line: u64,
    pub excerpt: Excerpt,
}

#[derive(Clone, Default)]
pub(crate) struct Raster {
    /// After start-up, and in it.
    lines: [Lines; 2],
    pub frames: u64,
    /// The whole lines that are judged for want of a complete frame.
    pub fragment_lines: u64,
    pub heights: Tally,
    /// The same for fragments that have vertical blanking on both sides.
    pub fragment_heights: Tally,
    /// In words, from the start of the last line of a complete frame or a fragment to the next line.
    pub gaps: Tally,
    /// The same from a frame of start-up.
    first_gap: Option<u64>,
    /// The words of a line that is cut off, the lines of such a frame, and the words of such a gap.
    pub cut_line: AtLeast,
    pub cut_frame: AtLeast,
    pub cut_gap: AtLeast,
    /// The words of blanking before the first complete frame.
    pub lead: u64,
    /// Whether that frame has several lines, all alike.
    pub starts_regular: bool,
    pub short_frame: Option<ShortFrame>,
    /// What may turn out to be one, since the raster began.
    short: Option<(Frame, Excerpt)>,
    /// The most lines that any frame has.
    pub most_lines: usize,
    /// The most whole lines that a start-up has in its partial frames: the first, and any later one.
    pub start_ups: [AtLeast; 2],
    lines_in_vain: u64,
    pub relapse: Option<Relapse>,
    /// The words of the longest such start-up that ends in another stop, with no complete frame.
    pub failed_restart: AtLeast,
    /// The last frame since the raster began: its standing, its lines, and the start of its last.
    last: Option<(FrameStatus, usize, u64)>,
}

impl Raster {
    /// The lines after start-up or, if the link never gets there, those in it.
    pub fn lines(&self) -> &Lines {
        &self.lines[usize::from(self.frames == 0 && self.fragment_lines == 0)]
    }

    pub fn usual_gap(&self) -> Option<u64> {
        self.gaps.usual().or(self.first_gap)
    }

    pub(super) fn frame(&mut self, tape: &Tape, frame: &Frame, line_timing: LineTiming) {
        let place = |line: usize, word: u64| {
            move || Place { frame: frame.status, line, excerpt: tape.excerpt(word) }
        };
        let (height, last) = (frame.lines.len(), &frame.lines[frame.lines.len() - 1]);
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
                (self.frames, self.relapse) = (self.frames + 1, None);
                if number == 0 {
                    self.lead = frame.start() - frame.lead;
                    self.starts_regular = height >= REGULAR_LINES && self.lines[0].are_alike();
                }
                let short = self.short.take().and_then(|short| short_frame(short, frame));
                self.short_frame = self.short_frame.take().or(short);
                self.lines_in_vain = 0;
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
        if !frame.is_judged() {
            self.relapse.iter_mut().for_each(|relapse| relapse.last_line = frame.end());
        }
        if matches!(frame.status, FrameStatus::StartUp | FrameStatus::Short) {
            let is_usual = |line: &&Range<u64>| line.end - line.start == line_timing.active;
            self.lines_in_vain += frame.lines.iter().filter(is_usual).count() as u64;
            self.start_ups[usize::from(self.frames > 0)]
                .add(self.lines_in_vain, || tape.excerpt(frame.start()));
        }
        self.most_lines = self.most_lines.max(height);
    }

    /// Forgets the lengths that include blanking.
    pub(super) fn clear_blanking(&mut self) {
        self.lines[0].total = Tally::default();
        self.gaps = Tally::default();
        self.first_gap = None;
        self.cut_gap = AtLeast::default();
        self.failed_restart = AtLeast::default();
    }

    /// The link has stopped before `word`, so what follows is another start-up.
    pub(super) fn stop(&mut self, word: u64) {
        if let Some(relapse) = &self.relapse {
            self.failed_restart.add(word.saturating_sub(relapse.start), || relapse.excerpt.clone());
        }
        self.lines_in_vain = 0;
    }

    /// The raster ends before `word`.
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
            self.relapse = Some(Relapse { start: word, last_line: word, excerpt: excerpt() });
        }
        self.short = None;
    }
}

fn short_frame((short, excerpt): (Frame, Excerpt), complete: &Frame) -> Option<ShortFrame> {
    let since_vs = |frame: &Frame| frame.syncs[0][0][1].map(|change| frame.start() - change);
    let (lines, total) = (short.lines.len(), complete.start() - short.start());
    let gap = complete.start() - short.lines[lines - 1].start;
    let begins_alike = since_vs(&short) == since_vs(complete)
        && (since_vs(&short).is_some() || short.gap.is_some());
    begins_alike.then_some(ShortFrame { before: complete.status, lines, excerpt, total, gap })
}
