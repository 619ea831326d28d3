//! The words tap and the pixels tap: buses that have a value for each period of a clock.
//!
//! [`words`] and [`pixels`] say which wire goes in which slot, and the rest is shared. So a pixel
//! bus is packed as a transmitter would pack it, and the later layers need no rules of their own.

mod beat;
mod gather;
mod known;
mod pixels;
mod recorder;
pub(super) mod sampler;
mod words;
