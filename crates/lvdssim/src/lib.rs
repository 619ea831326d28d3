//! The `lvdssim` command: arguments in; files, text, JSON and HTML out.
//!
//! This is a library only so that the Python package can run the same code, and it has no stable
//! API. Programs use `lvdssim-transmit`, `lvdssim-receive` and the crates below those.

// Doc comments here are the text of `--help`, in which brackets are not links.
#![allow(rustdoc::broken_intra_doc_links)]

mod capture_args;
mod child;
mod cli;
mod commands;
#[doc(hidden)]
pub mod embed;
mod expect_args;
mod format_args;
mod held;
mod junit;
mod link_args;
mod machine;
mod one_channel;
mod output;
mod picture_args;
mod png;
mod report;
mod slot_table;
mod summary;
mod terminal_text;
mod ui;
mod verdict;
