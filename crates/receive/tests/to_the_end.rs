//! All time after start-up is either judged or listed as skipped, so late faults are found.

mod common;

use common::*;
use lvdssim_receive::{Report, Span};

fn designs() -> [Design; 3] {
    let long = Design { frames: 5, ..Design::default() };
    [
        long.clone(),
        Design { channels: 2, mapping: "vesa-24", syncs: Some([false, true]), ..long.clone() },
        Design { across: [20, 0, 2, 1], syncs: None, pixel: bars, link_mhz: 33.0, ..long },
    ]
}

/// Three slots after the first frame: in a line, between two lines, and in vertical blanking.
fn times(design: &Design) -> [usize; 3] {
    let width = design.across[0];
    [design.slot_of(1, 8, 3) + 2, design.slot_of(2, width, 5) + 4, design.slot_of(1, 4, 13)]
}

fn clocks(design: &Design) -> &'static [&'static str] {
    if design.channels == 1 { &["clk"] } else { &["odd_clk", "even_clk"] }
}

fn control_lanes(dump: &mut Dump, change: impl Fn(&mut [u8])) {
    let lanes = dump.wires.iter_mut().filter(|wire| wire.path.ends_with("d2"));
    lanes.for_each(|wire| change(&mut wire.slots));
}

/// Asserts that the first code is one of `wanted`, both with and without stated options.
#[track_caller]
fn fails_with(design: &Design, dump: &Dump, wanted: &[&str]) {
    for report in [design.check_all(dump), check_with_defaults(dump)] {
        let first = codes(&report).into_iter().next().unwrap_or_default();
        assert!(wanted.contains(&&*first), "{design:?}: {:#?}", messages(&report));
    }
}

fn picoseconds(span: &Span) -> [f64; 2] {
    [span.from, span.to].map(|time| time.unwrap().0 as f64)
}

#[track_caller]
fn assert_spans(dump: &Dump, span: &Span, slots: [usize; 2], within_words: f64) {
    for (got, slot) in picoseconds(span).into_iter().zip(slots) {
        let off = (got - dump.time_ps(slot)).abs() / dump.slot_ps / 7.0;
        assert!(off <= within_words, "{span:?} for {slots:?}");
    }
}

fn skipped(report: &Report) -> Vec<&str> {
    report.judged.skipped.iter().map(|skipped| &*skipped.why).collect()
}

#[test]
fn the_verdict_reaches_from_the_first_active_word_to_the_end() {
    for design in designs() {
        let dump = design.dump();
        let (report, first) = (design.check_all(&dump), design.slot_of(0, 0, 0));
        assert_spans(&dump, &report.judged.span, [first, dump.wires[0].slots.len()], 0.01);
        assert_spans(&dump, &report.judged.skipped[0].span, [0, first], 0.01);
        assert_eq!(skipped(&report), ["start-up"]);
    }
}

#[test]
fn what_cannot_be_checked_is_listed() {
    let design = Design::default();
    let not_checked = |report: Report| report.judged.not_checked.join(" ");
    assert_eq!(not_checked(design.check(&design.dump())), "pair-mismatch");
    assert_eq!(
        not_checked(design.check(&Design { frames: 1, ..design.clone() }.dump())),
        "pair-mismatch v-total frame-rate sync-timing"
    );
    assert_eq!(
        not_checked(check_with_defaults(&design.dump().with(Dump::add_n_wires))),
        "h-active v-active h-total v-total clock-frequency frame-rate sync-polarity sync-timing \
         pixel-mismatch"
    );
}

#[test]
fn de_that_never_comes_back_is_a_lost_link() {
    for design in designs() {
        let from = design.slot_of(0, 0, 13);
        let no_de = |slots: &mut [u8]| each_word(&mut slots[from..], |word| word[0] = b'0');
        fails_with(&design, &design.dump().with(|dump| control_lanes(dump, no_de)), &["link-lost"]);
        let low = design.dump().with(|dump| dump.each_lane(|slots| slots[from..].fill(b'0')));
        fails_with(&design, &low, &["link-lost"]);
    }
}

#[test]
fn a_link_that_is_lost_and_comes_back_still_fails() {
    for design in designs() {
        let gap = design.slot_of(1, 0, 13)..design.slot_of(3, 0, 13);
        let dump = design.dump().with(|dump| dump.each_lane(|slots| slots[gap.clone()].fill(b'0')));
        fails_with(&design, &dump, &["link-lost"]);
    }
}

