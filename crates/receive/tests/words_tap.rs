//! Checks at the words that go into the serializers.

mod common;

use common::bench::{Bench, X, in_order, joined};
use common::*;
use lvdssim_receive::{Options, Report, Tap};

const MSB_FIRST: [usize; 7] = [6, 5, 4, 3, 2, 1, 0];

fn design() -> Design {
    Design { mapping: "vesa-24", ..Design::default() }
}

fn lanes(report: &Report) -> String {
    paths(&report.pins.as_ref().unwrap().lanes).join(" ")
}

fn bit_order(report: &Report) -> String {
    report.pins.as_ref().unwrap().words.as_ref().unwrap().bit_order.to_string()
}

fn is_unchecked(report: &Report, code: &str) -> bool {
    report.judged.not_checked.iter().any(|listed| listed == code)
}

fn with_clock_word(word: u128) -> Bench {
    design().word_bench().with(|bench| bench.add("tb.wc", 7, vec![word; bench.len()]))
}

#[test]
fn every_mapping_passes_on_one_channel_and_two() {
    for (mapping, channels) in MAPPINGS.into_iter().flat_map(|mapping| [(mapping, 1), (mapping, 2)])
    {
        let design = Design { mapping, channels, ..Design::default() };
        let report = design.check_all(&design.word_bench());
        finds(&report, &[], "");
        assert_eq!((report.link.tap, report.frames), (Some(Tap::Words), 2));
        assert_eq!(report.link.clock.unwrap().0, 62_500_000);
        for code in ["bit-order", "bit-slip", "lane-skew", "clock-shape", "pair-mismatch"] {
            assert!(is_unchecked(&report, code), "{code}");
        }
    }
}

#[test]
fn the_bits_of_a_word_may_be_rotated_or_reversed() {
    for (order, name) in [
        (MSB_FIRST, "msb-first"),
        ([0, 1, 2, 3, 4, 5, 6], "lsb-first"),
        ([3, 2, 1, 0, 6, 5, 4], "3210654"),
        ([5, 6, 0, 1, 2, 3, 4], "5601234"),
    ] {
        for syncs in [None, Some([false, true])] {
            let design = Design { syncs, ..design() };
            let mut bench = design.word_bench();
            bench
                .signals
                .iter_mut()
                .flat_map(|signal| &mut signal.values)
                .for_each(|word| *word = in_order(*word, order));
            for report in [design.check_all(&bench), check_with_defaults(&bench)] {
                finds(&report, &[], "");
                assert_eq!(bit_order(&report), name);
            }
        }
    }
}

#[test]
fn a_word_may_span_two_clock_cycles() {
    // The serial stream, cut two slots late: the clock word is then 0001111.
    let design = design();
    let cut = |slots: &[u8]| {
        slots[2..]
            .chunks_exact(7)
            .map(|word| word.iter().fold(0, |all, slot| all << 1 | u128::from(slot & 1)))
            .collect()
    };
    let mut bench = design.bench();
    (0..)
        .zip(design.lanes())
        .for_each(|(lane, slots)| bench.add(&format!("tb.w{lane}"), 7, cut(&slots)));
    let with_word =
        bench.clone().with(|bench| bench.add("tb.wc", 7, vec![0b000_1111; bench.len()]));
    for report in
        [design.check_all(&bench), check_with_defaults(&bench), design.check_all(&with_word)]
    {
        finds(&report, &[], "");
        assert_eq!(bit_order(&report), "10+65432");
    }
}

