//! Measurements of the clock and of the lanes' edges, over a short run of clock periods.

use super::slots::MAX_PLANES;
use crate::pins::PinSet;

/// The clock periods in a full window: far fewer than a frame has, but enough to keep the cost per
/// word low.
pub(super) const PERIODS: u32 = 64;

/// What was measured during consecutive periods of one clock.
#[derive(Debug, Clone, Default)]
pub(crate) struct Window {
    /// The clocks and lanes that were measured.
    pub pins: PinSet,
    /// The number of clock periods in the window.
    pub periods: u32,
    /// The total length of the periods in picoseconds, or 0 if the capture has no times.
    pub time: u64,
    /// The mean high time of the clock, in slots.
    pub high_slots: f32,
    /// The delay from the rising edge of the lead clock to that of this clock, in slots. The lead
    /// clock is the one by which words are counted.
    pub behind_lead: f32,
    /// For each plane, the falling edges (index 0) and the rising edges (index 1), if there are
    /// any.
    pub edges: [[Option<Spread>; 2]; MAX_PLANES],
}

/// The range of the offsets of some edges from the start of a slot. Offsets are in bins, and a
/// positive offset is late. A slot has [`BINS`](super::slots::BINS) bins.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spread {
    pub earliest: i16,
    pub latest: i16,
    /// The minimum distance of an edge from the start of a slot.
    pub nearest: u16,
    /// True if one of the edges starts a pulse that is shorter than half a slot.
    pub starts_glitch: bool,
}

impl Spread {
    pub fn join(self, other: Spread) -> Spread {
        Spread {
            earliest: self.earliest.min(other.earliest),
            latest: self.latest.max(other.latest),
            nearest: self.nearest.min(other.nearest),
            starts_glitch: self.starts_glitch || other.starts_glitch,
        }
    }
}
