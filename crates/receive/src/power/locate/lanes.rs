//! Decides which of the wires that are named like a clock are the link's clock lanes.

use super::names::{ClockName, Name};
use crate::power::measure::trace::Trace;

/// If no other signal shows when data is valid, a wire with one of these names is used, provided
/// that it starts or stops.
const GATED_CLOCK_NAMES: [&str; 3] = ["clk", "odd_clk", "lvds_clk"];

#[derive(Default)]
pub(super) struct Clocks<'a> {
    /// The clock lanes, with the dead ones last.
    pub lanes: Vec<&'a Trace>,
    /// If `lanes` is empty, a wire that may be a clock lane or a clock inside the design.
    pub doubtful: Option<&'a Trace>,
    /// If `lanes` is empty, a wire to use when no other signal shows when data is valid.
    pub last_resort: Option<&'a Trace>,
}

#[derive(PartialEq)]
enum Fit {
    Lane,
    Doubtful,
    No,
}

/// Classifies the `named` wires, which are sorted with the outermost first. The panel's other pins
/// are `pin_depth` modules deep.
pub(super) fn clocks<'a>(named: &[&'a Trace], pin_depth: usize) -> Clocks<'a> {
    let fitting = |wanted: Fit| -> Vec<&'a Trace> {
        named.iter().copied().filter(|trace| fit(trace, pin_depth) == wanted).collect()
    };
    let mut lanes = fitting(Fit::Lane);
    // If one clock has the 4:3 shape, a running clock of another shape only drives the serializer.
    if lanes.iter().any(|trace| trace.clocking.is_link_shaped) {
        lanes.retain(|trace| trace.clocking.is_link_shaped || trace.clocking.is_dead);
    }
    // The outermost wires are the pins, even if they are dead and an inner copy is good.
    let outermost = lanes.first().map(|trace| trace.probe.depth());
    lanes.retain(|trace| Some(trace.probe.depth()) == outermost);
    // Next to the P wire of a pair, a plain `lvds_clk` is the input of the output buffer.
    let name = |trace: &Trace| Name::new(&trace.probe.leaf).clock();
    let clearest = lanes.iter().map(|trace| name(trace)).min();
    lanes.retain(|trace| Some(name(trace)) == clearest);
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
    // A PLL's output also starts during the capture, but only a gated clock stops.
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

/// True if the wire's module is a PLL or a similar clock source, whose outputs are gated later.
fn is_in_clock_source(trace: &Trace) -> bool {
    Name::new(trace.probe.scope.rsplit('.').next().unwrap_or_default()).is_inner()
}

fn is_gated_clock(trace: &Trace) -> bool {
    let name = trace.probe.leaf.to_ascii_lowercase();
    GATED_CLOCK_NAMES.contains(&name.trim_end_matches("_p")) && trace.clocking.is_gated()
}
