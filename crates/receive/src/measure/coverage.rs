//! Which parts of a capture are judged, and why the others are not.

use std::ops::Range;

use lvdssim_link::Picoseconds;

use super::frame::{Frame, FrameStatus};
use super::framer::Ending;
use crate::judged::{Judged, Skipped, Span};
use crate::sample::pause::PauseKind;
use crate::sample::tape::Tape;

/// The maximum number of skipped parts that are listed. The last one is extended over any more.
const MAX_SKIPPED: usize = 64;

/// The number of a word, and its start time if the capture has times.
type Instant = (u64, Option<Picoseconds>);

#[derive(Clone, Default)]
pub(crate) struct Coverage {
    /// Where judging first began.
    first: Option<Instant>,
    /// The word at which judging last began.
    since: u64,
    /// Where judging last ended.
    last: Option<Instant>,
    /// Why judging last ended, or `None` if the capture ended.
    ended_by: Option<&'static str>,
    /// True if the part that is being skipped has a whole frame that begins with unknown levels.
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
        // Use the end of the previous word, because a pause may come before `word`.
        let time = tape.time(word.saturating_sub(1), lvdssim_link::SLOTS);
        let capture_end = if self.ended_by.is_none() { tape.end_time } else { None };
        self.last = Some((word, capture_end.or(time)));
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
        let (until_word, until_time) = until;
        let from = self.last.unwrap_or((0, until_time.map(|_| Picoseconds(0))));
        let mut why = self.ended_by.map_or(what.into(), |cause| format!("{cause}; {what}"));
        if std::mem::take(&mut self.skipped_frame) {
            why += ", with a frame that begins with unknown levels";
        }
        if self.skipped.len() < MAX_SKIPPED {
            self.skipped.extend((from != until).then(|| Skipped { span: span(from..until), why }));
        } else if let Some(Skipped { span: last, why }) = self.skipped.last_mut() {
            last.to = until_time;
            if let Some(words) = &mut last.words {
                words.end = until_word;
            }
            *why = "many more start-ups, between which the link is judged".into();
        }
    }

    pub fn judged(&self, not_checked: Vec<String>) -> Judged {
        let all = self.first.zip(self.last).map(|(first, last)| span(first..last));
        Judged { span: all.unwrap_or_default(), skipped: self.skipped.clone(), not_checked }
    }
}

fn span(range: Range<Instant>) -> Span {
    let Range { start: (start_word, start_time), end: (end_word, end_time) } = range;
    match start_time.zip(end_time) {
        Some((from, to)) => Span::between(from, to),
        None => Span { words: Some(start_word..end_word), ..Span::default() },
    }
}
