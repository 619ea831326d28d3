//! Tests on the colors of a frame, which hint at a wrong color depth or number of channels.

use std::ops::Range;

use lvdssim_link::{Bit, Mapping};

use super::frame::Frame;
use super::wiring::{COLOR, Route, Wiring};
use crate::sample::tape::Tape;

/// True if some color is in the top eighth of its range, when `frame` is read as an 18-bit link.
/// `routes` tells which sampled wire is each lane.
pub(super) fn reaches_top(tape: &Tape, routes: &[Route], frame: &Frame) -> bool {
    let mapping = Mapping::JEIDA_18;
    let mut words = Vec::new();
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

/// True if there are two channels, and their colors are equal in every active word of `frame`.
pub(super) fn channels_are_equal(tape: &Tape, wiring: &Wiring, frame: &Frame) -> bool {
    let (odd, even) = wiring.routes.split_at(wiring.lanes);
    let is_equal = |line: &Range<u64>| {
        odd.iter().zip(even).zip(COLOR).all(|((odd, even), color)| {
            let [odd, even] = [odd, even].map(|route| tape.words(route.plane, line.clone()));
            odd.iter().zip(even).fold(0, |diff, (odd, even)| diff | odd ^ even) & color == 0
        })
    };
    !even.is_empty() && frame.lines.iter().all(is_equal)
}
