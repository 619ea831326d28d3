//! `check --view`, and the names in `render`'s view. The `vcd` crate reads what is written.

mod common;

use std::collections::BTreeMap;
use std::fmt::Write;

use common::Folder;

/// 16x4 pixels in 24x8. The first pixel is 6 pixels into line 3, and a link clock lasts 20 ns.
const MODE: &str = "--modeline '50 16 18 20 24 4 5 6 8'";
const TWO: &str = "--modeline '100 16 18 20 24 4 5 6 8' --channels 2";
const WORD: u64 = 20_000;
const SLOT: u64 = WORD / 7;

/// The slot tables, from the datasheets.
const JEIDA_18: [&str; 3] =
    ["G0 R5 R4 R3 R2 R1 R0", "B1 B0 G5 G4 G3 G2 G1", "DE VS HS B5 B4 B3 B2"];
const JEIDA_24: [&str; 4] =
    ["G2 R7 R6 R5 R4 R3 R2", "B3 B2 G7 G6 G5 G4 G3", "DE VS HS B7 B6 B5 B4", "x B1 B0 G1 G0 R1 R0"];
const VESA_30: [&str; 5] =
    [JEIDA_18[0], JEIDA_18[1], JEIDA_18[2], "x B7 B6 G7 G6 R7 R6", "x B9 B8 G9 G8 R9 R8"];

/// The start time in ps of the word with pixel (x, y) of the first frame, on a one-channel link.
fn time_of(x: u64, y: u64) -> u64 {
    ((3 + y) * 24 + 6 + x) * WORD
}

/// Each signal's changes.
#[derive(Debug, PartialEq)]
struct Dump(BTreeMap<String, Vec<(u64, String)>>);

impl Dump {
    fn of(text: &str) -> Dump {
        let mut parser = vcd::Parser::new(text.as_bytes());
        let mut declared = BTreeMap::new();
        for item in parser.parse_header().unwrap().items {
            let vcd::ScopeItem::Scope(scope) = item else { continue };
            for item in scope.items {
                let vcd::ScopeItem::Var(var) = item else { continue };
                let name = format!("{}.{}", scope.identifier, var.reference);
                declared.insert(var.code, (name, var.size as usize));
            }
        }
        let mut dump: BTreeMap<_, _> =
            declared.values().map(|entry| (entry.0.clone(), Vec::new())).collect();
        let mut now = 0;
        for command in parser {
            let (code, digits) = match command.unwrap() {
                vcd::Command::Timestamp(time) => {
                    now = time;
                    continue;
                }
                vcd::Command::ChangeScalar(code, value) => (code, value.to_string()),
                vcd::Command::ChangeVector(code, value) => (code, value.to_string()),
                _ => continue,
            };
            let (name, width) = &declared[&code];
            let digits = if digits == "x" { "x".repeat(*width) } else { digits };
            let changes: &mut Vec<(u64, String)> = dump.get_mut(name).unwrap();
            changes.pop_if(|last| last.0 == now);
            if changes.last().map_or(digits.contains(['0', '1', 'z']), |last| last.1 != digits) {
                changes.push((now, digits));
            }
        }
        Dump(dump)
    }

    #[track_caller]
    fn at(&self, name: &str, time: u64) -> &str {
        let changes = self.0.get(name).unwrap_or_else(|| panic!("{name}: {:?}", self.0.keys()));
        changes[..changes.partition_point(|change| change.0 <= time)]
            .last()
            .map_or("x", |last| &last.1)
    }

    #[track_caller]
    fn number(&self, name: &str, time: u64) -> u64 {
        u64::from_str_radix(self.at(name, time), 2).unwrap()
    }

    /// The values in the middle of each slot of the word from `start` on, as text.
    fn names(&self, name: &str, start: u64, word: u64) -> String {
        let text = |time| {
            String::from_utf8((self.number(name, time) as u16).to_be_bytes().into()).unwrap()
        };
        let names: Vec<String> =
            middles(start, word).map(|time| text(time).trim().into()).collect();
        names.join(" ")
    }

