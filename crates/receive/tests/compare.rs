//! Comparing and decoding captures.

mod common;

use std::io::Cursor;

use common::*;
use lvdssim_link::{Picture, Words};
use lvdssim_receive::{Capture, Code, Comparison, Options, Sink};

fn compare(golden: Capture, actual: &Dump, strict: bool) -> Comparison {
    let options = Options::default();
    lvdssim_receive::compare((golden, &options), (capture(actual), &options), strict).unwrap()
}

/// The design's word file, built from its slots without lvdssim's writer.
fn word_file(design: &Design) -> String {
    let lanes = design.lanes();
    let line = |word: usize| {
        let slots = lanes.iter().rev().flat_map(|lane| &lane[7 * word..][..7]);
        let value = slots.fold(0u128, |value, slot| value << 1 | u128::from(slot - b'0'));
        format!("{value:0width$x}\n", width = (7 * lanes.len()).div_ceil(4))
    };
    (0..lanes[0].len() / 7).map(line).collect()
}

fn words(text: impl Into<Vec<u8>>) -> Capture {
    Capture::from_word_file(Cursor::new(text.into())).unwrap()
}

#[test]
fn names_timescale_reset_and_latency_do_not_matter() {
    let design = Design { frames: 3, ..Design::dual() };
    for start in [0, 3, design.word_of(0, 0) - 5, design.word_of(6, 6)] {
        let actual = Design { link_mhz: 63.1, ..design.clone() }
            .dump()
            .named("t.q[7] t.q[4] t.q[5] t.q[6] t.q[3] t.q[0] t.q[1] t.q[2]")
            .with(|dump| {
                for (at, wire) in dump.wires.iter_mut().enumerate() {
                    let idle: &[u8] = if at % 4 == 0 { b"1100011" } else { b"0000000" };
                    wire.slots =
                        [&[b'x'; 33][..], &idle.repeat(300), &wire.slots[7 * start..]].concat();
                }
                (dump.unit, dump.buses, dump.jitter_ps) = (("10ps", 10.0), true, 40.0);
            });
        for golden in [capture(&design.dump()), words(word_file(&design))] {
            // A capture that starts within the first frame has one complete frame fewer.
            let is_whole = start < design.word_of(0, 0);
            let comparison = compare(golden, &actual, is_whole);
            assert!(
                comparison.is_equal(),
                "from {start}: {:?} {:?}",
                comparison.difference,
                comparison.findings
            );
            assert_eq!(comparison.frames, if is_whole { 3 } else { 2 });
        }
    }
}

#[test]
fn one_flipped_bit_is_located_in_the_picture_and_in_both_files() {
    let design = Design::dual();
    let (golden, slot) = (design.dump(), 7 * (design.frame_words() + design.word_of(11, 7)) + 2);
    let actual = golden.clone().with(|dump| {
        dump.wire("even_d1").slots[slot] ^= 1;
        dump.start_ps = 5e6;
    });
    let comparison = compare(capture(&golden), &actual, false);
    let found = comparison.difference.unwrap();
    assert_eq!((found.frame, found.line, found.pixel, found.blanking), (1, 7, 11, false));
    assert_eq!(
        (found.channel, found.lane, found.slot, &*found.bit),
        (Some("even"), Some(1), 2, "G5")
    );
    let wanted = noise(11, 7)[1] >> 9;
    assert_eq!(
        [found.wanted, found.got],
        [wanted, 1 - wanted].map(|bit| char::from(b'0' + bit as u8))
    );
    for (time, dump) in [(found.golden_time_ps, &golden), (found.actual_time_ps, &actual)] {
        assert!((time.unwrap() as f64 - dump.time_ps(slot)).abs() < 1.6);
    }
    assert_eq!(comparison.frames, 1);
}

#[test]
fn syncs_count_before_the_first_line_and_after_the_last() {
    let design = Design { frames: 1, ..Design::default() };
    for (word, line, pixel) in [(1, -5, -9), (design.frame_words() - 1, 13, 35)] {
        let actual = design.dump().with(|dump| dump.wire("d2").slots[7 * word + 1] ^= 1);
        let found = compare(capture(&design.dump()), &actual, false).difference.unwrap();
        assert_eq!(
            (found.frame, found.line, found.pixel, &*found.bit, found.blanking),
            (0, line, pixel, "VS", true)
        );
    }
}

#[test]
fn color_in_blanking_and_reserved_bits_count_only_if_strict() {
    let design = Design { mapping: "vesa-24", ..Design::default() };
    let color_in_blanking = Design { color_in_blanking: true, ..design.clone() }.dump();
    assert!(compare(capture(&design.dump()), &color_in_blanking, false).is_equal());
    assert!(
        compare(capture(&design.dump()), &color_in_blanking, true).difference.unwrap().blanking
    );
}

