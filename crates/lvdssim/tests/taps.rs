//! The commands at the words and the pixel bus, and on an analyzer's export.

mod common;

use std::fmt::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use common::Folder;
use serde_json::json;

const LINK: &str = "--modeline '70 32 36 40 46 8 10 12 14' --mapping vesa-24";

/// Renders two frames as `golden.hex`, and writes the given `lines` as an ILA's export, `ila.csv`.
fn ila(folder: &Folder, lines: std::ops::Range<usize>) {
    folder.run(&format!("render --pattern noise {LINK} --frames 2 -o golden.hex")).exits(0);
    let mut text = "Sample in Buffer,Sample in Window,TRIGGER,top/q[27:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX\n".to_owned();
    let words = folder.text("golden.hex");
    for (at, word) in words.lines().skip(46 * lines.start).take(46 * lines.len()).enumerate() {
        writeln!(text, "{at},{at},0,{word}").unwrap();
    }
    folder.write("ila.csv", text);
}

#[test]
fn a_stage_is_not_blamed_for_a_fault_of_another_kind() {
    let folder = Folder::new();
    folder
        .run(&format!("render --pattern noise {LINK} --inject lane-inverted=1 -o a.vcd"))
        .exits(0);
    let text = folder.text("a.vcd");
    folder.write(
        "a.vcd",
        text.replace(" r [", " ? [").replace(" b [", " r [").replace(" ? [", " b ["),
    );
    folder
        .run(&format!("check a.vcd {LINK} --expect noise"))
        .exits(1)
        .says("a different fault is at pixel.r, and this fault starts at lvds.d0");
}

#[test]
fn a_fault_is_located_between_two_stages() {
    let folder = Folder::new();
    folder
        .run(&format!("render --pattern noise {LINK} --inject lane-inverted=1 -o a.vcd"))
        .exits(0);
    let check = format!("check a.vcd {LINK} --expect noise");
    folder
        .run(&format!("{check} --report a.html"))
        .exits(1)
        .says("right at pixel.r, wrong at lvds.d0");
    assert!(folder.text("a.html").contains("right at pixel.r, wrong at lvds.d0"));
    let report = folder.run(&format!("{check} --json")).exits(1).json();
    let stage =
        |at: usize| ["tap", "scope", "verdict"].map(|key| report["stages"][at][key].clone());
    assert_eq!(
        json!([stage(0), stage(1)]),
        json!([["pixels", "pixel", "pass"], ["pins", "lvds", "fail"]])
    );

    folder.run(&format!("{check} --tap pixels")).exits(0).says("up to its pixel bus");
    folder.run(&format!("{check} --invert d1")).exits(0).says("--invert lvds.d1");
    folder.run(&format!("{check} --tap wires")).exits(2).says("pins, words or pixels");
    folder.run(&format!("{check} --rgb 'r[9:2],g,b'")).exits(2).says("whose bits are [7:0]");
    folder
        .run("signals a.vcd")
        .exits(0)
        .says("its pixel bus is")
        .says("pixel.de pulses as DE does");
}

#[test]
fn the_flags_that_are_printed_choose_the_same_signals_again() {
    let folder = Folder::new();
    ila(&folder, 0..28);
    folder.run(&format!("render --pattern noise {LINK} --channels 2 -o a.vcd")).exits(0);
    for (file, tap) in [("ila.csv", "words"), ("a.vcd", "pixels")] {
        let first = folder.run(&format!("check {file} --tap {tap}")).exits(0).stdout;
        let flags = first.lines().nth(1).unwrap();
        let second = folder.run(&format!("check {file} {flags}")).exits(0).stdout;
        // A choice that the flags state is not listed as inferred.
        let first = first.replace("; the channel order was inferred, not checked", "");
        assert_eq!(second, first.replace(" and the bit order were", " was"));
    }
}

#[test]
fn a_few_lines_fail_unless_they_are_accepted() {
    let folder = Folder::new();
    ila(&folder, 6..11);
    let check = format!("check ila.csv {LINK} --expect noise");
    folder.run(&check).exits(1).says("error[incomplete]").says("--partial").says("--sample-rate");
    folder
        .run(&format!("{check} --partial --sample-rate 70MHz"))
        .exits(0)
        .says("its lines are in the expected picture");
    folder.run(&format!("{check} --partial --sample-rate 60MHz")).exits(1).says("clock-frequency");
    folder.run("decode ila.csv").exits(0).says("a partial frame, 32x5");
}

#[test]
fn words_are_compared_and_verified() {
    let folder = Folder::new();
    ila(&folder, 0..28);
    folder.run("compare golden.hex ila.csv --strict").exits(0);
    let manifest = |keys: &str| {
        let case = "name = 'a'\nmodeline = '70 32 36 40 46 8 10 12 14'\nmapping = 'vesa-24'\npattern = 'noise'";
        folder.write(
            "manifest.toml",
            format!("format = 1\n[[case]]\n{case}\ncapture = 'ila.csv'\n{keys}\n"),
        );
        folder.run("verify .")
    };
    manifest("tap = 'words'\nsample_rate = '70MHz'\nbit_order = 'msb-first'").exits(0);
    manifest("invert = ['q[13:7]']").exits(1);
    manifest("sample_rate = '60MHz'").exits(1);
}

#[test]
fn all_stages_of_a_rendering_are_judged_in_one_pass() {
    let folder = Folder::new();
    folder.run("render --pattern noise --panel B140RTN02 -o frame.vcd").exits(0);
    let path = folder.path("frame.vcd");
    let mut wave = lvdssim_wave::Wave::open(&path).unwrap();
    let total = Arc::new(AtomicU64::new(0));
    let counter = total.clone();
    let mut last_position = 0;
    wave.on_progress(move |position| {
        // A smaller position means that a new pass has begun.
        let read = position.checked_sub(last_position).unwrap_or(position);
        counter.fetch_add(read, Ordering::Relaxed);
        last_position = position;
    });
    let mut options = lvdssim_receive::Options::default();
    options.strict = true;
    let report = lvdssim_receive::check(wave.into(), &options, None).unwrap();
    assert!(report.passes());
    assert_eq!(report.stages.len(), 2);
    let times_read = total.load(Ordering::Relaxed) as f64 / path.metadata().unwrap().len() as f64;
    assert!((1.0..=1.25).contains(&times_read), "{times_read}");
}
