//! Finds the wires that are named as DE.

use std::collections::HashMap;

use super::context::SearchInputs;
use super::inventory::Inventory;
use super::raster::Raster;
use crate::locate::bus::{Bus, by_scope};
use crate::locate::survey::Survey;
use crate::names::{self, Word};

/// The wires that are named as DE, and wires such as `lcd_en` or `vid_valid` that serve as DE.
///
/// A supply's enable or a FIFO's flag can have such a name too. So the wire must pulse in lines,
/// and its scope must have a color bus with a matching name and no other matching DE. A `valid` or
/// an `active` that never toggles also counts, so that a stuck output is noticed.
pub(super) fn named<'a>(inventory: &'a Inventory, survey: &Survey) -> Vec<&'a Bus> {
    let (mut enables, others): (Vec<&Bus>, Vec<&Bus>) =
        inventory.wires.iter().partition(|wire| names::de_level(wire.name()).is_some());
    let is_color = |bus: &&Bus| names::says(bus.name(), &[Word::Color, Word::Primary]);
    let colors = by_scope(inventory.buses.iter().filter(is_color));
    let named_enables = by_scope(enables.iter().copied());
    let has_matching_name = |buses: &HashMap<&str, Vec<&Bus>>, wire: &Bus| {
        let mut beside = buses.get(wire.scope()).into_iter().flatten();
        beside.any(|bus| names::distance(bus.name(), wire.name()) == 0)
    };
    let serves_as_de = |wire: &&Bus| {
        let roles: &[Word] = match survey.activity(wire.wires[0]) {
            None => &[Word::Active],
            Some(_) if has_lines(wire, survey) => &[Word::Active, Word::Enable],
            Some(_) => return false,
        };
        names::says(wire.name(), roles)
            && !names::says(wire.name(), &[Word::AxisBlank, Word::Clock])
            && has_matching_name(&colors, wire)
            && !has_matching_name(&named_enables, wire)
    };
    enables.extend(others.into_iter().filter(serves_as_de));
    enables
}

/// True if `wire` is high during lines, and idle between frames.
fn has_lines(wire: &Bus, survey: &Survey) -> bool {
    let wire = wire.wires[0];
    let high = survey.pulses(wire).map(|pulses| &pulses.trains[1]);
    high.and_then(|train| Raster::of(wire, true, train, survey.trains_end()))
        .is_some_and(|raster| raster.is_significant() && raster.is_lone_frame())
}

impl SearchInputs<'_, '_> {
    /// The level of `wire` during active pixels, if it is one of the [`named`] wires. True is high.
    pub fn de_level(&self, wire: &Bus) -> Option<bool> {
        let is_same = |named: &&Bus| named.wires == wire.wires && named.name() == wire.name();
        names::de_level(wire.name()).or_else(|| self.enables.iter().any(is_same).then_some(true))
    }
}
