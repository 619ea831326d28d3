//! Decides which signal has which role. This is the only part that guesses, and every guess is
//! reported.
//!
//! `probes` selects the wires to read, by their names. `choose` then chooses among them by their
//! waveforms.

pub(super) mod choose;
mod lanes;
mod names;
pub(super) mod probes;
