//! `eye`, `check`, `decode` and `power check` on instrument files, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod decoding;
mod eye;
mod power;
mod report;
mod ripple;
mod scope;
mod spice;
mod unusable;
