//! Finds the HS and VS wires of a pixel bus.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::context::{SearchContext, Sync};
use super::inventory::Inventory;
use super::raster::Raster;
use crate::locate::bus::{self, Bus};
use crate::locate::survey::Survey;
use crate::locate::survey::train::{Pulses, Run, Train};
use crate::names::{self, Word};

/// The number of edges that VS has in two frames, plus one for a reset.
const FEW_EDGES: u64 = 5;

/// How well a wire behaves as a sync. Fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Behavior {
    /// For HS, the pulse width in words, because a strobe of one clock is less likely to be HS. For
    /// VS, 1 if a pulse of whole lines was seen.
    words: u64,
    /// The position of the pulse in the line. Among delayed copies, the latest is the sync.
    delay: u64,
    runs_in_v_blanking: bool,
}

/// The wires that are named as syncs or are regular enough to be syncs, by scope.
pub(super) fn by_scope<'a>(
    inventory: &'a Inventory,
    survey: &Survey,
) -> HashMap<&'a str, Vec<&'a Bus>> {
    let is_slow_or_regular =
        |pulses: &Pulses| pulses.edges <= FEW_EDGES || pulses.trains.iter().any(Train::is_regular);
    let may_be_sync = |wire: &&Bus| {
        survey.pulses(wire.wires[0]).is_some_and(is_slow_or_regular)
            || names::says_sync(wire.name())
    };
    bus::by_scope(inventory.wires.iter().filter(may_be_sync))
}

impl SearchContext<'_, '_> {
    /// HS and VS for the lines of `de`. `period` is the duration of a word.
    pub fn syncs(&self, de: &Bus, raster: Option<&Raster>, period: f64) -> [Option<Sync>; 2] {
        let key = (de.path(), raster.map(|raster| (raster.wire, raster.is_high)), period.to_bits());
        let mut known = self.known_syncs.borrow_mut();
        known.entry(key).or_insert_with(|| self.find_syncs(de, raster, period)).clone()
    }

    fn find_syncs(&self, de: &Bus, raster: Option<&Raster>, period: f64) -> [Option<Sync>; 2] {
        let given = self.inputs.given;
        let hs = self.sync(de, &given.hs, Word::Hs, |pulses| {
            let raster = raster?;
            let run = line_sync(pulses, raster, period)?;
            Some(Behavior {
                words: (run.width as f64 / period).round() as u64,
                delay: (run.start as f64 - raster.run.start as f64).rem_euclid(raster.period())
                    as u64,
                runs_in_v_blanking: run.count > raster.run.count + 1,
            })
        });
        let hs_pulses = hs.as_ref().and_then(|hs| self.inputs.survey.pulses(hs.bus.wires[0]));
        let hs_run =
            hs_pulses.zip(raster).and_then(|(pulses, raster)| line_sync(pulses, raster, period));
        let vs = self
            .sync(de, &given.vs, Word::Vs, |pulses| frame_sync(pulses, raster?, hs_run, period));
        [hs, vs]
    }

    /// The `given` wire, or else the best wire that is named with `word` or that `behave` accepts.
    fn sync(
        &self,
        de: &Bus,
        given: &Option<Bus>,
        word: Word,
        behave: impl Fn(&Pulses) -> Option<Behavior>,
    ) -> Option<Sync> {
        let behavior = |bus: &Bus| self.inputs.survey.pulses(bus.wires[0]).and_then(&behave);
        // The best match is a name that differs from that of DE only in the role, such as `lcd_hs`
        // for `lcd_de`.
        let rank = |bus: &Bus| {
            let is_beside = bus.scope() == de.scope() && bus.wires != de.wires;
            let behavior = behavior(bus);
            if names::says(bus.name(), &[word]) {
                let distance = names::distance(bus.name(), de.name());
                let is_port = is_beside && distance == 0;
                let rank = (is_port, true, behavior.is_some(), Reverse(distance), behavior);
                let is_its_de = |other: &&Bus| {
                    other.scope() == bus.scope() && names::distance(bus.name(), other.name()) == 0
                };
                let is_free = || !self.inputs.enables.iter().any(is_its_de);
                let is_of_this_de = distance == 0 || self.inputs.analyzer.is_some() || is_free();
                return (is_port || behavior.is_some() && is_of_this_de).then_some(rank);
            }
            // If DE has a meaningful name, a real sync would have one too.
            let is_unnamed =
                |name: &str| !names::says_sync(name) && names::de_level(name).is_none();
            let may_be = is_beside
                && behavior.is_some()
                && (self.inputs.analyzer.is_some() || !bus.path().ends_with(']'))
                && is_unnamed(bus.name())
                && names::de_level(de.name()).is_none();
            may_be.then_some((false, false, true, Reverse(0), behavior))
        };
        let wires: Vec<&Bus> = match self.inputs.analyzer {
            Some(_) => self.inputs.inventory.wires.iter().collect(),
            None => self.inputs.syncs.get(de.scope()).cloned().unwrap_or_default(),
        };
        let ranked = wires.into_iter().rev().filter_map(|bus| Some((rank(bus)?, bus)));
        let bus =
            given.as_ref().or_else(|| ranked.max_by_key(|&(rank, _)| rank).map(|(_, bus)| bus))?;
        let behavior = behavior(bus);
        let runs_in_v_blanking = behavior.is_some_and(|behavior| behavior.runs_in_v_blanking);
        Some(Sync { bus: bus.clone(), behaves: behavior.is_some(), runs_in_v_blanking })
    }
}

/// The run in `pulses` that behaves like HS: it has one pulse for each line of `raster`, centered
/// in the blanking and shorter than the blanking.
fn line_sync(pulses: &Pulses, raster: &Raster, period: f64) -> Option<Run> {
    let blanking = raster.period() - raster.run.width as f64;
    pulses.trains.iter().map(|train| train.best).find(|run| {
        let middle = run.start as f64 + run.width as f64 / 2.0 - raster.run.start as f64;
        let has_period =
            run.period().is_none_or(|period| raster.run.count == 1 || raster.has_period(period));
        let is_between =
            middle.rem_euclid(run.period().unwrap_or(raster.period())) > raster.run.width as f64;
        has_period
            && is_between
            && run.count + 1 >= raster.run.count
            && (run.width as f64) < blanking - period / 2.0
    })
}

/// Evaluates a wire as VS. It must change only during the vertical blanking of `raster`, and its
/// pulses must last a whole number of lines.
fn frame_sync(pulses: &Pulses, raster: &Raster, hs: Option<Run>, period: f64) -> Option<Behavior> {
    let line = raster.period();
    let run = raster.run;
    let active = (run.last + run.width - run.start) as f64;
    let frame = raster.gap.map(|gap| (run.last - run.start + gap) as f64);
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
    let delay = |&edge: &u64| (edge as f64 - run.start as f64 + line / 2.0).rem_euclid(line) as u64;
    let behavior = Behavior {
        words: shortest.is_some().into(),
        delay: edges.last().map_or(0, delay),
        runs_in_v_blanking: false,
    };
    (is_pulse && is_rare && edges.iter().all(is_outside)).then_some(behavior)
}
