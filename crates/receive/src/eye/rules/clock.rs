//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `clock-shape` | Flashes, or black | In an analog capture, the clock lane has no steady period, loses it while the link runs, or stops three times. A warning if its jitter exceeds the skew limit, or if it is not high for four of seven slots | Send it through the same kind of serializer as the data lanes, and never gate it |

use lvdssim_link::{Picoseconds, SLOTS};

use crate::bounds::at_most;
use crate::eye::limits::Limits;
use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding};
use crate::text::round;

/// A gap of fewer periods than this is an irregular clock, and not a stop.
const SHORTEST_STOP: f64 = 8.0;
/// The number of edges that a data lane may have after its clock stops, from a serializer's
/// pipeline.
const PIPELINE_EDGES: u64 = 64;
/// The number of irregular edges that a clock may have while it stops and starts.
const STARTING_EDGES: u64 = 12;
const MAX_STOPS: usize = 2;
const ADVICE: &str = "check its serializer's reset and its wires, and never gate it";

pub(super) fn check(pairs: &[Facts], limits: &Limits) -> Vec<Finding> {
    let clocks = pairs.iter().filter(|pair| pair.shape.is_some() && !pair.is_undersampled());
    let finding = |clock: &Facts| {
        let finding =
            continuity(clock, pairs).or_else(|| duty(clock)).or_else(|| jitter(clock, limits))?;
        Some(finding.on_signals(clock.pair.signals()))
    };
    clocks.filter_map(finding).collect()
}

fn continuity(clock: &Facts, pairs: &[Facts]) -> Option<Finding> {
    let name = clock.pair.name();
    let error = |what: &str| {
        Finding::error(Code::ClockShape, format!("the clock lane {name} {what}")).with_fix(ADVICE)
    };
    let slot = match clock.slot {
        Some(slot) if clock.is_on_clock => slot,
        _ => return Some(error("has no steady period")),
    };
    let mut gaps = clock.runs.windows(2).map(|runs| [runs[0][1], runs[1][0]]);
    let short_gap = gaps.find(|[from, to]| to - from < SHORTEST_STOP * SLOTS as f64 * slot);
    let first_stray = |pair: &Facts, allowed| {
        let (count, first_time) = pair.opening?.strays?;
        (count > allowed).then_some(first_time)
    };
    let mut lanes = pairs.iter().filter(|pair| pair.clock.as_ref() == Some(&name));
    let (what, time) = if let Some([time, _]) = short_gap {
        ("has an irregular period", time)
    } else if let Some(time) = first_stray(clock, STARTING_EDGES) {
        ("toggles too weakly or unevenly to have a steady period", time)
    } else if let Some(time) = lanes.find_map(|lane| first_stray(lane, PIPELINE_EDGES)) {
        ("stops while the data lanes keep toggling", time)
    } else if clock.runs.len() > MAX_STOPS + 1 {
        ("stops again and again, so a panel never locks", clock.runs[0][1])
    } else {
        return None;
    };
    Some(error(what).at(Picoseconds(time as u64)))
}

fn duty(clock: &Facts) -> Option<Finding> {
    let shape = clock.shape.flatten().filter(|shape| !shape.has_clock_duty())?;
    let fix = if shape.is_inverted() {
        "swap its P and N, on the board or at the probes"
    } else {
        "send 1100011 through the same kind of serializer as the data lanes"
    };
    let high = round(shape.high, 1);
    let summary =
        format!("the clock lane {} is high for {high:.1} slots of 7, not 4", clock.pair.name());
    Some(Finding::warning(Code::ClockShape, summary).with_fix(fix).with_values(high, 4.0, "slots"))
}

/// The measured slots follow the mean of many clock edges. A receiver may follow single edges more
/// closely, so clock jitter counts against its skew limit.
fn jitter(clock: &Facts, limits: &Limits) -> Option<Finding> {
    let jitter = (1.0 - clock.opening?.width?) * clock.slot? / 2.0;
    let allowed = limits.skew.allowed.max?;
    (jitter > allowed && clock.has_open_eye()).then(|| {
        let jitter = round(jitter, 0);
        let summary = format!(
            "the clock lane {} has up to {jitter} ps of jitter, more than the {allowed} ps that {} \
             allows for skew and jitter",
            clock.pair.name(),
            limits.skew.source
        );
        Finding::warning(Code::ClockShape, summary)
            .with_fix("look for noise on the PLL's supply, and for crosstalk")
            .with_values(jitter, at_most(allowed), "ps")
    })
}
