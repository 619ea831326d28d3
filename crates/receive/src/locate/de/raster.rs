//! Measures how much one slot of one lane looks like DE, and how much a neighboring slot looks like
//! a sync.

use std::ops::Range;

use lvdssim_link::{Mode, SLOTS};

use crate::measure::line_timing::{usual_distance, usual_length};
use crate::sample::slots::{ALL_SLOTS, FIRST_SLOT};
use crate::sample::tape::Tape;

/// The maximum number of changes that are recorded for a slot. The lines of a real frame need
/// fewer.
const MAX_CHANGES: usize = 4096;
/// The number of lines that are used to compare two rasters. It is small, because every raster is
/// compared with every other.
const COMPARED_LINES: usize = 96;
/// A line counts as typical if it is within 1 / this value of the typical length and distance.
const LINE_TOLERANCE_DIVISOR: i64 = 8;
/// A slot is still treated as a sync if one of its changes in this many is inside a line.
const CHANGES_PER_STRAY: usize = 50;
/// A slot needs more changes than this to be recognized as HS.
const MIN_HS_CHANGES: usize = 8;
/// At most one change of HS in this many may deviate from the line period.
const HS_CHANGES_PER_OUTLIER: usize = 200;

/// The positions at which a slot changes, in words from the start of the tape.
#[derive(Default)]
pub(super) struct Changes {
    pub at: Vec<i64>,
    starts_high: bool,
    /// The word up to which changes were recorded.
    end: i64,
}

impl Changes {
    /// The slot's level, if it never changes.
    pub fn level(&self) -> Option<bool> {
        self.at.is_empty().then_some(self.starts_high)
    }

    /// The changes of each slot of a plane.
    pub fn of(words: &[u8]) -> [Changes; SLOTS] {
        let first = words.first().copied().unwrap_or(0);
        let mut slots: [Changes; SLOTS] = std::array::from_fn(|slot| Changes {
            at: Vec::new(),
            starts_high: first << slot & FIRST_SLOT != 0,
            end: words.len() as i64,
        });
        let mut followed = ALL_SLOTS;
        for (at, pair) in (1..).zip(words.windows(2)) {
            let mut changed = (pair[0] ^ pair[1]) & followed;
            while changed != 0 {
                let bit = changed.trailing_zeros() as usize;
                let slot = &mut slots[SLOTS - 1 - bit];
                slot.at.push(at);
                if slot.at.len() == MAX_CHANGES {
                    slot.end = at;
                    followed &= !(1 << bit);
                }
                changed &= changed - 1;
            }
            if followed == 0 {
                break;
            }
        }
        slots
    }
}

/// Where a raster has vertical blanking.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gaps {
    None,
    OneSide,
    BothSides,
}

/// The pulses of one slot at one level, treated as lines. Positions and lengths are in words.
pub(super) struct Raster {
    pub plane: usize,
    pub slot: usize,
    pub high: bool,
    pub lines: Vec<Range<i64>>,
    /// The typical length of a line, without blanking.
    pub active: i64,
    /// The typical distance from the start of one line to the start of the next.
    pub period: Option<i64>,
    /// The share of the total pulse time that is in lines of the typical length and distance.
    pub purity: f64,
    pub gaps: Gaps,
    /// The maximum number of consecutive lines without a vertical gap.
    pub height: usize,
}

/// How another slot behaves relative to the lines of a raster.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Neighbor {
    /// The slot changes only between lines, so it is a sync.
    Pulses,
    /// The slot never changes, as for a sync that the design does not use.
    Constant,
    /// The slot is a sync whose pulses extend into the lines.
    Overlaps,
    Color,
}

