//! `check`, `decode`, `compare` and `signals`, through the real binary.

mod common;

use common::{Folder, Run};
use lvdssim_receive::Code;
use serde_json::json;

const MODE: &str = "--modeline '100 48 52 56 64 20 22 24 27 +hsync -vsync'";
const DUAL: &str =
    "--modeline '100 48 52 56 64 20 22 24 27 +hsync -vsync' --channels 2 --mapping vesa-24";

fn rendered(arguments: &str) -> Folder {
    let folder = Folder::new();
    folder.run(&format!("render --pattern diagnose -o a.vcd {arguments}")).exits(0);
    folder
}

/// The codes of the errors and the warnings.
fn codes(run: &Run) -> Vec<String> {
    let findings = run.json()["findings"].as_array().unwrap().clone();
    let faults = findings.iter().filter(|finding| finding["severity"] != "note");
    faults.map(|finding| finding["code"].as_str().unwrap().into()).collect()
}

#[test]
fn a_clean_waveform_passes_and_is_measured() {
    let folder = rendered(&format!("{DUAL} --frames 2"));
    let report = folder.run("check a.vcd --expect diagnose --strict --json").exits(0).json();
    assert_eq!(
        [&report["schema"], &report["verdict"], &report["frames"]],
        [&json!(1), &json!("pass"), &json!(2)]
    );
    assert_eq!(
        report["link"],
        json!({"tap": "pins", "channels": 2, "lanes": 4, "mapping": "vesa-24", "clock_hz": 50_000_000,
               "spread_percent": null, "spread_hz": null})
    );
    let timing =
        ["h_active", "h_total", "v_active", "v_total"].map(|key| report["timing"][key].clone());
    assert_eq!(
        (timing, &report["findings"]),
        ([48, 64, 20, 27].map(|size| json!(size)), &json!([]))
    );

    // The printed flags select the same signals again.
    let first = folder.run("check a.vcd").exits(0).says("margin");
    let flags = first.stdout.lines().nth(1).unwrap();
    assert!(flags.contains("--clock lvds.odd_clk,lvds.even_clk --lanes lvds.odd_d0,"));
    assert_eq!(folder.run(&format!("check a.vcd {flags}")).stdout, first.stdout);
}

#[test]
fn every_injected_fault_is_named_and_nothing_else() {
    let others = [
        Code::Swing,
        Code::CommonMode,
        Code::EyeClosed,
        Code::PowerSequence,
        Code::BacklightPwm,
        Code::FrameRate,
        Code::SeveralLinks,
        Code::UnclearStage,
        Code::Assumption,
        Code::Race,
        // These need a sequence of pictures.
        Code::FrameDropped,
        Code::FrameRepeated,
        Code::Tearing,
    ];
    for code in Code::ALL.iter().filter(|code| !others.contains(code)) {
        let folder = rendered(&format!("{DUAL} --inject {code}"));
        let run =
            folder.run(&format!("check a.vcd {DUAL} --expect diagnose --strict --json")).exits(1);
        assert_eq!(codes(&run), [code.name()]);
    }
}

#[test]
fn injected_faults_are_each_named_when_they_come_together() {
    for faults in [
        ["lane-order=0,1", "lane-inverted=even:1", "pixel-shift=2,1"],
        ["clock-inverted", "channel-swap", "color-order"],
        ["bit-order", "bit-slip=-2", "mapping"],
        ["lane-stuck=3", "channel-skew=2", "sync-swap"],
    ] {
        let folder = rendered(&format!("{DUAL} --inject {}", faults.join(" --inject ")));
        let run = folder.run(&format!("check a.vcd {DUAL} --expect diagnose --json")).exits(1);
        assert_eq!(codes(&run), faults.map(|fault| fault.split('=').next().unwrap()));
    }
}

#[test]
fn a_warning_fails_only_if_strict() {
    let folder = rendered(&format!("{MODE} --inject lane-skew=1:400ps"));
    folder.run("check a.vcd").exits(0).says("warning[lane-skew]");
    folder.run("check a.vcd --strict --junit a.xml").exits(1);
    assert!(folder.text("a.xml").contains("<failure"));
    folder.run("check a.vcd --strict --max-skew 0.5ns").exits(0);
}