#[test]
fn the_end_of_a_capture_is_judged_as_far_as_it_goes() {
    for design in designs() {
        let (line, frame) = (7 * design.line_words(), 7 * design.frame_words());
        let until = |end: usize, level: u8, from: usize| {
            design.dump().with(|dump| {
                dump.each(|slots| slots.truncate(end));
                control_lanes(dump, |slots| each_word(&mut slots[from..], |word| word[0] = level));
            })
        };
        let start = design.slot_of(2, 0, 0);
        fails_with(&design, &until(start + 2 * line, b'0', 2 * frame), &["v-total"]);
        fails_with(&design, &until(start + line, b'1', start), &["line-length"]);
        finds(&design.check_all(&until(start, b'0', 2 * frame)), &[], "");

        let more_lines = design.dump().with(|dump| {
            dump.each(|slots| {
                *slots = [&slots[..start], &slots[start..][..line].repeat(13)].concat()
            })
        });
        fails_with(&design, &more_lines, &["frame-length"]);
    }
}

#[test]
fn the_unfinished_frame_is_judged_line_by_line() {
    for design in designs() {
        let cut = design.dump().with(|dump| dump.each(|s| s.truncate(design.slot_of(1, 2, 9))));
        finds(&design.check_all(&cut), &[], "");
        let last_word = design.slot_of(1, design.across[0] - 1, 4);
        let short = cut.clone().with(|dump| control_lanes(dump, |slots| slots[last_word] = b'0'));
        fails_with(&design, &short, &["line-length"]);

        let wrong = cut.with(|dump| dump.wires[1].slots[last_word + 3] ^= 1);
        finds(&design.check_all(&wrong), &["pixel-mismatch"], "the unfinished frame");
        finds(&design.check(&wrong), &[], "");
    }
}

#[test]
fn every_clock_is_watched_to_the_end() {
    for design in designs() {
        for (clock, at) in clocks(&design).iter().flat_map(|&c| times(&design).map(|at| (c, at))) {
            let with = |slots: usize, level: u8| {
                let change =
                    |all: &mut [u8]| all.iter_mut().skip(at).take(slots).for_each(|s| *s = level);
                design.dump().with(|dump| change(&mut dump.wire(clock).slots))
            };
            for words in [1, 4] {
                fails_with(&design, &with(7 * words, b'0'), &["clock-shape"]);
            }
            fails_with(&design, &with(usize::MAX, b'1'), &["clock-shape"]);
            fails_with(&design, &with(1, b'x'), &["unknown-level"]);
            fails_with(&design, &with(usize::MAX, b'x'), &["unknown-level", "clock-shape"]);
        }
    }
}

#[test]
fn a_clock_may_wander_but_not_change_its_rate() {
    for design in designs() {
        for at in times(&design).into_iter().chain([design.slot_of(0, 0, 11)]) {
            for factor in [0.75, 0.97, 1.015, 1.3] {
                let is_start_up = at < design.slot_of(0, 0, 12) && !(0.9..1.1).contains(&factor);
                let dump = design.dump().with(|dump| dump.slows = (at, factor));
                if !is_start_up {
                    fails_with(&design, &dump, &["clock-frequency"]);
                }
            }
        }
        finds(&design.check_all(&design.dump().with(|dump| dump.spread = 0.02)), &[], "");
    }
}

#[test]
fn a_stop_is_a_note_and_what_follows_is_start_up() {
    for design in designs() {
        for (at, level) in times(&design).into_iter().zip(*b"0z1") {
            let dump = design.dump().with(|dump| dump.reset(at, 100, level));
            let report = design.check_all(&dump);
            finds(&report, &[], "");
            assert_eq!(skipped(&report), ["start-up", "the link stops; start-up"]);
            let restart = at + 700 + design.slot_of(0, 0, 0);
            let words = design.line_words() as f64;
            assert_spans(&dump, &report.judged.skipped[1].span, [at, restart], words);

            let off = design.dump().with(|dump| dump.each(|slots| slots[at..].fill(level)));
            let report = design.check_all(&off);
            finds(&report, &[], "");
            assert!(report.notes.concat().contains("stop together"));
            assert_spans(&off, &report.judged.span, [design.slot_of(0, 0, 0), at], words);
        }
    }
}

#[test]
fn a_stop_in_every_frame_is_an_error() {
    for design in designs() {
        let stops = |frames: &[usize]| {
            let mut dump = Design { frames: 7, ..design.clone() }.dump();
            for frame in frames.iter().rev() {
                dump.pause(7 * design.frame_words() * (frame + 1), 60, b'0');
            }
            dump
        };
        fails_with(&design, &stops(&[0, 1, 2, 3, 4, 5]), &["clock-shape"]);
        fails_with(&design, &stops(&[3, 4, 5]), &["clock-shape"]);
        finds(&design.check_all(&stops(&[0, 1, 4])), &[], "");
    }
}

