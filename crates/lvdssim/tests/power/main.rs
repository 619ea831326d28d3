//! `power render` and `power check`.

#[path = "../common/mod.rs"]
mod common;

mod capture;
mod clock_lane;
mod intervals;
mod judged;
mod names;
mod render;
mod signals;
mod supplies;
mod unknown;
