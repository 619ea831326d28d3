//! Other faults that send the very same waveform. No tool can tell those from the injected ones.

use fastrand::Rng;
use lvdssim_receive::Code;

use crate::case::Case;
use crate::faults::{self, Fault};
use crate::wires::{Channel, SLOTS};

/// The random sets of faults that are tried.
const TRIES: usize = 600;

/// Faults with just these `codes` that send what the case's own do, if some are found. There are no
/// more of them than were injected, so they are as simple an answer.
pub fn find(case: &Case, codes: &[Code]) -> Option<Vec<Fault>> {
    let (sent, mut rng) = (case.send_visible(&case.faults), Rng::with_seed(case.number));
    let tries =
        (0..TRIES).map_while(|_| faults::with_codes(&mut rng, &case.design, codes, &case.faults));
    tries
        .take_while(|twin| twin.len() <= case.faults.len())
        .find(|twin| is_same(case.send_visible(twin), &sent))
}

/// Whether two waveforms are the same, though one may start some slots later.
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
