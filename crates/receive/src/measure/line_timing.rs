//! The usual line, by which a vertical gap is told from a horizontal one.

use std::collections::BTreeMap;
use std::ops::Range;

use lvdssim_link::Mode;

use super::wiring::{DE, HS, VS, Wiring};
use crate::options::Options;
use crate::sample::tape::Tape;

/// This many like lines, each at least this long, are no start-up noise and no training pattern.
const SURE_LINES: usize = 64;
const SURE_WORDS: u64 = 16;
/// The same for lines that are as wide as they should be.
const WANTED_LINES: usize = 8;
/// The pulses that are looked at, the latest: more than a few frames have.
const MAX_PULSES: usize = 1 << 15;
/// From the start of a frame's last line to the next frame, there are at least this many lines.
pub(crate) const SHORTEST_GAP_LINES: u64 = 3;

#[derive(Debug, Clone, Copy)]
pub(crate) struct LineTiming {
    /// The words of a line, without and with blanking. One line alone may not show the latter.
    pub active: u64,
    pub total: Option<u64>,
    /// The channel whose DE makes the lines: the first, unless only the second has any.
    pub channel: usize,
    /// Whether more words could not change it.
    pub is_sure: bool,
    /// The lines that are alike, if they take most of the time for which DE is asserted.
    pub lines: usize,
}

impl LineTiming {
    /// The usual line on `tape`, if DE pulses at all. `lone_total` is the length that a line is
    /// meant to have if it is the only one of its frame.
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
            let is_most = 2 * active * usual().count() as u64 > lines.iter().map(length).sum();
            let distance = usual_distance(&lines, active);

            // In a frame of one line, only a sync or the mode can tell a line from a frame.
            let divides =
                |total: &u64| *total > active && distance.is_none_or(|all| all % total == 0);
            let of_sync = sync_period(&words, lines.len()).filter(divides);
            let of_lines = || match lines[..] {
                [_] | [_, _] => distance_of_few(&words, &lines, active),
                _ => distance,
            };
            let total = of_sync.or(lone_total.filter(divides)).or_else(of_lines);
            let lines = if is_most { usual().count() } else { 0 };
            let is_sure = lines >= SURE_LINES && active >= SURE_WORDS;
            Some(LineTiming { active, total, channel, is_sure, lines })
        })
    }

    /// The usual line in `range`, which may be in another mode. There is none unless enough lines
    /// there are as wide as this one. A frame has `height` lines, if that is known.
    pub fn measured_again(
        &self,
        tape: &Tape,
        wiring: &Wiring,
        range: Range<u64>,
        height: Option<usize>,
    ) -> Option<LineTiming> {
        let enough = match height {
            // The distance between lines is then that between frames.
            Some(1) => return None,
            Some(height) => WANTED_LINES.min(height + 1),
            None => WANTED_LINES,
        };
        let new = LineTiming::within(tape, wiring, range, None)?;
        let is_alike = (new.active, new.channel) == (self.active, self.channel);
        (is_alike && new.lines >= enough).then_some(LineTiming { total: new.total, ..*self })
    }

    /// This line, with the blanking that it has before the first stop that follows some lines.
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

    /// How many words have enough lines for [`LineTiming::measured_again`], even if those are far longer.
    pub fn words_to_measure(&self) -> u64 {
        4 * WANTED_LINES as u64 * self.total.unwrap_or(self.active)
    }

    /// Whether there are some lines of the width that `options` want, which chance does not give.
    pub fn is_as_wanted(&self, wiring: &Wiring, options: &Options) -> bool {
        let is = |words: u64, pixels: u32| words * wiring.channels.count() as u64 == pixels.into();
        let Some((width, height)) = options.wanted_size() else { return false };
        let wanted_total = options.wanted_mode().map(|mode| mode.horizontal().total().0);
        // The frame of a tiny mode has too few lines, so their distance must be right too.
        let is_frame = self.lines >= height as usize
            && self.total.zip(wanted_total).is_some_and(|(total, wanted)| is(total, wanted));
        is(self.active, width) && (self.lines >= WANTED_LINES || is_frame)
    }

    /// The words between two lines.
    pub fn blanking(&self) -> u64 {
        self.total.map_or(1, |total| total.saturating_sub(self.active))
    }

    /// The most words between two lines of one frame: blanking and under half a line more.
    pub fn longest_blanking(&self) -> u64 {
        self.blanking() + self.total.unwrap_or(self.active).saturating_sub(1) / 2
    }
}

fn length(pulse: &Range<u64>) -> u64 {
    pulse.end - pulse.start
}

/// The latest times for which `bit` is set, of those whose start and end both show.
fn pulses(words: &[u8], bit: u8) -> Vec<Range<u64>> {
    let (mut pulses, mut end) = (Vec::new(), None);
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

/// The length that takes the most time. A length's first pulse does not count, so that one long
/// pulse cannot outweigh the lines.
fn usual_length(lines: &[Range<u64>]) -> Option<u64> {
    let mut counts = BTreeMap::new();
    lines.iter().for_each(|line| *counts.entry(length(line)).or_insert(0) += 1);
    let time = |&(length, count): &(u64, u64)| (length * (count - 1), length);
    counts.into_iter().max_by_key(time).map(|(length, _)| length)
}

/// From the start of a usual line to the next start. It is the value a third of the way up, since
/// in frames of two lines every other distance is a vertical gap.
fn usual_distance(lines: &[Range<u64>], active: u64) -> Option<u64> {
    let pairs = lines.windows(2).filter(|pair| length(&pair[0]) == active);
    let mut distances: Vec<u64> = pairs.map(|pair| pair[1].start - pair[0].start).collect();
    let third = distances.len().checked_sub(1)? / 3;
    Some(*distances.select_nth_unstable(third).1)
}

/// The same for one or two whole `lines`, where the lines that the capture cuts off count too. There
/// is none if the only distance may be vertical blanking.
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

/// The period of the sync that pulses more often than the `lines`, if one keeps a steady beat.
fn sync_period(words: &[u8], lines: usize) -> Option<u64> {
    let often = [HS, VS].map(|bit| pulses(words, bit)).into_iter().max_by_key(Vec::len)?;
    let mut periods: Vec<u64> = often.windows(2).map(|two| two[1].start - two[0].start).collect();
    let middle = periods.len().checked_sub(1).filter(|_| often.len() >= lines)? / 2;
    Some(*periods.select_nth_unstable(middle).1)
}
