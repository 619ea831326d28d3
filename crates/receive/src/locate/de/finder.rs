//! Choosing DE among the slots that look like it, and the wiring that follows from that.

use std::ops::Range;

use lvdssim_link::{Mode, SLOTS};

use super::candidate::{DeCandidate, DeContext};
use super::cuts::Cuts;
use super::dead;
use super::raster::{Changes, Raster};
use crate::measure::wiring::{CONTROL_LANE, Route, Wiring};
use crate::pins::Order;
use crate::sample::tape::Tape;

/// Pulses of which less than this share of the time is in usual lines are no raster at all.
const LEAST_PURITY: f64 = 0.4;

/// What a tape shows of DE.
#[derive(Default)]
pub(crate) struct DeLocation {
    /// The wiring by which DE is where it was found.
    pub lock: Option<Wiring>,
    /// If there is none since its wires are stuck, the wiring that has those for lane 2.
    pub dead: Option<Wiring>,
    /// Whether more words could not change it.
    pub is_certain: bool,
    /// How much the slot that is most like DE is so, up to 1, and whether any has the frames of a
    /// picture, which counters and random bits do not give.
    pub score: f64,
    pub is_regular: bool,
}

pub(super) struct DeFinder<'a> {
    /// Where a panel looks for each lane.
    pub straight: &'a Wiring,
    pub order: Order,
    /// Whether the words were packed from a pixel bus, so that only DE's level can be wrong.
    pub is_packed: bool,
    pub mode: Option<Mode>,
}

