//! Which wires are the syncs of a pixel bus.

use std::collections::HashMap;

use super::inventory::Inventory;
use super::raster::Raster;
use super::scene::{Scene, Sync};
use crate::locate::bus::Bus;
use crate::locate::evidence::bonus;
use crate::locate::survey::Survey;
use crate::locate::survey::train::{Pulses, Run, Train};
use crate::names;

// The rank of one wire against another. A name that is the DE's but for its role outweighs all.
const NAME_RANK: f64 = 4.0;
const NAMESAKE_RANK: f64 = 4.0;
const BEHAVIOR_RANK: f64 = 2.0;
const RANK_PER_WORD: f64 = 0.1;
/// The edges of a vertical sync in two frames, and that of a reset.
const FEW_EDGES: u64 = 5;

/// For each scope, its wires that are named as syncs, or are regular enough to be one.
pub(super) fn by_scope<'a>(
    inventory: &'a Inventory,
    survey: &Survey,
) -> HashMap<&'a str, Vec<&'a Bus>> {
    let is_calm =
        |pulses: &Pulses| pulses.edges <= FEW_EDGES || pulses.trains.iter().any(Train::is_regular);
    let mut scopes: HashMap<&str, Vec<&Bus>> = HashMap::new();
    for bus in &inventory.wires {
        if survey.pulses(bus.wires[0]).is_some_and(is_calm) || names::says_sync(bus.name()) {
            scopes.entry(bus.scope()).or_default().push(bus);
        }
    }
    scopes
}

impl Scene<'_, '_> {
    /// HS and VS for the lines of `de`, whose words take this `period`.
    pub fn syncs(&self, de: &Bus, raster: Option<&Raster>, period: f64) -> [Option<Sync>; 2] {
        let key = (de.path(), raster.map(|own| (own.wire, own.is_high)), period.to_bits());
        let mut known = self.known_syncs.borrow_mut();
        known.entry(key).or_insert_with(|| self.find_syncs(de, raster, period)).clone()
    }

    fn find_syncs(&self, de: &Bus, raster: Option<&Raster>, period: f64) -> [Option<Sync>; 2] {
        let (given, mode) = (self.clues.given, self.clues.options.wanted_mode());
        let hs = self.sync(
            de,
            &given.hs,
            |name| names::says(name, &[names::Word::Hs]),
            |pulses| {
                let run = line_sync(pulses, raster?, period)?;
                let is_wanted = mode.is_some_and(|mode| {
                    let [active, _, sync, _] = mode.horizontal().parts().map(f64::from);
                    (run.width as f64
                        - sync / active * raster.map_or(0.0, |own| own.run.width as f64))
                    .abs()
                        < period
                });
                // Of copies the last, and of others the widest, since a strobe is one clock long.
                let late =
                    (run.start as f64 - raster?.run.start as f64).rem_euclid(raster?.period());
                Some((
                    bonus(is_wanted, 1.0) + (run.width as f64 + late / 1e3) / raster?.period(),
                    run.count > raster?.run.count + 1,
                ))
            },
        );
        let of_hs = hs
            .as_ref()
            .and_then(|hs| line_sync(self.clues.survey.pulses(hs.bus.wires[0])?, raster?, period));
        let vs = self.sync(
            de,
            &given.vs,
            |name| names::says(name, &[names::Word::Vs]),
            |pulses| Some((frame_sync(pulses, raster?, of_hs, period)?, false)),
        );
        [hs, vs]
    }

