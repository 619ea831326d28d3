//! Finds the source that best matches each slot. These matches show how the picture is shifted, and
//! which pixels are wrong with any wiring of the slots.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::distant::{self, Reach};
use super::planes::Planes;
use super::source::{Bits, INSIDE, Placement, Source, ZERO};

/// Every shift of up to this many (pixels, lines) along one axis is tried.
const NEAR: (i64, i64) = (9, 3);
/// The maximum number of distant searches, each for one slot.
const MAX_SEARCHES: usize = 24;
/// The distant searches stop after this many have found nothing better.
const MAX_FAILED_SEARCHES: usize = 3;
/// The maximum number of placements that [`Matcher::combine`] tries.
const MAX_COMBINATIONS: usize = 32;
/// The search along both axes is slow, so it runs only if over 1/N of a slot's clocks are wrong.
const OFF_AXES_DIVISOR: u32 = 64;
/// A match is close if the slot and its source differ at no more than 1/N of the clocks.
const CLOSE_DIVISOR: u32 = 4;
/// Once this many clocks are compared, a source is rejected as unrelated if it differs at more than
/// 1/[`UNRELATED_DIVISOR`] of them.
const ENOUGH_CLOCKS: u32 = 768;
const UNRELATED_DIVISOR: u32 = 3;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Match {
    pub source: Source,
    /// The number of compared clocks at which the slot differs from `source`.
    differing: u32,
    /// The number of sampled clocks at which `source` is inside the picture.
    compared: u32,
    /// `differing`, plus the wrong clocks that a shifted source hides by being outside the picture.
    errors: u32,
}

impl Match {
    pub fn is_close(&self) -> bool {
        CLOSE_DIVISOR * self.differing <= self.compared
    }
}

struct Matcher<'a> {
    planes: Planes<'a>,
    samples: &'a [usize],
    /// For each slot that may carry color, its channel.
    channels: &'a [Option<usize>],
    /// For each channel, the bits that it should carry in each sampled run.
    at_home: Vec<Vec<Bits>>,
    tried: FxHashSet<Placement>,
    matches: Vec<Option<Match>>,
}

/// The best match of each slot for which `channels` gives a channel.
pub(super) fn matches(
    planes: Planes,
    samples: &[usize],
    channels: &[Option<usize>],
) -> Vec<Option<Match>> {
    // Shuffle the samples, so that the first few are representative, and a comparison can stop
    // early.
    let mut shuffled = samples.to_vec();
    shuffled.sort_by_key(|run| run.wrapping_mul(0x9e37_79b9) as u32);
    let samples = &shuffled;
    let mut matcher = Matcher {
        planes,
        samples,
        channels,
        at_home: Vec::new(),
        tried: FxHashSet::default(),
        matches: vec![None; channels.len()],
    };
    let homes = (0..planes.wanted.channels).map(Placement::of);
    matcher.at_home = homes.clone().map(|home| matcher.sampled(home)).collect();
    let mut near: Vec<Placement> = homes.flat_map(near).collect();
    near.sort_by_key(|placement| placement.distance(Placement::of(0)));
    for placement in near {
        matcher.consider(placement);
    }
    matcher.search_distant();
    matcher.combine();
    matcher.matches
}

fn near(home: Placement) -> impl Iterator<Item = Placement> {
    let orientations = [(true, false), (false, true), (true, true)]
        .map(|(mirrored, flipped)| Placement { mirrored, flipped, ..home });
    let across = (-NEAR.0..=NEAR.0).map(move |pixels| home.later(pixels));
    across.chain((-NEAR.1..=NEAR.1).map(move |y| Placement { y, ..home })).chain(orientations)
}

