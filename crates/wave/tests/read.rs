//! Tests the reader with the output of simulators, and with damaged files.

use std::io::{Cursor, Write};
use std::ops::ControlFlow;
use std::process::Command;

use flate2::write::GzEncoder;
use lvdssim_wave::{Kind, ReadError, Sample, Wave, Wire};

const HEADER: &str = "$timescale 1ps $end $scope module tb $end $var wire 1 ! a $end\n\
                      $var wire 4 \" bus [6:3] $end $upscope $end $enddefinitions $end\n";

fn open(bytes: impl Into<Vec<u8>>) -> Result<Wave, ReadError> {
    Wave::from_reader(Cursor::new(bytes.into()))
}

/// Every change, as its time, its signal's path and its digits.
fn changes(wave: &mut Wave) -> Result<Vec<(u64, String, String)>, ReadError> {
    let (signals, mut all) = (wave.signals().to_vec(), Vec::new());
    let nets: Vec<_> = signals.iter().map(|signal| signal.net()).collect();
    wave.changes(&nets, |changes| {
        all.extend(changes.iter().map(|change| {
            let signal = signals.iter().find(|signal| signal.net() == change.net).unwrap();
            let value = match change.value {
                Sample::Bits(bits) => {
                    (0..signal.width()).rev().map(|bit| bits.level(bit).digit()).collect()
                }
                Sample::Real(value) => value.to_string(),
            };
            (change.time, signal.path(), value)
        }));
        ControlFlow::Continue(())
    })?;
    Ok(all)
}

fn read(bytes: impl Into<Vec<u8>>) -> String {
    let all = changes(&mut open(bytes).unwrap()).unwrap();
    all.iter().map(|(time, _, value)| format!("{time}:{value}")).collect::<Vec<_>>().join(" ")
}

fn failure(bytes: impl Into<Vec<u8>>) -> String {
    open(bytes).and_then(|mut wave| changes(&mut wave)).unwrap_err().to_string()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = GzEncoder::new(Vec::new(), flate2::Compression::default());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

/// Several blocks of values of every kind, with identifier codes of one to three characters.
fn long_dump() -> String {
    let code = |signal: u64| ["!", "#", "$", "b1", "r~", "0!x"][signal as usize];
    let mut text = String::from("$timescale 10 ps $end\n$scope module tb $end\n");
    for signal in 0..6 {
        text += &format!(
            "$var wire {} {} s{signal} $end\n",
            [1, 1, 5, 1, 23, 1][signal as usize],
            code(signal)
        );
    }
    text += "$upscope $end\n$enddefinitions $end\n#0\n";
    let (mut state, mut time) = (1u64, 0u64);
    for _ in 0..90_000 {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let (signal, value) = ((state >> 33) % 8, state >> 41);
        text += &match signal {
            2 => format!("b{:05b} {}\n", value % 32, code(2)),
            4 => format!("b{value:023b} {}\n", code(4)),
            6.. => {
                time += 1 + value % 3 * value;
                format!("#{time}\n")
            }
            _ => {
                format!("{}{}\n", ["0", "1", "0", "1", "x", "z"][value as usize % 6], code(signal))
            }
        };
    }
    text
}

fn by_the_vcd_crate(text: &str) -> Vec<(u64, String, String)> {
    let mut parser = vcd::Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    let names: Vec<_> =
        (0..6).map(|at| header.find_var(&["tb", &format!("s{at}")]).unwrap().clone()).collect();
    let name =
        |code| format!("tb.{}", names.iter().find(|var| var.code == code).unwrap().reference);
    let (mut time, mut all) = (0, Vec::new());
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(ticks) => time = 10 * ticks,
            vcd::Command::ChangeScalar(code, value) => {
                all.push((time, name(code), value.to_string()))
            }
            vcd::Command::ChangeVector(code, value) => {
                all.push((time, name(code), value.to_string()))
            }
            other => panic!("{other:?}"),
        }
    }
    all
}

#[test]
fn changes_equal_the_vcd_crates_on_any_number_of_threads() {
    let text = long_dump();
    let wanted = by_the_vcd_crate(&text);
    for (threads, bytes) in [
        (1, text.clone().into_bytes()),
        (3, gzip(text.as_bytes())),
        (2, text.replace('\n', " ").into_bytes()),
    ] {
        let mut wave = open(bytes).unwrap();
        wave.set_threads(threads);
        assert!(changes(&mut wave).unwrap() == wanted);
    }
}

/// The settled levels of `s0`, `s2[4]` and `s5` at each time at which they change.
fn steps(wave: &mut Wave) -> Vec<(u64, u32, u32)> {
    let wire = |path| {
        let (signal, bits) = wave.find(path).remove(0);
        Wire { net: signal.net(), bit: bits.start }
    };
    let (wires, mut all) = (["s0", "s2[4]", "s5"].map(wire), Vec::new());
    let sink = |steps: &[lvdssim_wave::Step]| {
        all.extend(steps.iter().map(|step| (step.time, step.high, step.unknown)));
        ControlFlow::Continue(())
    };
    wave.steps(&wires, sink).unwrap();
    all
}

