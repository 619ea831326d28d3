//! The fast way through a simulation's updates, for as long as they are of the buses and their
//! clock, and every level is known. It does no more than find the edges, so that its loop is short.

use lvdssim_wave::Update;

use super::gather::Part;

/// The edges that are found at a time.
pub(super) const BATCH: usize = 128;

/// An edge at which the buses are sampled.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub time: u64,
    /// The slots that are high just before it, and how often those have changed since the last.
    pub high: u128,
    pub changes: u32,
}

/// The instant at hand.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub time: u64,
    /// The slots that are high before it, and so far.
    pub before: u128,
    pub now: u128,
    /// The same of whether the clock has the level that its edge leads to.
    pub was_past: bool,
    pub is_past: bool,
    /// How often the buses have changed since the last edge.
    pub changes: u32,
}

impl Known {
    /// Takes some of `updates`, whose probes are those of `parts` and then the clock's, and returns
    /// the edges among them.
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
