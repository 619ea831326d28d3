//! What a word's levels do not tell about it.

use super::slots::MAX_PLANES;
use crate::pins::{PinSet, pin_set};

/// What is not plain about one word.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Defects {
    /// For each plane, the slots that are neither high nor low.
    pub unknown: [u8; MAX_PLANES],
    /// The clocks that are neither high nor low in some slot.
    pub unknown_clocks: PinSet,
    /// The pins whose N is not the opposite of their P.
    pub unpaired: PinSet,
    /// The pins that have a pulse shorter than half a slot.
    pub glitched: PinSet,
    /// The lanes that change just where they are sampled.
    pub on_sample: PinSet,
    /// The clocks that are high for a slot too few or too many, or worse.
    pub misshapen: PinSet,
    /// The clock that has no period, or several, for this period of the other.
    pub off_beat: PinSet,
}

impl Defects {
    pub fn is_empty(&self) -> bool {
        *self == Defects::default()
    }

    pub fn unknown_planes(&self) -> PinSet {
        pin_set((0..MAX_PLANES).filter(|&plane| self.unknown[plane] != 0))
    }

    /// Those of these defects that are on `pins`, and those of `others` that are not.
    pub fn or_else(self, pins: PinSet, others: Defects) -> Defects {
        let pick = |mine: PinSet, other: PinSet| mine & pins | other & !pins;
        let unknown = |plane| if pins >> plane & 1 != 0 { self } else { others }.unknown[plane];
        Defects {
            unknown: std::array::from_fn(unknown),
            unknown_clocks: pick(self.unknown_clocks, others.unknown_clocks),
            unpaired: pick(self.unpaired, others.unpaired),
            glitched: pick(self.glitched, others.glitched),
            on_sample: pick(self.on_sample, others.on_sample),
            misshapen: pick(self.misshapen, others.misshapen),
            off_beat: pick(self.off_beat, others.off_beat),
        }
    }
}
