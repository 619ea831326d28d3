//! Boards: their files, and the choice of pairs for a link.

mod described;
mod file;
mod layout;

pub use described::Board;
pub(crate) use described::Pad;
pub(crate) use layout::Layout;
