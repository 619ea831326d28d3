//! Checks of captures that have only a few lines, at each tap and from any starting point.

mod common;

use std::ops::Range;

use common::damage::cases;
use common::*;
use lvdssim_link::Channels;
use lvdssim_panel::{NamedMode, Panel};
use lvdssim_receive::{Options, Report};
use proptest::prelude::*;

/// The number of file kinds: the pins, and both buses as a simulator's VCD and in ten exports.
const FILES: usize = 1 + 2 * 11;
/// A subset of the file kinds: the pins, and both buses as a simulator's VCD, an analyzer's CSV and
/// an analyzer's VCD.
const SOME_FILES: [usize; 7] = [0, 1, 2, 3, 4, 9, 10];

fn designs() -> [Design; 2] {
    let single = Design {
        across: [64, 4, 4, 8],
        down: [20, 2, 2, 3],
        mapping: "vesa-24",
        ..Design::default()
    };
    [
        single.clone(),
        Design { channels: 2, syncs: Some([false, true]), mapping: "jeida-18", ..single },
    ]
}

/// The given `words` of a design, as the file kind `number`. For the pins, `cut` is the number of
/// slots that are removed at the start and at the end.
fn file(design: &Design, words: &[usize], number: usize, cut: [usize; 2]) -> String {
    let design = &Design { frames: 1, ..design.clone() };
    let words: Vec<usize> = words.iter().map(|word| word % design.frame_words()).collect();
    let Some(number) = number.checked_sub(1) else {
        let mut dump = design.dump();
        dump.each(|slots| {
            let all: Vec<u8> =
                words.iter().flat_map(|word| &slots[7 * word..][..7]).copied().collect();
            *slots = all[cut[0]..all.len() - cut[1]].to_vec();
        });
        return dump.text();
    };
    let mut bench = if number % 2 == 0 {
        design.bench().with(|bench| bench.add_words(design, "tb.word"))
    } else {
        design.pixel_bench()
    };
    for signal in &mut bench.signals {
        signal.values = words.iter().map(|&word| signal.values[word]).collect();
    }
    match (number / 2).checked_sub(1) {
        None => bench.vcd(),
        Some(export) => bench.exports().remove(export).1,
    }
}

fn with_mode(design: &Design) -> Options {
    let mut options = design.options();
    options.partial = true;
    options
}

/// Options with a panel that accepts the design's frame total, plus or minus two lines.
fn with_panel(design: &Design) -> Options {
    let mode = NamedMode { name: "native".into(), mode: design.mode() };
    let channels = Channels::new(design.channels as usize).unwrap();
    let mut panel = Panel::new("T", mode, channels, design.mapping.parse().unwrap());
    let total = f64::from(design.down.iter().sum::<u32>());
    panel.limits.frame_total_lines.min = Some(total - 2.0);
    panel.limits.frame_total_lines.max = Some(total + 2.0);
    panel.needs_syncs = design.syncs.is_some();
    let mut options = Options::default();
    options.panel = Some(panel);
    options.partial = true;
    options
}

fn with_no_mode(_: &Design) -> Options {
    let mut options = Options::default();
    options.partial = true;
    options
}

/// Checks `file` with the mode stated (`flags` is 0), the panel stated (1), or neither (2).
fn report(design: &Design, file: &String, flags: usize, has_picture: bool) -> Report {
    let mut options = [with_mode, with_panel, with_no_mode][flags](design);
    options.expected_size = has_picture.then_some((design.across[0], design.down[0]));
    check(file, &options, has_picture.then_some(design.pixel))
}

/// Checks each of [`SOME_FILES`] with the mode and with the panel, and passes each report to
/// `judge`.
fn each_report(
    design: &Design,
    words: &[usize],
    expect: Option<Pixel>,
    judge: impl Fn(&Report, &str),
) {
    for number in SOME_FILES {
        let file = file(design, words, number, [0, 0]);
        for options in [with_mode(design), with_panel(design)] {
            let report = check(&file, &options, expect);
            let what =
                format!("file {number} from {}, {design:?}: {:#?}", words[0], messages(&report));
            judge(&report, &what);
        }
    }
}

