//! Finds the slot at which the words of a lane start. The bits of a pixel change together, and only
//! within a line. So a lane that is split into words at the wrong slot has more changes, and some
//! of those changes are in blanking.

use std::ops::Range;

use lvdssim_link::SLOTS;

use crate::measure::wiring::Route;
use crate::sample::slots::ALL_SLOTS;
use crate::sample::tape::Tape;

/// The number of words in which changes are counted: the vertical blanking of a typical panel, and
/// about a hundred lines.
const WORDS: usize = 1 << 17;
/// The number of lines whose ends are examined.
const LINES: usize = 24;
/// If no lines are known, another word boundary is better if it removes more than 1 / this value of
/// the changes.
const SAVING_DIVISOR: usize = 4;

pub(super) struct WordBoundaries<'a> {
    tape: &'a Tape,
    /// For each plane and each possible start slot, the number of words that differ from the
    /// previous word.
    changes: Vec<[usize; SLOTS]>,
}

impl<'a> WordBoundaries<'a> {
    pub fn of(tape: &'a Tape) -> WordBoundaries<'a> {
        let of_plane = |words: &Vec<u8>| {
            let changes: Vec<u8> =
                words.windows(2).take(WORDS).map(|pair| pair[0] ^ pair[1]).collect();
            std::array::from_fn(|start| {
                let slots = ALL_SLOTS >> start;
                let pairs = changes.iter().zip(changes.iter().skip(1));
                pairs.filter(|&(first, next)| first & slots | next & !slots != 0).count()
            })
        };
        WordBoundaries { tape, changes: tape.planes.iter().map(of_plane).collect() }
    }

    /// Finds a delay, in slots, that gives `planes` clearly better word boundaries than `delay`
    /// does, and makes no plane worse. `lines` are in words from the start of the tape, and may be
    /// empty.
    pub fn better(&self, planes: &[usize], delay: i64, lines: &[Range<i64>]) -> Option<i64> {
        let counted = lines.partition_point(|line| line.end < WORDS as i64);
        let lines = &lines[..lines.len().min(LINES)];
        let measure = |delay: i64| -> Vec<[usize; 2]> {
            let changes =
                |plane: usize| self.changes[plane][delay.rem_euclid(SLOTS as i64) as usize];
            planes.iter().map(|&plane| [self.spill(plane, delay, lines), changes(plane)]).collect()
        };
        let sums = |lanes: &[[usize; 2]]| {
            [0, 1].map(|at| lanes.iter().map(|lane| lane[at]).sum::<usize>())
        };
        let current = measure(delay);
        let [spill, changes] = sums(&current);
        // A wrong boundary adds a change at one end of most lines.
        let saved = if lines.is_empty() { changes / SAVING_DIVISOR } else { counted / 2 };
        let if_better = |other: i64| {
            let lanes = measure(other);
            let is_no_worse =
                |at: usize| lanes.iter().zip(&current).all(|(new, old)| new[at] <= old[at]);
            let [new_spill, new_changes] = sums(&lanes);
            let is_better = new_spill + lines.len() / 2 < spill
                || is_no_worse(1) && new_changes + saved < changes;
            (is_no_worse(0) && is_better).then_some((
                new_spill,
                other != 0,
                new_changes,
                other.abs_diff(delay),
                other,
            ))
        };
        let half = SLOTS as i64 / 2;
        (delay - half..=delay + half).filter_map(if_better).min().map(|(.., best)| best)
    }

    /// The number of times that the word of `plane` changes just outside the `lines`, if the plane
    /// is read with `delay`.
    fn spill(&self, plane: usize, delay: i64, lines: &[Range<i64>]) -> usize {
        let word = |at: i64| {
            Route { plane, delay, ..Route::default() }.raw(self.tape, self.tape.start as i64 + at)
        };
        let outside = lines.iter().flat_map(|line| [line.start - 2, line.end]);
        outside.filter(|&at| word(at) != word(at + 1)).count()
    }
}
