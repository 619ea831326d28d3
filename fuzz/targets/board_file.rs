//! A board in TOML. Any design that it accepts must generate its files, and use no pin twice.

#![no_main]

use std::collections::BTreeSet;

use lvdssim_fpga::{Board, Design, Setup};
use lvdssim_panel::Panel;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(board) = Board::read(bytes) else { return };
    let panel = Panel::built_in(["B140RTN02", "B141EW04"][bytes.len() % 2]).unwrap();
    let Ok(design) = Design::with(&panel, &Setup::for_board(board)) else { return };
    design.files().unwrap();
    let pins: Vec<String> = design.wiring().into_iter().filter_map(|row| row.fpga_pin).collect();
    assert_eq!(pins.iter().collect::<BTreeSet<_>>().len(), pins.len());
});