#[test]
fn steps_are_the_settled_levels() {
    let text = long_dump();
    let (mut levels, mut wanted) = (['x'; 3], vec![(0, 0, 7)]);
    for changes in by_the_vcd_crate(&text).chunk_by(|a, b| a.0 == b.0) {
        for (_, path, value) in changes {
            if let Some(wire) = ["tb.s0", "tb.s2", "tb.s5"].iter().position(|other| other == path) {
                levels[wire] = value.chars().next().unwrap();
            }
        }
        let mask = |digits: &str| {
            levels
                .iter()
                .rev()
                .fold(0, |mask, &level| mask << 1 | u32::from(digits.contains(level)))
        };
        wanted.push((changes[0].0, mask("1"), mask("xz")));
    }
    wanted.dedup_by_key(|step| (step.1, step.2));

    let layouts = [
        ("", ""),
        ("\n", "\r\n"),
        ("\n0", " 0"),
        ("\n1", "\n\n1"),
        ("\nb0000", "\n$comment\n1!\n#1\n$end\nb0000"),
    ];
    for (usual, other) in layouts {
        let got = steps(&mut open(text.replace(usual, other)).unwrap());
        assert_eq!(got.iter().zip(&wanted).find(|(got, wanted)| got != wanted), None, "{other:?}");
        assert_eq!(got.len(), wanted.len());
    }
}

#[test]
#[ignore = "needs vcd2fst"]
fn an_fst_from_gtkwave_reads_as_its_vcd() {
    let (folder, text) = (tempfile::tempdir().unwrap(), long_dump());
    std::fs::write(folder.path().join("a.vcd"), &text).unwrap();
    for packing in ["-4", "-Z", "-c"] {
        let made = Command::new("vcd2fst")
            .args([packing, "-v", "a.vcd", "-f", "a.fst"])
            .current_dir(&folder)
            .output();
        assert!(made.unwrap().status.success());
        let mut wave = Wave::open(folder.path().join("a.fst")).unwrap();
        assert!(steps(&mut wave) == steps(&mut open(text.clone()).unwrap()), "{packing}");
    }
}

