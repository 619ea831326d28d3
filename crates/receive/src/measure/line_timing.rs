//! Measures the usual length of a line, which distinguishes vertical from horizontal blanking.

use std::collections::BTreeMap;
use std::ops::Range;

use lvdssim_link::Mode;

use super::wiring::{DE, HS, VS, Wiring};
use crate::options::Options;
use crate::sample::tape::Tape;

/// This many equal lines of at least [`SURE_WORDS`] words cannot be start-up noise or a training
/// pattern.
const SURE_LINES: usize = 64;
const SURE_WORDS: u64 = 16;
/// The number of equal lines that is enough if they have the expected width.
const WANTED_LINES: usize = 8;
/// Only this many of the latest pulses are examined. That is more than several frames have.
const MAX_PULSES: usize = 1 << 15;
/// The minimum number of line periods from the start of a frame's last line to the next frame.
pub(crate) const SHORTEST_GAP_LINES: u64 = 3;

/// The timing of the usual line. Lengths are in words, that is, in periods of the link clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LineTiming {
    /// The length of a line without blanking.
    pub active: u64,
    /// The length of a line with blanking. It may be unknown if there are only one or two lines.
    pub total: Option<u64>,
    /// The channel whose DE defines the lines: 0, unless only the DE of channel 1 pulses.
    pub channel: usize,
    /// True if so many equal lines were seen that more words would not change the result.
    pub is_sure: bool,
    /// The number of lines seen that are `active` words long. It is 0 unless those lines make up
    /// more than half of the time for which DE is asserted.
    pub lines: usize,
}

impl LineTiming {
    /// The timing of the usual line on `tape`, or `None` if DE never pulses. `lone_total` is the
    /// expected line period in words, if the expected mode has only one line per frame.
    pub fn of(tape: &Tape, wiring: &Wiring, lone_total: Option<u64>) -> Option<LineTiming> {
        LineTiming::within(tape, wiring, tape.start..tape.end(), lone_total)
    }

    fn within(
        tape: &Tape,
        wiring: &Wiring,
        range: Range<u64>,
        lone_total: Option<u64>,
    ) -> Option<LineTiming> {
        let mut words = Vec::new();
        (0..wiring.channels.count()).find_map(|channel| {
            wiring.read_control(tape, channel, range.clone(), &mut words);
            let mut lines = pulses(&words, DE);
            lines.retain(|line| length(line) <= Mode::MAX_ACTIVE.into());
            let active = usual_length(&lines)?;
            let usual = || lines.iter().filter(|line| length(line) == active);
            let is_majority = 2 * active * usual().count() as u64 > lines.iter().map(length).sum();
            let distance = usual_distance(&lines, active);

            // If a frame has one line, only a sync or the mode can give the line period.
            let divides =
                |total: &u64| *total > active && distance.is_none_or(|all| all % total == 0);
            let of_sync = sync_period(&words, lines.len()).filter(divides);
            let of_lines = || match lines[..] {
                [_] | [_, _] => distance_of_few(&words, &lines, active),
                _ => distance,
            };
            let total = of_sync.or(lone_total.filter(divides)).or_else(of_lines);
            let lines = if is_majority { usual().count() } else { 0 };
            let is_sure = lines >= SURE_LINES && active >= SURE_WORDS;
            Some(LineTiming { active, total, channel, is_sure, lines })
        })
    }

    /// Measures the line period again in `range`, which may be in another mode. Returns `None`
    /// unless enough lines there have the same width as `self`. `height` is the lines per frame, if
    /// known.
    pub fn measured_again(
        &self,
        tape: &Tape,
        wiring: &Wiring,
        range: Range<u64>,
        height: Option<usize>,
    ) -> Option<LineTiming> {
        let enough = match height {
            // With one line per frame, the distance between lines is the frame period.
            Some(1) => return None,
            Some(height) => WANTED_LINES.min(height + 1),
            None => WANTED_LINES,
        };
        let new = LineTiming::within(tape, wiring, range, None)?;
        let is_same_width = (new.active, new.channel) == (self.active, self.channel);
        (is_same_width && new.lines >= enough).then_some(LineTiming { total: new.total, ..*self })
    }

    /// This timing, with the line period as measured before the first stop that follows enough
    /// lines.
    pub fn before_first_stop(
        self,
        tape: &Tape,
        wiring: &Wiring,
        height: Option<usize>,
    ) -> LineTiming {
        let pauses = tape.pauses(tape.start..tape.end()).iter();
        let mut start = tape.start;
        let mut runs = pauses
            .filter(|(_, pause)| pause.kind.is_quiet())
            .map(|(end, _)| std::mem::replace(&mut start, *end)..*end);
        runs.find_map(|run| self.measured_again(tape, wiring, run, height)).unwrap_or(self)
    }

    /// The number of words that [`LineTiming::measured_again`] needs, even if lines become much
    /// longer.
    pub fn words_to_measure(&self) -> u64 {
        4 * WANTED_LINES as u64 * self.total.unwrap_or(self.active)
    }

