//! Choosing DE among the slots that look like it, and the wiring that follows from that.

use lvdssim_link::{Channels, SLOTS};

use super::raster::{Changes, Raster};
use super::suspect::Suspect;
use crate::measure::wiring::{CONTROL_LANE, Route, Wiring};
use crate::pins::Order;
use crate::sample::tape::Tape;

/// Pulses of which less than this share of the time is in usual lines are no raster at all.
const LEAST_PURITY: f64 = 0.4;

/// Where DE is.
#[derive(Debug, Clone)]
pub(crate) struct Lock {
    pub wiring: Wiring,
    /// How plausible it is, up to 1.
    pub score: f64,
    /// Whether more words could not change it.
    pub is_certain: bool,
    /// Whether it has the frames of a picture, which counters and random bits do not give.
    pub is_regular: bool,
}

pub(super) struct Seeker<'a> {
    /// Where a panel looks for each lane.
    pub straight: &'a Wiring,
    pub order: Order,
    /// Whether the words were packed from a pixel bus, so that only DE's level can be wrong.
    pub is_packed: bool,
}

impl Seeker<'_> {
    /// The best lock on what the tape holds.
    pub fn best(&self, tape: &Tape) -> Option<Lock> {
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
        let mut suspects: Vec<Suspect> = (rasters.iter())
            .flat_map(|raster| [false, true].map(|mirrored| (raster, mirrored)))
            .filter_map(|(raster, mirrored)| {
                Suspect::of(raster, mirrored, &changes[raster.plane], &rasters, self.straight)
            })
            .collect();
        suspects.retain(|own| !self.is_packed || own.is_in_slot(self.straight));
        suspects.sort_by(|a, b| b.score.total_cmp(&a.score));

        let (best, mut wiring) = (suspects.first()?, self.straight.clone());
        let partner = suspects.iter().find(|other| {
            wiring.channels == Channels::Two
                && other.raster.plane != best.raster.plane
                && other.raster.active == best.raster.active
                && other.raster.period == best.raster.period
        });
        let mut found: Vec<&Suspect> = [best].into_iter().chain(partner).collect();
        found.sort_by_key(|suspect| suspect.raster.plane);
        self.wire(&mut wiring, &found, tape);
        let is_certain =
            found.len() == wiring.channels.count() && found.iter().all(|own| own.is_certain);
        Some(Lock { wiring, score: best.score, is_certain, is_regular: best.is_regular })
    }

    /// Moves each channel's lanes as its control lane is moved.
    fn wire(&self, wiring: &mut Wiring, found: &[&Suspect], tape: &Tape) {
        let (lanes, first) = (wiring.lanes, found[0]);
        let planes: Vec<usize> = found.iter().map(|suspect| suspect.raster.plane).collect();
        if self.order < Order::Full && planes == [2 * CONTROL_LANE, 2 * CONTROL_LANE + 1] {
            wiring.homes = (0..2 * lanes).map(|at| at % lanes * 2 + at / lanes).collect();
        }
        let mut order = wiring.homes.clone();
        for channel in 0..wiring.channels.count() {
            let (suspect, own) = (found.get(channel).unwrap_or(&first), channel * lanes);
            let is_own = found.len() == wiring.channels.count() || planes[0] / lanes == channel;
            let at = order.iter().position(|&plane| plane == suspect.raster.plane);
            match at.filter(|&at| is_own && at != own + CONTROL_LANE) {
                Some(at) if at + CONTROL_LANE + 1 == own + lanes => order[own..][..lanes].reverse(),
                Some(at) => order.swap(at, own + CONTROL_LANE),
                None => {}
            }
            let delay = suspect.route.delay + SLOTS as i64 * suspect.words_behind(first);
            wiring.routes[own..][..lanes].fill(Route { delay, ..suspect.route });
            // DE alone is inverted only if blanking is plainly black, as an inverted lane's is not.
            let flipped = suspect.raster.high == self.straight.de_low[0];
            let inverted = flipped
                && !self.is_packed
                && !suspect.is_black_in_blanking(tape, &order[own..][..lanes]);
            wiring.routes[own + CONTROL_LANE].inverted = inverted && is_own;
            wiring.de_low[channel] = suspect.raster.high == inverted;
        }
        wiring.routes.iter_mut().zip(&order).for_each(|(route, &plane)| route.plane = plane);
        if self.order == Order::Unknown {
            wiring.homes = order;
        }
    }
}