    /// `behaves` gives a wire that does a rank below 2, and whether it goes on.
    fn sync(
        &self,
        de: &Bus,
        given: &Option<Bus>,
        says: fn(&str) -> bool,
        behaves: impl Fn(&Pulses) -> Option<(f64, bool)>,
    ) -> Option<Sync> {
        let weigh = |bus: &Bus| {
            let is_beside = bus.scope() == de.scope() && bus.wires != de.wires;
            let behavior = self.clues.survey.pulses(bus.wires[0]).and_then(&behaves);
            let is_named = says(bus.name());
            if !is_named && behavior.is_none() && given.is_none() {
                return None;
            }
            let distance = names::distance(bus.name(), de.name());
            let is_other = names::says_sync(bus.name()) || names::de_level(bus.name()).is_some();
            let is_taken = match is_named {
                true => behavior.is_some() || is_beside && distance == 0,
                // Where DE has a telling name, a sync would have one too.
                false => {
                    is_beside
                        && !is_other
                        && (self.clues.analyzer.is_some() || !bus.path().ends_with(']'))
                        && names::de_level(de.name()).is_none()
                }
            };
            let rank = bonus(is_named, NAME_RANK)
                + bonus(is_named && is_beside && distance == 0, NAMESAKE_RANK)
                + behavior.map_or(0.0, |own| BEHAVIOR_RANK + own.0 / 64.0)
                - bonus(is_named, RANK_PER_WORD * distance as f64);
            let sync = Sync {
                bus: bus.clone(),
                behaves: behavior.is_some(),
                goes_on: behavior.is_some_and(|own| own.1),
            };
            (is_taken || given.is_some()).then_some((rank, sync))
        };
        let wires: Vec<&Bus> = match given {
            Some(wire) => vec![wire],
            None if self.clues.analyzer.is_some() => self.clues.inventory.wires.iter().collect(),
            None => self.clues.syncs.get(de.scope()).cloned().unwrap_or_default(),
        };
        wires
            .into_iter()
            .rev()
            .filter_map(weigh)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, sync)| sync)
    }
}

/// The pulses of a wire that has one for each line of `raster`, in its blanking and shorter.
fn line_sync(pulses: &Pulses, raster: &Raster, period: f64) -> Option<Run> {
    let blanking = raster.period() - raster.run.width as f64;
    pulses.trains.iter().map(|train| train.best).find(|run| {
        let middle = run.start as f64 + run.width as f64 / 2.0 - raster.run.start as f64;
        let has_period =
            run.period().is_none_or(|own| raster.run.count == 1 || raster.has_period(own));
        let is_between =
            middle.rem_euclid(run.period().unwrap_or(raster.period())) > raster.run.width as f64;
        has_period
            && is_between
            && run.count + 1 >= raster.run.count
            && (run.width as f64) < blanking - period / 2.0
    })
}

/// The rank of a wire that changes only outside the frames of `raster`, for whole lines.
fn frame_sync(pulses: &Pulses, raster: &Raster, hs: Option<Run>, period: f64) -> Option<f64> {
    let (line, run) = (raster.period(), raster.run);
    let (active, frame) = (
        (run.last + run.width - run.start) as f64,
        raster.gap.map(|gap| (run.last - run.start + gap) as f64),
    );
    let is_outside = |&edge: &u64| {
        let since = edge as f64 - run.start as f64;
        !(0.0..active).contains(&frame.map_or(since, |frame| since.rem_euclid(frame)))
    };
    let is_whole =
        |time: u64| (time as f64 - (time as f64 / line).round() * line).abs() < period / 2.0;
    let edges = pulses.first_edges();
    // The end of a reset may be the first edge.
    let shortest = edges
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .filter(|&time| is_whole(time) && time as f64 > line / 2.0)
        .min();
    let blanking = raster.gap.map_or(f64::MAX, |gap| gap as f64 - line);
    let is_pulse = match shortest {
        Some(time) => {
            (time as f64) < blanking.min(active) - period / 2.0
                || edges.len() == 2 && edges[1] < run.start
        }
        None => {
            edges.len() <= 2
                && hs.zip(edges.last()).is_some_and(|(hs, edge)| is_whole(edge.abs_diff(hs.start)))
        }
    };
    let is_rare = pulses.edges
        <= 4 + 2 * u64::from(pulses.trains[0].best.count.max(pulses.trains[1].best.count));
    let late = edges
        .last()
        .map_or(0.0, |&edge| (edge as f64 - run.start as f64 + line / 2.0).rem_euclid(line) / line);
    let with_hs = hs.zip(edges.last()).is_some_and(|(hs, edge)| is_whole(edge.abs_diff(hs.start)));
    (is_pulse && is_rare && edges.iter().all(is_outside))
        .then_some(bonus(with_hs, 1.0) + bonus(shortest.is_some(), 0.5) + late / 4.0)
}
