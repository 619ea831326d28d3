//! Helpers that generate a folder with `lvdssim hdl`, and run `make` in it.

#![allow(dead_code, reason = "each test file uses a part")]

use lvdssim_link::Polarity;
use lvdssim_panel::{Format, Limits, NamedMode, Panel};

use crate::common::{Folder, Run};

pub const LVDS: &str = "mon écran/lvds (1)";
const IMAGE: &str = "l'été $(HOME) #1; `x` \"50%\".ppm";

pub fn make(folder: &Folder, arguments: &[&str]) -> Run {
    Run::of(folder.command("make").args(["-C", LVDS]).args(arguments))
}

pub fn inside(name: &str) -> String {
    format!("{LVDS}/{name}")
}

pub fn generate(flags: &str) -> Folder {
    let folder = Folder::new();
    folder.run(&format!("hdl {flags} -o '{LVDS}'")).exits(0);
    folder
}

/// A design for a built-in panel shrunk to 64x16, which keeps its power sequence and its pins.
pub fn generate_small(name: &str, de: Polarity, flags: &str) -> Folder {
    let mut panel = Panel::built_in(name).unwrap();
    (panel.limits, panel.de) = (Limits::default(), de);
    let mode = "71 64 66 70 76 16 17 19 22 +hsync -vsync".parse().unwrap();
    let mode = NamedMode { name: "small".into(), mode };
    let panel = panel.driven_as(mode, panel.channels(), panel.mapping());
    let folder = Folder::new();
    folder.write("small.toml", panel.export(Format::Toml).unwrap());
    folder.run(&format!("hdl --panel small.toml {flags} -o '{LVDS}'")).exits(0);
    folder
}

/// Writes [`IMAGE`] with 16 bits per color, and returns the `make` argument that names it.
pub fn image(folder: &Folder, width: u32, height: u32) -> String {
    let mut bytes = format!("P6 {width} {height} 65535\n").into_bytes();
    let mixed = |n: u32| (n.wrapping_mul(n).wrapping_mul(0x9e37_79b9) >> 24) as u8;
    bytes.extend((0..6 * width * height).map(mixed));
    folder.write(&inside(IMAGE), bytes);
    format!("IMAGE={IMAGE}")
}

pub fn damage(folder: &Folder, path: &str, old: &str, new: &str) {
    let text = folder.text(&inside(path));
    assert_eq!(text.matches(old).count(), 1, "{path}: {old}");
    folder.write(&inside(path), text.replace(old, new));
}

/// Asserts that nextpnr met every clock constraint, and returns the constraints in whole MHz.
pub fn clocks_met(folder: &Folder) -> Vec<u32> {
    let report: serde_json::Value =
        serde_json::from_slice(&folder.read(&inside("build/route.json"))).unwrap();
    let mut constraints = Vec::new();
    for (name, clock) in report["fmax"].as_object().unwrap() {
        let [achieved, wanted] = ["achieved", "constraint"].map(|key| clock[key].as_f64().unwrap());
        assert!(achieved >= wanted, "{name}: {clock}");
        constraints.push(wanted.round() as u32);
    }
    constraints.sort();
    constraints
}

/// Asserts how many of each cell `make synth` counted.
#[track_caller]
pub fn has_cells(folder: &Folder, cells: &[(&str, usize)]) {
    let counts = folder.text(&inside("build/cells.txt"));
    for (cell, count) in cells {
        let row = counts.lines().find(|row| row.split_whitespace().any(|word| word == *cell));
        let found = row.and_then(|row| row.split_whitespace().find_map(|word| word.parse().ok()));
        assert_eq!(found.unwrap_or(0), *count, "{cell}\n{counts}");
    }
}

/// The number of Gowin clock gates in the routed design. Only cells behind the same gate are
/// guaranteed to start on the same edge.
pub fn clock_gates(folder: &Folder) -> usize {
    folder.text(&inside("build/routed.json")).matches("\"DHCEN_USED\"").count()
}
