//! Decides which traces are pairs, and which pairs are clock lanes. This is the only part that
//! guesses, and every guess gets a note.

pub(super) mod clocks;
pub(super) mod pairs;
pub(super) mod partners;
mod probes;