#[test]
fn words_may_be_packed_from_either_end_or_bit_by_bit() {
    let (design, clock) = (design(), vec![vec![0b110_0011; 2 * design().frame_words()]]);
    let reversed: Vec<_> = design.words().into_iter().rev().collect();
    let bit = |bit: usize| {
        design
            .words()
            .into_iter()
            .map(move |words| words.iter().map(|word| word >> bit & 1).collect())
    };
    for (width, values, first) in [
        (28, joined(&design.words(), 7), "tb.q[6:0]"),
        (28, joined(&reversed, 7), "tb.q[27:21]"),
        (35, joined(&[design.words(), clock.clone()].concat(), 7), "tb.q[6:0]"),
        (35, joined(&[clock, design.words()].concat(), 7), "tb.q[13:7]"),
        (28, joined(&(0..7).flat_map(bit).collect::<Vec<_>>(), 1), "tb.q[24:0:4]"),
    ] {
        for bit_by_bit in [false, true] {
            let bench = Bench { bit_by_bit, ..design.bench() }
                .with(|bench| bench.add("tb.q", width, values.clone()));
            let report = design.check_all(&bench);
            finds(&report, &[], "");
            assert!(lanes(&report).starts_with(first), "{}", lanes(&report));
            assert!(is_unchecked(&report, "lane-order"));
            assert_eq!(is_unchecked(&report, "bit-slip"), width == 28);

            // The reported paths select the same words again.
            let mut named = design.options();
            named.lanes = lanes(&report).split(' ').map(String::from).collect();
            finds(&check(&bench, &named, Some(noise)), &[], "");
        }
    }
}

#[test]
fn a_slice_of_a_very_wide_bus_can_be_named() {
    let design = design();
    let words = joined(&design.words(), 7).iter().map(|words| words << 90).collect();
    let bench = design.bench().with(|bench| bench.add("tb.probe", 123, words));
    let mut options = design.options();
    options.lanes = vec!["probe[117:90]".into()];
    finds(&check(&bench, &options, Some(noise)), &[], "");
}

#[test]
fn faults_in_the_words_are_named() {
    let design = design();
    let with = |fault: &dyn Fn(&mut Bench)| design.check_all(&design.word_bench().with(fault));
    finds(
        &with(&|bench| bench.map("w1", |word| word ^ 0x7f)),
        &["lane-inverted"],
        "lane 1 (tb.w1)",
    );
    finds(
        &with(&|bench| bench.map("w2", |word| word ^ 0x7f)),
        &["lane-inverted"],
        "lane 2 (tb.w2)",
    );
    finds(&with(&|bench| bench.map("w0", |_| 0)), &["lane-stuck"], "lane 0");
    finds(&with(&|bench| bench.map("w3", |_| X)), &["unknown-level"], "lane 3");
    finds(
        &with(&|bench| bench.map("w1", |word| in_order(word, [0, 1, 2, 3, 4, 5, 6]))),
        &["bit-order"],
        "lane 1",
    );
    let exchange = |bench: &mut Bench| {
        let [first, third] = [0, 2].map(|lane| bench.signals[lane].values.clone());
        (bench.signals[0].values, bench.signals[2].values) = (third, first);
    };
    finds(&with(&exchange), &["lane-order"], "tb.w0");
    let mut jeida = design.options();
    jeida.mapping = "jeida-24".parse().ok();
    finds(&check(&design.word_bench(), &jeida, Some(noise)), &["mapping"], "vesa-24");
}

#[test]
fn a_clock_word_is_checked_like_a_clock_lane() {
    let design = design();
    let good = design.check_all(&with_clock_word(0b110_0011));
    finds(&good, &[], "");
    assert!(!is_unchecked(&good, "clock-shape") && !is_unchecked(&good, "bit-slip"));
    finds(&design.check_all(&with_clock_word(0b111_1000)), &["bit-slip"], "not 1111000");
    finds(&design.check_all(&with_clock_word(0b100_0011)), &["clock-shape?"], "3 slots");
    assert!(fails(&design.check_all(&with_clock_word(0b001_1100))));
    assert!(codes(&design.check_all(&with_clock_word(0))).contains(&"clock-shape".into()));
    let late = design.frame_words() + design.word_of(5, 5);
    let glitch = with_clock_word(0b110_0011).with(|bench| bench.signal("wc").values[late] = 0);
    finds(&design.check_all(&glitch), &["clock-shape"], "tb.wc");
}

