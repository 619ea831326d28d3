//! A gearbox or serializer that builds each word from the slots of two consecutive words.

use std::collections::BTreeMap;

use lvdssim_link::SLOTS;

use super::evidence::Evidence;
use crate::explain::table::Table;
use crate::explain::table::source::ZERO;

/// The cost of this fault. It is less than that of three late bits, and more than that of two.
pub(super) const COST: f32 = 1.5;
/// A split is tried only if it puts this many more slots in place than any common delay does.
const MIN_GAIN: usize = 2;
/// The maximum number of splits that are tried.
const MAX_CANDIDATES: usize = 2;

/// On every lane, the slots from `first_slot` on belong to another word than the slots before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Split {
    pub first_slot: usize,
    /// True if those slots are from the previous word, and false if they are from the next.
    pub is_late: bool,
}

impl Split {
    /// By how many pixels `slot` is late, on a link with this many `channels`.
    pub(super) fn late(self, slot: usize, channels: usize) -> i64 {
        let words = if self.is_late { 1 } else { -1 };
        if slot >= self.first_slot { words * channels as i64 } else { 0 }
    }

    /// The splits that the delays in `table` suggest, the best first.
    pub(super) fn candidates(table: &Table, evidence: &Evidence) -> Vec<Split> {
        let wiring = evidence.wiring;
        // The channel, the slot number and the horizontal position of each slot that toggles.
        let mut positions = Vec::new();
        for (at, &route) in wiring.routes.iter().enumerate() {
            for slot in 0..SLOTS {
                let source = table.nearest(table.cell(route, slot));
                let toggling = source.filter(|source| source.bit != ZERO);
                positions
                    .extend(toggling.map(|source| (wiring.lane(at).0, slot, source.placement.x)));
            }
        }
        let channels = wiring.channels.count();
        let in_place = |split: Option<Split>| -> usize {
            let mut votes = vec![BTreeMap::<i64, usize>::new(); channels];
            for &(channel, slot, x) in &positions {
                let late = split.map_or(0, |split| split.late(slot, channels));
                *votes[channel].entry(x + late).or_default() += 1;
            }
            votes.iter().filter_map(|votes| votes.values().max()).sum()
        };
        let needed = in_place(None) + MIN_GAIN;
        let all = (1..SLOTS)
            .flat_map(|first_slot| [true, false].map(|is_late| Split { first_slot, is_late }));
        let mut splits: Vec<Split> = all.filter(|&split| in_place(Some(split)) >= needed).collect();
        splits.sort_by_key(|&split| std::cmp::Reverse(in_place(Some(split))));
        splits.truncate(if evidence.has_lanes { MAX_CANDIDATES } else { 0 });
        splits
    }
}
