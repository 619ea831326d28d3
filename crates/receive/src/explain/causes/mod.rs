//! Causes, as patterns in the slot table.
//!
//! A [`Pattern`] follows the picture through a design: where its pixels go, what becomes of their
//! colors, how they are packed, and what happens to each lane. That says what every slot carries.
//! The slots that carry something else are its strays.

mod assignment;
pub(super) mod coloring;
mod cost;
pub(super) mod evidence;
pub(super) mod geometry;
mod lanes;
pub(super) mod pattern;
pub(super) mod strays;
mod window;

use lvdssim_link::Mapping;

use self::coloring::Coloring;
use self::evidence::Evidence;
use self::geometry::Geometry;
use self::lanes::{Limits, Router};
use self::pattern::{Encoding, Pattern};
use self::window::{Needs, Window};
use super::table::Table;
use super::table::source::of_picture;

/// No more faults than three are looked for before the lanes.
const MOST_ASSUMED: f32 = 3.0 * cost::RARE + 0.5;
/// A fault before the lanes must leave no more than this share of the slots wrong. With more, some
/// fault always helps a little by chance.
const MOST_STRAYS: f32 = 0.4;

/// A mapping and a coloring, with what they cost and what they put on each lane.
struct Packing {
    mapping: Mapping,
    coloring: Coloring,
    cost: f32,
    needs: Vec<Needs>,
}

impl Packing {
    fn new(mapping: Mapping, coloring: Coloring, evidence: &Evidence) -> Packing {
        let of_mapping = match mapping {
            _ if mapping == evidence.mapping => 0.0,
            _ if !evidence.mapping_is_firm => cost::TIE,
            Mapping::JEIDA_18 if evidence.mapping.lanes() > mapping.lanes() => {
                cost::USUAL + cost::TIE / 2.0
            }
            _ if mapping.lanes() < evidence.mapping.lanes() => cost::RARE,
            _ => cost::COMMON,
        };
        let needs = |lane| {
            let slots = mapping.slots(lane).into_iter().enumerate();
            let colors =
                slots.filter_map(|(slot, bit)| Some((slot, of_picture(bit, mapping.depth())?)));
            colors.map(|(slot, bit)| (slot, coloring.takes(bit, mapping.depth()))).collect()
        };
        let needs = (0..evidence.wiring.lanes).map(needs).collect();
        Packing { mapping, coloring, cost: of_mapping + coloring.cost(), needs }
    }

    fn all(evidence: &Evidence) -> Vec<Packing> {
        let may_be = |candidate: &Mapping| {
            candidate.lanes() <= evidence.wiring.lanes
                && (evidence.has_lanes || *candidate == evidence.mapping)
        };
        let with = |mapping: Mapping| {
            Coloring::all(mapping.depth())
                .map(move |coloring| Packing::new(mapping, coloring, evidence))
        };
        let mut all: Vec<Packing> = Mapping::all().filter(may_be).flat_map(with).collect();
        all.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        all
    }
}

/// The patterns that are worth naming, the likeliest first, in a frame with so many `wrong` pixels.
pub(super) fn find(table: &Table, evidence: &Evidence, wrong: u64) -> Vec<Pattern> {
    let plain = plain(table, evidence);
    let found =
        if evidence.is_telling { cheapest(table, evidence, plain.clone()) } else { Vec::new() };
    // In a few wrong pixels, and in another picture, some fault always fits something.
    match found.first() {
        Some(best) if best.is_unrelated() => vec![best.clone().without_strays()],
        Some(best) if best.cost < cost::of_wrong_pixels(wrong) => found,
        _ => Vec::from_iter(plain.map(Pattern::without_strays)),
    }
}

/// The pattern with no fault but those that DE and blanking show, and strays.
fn plain(table: &Table, evidence: &Evidence) -> Option<Pattern> {
    let (geometry, packing) =
        (Geometry::plain(), Packing::new(evidence.mapping, Coloring::PLAIN, evidence));
    let limits = Limits { cost: f32::INFINITY, misses: u32::MAX, may_move: false };
    fit(&Router { table, evidence }, (geometry, 0.0, &windows(table, &geometry)), &packing, limits)
}

/// The cheapest pattern, and then the others that have as few faults.
fn cheapest(table: &Table, evidence: &Evidence, plain: Option<Pattern>) -> Vec<Pattern> {
    let (router, packings) = (Router { table, evidence }, Packing::all(evidence));
    let mut geometries: Vec<(f32, Geometry)> = Geometry::candidates(table, evidence)
        .into_iter()
        .map(|packing| (packing.cost(table, evidence), packing))
        .collect();
    geometries.sort_by(|a, b| a.0.total_cmp(&b.0));
    geometries.dedup();

    let mut found = Vec::from_iter(plain);
    let mut bar = found.first().map_or(f32::INFINITY, |best| best.cost + cost::AS_LIKELY);
    // One fault is tried everywhere before two are, since each pattern that fits lowers the bar.
    let mut tried = -1.0;
    for most in [0.5, 1.5, 2.6, MOST_ASSUMED] {
        for &(placed, geometry) in geometries.iter().filter(|entry| entry.0 <= most) {
            let windows = windows(table, &geometry);
            for packing in packings.iter().filter(|packing| placed + packing.cost > tried) {
                let assumed = placed + packing.cost;
                if assumed > most || assumed >= bar {
                    break;
                }
                let slots = table.planes.wanted.channels * 3 * usize::from(packing.mapping.depth());
                let misses =
                    if assumed == 0.0 { u32::MAX } else { (MOST_STRAYS * slots as f32) as u32 };
                for may_move in [true, false] {
                    let limits = Limits { cost: bar - assumed, misses, may_move };
                    let Some(pattern) = fit(&router, (geometry, placed, &windows), packing, limits)
                    else {
                        continue;
                    };
                    bar = bar.min(pattern.cost + cost::AS_LIKELY);
                    found.extend(Some(pattern).filter(|candidate| candidate.cost < bar));
                }
            }
        }
        tried = most;
    }
    found.retain(|candidate| candidate.cost < bar);
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    found
}

fn windows<'a>(table: &'a Table<'a>, geometry: &Geometry) -> Vec<Window<'a>> {
    let placements = geometry.placements.iter().take(table.planes.wanted.channels);
    placements.map(|&placement| Window::new(table, placement)).collect()
}

/// The cheapest pattern with this packing and this geometry, which comes with its cost and windows.
fn fit(
    router: &Router,
    (geometry, placed, windows): (Geometry, f32, &[Window]),
    packing: &Packing,
    limits: Limits,
) -> Option<Pattern> {
    let ways = router.assign(windows, &packing.needs, limits)?;
    let encoding = Encoding { geometry, coloring: packing.coloring, mapping: packing.mapping };
    Some(Pattern::new(router, encoding, placed + packing.cost, &packing.needs, &ways))
}
