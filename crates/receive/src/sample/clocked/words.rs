//! The words tap: seven bits for each data lane, and optionally for each clock lane.

use lvdssim_link::SLOTS;

use super::gather::{Layout, place};
use crate::pins::{Pin, WordBus};
use crate::sample::slots::MAX_PLANES;

/// The clock words go in the planes from [`MAX_PLANES`] on, after all possible data lanes.
pub(super) fn layout(lanes: &[Pin], bus: &WordBus) -> Layout {
    let mut layout = Layout::default();
    for (plane, pin) in (0..).zip(lanes).chain((MAX_PLANES..).zip(&bus.clock_words)) {
        let wires: Vec<_> = pin.wires().collect();
        for (slot, &bit) in bus.bit_order.bits.iter().enumerate() {
            let is_mirrored = bus.is_mirrored && plane < MAX_PLANES;
            let slot_mask = place(plane, if is_mirrored { SLOTS - 1 - slot } else { slot });
            layout.add(wires[usize::from(bit)], slot_mask, pin.inverted);
            layout.from_next |= if slot < bus.bit_order.current_word_slots { 0 } else { slot_mask };
        }
    }
    layout
}
