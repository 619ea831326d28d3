//! A channel that has no DE, since the wire that should carry it is stuck.

use std::ops::Range;

use lvdssim_link::{Mode, SLOTS};

use super::raster::Changes;
use crate::measure::frame::{Frame, FrameStatus};
use crate::measure::wiring::{CONTROL_LANE, Wiring};
use crate::sample::tape::Tape;

/// The slots of VS and HS have color if they change this often, and mostly with another lane.
const LEAST_CHANGES: usize = 4;

/// The plane among a channel's `planes` that is stuck and seems to be its lane 2: that lane's own, or
/// another if that has color in place of the syncs. `changes` are those of every plane's slots.
pub(super) fn stuck_control(
    tape: &Tape,
    changes: &[[Changes; SLOTS]],
    planes: Range<usize>,
) -> Option<usize> {
    let is_still = |&plane: &usize| {
        let is_one_level = tape.planes[plane]
            .first()
            .is_some_and(|&word| word == 0 || word.count_ones() as usize == SLOTS);
        is_one_level && changes[plane].iter().all(|slot| slot.at.is_empty())
    };
    let control = planes.start + CONTROL_LANE;
    if is_still(&control) {
        return planes.clone().any(|plane| !is_still(&plane)).then_some(control);
    }
    let moves_too = |word: usize| {
        let mut others =
            planes.clone().filter(|&plane| plane != control).map(|plane| &tape.planes[plane]);
        others.any(|words| {
            words[word - 1..words.len().min(word + 2)].iter().any(|near| *near != words[word])
        })
    };
    let of_syncs = changes[control][1..=2].iter().flat_map(|slot| &slot.at);
    let (all, lone) =
        (of_syncs.clone().count(), of_syncs.filter(|&&word| !moves_too(word as usize)).count());
    // A lane that is low may only be idle, the last ones above all.
    let stuck = planes.clone().filter(is_still).min_by_key(|&plane| tape.planes[plane][0] == 0);
    if all >= LEAST_CHANGES && 2 * lone < all { stuck } else { None }
}

/// The frame of `mode` that starts where the lanes have been steady for longest.
pub(super) fn frame(tape: &Tape, wiring: &Wiring, mode: Mode) -> Option<(Frame, Tape)> {
    let channels = wiring.channels.count() as u64;
    let ((width, height), total) = (mode.size(), u64::from(mode.horizontal().total().0) / channels);
    let last = tape.len().checked_sub((u64::from(height) * total) as usize)?;
    let mut moves =
        (1..=last).filter(|&word| tape.planes.iter().any(|words| words[word] != words[word - 1]));
    let (mut before, mut first) = (0, (0, moves.next()?));
    for word in [first.1].into_iter().chain(moves) {
        first = first.max((word - std::mem::replace(&mut before, word), word));
    }
    let starts = (0..u64::from(height)).map(|y| tape.start + first.1 as u64 + y * total);
    let lines: Vec<_> = starts.map(|start| start..start + u64::from(width) / channels).collect();
    let frame =
        Frame { status: FrameStatus::Complete(0), lead: lines[0].start, ..Frame::of_lines(lines) };
    Some((frame.clone(), frame.cut_from(tape, wiring.margin())))
}
