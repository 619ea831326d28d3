//! The words tap and the pixels tap: buses that have one value for each period of a clock.
//!
//! [`words`] and [`pixels`] define which wire goes to which slot, and all other code is shared. A
//! pixel bus is packed as a transmitter would pack it, so the later layers need no special rules.

mod clock_tracker;
mod gather;
mod known;
mod pixels;
mod recorder;
pub(super) mod sampler;
mod words;
