//! Twins: other faults that give exactly the same waveform. No tool can distinguish them from the
//! injected faults.

use fastrand::Rng;
use lvdssim_receive::Code;

use crate::case::Case;
use crate::faults::{self, Fault};
use crate::wires::{Channel, SLOTS};

/// The number of random sets of faults that are tried.
const TRIES: usize = 600;

/// Searches for faults with exactly these `codes` that give the case's waveform. A twin has no more
/// faults than were injected, so it is an equally simple explanation.
pub fn find(case: &Case, codes: &[Code]) -> Option<Vec<Fault>> {
    let (sent, mut rng) = (case.send_visible(&case.faults), Rng::with_seed(case.number));
    let tries =
        (0..TRIES).map_while(|_| faults::with_codes(&mut rng, &case.design, codes, &case.faults));
    tries
        .take_while(|twin| twin.len() <= case.faults.len())
        .find(|twin| is_same(case.send_visible(twin), &sent))
}

/// True if two waveforms are equal, allowing an offset of up to one word.
fn is_same(mut one: Vec<Channel>, other: &[Channel]) -> bool {
    let mut delay = |slots: usize| {
        let wires =
            one.iter_mut().flat_map(|channel| channel.lanes.iter_mut().chain([&mut channel.clock]));
        wires.for_each(|wire| {
            let length = wire.len();
            wire.rotate_right(slots % length);
        });
        one == other
    };
    delay(other[0].clock.len() - SLOTS) || (0..2 * SLOTS).any(|_| delay(1))
}
