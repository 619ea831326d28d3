//! A clock that stalls while the raster continues is an error. A stop with a reset is a note.

mod common;

use common::bench::Bench;
use common::*;
use lvdssim_receive::Report;

const GATED: &str = "gated clock";

fn designs() -> [Design; 3] {
    let plain = Design { frames: 3, ..Design::default() };
    [
        plain.clone(),
        Design { channels: 2, mapping: "vesa-24", syncs: Some([false, true]), ..plain.clone() },
        Design { syncs: None, pixel: bars, ..plain },
    ]
}

/// A sequence of a design's words, with stalls of the clock.
#[derive(Clone)]
struct Run {
    /// The index in the design of each word that is sent.
    words: Vec<usize>,
    /// The positions in `words` at which the clock stalls.
    stalls: Vec<usize>,
    /// The length of each stall, in clock periods.
    periods: usize,
}

impl Run {
    fn gated(design: &Design, stalls: Vec<usize>, periods: usize) -> Run {
        let words = (0..design.frames as usize * design.frame_words()).collect();
        Run { words, stalls, periods }
    }

    /// The design sends `before` words, is reset, and sends `after` words. Both parts start at the
    /// word `origin` of a frame.
    fn reset(design: &Design, origin: usize, before: usize, after: usize) -> Run {
        let words = (origin..origin + before).chain(origin..origin + after);
        let words = words.map(|word| word % design.frame_words()).collect();
        Run { words, stalls: vec![before], periods: 40 }
    }

    /// One VCD for each tap: the pins, the words and the pixel bus.
    fn files(&self, design: &Design) -> [String; 3] {
        let mut dump = design.dump();
        dump.each(|slots| {
            *slots = self.words.iter().flat_map(|word| &slots[7 * word..][..7]).copied().collect();
            for word in self.stalls.iter().rev() {
                // The clock is low in slot 3.
                let slot = 7 * word + 3;
                let held = vec![slots[slot]; 7 * self.periods];
                slots.splice(slot..slot, held);
            }
        });
        let vcd = |mut bench: Bench| {
            for signal in &mut bench.signals {
                signal.values = self.words.iter().map(|&word| signal.values[word]).collect();
            }
            bench.stops = self.stalls.iter().map(|&word| (word, self.periods)).collect();
            bench.vcd()
        };
        let words = design.bench().with(|bench| bench.add_words(design, "tb.word"));
        [dump.text(), vcd(words), vcd(design.pixel_bench())]
    }

    fn reports(&self, design: &Design) -> Vec<Report> {
        let both = |file: String| [design.check_all(&file), check_with_defaults(&file)];
        self.files(design).into_iter().flat_map(both).collect()
    }
}

fn word_of(design: &Design, frame: usize, x: u32, y: u32) -> usize {
    design.slot_of(frame, x, y) / 7
}

#[track_caller]
fn assert_gated(design: &Design, run: &Run, text: &str) {
    for report in run.reports(design) {
        let what = format!(
            "{design:?} at {:?}, {:?}: {:#?}",
            run.stalls,
            report.link.tap,
            messages(&report)
        );
        assert_eq!(codes(&report).first().map(String::as_str), Some("clock-shape"), "{what}");
        assert!(messages(&report)[0].contains(text), "{what}");
        assert!(!report.notes.concat().contains("as in a reset"), "{what}");
    }
}

#[test]
fn one_stall_is_an_error_wherever_it_is() {
    let places = [(0, 0), (8, 0), (0, 4), (2, 4), (14, 5), (30, 6), (32, 7), (40, 8), (30, 11)];
    for design in designs() {
        for (frame, periods) in [(1, 6), (2, 700)] {
            for (x, y) in places {
                // With no HS, a frame that starts with its first pixel may have been reset.
                if (x, y) != (0, 0) || design.syncs.is_some() {
                    let run = Run::gated(&design, vec![word_of(&design, frame, x, y)], periods);
                    assert_gated(&design, &run, "stalls 1 time");
                }
            }
        }
    }
}

#[test]
fn a_stall_in_vertical_blanking_is_an_error() {
    for design in designs() {
        for (frame, line) in (13..19).map(|y| (0, y)).chain((12..19).map(|y| (1, y))) {
            let run = Run::gated(&design, vec![word_of(&design, frame, 10, line)], 25);
            assert_gated(&design, &run, GATED);
        }
    }
}

#[test]
fn the_mode_or_vs_shows_a_stall_in_the_only_vertical_blanking() {
    let design = Design { frames: 2, ..Design::default() };
    for file in Run::gated(&design, vec![word_of(&design, 0, 10, 12)], 25).files(&design) {
        finds(&design.check_all(&file), &["clock-shape"], GATED);
    }
    assert_gated(&design, &Run::gated(&design, vec![word_of(&design, 0, 10, 17)], 25), GATED);
}

#[test]
fn hs_shows_a_stall_after_the_last_line() {
    for design in &designs()[..2] {
        for x in [2, 14, 26] {
            assert_gated(design, &Run::gated(design, vec![word_of(design, 2, x, 12)], 9), GATED);
        }
    }
}

#[test]
fn stalls_in_every_line_are_counted() {
    for design in designs() {
        let stalls = |frames: std::ops::Range<usize>, columns: &[u32]| {
            let lines = frames.flat_map(|frame| (0..12).map(move |y| (frame, y)));
            let in_line = |(frame, y)| columns.iter().map(move |&x| (frame, x, y));
            lines.flat_map(in_line).map(|(frame, x, y)| word_of(&design, frame, x, y)).collect()
        };
        assert_gated(&design, &Run::gated(&design, stalls(1..2, &[16]), 6), "stalls 12 times");
        assert_gated(&design, &Run::gated(&design, stalls(2..3, &[8, 22]), 6), "stalls 24 times");
        assert_gated(&design, &Run::gated(&design, stalls(1..2, &[38]), 6), GATED);
        for x in [16, 38] {
            assert_gated(&design, &Run::gated(&design, stalls(0..3, &[x]), 6), GATED);
        }
    }
}

#[test]
fn a_stall_in_start_up_is_not_a_fault() {
    for design in designs() {
        for report in Run::gated(&design, vec![word_of(&design, 0, 8, 3)], 6).reports(&design) {
            finds(&report, &[], "");
        }
    }
}

#[test]
fn a_reset_at_any_word_is_a_note() {
    let design =
        Design { across: [16, 2, 2, 2], down: [5, 1, 1, 1], frames: 1, ..Design::default() };
    let frame = design.frame_words();
    // A design may leave reset at the start of VS, or at the first pixel.
    for origin in [0, design.word_of(0, 0)] {
        for before in 2 * frame..3 * frame {
            // The capture may end before another frame is complete.
            let after = [2 * frame, frame / 2, frame / 5][before % 3];
            for file in Run::reset(&design, origin, before, after).files(&design) {
                let report = design.check_all(&file);
                let what =
                    format!("{origin}, {before}, {:?}: {:?}", report.link.tap, messages(&report));
                assert_eq!(codes(&report), [""; 0], "{what}");
                assert!(report.notes.concat().contains("as in a reset"), "{what}");
            }
        }
    }
}
