//! Finding words and pixel buses.
//!
//! Both have a DE, and hardly anything else pulses as that does. So the survey follows the wires
//! until some form [lines](raster), and the buses are then [recorded](recording) during a few of
//! those. [`words`] and [`pixels`] put them together in each way that they might go, and weigh the
//! evidence for each.

mod cadences;
pub(super) mod candidate;
mod clock;
mod clock_words;
mod colors;
mod context;
mod control;
mod edges;
mod enables;
mod field;
mod groups;
pub(super) mod inventory;
mod misses;
mod pairing;
pub(super) mod picture;
mod pixels;
pub(super) mod raster;
mod readings;
mod recording;
pub(super) mod rivals;
pub(super) mod search;
mod selection;
mod syncs;
pub(super) mod unexplained;
mod words;