#[test]
fn formats_are_detected_by_content_and_pipes_work() {
    let folder = rendered(MODE);
    folder.run(&format!("render --pattern diagnose {MODE} -o a.fst")).exits(0);
    folder.run(&format!("render --pattern diagnose {MODE} -o a.hex")).exits(0);
    folder.write("é b.dat", folder.read("a.fst"));
    for file in ["'é b.dat'", "a.hex"] {
        folder.run(&format!("check {file} --expect diagnose --strict")).exits(0);
        folder.run(&format!("compare {file} a.vcd --strict")).exits(0).says("1728 words");
    }
    folder.pipe("check - --expect diagnose", &folder.read("a.vcd")).exits(0).says("standard input");
    folder.pipe("compare a.hex -", &folder.read("a.vcd")).exits(0);
}

#[test]
fn a_cut_off_file_gives_its_frames_and_damage_gives_its_line() {
    let folder = rendered(&format!("{MODE} --frames 2"));
    let text = folder.text("a.vcd");
    let cut = text[..text.len() * 3 / 4].rfind('#').unwrap();
    folder.write("cut.vcd", &text[..cut + 3]);
    folder.run("check cut.vcd").exits(0).says("1 complete frame").says("cut off");
    folder.write("bad.vcd", [&text[..cut], "oops\n", &text[cut..]].concat());
    let place = format!("bad.vcd: line {}", text[..cut].lines().count() + 1);
    for command in
        ["check bad.vcd", "compare a.vcd bad.vcd", "decode bad.vcd --all-frames -o all.hex"]
    {
        folder.run(command).exits(2).says(&place);
    }
    assert!(!folder.names().iter().any(|name| name.contains("all")));
    folder.run("check none.vcd").exits(2).says("cannot read none.vcd");
    folder.run("check a.vcd --expect none.png").exits(2).says("none.png");
    folder.run("check a.vcd --expect cut.vcd").exits(2).says("cannot read cut.vcd");
    folder.run("check a.vcd --clock nope").exits(2).says("a.vcd: no signal is called \"nope\"");
    folder.run("check a.vcd --report a.vcd").exits(2);
    assert_eq!(folder.text("a.vcd"), text);
}

#[test]
fn a_huge_gap_in_time_is_only_a_stopped_clock() {
    let folder = rendered(MODE);
    folder.write("gap.vcd", folder.text("a.vcd") + "#9000000000000000000\n");
    folder.run("check gap.vcd --expect diagnose --strict").exits(0);
}

#[test]
fn decode_writes_the_pixels_that_were_sent() {
    let folder = Folder::new();
    let source = image::ImageBuffer::from_fn(48, 20, |x, y| {
        image::Rgb([x * 1361, y * 3301, x * y * 71].map(|value| value as u16))
    });
    source.save(folder.path("source.png")).unwrap();
    let six = |value: u16| ((value >> 10) << 2 | value >> 14) * 257;
    let ten = |value: u16| value & 0xffc0 | value >> 10;
    for (mapping, wanted) in
        [("jeida-18", &six as &dyn Fn(u16) -> u16), ("vesa-30", &ten), ("jeida-30-mirrored", &ten)]
    {
        folder.run(&format!("render source.png {MODE} --mapping {mapping} -o sim.vcd")).exits(0);
        folder
            .run(&format!("decode sim.vcd --mapping {mapping}"))
            .exits(0)
            .says("wrote sim.decoded.png: frame 0, 48x20");
        let got = image::open(folder.path("sim.decoded.png")).unwrap().into_rgb16();
        assert!(got.iter().copied().eq(source.iter().map(|&value| wanted(value))), "{mapping}");
        folder
            .run(&format!("check sim.vcd --mapping {mapping} --expect source.png --strict"))
            .exits(0);
    }
}

