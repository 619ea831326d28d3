//! Turns voltages into facts. Nothing here guesses the role of a trace, or makes a finding.

pub(super) mod diagram;
pub(super) mod edges;
pub(super) mod facts;
mod grid;
pub(super) mod levels;
pub(super) mod meter;
pub(super) mod opening;
pub(super) mod rate;
pub(super) mod wires;
