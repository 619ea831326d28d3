//! For each slot, the source that it is most like. It shows where the picture has gone, and which
//! pixels are wrong however the slots are wired.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::distant::{self, Reach};
use super::planes::Planes;
use super::source::{Bits, INSIDE, Placement, Source, ZERO};

/// The pixels and the lines within which every placement along an axis is tried.
const NEAR: (i64, i64) = (9, 3);
/// How many slots are looked for further off, and after how many in vain that is given up.
const PROBES: usize = 24;
const PROBES_IN_VAIN: usize = 3;
const COMBINATIONS: usize = 32;
/// A slot is looked for off the axes, which takes long, only if over this part of it is wrong.
const DAMAGE_PARTS: u32 = 64;
/// A slot is like its source if they differ at no more than this part of the clocks.
const ALIKE_PARTS: u32 = 4;
/// It has nothing to do with it if, of so many clocks, they differ at more than this part.
const TELLING_CLOCKS: u32 = 768;
const CHANCE_PARTS: u32 = 3;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Match {
    pub source: Source,
    /// The clocks at which it differs from that, and all at which that is inside the picture.
    differing: u32,
    compared: u32,
    /// The former, and those that a displaced source only puts out of sight.
    errors: u32,
}

impl Match {
    pub fn is_alike(&self) -> bool {
        ALIKE_PARTS * self.differing <= self.compared
    }
}

struct Seeker<'a> {
    planes: Planes<'a>,
    samples: &'a [usize],
    /// For each slot that may carry color, its channel.
    channels: &'a [Option<usize>],
    /// For each channel, what it should carry in the samples.
    at_home: Vec<Vec<Bits>>,
    tried: FxHashSet<Placement>,
    matches: Vec<Option<Match>>,
}

/// The best match of each slot that has one of `channels`.
pub(super) fn matches(
    planes: Planes,
    samples: &[usize],
    channels: &[Option<usize>],
) -> Vec<Option<Match>> {
    // Mixed up, the first few samples speak for all.
    let mut mixed = samples.to_vec();
    mixed.sort_by_key(|run| run.wrapping_mul(0x9e37_79b9) as u32);
    let samples = &mixed;
    let (at_home, tried, matches) = (Vec::new(), FxHashSet::default(), vec![None; channels.len()]);
    let mut seeker = Seeker { planes, samples, channels, at_home, tried, matches };
    let homes = (0..planes.wanted.channels).map(Placement::of);
    seeker.at_home = homes.clone().map(|home| seeker.sampled(home)).collect();
    let mut near: Vec<Placement> = homes.flat_map(near).collect();
    near.sort_by_key(|placement| placement.distance(Placement::of(0)));
    near.into_iter().for_each(|placement| seeker.consider(placement));
    seeker.look_further();
    seeker.combine();
    seeker.matches
}

fn near(home: Placement) -> impl Iterator<Item = Placement> {
    let turned = [(true, false), (false, true), (true, true)]
        .map(|(mirrored, flipped)| Placement { mirrored, flipped, ..home });
    let across = (-NEAR.0..=NEAR.0).map(move |pixels| home.later(pixels));
    across.chain((-NEAR.1..=NEAR.1).map(move |y| Placement { y, ..home })).chain(turned)
}

