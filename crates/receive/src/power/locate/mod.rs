//! Which signal is which. This is the only part that guesses, and every guess is reported.
//!
//! `probes` picks the wires to read, by their names. `choose` then picks among them by what they
//! did.

pub(super) mod choose;
mod lanes;
mod names;
pub(super) mod probes;
