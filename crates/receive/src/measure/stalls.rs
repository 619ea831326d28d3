//! Finds the position of the raster after the clock has stopped. After a gated clock the raster
//! continues where it was, and after a reset it starts over.

use super::frame::Frame;
use super::line_timing::LineTiming;
use super::wiring::{DE, HS, VS, Wiring};
use crate::excerpt::Excerpt;
use crate::sample::pause::{PERIOD_TOLERANCE_DIVISOR, Pause, PauseKind};
use crate::sample::tape::Tape;

/// The maximum number of stalls that are kept: one for each line of a large frame.
pub(crate) const MAX_STALLS: usize = 4096;
/// The uncertainty in the number of words that one stop loses. That number is at least
/// `Pause::beats - 1`, and at most this many more.
const UNCERTAIN_WORDS: u64 = 3;

/// One or more stops between two line starts that are still a whole number of lines apart, counted
/// in words.
#[derive(Clone)]
pub(crate) struct Stall {
    pub stops: Stops,
    pub position: Position,
}

/// The stops since the start of a line.
#[derive(Clone)]
pub(crate) struct Stops {
    /// The first of the stops.
    pub first: Pause,
    /// The place of the first stop.
    pub excerpt: Excerpt,
    /// The number of stops.
    pub count: u64,
    /// True if the first stop comes after start-up.
    pub is_judged: bool,
    /// The number of complete frames before the first stop.
    pub frames_before: u64,
    /// The minimum number of words that were sent during the stops and not sampled.
    lost_words: u64,
    /// The first word after the last stop.
    resumed_at: u64,
}

/// Where in the frame a stall is. `lead` is the number of words from the end of the stall to the
/// start of the next line.
#[derive(Clone, Copy)]
pub(crate) enum Position {
    InLine,
    /// `lines_after` is the number of lines that follow in the same frame. `frame_ends` is true if
    /// vertical blanking ends those lines, and false if something else does, such as the next stop.
    BetweenLines {
        lead: u64,
        lines_after: u64,
        frame_ends: bool,
    },
    /// `lines` is the number of line periods from the start of the last line before the stall to
    /// the start of the next line. `has_vs_after` is true if VS changes between the stall and that
    /// line.
    BetweenFrames {
        lead: u64,
        lines: u64,
        has_vs_after: bool,
    },
    /// No line follows, but HS keeps its phase and VS keeps its level.
    AfterLastLine,
}

/// The blanking before the first line of a capture, which shows how the design leaves reset.
#[derive(Clone, Copy)]
pub(crate) struct FirstLead {
    /// The length of the blanking, in words.
    words: u64,
    /// True if HS pulses before the first line.
    has_hs: bool,
    /// True if VS changes before the first line, and not just as that line starts.
    pub has_vs: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Stalls {
    /// The stalls in order, including those in start-up. At most [`MAX_STALLS`] are kept.
    pub all: Vec<Stall>,
    pub first_lead: Option<FirstLead>,
    /// The number of words from the start of VS to the first line of a frame.
    vs_lead: Option<u64>,
    line_timing: Option<LineTiming>,
    /// The first word of the latest line.
    last_line: Option<u64>,
    /// The stops since the start of the latest line.
    stops: Option<Stops>,
    /// For two successive changes of HS, the number of words from each to the start of the next
    /// line.
    hs_leads: Option<[u64; 2]>,
    /// True if the latest frame directly follows the last stall in `all`.
    follows_stall: bool,
}

impl Stalls {
    /// True if a first line that comes `lead` words after a stop is consistent with a reset.
    /// `of_mode` is the number of words from the start of VS to the first line in the expected
    /// mode.
    pub fn is_lead_of_a_reset(&self, lead: u64, of_mode: Option<u64>) -> bool {
        // A design that sends no HS before its first line leaves reset at the first pixel.
        let at_first_pixel = self.first_lead.is_some_and(|first| !first.has_hs).then_some(0);
        let leads =
            [self.first_lead.map(|first| first.words), self.vs_lead.or(of_mode), at_first_pixel];
        leads.into_iter().flatten().any(|known| known.abs_diff(lead) <= UNCERTAIN_WORDS)
    }

    /// Adds a pause of any kind. The raster ends before `word`.
    pub(super) fn pause(
        &mut self,
        tape: &Tape,
        word: u64,
        pause: &Pause,
        is_judged: bool,
        frames_before: u64,
    ) {
        self.note_end_of_frame(word);
        let keeps_rate = matches!(pause.periods,
            [Some(before), Some(after)]
                if before.abs_diff(after) <= before / PERIOD_TOLERANCE_DIVISOR);
        if pause.kind != PauseKind::Stop || !keeps_rate || self.last_line.is_none() {
            self.last_line = None;
            self.stops = None;
            return;
        }
        let stops = self.stops.get_or_insert_with(|| Stops {
            first: pause.clone(),
            excerpt: tape.excerpt(word),
            count: 0,
            is_judged,
            frames_before,
            lost_words: 0,
            resumed_at: word,
        });
        stops.count += 1;
        stops.lost_words += pause.beats.saturating_sub(1);
        let on_tape =
            tape.pauses(word..u64::MAX).iter().find(|(_, other)| other.time == pause.time);
        stops.resumed_at = on_tape.map_or(word, |(next_word, _)| *next_word);
    }

