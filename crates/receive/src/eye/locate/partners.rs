//! Finds the likely other wire of a pair that was not recognized, because its wires do not mirror
//! each other.
//!
//! Probing only the P wires is a correct way to save channels. So a single wire is suspect only if
//! there is evidence that its partner is in the capture.

use lvdssim_wave::{Net, Wave};

use super::probes::Probe;
use crate::eye::measure::edges::{Edge, Survey};
use crate::eye::pair::Probing;

/// With fewer edges, two lanes can be each other's inverse by chance.
const MIN_EDGES: usize = 32;
/// The search for a delay goes this many edges to each side.
const MAX_DELAY_EDGES: usize = 32;
/// The two wires of a pair are opposite for at least this fraction of the time. Two lanes can be
/// opposite on a flat color, but not during blanking.
const MIN_OPPOSITE_SHARE: f64 = 0.98;

/// A single wire of the link, and the trace that seems to be the other wire of its pair.
pub(in crate::eye) struct SplitPair {
    pub wire: String,
    pub partner: String,
}

/// Finds the first single wire in `link` that seems to have a partner. `link` has those of the
/// `surveys` that are judged.
pub(in crate::eye) fn find(wave: &Wave, surveys: &[Survey], link: &[&Survey]) -> Option<SplitPair> {
    let is_single = |survey: &&Survey| survey.pair.probing() == Probing::OneWire;
    link.iter().copied().filter(is_single).find_map(|wire| {
        let mut others = surveys.iter().filter(is_single).filter(|other| other.pair != wire.pair);
        let partner = match others.find(|other| is_delayed_inverse(&wire.edges, &other.edges)) {
            Some(inverse) => inverse.pair.name(),
            None => unused_neighbor(wave, surveys, link, wire)?,
        };
        Some(SplitPair { wire: wire.pair.name(), partner })
    })
}

/// True if `second` is the inverse of `first`, apart from a constant delay.
fn is_delayed_inverse(first: &[Edge], second: &[Edge]) -> bool {
    if first.len().min(second.len()) < MIN_EDGES {
        return false;
    }
    let reference = first[first.len() / 2];
    let nearest = second.partition_point(|edge| edge.time < reference.time);
    let nearby =
        second.iter().skip(nearest.saturating_sub(MAX_DELAY_EDGES)).take(2 * MAX_DELAY_EDGES);
    nearby.filter(|edge| edge.is_rising != reference.is_rising).any(|edge| {
        let delay = edge.time - reference.time;
        is_opposite(first, second, delay) && is_opposite(second, first, -delay)
    })
}

/// True if `second` has the opposite level `delay` picoseconds after the middle of nearly all
/// pulses of `first`.
fn is_opposite(first: &[Edge], second: &[Edge], delay: f64) -> bool {
    let mut compared_time = 0.0;
    let mut opposite_time = 0.0;
    for (start, end) in first.iter().zip(first.iter().skip(1)) {
        let middle = f64::midpoint(start.time, end.time) + delay;
        let next = second.partition_point(|edge| edge.time < middle);
        if (1..second.len()).contains(&next) {
            compared_time += end.time - start.time;
            if second[next - 1].is_rising != start.is_rising {
                opposite_time += end.time - start.time;
            }
        }
    }
    opposite_time > MIN_OPPOSITE_SHARE * compared_time
}

/// If every other pair of the link has both wires: the name of an unused trace next to `wire` that
/// has similar voltages. It may be an N wire that is stuck or open.
fn unused_neighbor(
    wave: &Wave,
    surveys: &[Survey],
    link: &[&Survey],
    wire: &Survey,
) -> Option<String> {
    let has_both_wires = |survey: &&Survey| survey.pair.probing() == Probing::BothWires;
    if link.iter().copied().filter(has_both_wires).count() + 1 != link.len() {
        return None;
    }
    let used = surveys.iter().filter(has_both_wires).chain([wire]);
    let used: Vec<Net> = used.flat_map(|survey| survey.pair.nets()).collect();
    let [low, high] = wave.trace(wire.pair.p)?.range;
    let position = wave.signals().iter().position(|signal| signal.net() == wire.pair.p)?;
    let mut neighbors = wave.signals().iter().take(position + 2).skip(position.saturating_sub(1));
    let neighbor = neighbors.find(|signal| {
        let Some(trace) = wave.trace(signal.net()) else { return false };
        !used.contains(&signal.net())
            && Probe::new(signal, trace.range).is_link_wire()
            && (low..=high).contains(&f32::midpoint(trace.range[0], trace.range[1]))
    })?;
    Some(neighbor.path())
}
