//! A frame on a tape.

use std::fmt;
use std::ops::Range;

use lvdssim_link::Hertz;

use crate::excerpt::Excerpt;
use crate::sample::slots::RISING_SLOT;
use crate::sample::tape::Tape;

/// The lines between two vertical blanking intervals, or as many of them as the capture has. All
/// positions are word numbers.
#[derive(Debug, Clone, Default)]
pub(crate) struct Frame {
    pub status: FrameStatus,
    /// For each line, the words during which DE is asserted. There is at least one line.
    pub lines: Vec<Range<u64>>,
    /// True if the last line is cut short, for example by a stop or the end of the capture.
    pub cut: bool,
    /// The number of words from the start of the previous frame's last line to the start of this
    /// frame's first line. It is `None` if there is no line before this frame since the raster
    /// began.
    pub gap: Option<u64>,
    /// The first word of the blanking before the frame. It is never earlier than the end of the
    /// last pause, or of the last unknown DE.
    pub lead: u64,
    /// The last changes of the syncs. The first index selects those before the first line (0) or
    /// before the last line (1). The second index selects the VS slot (0) or the HS slot (1).
    pub syncs: [[LastPulse; 2]; 2],
}

/// Whether a frame is complete, partial or part of start-up.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FrameStatus {
    /// A complete frame, with its number. Complete frames are numbered from 0.
    Complete(u64),
    /// A frame that follows a complete frame, and is cut off by a stop or the end of the capture.
    Unfinished,
    /// Some lines of a capture that has no complete frame. They are judged. `has_top` is true if
    /// vertical blanking comes before them, and `has_bottom` if vertical blanking follows them.
    Fragment { has_top: bool, has_bottom: bool },
    /// A partial frame in start-up.
    #[default]
    StartUp,
    /// A frame in start-up that follows vertical blanking, but has too few lines.
    Short,
    /// A frame in start-up that has all its lines, but begins with unknown levels.
    Unknown,
}

/// The word numbers of the last two changes of a sync, in order. After only one change, the first
/// entry is `None`.
pub(crate) type LastPulse = [Option<u64>; 2];

impl Frame {
    /// The frame's number, if it is complete.
    pub fn number(&self) -> Option<u64> {
        match self.status {
            FrameStatus::Complete(number) => Some(number),
            _ => None,
        }
    }

    /// True unless the frame is part of start-up.
    pub fn is_judged(&self) -> bool {
        matches!(
            self.status,
            FrameStatus::Complete(_) | FrameStatus::Unfinished | FrameStatus::Fragment { .. }
        )
    }

    pub fn is_fragment(&self) -> bool {
        matches!(self.status, FrameStatus::Fragment { .. })
    }

    /// A frame that has these `lines`, and default values otherwise.
    pub fn of_lines(lines: impl Into<Vec<Range<u64>>>) -> Frame {
        Frame { lines: lines.into(), ..Frame::default() }
    }

    /// The lines, without a last line that is cut short.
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

    /// The word at which the VS pulse before the frame starts. If the blanking before the frame
    /// does not contain that start, this is the first word of the blanking.
    pub fn top(&self) -> u64 {
        let [start, end] = self.syncs[0][0];
        let ends_in_blanking = end.is_some_and(|end| end >= self.lead);
        if ends_in_blanking { start.unwrap_or(self.lead).max(self.lead) } else { self.lead }
    }

    /// The number of words from the start of the HS pulse to the start of the last line, or 0 if no
    /// HS pulse comes directly before that line.
    pub fn left(&self) -> u64 {
        let line = &self.lines[self.lines.len() - 1];
        let after_previous =
            |&start: &u64| self.lines.iter().rev().nth(1).is_none_or(|l| start >= l.end);
        self.syncs[1][1][0]
            .filter(after_previous)
            .map_or(0, |start| line.start.saturating_sub(start))
    }

    /// A copy of `tape` from [`Frame::top`] to [`Frame::end`], with `margin` more words on each
    /// side.
    pub fn cut_from(&self, tape: &Tape, margin: u64) -> Tape {
        tape.cut(self.top().saturating_sub(margin)..self.end() + margin)
    }

    /// The frequency of the link clock over the frame's lines, rounded to as few digits as the
    /// resolution of the timestamps allows.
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

/// The place where something first occurs.
#[derive(Debug, Clone)]
pub(crate) struct Place {
    pub frame: FrameStatus,
    /// The index of the line within the frame, from 0.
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
