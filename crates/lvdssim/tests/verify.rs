//! `verify`, on the repository's vectors and on typical user folders.

mod common;

use common::{BINARY, Folder, Run};

/// A slot lasts 2000 ps. The first active pixel is in word 2 * 8 + 4, at 280000 ps.
const LINK: &str = "modeline = '142.857143 4 8 12 16 2 3 4 5 +hsync -vsync'\nchannels = 2";

fn case(name: &str, keys: &str) -> String {
    format!("\n[[case]]\nname = '{name}'\n{LINK}\n{keys}\n")
}

/// A folder whose golden files are up to date.
fn folder(cases: &str) -> Folder {
    let folder = Folder::new();
    folder.write("manifest.toml", format!("format = 1\n{cases}"));
    folder.run("verify . --update").exits(0);
    folder
}

fn edit(folder: &Folder, name: &str, from: &str, to: &str) {
    let text = folder.text(name);
    assert!(text.contains(from), "{from:?} is not in {text}");
    folder.write(name, text.replacen(from, to, 1));
}

#[test]
fn the_repositorys_vectors_pass() {
    let run = Run::of(Folder::new().command(BINARY).current_dir(common::root()).arg("verify"));
    run.exits(0).says("pass     B140RTN02\n").says("24 passed, 0 failed");
}

#[test]
fn only_update_writes_a_golden_file() {
    let folder = Folder::new();
    let cases = case("a", "pattern = 'bars'\ngolden = 'in here/é.vcd'")
        + &case("b", "pattern = 'ramp'\ngolden = 'b.fst'");
    folder.write("manifest.toml", format!("format = 1\n{cases}"));
    folder.run("verify .").exits(1).says("it is missing").says("0 passed, 2 failed");
    assert_eq!(folder.names(), ["manifest.toml"]);
    folder.run("verify manifest.toml --update --case A").exits(0).says("1 updated");
    folder.run("verify .").exits(1).says("1 passed, 1 failed");
    folder.run("verify . --update").exits(0).says("1 passed, 1 updated");
    folder.run("verify .").exits(0);

    edit(&folder, "manifest.toml", "'ramp'", "'border'");
    folder.run("verify .").exits(1).says("b.fst: frame 0, line 0, pixel 0, odd channel, lane 0");
}

#[test]
fn a_difference_is_named_in_text_json_and_junit() {
    let folder = folder(&case("<one> & two", "pattern = 'border'\ngolden = 'a.vcd'"));
    // Pixel 3 of line 1 loses B1, which is bit 3 of its blue byte.
    let mut white = [255; 24];
    white[23] = 0b1111_0111;
    folder.write("in.ppm", [b"P6\n4 2\n255\n".as_slice(), &white].concat());
    edit(&folder, "manifest.toml", "pattern = 'border'", "picture = 'in.ppm'");

    let message = "frame 0, line 1, pixel 3, even channel, lane 1, bit B1 (slot 0): wanted 1, got 0, at 406000 ps";
    folder.run("verify . --junit out.xml").exits(1).says(message);
    let xml = folder.text("out.xml");
    assert!(xml.contains(message) && xml.contains("failures=\"1\""), "{xml}");
    assert!(xml.contains("name=\"&lt;one&gt; &amp; two\""), "{xml}");
    let json = folder.run("verify . --json").exits(1).json();
    assert_eq!((&json["verdict"], &json["cases"][0]["status"]), (&"fail".into(), &"fail".into()));
    let difference = &json["cases"][0]["difference"];
    assert_eq!((&difference["pixel"], &difference["bit"]), (&3.into(), &"B1".into()));
}

/// Flips each of `bits` in each byte after the text `start`, with one case for each flip.
fn assert_flips_are_caught(extension: &str, keys: &str, start: &str, bits: &[u8]) {
    let case = |name: &str| {
        case(name, &format!("pattern = 'noise'\n{keys}\ngolden = '{name}.{extension}'"))
    };
    let folder = folder(&case("good"));
    let good = folder.text(&format!("good.{extension}"));
    let (mut manifest, mut count) = (folder.text("manifest.toml"), 0);
    let start = good.find(start).unwrap() + start.len();
    let in_values = good
        .bytes()
        .enumerate()
        .skip(start)
        .take_while(|&(at, _)| extension != "hex.sha256" || at < 64);
    for (at, _) in in_values.filter(|(_, byte)| !byte.is_ascii_whitespace()) {
        for bit in bits {
            let (mut bytes, name) = (good.clone().into_bytes(), format!("byte-{at}-bit-{bit}"));
            bytes[at] ^= 1 << bit;
            folder.write(&format!("{name}.{extension}"), bytes);
            manifest += &case(&name);
            count += 1;
        }
    }
    folder.write("manifest.toml", manifest);
    let json = folder.run("verify . --json").exits(1).json();
    let cases = json["cases"].as_array().unwrap();
    let passed = Vec::from_iter(
        cases.iter().filter(|case| case["status"] != "fail").map(|case| &case["name"]),
    );
    assert_eq!((passed, cases.len()), (vec![&"good".into()], count + 1), "{good}");
    assert!(count >= 64);
}

