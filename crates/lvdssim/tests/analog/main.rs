//! `eye`, `check`, `decode` and `power check` on what instruments write, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod decoding;
mod eye;
mod judged;
mod power;
mod ripple;
mod scope;
mod spice;
mod unfit;
