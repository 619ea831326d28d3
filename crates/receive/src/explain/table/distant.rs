//! Looking for a slot's source far from its place, by a few runs in which much happens and a few
//! that are still wrong.

use std::cmp::Reverse;

use super::planes::{Planes, narrowed};
use super::source::{Fits, INSIDE, Placement, Source};

/// The runs by which a slot is looked for, and how many of them may have wrong pixels on the axes.
const RUNS: usize = 8;
const FLAWED: usize = 2;
/// The pixels and the lines that count as being on an axis.
const AXIS: (i64, i64) = (9, 3);
/// How far a picture is looked for off the axes.
const OFF_AXES: (i64, i64) = (400, 64);
/// How many placements are worth a closer look.
const LIKELIEST: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    AlongAxes,
    Everywhere,
}

/// The likeliest placements of `slot`, which so far is most like `nearest`.
pub(super) fn placements(
    planes: Planes,
    samples: &[usize],
    (slot, nearest): (usize, Source),
    reach: Reach,
) -> Vec<Placement> {
    let (Planes { sent, wanted }, mut eventful) = (planes, samples.to_vec());
    eventful.sort_by_cached_key(|&run| Reverse(sent.events(slot, run)));
    eventful.truncate(RUNS);
    let all_events: u32 = eventful.iter().map(|&run| sent.events(slot, run)).sum();
    let open: Vec<usize> =
        samples.iter().copied().filter(|&run| planes.differing(run, slot, nearest) != 0).collect();
    let open: Vec<usize> = open.iter().copied().step_by(open.len().div_ceil(RUNS).max(1)).collect();
    let most_flawed = if reach == Reach::Everywhere { 0 } else { FLAWED };

    let rank = |placement: Placement| {
        // For each number of flawed runs, the bits that fit with no more than that.
        let (mut within, mut events) = ([Fits::ALL; FLAWED + 1], 0);
        for &run in &eventful {
            let (levels, bits) = (sent.slots[slot][run], planes.wanted_in(run, placement));
            let of_line = narrowed(within[most_flawed], levels, &bits, bits[INSIDE]);
            let mut fewer = Fits::default();
            for fits in &mut within[..=most_flawed] {
                let next = Fits([0, 1].map(|way| fits.0[way] & of_line.0[way] | fewer.0[way]));
                fewer = std::mem::replace(fits, next);
            }
            if within[most_flawed].any() == 0 {
                return None;
            }
            events += ((levels ^ levels >> 1) & bits[INSIDE] & bits[INSIDE] >> 1).count_ones();
        }
        let flawed = within.iter().position(|fits| fits.any() != 0)?;
        let stays_wrong = |&&run: &&usize| {
            let bits = planes.wanted_in(run, placement);
            narrowed(within[flawed], sent.slots[slot][run], &bits, bits[INSIDE]).any() == 0
        };
        let (shows_little, flawed) =
            (4 * events < all_events, flawed + open.iter().filter(stays_wrong).count());
        Some((shows_little, flawed, placement.distance(nearest.placement), placement))
    };
    let in_sight = around(nearest.placement, wanted.size, reach)
        .filter(|&placement| wanted.is_in_sight(placement));
    let mut found: Vec<_> = in_sight.filter_map(rank).collect();
    found.sort_unstable();
    found.dedup();
    found.into_iter().take(LIKELIEST).map(|entry| entry.3).collect()
}

/// The placements within `reach` of home and of `best`, in a picture of this size.
fn around(
    best: Placement,
    (width, height): (i64, i64),
    reach: Reach,
) -> impl Iterator<Item = Placement> {
    let half = (width / 2 + 1, height / 2 + 1);
    let area = move |(across, down): (i64, i64), mirrored, flipped| {
        let (across, down) = (across.min(half.0), down.min(half.1));
        let line = move |y| (-across..=across).map(move |x| Placement { x, y, mirrored, flipped });
        (-down..=down).flat_map(line)
    };
    let plain = match reach {
        Reach::AlongAxes => vec![(half.0, 1), (1, half.1), AXIS],
        Reach::Everywhere => vec![OFF_AXES],
    };
    let through = (-half.0..=half.0)
        .map(move |x| Placement { x, ..best })
        .chain((-half.1..=half.1).map(move |y| Placement { y, ..best }));
    let turned = [(true, false), (false, true), (true, true)].into_iter();
    (plain.into_iter().flat_map(move |size| area(size, false, false)))
        .chain(turned.flat_map(move |(mirrored, flipped)| area(AXIS, mirrored, flipped)))
        .chain(through)
}