    fn levels(&self, name: &str, start: u64, word: u64) -> String {
        middles(start, word).map(|time| self.at(name, time)).collect()
    }
}

fn middles(start: u64, word: u64) -> impl Iterator<Item = u64> {
    (0..7).map(move |slot| start + word * (2 * slot + 1) / 14)
}

/// Returns a save file's named markers, and asserts that the first is visible when the view opens.
fn markers(save_file: &str) -> Vec<(u64, &str)> {
    let after = |prefix| save_file.lines().filter_map(move |line| line.strip_prefix(prefix));
    let mut numbers = after("*").next().unwrap().split(' ');
    let zoom: f64 = numbers.next().unwrap().parse().unwrap();
    let times = numbers.skip(1).map_while(|time| time.parse().ok());
    let markers: Vec<(u64, &str)> =
        times.zip(after("[markername] ").map(|name| &name[1..])).collect();

    // At zoom z, 200 screen pixels show 2^-z picoseconds.
    let start: u64 = after("[timestart] ").next().unwrap().parse().unwrap();
    let pixels = markers[0].0.checked_sub(start).unwrap() as f64 / (-zoom).exp2() * 200.0;
    assert!(pixels < 600.0, "{save_file}");
    markers
}

/// Writes a picture that has one color, and `spot` at 5,2.
fn picture(folder: &Folder, name: &str, spot: [u8; 3]) {
    let pixel = |at| if at == 2 * 16 + 5 { spot } else { [0xb0, 0x4c, 0xe0] };
    folder.write(name, [b"P6 16 4 255\n".to_vec(), (0..64).flat_map(pixel).collect()].concat());
}

/// A folder with `good.ppm` and `bad.ppm`. They differ in G3 of the six-bit color at 5,2.
fn with_pictures() -> Folder {
    let folder = Folder::new();
    picture(&folder, "good.ppm", [0xb0, 0x4c, 0xe0]);
    picture(&folder, "bad.ppm", [0xb0, 0x6c, 0xe0]);
    folder
}

/// Writes these `words` of `a.hex` as `a.csv`, an ILA's export.
fn ila(folder: &Folder, words: std::ops::Range<usize>) {
    let mut csv = "Sample in Buffer,Sample in Window,TRIGGER,top/q[20:0]\n".to_owned();
    csv += "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX\n";
    for (at, word) in folder.text("a.hex").lines().skip(words.start).take(words.len()).enumerate() {
        writeln!(csv, "{at},{at},0,{word}").unwrap();
    }
    folder.write("a.csv", csv);
}

fn view(folder: &Folder, arguments: &str, status: i32) -> (Dump, String) {
    folder
        .run(&format!("check {arguments} --view v.vcd"))
        .exits(status)
        .says("gtkwave v.vcd v.gtkw");
    let (dump, save_file) = (Dump::of(&folder.text("v.vcd")), folder.text("v.gtkw"));
    for line in save_file.lines().filter(|line| line.starts_with(['+', 'p', 'd'])) {
        let name = line.rsplit(' ').next().unwrap().split('[').next().unwrap();
        assert!(dump.0.contains_key(name), "{line}");
    }
    (dump, save_file)
}

