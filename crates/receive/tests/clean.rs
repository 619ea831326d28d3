//! Behavior of real designs and captures that must not be reported as a fault.

mod common;

use common::*;
use lvdssim_link::{Hertz, Polarity};
use lvdssim_receive::{Options, Report};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[track_caller]
fn assert_clean(design: &Design, report: &Report, frames: u64) {
    finds(report, &[], "");
    let (timing, [width, height]) = (report.timing, [design.across[0], design.down[0]]);
    let measured = [timing.h_active, timing.h_total, timing.v_active];
    assert_eq!(measured, [width, design.across.iter().sum(), height].map(|size| Some(size.into())));
    assert_eq!(report.frames, frames);
    let (shown, depth) = (report.shown.as_ref().unwrap(), report.link.mapping.unwrap().depth());
    if report.expected.is_none() {
        return;
    }
    for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
        assert_eq!(
            shown.pixel(x, y, depth),
            (design.pixel)(x, y).map(|value| value >> (10 - depth))
        );
    }
}

fn designs() -> impl Strategy<Value = Design> {
    let pixels: [Pixel; 7] = [
        noise,
        smooth,
        bars,
        |_, _| [0; 3],
        |_, _| [1023; 3],
        |x, y| [((x + y) % 2 * 1023) as u16; 3],
        |x, y| [0, 0, if (2..9).contains(&x) && (1..4).contains(&y) { 1023 } else { 0 }],
    ];
    let axes = ([2..24u32, 0..4, 1..4, 0..4], [2..12u32, 1..3, 1..3, 0..3]);
    random::designs_within(axes, pixels.into(), 1..4)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn random_modes_give_no_error_and_no_warning(design in designs()) {
        let dump = design.dump();
        assert_clean(&design, &design.check(&dump), design.frames.into());
        assert_clean(&design, &check_with_defaults(&dump), design.frames.into());
    }
}

#[test]
fn the_mode_is_measured() {
    let design = Design::dual();
    let report = check_with_defaults(&design.dump());
    let timing = report.timing;
    assert_eq!(report.link.clock, Some(Hertz(62_500_000)));
    assert_eq!(
        [timing.h_sync, timing.h_back_porch, timing.v_sync, timing.v_back_porch, timing.v_total],
        [4, 6, 2, 3, 19].map(Some)
    );
    assert_eq!(
        [timing.h_polarity, timing.v_polarity],
        [Polarity::Positive, Polarity::Negative].map(Some)
    );
    assert!((timing.frame_rate_hz.unwrap() - 125e6 / 46.0 / 19.0).abs() < 0.01);

    let one_frame = check_with_defaults(&Design { frames: 1, ..design }.dump());
    assert_eq!((one_frame.timing.v_total, one_frame.timing.frame_rate_hz), (None, None));
}

#[test]
fn a_frame_of_one_line_is_recognized_by_hs() {
    let design = Design { down: [1, 1, 1, 1], frames: 3, ..Design::default() };
    assert_clean(&design, &check_with_defaults(&design.dump()), 3);
}

#[test]
fn the_clock_may_jitter_wander_and_be_rounded() {
    let design = Design { link_mhz: 71.1, ..Design::dual() };
    for change in [
        |dump: &mut Dump| dump.jitter_ps = 150.0,
        |dump: &mut Dump| dump.spread = 0.025,
        |dump: &mut Dump| dump.unit = ("100 ps", 100.0),
        |dump: &mut Dump| (dump.unit, dump.start_ps) = (("1 fs", 0.001), 0.4),
        |dump: &mut Dump| dump.wire("even_d1").delay_ps = [280.0; 2],
        |dump: &mut Dump| dump.wires[4..].iter_mut().for_each(|wire| wire.delay_ps = [1900.0; 2]),
    ] {
        assert_clean(&design, &design.check(&design.dump().with(change)), 2);
    }
}

#[test]
fn skew_and_margin_are_measured() {
    let dump = Design::default().dump().with(|dump| dump.wire("d1").delay_ps = [-250.0, -150.0]);
    let lanes = check_with_defaults(&dump).lanes;
    let near = |got: Option<i64>, wanted: i64| {
        assert!((got.unwrap() - wanted).abs() <= 4, "{got:?} for {wanted}")
    };
    near(lanes[0].skew_ps, 0);
    near(lanes[0].margin_ps, 1143);
    near(lanes[1].skew_ps, -200);
    near(lanes[1].earliest_ps, -250);
    near(lanes[1].latest_ps, -150);
    near(lanes[1].margin_ps, 1143 - 250);
}

