//! Searches for a slot's source far from its home placement. To be fast, it compares only a few
//! runs in which the slot toggles often, and a few runs that do not match yet.

use std::cmp::Reverse;

use super::planes::{Planes, narrowed};
use super::source::{Fits, INSIDE, Placement, Source};

/// The maximum number of active runs that are compared, and also of runs that do not match yet.
const MAX_RUNS: usize = 8;
/// In a search along the axes, this many of the most active runs may have wrong pixels.
const MAX_WRONG_RUNS: usize = 2;
/// A shift of up to this many (pixels, lines) counts as being on an axis.
const AXIS: (i64, i64) = (9, 3);
/// The maximum shift in (pixels, lines) that is tried along both axes at once.
const OFF_AXES: (i64, i64) = (400, 64);
/// The maximum number of placements that are returned for a full comparison.
const MAX_RESULTS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    AlongAxes,
    Everywhere,
}

/// The pixel offsets from which `slot` most likely takes its data. `nearest` is the color bit and
/// offset that match the slot best so far.
pub(super) fn placements(
    planes: Planes,
    samples: &[usize],
    (slot, nearest): (usize, Source),
    reach: Reach,
) -> Vec<Placement> {
    let Planes { sent, wanted } = planes;
    let mut most_active = samples.to_vec();
    most_active.sort_by_cached_key(|&run| Reverse(sent.events(slot, run)));
    most_active.truncate(MAX_RUNS);
    let all_events: u32 = most_active.iter().map(|&run| sent.events(slot, run)).sum();
    let unmatched: Vec<usize> =
        samples.iter().copied().filter(|&run| planes.differing(run, slot, nearest) != 0).collect();
    let unmatched: Vec<usize> =
        unmatched.iter().copied().step_by(unmatched.len().div_ceil(MAX_RUNS).max(1)).collect();
    let max_wrong_runs = if reach == Reach::Everywhere { 0 } else { MAX_WRONG_RUNS };

    let rank = |placement: Placement| {
        // Element n has the bits that fit in all but at most n runs.
        let mut within = [Fits::ALL; MAX_WRONG_RUNS + 1];
        let mut events = 0;
        for &run in &most_active {
            let levels = sent.slots[slot][run];
            let bits = planes.wanted_in(run, placement);
            let of_line = narrowed(within[max_wrong_runs], levels, &bits, bits[INSIDE]);
            let mut fewer = Fits::default();
            for fits in &mut within[..=max_wrong_runs] {
                let next =
                    Fits([0, 1].map(|polarity| {
                        fits.0[polarity] & of_line.0[polarity] | fewer.0[polarity]
                    }));
                fewer = std::mem::replace(fits, next);
            }
            if within[max_wrong_runs].any() == 0 {
                return None;
            }
            events += ((levels ^ levels >> 1) & bits[INSIDE] & bits[INSIDE] >> 1).count_ones();
        }
        let wrong_runs = within.iter().position(|fits| fits.any() != 0)?;
        let stays_wrong = |&&run: &&usize| {
            let bits = planes.wanted_in(run, placement);
            narrowed(within[wrong_runs], sent.slots[slot][run], &bits, bits[INSIDE]).any() == 0
        };
        let hides_most_changes = 4 * events < all_events;
        let wrong_runs = wrong_runs + unmatched.iter().filter(stays_wrong).count();
        Some((hides_most_changes, wrong_runs, placement.distance(nearest.placement), placement))
    };
    let visible = around(nearest.placement, wanted.size, reach)
        .filter(|&placement| wanted.is_visible(placement));
    let mut found: Vec<_> = visible.filter_map(rank).collect();
    found.sort_unstable();
    found.dedup();
    found.into_iter().take(MAX_RESULTS).map(|(.., placement)| placement).collect()
}

/// The placements to try in a picture of the given size: those within `reach` of home, the mirrored
/// and flipped ones near home, and those in the same row or column as `best`.
fn around(
    best: Placement,
    (width, height): (i64, i64),
    reach: Reach,
) -> impl Iterator<Item = Placement> {
    let half_width = width / 2 + 1;
    let half_height = height / 2 + 1;
    let area = move |(across, down): (i64, i64), mirrored, flipped| {
        let across = across.min(half_width);
        let down = down.min(half_height);
        let line = move |y| (-across..=across).map(move |x| Placement { x, y, mirrored, flipped });
        (-down..=down).flat_map(line)
    };
    let areas = match reach {
        Reach::AlongAxes => vec![(half_width, 1), (1, half_height), AXIS],
        Reach::Everywhere => vec![OFF_AXES],
    };
    let through = (-half_width..=half_width)
        .map(move |x| Placement { x, ..best })
        .chain((-half_height..=half_height).map(move |y| Placement { y, ..best }));
    let orientations = [(true, false), (false, true), (true, true)].into_iter();
    (areas.into_iter().flat_map(move |size| area(size, false, false)))
        .chain(orientations.flat_map(move |(mirrored, flipped)| area(AXIS, mirrored, flipped)))
        .chain(through)
}
