//! Finds the causes of the faults in a verdict. This module may guess.
//!
//! It cannot change pass or fail. Its only output is an
//! [`Explanation`](crate::rules::verdict::Explanation), which cannot change the worst severity of a
//! verdict. Like a rule file, each file that makes findings starts with their rows of the manual.
//!
//! For a wrong picture, [`table`] first measures what each slot carries. [`causes`] then finds the
//! faults that would give that table.

pub(crate) mod alignment;
mod alternatives;
mod analysis;
mod bits;
mod cause;
mod causes;
mod channels;
mod diagnosis;
pub(crate) mod explained_link;
mod frame;
mod lossy;
mod picture;
mod receiver_advice;
mod stream;
mod stuck_de;
pub(crate) mod table;
mod underrun;
mod unexplained;
mod width;
pub(crate) mod wires;
mod wrap;
