//! Buses that are named as the lane words of a design's pixel bus, but were not found as a link.
//! The pixel bus must not pass in their place.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use lvdssim_link::{MAX_LANES, SLOTS};
use lvdssim_wave::Wave;

use super::candidate::Candidate;
use super::inventory::{Inventory, may_be_words};
use super::search::{Limits, Request};
use super::sight::Sight;
use crate::error::Error;
use crate::locate::bus::Bus;
use crate::locate::survey::Survey;
use crate::names::{self, Word};
use crate::pins::{LANE_COUNTS, LaterFault, LaterStage, Pins};
use crate::tap::Tap;

/// The words that follow `pixels`, to be judged in its place; or else what is wrong with them.
/// There are none if nothing is named as words.
pub(crate) fn words(
    wave: &mut Wave,
    request: &Request,
    inventory: &Inventory,
    survey: &Survey,
    pixels: &Pins,
    sight: &mut Sight,
) -> Result<Result<Vec<Candidate>, LaterStage>, Error> {
    let wires = |buses: &[Bus]| buses.iter().flat_map(|bus| bus.wires.clone()).collect::<Vec<_>>();
    let moves = |buses: &[Bus]| wires(buses).iter().any(|&wire| survey.activity(wire).is_some());
    let mut sets = named_words(inventory);
    sets.retain(|buses| {
        let is_pixels = pixels.signals().any(|pin| wires(buses).contains(&pin.wire));
        !is_pixels && !buses.iter().all(|bus| survey.floats(bus.wires[0]))
    });
    let Some(buses) = sets.into_iter().min_by_key(|buses| (!moves(buses), buses[0].depth())) else {
        return Ok(Ok(Vec::new()));
    };

    // Other things than words may be in one bus of this width.
    let is_sure = buses.len() > 1 || names::says(buses[0].name(), &[Word::Lvds, Word::Lane]);
    let fault = if moves(&buses) {
        let given = request.given.with_words(buses.clone());
        let found = Request { given: &given, ..*request }.run(wave, Limits::NONE, sight)?.words;
        if is_sure && !found.is_empty() {
            return Ok(Ok(found));
        }
        LaterFault::Unclear
    } else if wires(&buses).iter().all(|&wire| survey.level(wire).is_none()) {
        LaterFault::Unknown { is_sure }
    } else {
        // One bus that is tied off may be an unused port.
        LaterFault::Stuck { is_sure: buses.len() > 1 }
    };
    Ok(Err(LaterStage { tap: Tap::Words, paths: buses.iter().map(Bus::path).collect(), fault }))
}

/// The sets of buses whose widths and names are those of a link's words, each in its order.
fn named_words(inventory: &Inventory) -> Vec<Vec<Bus>> {
    let is_named = |bus: &&Bus| {
        may_be_words(bus.width())
            && (names::says_words(bus.name()) || names::says(bus.name(), &[Word::Channel]))
            && names::fits_lane(bus.name())
    };
    let mut sets = Vec::new();
    let mut families: BTreeMap<_, Vec<Bus>> = BTreeMap::new();
    for bus in inventory.buses.iter().filter(is_named) {
        match bus.width() {
            SLOTS => families
                .entry((bus.scope(), names::family(bus.name())))
                .or_default()
                .push(bus.clone()),
            _ => sets.push(vec![bus.clone()]),
        }
    }
    for mut family in families.into_values().filter(|family| LANE_COUNTS.contains(&family.len())) {
        family.sort_by_cached_key(|bus| (names::stem(bus.name()), names::numbers(bus.name())));
        let half = family.len() / 2;
        let [first, second] = [0, half].map(|at| family[at].name().to_lowercase());
        let order = names::partners(&first, &second).map(|partners| partners.order);
        if family.len() > MAX_LANES && order == Some(Ordering::Greater) {
            family.rotate_left(half);
        }
        sets.push(family);
    }
    sets
}
