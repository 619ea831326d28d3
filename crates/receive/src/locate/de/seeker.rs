//! Choosing DE among the slots that look like it, and the wiring that follows from that.

use std::ops::Range;

use lvdssim_link::{Mode, SLOTS};

use super::cuts::Cuts;
use super::dead;
use super::raster::{Changes, Raster};
use super::suspect::{Scene, Suspect};
use crate::measure::wiring::{CONTROL_LANE, Route, Wiring};
use crate::pins::Order;
use crate::sample::tape::Tape;

/// Pulses of which less than this share of the time is in usual lines are no raster at all.
const LEAST_PURITY: f64 = 0.4;
/// The second channel is likelier to be read as the first one is, by this factor for each way.
const ALIKE: f64 = 1.5;

/// What a tape shows of DE.
#[derive(Default)]
pub(crate) struct Sight {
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

pub(super) struct Seeker<'a> {
    /// Where a panel looks for each lane.
    pub straight: &'a Wiring,
    pub order: Order,
    /// Whether the words were packed from a pixel bus, so that only DE's level can be wrong.
    pub is_packed: bool,
    pub mode: Option<Mode>,
}

impl Seeker<'_> {
    pub fn look(&self, tape: &Tape) -> Sight {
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
        let scene = Scene {
            straight: self.straight,
            mode: self.mode,
            words: tape.len() as i64,
            changes: &changes,
            cuts: &cuts,
            rasters: &rasters,
        };
        let mut suspects: Vec<Suspect> = (rasters.iter())
            .flat_map(|raster| [false, true].map(|mirrored| Suspect::of(raster, mirrored, &scene)))
            .flatten()
            .filter(|suspect| !self.is_packed || suspect.is_in_slot(self.straight))
            .collect();
        let score = suspects.iter().map(|suspect| suspect.score).fold(0.0, f64::max);
        let is_regular = suspects.iter().any(|suspect| suspect.is_regular);
        let sight = Sight { score, is_regular, ..Sight::default() };
        let stuck: Vec<Option<usize>> =
            self.channels().map(|planes| self.stuck(tape, &scene, &suspects, planes)).collect();
        suspects.retain(|suspect| stuck[self.channel_of(suspect)].is_none());
        suspects.sort_by(|a, b| b.rank.total_cmp(&a.rank));

        let mut wiring = self.straight.clone();
        let Some(best) = suspects.first() else {
            for (planes, stuck) in self.channels().zip(&stuck) {
                let delay = cuts.better(&Vec::from_iter(planes.clone()), 0, &[]);
                wiring.routes[planes].iter_mut().for_each(|route| route.delay = delay.unwrap_or(0));
                stuck.iter().for_each(|&plane| take_for_control(&mut wiring, plane));
            }
            return Sight { dead: stuck[0].map(|_| wiring), ..sight };
        };
        let mut found: Vec<&Suspect> =
            [best].into_iter().chain(self.partner(best, &suspects)).collect();
        found.sort_by_key(|suspect| suspect.raster.plane);
        self.wire(&mut wiring, &found, tape, &cuts);
        let is_whole = found.len() == wiring.channels.count();
        if !is_whole {
            stuck.iter().flatten().for_each(|&plane| take_for_control(&mut wiring, plane));
        }
        let is_certain = is_whole && found.iter().all(|suspect| suspect.is_certain);
        Sight { lock: Some(wiring), is_certain, ..sight }
    }

    /// The planes of each channel.
    fn channels(&self) -> impl Iterator<Item = Range<usize>> {
        let lanes = self.straight.lanes;
        (0..self.straight.channels.count())
            .map(move |channel| channel * lanes..(channel + 1) * lanes)
    }

    fn channel_of(&self, suspect: &Suspect) -> usize {
        suspect.raster.plane / self.straight.lanes
    }

    /// The stuck wire that has the DE of a channel with these `planes`, if nothing else plainly has.
    fn stuck(
        &self,
        tape: &Tape,
        scene: &Scene,
        suspects: &[Suspect],
        planes: Range<usize>,
    ) -> Option<usize> {
        let stuck = dead::stuck_control(tape, scene.changes, planes.clone())?;
        // Beside a stuck lane 2, any bit that is 1 all over the picture would pass for DE.
        let takes_no_slip = |suspect: &Suspect| {
            stuck != planes.start + CONTROL_LANE
                || suspect.route.delay == 0 && !suspect.route.mirrored
        };
        let has_syncs = suspects.iter().any(|suspect| suspect.has_line_sync);
        let is_plain = |suspect: &Suspect| {
            suspect.has_line_sync
                || suspect.is_certain && suspect.is_in_slot(self.straight)
                || suspect.is_bare
                    && (suspect.is_in_slot(self.straight) || !has_syncs && takes_no_slip(suspect))
        };
        let has_de = suspects
            .iter()
            .any(|suspect| planes.contains(&suspect.raster.plane) && is_plain(suspect));
        (!has_de && !self.is_packed && self.order > Order::Unknown).then_some(stuck)
    }

    /// The other channel's DE, if there is another and it has one.
    fn partner<'a>(&self, best: &Suspect, suspects: &'a [Suspect<'a>]) -> Option<&'a Suspect<'a>> {
        let (lines, lanes) = (best.raster, self.straight.lanes);
        let is_like = |other: &Suspect| {
            (other.route.delay, other.route.mirrored, other.raster.plane % lanes)
                == (best.route.delay, best.route.mirrored, lines.plane % lanes)
        };
        let may_be = |other: &&Suspect| {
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
        let rank = |other: &Suspect| {
            let ways = [
                is_like(other),
                other.route.mirrored == best.route.mirrored,
                self.channel_of(other) != self.channel_of(best),
            ];
            other.rank * ALIKE.powi(ways.into_iter().map(i32::from).sum())
        };
        suspects.iter().rev().filter(may_be).max_by(|a, b| rank(a).total_cmp(&rank(b)))
    }

    /// Moves each channel's lanes as its control lane is moved, unless their words say otherwise.
    fn wire(&self, wiring: &mut Wiring, found: &[&Suspect], tape: &Tape, cuts: &Cuts) {
        let (lanes, first) = (wiring.lanes, found[0]);
        let planes: Vec<usize> = found.iter().map(|suspect| suspect.raster.plane).collect();
        if self.order < Order::Full && planes == [2 * CONTROL_LANE, 2 * CONTROL_LANE + 1] {
            wiring.homes = (0..2 * lanes).map(|at| at % lanes * 2 + at / lanes).collect();
        }
        let mut order = wiring.homes.clone();
        for channel in 0..wiring.channels.count() {
            let (suspect, start) = (found.get(channel).unwrap_or(&first), channel * lanes);
            let has_de = found.len() == wiring.channels.count() || planes[0] / lanes == channel;
            let at = order.iter().position(|&plane| plane == suspect.raster.plane);
            match at.filter(|&at| has_de && at != start + CONTROL_LANE) {
                Some(at) if at + CONTROL_LANE + 1 == start + lanes => {
                    order[start..][..lanes].reverse()
                }
                Some(at) => order.swap(at, start + CONTROL_LANE),
                None => {}
            }
            let others =
                order[start..][..lanes].iter().filter(|&&plane| plane != suspect.raster.plane);
            let others: Vec<usize> = others.copied().collect();
            let (slip, behind) = (suspect.route.delay, SLOTS as i64 * suspect.words_behind(first));
            // Lanes that seem a slot off in another way may only have a bit of the next pixel.
            let of_others =
                cuts.better(&others, slip, &suspect.lines()).filter(|&delay| delay == 0);
            wiring.routes[start..][..lanes]
                .fill(Route { delay: of_others.unwrap_or(slip) + behind, ..suspect.route });
            if has_de {
                wiring.routes[start + CONTROL_LANE].delay = slip + behind;
            }
            // DE alone is inverted only if blanking is plainly black, as an inverted lane's is not.
            let flipped = suspect.raster.high == self.straight.de_low[0];
            let inverted = flipped
                && !self.is_packed
                && !suspect.is_black_in_blanking(tape, &order[start..][..lanes]);
            wiring.routes[start + CONTROL_LANE].inverted = inverted && has_de;
            wiring.de_low[channel] = suspect.raster.high == inverted;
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