/// Asserts that the words of `parts` have only the fault `code`, with `text` in its message.
/// Several starting points in the first line are tried.
#[track_caller]
fn assert_only_fault(design: &Design, parts: &[Range<usize>], code: &str, text: &str) {
    let words: Vec<usize> = parts.iter().cloned().flatten().collect();
    let in_blanking = design.line_words() - 2;
    let has_more_lines = parts[0].len() > design.line_words();
    for skipped in [0, 1, in_blanking / 2].into_iter().chain(has_more_lines.then_some(in_blanking))
    {
        each_report(design, &words[skipped..], None, |report, what| {
            assert_eq!(codes(report), [code], "{what}");
            assert!(messages(report)[0].contains(text), "{what}");
        });
    }
}

/// The words of `lines`, counted from each line's first pixel. Lines past the picture are blanking.
fn lines(design: &Design, lines: Range<u32>) -> Range<usize> {
    design.word_of(0, lines.start)..design.word_of(0, lines.end)
}

#[test]
fn a_trigger_on_de_gives_a_whole_first_line() {
    for design in designs() {
        for first in [0, 7] {
            let words: Vec<usize> = lines(&design, first..first + 6).collect();
            each_report(&design, &words, Some(noise), |report, what| {
                assert_eq!(codes(report), [""; 0], "{what}");
            });
        }
        let mut words: Vec<usize> = lines(&design, 7..13).collect();
        let report = check(&file(&design, &words, 3, [0, 0]), &with_mode(&design), Some(noise));
        finds(&report, &[], "6 whole lines");
        words[5] += 1;
        let report = check(&file(&design, &words, 3, [0, 0]), &with_mode(&design), Some(noise));
        finds(&report, &["pixel-mismatch"], "");
    }
}

#[test]
fn a_missing_line_is_an_error() {
    for design in designs().into_iter().chain([Design { syncs: None, ..designs()[0].clone() }]) {
        for (before, after) in [(3..8, 9..14), (7..8, 9..14)] {
            let parts = [before, 20..21, after].map(|part| lines(&design, part));
            assert_only_fault(&design, &parts, "v-active", "DE is missing for 1 line");
        }
        let mut parts = [3..8, 20..21, 9..10].map(|part| lines(&design, part));
        parts[2].end = parts[2].start + 5;
        assert_only_fault(&design, &parts, "v-active", "DE is missing for 1 line");
    }
}

#[test]
fn vertical_blanking_must_be_within_its_limits() {
    for design in designs() {
        let short = [16..24, 27..31].map(|part| lines(&design, part));
        assert_only_fault(&design, &short, "v-total", "vertical blanking lasts 4 lines");
        let long = [16..27, 25..27, 25..31].map(|part| lines(&design, part));
        assert_only_fault(&design, &long, "v-total", "vertical blanking lasts 11 lines");
        let endless = [15..27, 25..27, 25..27].map(|part| lines(&design, part));
        assert_only_fault(&design, &endless, "v-total", "has already lasted 11 lines");
    }
}

#[test]
fn vs_is_compared_with_the_mode() {
    for design in designs() {
        let sent = Design { down: [20, 1, 3, 3], ..design.clone() };
        let words: Vec<usize> = lines(&sent, 16..31).collect();
        let report = check(&file(&sent, &words, 3, [0, 0]), &with_mode(&design), Some(noise));
        finds(&report, &["sync-timing?"], "front porch and width of 1 and 3 lines");
    }
}