impl DeFinder<'_> {
    pub fn look(&self, tape: &Tape) -> DeLocation {
        let changes: Vec<_> = tape.planes.iter().map(|plane| Changes::of(plane)).collect();
        let mut rasters = Vec::new();
        for (plane, slots) in changes.iter().enumerate() {
            for (slot, changes) in slots.iter().enumerate() {
                let both = [true, false].map(|high| Raster::of(tape, (plane, slot), changes, high));
                rasters.extend(
                    both.into_iter().flatten().filter(|raster| raster.purity >= LEAST_PURITY),
                );
            }
        }
        let cuts = Cuts::of(tape);
        let context = DeContext {
            straight: self.straight,
            mode: self.mode,
            words: tape.len() as i64,
            changes: &changes,
            cuts: &cuts,
            rasters: &rasters,
        };
        let mut candidates: Vec<DeCandidate> = (rasters.iter())
            .flat_map(|raster| {
                [false, true].map(|mirrored| DeCandidate::of(raster, mirrored, &context))
            })
            .flatten()
            .filter(|candidate| !self.is_packed || candidate.is_in_slot(self.straight))
            .collect();
        let score = candidates.iter().map(|candidate| candidate.score).fold(0.0, f64::max);
        let is_regular = candidates.iter().any(|candidate| candidate.is_regular);
        let location = DeLocation { score, is_regular, ..DeLocation::default() };
        let stuck: Vec<Option<usize>> =
            self.channels().map(|planes| self.stuck(tape, &context, &candidates, planes)).collect();
        candidates.retain(|candidate| stuck[self.channel_of(candidate)].is_none());
        candidates.sort_by(|a, b| b.rank.total_cmp(&a.rank));

        let mut wiring = self.straight.clone();
        let Some(best) = candidates.first() else {
            for (planes, stuck) in self.channels().zip(&stuck) {
                let delay = cuts.better(&Vec::from_iter(planes.clone()), 0, &[]);
                wiring.routes[planes].iter_mut().for_each(|route| route.delay = delay.unwrap_or(0));
                stuck.iter().for_each(|&plane| take_for_control(&mut wiring, plane));
            }
            return DeLocation { dead: stuck[0].map(|_| wiring), ..location };
        };
        let mut found: Vec<&DeCandidate> =
            [best].into_iter().chain(self.partner(best, &candidates)).collect();
        found.sort_by_key(|candidate| candidate.raster.plane);
        self.wire(&mut wiring, &found, tape, &cuts);
        let is_whole = found.len() == wiring.channels.count();
        if !is_whole {
            stuck.iter().flatten().for_each(|&plane| take_for_control(&mut wiring, plane));
        }
        let is_certain = is_whole && found.iter().all(|candidate| candidate.is_certain);
        DeLocation { lock: Some(wiring), is_certain, ..location }
    }

    /// The planes of each channel.
    fn channels(&self) -> impl Iterator<Item = Range<usize>> {
        let lanes = self.straight.lanes;
        (0..self.straight.channels.count())
            .map(move |channel| channel * lanes..(channel + 1) * lanes)
    }

    fn channel_of(&self, candidate: &DeCandidate) -> usize {
        candidate.raster.plane / self.straight.lanes
    }

    /// The stuck wire that has the DE of a channel with these `planes`, if nothing else plainly has.
    fn stuck(
        &self,
        tape: &Tape,
        context: &DeContext,
        candidates: &[DeCandidate],
        planes: Range<usize>,
    ) -> Option<usize> {
        let stuck = dead::stuck_control(tape, context.changes, planes.clone())?;
        // Beside a stuck lane 2, any bit that is 1 all over the picture would pass for DE.
        let takes_no_slip = |candidate: &DeCandidate| {
            stuck != planes.start + CONTROL_LANE
                || candidate.route.delay == 0 && !candidate.route.mirrored
        };
        let has_syncs = candidates.iter().any(|candidate| candidate.has_line_sync);
        let is_plain = |candidate: &DeCandidate| {
            candidate.has_line_sync
                || candidate.is_certain && candidate.is_in_slot(self.straight)
                || candidate.is_bare
                    && (candidate.is_in_slot(self.straight)
                        || !has_syncs && takes_no_slip(candidate))
        };
        let has_de = candidates
            .iter()
            .any(|candidate| planes.contains(&candidate.raster.plane) && is_plain(candidate));
        (!has_de && !self.is_packed && self.order > Order::Unknown).then_some(stuck)
    }

    /// The other channel's DE, if there is another and it has one. `candidates` has the best first.
    fn partner<'a>(
        &self,
        best: &DeCandidate,
        candidates: &'a [DeCandidate<'a>],
    ) -> Option<&'a DeCandidate<'a>> {
        let (lines, lanes) = (best.raster, self.straight.lanes);
        let is_like = |other: &DeCandidate| {
            (other.route.delay, other.route.mirrored, other.raster.plane % lanes)
                == (best.route.delay, best.route.mirrored, lines.plane % lanes)
        };
        let may_be = |other: &&DeCandidate| {
            let is_apart =
                self.channel_of(other) != self.channel_of(best) || self.order < Order::Full;
            let has_its_syncs =
                !best.has_line_sync || is_like(other) || other.is_in_slot(self.straight);
            self.straight.channels.count() > 1
                && other.raster.plane != lines.plane
                && (other.raster.active, other.raster.period) == (lines.active, lines.period)
                && other.raster.lines.len().abs_diff(lines.lines.len()) <= 1
                && (other.has_line_sync || is_apart && has_its_syncs)
        };
        candidates.iter().find(may_be)
    }

    /// Moves each channel's lanes as its control lane is moved, unless their words say otherwise.
    fn wire(&self, wiring: &mut Wiring, found: &[&DeCandidate], tape: &Tape, cuts: &Cuts) {
        let (lanes, first) = (wiring.lanes, found[0]);
        let planes: Vec<usize> = found.iter().map(|candidate| candidate.raster.plane).collect();
        if self.order < Order::Full && planes == [2 * CONTROL_LANE, 2 * CONTROL_LANE + 1] {
            wiring.homes = (0..2 * lanes).map(|at| at % lanes * 2 + at / lanes).collect();
        }
        let mut order = wiring.homes.clone();
        for channel in 0..wiring.channels.count() {
            let (candidate, start) = (found.get(channel).unwrap_or(&first), channel * lanes);
            let has_de = found.len() == wiring.channels.count() || planes[0] / lanes == channel;
            let at = order.iter().position(|&plane| plane == candidate.raster.plane);
            match at.filter(|&at| has_de && at != start + CONTROL_LANE) {
                Some(at) if at + CONTROL_LANE + 1 == start + lanes => {
                    order[start..][..lanes].reverse()
                }
                Some(at) => order.swap(at, start + CONTROL_LANE),
                None => {}
            }
            let others =
                order[start..][..lanes].iter().filter(|&&plane| plane != candidate.raster.plane);
            let others: Vec<usize> = others.copied().collect();
            let (slip, behind) =
                (candidate.route.delay, SLOTS as i64 * candidate.words_behind(first));
            // Lanes that seem a slot off in another way may only have a bit of the next pixel.
            let of_others =
                cuts.better(&others, slip, &candidate.lines()).filter(|&delay| delay == 0);
            wiring.routes[start..][..lanes]
                .fill(Route { delay: of_others.unwrap_or(slip) + behind, ..candidate.route });
            if has_de {
                wiring.routes[start + CONTROL_LANE].delay = slip + behind;
            }
            // DE alone is inverted only if blanking is plainly black, as an inverted lane's is not.
            let flipped = candidate.raster.high == self.straight.de_low[0];
            let inverted = flipped
                && !self.is_packed
                && !candidate.is_black_in_blanking(tape, &order[start..][..lanes]);
            wiring.routes[start + CONTROL_LANE].inverted = inverted && has_de;
            wiring.de_low[channel] = candidate.raster.high == inverted;
        }
        wiring.routes.iter_mut().zip(&order).for_each(|(route, &plane)| route.plane = plane);
        if self.order == Order::Unknown {
            wiring.homes = order;
        }
    }
}

/// Exchanges `plane` with lane 2 of its channel.
fn take_for_control(wiring: &mut Wiring, plane: usize) {
    if let Some(at) = wiring.routes.iter().position(|route| route.plane == plane) {
        let control = at - wiring.lane(at).1 + CONTROL_LANE;
        wiring.routes.swap(at, control);
    }
}