#[test]
fn one_flipped_bit_in_a_golden_file_is_caught() {
    assert_flips_are_caught("vcd", "lines = '1'", "$dumpvars\n", &[0]);
    assert_flips_are_caught("hex", "lines = '1'", "", &[0, 1, 2, 3]);
    assert_flips_are_caught("hex.sha256", "", "", &[0, 3]);
}

#[test]
fn a_wrong_word_is_located_in_its_frame() {
    let folder =
        folder(&case("a", "pattern = 'border'\nlines = '1..'\nframes = 2\ngolden = 'a.hex'"));
    let mut lines = Vec::from_iter(folder.text("a.hex").lines().map(str::to_owned));
    // The second word of white in the second frame, without bit 0.
    lines[8 + 5].replace_range(10.., "e");
    folder.write("a.hex", lines.join("\r\n"));
    folder
        .run("verify .")
        .exits(1)
        .says("frame 1, line 1, pixel 2, odd channel, lane 0, bit R0 (slot 6): wanted 0, got 1");
}

#[test]
fn a_golden_file_is_compared_by_signal_and_time_not_by_its_text() {
    let folder = folder(&case("a", "pattern = 'noise'\nsignals = 'pins'\ngolden = 'a.vcd'"));
    let good = folder.text("a.vcd");
    let with = |text: String| {
        folder.write("a.vcd", text);
        folder.run("verify .")
    };
    with(format!("$date today $end\n{good}").replace('\n', "\r\n").replace('!', "clock")).exits(0);
    with(good.replace("#4000\n", "#4001\n"))
        .exits(1)
        .says("clock lane, slot 2: wanted 1, got 0, at 4000 ps");
    with(good.replace("even_d2", "even_d3")).exits(1).says("it lacks the signal lvds.even_d2");
    with(good.replace("$upscope", "$var wire 1 ~ more $end $upscope")).exits(1).says("lvds.more");
    with(good[..good.find("#280000").unwrap()].to_owned()).exits(1).says("before the rendering");
    with(format!("{good}#9000000\n")).exits(1).says("it ends at 9000000 ps, after the rendering");
    with(String::new()).exits(1).says("it is damaged");
}

#[test]
fn a_digest_is_what_sha256sum_writes() {
    use sha2::{Digest, Sha256};
    let folder = folder(
        &(case("a", "pattern = 'bars'\ngolden = 'a.vcd'")
            + &case("b", "pattern = 'bars'\ngolden = 'a.vcd.sha256'")),
    );
    let digest = String::from_iter(
        Sha256::digest(folder.read("a.vcd")).iter().map(|byte| format!("{byte:02x}")),
    );
    assert_eq!(folder.text("a.vcd.sha256"), format!("{digest}  a.vcd\n"));
    folder.write("a.vcd.sha256", digest.to_uppercase() + "\r\n");
    folder.run("verify .").exits(0);
}

#[test]
fn a_manifest_reads_the_same_however_it_is_saved() {
    let folder = folder(
        "[[case]]\nname = 'é'\npanel = 'B141EW04-V6'\npattern = 'bars'\nmapping = 'vesa-24'\nlines = '3'\ngolden = 'in/a.hex'\n",
    );
    let plain = folder.text("manifest.toml");
    let crlf = plain.replace('\n', " \t\r\n\r\n");
    let marked = format!("\u{feff}{crlf}");
    let other_case = plain
        .replace("B141EW04-V6", "b141ew04 v.6")
        .replace("bars", "BARS")
        .replace("vesa-24", "VESA_24");
    for bytes in [
        crlf.clone().into_bytes(),
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        other_case.replace('/', "\\").into_bytes(),
    ] {
        folder.write("manifest.toml", bytes);
        folder.run("verify .").exits(0).says("pass     é");
    }
}