#[test]
fn decode_writes_all_frames_partial_ones_and_words() {
    let folder = rendered(&format!("{DUAL} --frames 2"));
    folder.run("decode a.vcd --all-frames -o f.png").exits(0).says("f-0000.png").says("f-0001.png");
    folder.run("decode a.vcd --all-frames -o got.hex").exits(0);
    folder.run(&format!("render --pattern diagnose {DUAL} --frames 2 -o wanted.hex")).exits(0);
    assert_eq!(folder.text("got.hex"), folder.text("wanted.hex"));

    let folder = rendered(&format!("{MODE} --lines 3..9"));
    folder.run("decode a.vcd").exits(0).says("a partial frame, 48x6");
    let folder = rendered(&format!("{MODE} --inject no-link"));
    folder.run("decode a.vcd").exits(1).says("error[no-link]");
    assert!(!folder.path("a.decoded.png").exists());
}

#[test]
fn compare_gives_the_first_difference_as_verify_does() {
    let folder = rendered(&format!("{DUAL} --inject pixel-mismatch=G3"));
    folder.run(&format!("render --pattern diagnose {DUAL} -o golden.vcd")).exits(0);
    let run =
        folder.run("compare golden.vcd a.vcd --mapping vesa-24 --json --junit a.xml").exits(1);
    let difference = &run.json()["difference"];
    assert_eq!(
        [&difference["bit"], &difference["wanted"], &difference["got"], &difference["lane"]],
        [&json!("G3"), &json!("1"), &json!("0"), &json!(1)]
    );
    assert!(folder.text("a.xml").contains("bit G3"));
}

#[test]
fn the_difference_picture_marks_the_wrong_pixels() {
    let folder = Folder::new();
    let picture = |red: u8| {
        image::RgbImage::from_fn(48, 20, |x, y| {
            image::Rgb([if (x, y) == (7, 3) { red } else { 9 }, 0, 0])
        })
    };
    picture(200).save(folder.path("sent.png")).unwrap();
    picture(100).save(folder.path("meant.png")).unwrap();
    folder.run(&format!("render sent.png {MODE}")).exits(0);
    folder
        .run("check sent.vcd --expect meant.png --diff diff.png")
        .exits(1)
        .says("the first is at 7,3");
    let diff = image::open(folder.path("diff.png")).unwrap().into_rgb8();
    let marked = diff.enumerate_pixels().filter(|(.., pixel)| pixel.0 == [255, 0, 255]);
    assert_eq!(marked.map(|(x, y, _)| (x, y)).collect::<Vec<_>>(), [(7, 3)]);
}

#[test]
fn signals_lists_each_signal_with_its_role() {
    let folder = rendered(&format!("{DUAL} --pairs"));
    let run = folder.run("signals a.vcd").exits(0).says("pixel.de");
    let role = |path: &str| {
        run.stdout
            .lines()
            .find(|line| line.starts_with(path))
            .unwrap()
            .split("  ")
            .last()
            .unwrap()
            .trim()
    };
    assert_eq!([role("lvds.even_d3_n"), role("lvds.odd_clk_p")], ["even lane 3 N", "odd clock P"]);
}

#[test]
fn the_slot_table_is_printed_drawn_and_given_as_json() {
    let folder = Folder::new();
    folder
        .run(&format!("render noise {MODE} --inject pixel-mismatch=G3 --inject lane-inverted=0"))
        .exits(0);
    let check = format!("check noise.vcd {MODE} --expect noise");
    folder
        .run(&format!("{check} --report page.html"))
        .exits(1)
        .says("  lane 0  wants  G0   R5   R4   R3   R2   R1   R0\n          has    ~G0  ~R5  ~R4  ~R3  ~R2  ~R1  ~R0\n")
        .says("  lane 1  wants  B1   B0   G5   G4   G3   G2   G1\n          has    .    .    .    .    0    .    .\n  each slot");
    assert!(folder.text("page.html").contains(">~R5</text>"));

    let slots = &folder.run(&format!("{check} --json")).exits(1).json()["slots"];
    assert_eq!(slots.as_array().unwrap().len(), 18);
    let keys = ["channel", "lane", "slot", "wanted", "carries", "inverted", "late_pixels"];
    assert_eq!(
        keys.map(|key| slots[1][key].to_string()),
        ["null", "0", "1", "\"R5\"", "\"R5\"", "true", "0"]
    );
    assert_eq!(slots[11]["carries"], "0");
}
