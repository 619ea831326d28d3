//! What `render` writes, through the real binary.

mod common;

use std::collections::BTreeMap;

use common::Folder;
use lvdssim_receive::Code;
use lvdssim_transmit::Fault;
use sha2::{Digest, Sha256};

const TINY: &str = "--modeline '70 4 5 6 8 2 3 4 5 +hsync -vsync'";

fn ppm(width: u32, height: u32, pixel: impl Fn(u32, u32) -> [u8; 3]) -> Vec<u8> {
    let pixels = (0..width * height).flat_map(|at| pixel(at % width, at / width));
    format!("P6\n{width} {height}\n255\n").bytes().chain(pixels).collect()
}

/// Renders a word file with `arguments`, and returns its text.
fn hex(folder: &Folder, arguments: &str) -> String {
    folder.run(&format!("render {arguments} --format hex -o -")).exits(0).stdout
}

/// The flags and the picture's size, then the word file's line count, first line and SHA-256.
type Answer = (&'static str, (u32, u32), usize, &'static str, &'static str);

/// These results come from an independent model.
#[rustfmt::skip]
const KNOWN_ANSWERS: [Answer; 8] = [
    ("B140RTN02", (1600, 900), 915936, "08000040000",
     "c104f9d75be7a1669d0531b2552bbd9d6073c711853ccf0270526906f483900b"),
    ("B140RTN02 --channels 1", (1600, 900), 1831872, "040000",
     "90bccfcb6c6578cb6540ca58b2ee10e2cb9d9d7090acfe7d1899750a0e5c8f29"),
    ("B140RTN02 --mapping vesa-24", (1600, 900), 915936, "00400000040000",
     "4f7e5ea328ad4caa5ca89aae43093f74526e126fff8dbd15f0c0162ed2e2dcd2"),
    ("B140RTN02 --mapping jeida-24", (1600, 900), 915936, "00400000040000",
     "de2ca470754c45ce44abb74fd9da60dfa353bd210c461578f6763edf4e8056d7"),
    ("BT140GW01-V0", (1366, 768), 1183949, "040000",
     "dbdc017fe85cf350f9b17ed16a441f18ab7eb27c74f5e87b635d1f06b5010b90"),
    ("BT140GW01-V9", (1366, 768), 1183420, "000000",
     "ee616b38ba8ac4f5610b7acfc806737a1a6b3341dff0b6a190f16710c45a7699"),
    ("BT156GW01-V4", (1366, 768), 1119954, "040000",
     "caa21f7694557f4d5f5c7efbfb4c93d3bfeac351865a98ca159e82f83954eb44"),
    ("B141EW04-V6", (1280, 800), 1189235, "000000",
     "2252c199fb3bec01f75b23d061bed24cc7f8aed4947c8cce57497516b11e8443"),
];

#[test]
fn full_frames_equal_an_independent_model() {
    let folder = Folder::new();
    let files = common::root().join("vectors/digests").read_dir().unwrap();
    let kept: String =
        files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    for (panel, (width, height), lines, first, digest) in KNOWN_ANSWERS {
        let pixel = |x: u32, y: u32| [x + 3 * y, 5 * x + y, x * y].map(|value| value as u8);
        folder.write("in.ppm", ppm(width, height, pixel));
        let words = hex(&folder, &format!("in.ppm --panel {panel}"));
        assert_eq!((words.lines().count(), words.lines().next()), (lines, Some(first)), "{panel}");
        let got: String = Sha256::digest(words).iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(got, digest, "{panel}");
        assert!(kept.contains(digest), "vectors/digests lacks that of {panel}");
    }
}

#[test]
fn the_output_is_named_after_the_picture_and_comes_with_a_view() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("mes images")).unwrap();
    folder.write("mes images/été 1.ppm", ppm(16, 10, |_, _| [9; 3]));
    folder
        .run("render 'mes images/été 1.ppm' --panel b140rtn02 --lines 0..2")
        .exits(0)
        .says("is 16x10, so it is scaled, with black bars, to fit 1600x900")
        .says("1600x900 in 1974x928, 60.05 Hz")
        .says("link clock 55 MHz, 385 Mbit/s per lane")
        .says("gtkwave 'été 1.vcd' 'été 1.gtkw'");
    assert_eq!(folder.names(), ["mes images", "été 1.gtkw", "été 1.vcd"]);

    // Line 0 is 25 lines of 987 clocks at 55 MHz into the frame, and its first pixel 155 more.
    let (vcd, view) = (folder.text("été 1.vcd"), folder.text("été 1.gtkw"));
    assert!(vcd.contains("$enddefinitions $end\n#448636364\n") && vcd.ends_with("#484527273\n"));
    assert!(view.contains(" 451454545 ") && view.contains("[dumpfile] \"./été 1.vcd\""), "{view}");
    for name in ["lvds.odd_clk", "lvds.even_d2", "pixel.de", "pixel.even_b[5:0]", "-even channel"] {
        assert!(view.lines().any(|line| line == name), "{name} is not in {view}");
    }
}