#[test]
fn the_view_opens_at_the_first_wrong_pixel_and_shows_its_wrong_slot() {
    let folder = with_pictures();
    folder.run(&format!("render bad.ppm {MODE} -o a.vcd")).exits(0);
    let (dump, save_file) = view(&folder, &format!("a.vcd {MODE} --expect good.ppm"), 1);
    let (first, wrong) = (time_of(0, 0), time_of(5, 2));
    assert_eq!(markers(&save_file), [(wrong, "error[pixel-mismatch]"), (first, "first pixel")]);
    assert!(save_file.contains("panel.d1_wrong\n") && !save_file.contains("panel.d0_wrong"));

    let at = |time| {
        ["x", "y", "de", "pixel", "expected", "wrong"]
            .map(|name| dump.number(&format!("panel.{name}"), time + SLOT))
    };
    assert_eq!(at(first), [0, 0, 1, 0x2c1338, 0x2c1338, 0]);
    assert_eq!(at(wrong), [5, 2, 1, 0x2c1b38, 0x2c1338, 1]);
    assert_eq!(at(wrong + WORD), [6, 2, 1, 0x2c1338, 0x2c1338, 0]);
    assert_eq!(dump.levels("panel.d1_wrong", wrong, WORD), "0000100");
    assert_eq!(
        [dump.at("panel.d0_word", first + SLOT), dump.at("panel.d1_word", first + SLOT)],
        ["1101100", "0001001"]
    );
    assert_eq!(dump.at("panel.x", first - SLOT), "z".repeat(16));
    let sent = Dump::of(&folder.text("a.vcd"));
    for name in ["de", "hs", "vs"] {
        for time in (0..8 * 24).map(|word| word * WORD + SLOT) {
            assert_eq!(
                dump.at(&format!("panel.{name}"), time),
                sent.at(&format!("pixel.{name}"), time)
            );
        }
    }
}

#[test]
fn slots_have_the_names_of_the_panels_mapping() {
    let folder = Folder::new();
    let reversed = JEIDA_24.map(|lane| lane.rsplit(' ').collect::<Vec<_>>().join(" "));
    let mirrored = reversed.each_ref().map(String::as_str);
    for (sent, wanted, table) in [
        ("jeida-18", "jeida-18", &JEIDA_18[..]),
        ("vesa-30", "vesa-30", &VESA_30),
        ("jeida-24-mirrored", "jeida-24-mirrored", &mirrored),
        ("vesa-24", "jeida-24", &JEIDA_24),
    ] {
        folder.run(&format!("render noise {MODE} --mapping {sent} -o a.vcd")).exits(0);
        let check = format!("a.vcd {MODE} --mapping {wanted} --expect noise");
        let (dump, _) = view(&folder, &check, i32::from(sent != wanted));
        for (lane, names) in table.iter().enumerate() {
            assert_eq!(dump.names(&format!("panel.d{lane}_slot"), time_of(3, 1), WORD), *names);
            let levels = dump.levels(&format!("design.lvds_d{lane}"), time_of(3, 1), WORD);
            assert_eq!(dump.at(&format!("panel.d{lane}_word"), time_of(3, 1) + SLOT), levels);
        }
        assert_eq!(dump.0["panel.wrong"].len() > 1, sent != wanted, "{sent}");
    }
}

#[test]
fn the_pins_are_copied_with_their_skew_their_n_and_their_unknown_levels() {
    let folder = Folder::new();
    let faults = "--inject lane-skew=even:0:400ps --inject unknown-level=odd:1";
    folder.run(&format!("render noise {TWO} --pairs --frames 2 {faults} -o a.vcd")).exits(0);
    folder.write("a.vcd", folder.text("a.vcd").replacen("\nx", "\nz", 1));
    let (dump, save_file) = view(&folder, &format!("a.vcd {TWO}"), 1);
    let sent = Dump::of(&folder.text("a.vcd"));
    let pins = sent.0.iter().filter(|(name, _)| name.starts_with("lvds."));
    assert_eq!(pins.clone().count(), 16);
    for (name, changes) in pins {
        let copy = format!("design.{}", name.replace('.', "_"));
        assert_eq!(&dump.0[&copy], changes, "{name}");
        assert!(save_file.contains(&format!("+{{{name}}} {copy}\n")), "{save_file}");
    }
    assert!(dump.0["panel.odd_d1_word"].iter().any(|change| change.1 == "xxxxxxx"));
}

