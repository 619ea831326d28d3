//! From a waveform to the link in it, and how to read that. All that is here is a guess, and each
//! guess is stated with the flag that settles it. None of it decides whether the link is sound.
//!
//! One [`survey`] records what each wire does. From that, [`pins`] finds serial lanes, and
//! [`clocked`] finds words and pixel buses. [`search`] takes the outermost, and [`stages`] finds what
//! comes before and after it. [`link`] gives the signals of each link, and [`start_up`] then fixes
//! the lane order, the channel order and the mapping from the first frame.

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