#[test]
#[cfg(unix)]
fn a_file_name_cannot_add_a_line_to_the_view() {
    let folder = Folder::new();
    folder.run(&format!("render bars {TINY} -o 'a\n[size] 1 1\n.vcd'")).exits(0);
    assert!(!folder.text("a\n[size] 1 1\n.gtkw").contains("[size] 1 1\n"));
}

#[test]
fn the_summary_comes_as_json() {
    let folder = Folder::new();
    let json =
        folder.run("render bars --panel B140RTN02 --lines 7 --frames 2 --json").exits(0).json();
    assert_eq!((&json["schema"], &json["frames"]), (&1.into(), &2.into()));
    assert_eq!(json["link"]["clock_hz"], 55_000_000);
    assert_eq!(json["timing"]["h_total"], 1974);
    assert_eq!(json["bytes"], folder.read("bars.vcd").len());
}

#[test]
fn a_link_that_the_panel_would_reject_renders_with_a_warning() {
    let folder = Folder::new();
    let run = |flags: &str| folder.run(&format!("render bars --lines 0 {flags}")).exits(0);
    run("--panel B140RTN02 --channels 1").says("needs two channels").says("link clock 110 MHz");
    run("--panel BT140GW01-V9 --modeline '90 1366 1414 1446 1498 768 769 773 790'").says("85 MHz");
    run("--channels 2 --modeline '70 4 5 6 8 2 3 4 5'").says("rounded to even");
    assert_eq!(run("--panel B140RTN02 --mode edid-40").says("40.03 Hz").stderr, "");
}

#[test]
fn signals_and_pairs_choose_the_wires() {
    let folder = Folder::new();
    let names = |flags: &str| {
        let vcd = folder.run(&format!("render bars {TINY} -o - {flags}")).exits(0).stdout;
        let declared = vcd.lines().filter(|line| line.starts_with("$var"));
        Vec::from_iter(declared.filter_map(|line| line.split(' ').nth(4))).join(" ")
    };
    assert_eq!(names(""), "clk d0 d1 d2 de hs vs x y r g b");
    assert_eq!(names("--signals pins --pairs"), "clk_p clk_n d0_p d0_n d1_p d1_n d2_p d2_n");
}

