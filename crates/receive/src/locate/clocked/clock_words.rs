//! Finds the clock words that belong to a group of lane words, and the bit order that they imply.

use lvdssim_link::CLOCK_WORD;

use super::bus_trace::BusTrace;
use super::context::SearchContext;
use super::groups::{Group, has_clock_shape, is_clock_word, steady_value};
use crate::names;
use crate::pins::channels_of;
use crate::sample::slots::rises;
use crate::tap::BitOrder;

impl SearchContext<'_, '_> {
    /// The clock words that the user named, or else those in the scope of `group` that are not its
    /// lanes. `de_order` is the bit order that the position of DE implies.
    pub fn clock_words_beside(&self, group: &Group, de_order: BitOrder) -> Vec<BusTrace> {
        if !self.inputs.given.clock_words.is_empty() {
            return self
                .inputs
                .given
                .clock_words
                .iter()
                .filter_map(|bus| self.trace(bus))
                .collect();
        }
        let lane = &group.lanes[0].bus;
        let is_only_other = self.words().filter(|word| word.bus.scope() == lane.scope()).count()
            == group.lanes.len() + 1
            && group.lanes[0].bus.path() == lane.whole();
        let belongs_to_group = |trace: &&BusTrace| {
            let [name, lane_name] = [trace.bus.name(), lane.name()].map(str::to_lowercase);
            let shared = names::shared_start(&name, &lane_name);
            // For example, `txc` is the clock word for `txd0`.
            let says_clock = names::says_clock(&name)
                || shared > 0
                    && name.as_bytes().get(shared) == Some(&b'c')
                    && name.len() <= lane_name.len();
            let is_named = says_clock
                && (shared > 1
                    || shared > 0 && name.len() == lane_name.len()
                    || ["word", "pat"].iter().any(|word| name.contains(word)));
            let is_free = group.lanes.iter().all(|lane| lane.bus.wires != trace.bus.wires);
            let is_only_other = is_only_other
                && steady_value(trace)
                    .is_some_and(|word| word.count_ones() == CLOCK_WORD.count_ones());
            let fits = has_clock_shape(trace)
                && (order_from_clock_word(trace, de_order) == Some(de_order)
                    || says_clock && names::says_words(&name)
                    || is_only_other);
            // A clock word that is gated off or that stops must also be judged.
            let mut values = trace.changes.iter().map(|&(_, value)| value);
            let is_sometimes_clock = values.clone().any(|value| value == CLOCK_WORD.into());
            let is_gated = is_sometimes_clock
                && values.all(|value| [0, CLOCK_WORD.into(), 0x7f].contains(&value));
            let is_named = is_named && (steady_value(trace).is_some() || is_sometimes_clock);
            is_free
                && trace.bus.scope() == lane.scope()
                && (is_clock_word(trace) || fits || is_named || is_gated)
        };
        let mut found: Vec<BusTrace> = self.words().filter(belongs_to_group).cloned().collect();
        found.sort_by_key(|trace| usize::MAX - names::shared_start(trace.bus.name(), lane.name()));
        found.truncate(channels_of(group.lanes.len()).count());
        found
    }
}

/// The rotation of `order` that puts the rising edge of the clock word `trace` in the correct slot.
pub(super) fn order_from_clock_word(trace: &BusTrace, order: BitOrder) -> Option<BitOrder> {
    let value = steady_value(trace)?;
    let mut rotations = order.bits.into_iter().map(|first| order.starting_at(first));
    rotations.find(|rotated| rises(rotated.word(value.into())) == rises(CLOCK_WORD))
}
