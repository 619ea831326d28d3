//! The table as a report gives it: every color slot as the panel samples it, over the whole frame.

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
    /// `odd` or `even`, on two channels.
    pub channel: Option<&'static str>,
    /// Its lane's number in the channel.
    pub lane: usize,
    /// Its number in the word, in the order sent.
    pub slot: usize,
    /// What the panel takes it for.
    #[serde(serialize_with = "crate::text::display")]
    pub wanted: Bit,
    /// A bit's name, `0` or `1`, unless the picture cannot tell. A bit of the picture that is below
    /// the link's lowest has a negative number, as in `R-1`.
    pub carries: Option<String>,
    /// All that it fits, the likeliest first. Several are alike in a plain picture, and none fits a
    /// slot that has nothing of the picture. The fields below are about the first.
    pub could_be: Vec<String>,
    /// Whether it has the inverse of that bit.
    pub inverted: bool,
    /// How far it is behind the pixel that it should carry.
    pub late_pixels: i64,
    /// The same in lines.
    pub late_lines: i64,
    /// Whether its pixels come from right to left.
    pub mirrored: bool,
    /// Whether its lines come from the bottom up.
    pub flipped: bool,
    /// The pixels of the frame at which it is not the wanted bit.
    pub wrong_pixels: u64,
}

impl MeasuredSlot {
    /// Whether it carries something other than the wanted bit of its own pixel, and not only has
    /// wrong pixels.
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
    /// A lane for each plane.
    pub planes: Planes<'a>,
    /// For each run, the clocks that count.
    pub runs: &'a [(usize, u64)],
    /// For each slot, what it is thought to carry.
    pub likeliest: &'a [Option<Source>],
}

impl Sampled<'_> {
    /// The rows of a panel that reads the homes of `wiring` with `mapping`.
    pub fn rows(&self, wiring: &Wiring, mapping: Mapping) -> Vec<MeasuredSlot> {
        let mut slots = Vec::new();
        for (at, &plane) in wiring.homes.iter().enumerate() {
            let (channel, lane) = wiring.lane(at);
            for (slot, wanted) in mapping.slots(lane).into_iter().enumerate() {
                let Some(bit) = source::of_picture(wanted, mapping.depth()) else { continue };
                let right = Source { bit, inverted: false, placement: Placement::of(channel) };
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
                slots.push((SLOTS * plane + slot, right, row));
            }
        }
        self.count_wrong(&mut slots);

        let mut by_placement = BTreeMap::<_, Vec<_>>::new();
        for (index, right, row) in &mut slots {
            let likeliest = self.likeliest[*index].unwrap_or(*right);
            by_placement
                .entry(likeliest.placement)
                .or_default()
                .push((*index, *right, likeliest, row));
        }
        for (placement, slots) in by_placement {
            let indices: Vec<usize> = slots.iter().map(|entry| entry.0).collect();
            let fits = self.planes.fits(self.runs, &indices, placement);
            for ((_, right, likeliest, row), fits) in slots.into_iter().zip(fits) {
                self.describe(row, right, likeliest, fits, mapping.depth());
            }
        }
        slots.into_iter().map(|entry| entry.2).collect()
    }

    fn count_wrong(&self, slots: &mut [(usize, Source, MeasuredSlot)]) {
        for of_channel in slots.chunk_by_mut(|a, b| a.1.placement == b.1.placement) {
            for run in 0..self.planes.sent.clocks.len() {
                let bits = self.planes.wanted_in(run, of_channel[0].1.placement);
                for (index, right, row) in of_channel.iter_mut() {
                    let wrong = right.differing(self.planes.sent.slots[*index][run], &bits);
                    row.wrong_pixels += u64::from(wrong.count_ones());
                }
            }
        }
    }

    /// Fills in what a slot carries that should carry `right`, and has these `fits`.
    fn describe(
        &self,
        row: &mut MeasuredSlot,
        right: Source,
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
        row.carries = row.could_be.first().filter(|_| row.could_be.len() == 1).cloned();
        if first != ZERO {
            let Placement { x, y, mirrored, flipped } = likeliest.placement;
            (row.inverted, row.late_pixels, row.late_lines) = (inverted, right.placement.x - x, -y);
            (row.mirrored, row.flipped) = (mirrored, flipped);
        }
    }
}