#[test]
fn words_follow_the_slot_tables() {
    let folder = Folder::new();
    let first_pixel = |flags: &str| {
        hex(&folder, &format!("{TINY} --lines 0 {flags}")).lines().nth(3).unwrap().to_owned()
    };
    let line = |lanes: &[u64]| {
        let value = lanes.iter().rev().fold(0, |value, lane| value << 7 | lane);
        format!("{value:0digits$x}", digits = (7 * lanes.len()).div_ceil(4))
    };
    folder.write("in.ppm", ppm(4, 2, |_, _| [0xb0, 0x4c, 0xe0]));
    assert_eq!(first_pixel("in.ppm"), "1b84ec");
    assert_eq!(
        first_pixel("in.ppm --mapping jeida-18-mirrored"),
        line(&[0b0011011, 0b1001000, 0b0111011])
    );

    // R = 10_1100_0001, G = 01_0011_0010 and B = 11_1000_0011, in the top ten of sixteen bits.
    let pixel = [0x2c1u16, 0x132, 0x383].map(|value| (value << 6).to_be_bytes());
    folder.write(
        "deep.ppm",
        [b"P6\n4 2\n65535\n", pixel.as_flattened().repeat(8).as_slice()].concat(),
    );
    let jeida = [0b1101100, 0b0001001, 0b1101110, 0b0000000, 0b0111001];
    assert_eq!(first_pixel("deep.ppm --mapping jeida-30"), line(&jeida));
    let vesa = [0b0000001, 0b1111001, 0b1100000, 0b0100011, 0b0110110];
    assert_eq!(first_pixel("deep.ppm --mapping vesa-30"), line(&vesa));
}

#[test]
fn pictures_become_frames_and_repeat_to_fill_them() {
    let folder = Folder::new();
    let raw: [Vec<u8>; 2] =
        [40, 90].map(|step| (0..24u8).map(|at| at.wrapping_mul(step)).collect());
    let [a, b] = [0, 1].map(|at| {
        folder.write(&format!("{at}.ppm"), [b"P6\n4 2\n255\n", raw[at].as_slice()].concat());
        hex(&folder, &format!("{TINY} {at}.ppm"))
    });
    assert_ne!(a, b);
    folder.write("both.rgb", raw.concat());
    for threads in [1, 2] {
        let flags = format!("{TINY} --threads {threads}");
        assert_eq!(hex(&folder, &format!("{flags} 0.ppm 1.ppm")), format!("{a}{b}"));
        assert_eq!(hex(&folder, &format!("{flags} 0.ppm 1.ppm --frames 3")), format!("{a}{b}{a}"));
        assert_eq!(hex(&folder, &format!("{flags} 1.ppm 0.ppm --frames 1")), b);
        assert_eq!(hex(&folder, &format!("{flags} both.rgb --frames 3")), format!("{a}{b}{a}"));

        let piped = |more: &str, input: &[u8]| {
            folder.pipe(&format!("render - {flags} --format hex -o - {more}"), input)
        };
        assert_eq!(piped("", &raw.concat()).exits(0).stdout, format!("{a}{b}"));
        assert_eq!(piped("--frames 3", &raw.concat()).exits(0).stdout, format!("{a}{b}{b}"));
        assert_eq!(piped("", &folder.read("1.ppm")).exits(0).stdout, b);
        piped("--raw-size 2x1", &raw[0])
            .exits(0)
            .says("is 2x1, so it is scaled to 4x2")
            .says("4 frames");
        piped("", &raw.concat()[..40])
            .exits(2)
            .says("ends after 16 of the 24 bytes of raw frame 1");
        piped("", b"").exits(2).says("-pix_fmt rgb24");
    }
}

#[test]
fn temporal_dither_makes_four_frames_that_average_to_the_picture() {
    let folder = Folder::new();
    // A quarter of the way from level 4 to level 5.
    folder.write("in.ppm", ppm(4, 2, |_, _| [17, 0, 0]));
    let red_of_first_pixel = |dither: &str| {
        let words = hex(&folder, &format!("in.ppm {TINY} --lines 0 --frames 4 --dither {dither}"));
        let mut red =
            Vec::from_iter(words.lines().skip(3).step_by(8).map(|line| line[4..].to_owned()));
        red.sort();
        red
    };
    assert_eq!(red_of_first_pixel("none"), ["04"; 4]);
    assert_eq!(red_of_first_pixel("ordered"), ["04"; 4]);
    assert_eq!(red_of_first_pixel("temporal"), ["04", "04", "04", "05"]);
}

