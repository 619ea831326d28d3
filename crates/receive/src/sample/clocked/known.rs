//! The fast path for a simulation's updates. It applies while only the buses and their clock
//! change, and every level is known. It only finds the clock edges, so that its loop stays short.

use lvdssim_wave::Update;

use super::gather::Part;

/// The maximum number of edges that one call finds.
pub(super) const BATCH: usize = 128;

/// An edge at which the buses are sampled.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub time: u64,
    /// The slots that are high just before the edge.
    pub high: u128,
    /// The number of times that the buses have changed since the previous edge.
    pub changes: u32,
}

/// The state of the buses and the clock at the current instant.
#[derive(Clone, Copy)]
pub(super) struct FastPath {
    pub time: u64,
    /// The slots that were high before this instant.
    pub before: u128,
    /// The slots that are high after the updates so far.
    pub now: u128,
    /// True if, before this instant, the clock had the level that follows a sampling edge.
    pub was_past: bool,
    /// True if the clock has that level after the updates so far.
    pub is_past: bool,
    /// The number of times that the buses have changed since the last edge.
    pub changes: u32,
}

impl FastPath {
    /// Consumes `updates` until one needs the general path or `edges` is full, and returns the
    /// edges found. The probes must be numbered with `parts` first, and then the clock.
    #[inline(never)]
    pub fn follow<'e>(
        &mut self,
        updates: &mut &[Update],
        parts: &[Part],
        is_rising: bool,
        edges: &'e mut [Edge; BATCH],
    ) -> &'e [Edge] {
        let (mut state, mut rest, mut count) = (*self, *updates, 0);
        while let [update, later @ ..] = rest {
            if update.time > state.time {
                if state.is_past & !state.was_past {
                    let Some(edge) = edges.get_mut(count) else { break };
                    *edge = Edge { time: state.time, high: state.before, changes: state.changes };
                    (count, state.changes) = (count + 1, 0);
                }
                state.changes = state.changes.saturating_add((state.now != state.before).into());
                (state.time, state.before, state.was_past) =
                    (update.time, state.now, state.is_past);
            }
            match parts.get(update.probe) {
                _ if update.bits.unknown() != 0 => break,
                Some(part) => state.now = part.set_known(state.now, update.bits.high()),
                None if update.probe > parts.len() => break,
                None => state.is_past = (update.bits.high() & 1 != 0) == is_rising,
            }
            rest = later;
        }
        (*self, *updates) = (state, rest);
        &edges[..count]
    }
}
