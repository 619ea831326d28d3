//! The pins tap: from edges to words, as a panel's receiver does it.

pub(super) mod edges;
mod glitches;
mod layout;
mod pll;
pub(super) mod sampler;
mod silence;
mod sweep;
