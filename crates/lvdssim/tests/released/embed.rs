//! The functions of `lvdssim::embed`, called as a program written for the second release calls them.

#![allow(deprecated, reason = "these functions must keep working")]

use std::ffi::OsString;
use std::io::Cursor;
use std::sync::Arc;

use lvdssim::embed::{self, Held, Remark, Said};
use lvdssim_link::Picture;
use lvdssim_receive::Capture;

use crate::common::Folder;

fn arguments(others: &[&str]) -> Vec<OsString> {
    let link = ["--modeline", "50 48 52 56 64 20 22 24 27", "--mapping", "vesa-24"];
    link.iter().chain(others).map(OsString::from).collect()
}

#[test]
fn the_embedded_commands_still_work() {
    let picture = Arc::new(Picture::from_fn(48, 20, |x, y| [(5 * x) as u8, (9 * y) as u8, 3]));
    let with_picture = || Held { pictures: vec![Some(picture.clone())], captures: Vec::new() };
    let mut hex = Vec::new();
    embed::words(&arguments(&["p"]), with_picture(), |words| words.write_hex(&mut hex)).unwrap();
    let capture = || Some(Capture::from_word_file(Cursor::new(hex.clone())).unwrap());
    let with_both = || Held { captures: vec![capture()], ..with_picture() };

    let link = embed::rehearse_render(&arguments(&["p"]), with_picture()).unwrap();
    let mode = embed::rehearse_check(&arguments(&["w"]), Held::default()).unwrap();
    assert_eq!(mode, Some(link.mode()));

    let folder = Folder::new();
    let path = folder.path("a.vcd").to_str().unwrap().to_owned();
    let output: Said = embed::render(&arguments(&["p", "-o", &path]), with_picture()).unwrap();
    assert!(output.text().contains("1 frame") && output.json.contains("\"frames\": 1"));
    let mut vcd = Vec::new();
    embed::render_into(&arguments(&["p"]), with_picture(), &mut vcd).unwrap();
    assert!(vcd == folder.read("a.vcd"));

    let (pictures, findings) = embed::decode(&arguments(&["w"]), with_both()).unwrap();
    assert_eq!((&pictures[..], findings), (&[Picture::clone(&picture)][..], Vec::new()));

    let mut frames = 0;
    let count = &mut |_, _| {
        frames += 1;
        Ok(())
    };
    let output =
        embed::check(&arguments(&["w", "--expect", "p"]), with_both(), Some(count)).unwrap();
    assert!(output.text().starts_with("w: ") && output.text().contains("\npass: "));
    assert_eq!(frames, 1);

    let held = Held { pictures: Vec::new(), captures: vec![capture(), None] };
    assert!(embed::compare(&arguments(&["w", &path]), held).unwrap().text().contains("\npass: "));

    let other_panel = arguments(&["bars", "--panel", "B140RTN02"]);
    let (_, remarks) = embed::listen(|| embed::rehearse_render(&other_panel, Held::default()));
    let warned = remarks.iter().any(|remark| match remark {
        Remark::Warning(text) => text.contains("B140RTN02"),
        Remark::Note(_) => false,
    });
    assert!(warned);
}
