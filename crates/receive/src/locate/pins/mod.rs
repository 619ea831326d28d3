//! Finding serial lanes: wires whose edges keep to the seven slots of a clock.

mod broken;
mod candidates;
mod clocks;
mod crowd;
mod finder;
mod groups;
mod namesakes;
mod nearest;
mod others;
mod scope;
pub(super) mod search;
mod survey;
