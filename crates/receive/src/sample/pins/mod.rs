//! The pins tap: converts edges to words, as a panel's receiver does.

pub(super) mod edges;
mod glitches;
mod layout;
mod pause_tracker;
mod pll;
pub(super) mod sampler;
mod sweep;
