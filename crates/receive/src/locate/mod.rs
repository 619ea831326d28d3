//! Finds the link in a waveform, and chooses how to read it. All results of this module are
//! guesses, and each guess is reported with the option that overrides it. This module does not
//! decide whether the link passes.
//!
//! One [`survey`] records how each wire behaves. From the survey, [`pins`] finds serial lanes, and
//! [`clocked`] finds words and pixel buses. [`search`] takes the outermost of these, and [`stages`]
//! finds the stages before and after it. [`link`] gives the signals of each link. [`start_up`] then
//! chooses the lane order, the channel order and the mapping from the first frame.

mod bus;
mod clocked;
pub(crate) mod de;
mod direction;
mod evidence;
mod families;
mod four_channels;
mod given;
pub(crate) mod link;
pub(crate) mod nearest;
pub(crate) mod other;
mod packing;
mod paths;
mod pins;
pub(crate) mod probed;
pub(crate) mod reading;
mod search;
mod smoothness;
mod stages;
pub(crate) mod start_up;
mod survey;
pub(crate) mod taps;