#[test]
fn different_links_and_missing_frames_fail() {
    let design = Design::default();
    let code = |actual: Dump| {
        compare(capture(&design.dump()), &actual, false)
            .findings
            .first()
            .map(|finding| finding.code)
    };
    assert_eq!(
        code(Design { link_mhz: 63.2, ..design.clone() }.dump()),
        Some(Code::ClockFrequency)
    );
    assert_eq!(code(Design { mapping: "jeida-24", ..design.clone() }.dump()), Some(Code::Mapping));
    assert_eq!(code(Design::dual().dump()), Some(Code::HActive));
    assert_eq!(
        code(design.dump().with(|dump| dump.each(|slots| slots.truncate(4000)))),
        Some(Code::Incomplete)
    );
    assert_eq!(
        code(design.dump().with(|dump| dump.wire("clk").slots.fill(b'0'))),
        Some(Code::NoLink)
    );
}

#[test]
fn wiring_faults_are_differences() {
    let design = Design::dual();
    for fault in [
        |dump: &mut Dump| dump.invert("odd_clk"),
        |dump: &mut Dump| dump.invert("even_d2"),
        |dump: &mut Dump| dump.exchange("odd_d0", "odd_d2"),
        |dump: &mut Dump| dump.each_lane(|slots| slots.rotate_right(1)),
        |dump: &mut Dump| {
            (0..3).for_each(|k| dump.exchange(&format!("odd_d{k}"), &format!("even_d{k}")))
        },
        |dump: &mut Dump| dump.wire("odd_d0").slots[7 * 11 * 23 + 50] = b'x',
    ] {
        assert!(
            compare(capture(&design.dump()), &design.dump().with(fault), false)
                .difference
                .is_some()
        );
    }
}

fn decode_words(capture: Capture, all_frames: bool) -> String {
    let (mut options, mut text) = (Options::default(), Vec::new());
    options.all_frames = all_frames;
    let mut sink = |words: &Words| {
        words.write_hex(&mut text);
        Ok(())
    };
    lvdssim_receive::decode(capture, &options, None, Sink::Words(&mut sink)).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn decoded_words_are_the_word_file() {
    for (mapping, channels) in MAPPINGS.into_iter().zip([1, 2, 1, 2, 2]) {
        let design = Design { mapping, channels, ..Design::default() };
        assert_eq!(decode_words(capture(&design.dump()), true), word_file(&design));
        assert_eq!(
            decode_words(capture(&design.dump()), false),
            word_file(&Design { frames: 1, ..design })
        );
    }
}

#[test]
fn partial_frames_are_decoded_as_far_as_they_go() {
    let design = Design::default();
    let decode = |words: usize| {
        let (mut options, mut frames) = (Options::default(), Vec::new());
        options.all_frames = true;
        let mut sink = |picture: Picture, number| {
            assert_eq!(picture.pixel(3, 2, 6), noise(3, 2).map(|value| value >> 4));
            frames.push((picture.size(), number));
            Ok(())
        };
        let dump = design.dump().with(|dump| dump.each(|slots| slots.truncate(7 * words)));
        lvdssim_receive::decode(capture(&dump), &options, None, Sink::Pictures(&mut sink)).unwrap();
        frames
    };
    assert_eq!(decode(design.word_of(9, 6)), [((32, 7), None)]);
    assert_eq!(
        decode(design.frame_words() + design.word_of(9, 4)),
        [((32, 12), Some(0)), ((32, 5), None)]
    );
}

#[test]
fn word_files_are_read_in_any_encoding_case_and_line_ending() {
    let plain = word_file(&Design::default());
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", plain.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<u8>>()
    };
    for variant in [
        plain.to_uppercase().into_bytes(),
        format!("\u{feff}{}", plain.replace('\n', " \r\n\r\n")).into_bytes(),
        format!("// 0x00000000\n{}", plain.trim_end()).into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(decode_words(words(variant), true), plain);
    }
}

#[test]
fn a_damaged_word_file_is_refused_with_its_line() {
    for (text, why) in [
        ("000000\n00000g\n", "line 2: \"00000g\" is not 6 hex"),
        ("000000\n\n3fffff\n", "line 3: \"3fffff\" has more than"),
        ("1b84e\n", "line 1: a word file has"),
    ] {
        let checked = Capture::from_word_file(text.as_bytes())
            .and_then(|file| lvdssim_receive::check(file, &Options::default(), None));
        assert!(
            checked.as_ref().is_err_and(|error| error.to_string().contains(why)),
            "{checked:?}"
        );
    }
}