#[test]
fn neither_simd_nor_threads_change_a_byte() {
    let folder = Folder::new();
    let vcd = |flags: String| {
        let arguments =
            format!("render noise:1 noise:2 --panel B140RTN02 --lines 0..9 -o - {flags}");
        folder.run(&arguments).exits(0).stdout
    };
    let wanted = vcd("--simd scalar --threads 1".into());
    for (backend, threads) in lvdssim_link::Backend::available().iter().zip([7, 3, 1, 2]) {
        assert!(vcd(format!("--simd {backend} --threads {threads}")) == wanted, "{backend}");
    }
}

#[test]
fn every_finding_of_the_link_can_be_injected() {
    let not_injectable = [
        Code::Swing,
        Code::CommonMode,
        Code::EyeClosed,
        Code::PowerSequence,
        Code::BacklightPwm,
        Code::SeveralLinks,
        Code::UnclearStage,
        Code::Assumption,
        Code::Race,
        // These need a sequence of pictures.
        Code::FrameDropped,
        Code::FrameRepeated,
        Code::Tearing,
    ];
    let findings = Code::ALL.iter().filter(|code| !not_injectable.contains(code));
    let mut codes: Vec<&str> = findings.map(|code| code.name()).collect();
    let mut faults: Vec<&str> = Fault::codes().collect();
    codes.sort();
    faults.sort();
    assert_eq!(faults, codes);

    let folder = Folder::new();
    for code in codes {
        let flags =
            format!("--pattern diagnose --panel B140RTN02 --lines 0 --inject {code} --json");
        assert_eq!(folder.run(&format!("render {flags}")).exits(0).json()["faults"][0], code);
    }
}

/// Returns each signal's changes, by name, as the `vcd` crate reads them, and the last time.
fn changes(text: &[u8]) -> (BTreeMap<String, Vec<(u64, String)>>, u64) {
    use vcd::{Command, ScopeItem};
    let mut parser = vcd::Parser::new(text);
    let mut names = BTreeMap::new();
    for scope in parser.parse_header().unwrap().items {
        let ScopeItem::Scope(scope) = scope else { continue };
        for item in scope.items {
            let ScopeItem::Var(var) = item else { continue };
            names.insert(
                var.code,
                format!("{}.{} of {}", scope.identifier, var.reference, var.size),
            );
        }
    }
    let (mut changes, mut now) = (BTreeMap::<_, Vec<_>>::new(), 0);
    for command in parser {
        let (code, value) = match command.unwrap() {
            Command::ChangeScalar(code, value) => (code, value.to_string()),
            Command::ChangeVector(code, value) => (code, value.to_string()),
            Command::Timestamp(time) => {
                now = time;
                continue;
            }
            _ => continue,
        };
        let value = if value.starts_with('x') { "x".to_owned() } else { value };
        let trace = changes.entry(names[&code].clone()).or_default();
        // Every signal is unknown until its first value.
        if !trace.is_empty() || value != "x" {
            trace.push((now, value));
        }
    }
    (changes, now)
}

#[test]
#[ignore = "needs GTKWave's fst2vcd"]
fn gtkwave_reads_the_same_changes_from_our_fst() {
    let folder = Folder::new();
    for flags in [
        // From time 0, in many sections.
        "--modeline '110 800 810 820 900 200 201 202 204' --channels 2 --frames 2",
        "--modeline '142.857143 800 810 820 900 100 101 102 104' --inject bit-slip",
        "--panel B141EW04-V6 --mapping vesa-30 --pairs --lines 5..9 --frames 2",
        "--panel B140RTN02 --lines 448..451 --inject lane-skew --inject unknown-level=2",
    ] {
        folder.run(&format!("render noise {flags} -o ours.vcd")).exits(0);
        folder.run(&format!("render noise {flags} -o ours.fst")).exits(0);
        folder.tool("fst2vcd", "ours.fst -o theirs.vcd").exits(0);
        let (ours, theirs) =
            (changes(&folder.read("ours.vcd")), changes(&folder.read("theirs.vcd")));
        assert!(ours.0.len() >= 12 && ours == theirs, "{flags}");
    }
}
