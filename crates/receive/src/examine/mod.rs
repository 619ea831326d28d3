//! Judging a link, and then explaining it: what `check` and `compare` share.

pub(crate) mod outcome;
pub(crate) mod rivals;
pub(crate) mod trial;
mod viewer;