#[test]
fn a_bad_manifest_exits_with_2_and_names_the_line() {
    let folder = Folder::new();
    folder.run("verify").exits(2).says("there is no vectors/manifest.toml");
    let good = case("a", "pattern = 'bars'\ngolden = 'a.vcd'");
    let changed = |from, to| format!("format = 1\n{}", good.replace(from, to));
    for (manifest, message) in [
        (good.clone(), "starts with `format = 1`"),
        ("format = 2\nnew = true".into(), "upgrade lvdssim"),
        ("format = 1".into(), "there is no [[case]]"),
        (changed("pattern", "Pattern"), "line 7: unknown key `Pattern`"),
        (changed("'bars'", "'stripes'"), "line 7: there is no pattern"),
        (changed("channels = 2", "channels = 3"), "line 3: `channels` must be 1 or 2"),
        (changed("pattern = 'bars'", ""), "one of `picture`, `pictures` and `pattern`"),
        (changed("golden = 'a.vcd'", ""), "give the case a `golden`"),
        (changed("a.vcd", "../a.vcd"), "must be inside the manifest's folder"),
        (changed("a.vcd", "manifest.toml"), "a golden file ends in .vcd"),
        (changed("", "") + &good, "line 10: an earlier case is also named"),
        (changed("'a'", "'b'") + &good, "has the same golden file"),
        (changed("pattern = 'bars'", "picture = 'gone.png'"), "cannot read gone.png"),
    ] {
        folder.write("manifest.toml", manifest);
        folder.run("verify . --update").exits(2).says(message);
        assert_eq!(folder.names(), ["manifest.toml"]);
    }
}

#[test]
fn a_panel_file_and_pictures_are_found_beside_the_manifest() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("my vectors")).unwrap();
    folder.write("my vectors/mine.txt", "Modeline \"mine\" 70 1 2 3 4 1 2 3 4 -hsync -vsync");
    folder.write("my vectors/a.ppm", "P3 1 1 255 4 0 0\n");
    folder.write("my vectors/b.ppm", "P3 1 1 255 8 0 0\n");
    let keys = "panel = 'mine.txt'\npictures = ['a.ppm', 'b.ppm']\nlines = '0'\ngolden = 'a.hex'";
    folder.write("my vectors/manifest.toml", format!("format = 1\n[[case]]\nname = 'a'\n{keys}"));
    folder.run("verify 'my vectors' --update").exits(0);
    let active = folder.text("my vectors/a.hex");
    assert_eq!(Vec::from_iter(active.lines().skip(2).step_by(4)), ["1c0001", "1c0002"]);
    folder.run("verify 'my vectors' --junit 'my vectors/a.hex'").exits(2).says("is also an input");
}

#[test]
fn a_capture_is_compared_whatever_its_names_and_format() {
    const MODE: &str = "110 32 36 40 48 8 9 10 12 +hsync -vsync";
    let folder = Folder::new();
    let manifest = |keys: &str| {
        let link = format!("modeline = '{MODE}'\nchannels = 2\npattern = 'diagnose'");
        folder
            .write("manifest.toml", format!("format = 1\n[[case]]\nname = 'rtl'\n{link}\n{keys}"));
    };
    let simulate = |flags: &str| {
        folder.run(&format!("render diagnose --modeline '{MODE}' --channels 2 {flags}")).exits(0);
    };
    manifest("capture = 'sim.vcd'\nframes = 2");
    folder.run("verify . --update").exits(1).says("sim.vcd: it is missing");
    simulate("--frames 3 --pairs --inject lane-skew=1:200ps -o sim.vcd");
    edit(&folder, "sim.vcd", "module lvds", "module tb");
    folder.run("verify .").exits(0);
    simulate("-o sim.vcd");
    folder.run("verify .").exits(1).says("it has 1 complete frame, but the case has 2");

    simulate("--frames 2 --inject pixel-mismatch=B4 -o sim.vcd");
    let faulty = folder.read("sim.vcd");
    let json = folder.run("verify . --update --json").exits(1).json();
    assert_eq!(json["cases"][0]["difference"]["bit"], "B4");
    assert_eq!(folder.read("sim.vcd"), faulty);
    manifest("capture = 'sim.vcd'\ngolden = 'sim.vcd'");
    folder.run("verify . --update").exits(2).says("is also an input");
    assert_eq!(folder.read("sim.vcd"), faulty);

    simulate("-o sim.fst");
    let lanes = "lanes = ['odd_d0', 'odd_d1', 'odd_d2', 'even_d0', 'even_d1', 'even_d2']";
    let named =
        format!("capture = 'sim.fst'\nstrict = true\nclock = ['odd_clk', 'even_clk']\n{lanes}");
    manifest(&named);
    folder.run("verify .").exits(0);
    manifest(&named.replace("odd_d1", "odd_d7"));
    folder.run("verify .").exits(2).says("odd_d7");
}
