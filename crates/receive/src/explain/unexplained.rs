//! Holding a pattern against the whole frame: the pixels that it leaves wrong.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use lvdssim_link::{Bit, SLOTS};

use super::causes::pattern::Pattern;
use super::causes::strays::Kind;
use super::table::planes::{Planes, RUN};
use super::table::source::{INSIDE, Placement, Source};

/// The displacements, to the right and down, that wrong pixels are tried at.
const MOVES: [(i64, i64); 6] = [(0, -1), (0, 1), (-1, 0), (1, 0), (-2, 0), (2, 0)];

pub(super) struct UnexplainedPixels {
    /// For each run, the clocks at which each channel is wrong.
    wrong: Vec<[u64; 2]>,
    /// Those at which a slot is wrong that the pattern does explain.
    pub damage: Vec<u64>,
    /// The slots that are ever wrong.
    slots: Vec<usize>,
    pub pixels: u64,
}

/// Where the wrong pixels are, and what is wrong with them.
pub(super) struct Mismatch {
    pub pixels: u64,
    pub columns: RangeInclusive<usize>,
    pub lines: RangeInclusive<usize>,
    /// The first, with what was wanted and got at the mapping's depth.
    pub first: (u32, u32),
    pub values: [[u16; 3]; 2],
    /// Each as a lane and a slot of it.
    pub slots: Vec<(usize, usize)>,
    /// A move of just the wrong pixels that would make them right.
    pub source: Option<(i64, i64)>,
}

/// Each slot for which `pattern` has a source.
fn sources(pattern: &Pattern) -> impl Iterator<Item = (usize, Source)> + Clone {
    pattern
        .sources
        .as_flattened()
        .iter()
        .enumerate()
        .filter_map(|(slot, source)| Some((slot, (*source)?)))
}

impl UnexplainedPixels {
    /// `planes` are read by the pattern's own wiring.
    pub fn of(pattern: &Pattern, planes: Planes) -> UnexplainedPixels {
        let unexplained = pattern.groups.iter().filter(|group| group.kind == Kind::Unexplained);
        let unexplained: Vec<usize> = unexplained
            .flat_map(|group| &group.strays)
            .map(|source| SLOTS * source.lane + source.slot)
            .collect();
        let mut by_placement = BTreeMap::<Placement, Vec<_>>::new();
        for (slot, source) in sources(pattern) {
            let channel = pattern.wiring.lane(slot / SLOTS).0;
            by_placement.entry(source.placement).or_default().push((
                slot,
                source,
                channel,
                !unexplained.contains(&slot),
            ));
        }
        // What a slipped byte or a late word has at the end of a line depends on when blanking cuts it off.
        let wiring = &pattern.wiring;
        let is_late = |at: usize| {
            wiring.routes[at].delay.abs_diff(wiring.control(wiring.lane(at).0).delay)
                >= SLOTS as u64
        };
        let has_stray_ends =
            pattern.encoding.coloring.order.slip != 0 || (0..wiring.routes.len()).any(is_late);
        let runs = planes.sent.clocks.len();
        let (mut wrong, mut damage, mut ever) =
            (vec![[0; 2]; runs], vec![0; runs], vec![0; planes.sent.slots.len()]);
        for (placement, slots) in by_placement {
            for run in 0..runs {
                let mut bits = planes.wanted_in(run, placement);
                bits[INSIDE] &= !if has_stray_ends { planes.sent.ends(run) } else { 0 };
                for &(slot, source, channel, is_explained) in &slots {
                    let differing = source.differing(planes.sent.slots[slot][run], &bits);
                    wrong[run][channel] |= differing;
                    damage[run] |= if is_explained { differing } else { 0 };
                    ever[slot] |= differing;
                }
            }
        }
        let pixels = wrong.as_flattened().iter().map(|clocks| u64::from(clocks.count_ones())).sum();
        UnexplainedPixels {
            wrong,
            damage,
            slots: (0..ever.len()).filter(|&slot| ever[slot] != 0).collect(),
            pixels,
        }
    }

    pub fn runs(&self) -> Vec<usize> {
        (0..self.wrong.len()).filter(|&run| self.wrong[run] != [0; 2]).collect()
    }

    pub fn mismatch(&self, pattern: &Pattern, planes: Planes) -> Option<Mismatch> {
        let (runs, channels) = (self.runs(), planes.wanted.channels);
        let ends = |run: usize| {
            let wrong = self.wrong[run].into_iter().enumerate().filter(|entry| entry.1 != 0);
            let clocks = wrong.flat_map(|(channel, wrong_bits)| {
                [wrong_bits.trailing_zeros(), wrong_bits.ilog2()].map(|clock| (clock, channel))
            });
            clocks.map(move |(clock, channel)| {
                channels * (planes.sent.place(run).1 + clock as usize) + channel
            })
        };
        let (first, columns) = (*runs.first()?, runs.iter().flat_map(|&run| ends(run)));
        let (x, columns) = (ends(first).min()?, columns.clone().min()?..=columns.max()?);
        let lines = planes.sent.place(first).0..=planes.sent.place(*runs.last()?).0;

        let mut values = [[0; 3]; 2];
        for (slot, source) in
            sources(pattern).filter(|entry| pattern.wiring.lane(entry.0 / SLOTS).0 == x % channels)
        {
            let lane = pattern.wiring.lane(slot / SLOTS).1;
            let Bit::Color(color, bit) = pattern.encoding.mapping.slots(lane)[slot % SLOTS] else {
                continue;
            };
            let got = planes.sent.slots[slot][first];
            let wanted = got ^ planes.differing(first, slot, source);
            for (value, levels) in values.iter_mut().zip([wanted, got]) {
                value[color as usize] |= ((levels >> (x / channels % RUN) & 1) as u16) << bit;
            }
        }

        let explains = |&(right, down): &(i64, i64)| {
            let is_right = |run: usize, (slot, source): (usize, Source)| {
                let Placement { x, y, .. } = source.placement;
                let placement = Placement { x: x + right, y: y + down, ..source.placement };
                let channel = pattern.wiring.lane(slot / SLOTS).0;
                planes.differing(run, slot, Source { placement, ..source })
                    & self.wrong[run][channel]
                    == 0
            };
            let [left, top] = [*columns.end() as i64 + right, *lines.end() as i64 + down];
            let is_inside =
                left >= 0 && top >= 0 && *columns.start() as i64 + right < planes.wanted.size.0;
            is_inside && runs.iter().all(|&run| sources(pattern).all(|entry| is_right(run, entry)))
        };
        let is_wide = columns.start() < columns.end() && lines.start() < lines.end();
        Some(Mismatch {
            pixels: self.pixels,
            first: (x as u32, *lines.start() as u32),
            source: MOVES.into_iter().filter(|_| is_wide).find(explains),
            slots: self.slots.iter().map(|slot| (slot / SLOTS, slot % SLOTS)).collect(),
            columns,
            lines,
            values,
        })
    }
}