#[test]
fn a_pass_opens_at_the_first_pixel_and_every_frame_is_in_the_view() {
    let folder = Folder::new();
    let link = format!("{TWO} --dither temporal");
    folder.run(&format!("render ramp {link} --frames 3 -o a.vcd")).exits(0);
    let (dump, save_file) = view(&folder, &format!("a.vcd {link} --expect ramp --all-frames"), 0);
    let first = (3 * 12 + 3) * WORD;
    assert_eq!(markers(&save_file), [(first, "first pixel")]);
    let last = first + ((2 * 8 + 3) * 12 + 7) * WORD;
    assert_eq!([dump.number("panel.x", last + SLOT), dump.number("panel.y", last + SLOT)], [14, 3]);
    assert_eq!(dump.number("panel.even_expected", last + SLOT), 0x3f3f3f);
    assert_eq!(dump.names("panel.even_d2_slot", last, WORD), JEIDA_18[2]);
    assert_eq!([dump.0["panel.odd_wrong"].len(), dump.0["panel.even_wrong"].len()], [1, 1]);
}

#[test]
fn a_slipped_link_is_shown_as_a_panel_samples_it() {
    let folder = with_pictures();
    folder.run(&format!("render good.ppm {MODE} --inject bit-slip=1 -o a.vcd")).exits(0);
    let (dump, save_file) = view(&folder, &format!("a.vcd {MODE} --expect good.ppm"), 1);
    let (time, name) = markers(&save_file)[0];
    assert!(time == time_of(0, 0) && name.starts_with("error[bit-slip]"), "{save_file}");
    assert_eq!(dump.names("panel.d2_slot", time, WORD), JEIDA_18[2]);
    assert_eq!(dump.at("panel.d0_word", time + SLOT), "0110110");
    assert_eq!(
        ["panel.de", "panel.x", "panel.wrong"].map(|name| dump.number(name, time + SLOT)),
        [0, 0, 1]
    );
}

#[test]
fn a_capture_with_no_times_has_a_word_in_each_microsecond() {
    const US: u64 = 1_000_000;
    let folder = with_pictures();
    folder.run(&format!("render bad.ppm {MODE} -o a.hex")).exits(0);
    ila(&folder, 0..8 * 24);
    let wrong = time_of(5, 2) / WORD * US;
    for file in ["a.hex", "a.csv"] {
        let (dump, save_file) = view(&folder, &format!("{file} {MODE} --expect good.ppm"), 1);
        assert_eq!(markers(&save_file)[0], (wrong, "error[pixel-mismatch]"), "{file}");
        assert_eq!(dump.names("panel.d1_slot", wrong, US), JEIDA_18[1]);
        assert_eq!(dump.levels("panel.d1_serial", wrong, US), "0001101");
        assert_eq!(dump.number("panel.x", wrong), 5);
        if file == "a.csv" {
            let around = [wrong - 1, wrong].map(|time| dump.at("design.top_q_13_7", time));
            assert_eq!(around, ["0001001", "0001101"]);
        }
    }
}

#[test]
fn a_few_lines_are_compared_with_the_matching_part_of_the_picture() {
    let (folder, mode) = (Folder::new(), "--modeline '50 32 36 40 46 16 18 20 22'");
    folder.run(&format!("render noise {mode} -o a.hex")).exits(0);
    ila(&folder, 9 * 46..15 * 46);
    let (dump, _) = view(&folder, &format!("a.csv {mode} --expect noise --partial"), 0);
    assert!(dump.0["panel.expected"].len() > 5 * 32);
    assert_eq!(dump.0["panel.wrong"].len(), 1);
}