#[test]
fn a_capture_may_start_and_end_anywhere() {
    for design in [
        Design { frames: 3, ..Design::default() },
        Design { frames: 3, syncs: None, color_in_blanking: true, ..Design::dual() },
    ] {
        let (whole, frame) = (design.dump(), 7 * design.frame_words());
        for start in (7 * design.word_of(2, 0)..frame).step_by(173) {
            let end = 2 * frame + 7 * design.word_of(0, 0) + start % 1500;
            let dump =
                whole.clone().with(|dump| dump.each(|slots| *slots = slots[start..end].into()));
            let report = check(&dump, &Options::default(), Some(design.pixel));
            assert_clean(&design, &report, 1);
            assert_eq!(report.timing.v_total, Some(19));
        }
    }
}

#[test]
fn outputs_may_come_out_of_reset_in_the_middle_of_a_frame() {
    for (syncs, level) in [(Some([false, false]), b'0'), (None, b'0'), (Some([true, true]), b'x')] {
        let design = Design { frames: 3, syncs, ..Design::default() };
        for word in [design.word_of(9, 5), design.word_of(33, 5), design.word_of(0, 5) - 8] {
            let dump =
                design.dump().with(|dump| dump.each_lane(|slots| slots[..7 * word].fill(level)));
            assert_clean(&design, &check(&dump, &Options::default(), Some(design.pixel)), 2);
        }
    }
}

#[test]
fn levels_may_be_unknown_for_a_whole_first_frame() {
    let design = Design { frames: 3, ..Design::default() };
    for (lanes, level) in [(&["d0", "d1", "d2"][..], b'U'), (&["d0", "d1"], b'x'), (&["d1"], b'z')]
    {
        let mut dump = design.dump();
        for lane in lanes.iter() {
            dump.wire(lane).slots[..7 * design.frame_words()].fill(level);
        }
        assert_clean(&design, &design.check(&dump), 2);
    }
}

#[test]
fn the_clock_may_stop_for_a_reset() {
    let design = Design::default();
    let cut = 7 * (design.frame_words() + design.word_of(7, 3)) + 3;
    let restart = |slots: &mut Vec<u8>| {
        *slots = [&[b'0'; 100], &slots[1..cut], &[b'0'; 500], &slots[..]].concat()
    };
    let report = design.check(&design.dump().with(|dump| dump.each(restart)));
    assert_clean(&design, &report, 3);
    assert!(report.notes.concat().contains("stops and starts again 1 time"));
}

#[test]
fn a_long_capture_is_checked_to_its_last_frame() {
    for syncs in [Some([true, false]), None] {
        let design = Design {
            across: [200, 10, 10, 20],
            down: [60, 2, 2, 3],
            frames: 6,
            pixel: bars,
            syncs,
            ..Design::default()
        };
        assert_clean(&design, &design.check(&design.dump()), 6);
    }
}

#[test]
fn a_moving_picture_is_wrong_only_if_every_frame_must_match() {
    let design = Design { frames: 3, ..Design::default() };
    let dump = design
        .dump()
        .with(|dump| dump.wire("d0").slots[7 * (design.frame_words() + design.word_of(3, 4))] ^= 1);
    let report = design.check(&dump);
    assert!(
        report.findings.is_empty()
            && report.notes.concat().contains("frame 1 differs from the first")
    );
    let mut options = design.options();
    options.all_frames = true;
    finds(
        &check(&dump, &options, Some(noise)),
        &["pixel-mismatch"],
        "1 of 384 pixels of frame 1 differs, only in G0; the first is at 3,4",
    );
}

#[test]
fn a_bench_may_count_in_ticks_of_any_length() {
    let design = Design::default();
    for (unit, slot_ps) in [(("1ps", 1.0), 1.0), (("1s", 1e12), 2e12)] {
        let dump = design.dump().with(|dump| (dump.unit, dump.slot_ps) = (unit, slot_ps));
        assert_clean(&design, &check(&dump, &Options::default(), Some(design.pixel)), 2);
    }
}

#[test]
fn a_dump_may_be_switched_off_in_any_slot() {
    let design = Design::default();
    for slot in 0..7 {
        let off = 7 * (design.frame_words() + design.word_of(9, 3)) + slot;
        let dump = design.dump().with(|dump| dump.switch_off(off));
        let report = design.check(&dump);
        assert_clean(&design, &report, 1);
        assert!(report.judged.skipped[1].why.contains("the dump is off"));
    }
}

#[test]
fn color_may_last_one_pixel_longer_than_de() {
    let green: Pixel = |x, _| [0, 1023 * u16::from(x <= 32), 1023 * u16::from(x < 9)];
    for pixel in [green, |x, _| [1023 * u16::from(x <= 32); 3]] {
        let design = Design { pixel, color_in_blanking: true, ..Design::default() };
        assert_clean(&design, &check_with_defaults(&design.dump()), 2);
    }
}
