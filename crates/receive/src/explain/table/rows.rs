//! The slot table for a report: every color slot as the panel samples it, over the whole frame.

use std::collections::BTreeMap;

use lvdssim_link::{Bit, Mapping, SLOTS};
use serde::Serialize;

use super::planes::Planes;
use super::source::{self, Fits, Placement, Source, ZERO};
use crate::measure::wiring::Wiring;

/// What one color slot carries, in a frame that is not the expected picture.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MeasuredSlot {
    /// `odd` or `even`, if the link has two channels.
    pub channel: Option<&'static str>,
    /// The number of the lane in its channel.
    pub lane: usize,
    /// The number of the slot in its word, in the order sent.
    pub slot: usize,
    /// The bit that the panel expects in this slot.
    #[serde(serialize_with = "crate::text::display")]
    pub wanted: Bit,
    /// What the slot carries: the name of a bit, `0` or `1`. `None` unless exactly one of these
    /// fits. A bit of the picture below the link's lowest bit has a negative number, as in `R-1`.
    pub carries: Option<String>,
    /// Every bit or level that fits the slot, the most likely first. In a simple picture, several
    /// may fit. The list is empty if the slot matches nothing in the picture. The fields from
    /// `inverted` to `flipped` describe the first entry.
    pub could_be: Vec<String>,
    /// True if the slot carries the inverse of the bit.
    pub inverted: bool,
    /// By how many pixels the slot is late. Negative if it is early.
    pub late_pixels: i64,
    /// By how many lines the slot is late. Negative if it is early.
    pub late_lines: i64,
    /// True if the slot's pixels are sent from right to left.
    pub mirrored: bool,
    /// True if the slot's lines are sent from bottom to top.
    pub flipped: bool,
    /// The number of pixels in the frame at which the slot differs from the wanted bit.
    pub wrong_pixels: u64,
}

impl MeasuredSlot {
    /// True if the slot has wrong pixels because it carries another bit, a constant, an inverted
    /// bit, or a bit of another pixel. False if it is correct, or only has some wrong pixels.
    pub fn is_miswired(&self) -> bool {
        let is_displaced =
            self.late_pixels != 0 || self.late_lines != 0 || self.mirrored || self.flipped;
        let is_other =
            |carried: &String| self.inverted || is_displaced || *carried != self.wanted.to_string();
        self.wrong_pixels > 0 && self.could_be.first().is_some_and(is_other)
    }
}

/// A frame as a panel samples it.
pub(crate) struct Sampled<'a> {
    /// The frame, read with one lane for each plane.
    pub planes: Planes<'a>,
    /// For each run, its number and a mask of the clocks that are compared.
    pub runs: &'a [(usize, u64)],
    /// For each slot, the source that the diagnosis predicts.
    pub likeliest: &'a [Option<Source>],
}

impl Sampled<'_> {
    /// One row for each color slot, for a panel that reads the planes in `wiring.homes` with
    /// `mapping`.
    pub fn rows(&self, wiring: &Wiring, mapping: Mapping) -> Vec<MeasuredSlot> {
        let mut slots = Vec::new();
        for (at, &plane) in wiring.homes.iter().enumerate() {
            let (channel, lane) = wiring.lane(at);
            for (slot, wanted) in mapping.slots(lane).into_iter().enumerate() {
                let Some(bit) = source::of_picture(wanted, mapping.depth()) else { continue };
                let correct = Source { bit, inverted: false, placement: Placement::of(channel) };
                let row = MeasuredSlot {
                    channel: wiring.channels.name(channel),
                    lane,
                    slot,
                    wanted,
                    carries: None,
                    could_be: Vec::new(),
                    inverted: false,
                    late_pixels: 0,
                    late_lines: 0,
                    mirrored: false,
                    flipped: false,
                    wrong_pixels: 0,
                };
                slots.push((SLOTS * plane + slot, correct, row));
            }
        }
        self.count_wrong(&mut slots);

        let mut by_placement = BTreeMap::<_, Vec<_>>::new();
        for (index, correct, row) in &mut slots {
            let likeliest = self.likeliest[*index].unwrap_or(*correct);
            by_placement
                .entry(likeliest.placement)
                .or_default()
                .push((*index, *correct, likeliest, row));
        }
        for (placement, slots) in by_placement {
            let indices: Vec<usize> = slots.iter().map(|&(index, ..)| index).collect();
            let fits = self.planes.fits(self.runs, &indices, placement);
            for ((_, correct, likeliest, row), fits) in slots.into_iter().zip(fits) {
                self.describe(row, correct, likeliest, fits, mapping.depth());
            }
        }
        slots.into_iter().map(|(.., row)| row).collect()
    }

    fn count_wrong(&self, slots: &mut [(usize, Source, MeasuredSlot)]) {
        for of_channel in slots.chunk_by_mut(|(_, a, _), (_, b, _)| a.placement == b.placement) {
            let (_, Source { placement, .. }, _) = of_channel[0];
            for run in 0..self.planes.sent.clocks.len() {
                let bits = self.planes.wanted_in(run, placement);
                for (index, correct, row) in of_channel.iter_mut() {
                    let wrong = correct.differing(self.planes.sent.slots[*index][run], &bits);
                    row.wrong_pixels += u64::from(wrong.count_ones());
                }
            }
        }
    }

    /// Fills in the fields of `row` that say what the slot carries. `correct` is the source that
    /// the slot should carry, and `fits` is what it fits at the placement of `likeliest`.
    fn describe(
        &self,
        row: &mut MeasuredSlot,
        correct: Source,
        likeliest: Source,
        fits: Fits,
        depth: u8,
    ) {
        let mut found: Vec<(usize, bool)> = fits.each().collect();
        found.sort_by_key(|&(bit, inverted)| {
            let is_copy = self.planes.wanted.original(bit) != bit;
            ((bit, inverted) != (likeliest.bit, likeliest.inverted), bit != ZERO, is_copy, inverted)
        });
        let Some(&(first, inverted)) = found.first() else { return };
        let mut originals = 0u32;
        for (bit, inverted) in found {
            let original = 1 << self.planes.wanted.original(bit);
            if originals & original == 0 {
                row.could_be.push(if bit == ZERO && inverted {
                    "1".into()
                } else {
                    source::name(bit, depth)
                });
            }
            originals |= original;
        }
        if let [only] = &row.could_be[..] {
            row.carries = Some(only.clone());
        }
        if first != ZERO {
            let Placement { x, y, mirrored, flipped } = likeliest.placement;
            row.inverted = inverted;
            row.late_pixels = correct.placement.x - x;
            row.late_lines = -y;
            row.mirrored = mirrored;
            row.flipped = flipped;
        }
    }
}