#[test]
fn each_channels_slots_follow_that_channels_clock() {
    const LATE: u64 = 4000;
    let folder = Folder::new();
    folder.run(&format!("render noise {TWO} --frames 2 --signals pins -o a.vcd")).exits(0);
    let (mut text, mut changes) = ("$timescale 1ps $end\n".to_owned(), Vec::new());
    for (code, (name, wire_changes)) in ('a'..).zip(Dump::of(&folder.text("a.vcd")).0) {
        writeln!(text, "$var wire 1 {code} {name} $end").unwrap();
        let late = if name.contains("even") { LATE } else { 0 };
        changes.extend(wire_changes.into_iter().map(|(time, level)| (time + late, level, code)));
    }
    text += "$enddefinitions $end\n";
    changes.sort();
    for (time, level, code) in changes {
        writeln!(text, "#{time}\n{level}{code}").unwrap();
    }
    folder.write("a.vcd", text);
    folder.run("check a.vcd --view v.vcd");
    let (dump, first) = (Dump::of(&folder.text("v.vcd")), (3 * 12 + 3) * WORD);
    assert_eq!(dump.names("panel.odd_d0_slot", first, WORD), JEIDA_18[0]);
    assert_eq!(dump.names("panel.even_d0_slot", first + LATE, WORD), JEIDA_18[0]);
    let levels = dump.levels("design.lvds_even_d0", first + LATE, WORD);
    assert_eq!(dump.at("panel.even_d0_word", first + LATE + SLOT), levels);
}

#[test]
fn the_view_is_unknown_while_the_clock_is_stopped() {
    let folder = Folder::new();
    folder.run(&format!("render noise {MODE} --lines 0..3 --frames 2 -o a.vcd")).exits(0);
    folder.run("check a.vcd --view v.vcd");
    let dump = Dump::of(&folder.text("v.vcd"));
    assert_eq!(dump.at("panel.d0_slot", time_of(0, 4)), "x".repeat(16));
    assert_eq!(dump.names("panel.d0_slot", time_of(0, 9), WORD), JEIDA_18[0]);
}

#[test]
fn a_pixel_bus_has_pixels_and_no_slots() {
    let folder = with_pictures();
    folder.run(&format!("render bad.ppm {MODE} -o a.vcd")).exits(0);
    let (dump, save_file) =
        view(&folder, &format!("a.vcd {MODE} --tap pixels --expect good.ppm"), 1);
    // A bus is sampled at the end of its clock's period.
    let time = markers(&save_file)[0].0 + WORD - 1;
    let values = ["design.pixel_g", "panel.x", "panel.y", "panel.pixel", "panel.wrong"];
    assert_eq!(values.map(|name| dump.number(name, time)), [0x1b, 5, 2, 0x2c1b38, 1]);
    assert!(!dump.0.keys().any(|name| name.contains("slot")));
}

#[test]
fn a_long_capture_opens_with_the_names_near_its_markers() {
    let (folder, mode) = (Folder::new(), "--modeline '50 400 410 420 440 300 302 304 310'");
    folder.run(&format!("render border {mode} -o a.fst")).exits(0);
    folder.run(&format!("check a.fst {mode} --view v.fst")).exits(0).says("only near its markers");
    let save_file = folder.text("v.gtkw");
    assert!(save_file.contains("panel.d0_near[15:0]\n") && !save_file.contains("_slot"));
    folder.run("signals v.fst").exits(0).says("panel.d0_slot");
}

#[test]
fn every_fault_has_a_view_and_the_same_report_as_without() {
    let folder = Folder::new();
    for fault in lvdssim_transmit::Fault::codes().filter(|&code| code != "no-link") {
        folder
            .run(&format!("render diagnose {TWO} --mapping vesa-24 --inject {fault} -o a.vcd"))
            .exits(0);
        let check = format!("check - {TWO} --mapping vesa-24 --expect diagnose --json");
        let plain = folder.pipe(&check, &folder.read("a.vcd"));
        let viewed = folder.pipe(&format!("{check} --view v.vcd"), &folder.read("a.vcd"));
        assert_eq!((plain.status, &plain.stdout), (viewed.status, &viewed.stdout), "{fault}");

        let time = plain.json()["findings"][0]["time_ps"].as_u64();
        let (save_file, dump) = (folder.text("v.gtkw"), Dump::of(&folder.text("v.vcd")));
        let opening = markers(&save_file)[0].0;
        assert!(plain.status == Some(0) || time.is_none_or(|time| time == opening), "{fault}");
        assert!(dump.0["panel.odd_d0_slot"].len() > 7 * 12, "{fault}");
    }
}

