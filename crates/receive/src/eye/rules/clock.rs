//! | `clock-shape` | Flashes, or black | In an analog capture, the clock lane has no beat, or loses it while the link runs. A warning if it is not high for four slots of seven | Send it through a serializer like the data lanes', and never gate it |

use lvdssim_link::{Picoseconds, SLOTS};

use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding};
use crate::text;

/// A clock that is back within this many periods has lost its beat, and not stopped.
const SHORTEST_STOP: f64 = 8.0;
/// The edges that a lane may have after its clock has stopped: a serializer's pipeline.
const PIPELINE_EDGES: u64 = 64;
const ADVICE: &str = "check its serializer's reset and its wires, and never gate it";

pub(super) fn check(pairs: &[Facts]) -> Vec<Finding> {
    let clocks = pairs.iter().filter(|pair| pair.shape.is_some() && !pair.is_undersampled());
    clocks.filter_map(|clock| beat(clock, pairs).or_else(|| shape(clock))).collect()
}

fn beat(clock: &Facts, pairs: &[Facts]) -> Option<Finding> {
    let name = clock.pair.name();
    let error = |what: &str| {
        Finding::error(Code::ClockShape, format!("the clock lane {name} {what}: {ADVICE}"))
    };
    let Some(slot) = clock.slot.filter(|_| clock.is_on_clock) else {
        return Some(error("has no steady beat"));
    };
    let mut gaps = clock.runs.windows(2).map(|runs| [runs[0][1], runs[1][0]]);
    let lost = gaps.find(|[from, to]| to - from < SHORTEST_STOP * SLOTS as f64 * slot);
    let own = pairs.iter().filter(|pair| pair.clock.as_ref() == Some(&name)).chain([clock]);
    let stray =
        own.filter_map(|pair| pair.opening?.strays).find(|strays| strays.0 > PIPELINE_EDGES);
    let (what, time) = match (lost, stray) {
        (Some([time, _]), _) => ("loses its beat", time),
        (_, Some((_, time))) => ("has no beat while the link goes on", time),
        _ => return None,
    };
    Some(error(what).at(Picoseconds(time as u64)))
}

fn shape(clock: &Facts) -> Option<Finding> {
    let shape = clock.shape.flatten().filter(|shape| !shape.is_proper())?;
    let advice = match shape.is_inverted() {
        true => "swap its P and N, on the board or at the probes",
        false => "send 1100011 through a serializer like the data lanes'",
    };
    let (name, high) = (clock.pair.name(), text::decimal(shape.high, 1));
    Some(Finding::warning(
        Code::ClockShape,
        format!("the clock lane {name} is high for {high} slots of 7, not 4: {advice}"),
    ))
}
