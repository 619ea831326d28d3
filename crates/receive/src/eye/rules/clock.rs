//! | `clock-shape` | Flashes, or black | In an analog capture, the clock lane has no beat, loses it while the link runs, or stops three times. A warning if it jitters by more than the skew allowed, or is not high for four slots of seven | Send it through a serializer like the data lanes', and never gate it |

use lvdssim_link::{Picoseconds, SLOTS};

use crate::eye::limits::Limits;
use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding};
use crate::text;

/// A clock that is back within this many periods has lost its beat, and not stopped.
const SHORTEST_STOP: f64 = 8.0;
/// The edges that a lane may have after its clock has stopped: a serializer's pipeline.
const PIPELINE_EDGES: u64 = 64;
/// The edges that a clock may have as it stops and starts, and how often it may.
const STARTING_EDGES: u64 = 12;
const MOST_STOPS: usize = 2;
const ADVICE: &str = "check its serializer's reset and its wires, and never gate it";

pub(super) fn check(pairs: &[Facts], limits: &Limits) -> Vec<Finding> {
    let clocks = pairs.iter().filter(|pair| pair.shape.is_some() && !pair.is_undersampled());
    let finding =
        |clock| beat(clock, pairs).or_else(|| shape(clock)).or_else(|| jitter(clock, limits));
    clocks.filter_map(finding).collect()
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
    let strays = |pair: &Facts, most| {
        pair.opening?.strays.filter(|strays| strays.0 > most).map(|strays| strays.1)
    };
    let mut lanes = pairs.iter().filter(|pair| pair.clock.as_ref() == Some(&name));
    let (what, time) = match (
        lost,
        strays(clock, STARTING_EDGES),
        lanes.find_map(|lane| strays(lane, PIPELINE_EDGES)),
    ) {
        (Some([time, _]), ..) => ("loses its beat", time),
        (_, Some(time), _) => ("goes on too weakly or unevenly to have a beat", time),
        (.., Some(time)) => ("has no beat while the link goes on", time),
        _ if clock.runs.len() > MOST_STOPS + 1 => {
            ("stops again and again, so a panel never locks", clock.runs[0][1])
        }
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

/// The slots follow the mean of many edges, and a receiver may follow each more closely.
fn jitter(clock: &Facts, limits: &Limits) -> Option<Finding> {
    let (jitter, allowed) =
        ((1.0 - clock.opening?.width?) * clock.slot? / 2.0, limits.skew.allowed.max?);
    let message = format!(
        "the edges of the clock lane {} are up to {jitter:.0} ps off their places, past the {allowed} ps that {} \
         allows for skew and jitter: look for noise on the PLL's supply, and for crosstalk",
        clock.pair.name(),
        limits.skew.source
    );
    (jitter > allowed && clock.has_open_eye()).then(|| Finding::warning(Code::ClockShape, message))
}