#[test]
fn a_good_pixel_bus_does_not_hide_words_whose_de_is_dead() {
    let design = design();
    let bench = design.pixel_bench().with(|bench| {
        bench.add_words(&design, "tb.w");
        bench.map("w2", |word| word & 0x3f);
    });
    let report = design.check(&bench);
    assert!(fails(&report) && report.link.tap == Some(Tap::Words), "{:?}", messages(&report));
}

#[test]
fn the_word_clock_must_have_a_steady_and_correct_period() {
    let design = design();
    let stopped = Bench { stops: vec![(design.frame_words(), 500)], ..design.word_bench() };
    let report = design.check(&stopped);
    assert!(
        !fails(&report) && report.notes.concat().contains("stops and starts again"),
        "{:?}",
        messages(&report)
    );
    let stalled = Bench { stops: vec![(design.frame_words() + 300, 1)], ..design.word_bench() };
    assert!(codes(&design.check(&stalled)).contains(&"clock-shape".into()));
    let slow = Bench { period_ps: 17_000.0, ..design.word_bench() };
    finds(&design.check(&slow), &["clock-frequency"], "");
}

#[test]
fn words_are_found_with_only_the_serial_clock_or_with_no_clock() {
    let design = design();
    for clocks in [vec![("tb.fast".into(), 1.0 / 7.0)], Vec::new()] {
        let report =
            check(&Bench { clocks, ..design.word_bench() }, &Options::default(), Some(noise));
        finds(&report, &[], "");
        assert_eq!((report.timing.h_active, report.timing.h_total), (Some(32), Some(46)));
    }
}

#[test]
fn color_that_looks_like_de_is_not_mistaken_for_de() {
    let white: Pixel = |_, _| [1023; 3];
    let by_line: Pixel = |_, y| [68, 4, 988].map(|step| (y * step % 1024) as u16);
    for (pixel, color_in_blanking, syncs) in [
        (white, false, None),
        (by_line, true, None),
        (by_line, false, Some([false; 2])),
        (bars, false, None),
    ] {
        let design = Design { pixel, color_in_blanking, syncs, ..design() };
        let report = check_with_defaults(&design.word_bench());
        finds(&report, &[], "");
        assert_eq!(
            (report.timing.h_active, report.timing.v_active, &*bit_order(&report)),
            (Some(32), Some(12), "msb-first")
        );
    }
}

#[test]
fn two_channels_may_be_equal_and_only_the_first_needs_de() {
    let flat = Design { pixel: |_, _| [900, 300, 100], ..Design::dual() };
    for design in [flat, Design::dual()] {
        let mut bench = design.word_bench();
        for (at, signal) in bench.signals.iter_mut().enumerate() {
            signal.path = format!("tb.ch{}_lane{}", at / 3, at % 3);
        }
        assert_eq!(check_with_defaults(&bench).timing.h_active, Some(32));
        bench.map("ch1_lane2", |word| word & 0x0f);
        finds(&design.check_all(&bench), &[], "");
    }
}

#[test]
fn the_last_copy_is_judged_and_a_model_that_differs_is_a_warning() {
    let design = design();
    let piped = design.word_bench().with(|bench| {
        bench.add_words(&design, "tb.w_next");
        (0..4).for_each(|lane| bench.signals[lane].values.rotate_right(1));
    });
    finds(&design.check_all(&piped), &[], "");
    assert!(fails(&design.check_all(&piped.with(|bench| bench.map("w0", |word| word & 0x7e)))));

    let wrong = Design { pixel: |x, y| noise(x + 1, y), ..design.clone() };
    for [dut, other] in [[&design, &wrong], [&wrong, &design]] {
        for scope in ["tb.model", "tb.u2"] {
            let bench = design.bench().with(|bench| {
                bench.add_words(other, &format!("{scope}.w"));
                bench.add_words(dut, "tb.dut.w");
            });
            assert!(codes(&design.check(&bench)).contains(&"several-links?".into()));
        }
    }
}
