//! What is to be explained, and what it costs to assume a fault. One wrong bit costs 1.

use lvdssim_link::{Mapping, Picture, SLOTS};

use super::encoding::{Encoding, ORDERS};
use crate::measure::frame::Frame;
use crate::measure::wiring::Wiring;
use crate::sample::tape::Tape;

/// A fault must explain more than one bit.
pub(super) const FAULT: f32 = 1.2;
// Of faults that look alike the commonest wins: the mapping, then a shift, then the depth.
const MAPPING: f32 = FAULT - 0.1;
const SHIFT: f32 = FAULT + 0.05;
const DEPTH: f32 = FAULT + 0.1;
/// More for a mapping of fewer lanes, which has fewer bits to be wrong in.
const FEWER_LANES: f32 = 0.5;
/// Changing a guess is no fault, and only loses a tie.
const GUESS: f32 = 0.1;
/// Of two displacements that fit, the smaller wins.
pub(super) const PER_PIXEL: f32 = 0.001;

pub(crate) struct Evidence<'a> {
    pub tape: &'a Tape,
    pub frame: &'a Frame,
    pub expected: &'a Picture,
    /// What `wiring` and `mapping` give.
    pub shown: &'a Picture,
    pub wiring: &'a Wiring,
    pub mapping: Mapping,
    /// Whether another mapping, or the other channel as the odd one, would be a fault.
    pub mapping_is_firm: bool,
    pub channels_are_firm: bool,
    /// Whether the lanes and their mapping are the design's, and so can be at fault.
    pub has_lanes: bool,
    /// The planes that never move, and those whose levels are unknown.
    pub still: u16,
    pub unknown: u16,
}

impl Evidence<'_> {
    /// What it costs to assume `encoding`.
    pub(super) fn cost(&self, encoding: &Encoding) -> f32 {
        let Encoding {
            mapping,
            order,
            bit_shift,
            shift: (right, down),
            channels_swapped,
            color_skew,
        } = *encoding;
        let fault = |applies: bool, cost: f32| if applies { cost } else { 0.0 };
        let guess = |is_firm: bool, cost: f32| if is_firm { cost } else { GUESS };
        // A lane that moves must be explained, unless the panel does not read it.
        let read = if self.mapping_is_firm { self.mapping.lanes() } else { self.wiring.lanes };
        let left_out = self.wiring.routes.iter().enumerate().filter(|(at, route)| {
            (mapping.lanes()..read).contains(&self.wiring.lane(*at).1)
                && self.still >> route.plane & 1 == 0
        });
        fault(mapping != self.mapping, guess(self.mapping_is_firm, MAPPING))
            + fault(self.mapping_is_firm && mapping.lanes() < self.mapping.lanes(), FEWER_LANES)
            + fault(order != ORDERS[0], FAULT)
            + fault(bit_shift != 0, DEPTH)
            + fault(right != 0, SHIFT + PER_PIXEL * right.abs() as f32)
            + fault(down != 0, SHIFT + PER_PIXEL * down.abs() as f32)
            + fault(channels_swapped, guess(self.channels_are_firm, FAULT))
            + fault(color_skew != 0, FAULT + PER_PIXEL * color_skew.abs() as f32)
            + SLOTS as f32 * left_out.count() as f32
    }
}