    /// True if enough lines have the width that `options` expect, so that the match is not by
    /// chance.
    pub fn is_as_wanted(&self, wiring: &Wiring, options: &Options) -> bool {
        let is = |words: u64, pixels: u32| words * wiring.channels.count() as u64 == pixels.into();
        let Some((width, height)) = options.wanted_size() else { return false };
        let wanted_total = options.wanted_mode().map(|mode| mode.horizontal().total().0);
        // A frame of a tiny mode has too few lines for that, so the line period must match too.
        let is_frame = self.lines >= height as usize
            && self.total.zip(wanted_total).is_some_and(|(total, wanted)| is(total, wanted));
        is(self.active, width) && (self.lines >= WANTED_LINES || is_frame)
    }

    /// The length of horizontal blanking in words, or 1 if the line period is unknown.
    pub fn blanking(&self) -> u64 {
        self.total.map_or(1, |total| total.saturating_sub(self.active))
    }

    /// The maximum number of words between two lines of one frame: horizontal blanking, plus just
    /// under half a line. Any longer blanking is vertical.
    pub fn longest_blanking(&self) -> u64 {
        self.blanking() + self.total.unwrap_or(self.active).saturating_sub(1) / 2
    }
}

fn length(pulse: &Range<u64>) -> u64 {
    pulse.end - pulse.start
}

/// The latest pulses of `bit`, as ranges of indexes into `words`. Pulses that are cut off by the
/// start or the end of `words` are left out.
fn pulses(words: &[u8], bit: u8) -> Vec<Range<u64>> {
    let mut pulses = Vec::new();
    let mut end = None;
    let mut at = words.len();
    while at > 0 && pulses.len() < MAX_PULSES {
        let level = words[at - 1] & bit;
        at = words[..at].iter().rposition(|word| word & bit != level).map_or(0, |last| last + 1);
        match end.take() {
            _ if level == 0 => end = Some(at as u64),
            Some(end) if at > 0 => pulses.push(at as u64..end),
            _ => {}
        }
    }
    pulses.reverse();
    pulses
}

/// The pulse length that takes the most time in total. The first pulse of each length is not
/// counted, so that one long pulse cannot outweigh the lines.
pub(crate) fn usual_length(lines: &[Range<u64>]) -> Option<u64> {
    let mut counts = BTreeMap::new();
    for line in lines {
        *counts.entry(length(line)).or_insert(0) += 1;
    }
    let time = |&(length, count): &(u64, u64)| (length * (count - 1), length);
    counts.into_iter().max_by_key(time).map(|(length, _)| length)
}

/// The usual number of words from the start of a line of length `active` to the start of the next
/// line. It is the 33rd percentile and not the median, because in frames of two lines every second
/// distance includes vertical blanking.
pub(crate) fn usual_distance(lines: &[Range<u64>], active: u64) -> Option<u64> {
    let pairs = lines.windows(2).filter(|pair| length(&pair[0]) == active);
    let mut distances: Vec<u64> = pairs.map(|pair| pair[1].start - pair[0].start).collect();
    let third = distances.len().checked_sub(1)? / 3;
    Some(*distances.select_nth_unstable(third).1)
}

/// Like [`usual_distance`], for only one or two whole `lines`. Lines that the capture cuts off
/// count too. Returns `None` if there is only one distance, and it may include vertical blanking.
fn distance_of_few(words: &[u8], lines: &[Range<u64>], active: u64) -> Option<u64> {
    let (first, last) = lines.first().zip(lines.last())?;
    let is_blank = |word: &u8| word & DE == 0;
    let first_blank = words.iter().position(is_blank)? as u64;
    let after_last_blank = words.iter().rposition(is_blank)? as u64 + 1;
    let ends = [
        (first.start.checked_sub(first_blank)?, first_blank > 0),
        (after_last_blank.checked_sub(last.end)?, after_last_blank < words.len() as u64),
    ];

    let mut distances = Vec::from_iter(usual_distance(lines, active));
    let mut shortest_line = active + 1;
    for (blank, has_cut_line) in ends {
        if has_cut_line {
            distances.push(active + blank);
        } else {
            shortest_line = shortest_line.max(active + blank);
        }
    }
    match distances[..] {
        [only] if only >= SHORTEST_GAP_LINES * shortest_line => None,
        _ => distances.into_iter().min(),
    }
}

/// The median period, in words, of the sync that has more pulses. Returns `None` if that sync has
/// fewer than `lines` pulses.
fn sync_period(words: &[u8], lines: usize) -> Option<u64> {
    let sync_pulses = [HS, VS].map(|bit| pulses(words, bit)).into_iter().max_by_key(Vec::len)?;
    let mut periods: Vec<u64> =
        sync_pulses.windows(2).map(|two| two[1].start - two[0].start).collect();
    if sync_pulses.len() < lines {
        return None;
    }
    let middle = periods.len().checked_sub(1)? / 2;
    Some(*periods.select_nth_unstable(middle).1)
}
