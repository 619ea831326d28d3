//! Where the edges fall during some periods of a clock.

use super::slots::MAX_PLANES;
use crate::pins::PinSet;

/// The periods of a window: few against a frame, and enough to make its cost small.
pub(super) const PERIODS: u32 = 64;

#[derive(Debug, Clone, Default)]
pub(crate) struct Window {
    /// The clocks and lanes that it is about.
    pub pins: PinSet,
    pub periods: u32,
    /// Their length together, in picoseconds, or 0 if the capture has no times.
    pub time: u64,
    /// For how many slots the clock is high, on average.
    pub high_slots: f32,
    /// How many slots after the lead clock this one rises.
    pub behind_lead: f32,
    /// For each plane, its falling edges and its rising edges.
    pub edges: [[Option<Spread>; 2]; MAX_PLANES],
}

/// How late some edges are on the slots, in bins.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spread {
    pub earliest: i16,
    pub latest: i16,
    /// How near the nearest is to the start of a slot.
    pub nearest: u16,
    /// Whether one of them starts a pulse that is shorter than half a slot.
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