impl Matcher<'_> {
    fn sampled(&self, placement: Placement) -> Vec<Bits> {
        self.samples.iter().map(|&run| self.planes.wanted_in(run, placement)).collect()
    }

    /// Runs a distant search for the slots with the worst matches. The search for a slot is
    /// repeated while its match improves.
    fn search_distant(&mut self) {
        let mut failed = Vec::new();
        let mut last = None;
        let mut may_leave_axes = true;
        for _ in 0..MAX_SEARCHES {
            if failed.len() >= MAX_FAILED_SEARCHES {
                return;
            }
            let is_new = |slot: usize| failed.iter().all(|&other| !self.are_equal(slot, other));
            let unmatched = self.matches.iter().enumerate().filter(|&(slot, _)| is_new(slot));
            let unmatched = unmatched.filter_map(|(slot, found)| {
                Some((slot, found.filter(|found| found.differing > 0)?))
            });
            let next = unmatched
                .min_by_key(|&(slot, found)| (Some(slot) != last, Reverse(found.differing)));
            let Some((slot, before)) = next else { return };
            let is_poor_match = OFF_AXES_DIVISOR * before.differing > before.compared;
            let has_improved = self.search(slot, before, Reach::AlongAxes)
                || is_poor_match
                    && std::mem::take(&mut may_leave_axes)
                    && self.search(slot, before, Reach::Everywhere);
            if !has_improved {
                failed.push(slot);
            }
            last = Some(slot);
        }
    }

    /// True if two slots have the same levels in all sampled runs.
    fn are_equal(&self, one: usize, other: usize) -> bool {
        let slots = &self.planes.sent.slots;
        self.samples.iter().all(|&run| slots[one][run] == slots[other][run])
    }

    /// Searches for the source of `slot` within `reach`. Returns true if that gives a clearly
    /// better match than `before`.
    fn search(&mut self, slot: usize, before: Match, reach: Reach) -> bool {
        // Also try the neighboring placements, where a skewed lane and the other channel would be.
        let word_pixels = self.planes.wanted.channels as i64;
        for found in distant::placements(self.planes, self.samples, (slot, before.source), reach) {
            self.consider(found);
            for pixels in -word_pixels..=word_pixels {
                self.consider(found.later(pixels));
            }
        }
        self.matches[slot].is_some_and(|after| 4 * after.differing < 3 * before.differing)
    }

    /// Tries the horizontal shift of each match with the vertical shifts of the other matches. In a
    /// periodic picture, a slot may show only one of the two shifts.
    fn combine(&mut self) {
        let found = BTreeSet::from_iter(
            self.matches
                .iter()
                .flatten()
                .filter(|matched| matched.is_close())
                .map(|matched| matched.source.placement),
        );
        let lines = BTreeSet::from_iter(found.iter().map(|placement| placement.y));
        let all = lines
            .into_iter()
            .flat_map(|y| found.iter().map(move |&placement| Placement { y, ..placement }));
        for placement in all.take(MAX_COMBINATIONS) {
            self.consider(placement);
        }
    }

    fn consider(&mut self, placement: Placement) {
        if !self.planes.wanted.is_visible(placement) || !self.tried.insert(placement) {
            return;
        }
        let sampled = self.sampled(placement);
        for (slot, channel) in self.channels.iter().enumerate() {
            let Some(channel) = *channel else { continue };
            let rank = |matched: &Match| {
                (matched.errors, matched.source.placement.distance(Placement::of(channel)))
            };
            let best_possible = (0, placement.distance(Placement::of(channel)));
            for bit in (0..=ZERO).rev().filter(|&bit| self.planes.wanted.original(bit) == bit) {
                let best = self.matches[slot].as_ref().map_or((u32::MAX, 0), rank);
                if best <= best_possible {
                    break;
                }
                let source = Source { bit, inverted: false, placement };
                let found = self.compare(slot, channel, source, &sampled, best.0);
                self.matches[slot] =
                    found.filter(|matched| rank(matched) < best).or(self.matches[slot]);
            }
        }
    }

    /// Compares `slot` with `source` and with its inverse, and returns the better match. Returns
    /// `None` if both differ at more than `max_differing` clocks, or are clearly unrelated.
    fn compare(
        &self,
        slot: usize,
        channel: usize,
        source: Source,
        sampled: &[Bits],
        max_differing: u32,
    ) -> Option<Match> {
        let mut unequal = 0;
        let mut compared = 0;
        for (&run, bits) in self.samples.iter().zip(sampled) {
            unequal += ((self.planes.sent.slots[slot][run] ^ bits[source.bit]) & bits[INSIDE])
                .count_ones();
            compared += bits[INSIDE].count_ones();
            let differing = unequal.min(compared - unequal);
            let is_unrelated = compared > ENOUGH_CLOCKS
                && UNRELATED_DIVISOR * differing > compared
                && max_differing < u32::MAX;
            if differing > max_differing || is_unrelated {
                return None;
            }
        }
        let source = Source { inverted: 2 * unequal > compared, ..source };
        let differing = unequal.min(compared - unequal);
        let errors = differing + self.hidden_errors(slot, channel, source, sampled);
        Some(Match { source, differing, compared, errors })
    }

    /// The number of wrong clocks where `source` is outside the picture. There the slot may be
    /// constant, as in blanking, or continue with the adjacent line. Otherwise it is compared with
    /// the unshifted picture, so that a shift cannot win by hiding a fault.
    fn hidden_errors(&self, slot: usize, channel: usize, source: Source, sampled: &[Bits]) -> u32 {
        let mut high = 0;
        let mut low = 0;
        let mut wrong = 0;
        for ((&run, bits), home) in self.samples.iter().zip(sampled).zip(&self.at_home[channel]) {
            let levels = self.planes.sent.slots[slot][run];
            let outside = self.planes.sent.clocks[run] & !bits[INSIDE];
            let at_home = if source.inverted { !home[source.bit] } else { home[source.bit] };
            high |= levels & outside;
            low |= !levels & outside;
            wrong += ((levels ^ at_home) & outside).count_ones();
        }
        let is_harmless = high == 0 || low == 0 || wrong == 0;
        if is_harmless || self.wraps_around(slot, source) { 0 } else { wrong }
    }

    /// True if `slot` carries the end of each line of `source` at the start of the next line, or
    /// the start of each line at the end of the previous line.
    fn wraps_around(&self, slot: usize, source: Source) -> bool {
        let Placement { x, y, .. } = source.placement;
        let placement = Placement {
            x: x - x.signum() * self.planes.wanted.size.0,
            y: y + x.signum(),
            ..source.placement
        };
        y == 0
            && self
                .samples
                .iter()
                .all(|&run| self.planes.differing(run, slot, Source { placement, ..source }) == 0)
    }
}
