//! What a frame's color shows of the link's mode.

use std::ops::Range;

use lvdssim_link::{Bit, Mapping};

use super::frame::Frame;
use super::wiring::{COLOR, Route, Wiring};
use crate::sample::tape::Tape;

/// Whether some color of an 18-bit link on these `routes` is in the top eighth of its range.
pub(super) fn reaches_top(tape: &Tape, routes: &[Route], frame: &Frame) -> bool {
    let (mapping, mut words) = (Mapping::JEIDA_18, Vec::new());
    (0..mapping.lanes()).any(|lane| {
        let top = mapping
            .mask(lane, |bit| matches!(bit, Bit::Color(_, bit) if bit + 3 >= mapping.depth()));
        frame.lines.iter().any(|line| {
            words.resize((line.end - line.start) as usize, 0);
            routes[lane].read(tape, line.start, &mut words);
            words.iter().any(|word| word & top == top)
        })
    })
}

/// Whether there are two channels, which have the same color throughout.
pub(super) fn are_twins(tape: &Tape, wiring: &Wiring, frame: &Frame) -> bool {
    let (odd, even) = wiring.routes.split_at(wiring.lanes);
    let is_alike = |line: &Range<u64>| {
        odd.iter().zip(even).zip(COLOR).all(|((odd, even), color)| {
            let [odd, even] = [odd, even].map(|route| tape.words(route.plane, line.clone()));
            odd.iter().zip(even).fold(0, |unlike, (odd, even)| unlike | odd ^ even) & color == 0
        })
    };
    !even.is_empty() && frame.lines.iter().all(is_alike)
}
