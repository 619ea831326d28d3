//! The faults of a word that its sampled levels do not show.

use super::slots::MAX_PLANES;
use crate::pins::{PinSet, pin_set};

/// The signal faults in one word. The default value has none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Defects {
    /// For each plane, a mask of the slots that are neither high nor low. Slot 0 is bit 6.
    pub unknown: [u8; MAX_PLANES],
    /// The clocks that are neither high nor low in some slot.
    pub unknown_clocks: PinSet,
    /// The pins whose N is not the opposite of their P.
    pub unpaired: PinSet,
    /// The pins that have a pulse shorter than half a slot.
    pub glitched: PinSet,
    /// The lanes that have an edge at the sampling point.
    pub on_sample: PinSet,
    /// The clocks whose high time is wrong by about one slot or more.
    pub misshapen: PinSet,
    /// The clocks that are out of step. At the pins, the other channel's clock has no period, or
    /// several, during this period of the lead clock. At the words tap, a clock word does not have
    /// exactly one pulse that starts in the usual slot.
    pub out_of_step: PinSet,
}

impl Defects {
    pub fn is_empty(&self) -> bool {
        *self == Defects::default()
    }

    /// The planes that have at least one unknown slot.
    pub fn unknown_planes(&self) -> PinSet {
        pin_set((0..MAX_PLANES).filter(|&plane| self.unknown[plane] != 0))
    }

    /// Combines the defects of `self` on `pins` with the defects of `others` on all other pins.
    pub fn or_else(self, pins: PinSet, others: Defects) -> Defects {
        let pick = |first: PinSet, other: PinSet| first & pins | other & !pins;
        let unknown = |plane| if pins >> plane & 1 != 0 { self } else { others }.unknown[plane];
        Defects {
            unknown: std::array::from_fn(unknown),
            unknown_clocks: pick(self.unknown_clocks, others.unknown_clocks),
            unpaired: pick(self.unpaired, others.unpaired),
            glitched: pick(self.glitched, others.glitched),
            on_sample: pick(self.on_sample, others.on_sample),
            misshapen: pick(self.misshapen, others.misshapen),
            out_of_step: pick(self.out_of_step, others.out_of_step),
        }
    }
}
