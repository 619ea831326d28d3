//! The rejected candidates that came nearest to being words or a pixel bus, for `no-link`.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};

use lvdssim_link::SLOTS;

use super::inventory::{are_enough, may_be_words};
use crate::locate::bus::Bus;
use crate::locate::given::Given;
use crate::locate::nearest::Miss;
use crate::pins::LANE_COUNTS;
use crate::tap::Tap;

/// The maximum number of rejected candidates that `no-link` lists for one tap.
const NEAREST: usize = 2;

/// The `misses` with the highest weights at each tap. For a tap with none, the reason why it had no
/// candidate.
pub(super) fn nearest(mut misses: Vec<(i32, Miss)>, given: &Given, buses: &[Bus]) -> Vec<Miss> {
    misses.sort_by_key(|&(weight, _)| Reverse(weight));
    let mut seen = HashSet::new();
    misses.retain(|(_, miss)| seen.insert(BTreeSet::from_iter(miss.signals.clone())));
    let mut nearest = Vec::new();
    for tap in [Tap::Words, Tap::Pixels].into_iter().filter(|&tap| given.allows(tap)) {
        let at_tap = misses.iter().map(|(_, miss)| miss).filter(|miss| miss.tap == tap);
        nearest.extend(at_tap.take(NEAREST).cloned());
        if nearest.last().is_none_or(|miss| miss.tap != tap) {
            nearest.push(without_de(tap, buses));
        }
    }
    nearest
}

/// The reason why `buses` gave no candidate at this `tap`.
fn without_de(tap: Tap, buses: &[Bus]) -> Miss {
    let fits = |bus: &&Bus| {
        if tap == Tap::Words { may_be_words(bus.width()) } else { bus.width() != SLOTS }
    };
    let mut buses: Vec<&Bus> = buses.iter().filter(fits).collect();
    if !are_enough(buses.iter().copied()) {
        buses.clear();
    }
    let signals: Vec<String> = buses.iter().take(LANE_COUNTS[0]).map(|bus| bus.path()).collect();
    let why = match (tap, &*signals.join(", ")) {
        (Tap::Words, "") => {
            "found neither three buses of 7 bits nor one bus of 21, 28 or 35 bits".into()
        }
        (Tap::Words, examples) => {
            format!("no bit pulses as DE does in the possible word buses, such as {examples}")
        }
        (_, "") => "found neither three color buses nor one bus of 18, 24 or 30 bits".into(),
        (_, examples) => {
            format!("found no DE for the possible color buses, such as {examples}")
        }
    };
    Miss { tap, signals, why }
}
