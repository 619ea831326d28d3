//! From a waveform to the link in it, and how to read that. All that is here is a guess, and each
//! guess is stated with the flag that settles it. None of it decides whether the link is sound.

mod candidates;
pub(crate) mod de;
mod finder;
mod given;
mod groups;
pub(crate) mod link;
mod names;
mod namesakes;
mod nearest;
pub(crate) mod reading;
mod scope;
mod search;
mod smoothness;
mod survey;
