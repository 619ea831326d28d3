//! Explaining a wrong picture by known faults.
//!
//! A hypothesis says how the design made its words (mapping, color order, depth, which pixel each
//! channel shows) and what then became of each lane. It costs 1 for each bit that it does not
//! explain and a little more for each fault that it assumes, and the cheapest wins.

pub(super) mod encoding;
pub(super) mod evidence;
mod lanes;
mod samples;
pub(super) mod unexplained;

use lvdssim_link::{Mapping, SLOTS};

use self::encoding::{Diagnosis, Encoding, ORDERS, Placement};
use self::evidence::{Evidence, PER_PIXEL};
use self::lanes::{Assignment, Table};
use self::samples::Samples;
use crate::measure::wiring::Wiring;

/// How many bits a color may have moved toward its top.
const BIT_SHIFTS: [i32; 5] = [0, 2, 1, 4, -2];
/// How far a picture is looked for: along each axis, and along both at once.
const REACH: (i64, i64) = (400, 64);
const NEAR: (i64, i64) = (9, 3);
/// With more unexplained bits than this at every near placement, far ones are tried.
const LOOK_FURTHER: f32 = 3.5;
/// The displaced placements that are tried in full, for each channel.
const LIKELIEST: usize = 3;

pub(crate) fn diagnose(evidence: &Evidence) -> Diagnosis {
    let &Evidence { tape, frame, expected, shown, wiring, mapping, .. } = evidence;
    let samples = Samples::new(tape, frame, wiring, expected, shown, mapping.depth());
    let channels = wiring.channels;
    let tables: Vec<Vec<Table>> = (0..channels.count())
        .map(|channel| {
            let likely = placements(&samples, wiring, channel, expected.size());
            likely.into_iter().map(|placement| Table::new(&samples, placement)).collect()
        })
        .collect();
    let mut sets: Vec<Vec<&Table>> = tables[0].iter().map(|table| vec![table]).collect();
    if let Some(seconds) = tables.get(1) {
        sets =
            sets.iter().flat_map(|set| seconds.iter().map(|second| vec![set[0], second])).collect();
    }

    let mut best: Option<(f32, Encoding, Assignment)> = None;
    for set in sets {
        let placements: Vec<Placement> = set.iter().map(|table| table.placement).collect();
        let ways = Encoding::plain(mapping).placed(&placements).into_iter();
        let Some(placed) = ways.min_by(|a, b| evidence.cost(a).total_cmp(&evidence.cost(b))) else {
            continue;
        };
        let may_be =
            |own: &Mapping| own.lanes() <= wiring.lanes && (evidence.has_lanes || *own == mapping);
        for mapping in Mapping::all().filter(may_be) {
            for (order, bit_shift) in
                ORDERS.iter().flat_map(|&order| BIT_SHIFTS.map(|shift| (order, shift)))
            {
                let encoding = Encoding { mapping, order, bit_shift, ..placed };
                let (assumed, bar) =
                    (evidence.cost(&encoding), best.as_ref().map_or(f32::MAX, |best| best.0));
                if assumed < bar {
                    let (cost, assignment) = lanes::assign(evidence, &set, &encoding);
                    if assumed + cost < bar {
                        best = Some((assumed + cost, encoding, assignment));
                    }
                }
            }
        }
    }
    match best {
        Some((_, encoding, Assignment { routes, dead })) => {
            Diagnosis { encoding, wiring: Wiring { routes, ..wiring.clone() }, dead }
        }
        None => Diagnosis { encoding: Encoding::plain(mapping), wiring: wiring.clone(), dead: 0 },
    }
}

/// The likeliest placements of a channel, by how well its bits match any bits of those pixels.
fn placements(
    samples: &Samples,
    wiring: &Wiring,
    channel: usize,
    (width, height): (u32, u32),
) -> Vec<Placement> {
    let lanes = &samples.lanes[channel * wiring.lanes..][..wiring.lanes];
    let home = channel as i64;
    let cost = |placement: Placement| {
        let pixels = samples.pixels(placement);
        let cheapest = |plane| {
            samples.costs(plane, &pixels).as_flattened().iter().copied().fold(1.0, f32::min)
        };
        let bits: f32 =
            lanes.iter().flat_map(|window| &window[SLOTS..2 * SLOTS]).map(cheapest).sum();
        bits + PER_PIXEL * ((placement.x - home).abs() + 2 * placement.y.abs()) as f32
    };
    let reach = (REACH.0.min(i64::from(width) / 2 + 1), REACH.1.min(i64::from(height) / 2));
    let mut tried: Vec<(f32, Placement)> = Vec::new();
    let mut explore = |places: &mut dyn Iterator<Item = (i64, i64)>| {
        let near = places.filter(|(x, y)| x.abs() <= reach.0 && y.abs() <= reach.1);
        for placement in near.map(|(x, y)| Placement { x, y }) {
            if tried.iter().all(|(_, other)| *other != placement) {
                tried.push((cost(placement), placement));
            }
        }
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        tried.first().map_or((0.0, Placement { x: home, y: 0 }), |best| *best)
    };
    let (cost, _) =
        explore(&mut (-NEAR.0..=NEAR.0).flat_map(|x| (-NEAR.1..=NEAR.1).map(move |y| (x, y))));
    if cost > LOOK_FURTHER {
        let (_, best) = explore(&mut (-reach.1..=reach.1).flat_map(|y| [(home, y), (1 - home, y)]));
        explore(&mut (-reach.0..=reach.0).flat_map(|x| [(x, 0), (x, best.y)]));
    }
    let plain = (0..wiring.channels.count() as i64).map(|x| Placement { x: x ^ home, y: 0 });
    let mut likely: Vec<Placement> = plain.collect();
    let others: Vec<_> = tried
        .iter()
        .map(|(_, placement)| *placement)
        .filter(|other| !likely.contains(other))
        .take(LIKELIEST)
        .collect();
    likely.extend(others);
    likely
}
