//! From a verdict with faults to their cause. It may guess.
//!
//! It cannot turn a failure into a pass: all that it gives is an
//! [`Explanation`](crate::rules::verdict::Explanation), and a verdict leaves a finding out only for
//! a cause that is at least as bad. A file that makes findings opens with their rows, as a rule does.
//!
//! A wrong picture is first measured, in [`table`], and then [`causes`] finds the pattern in that.

pub(crate) mod account;
mod bits;
pub(crate) mod blind;
mod cause;
mod causes;
mod channels;
mod diagnosis;
mod doubts;
mod frame;
mod picture;
mod residue;
pub(crate) mod slots;
pub(crate) mod table;
pub(crate) mod wires;
