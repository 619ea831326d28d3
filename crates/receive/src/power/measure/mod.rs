//! Turns signals into facts. Nothing here guesses the role of a signal, or makes a finding.

pub(super) mod analog;
pub(super) mod clock;
pub(super) mod facts;
pub(super) mod intervals;
pub(super) mod link;
pub(super) mod pwm;
pub(super) mod rail;
pub(super) mod reading;
pub(super) mod record;
pub(super) mod ripple;
pub(super) mod sag;
pub(super) mod signals;
mod slice;
mod statistics;
pub(super) mod trace;
pub(super) mod unknown;
