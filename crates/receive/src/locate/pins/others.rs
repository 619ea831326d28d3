//! The serial lanes of a file that are not the link's, and how they are related to those.

use super::namesakes::Directory;
use crate::locate::other::{Kinship, Other};
use crate::names;
use crate::pins::{Pin, Pins};

/// The namesakes of `pins`, and then those of `candidates` that are other wires.
pub(super) fn of(pins: &Pins, candidates: Vec<Pins>, directory: &Directory) -> Vec<Other> {
    let namesakes = directory.namesakes(pins).into_iter().map(|other| (other, true));
    let mut others: Vec<Other> = Vec::new();
    for (other, is_namesake) in namesakes.chain(
        candidates
            .into_iter()
            .filter(|other| !directory.is_in_shift_register(other))
            .map(|other| (other, false)),
    ) {
        let is_used = |lane: &Pin| {
            pins.all().any(|own| [Some(own.wire), own.n_wire].contains(&Some(lane.wire)))
        };
        if other.lanes.iter().any(is_used)
            || others.iter().any(|known| {
                known
                    .pins
                    .lanes
                    .iter()
                    .map(|pin| pin.wire)
                    .eq(other.lanes.iter().map(|pin| pin.wire))
            })
        {
            continue;
        }
        let [own, lane, clock] =
            [&pins.lanes[0], &other.lanes[0], &other.clocks[0]].map(|pin| pin.path.to_lowercase());
        let scope = lane.rfind('.').map_or(0, |dot| dot + 1);
        let has_own_clock = !is_used(&other.clocks[0])
            && names::shared_start(&lane, &clock) >= scope + names::OWN_PREFIX;
        let is_spare = names::partners(&own, &lane).is_some();
        let kinship = match (is_namesake, has_own_clock) {
            (true, _) => Kinship::Namesake,
            (_, true) => Kinship::OwnClock,
            _ => Kinship::Loose,
        };
        others.push(Other { pins: other, kinship, is_spare });
    }
    others
}
