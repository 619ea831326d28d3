//! From words to facts. It streams, covers the whole capture, and neither guesses nor judges.
//!
//! The [`framer`] cuts the words into frames on DE, and tells start-up from what follows it. The
//! [`meter`] runs the framer. Its gatherer hands every word after start-up to the other modules, each
//! of which gathers one kind of fact.

pub(crate) mod clock;
mod color;
pub(crate) mod coverage;
pub(crate) mod digests;
pub(crate) mod edges;
pub(crate) mod expectation;
pub(crate) mod facts;
pub(crate) mod frame;
pub(crate) mod framer;
mod gatherer;
pub(crate) mod lanes;
pub(crate) mod levels;
pub(crate) mod line_timing;
pub(crate) mod meter;
mod modes;
pub(crate) mod pixels;
pub(crate) mod plainness;
pub(crate) mod pulses;
pub(crate) mod raster;
pub(crate) mod rate;
pub(crate) mod stalls;
pub(crate) mod syncs;
pub(crate) mod timing;
pub(crate) mod wait;
pub(crate) mod wiring;