#[test]
fn pins_that_all_become_unknown_are_not_a_stop() {
    for design in designs() {
        for at in times(&design) {
            let dump = design.dump().with(|dump| dump.each(|slots| slots[at..].fill(b'x')));
            fails_with(&design, &dump, &["unknown-level"]);
        }
    }
}

#[test]
fn an_unknown_color_is_a_warning_in_blanking_and_an_error_in_a_line() {
    for design in designs() {
        let with =
            |x, y| design.dump().with(|dump| dump.wires[2].slots[design.slot_of(4, x, y)] = b'x');
        finds(&design.check_all(&with(3, 12)), &["unknown-level?"], "that a panel ignores");
        fails_with(&design, &with(3, 11), &["unknown-level"]);
    }
}

#[test]
fn unknown_levels_do_not_excuse_the_rest_of_a_first_frame() {
    for design in designs() {
        let dump = design.dump().with(|dump| dump.wires[1].slots[design.slot_of(0, 2, 0)] = b'x');
        finds(&design.check_all(&dump), &[], "");
        let dump = dump.with(|dump| dump.wires[2].slots[design.slot_of(0, 6, 7)] ^= 1);
        finds(&design.check_all(&dump), &["pixel-mismatch?"], "the first at 6,7");
    }
}

#[test]
fn a_lane_that_breaks_later_is_not_mistaken_for_a_moving_picture() {
    let [design, ..] = designs();
    let from = 2 * 7 * design.frame_words();
    let breaks = |change: fn(&mut [u8])| {
        design.check(&design.dump().with(|dump| change(&mut dump.wire("d1").slots[from..])))
    };
    finds(&breaks(|slots| slots.iter_mut().for_each(|slot| *slot ^= 1)), &["lane-inverted"], "");
    finds(&breaks(|slots| slots.fill(b'1')), &["lane-stuck"], "stuck high");
    finds(&breaks(|slots| slots.fill(b'0')), &["lane-stuck"], "stuck low");
    finds(&breaks(|slots| slots.rotate_right(1)), &["lane-skew"], "late");
}

/// Concatenates the dumps in time.
fn joined(parts: &[Dump]) -> Dump {
    parts[0].clone().with(|dump| {
        for (at, wire) in dump.wires.iter_mut().enumerate() {
            wire.slots = parts.iter().flat_map(|part| part.wires[at].slots.clone()).collect();
        }
    })
}

#[test]
fn wrong_frames_after_a_stop_do_not_count_as_start_up() {
    for design in designs() {
        let of = |lines, frames| {
            Design { down: [lines, 14 - lines, 2, 3], frames, ..design.clone() }.dump()
        };
        let good = of(12, 2).with(|dump| dump.pause(2 * 7 * design.frame_words(), 100, b'0'));
        for after in [
            vec![of(11, 2)],
            vec![of(11, 6), of(12, 2)],
            vec![of(11, 1), of(10, 1), of(9, 1), of(12, 2)],
        ] {
            let report = design.check_all(&joined(&[vec![good.clone()], after].concat()));
            assert!(codes(&report).contains(&"frame-length".into()), "{:?}", messages(&report));
        }
    }
}

#[test]
fn a_start_up_may_have_two_resets_but_not_one_in_every_frame() {
    for design in designs() {
        let cut = |x, y| {
            design.dump().with(|dump| {
                dump.each(|slots| slots.truncate(design.slot_of(0, 0, y + 3)));
                dump.each_lane(|slots| slots[design.slot_of(0, x, y)..].fill(b'0'));
            })
        };
        for cuts in [[cut(8, 5), cut(8, 5)], [cut(0, 7), cut(0, 4)]] {
            finds(&design.check_all(&joined(&[&cuts[..], &[design.dump()]].concat())), &[], "");
        }
        let mut dump = design.dump();
        (0..3)
            .for_each(|frame| dump.wires[0].slots[design.slot_of(frame, 4, 6)..][..14].fill(b'0'));
        finds(&design.check_all(&dump), &["frame-length?"], "make no complete frame");
    }
}

#[test]
fn a_reset_that_leaves_the_clock_running_is_not_blamed_on_the_wiring() {
    let design = Design { frames: 1, syncs: Some([true, true]), ..Design::default() };
    for (x, y) in [(3, 0), (9, 1), (20, 2), (1, 5), (30, 11)] {
        let cut = design.dump().with(|dump| {
            dump.each_lane(|s| s[design.slot_of(0, x, y)..].fill(b'0'));
            dump.each(|slots| slots.truncate(design.slot_of(0, x + 9, y)));
        });
        let report =
            check_with_defaults(&joined(&[design.dump(), cut, design.dump(), design.dump()]));
        assert_eq!(codes(&report)[0], "line-length", "{:?}", messages(&report));
    }
}
