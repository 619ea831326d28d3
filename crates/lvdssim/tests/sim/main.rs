//! `sim` on a design for each vendor, and on designs that do not compile or do not send.

#[path = "../common/mod.rs"]
mod common;
mod outputs;
mod sources;
mod vendors;
mod verdicts;

use std::path::PathBuf;

use common::{Folder, Run};

/// The link of `designs/picture.v`.
const LINK: &str = "--modeline '50 32 36 40 48 8 10 12 14 +hsync +vsync' --mapping jeida-18";
const SIMULATORS: [&str; 2] = ["verilator", "icarus"];

fn designs() -> PathBuf {
    common::root().join("crates/lvdssim/tests/designs")
}

/// A folder with every test design, and with the picture that they send as `want.ppm`.
fn folder() -> Folder {
    let folder = Folder::new();
    for entry in designs().read_dir().unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    folder.write("want.ppm", picture(0));
    folder
}

/// The picture of `designs/picture.v` as a PPM file, with `extra_red` added to each pixel's red.
fn picture(extra_red: u8) -> Vec<u8> {
    let mut picture = b"P6 32 8 255\n".to_vec();
    for (x, y) in (0..8u8).flat_map(|y| (0..32u8).map(move |x| (x, y))) {
        let colors = [2 * x + y + extra_red, x ^ (9 * y), (9 * y).wrapping_sub(x)];
        picture.extend(colors.map(|color| color << 2));
    }
    picture
}

/// Runs `sim` with a cache inside `folder`.
fn bare_sim(folder: &Folder, arguments: &str) -> Run {
    let cache = folder.path("cache");
    folder.tool("env", &format!("'XDG_CACHE_HOME={}' lvdssim sim {arguments}", cache.display()))
}

/// Runs `sim` with the programs in the folder `tools` before those on the path.
fn with_tools(folder: &Folder, tools: &str, arguments: &str) -> Run {
    let (path, cache) = (std::env::var("PATH").unwrap(), folder.path("cache"));
    let variables = format!("'PATH={tools}:{path}' 'XDG_CACHE_HOME={}'", cache.display());
    folder.tool("env", &format!("{variables} '{}' sim {arguments}", common::BINARY))
}

fn with_recent_verilator(folder: &Folder, arguments: &str) -> Run {
    with_tools(folder, &std::env::var("NEW_VERILATOR").unwrap(), arguments)
}

fn sim(folder: &Folder, arguments: &str) -> Run {
    bare_sim(folder, &format!("{arguments} {LINK} --expect want.ppm --strict --all-frames"))
}

fn edit(folder: &Folder, file: &str, old: &str, new: &str) {
    let text = folder.text(file);
    assert!(text.contains(old), "{file} has no {old:?}");
    folder.write(file, text.replace(old, new));
}
