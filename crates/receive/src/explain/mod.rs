//! From a verdict with faults to their cause. It may guess.
//!
//! It cannot change pass or fail. All that it gives is an
//! [`Explanation`](crate::rules::verdict::Explanation), which a verdict accepts only as far as its
//! worst severity stays the same. A file that makes findings opens with their rows, as a rule does.
//!
//! A wrong picture is first measured, in [`table`], and then [`causes`] finds the pattern in that.

mod account;
mod bits;
mod blind;
mod cause;
mod causes;
mod channels;
mod diagnosis;
mod doubts;
pub(crate) mod explained_link;
mod frame;
mod picture;
mod receiver_advice;
pub(crate) mod slots;
pub(crate) mod table;
mod unexplained;
pub(crate) mod wires;