#[test]
fn nothing_is_written_without_a_link_or_over_an_input() {
    let folder = Folder::new();
    folder.run(&format!("render bars {MODE} --signals pins --inject no-link -o dead.vcd")).exits(0);
    folder.run(&format!("render bars {MODE} -o a.vcd")).exits(0);
    folder.write("in.gtkw", folder.read("a.vcd"));
    let (names, bytes) = (folder.names(), folder.read("a.vcd"));

    folder.run("check dead.vcd --view v.fst").exits(1).says("no link, so v.fst is not written");
    folder.run("check a.vcd --view a.vcd").exits(2).says("a.vcd is also an input");
    folder.run("check in.gtkw --view in.fst").exits(2).says("in.gtkw is also an input");
    folder.run("check a.vcd --view none/v.fst").exits(2).says("there is no folder none");
    folder.run("check a.vcd --expect none.png --view v.fst").exits(2);
    for name in ["v.gtkw", "v.hex", "v", "-"] {
        folder.run(&format!("check a.vcd --view {name}")).exits(2).says("name a .fst or a .vcd");
    }
    #[cfg(target_os = "linux")]
    {
        folder
            .tool("sh", "-c 'lvdssim check - --view a.vcd < a.vcd'")
            .exits(2)
            .says("also an input");
        let limited = "-c 'ulimit -f 8; lvdssim check a.vcd --view v.vcd'";
        folder.tool("sh", limited).exits(2).says("cannot write v.vcd");
    }
    assert_eq!((folder.names(), folder.read("a.vcd")), (names, bytes));
}

#[test]
fn a_signals_name_stays_text() {
    let folder = Folder::new();
    folder.run(&format!("render bars {MODE} --signals pins -o a.vcd")).exits(0);
    let text = folder.text("a.vcd").replace(" d0 ", " a}*é ").replace(" d1 ", " a{+è ");
    folder.write("a.vcd", text);
    let (_, save_file) = view(&folder, "a.vcd --clock clk --lanes a}*é,a{+è,d2", 0);
    assert!(save_file.contains("\n+{lvds.a)*é} design.lvds_a\n"), "{save_file}");
    assert!(save_file.contains("\n+{lvds.a(+è} design.lvds_a_\n"), "{save_file}");
}

#[test]
fn the_view_from_render_names_each_slot_and_each_lane() {
    let folder = Folder::new();
    folder.run(&format!("render bars {MODE} --mapping jeida-24 -o a.vcd")).exits(0);
    let save_file = folder.text("a.gtkw");
    let markers = markers(&save_file);
    assert_eq!(markers.len(), 14);
    for (slot, (time, name)) in markers.into_iter().enumerate() {
        let names = JEIDA_24.map(|lane| lane.split(' ').nth(slot % 7).unwrap());
        assert_eq!(name, names.join(" "));
        assert!(time.abs_diff(time_of(0, 0) + WORD * (2 * slot as u64 + 1) / 14) <= 1);
    }
    for (lane, names) in JEIDA_24.iter().enumerate() {
        assert!(save_file.contains(&format!("\nlvds.d{lane}\n@200\n-{names}\n")), "{save_file}");
    }
}

#[test]
#[ignore = "needs GTKWave's fst2vcd"]
fn gtkwave_reads_the_same_view_from_the_fst() {
    let folder = Folder::new();
    folder.run(&format!("render noise {TWO} --inject unknown-level --frames 2 -o a.vcd")).exits(0);
    folder.write("a.vcd", folder.text("a.vcd").replacen("\nx", "\nz", 1));
    let (dump, _) = view(&folder, &format!("a.vcd {TWO} --expect noise"), 1);
    folder.run(&format!("check a.vcd {TWO} --expect noise --view v.fst")).exits(1);
    assert_eq!(Dump::of(&folder.tool("fst2vcd", "v.fst").exits(0).stdout), dump);
}
