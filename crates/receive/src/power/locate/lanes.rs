//! Which of the wires that are named like a clock are the link's clock lanes.

use super::names::{ClockName, Name};
use crate::power::measure::trace::Trace;

/// With nothing else to show the link, a wire of one of these names does if it starts or stops.
const GATED_CLOCK_NAMES: [&str; 3] = ["clk", "odd_clk", "lvds_clk"];

#[derive(Default)]
pub(super) struct Clocks<'a> {
    /// The clock lanes, those that run first.
    pub lanes: Vec<&'a Trace>,
    /// Failing those, a wire that may be a clock lane or a clock inside the design.
    pub doubtful: Option<&'a Trace>,
    /// Failing those, a wire that will do if no other signal shows the link.
    pub last_resort: Option<&'a Trace>,
}

#[derive(PartialEq)]
enum Fit {
    Lane,
    Doubtful,
    No,
}

/// `named` has the outermost first. The panel's other pins are `pin_depth` modules deep.
pub(super) fn clocks<'a>(named: &[&'a Trace], pin_depth: usize) -> Clocks<'a> {
    let fitting = |wanted: Fit| -> Vec<&'a Trace> {
        named.iter().copied().filter(|trace| fit(trace, pin_depth) == wanted).collect()
    };
    let mut lanes = fitting(Fit::Lane);
    // Beside a clock of the right shape, one of another shape drives the serializer.
    if lanes.iter().any(|trace| trace.clocking.is_link_shaped) {
        lanes.retain(|trace| trace.clocking.is_link_shaped || trace.clocking.is_dead);
    }
    // The outermost are the pins, even if they are dead and an inner copy is good.
    let outermost = lanes.first().map(|trace| trace.probe.depth());
    lanes.retain(|trace| Some(trace.probe.depth()) == outermost);
    // Beside the P wire of a pair, a plain `lvds_clk` is what goes into the output buffer.
    let name = |trace: &Trace| Name::new(&trace.probe.leaf).clock();
    let plainest = lanes.iter().map(|trace| name(trace)).min();
    lanes.retain(|trace| Some(name(trace)) == plainest);
    lanes.sort_by_key(|trace| trace.clocking.is_dead);
    if !lanes.is_empty() {
        return Clocks { lanes, ..Clocks::default() };
    }
    let shaped = named.iter().find(|trace| trace.clocking.is_link_shaped);
    let last_resort = shaped.or_else(|| named.iter().find(|trace| is_gated_clock(trace))).copied();
    Clocks { lanes, doubtful: fitting(Fit::Doubtful).first().copied(), last_resort }
}

fn fit(trace: &Trace, pin_depth: usize) -> Fit {
    let clocking = &trace.clocking;
    let is_among_pins = trace.probe.depth() <= pin_depth;
    // A PLL's clock starts too, but only a gated one stops.
    let stops = clocking.running.iter().any(|run| run.end.is_finite());
    match Name::new(&trace.probe.leaf).clock() {
        _ if !is_among_pins && is_in_clock_source(trace) => Fit::No,
        ClockName::Pin => Fit::Lane,
        ClockName::Link | ClockName::Vague if clocking.is_link_shaped => Fit::Lane,
        _ if !is_among_pins => Fit::No,
        ClockName::Any if clocking.is_link_shaped => Fit::Lane,
        ClockName::Link if clocking.is_dead || stops => Fit::Lane,
        ClockName::Link => Fit::Doubtful,
        ClockName::Vague if clocking.is_dead || stops => Fit::Doubtful,
        _ => Fit::No,
    }
}

/// Whether its own module is a PLL or the like, whose outputs are gated further on.
fn is_in_clock_source(trace: &Trace) -> bool {
    Name::new(trace.probe.scope.rsplit('.').next().unwrap_or_default()).is_inner()
}

fn is_gated_clock(trace: &Trace) -> bool {
    let name = trace.probe.leaf.to_ascii_lowercase();
    GATED_CLOCK_NAMES.contains(&name.trim_end_matches("_p")) && trace.clocking.is_gated()
}
