//! From named signals to words on a tape. Nothing here guesses.
//!
//! There is a module for each tap, and the layers below see only the [`Tape`](tape::Tape). A tap
//! that has no times, or no clock pin, leaves those parts of it empty.

mod clocked;
pub(crate) mod defects;
pub(crate) mod pause;
mod pins;
pub(crate) mod sampler;
pub(crate) mod slots;
pub(crate) mod tape;
pub(crate) mod window;
