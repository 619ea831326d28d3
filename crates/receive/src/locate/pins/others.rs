//! Finds the serial lanes in a file other than those of the main link, and classifies them.

use super::namesakes::SignalIndex;
use super::rate::is_same_rate;
use crate::locate::other::{MatchBasis, Other};
use crate::locate::survey::Survey;
use crate::names;
use crate::pins::{Pin, Pins};

/// A bit of a slow counter can look like a clock lane, and the bits of any bus then look like its
/// data lanes. The period of such a clock is more than this many periods of the real link clock.
const PARALLEL_PERIODS: u64 = 3;

/// Lists the namesakes of `pins`, followed by the `candidates` that use different wires.
pub(super) fn of(
    pins: &Pins,
    mut candidates: Vec<Pins>,
    signal_index: &SignalIndex,
    survey: &Survey,
) -> Vec<Other> {
    let is_clock_lane =
        |lane: &Pin| survey.activity(lane.wire).is_some_and(|activity| activity.is_clock_lane());
    let is_parallel_bus = |other: &Pins| {
        other.period > PARALLEL_PERIODS * pins.period && !names::says_clock(&other.clocks[0].path)
    };
    // In a copy of the main link, a lane that sends flat color can look like the clock lane.
    let is_lane_copy = |pin: &Pin| {
        pins.lanes.iter().any(|lane| survey.signature(lane.wire) == survey.signature(pin.wire))
    };
    candidates.retain(|other| {
        !signal_index.is_in_shift_register(other)
            && !is_parallel_bus(other)
            && !other.all().all(is_lane_copy)
            && !other.lanes.iter().any(is_clock_lane)
    });
    let namesakes = signal_index.namesakes(pins).into_iter().map(|other| (other, true));
    let is_used =
        |lane: &Pin| pins.all().any(|pin| [Some(pin.wire), pin.n_wire].contains(&Some(lane.wire)));
    let wires = |link: &Pins| link.lanes.iter().map(|pin| pin.wire).collect::<Vec<_>>();
    let mut others: Vec<Other> = Vec::new();
    for (other, is_namesake) in namesakes.chain(candidates.into_iter().map(|other| (other, false)))
    {
        let is_listed = others.iter().any(|listed| wires(&listed.pins) == wires(&other));
        if is_listed || other.lanes.iter().any(is_used) || is_part_of(&other, pins, survey) {
            continue;
        }
        let [main_lane, lane, clock] =
            [&pins.lanes[0], &other.lanes[0], &other.clocks[0]].map(|pin| pin.path.to_lowercase());
        let scope_length = lane.rfind('.').map_or(0, |dot| dot + 1);
        let has_named_clock = !is_used(&other.clocks[0])
            && names::shared_start(&lane, &clock) >= scope_length + names::SHARED_PREFIX;
        let basis = match (is_namesake, has_named_clock) {
            (true, _) => MatchBasis::Namesake,
            (_, true) => MatchBasis::NamedClock,
            _ => MatchBasis::Loose,
        };
        let is_spare = names::partners(&main_lane, &lane).is_some();
        others.push(Other { pins: other, basis, is_spare });
    }
    others
}

/// True if `inner` is deeper in the hierarchy than `outer`, and either has copies of its lanes in
/// any order, or is a gearbox that runs at half its rate.
fn is_part_of(inner: &Pins, outer: &Pins, survey: &Survey) -> bool {
    let signatures = |pins: &Pins| {
        let mut all: Vec<u64> = pins.lanes.iter().map(|lane| survey.signature(lane.wire)).collect();
        all.sort_unstable();
        all
    };
    inner.depth() > outer.depth()
        && !names::says_model(outer.place())
        && (signatures(inner) == signatures(outer) || is_same_rate(inner.period, 2 * outer.period))
}
