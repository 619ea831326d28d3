//! Where the words of a lane start. The bits of a pixel change together, and only within a line. So
//! a lane that is cut into words at the wrong slot has more changes, and some of them in blanking.

use std::ops::Range;

use lvdssim_link::SLOTS;

use crate::measure::wiring::Route;
use crate::sample::slots::ALL_SLOTS;
use crate::sample::tape::Tape;

/// The words in which changes are counted: a usual panel's vertical blanking and some hundred lines.
const WORDS: usize = 1 << 17;
/// The lines whose ends are looked at.
const LINES: usize = 24;
/// With no lines to go by, a cut is better if it saves this part of the changes.
const SAVED_PARTS: usize = 4;

pub(super) struct Cuts<'a> {
    tape: &'a Tape,
    /// For each plane and each slot at which its words may start, how many differ from the one before.
    changes: Vec<[usize; SLOTS]>,
}

impl<'a> Cuts<'a> {
    pub fn of(tape: &'a Tape) -> Cuts<'a> {
        let of_plane = |words: &Vec<u8>| {
            let changes: Vec<u8> =
                words.windows(2).take(WORDS).map(|pair| pair[0] ^ pair[1]).collect();
            std::array::from_fn(|start| {
                let (slots, pairs) =
                    (ALL_SLOTS >> start, changes.iter().zip(changes.iter().skip(1)));
                pairs.filter(|&(first, next)| first & slots | next & !slots != 0).count()
            })
        };
        Cuts { tape, changes: tape.planes.iter().map(of_plane).collect() }
    }

    /// The delay at which `planes` are cut plainly better than at `delay`, with none of them cut worse.
    /// `lines` are in words from the tape's start, and may be none.
    pub fn better(&self, planes: &[usize], delay: i64, lines: &[Range<i64>]) -> Option<i64> {
        let (counted, lines) = (
            lines.partition_point(|line| line.end < WORDS as i64),
            &lines[..lines.len().min(LINES)],
        );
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
        // A wrong cut adds a change at an end of most lines.
        let saved = if lines.is_empty() { changes / SAVED_PARTS } else { counted / 2 };
        let if_better = |other: i64| {
            let lanes = measure(other);
            let is_no_worse =
                |at: usize| lanes.iter().zip(&current).all(|(new, old)| new[at] <= old[at]);
            let sums = sums(&lanes);
            let is_better =
                sums[0] + lines.len() / 2 < spill || is_no_worse(1) && sums[1] + saved < changes;
            (is_no_worse(0) && is_better).then_some((
                sums[0],
                other != 0,
                sums[1],
                other.abs_diff(delay),
                other,
            ))
        };
        let half = SLOTS as i64 / 2;
        (delay - half..=delay + half).filter_map(if_better).min().map(|best| best.4)
    }

    /// How often a plane's word changes just outside the `lines`, if it has this delay.
    fn spill(&self, plane: usize, delay: i64, lines: &[Range<i64>]) -> usize {
        let word = |at: i64| {
            Route { plane, delay, ..Route::default() }.raw(self.tape, self.tape.start as i64 + at)
        };
        let outside = lines.iter().flat_map(|line| [line.start - 2, line.end]);
        outside.filter(|&at| word(at) != word(at + 1)).count()
    }
}
