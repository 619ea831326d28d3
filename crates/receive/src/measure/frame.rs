//! A frame on a tape.

use std::fmt;
use std::ops::Range;

use lvdssim_link::Hertz;

use crate::excerpt::Excerpt;
use crate::sample::slots::RISING_SLOT;
use crate::sample::tape::Tape;

/// The lines between two vertical gaps, or as many of them as the capture has.
#[derive(Debug, Clone, Default)]
pub(crate) struct Frame {
    pub status: FrameStatus,
    /// The words during which DE is asserted. There is at least one line.
    pub lines: Vec<Range<u64>>,
    /// Whether the last line is cut short.
    pub cut: bool,
    /// From the start of the line before the gap to the start of the first line.
    pub gap: Option<u64>,
    /// The first word of the blanking before it, as far as the clock ran and DE was known.
    pub lead: u64,
    /// What the VS slot and the HS slot last did before its first line and before its last.
    pub syncs: [[LastPulse; 2]; 2],
}

/// What part of the capture a frame is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FrameStatus {
    /// It is whole, and has this number among those that are.
    Complete(u64),
    /// It follows a complete frame, and a stop or the end of the capture cuts it off.
    Unfinished,
    /// It is some lines of a capture that has no complete frame, and is judged as far as it goes.
    /// It `has_top` if vertical blanking comes before it, and `has_bottom` if that follows it.
    Fragment { has_top: bool, has_bottom: bool },
    /// It comes before the first complete frame, and lacks lines.
    #[default]
    StartUp,
    /// It is start-up too: it follows vertical blanking, but has fewer lines than the next.
    Short,
    /// It is start-up too: it has all its lines, but begins with unknown levels.
    Unknown,
}

/// The last two changes of a sync, the later one last.
pub(crate) type LastPulse = [Option<u64>; 2];

impl Frame {
    /// Its number among the complete frames, unless it is not one.
    pub fn number(&self) -> Option<u64> {
        match self.status {
            FrameStatus::Complete(number) => Some(number),
            _ => None,
        }
    }

    pub fn is_judged(&self) -> bool {
        matches!(
            self.status,
            FrameStatus::Complete(_) | FrameStatus::Unfinished | FrameStatus::Fragment { .. }
        )
    }

    pub fn is_fragment(&self) -> bool {
        matches!(self.status, FrameStatus::Fragment { .. })
    }

    /// A frame of some of its lines.
    pub fn of_lines(lines: impl Into<Vec<Range<u64>>>) -> Frame {
        Frame { lines: lines.into(), ..Frame::default() }
    }

    /// Its lines, but for one that is cut short.
    pub fn whole_lines(&self) -> &[Range<u64>] {
        &self.lines[..self.lines.len() - usize::from(self.cut)]
    }

    /// The first active word.
    pub fn start(&self) -> u64 {
        self.lines[0].start
    }

    /// The word after the last active one.
    pub fn end(&self) -> u64 {
        self.lines[self.lines.len() - 1].end
    }

    /// The first word of the vertical sync, or of as much of the blanking as there is.
    pub fn top(&self) -> u64 {
        let [start, end] = self.syncs[0][0];
        let before = end.filter(|&end| end >= self.lead);
        before.map_or(self.lead, |_| start.unwrap_or(self.lead).max(self.lead))
    }

    /// The words from the start of horizontal sync to the first active one.
    pub fn left(&self) -> u64 {
        let line = &self.lines[self.lines.len() - 1];
        let after_previous =
            |&start: &u64| self.lines.iter().rev().nth(1).is_none_or(|l| start >= l.end);
        self.syncs[1][1][0]
            .filter(after_previous)
            .map_or(0, |start| line.start.saturating_sub(start))
    }

    /// A copy of the part of `tape` that holds it and its sync, with `margin` words around.
    pub fn cut_from(&self, tape: &Tape, margin: u64) -> Tape {
        tape.cut(self.top().saturating_sub(margin)..self.end() + margin)
    }

    /// The link clock over its lines. It is the roundest figure that the timestamps allow.
    pub fn clock(&self, tape: &Tape) -> Option<Hertz> {
        let [start, end] = [self.start(), self.end() - 1].map(|word| tape.time(word, RISING_SLOT));
        let time = end?.0.checked_sub(start?.0).filter(|&time| time > 0)? as f64;
        let hertz = (self.end() - 1 - self.start()) as f64 * 1e12 / time;
        let rounded = |digits: i32| (hertz / 10f64.powi(digits)).round() * 10f64.powi(digits);
        let allowed = |other: &f64| (other - hertz).abs() <= hertz * 2.0 / time;
        Some(
            Hertz((1..7).rev().map(rounded).find(allowed).unwrap_or(hertz).round().max(1.0) as u64),
        )
    }
}

/// Where something first shows.
#[derive(Debug, Clone)]
pub(crate) struct Place {
    pub frame: FrameStatus,
    pub line: usize,
    pub excerpt: Excerpt,
}

impl fmt::Display for FrameStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FrameStatus::Complete(number) => write!(f, "frame {number}"),
            FrameStatus::Unfinished => f.write_str("the unfinished frame"),
            FrameStatus::Unknown => f.write_str("the frame before frame 0"),
            FrameStatus::StartUp | FrameStatus::Short | FrameStatus::Fragment { .. } => {
                f.write_str("a partial frame")
            }
        }
    }
}
