//! Measures the words of the whole capture as they arrive. It neither guesses nor judges.
//!
//! The [`framer`] divides the words into frames by DE, and decides where start-up ends. The
//! [`meter`] runs the framer. Its gatherer passes every word after start-up to the other modules,
//! each of which gathers one kind of fact.
//!
//! The raster *ends* at a pause of the clock, an unknown DE, a line or frame that is too long, or
//! the end of the capture. It *begins* again with a new start-up. A *place* is an
//! [`Excerpt`](crate::excerpt::Excerpt) of the words at which something was measured.

pub(crate) mod clock;
mod color;
pub(crate) mod coverage;
pub(crate) mod crop;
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
pub(crate) mod sequence;
pub(crate) mod spread;
pub(crate) mod stalls;
pub(crate) mod syncs;
pub(crate) mod timing;
pub(crate) mod wait;
pub(crate) mod wiring;