impl Seeker<'_> {
    fn sampled(&self, placement: Placement) -> Vec<Bits> {
        self.samples.iter().map(|&run| self.planes.wanted_in(run, placement)).collect()
    }

    /// Looks for the slots that are least like anything so far, each for as long as it comes nearer.
    fn look_further(&mut self) {
        let (mut in_vain, mut last, mut may_roam) = (Vec::new(), None, true);
        for _ in 0..PROBES {
            let is_new = |slot: usize| in_vain.iter().all(|&other| !self.are_alike(slot, other));
            let open = self.matches.iter().enumerate().filter(|&(slot, _)| is_new(slot));
            let open = open.filter_map(|(slot, found)| {
                Some((slot, found.filter(|found| found.differing > 0)?))
            });
            let next =
                open.min_by_key(|&(slot, found)| (Some(slot) != last, Reverse(found.differing)));
            let Some((slot, before)) = next.filter(|_| in_vain.len() < PROBES_IN_VAIN) else {
                return;
            };
            let is_far = DAMAGE_PARTS * before.differing > before.compared;
            let is_nearer = self.probe(slot, before, Reach::AlongAxes)
                || is_far
                    && std::mem::take(&mut may_roam)
                    && self.probe(slot, before, Reach::Everywhere);
            in_vain.extend((!is_nearer).then_some(slot));
            last = Some(slot);
        }
    }

    /// Whether two slots have the same levels.
    fn are_alike(&self, one: usize, other: usize) -> bool {
        let slots = &self.planes.sent.slots;
        self.samples.iter().all(|&run| slots[one][run] == slots[other][run])
    }

    /// Looks for `slot` within `reach`, and returns whether that finds a better match than `before`.
    fn probe(&mut self, slot: usize, before: Match, reach: Reach) -> bool {
        // The slots of a displaced lane, and the other channel, are next to it.
        let beside = self.planes.wanted.channels as i64;
        for found in distant::placements(self.planes, self.samples, (slot, before.source), reach) {
            self.consider(found);
            (-beside..=beside).for_each(|pixels| self.consider(found.later(pixels)));
        }
        self.matches[slot].is_some_and(|after| 4 * after.differing < 3 * before.differing)
    }

    /// Tries the columns of some slots' matches with the lines of others'. In a pattern that repeats,
    /// a slot may show only one of the two.
    fn combine(&mut self) {
        let found = BTreeSet::from_iter(
            self.matches
                .iter()
                .flatten()
                .filter(|matched| matched.is_alike())
                .map(|matched| matched.source.placement),
        );
        let lines = BTreeSet::from_iter(found.iter().map(|placement| placement.y));
        let all = lines
            .into_iter()
            .flat_map(|y| found.iter().map(move |&placement| Placement { y, ..placement }));
        all.take(COMBINATIONS).for_each(|placement| self.consider(placement));
    }

    fn consider(&mut self, placement: Placement) {
        if !self.planes.wanted.is_in_sight(placement) || !self.tried.insert(placement) {
            return;
        }
        let sampled = self.sampled(placement);
        for (slot, channel) in self.channels.iter().enumerate() {
            let Some(channel) = *channel else { continue };
            let rank = |matched: &Match| {
                (matched.errors, matched.source.placement.distance(Placement::of(channel)))
            };
            let least = (0, placement.distance(Placement::of(channel)));
            for bit in (0..=ZERO).rev().filter(|&bit| self.planes.wanted.original(bit) == bit) {
                let bar = self.matches[slot].as_ref().map_or((u32::MAX, 0), rank);
                if bar <= least {
                    break;
                }
                let source = Source { bit, inverted: false, placement };
                let found = self.compare(slot, channel, source, &sampled, bar.0);
                self.matches[slot] =
                    found.filter(|matched| rank(matched) < bar).or(self.matches[slot]);
            }
        }
    }

    /// Holds a slot against `source` or its inverse, unless both differ at over `most` clocks.
    fn compare(
        &self,
        slot: usize,
        channel: usize,
        source: Source,
        sampled: &[Bits],
        most: u32,
    ) -> Option<Match> {
        let (mut unlike, mut compared) = (0, 0);
        for (&run, bits) in self.samples.iter().zip(sampled) {
            unlike += ((self.planes.sent.slots[slot][run] ^ bits[source.bit]) & bits[INSIDE])
                .count_ones();
            compared += bits[INSIDE].count_ones();
            let least = unlike.min(compared - unlike);
            let is_chance =
                compared > TELLING_CLOCKS && CHANCE_PARTS * least > compared && most < u32::MAX;
            if least > most || is_chance {
                return None;
            }
        }
        let source = Source { inverted: 2 * unlike > compared, ..source };
        let differing = unlike.min(compared - unlike);
        let errors = differing + self.out_of_sight(slot, channel, source, sampled);
        Some(Match { source, differing, compared, errors })
    }

    /// Where `source` is outside the picture, a slot may show blanking or the next line. Else it is as
    /// wrong there as it would be at home, so that no displacement wins by hiding a fault.
    fn out_of_sight(&self, slot: usize, channel: usize, source: Source, sampled: &[Bits]) -> u32 {
        let (mut high, mut low, mut wrong) = (0, 0, 0);
        for ((&run, bits), home) in self.samples.iter().zip(sampled).zip(&self.at_home[channel]) {
            let (levels, outside) =
                (self.planes.sent.slots[slot][run], self.planes.sent.clocks[run] & !bits[INSIDE]);
            let at_home = if source.inverted { !home[source.bit] } else { home[source.bit] };
            (high, low) = (high | levels & outside, low | !levels & outside);
            wrong += ((levels ^ at_home) & outside).count_ones();
        }
        let is_plain = high == 0 || low == 0 || wrong == 0;
        if is_plain || self.runs_on(slot, source) { 0 } else { wrong }
    }

    /// Whether a slot has the end of one line of `source` at the start of the next, or the reverse.
    fn runs_on(&self, slot: usize, source: Source) -> bool {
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
