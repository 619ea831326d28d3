//! Which parts of a capture are judged, and why the others are not.

use std::ops::Range;

use lvdssim_link::Picoseconds;

use super::frame::{Frame, FrameStatus};
use super::framer::Ending;
use crate::judged::{Judged, Skipped, Span};
use crate::sample::pause::PauseKind;
use crate::sample::tape::Tape;

/// The most parts that are listed. The last then stands for all that follow it.
const MAX_SKIPPED: usize = 64;

/// A word, and when it starts if the capture has times.
type Instant = (u64, Option<Picoseconds>);

#[derive(Clone, Default)]
pub(crate) struct Coverage {
    first: Option<Instant>,
    /// Where judging last began, and where it last ended.
    since: u64,
    last: Option<Instant>,
    /// What ended it, unless that was the end of the capture.
    ended_by: Option<&'static str>,
    /// Whether a whole frame has been skipped since then.
    skipped_frame: bool,
    skipped: Vec<Skipped>,
}

impl Coverage {
    /// The word at which judging last began.
    pub fn since(&self) -> u64 {
        self.since
    }

    pub(super) fn begin(&mut self, tape: &Tape, frame: &Frame) {
        let word = frame.start();
        let now = (word, tape.time(word, 0));
        self.add_skipped(
            now,
            if frame.is_fragment() { "before the first whole line" } else { "start-up" },
        );
        self.first.get_or_insert(now);
        self.since = word;
    }

    pub(super) fn skip(&mut self, frame: FrameStatus) {
        self.skipped_frame |= frame == FrameStatus::Unknown;
    }

    pub(super) fn end(&mut self, tape: &Tape, word: u64, ending: &Ending) {
        self.ended_by = match ending {
            Ending::Capture => None,
            Ending::Pause(pause) if pause.kind == PauseKind::Stop => Some("the link stops"),
            Ending::Pause(pause) if pause.kind == PauseKind::DumpOff => Some("the dump is off"),
            Ending::Pause(_) => Some("the clock fails"),
            Ending::UnknownDe => Some("DE is unknown"),
            Ending::Endless => Some("DE has no blanking"),
        };
        // The next word may be on the far side of a pause.
        let time = tape.time(word.saturating_sub(1), lvdssim_link::SLOTS);
        self.last = Some((word, tape.end_time.filter(|_| self.ended_by.is_none()).or(time)));
    }

    pub(super) fn finish(&mut self, tape: &Tape) {
        if self.first.is_none() || self.ended_by.is_some() {
            self.add_skipped((tape.end(), tape.end_time), "");
            if let Some(last) = self.skipped.last_mut() {
                last.why = match self.ended_by {
                    Some(cause) => format!("{cause}, and no complete frame follows"),
                    None => "there is no complete frame".into(),
                };
            }
        }
    }

    fn add_skipped(&mut self, until: Instant, what: &str) {
        let from = self.last.unwrap_or((0, until.1.map(|_| Picoseconds(0))));
        let mut why = self.ended_by.map_or(what.into(), |cause| format!("{cause}; {what}"));
        if std::mem::take(&mut self.skipped_frame) {
            why += ", with a frame that begins with unknown levels";
        }
        if self.skipped.len() < MAX_SKIPPED {
            self.skipped.extend((from != until).then(|| Skipped { span: span(from..until), why }));
        } else if let Some(Skipped { span: last, why }) = self.skipped.last_mut() {
            last.to = until.1;
            last.words.iter_mut().for_each(|words| words.end = until.0);
            *why = "many more start-ups, between which the link is judged".into();
        }
    }

    pub fn judged(&self, not_checked: Vec<String>) -> Judged {
        let all = self.first.zip(self.last).map(|(first, last)| span(first..last));
        Judged { span: all.unwrap_or_default(), skipped: self.skipped.clone(), not_checked }
    }
}

fn span(Range { start, end }: Range<Instant>) -> Span {
    match start.1.zip(end.1) {
        Some((from, to)) => Span::between(from, to),
        None => Span { words: Some(start.0..end.0), ..Span::default() },
    }
}
