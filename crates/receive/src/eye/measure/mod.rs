//! From volts to facts. Nothing here guesses which trace is which, or makes a finding.

mod beat;
pub(super) mod diagram;
pub(super) mod edges;
pub(super) mod facts;
pub(super) mod levels;
pub(super) mod meter;
pub(super) mod opening;
pub(super) mod rate;
pub(super) mod wires;
