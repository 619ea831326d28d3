//! Which traces are pairs, and which of those are clock lanes. This is the only part that guesses,
//! and every guess is noted.

pub(super) mod clocks;
pub(super) mod pairs;
pub(super) mod partners;
mod probes;