#[test]
fn dialects_give_the_same_values() {
    let plain = format!("{HEADER}#0\n0!\nb1 \"\n#15\n1!\nbx0 \"\n");
    for text in [
        plain.clone(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")),
        format!("{HEADER}#0 $dumpvars L! b0001 \" $end\n$comment a\n #9 1! $end #15 H! bUW-L \"\n"),
        format!("$date\n today\n$end $attrbegin misc 07 x 1 $end {plain}")
            .replace("module", "vhdl_architecture"),
        plain.replace("1ps", "10 fs").replace("#15", "#1500"),
        plain.replace("1ps", "\n1\nns\n").replace("#15", "#0.015"),
    ] {
        assert_eq!(read(text), "0:0 0:0001 15:1 15:xxx0");
    }
}

#[test]
fn signals_keep_their_ranges_kinds_and_aliases() {
    let text = "$scope module tb $end $var wire 7 ! up [0:6] $end $var wire 1 # tx [2] $end $upscope $end\n\
                $scope module tb $end $var real 64 $ v $end $var string 1 % s $end\n\
                $scope module dut $end $var wire 7 ! up [6:0] $end $upscope $end $upscope $end $enddefinitions $end\n\
                #2 r3.3 $ sidle %\n";
    let mut wave = open(text).unwrap();
    let listed: Vec<_> =
        wave.signals().iter().map(|signal| (signal.bit_path(0), signal.kind())).collect();
    let wanted = [
        ("tb.up[6]", Kind::Bits),
        ("tb.tx[2]", Kind::Bits),
        ("tb.v", Kind::Real),
        ("tb.s", Kind::Other),
        ("tb.dut.up[0]", Kind::Bits),
    ];
    assert_eq!(listed, wanted.map(|(path, kind)| (path.to_owned(), kind)));
    assert_eq!(wave.signals()[0].net(), wave.signals()[4].net());
    let bits = |path| wave.find(path).iter().map(|(_, bits)| bits.start).collect::<Vec<_>>();
    assert_eq!([bits("tb.up[1]"), bits("DUT.up[1]"), bits("x[2]")], [vec![5], vec![1], vec![]]);
    assert_eq!(changes(&mut wave).unwrap(), [(2000, "tb.v".into(), "3.3".into())]);
    assert!(wave.notes()[0].contains("no timescale"));
}

#[test]
fn a_file_that_is_cut_off_gives_what_it_has() {
    for tail in ["#2", "b10", "b10 ", "1", "$comment never"] {
        let mut wave = open(format!("{HEADER}#10\n1!\n{tail}")).unwrap();
        assert_eq!(changes(&mut wave).unwrap().len(), 1, "{tail}");
        assert!(wave.notes().concat().contains("cut off"), "{tail}");
    }
    let packed = gzip(long_dump().as_bytes());
    let mut wave = open(&packed[..packed.len() / 2]).unwrap();
    assert!(
        changes(&mut wave).unwrap().len() > 20_000 && wave.notes().concat().contains("cut off")
    );
}

#[test]
fn damage_is_an_error_with_its_line() {
    for (line, why) in [
        ("#5", "time goes backwards"),
        ("1?", "no $var declares"),
        ("b12 \"", "not a binary value"),
        ("#1x", "not a time"),
        ("\u{1}\u{2}", "damaged"),
    ] {
        let message = failure(format!("{HEADER}#10\n1!\n{line}\n#20\n"));
        assert!(message.starts_with("line 5: ") && message.contains(why), "{message}");
    }
    let text = long_dump();
    for damage in ["#7", "1?", "b2 $", "#99999999999x"] {
        let (before, after) = text.split_at(text[..text.len() / 2].rfind('\n').unwrap());
        let mut wave = open([before, "\n", damage, after].concat()).unwrap();
        let error = wave.steps(&[], |_| ControlFlow::Continue(())).unwrap_err().to_string();
        assert!(error.starts_with(&format!("line {}: ", before.lines().count() + 1)), "{error}");
    }
    assert!(
        failure(format!("{text}oops\n#0\n"))
            .starts_with(&format!("line {}: ", text.lines().count() + 1))
    );
    for other in [&b""[..], b"\x89PNG\r\n", b"hello\n"] {
        assert!(matches!(open(other), Err(ReadError::NotAWaveform(_))));
    }
}

#[test]
fn codes_of_any_length_are_distinguished() {
    let codes: Vec<String> = (1..=10).map(|length| "!".repeat(length)).collect();
    let each = |line: fn(usize, &str) -> String| -> String {
        codes.iter().enumerate().map(|(at, code)| line(at, code)).collect()
    };
    let text = format!(
        "$timescale 1ps $end\n{}$enddefinitions $end\n#0\n{}",
        each(|at, code| format!("$var wire 4 {code} s{at} $end\n")),
        each(|at, code| format!("b{at:04b} {code}\n"))
    );
    let wanted: Vec<_> = (0..10).map(|at| (0, format!("s{at}"), format!("{at:04b}"))).collect();
    assert_eq!(changes(&mut open(text).unwrap()).unwrap(), wanted);
}

#[test]
fn a_signal_that_is_too_wide_is_skipped() {
    for width in [(1 << 20) + 1, 5 << 20] {
        let (digits, text) = ("10".repeat(width / 2), "a".repeat(width));
        let dump = format!(
            "$var reg {width} # memory $end $var string 1 % log $end {HEADER}\
             #0\n0!\nb{digits} #\n#5\n1!\ns{text} %\nbx{digits} # #7 0!\nb{digits}"
        );
        let mut wave = open(dump).unwrap();
        assert_eq!(wave.signals()[0].kind(), Kind::TooWide);
        let wire = |path| Wire { net: wave.find(path)[0].0.net(), bit: 0 };
        let (narrow, wide, mut levels) = (wire("a"), wire("memory[9]"), Vec::new());
        wave.steps(&[narrow], |steps| {
            levels.extend(steps.iter().map(|step| (step.time, step.high)));
            ControlFlow::Continue(())
        })
        .unwrap();
        assert_eq!(levels, [(0, 0), (5, 1), (7, 0)]);
        assert!(wave.notes().concat().contains("cut off"));
        assert!(wave.steps(&[wide], |_| ControlFlow::Continue(())).is_err());
    }
}

#[test]
fn a_latin_1_name_can_be_found() {
    let wave = open([b"$var wire 1 # z\xe4hler $end ", HEADER.as_bytes()].concat()).unwrap();
    assert_eq!(wave.find("zähler").len(), 1);
}

#[test]
fn a_title_above_the_declarations_is_skipped() {
    assert_eq!(read(format!("Capture 3, board B\r\n\r\nsecond try\n{HEADER}#4 1!\n")), "4:1");
    assert!(failure(format!("Capture 3\n\n{HEADER}#4\n?\n!!\n")).starts_with("line 6: "));
    assert!(failure(format!("timescale 1ps $end\n{HEADER}")).contains("not a VCD"));
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let long = |length: usize| "a".repeat(length);
    for (text, why) in [
        ("$scope module a $end\n".repeat(257) + HEADER, "deeper than the limit of 256"),
        ("$var wire 1 ! a $end\n".repeat(400_001) + HEADER, "the limit of 400000"),
        (
            format!("$var wire 1048577 # wide $end {HEADER}"),
            "wide has 1048577 bits, past the limit",
        ),
        (format!("$var wire 1 # {} $end {HEADER}", long(4097)), "limit of 4096 bytes"),
        (format!("{HEADER}#1\n#{}", "1".repeat(5 << 20)), "limit of 2 MiB"),
        (format!("{HEADER}#18446744073709551615\n#1\n"), "days"),
    ] {
        assert!(failure(text).contains(why), "{why}");
    }
    let bomb = [gzip(HEADER.as_bytes()), gzip(&vec![b'\n'; 1 << 20]).repeat(40)].concat();
    assert!(failure(bomb).contains("limit"));
}