    /// Adds a frame of any status.
    pub(super) fn frame(&mut self, frame: &Frame, line_timing: LineTiming) {
        self.note_end_of_frame(frame.start());
        self.line_timing = Some(line_timing);
        let has_vs = has_vs_before(frame, line_timing);
        let has_hs = frame.syncs[0][1][0].is_some();
        self.first_lead.get_or_insert(FirstLead {
            words: frame.start() - frame.lead,
            has_hs,
            has_vs,
        });
        if frame.gap.is_some() && frame.top() > frame.lead {
            self.vs_lead.get_or_insert(frame.start() - frame.top());
        }

        // If the clock resumes within a line, the start of that line is calculated from its end.
        let first_line = if frame.start() > frame.lead {
            frame.start()
        } else if let Some(line) = frame.whole_lines().first() {
            line.end.saturating_sub(line_timing.active)
        } else {
            return;
        };
        if let Some((stops, lines)) = self.take_stops_before(first_line) {
            let lead = first_line.saturating_sub(stops.resumed_at);
            let lines_after = frame.lines.len() as u64;
            let position = match lines {
                _ if first_line + UNCERTAIN_WORDS < stops.resumed_at => Position::InLine,
                0 | 1 => Position::BetweenLines { lead, lines_after, frame_ends: false },
                _ => Position::BetweenFrames { lead, lines, has_vs_after: has_vs },
            };
            self.add(Stall { stops, position });
        }
        let last_line = frame.lines[1..].last().map_or(first_line, |line| line.start);
        self.last_line = Some(last_line);
        if let [Some(first), Some(second)] = frame.syncs[1][1]
            && (first..=last_line).contains(&second)
        {
            self.hs_leads = Some([last_line - first, last_line - second]);
        }
    }

    /// Handles the end of the capture, which is the end of `tape`.
    pub(super) fn finish(&mut self, tape: &Tape, wiring: &Wiring) {
        self.note_end_of_frame(tape.end());
        let next_line = self.line_after_hs(tape, wiring);
        if let Some((stops, _)) = next_line.and_then(|line| self.take_stops_before(line)) {
            self.add(Stall { stops, position: Position::AfterLastLine });
        }
    }

    /// The word at which a line would start, calculated from the first two changes of HS after the
    /// stops. Returns `None` if DE or VS changes earlier, as one of them does after a reset.
    fn line_after_hs(&self, tape: &Tape, wiring: &Wiring) -> Option<u64> {
        let line_timing = self.line_timing?;
        let resumed_at = self.stops.as_ref()?.resumed_at;
        let start = resumed_at.checked_sub(1).filter(|&start| start >= tape.start)?;
        let end = tape.end().min(resumed_at + 2 * line_timing.total?);
        let mut control = Vec::new();
        wiring.read_control(tape, line_timing.channel, start..end, &mut control);
        let mut hs_changes =
            (2..control.len()).filter(|&at| (control[at] ^ control[at - 1]) & HS != 0);
        let [first, second] = [hs_changes.next()?, hs_changes.next()?];
        if control[1..=second].iter().any(|word| word & (DE | VS) != control[0] & VS) {
            return None;
        }
        let [earlier_lead, later_lead] = self.hs_leads?;
        let is_same_pulse = (second - first) as u64 == earlier_lead - later_lead;
        Some(start + first as u64 + if is_same_pulse { earlier_lead } else { later_lead })
    }

    /// Removes the stops since the latest line. If the word `next_line` is a whole number of lines
    /// after the start of the latest line, returns the stops and that number.
    fn take_stops_before(&mut self, next_line: u64) -> Option<(Stops, u64)> {
        let stops = self.stops.take()?;
        let total = self.line_timing?.total?;
        let uncertain = UNCERTAIN_WORDS * stops.count;
        let longest = (next_line + stops.lost_words + uncertain).checked_sub(self.last_line?)?;
        (longest.checked_rem(total)? <= uncertain).then_some((stops, longest / total))
    }

    fn add(&mut self, stall: Stall) {
        self.follows_stall = self.all.len() < MAX_STALLS;
        if self.follows_stall {
            self.all.push(stall);
        }
    }

    /// Sets `frame_ends` of the last stall, given that no further line has started before `word`.
    fn note_end_of_frame(&mut self, word: u64) {
        if std::mem::take(&mut self.follows_stall)
            && let Some((last_line, line_timing)) = self.last_line.zip(self.line_timing)
            && let Some(stall) = self.all.last_mut()
            && let Position::BetweenLines { frame_ends, .. } = &mut stall.position
        {
            *frame_ends = word > last_line + line_timing.active + line_timing.longest_blanking();
        }
    }
}

/// True if VS changes in the blanking before `frame`, and not just as its first line starts.
fn has_vs_before(frame: &Frame, line_timing: LineTiming) -> bool {
    frame.syncs[0][0].iter().flatten().any(|change| change + line_timing.active < frame.start())
}
