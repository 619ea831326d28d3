//! Samples the signals of a link, and puts the words on a tape. Nothing here guesses.
//!
//! `pins` samples the pins tap, and `clocked` samples the words and pixels taps. The later layers
//! see only the [`Tape`](tape::Tape). A tap that has no times, or no clock pin, leaves those parts
//! of the tape empty.

mod clocked;
pub(crate) mod defects;
pub(crate) mod pause;
mod pins;
pub(crate) mod sampler;
pub(crate) mod slots;
pub(crate) mod tape;
pub(crate) mod window;
