//! How the commands report what a verdict covers.

mod common;

use common::Folder;
use serde_json::json;

/// A word takes 10 ns. A line has 64 words, and the first pixel comes after 5 lines and 12 words.
const MODELINE: &str = "100 48 52 56 64 20 22 24 27 +hsync -vsync";

fn simulate(folder: &Folder, modeline: &str, flags: &str) {
    folder.run(&format!("render diagnose --modeline '{modeline}' {flags}")).exits(0);
}

#[test]
fn the_json_says_what_was_judged_in_times_or_in_words() {
    let folder = Folder::new();
    simulate(&folder, MODELINE, "--pairs -o a.vcd");
    simulate(&folder, MODELINE, "-o a.hex");
    let judged = |file: &str| {
        let check = format!("check {file} --modeline '{MODELINE}' --expect diagnose --json");
        folder.run(&check).exits(0).json()["judged"].clone()
    };
    assert_eq!(
        judged("a.vcd"),
        json!({
            "from_ps": 3_320_000,
            "to_ps": 17_280_000,
            "skipped": [{"from_ps": 0, "to_ps": 3_320_000, "why": "start-up"}],
            "not_checked": ["v-total", "frame-rate", "sync-timing"],
        })
    );
    assert_eq!(judged("a.hex")["words"], json!({"start": 332, "end": 1728}));
    let compared = folder.run("compare a.hex a.vcd --json").exits(0).json();
    assert_eq!(compared["judged"]["to_ps"], 17_280_000);
}

#[test]
fn the_closing_line_claims_no_acceptance_beside_a_warning() {
    let folder = Folder::new();
    folder.write("small.txt", format!("Modeline {MODELINE}"));
    simulate(&folder, MODELINE, "-o a.vcd");
    folder.run("check a.vcd -p small.txt").exits(0).says("would accept").says("not checked");
    simulate(&folder, MODELINE, "--inject lane-skew=1:400ps -o a.vcd");
    let run = folder.run("check a.vcd -p small.txt").exits(0).says("pass: 1 warning");
    assert!(!run.stdout.contains("accept"));
}

#[test]
fn a_pipe_is_judged_to_its_end() {
    let folder = Folder::new();
    simulate(&folder, MODELINE, "--frames 40 --inject link-lost -o a.vcd");
    folder.pipe("check -", &folder.read("a.vcd")).exits(1).says("link-lost");
}

#[test]
fn verify_checks_the_whole_capture_against_the_mode_and_prints_its_warnings() {
    let folder = Folder::new();
    let case = format!("name = 'rtl'\nmodeline = '{MODELINE}'\npattern = 'diagnose'");
    folder.write("manifest.toml", format!("format = 1\n[[case]]\n{case}\ncapture = 'sim.vcd'\n"));
    let verify = |modeline: &str, flags: &str| {
        simulate(&folder, modeline, &format!("--frames 4 {flags} -o sim.vcd"));
        folder.run("verify .")
    };
    verify(MODELINE, "").exits(0).says("the pixels of only 1 are compared");
    verify(MODELINE, "--inject lane-skew=1:400ps").exits(0).says("warning[lane-skew]");
    verify(MODELINE, "--inject link-lost").exits(1).says("link-lost");
    verify(MODELINE, "--pairs --inject pair-mismatch").exits(1).says("not opposite");
    verify("100 48 52 56 64 20 26 28 31 +hsync -vsync", "").exits(1).says("frame total is 31");
    let case = &folder.run("verify . --json").exits(1).json()["cases"][0];
    assert_eq!(case["findings"][0]["code"], "v-total");
}

#[test]
fn a_lane_order_from_the_picture_is_not_checked_in_any_output() {
    let folder = Folder::new();
    let link = format!("--modeline '{MODELINE}' --mapping vesa-24");
    folder
        .run(&format!("render noise {link} --signals pins --inject lane-order -o a.vcd"))
        .exits(0);
    folder.run(&format!("check a.vcd {link} --expect noise")).exits(1).says("error[lane-order]");
    let mut text = folder.text("a.vcd");
    for (lane, name) in ["alfa", "bravo", "charlie", "delta"].into_iter().enumerate() {
        text = text.replacen(&format!(" d{lane} "), &format!(" tx_{name} "), 1);
    }
    folder.write("b.vcd", text);

    let check = format!("check b.vcd {link} --expect noise --strict");
    folder
        .run(&format!("{check} --junit b.xml"))
        .exits(0)
        .says("not checked  pair-mismatch, lane-order")
        .says("the lane order was inferred, not checked\n");
    assert!(folder.text("b.xml").contains("<skipped message=\"not checked: the lane order was"));
    assert_eq!(
        folder.run(&format!("{check} --json")).json()["assumptions"],
        json!([{"what": "lane-order", "from": "expected picture", "flag": "--lanes"}])
    );
    for command in [&*check, "decode b.vcd -o b.png", "compare b.vcd b.vcd"] {
        folder.run(command).exits(0);
        folder.run(&format!("{command} --no-guess")).exits(1).says("error[assumption]");
    }
    let lanes = "--lanes tx_bravo,tx_alfa,tx_charlie,tx_delta";
    folder.run(&format!("{check} {lanes} --no-guess")).exits(0);
}