#[test]
fn de_that_never_ends_is_an_error() {
    for design in designs() {
        let pixels = design.word_of(0, 2)..design.word_of(64, 2);
        let endless = vec![pixels; 3];
        for before in [4..9, 15..27] {
            let parts = [vec![lines(&design, before)], endless.clone()].concat();
            assert_only_fault(&design, &parts, "line-length", "DE has stayed on");
        }
        assert_only_fault(
            &design,
            &[endless, vec![lines(&design, 3..12)]].concat(),
            "line-length",
            "",
        );
        assert_only_fault(
            &design,
            &[2..18, 2..18].map(|part| lines(&design, part)),
            "v-active",
            "in a row",
        );
    }
}

#[test]
fn de_that_is_high_during_reset_is_not_a_line() {
    for design in designs() {
        let words: Vec<usize> =
            [design.word_of(0, 0); 30].into_iter().chain(lines(&design, 0..6)).collect();
        each_report(&design, &words, Some(noise), |report, what| {
            assert_eq!(codes(report), [""; 0], "{what}");
        });
    }
}

#[test]
fn vertical_blanking_fixes_the_position_of_the_lines_in_the_picture() {
    for design in designs() {
        for parts in [[10..16, 20..23], [24..27, 3..9]] {
            let words: Vec<usize> =
                parts.into_iter().flat_map(|part| lines(&design, part)).collect();
            each_report(&design, &words, Some(noise), |report, what| {
                assert!(fails(report), "{what}")
            });
        }
    }
}

fn legal_designs() -> impl Strategy<Value = Design> {
    let pixels: [Pixel; 5] = [noise, smooth, bars, |_, _| [0; 3], |_, _| [1023; 3]];
    let axes = ([16..80u32, 0..6, 1..6, 1..8], [6..20u32, 1..4, 1..4, 0..5]);
    random::designs_within(axes, pixels.into(), 1..2)
}

/// The end of the shortest capture from the word `start` that has two complete lines. A margin is
/// added, because a tap may lose a few words at each end.
fn end_of_two_lines(design: &Design, start: usize) -> usize {
    const MARGIN: usize = 3;
    let lines = (0..).flat_map(|frame| (0..design.down[0]).map(move |y| (frame, y)));
    let mut whole = lines.filter(|&(frame, y)| design.slot_of(frame, 0, y) / 7 >= start + MARGIN);
    let (frame, y) = whole.nth(1).unwrap();
    design.slot_of(frame, design.across[0], y) / 7 + MARGIN
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn no_part_of_a_legal_link_is_an_error(
        design in legal_designs(),
        number in prop_oneof![1 => Just(0), 3 => 1..FILES],
        start in 0.0..1.0,
        more in prop_oneof![0.0..0.1, 0.0..1.0],
        slots in [0..7usize, 0..7usize],
        flags in 0..3usize,
        has_picture: bool,
    ) {
        let frame = design.frame_words() as f64;
        let start = (start * frame) as usize;
        let end = end_of_two_lines(&design, start) + (more * frame) as usize;
        let words: Vec<usize> = (start..end).collect();
        let file = file(&design, &words, number, slots);
        let report = report(&design, &file, flags, has_picture);
        prop_assert!(!fails(&report), "{start}..{end}: {:#?}", messages(&report));
    }

    #[test]
    fn a_capture_of_only_blanking_is_not_blamed_on_the_design(
        design in legal_designs(),
        number in prop_oneof![1 => Just(0), 3 => 1..FILES],
        start in 0.0..0.5,
        end in 0.5..1.0,
        flags in 0..3usize,
        has_picture: bool,
    ) {
        let design = Design { color_in_blanking: false, ..design };
        let first = design.word_of(design.across[0], design.down[0] - 1);
        let length = (design.frame_words() + design.word_of(0, 0) - first) as f64;
        let [start, end] = [start, end].map(|fraction| first + (fraction * length) as usize);
        let words: Vec<usize> = (start..=end).collect();
        let file = file(&design, &words, number, [0, 0]);
        let report = report(&design, &file, flags, has_picture);
        let found = codes(&report);
        prop_assert!(found == ["incomplete"] || found == ["no-link"], "{:#?}", messages(&report));
    }
}