impl Raster {
    pub fn of(tape: &Tape, place: (usize, usize), changes: &Changes, high: bool) -> Option<Raster> {
        let edges = changes.at.get(usize::from(changes.starts_high == high)..)?;
        let lines: Vec<Range<i64>> = edges.chunks_exact(2).map(|pair| pair[0]..pair[1]).collect();
        let length = |line: &Range<i64>| line.end - line.start;
        let pulses = Vec::from_iter(lines.iter().map(|line| line.start as u64..line.end as u64));
        let active = usual_length(&pulses).filter(|&active| active <= Mode::MAX_ACTIVE.into())?;
        let period = usual_distance(&pulses, active).map(|period| period as i64);
        let active = active as i64;
        let distances = lines.windows(2).map(|pair| pair[1].start - pair[0].start);
        let usual = period.unwrap_or(active + 1);
        let good = lines.iter().zip([usual].into_iter().chain(distances)).filter(|(line, from)| {
            (length(line) - active).abs() <= active / LINE_TOLERANCE_DIVISOR
                && *from >= usual - usual / LINE_TOLERANCE_DIVISOR
        });
        let good: i64 = good.map(|(line, _)| length(line)).sum();
        let purity = good as f64 / lines.iter().map(length).sum::<i64>() as f64;

        let is_gap = |blank: Range<i64>| {
            let on_tape = |word: i64| tape.start + word as u64;
            blank.end - blank.start > usual - active + (usual - 1) / 2
                && tape.pauses(on_tape(blank.start) + 1..on_tape(blank.end) + 1).is_empty()
        };
        let before = changes.starts_high != high && is_gap(0..lines[0].start);
        let after = edges.len() % 2 == 0 && is_gap(lines[lines.len() - 1].end..changes.end);
        let between = lines.windows(2).any(|pair| is_gap(pair[0].end..pair[1].start));
        let gaps = match (between || before && after, before || after) {
            (true, _) => Gaps::BothSides,
            (_, true) => Gaps::OneSide,
            _ => Gaps::None,
        };
        let frames = lines.chunk_by(|one, next| !is_gap(one.end..next.start));
        let (plane, slot) = place;
        let height = frames.map(<[_]>::len).max()?;
        Some(Raster { plane, slot, high, lines, active, period, purity, gaps, height })
    }

    /// The share of the lines of `other` whose midpoints are inside a line of this raster. Only the
    /// time that was recorded for both rasters counts.
    pub fn contained_share(&self, other: &Raster) -> f64 {
        let end = self.lines[self.lines.len() - 1].end;
        let middles = other
            .lines
            .iter()
            .take(COMPARED_LINES)
            .map(|line| line.start.midpoint(line.end))
            .take_while(|&middle| middle <= end);
        let is_contained = |middle: &i64| {
            let outer = self.lines.get(self.lines.partition_point(|outer| outer.end < *middle));
            outer.is_some_and(|outer| outer.start <= middle + 1)
        };
        middles.clone().filter(is_contained).count() as f64 / middles.count().max(1) as f64
    }

    /// True if each line of `other` is inside a line of this raster.
    pub fn contains(&self, other: &Raster) -> bool {
        self.active >= other.active && self.lines.len() > 1 && self.contained_share(other) == 1.0
    }

    /// True if `other` pulses once in every line period, also during vertical blanking.
    pub fn has_line_sync_in(&self, other: &Changes) -> bool {
        let line = self.period.unwrap_or(0);
        let span = self.lines[0].start - 2 * line..=self.lines[self.lines.len() - 1].end + 2 * line;
        let at: Vec<i64> = other.at.iter().copied().filter(|at| span.contains(at)).collect();
        let outliers = at.windows(3).filter(|three| three[2] - three[0] != line).count();
        let continues = at.len() > 2 * self.lines.len() || other.at.len() == MAX_CHANGES;
        self.gaps > Gaps::None
            && continues
            && at.len() > MIN_HS_CHANGES
            && outliers * HS_CHANGES_PER_OUTLIER <= at.len()
    }

    /// Classifies the slot `other`, whose bits are `words` words later on the tape than those of
    /// this raster. Also returns how often `other` changes between the first line and the last.
    pub fn neighbor(&self, other: &Changes, words: i64) -> (Neighbor, usize) {
        let span = self.lines[0].start..=self.lines[self.lines.len() - 1].end;
        let (mut during, mut inside, mut aligned) = (0, 0, 0);
        let mut lines = self.lines.iter().peekable();
        for at in other.at.iter().map(|at| at - words).filter(|at| span.contains(at)) {
            while lines.next_if(|line| line.end < at).is_some() {}
            let Some(line) = lines.peek() else { break };
            during += 1;
            aligned += usize::from(at == line.start || at == line.end);
            inside += usize::from(line.start < at && at < line.end);
        }
        let count = other.at.len();
        let neighbor = if count == 0 {
            Neighbor::Constant
        } else if aligned > 0 && aligned + 2 >= count {
            Neighbor::Color
        } else if inside * CHANGES_PER_STRAY <= during && (during > 0 || count < MAX_CHANGES) {
            Neighbor::Pulses
        } else if during > 0 && inside <= self.lines.len() + 1 && inside + aligned < count {
            Neighbor::Overlaps
        } else {
            Neighbor::Color
        };
        (neighbor, during)
    }
}
