//! A comparison passes only if the actual capture is a valid link over its whole length.

mod common;

use common::*;
use lvdssim_receive::{Code, Comparison, Options};

fn design() -> Design {
    Design { frames: 4, ..Design::dual() }
}

fn compare(golden: &Dump, actual: &Dump, strict: bool) -> Comparison {
    let options = Options::default();
    lvdssim_receive::compare((capture(golden), &options), (capture(actual), &options), strict)
        .unwrap()
}

fn found(comparison: &Comparison) -> Vec<Code> {
    comparison.findings.iter().map(|finding| finding.code).collect()
}

#[test]
fn wire_faults_fail_although_the_words_are_equal() {
    let design = design();
    let (golden, late) = (Design { frames: 1, ..design.clone() }.dump(), design.slot_of(2, 6, 6));
    let fails_with = |code, fault: &dyn Fn(&mut Dump)| {
        let comparison = compare(&golden, &design.dump().with(fault), false);
        assert!(!comparison.is_equal() && found(&comparison).contains(&code), "{comparison:#?}");
    };
    for from in [0, late] {
        fails_with(Code::ClockShape, &|dump| dump.wire("even_clk").slots[from..].fill(b'0'));
        for wire in ["odd_d1_n", "even_d2_n", "even_clk_n"] {
            fails_with(Code::PairMismatch, &|dump| {
                dump.add_n_wires();
                dump.wire(wire).slots[from..].fill(b'0');
            });
        }
    }
    fails_with(Code::BitSlip, &|dump| dump.wire("even_clk").slots.rotate_right(2));
    fails_with(Code::ClockShape, &|dump| dump.wire("odd_clk").slots[late..][..7].fill(b'0'));
    fails_with(Code::ClockFrequency, &|dump| dump.slows = (late, 1.25));
    fails_with(Code::UnknownLevel, &|dump| dump.wire("odd_d0").slots[late] = b'x');
    let blanking = design.slot_of(0, 0, 14);
    fails_with(Code::LinkLost, &|dump| dump.each_lane(|slots| slots[blanking..].fill(b'0')));
}

#[test]
fn a_channel_may_be_late_with_its_clock() {
    let late = |dump: &mut Dump| dump.wires[4..].iter_mut().for_each(|w| w.delay_ps = [2000.0; 2]);
    assert!(compare(&design().dump(), &design().dump().with(late), true).is_equal());
}

#[test]
fn a_warning_fails_only_if_strict() {
    let (golden, skewed) =
        (design().dump(), design().dump().with(|d| d.wires[2].delay_ps = [500.0; 2]));
    let lenient = compare(&golden, &skewed, false);
    assert!(lenient.is_equal() && lenient.warnings[0].code == Code::LaneSkew);
    assert_eq!(found(&compare(&golden, &skewed, true)), [Code::LaneSkew]);
}

#[test]
fn a_shorter_actual_capture_is_a_note_and_fails_if_strict() {
    let (long, short) = (design().dump(), Design { frames: 2, ..design() }.dump());
    let lenient = compare(&long, &short, false);
    assert!(lenient.is_equal() && lenient.actual.notes.concat().contains("after 2 complete"));
    assert_eq!(found(&compare(&long, &short, true)), [Code::Incomplete]);

    let longer = compare(&short, &long, true);
    assert!(longer.is_equal() && longer.judged.not_checked.contains(&"pixel-mismatch".into()));
}

#[test]
fn frames_after_a_reset_are_compared_too() {
    let design = design();
    let at = design.slot_of(1, 8, 3);
    let actual = design.dump().with(|dump| dump.reset(at, 100, b'0'));
    let comparison = compare(&design.dump(), &actual, true);
    assert!(comparison.is_equal() && comparison.frames == 5, "{comparison:#?}");

    let wrong = actual.with(|dump| dump.wires[1].slots[at + 700 + design.slot_of(3, 4, 2)] ^= 1);
    let difference = compare(&design.dump(), &wrong, false).difference.unwrap();
    assert_eq!((difference.line, difference.pixel), (2, 4));
}

#[test]
fn frames_past_a_stop_of_the_golden_capture_are_not_checked() {
    let design = design();
    let golden = design.dump().with(|dump| dump.reset(design.slot_of(1, 6, 6), 100, b'0'));
    let comparison = compare(&golden, &design.dump(), false);
    assert!(comparison.judged.not_checked.contains(&"pixel-mismatch".into()), "{comparison:#?}");
}

#[test]
fn the_golden_capture_shows_whether_words_are_mirrored() {
    let plain = design().dump();
    let mirrored = plain.clone().with(|dump| dump.each_lane(|s| each_word(s, <[u8]>::reverse)));
    let comparison = compare(&mirrored, &mirrored, true);
    assert!(comparison.is_equal() && comparison.golden.notes.concat().contains("`mapping`"));
    assert!(!compare(&mirrored, &plain, false).is_equal());
    assert!(!compare(&plain, &mirrored, false).is_equal());
}
