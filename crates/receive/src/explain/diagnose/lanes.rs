//! For one encoding: which wire carries each lane, and what was done to it on the way.

use lvdssim_link::{Bit, SLOTS};

use super::encoding::{Encoding, Placement};
use super::evidence::{Evidence, FAULT};
use super::samples::{PIXEL_BITS, Samples, WINDOW, ZERO};
use crate::measure::wiring::{CONTROL_LANE, Route, Wiring};

/// The share of a fault that a moved lane costs: an exchange of two is a little over one fault.
const MOVED: f32 = 0.55;
/// Of two delays that fit, the smaller wins.
const PER_SLOT: f32 = 0.01;

/// What it costs to say that a slot of a lane carries a bit of the pixels at one placement.
pub(super) struct Table {
    pub placement: Placement,
    /// By lane, slot of its window, bit of the pixel, and whether inverted.
    costs: Vec<[[[f32; 2]; PIXEL_BITS]; WINDOW]>,
}

impl Table {
    pub fn new(samples: &Samples, placement: Placement) -> Table {
        let pixels = samples.pixels(placement);
        let lane =
            |window: &[_; WINDOW]| window.each_ref().map(|plane| samples.costs(plane, &pixels));
        Table { placement, costs: samples.lanes.iter().map(lane).collect() }
    }
}

pub(super) struct Assignment {
    pub routes: Vec<Route>,
    pub dead: u16,
}

/// A way to get a lane from a wire.
#[derive(Clone, Copy)]
struct Way {
    cost: f32,
    route: Route,
    dead: bool,
}

/// The cheapest way to get every lane, each from a wire of its own. `tables` has one a channel.
pub(super) fn assign(
    evidence: &Evidence,
    tables: &[&Table],
    encoding: &Encoding,
) -> (f32, Assignment) {
    let wiring = evidence.wiring;
    let count = wiring.routes.len();
    let ways: Vec<Vec<Way>> = (0..count)
        .map(|lane| {
            let (table, carried) = (tables[wiring.lane(lane).0], carried(encoding, wiring, lane));
            (0..count).map(|from| way(evidence, table, &carried, lane, from)).collect()
        })
        .collect();
    // For each set of wires, the least cost of giving them to the first lanes, and the last given.
    let mut cheapest = vec![(f32::INFINITY, 0); 1 << count];
    cheapest[0].0 = 0.0;
    for used in 0..(1usize << count) - 1 {
        let (so_far, ways) = (cheapest[used].0, &ways[used.count_ones() as usize]);
        for from in (0..count).filter(|from| so_far.is_finite() && used >> from & 1 == 0) {
            let (cost, next) = (so_far + ways[from].cost, &mut cheapest[used | 1 << from]);
            if cost < next.0 {
                *next = (cost, from);
            }
        }
    }
    let mut used = (1 << count) - 1;
    let (cost, mut assignment) =
        (cheapest[used].0, Assignment { routes: wiring.routes.clone(), dead: 0 });
    for lane in (0..count).rev() {
        let from = cheapest[used].1;
        assignment.routes[lane] = ways[lane][from].route;
        assignment.dead |= u16::from(ways[lane][from].dead) << lane;
        used &= !(1 << from);
    }
    (cost, assignment)
}

/// A slot that carries color, and the two bits of the expected pixel that it may have.
type Carried = (usize, [usize; 2]);

fn carried(encoding: &Encoding, wiring: &Wiring, lane: usize) -> Vec<Carried> {
    let source = |(slot, bit): (usize, Bit)| {
        let Bit::Color(color, bit) = bit else { return None };
        let from = i32::from(bit + 10 - encoding.mapping.depth()) - encoding.bit_shift;
        let source = match from {
            0..10 => 10 * encoding.order[color as usize] + from as usize,
            _ => ZERO,
        };
        // Zeros may fill the bottom of an eight-bit color that has moved up.
        Some((slot, [source, if encoding.bit_shift > 0 && from < 2 { ZERO } else { source }]))
    };
    encoding.mapping.slots(wiring.lane(lane).1).into_iter().enumerate().filter_map(source).collect()
}

/// The cheapest way to get `lane` from the wire that is now read as lane `from`.
fn way(evidence: &Evidence, table: &Table, carried: &[Carried], lane: usize, from: usize) -> Way {
    let (wiring, route) = (evidence.wiring, evidence.wiring.routes[from]);
    let [is_control, from_control] = [lane, from].map(|at| wiring.lane(at).1 == CONTROL_LANE);
    if is_control != from_control || lane != from && !evidence.has_lanes {
        return Way { cost: f32::INFINITY, route, dead: false };
    }
    let fault = |applies: bool| if applies { FAULT } else { 0.0 };
    let moved = MOVED * fault(lane != from);
    let cost = |slots: i64, mirrored: bool, inverted: bool| {
        let bit = |&(slot, [bit, or]): &Carried| {
            let sent = if mirrored { SLOTS - 1 - slot } else { slot };
            let costs = &table.costs[from][(SLOTS + sent).wrapping_add_signed(slots as isize)];
            costs[bit][usize::from(inverted)].min(costs[or][usize::from(inverted)])
        };
        carried.iter().map(bit).sum::<f32>()
    };
    let mut best =
        Way { cost: moved + cost(0, route.mirrored, route.inverted), route, dead: false };
    if evidence.unknown >> route.plane & 1 != 0 {
        return Way { cost: moved, route, dead: true };
    } else if !evidence.has_lanes {
        return best;
    } else if evidence.still >> route.plane & 1 != 0 {
        let stuck = Way { cost: moved + FAULT, route, dead: true };
        return if stuck.cost < best.cost { stuck } else { best };
    }
    // The lock has settled how the control lanes are read.
    let changes = [(false, false), (false, true), (true, false), (true, true)];
    for (mirror, invert) in changes.into_iter().filter(|_| !is_control) {
        let (mirrored, inverted) = (route.mirrored ^ mirror, route.inverted ^ invert);
        for slots in -(SLOTS as i64)..=SLOTS as i64 {
            let assumed = moved
                + fault(mirror)
                + fault(invert)
                + fault(slots != 0)
                + PER_SLOT * slots.abs() as f32;
            if assumed < best.cost {
                let cost = assumed + cost(slots, mirrored, inverted);
                if cost < best.cost {
                    best = Way {
                        cost,
                        route: Route { delay: route.delay + slots, mirrored, inverted, ..route },
                        dead: false,
                    };
                }
            }
        }
    }
    best
}
