//! Judging a link, and then explaining it: what `check` and `compare` share.

mod expectation;
pub(crate) mod outcome;
pub(crate) mod rivals;
pub(crate) mod stages;
pub(crate) mod trial;
mod unframed;
mod viewer;
pub(crate) mod watcher;
