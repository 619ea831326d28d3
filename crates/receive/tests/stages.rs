//! A dump that has several taps.

mod common;

use common::bench::Bench;
use common::*;
use lvdssim_receive::{Error, Options, Report, Tap};

fn design() -> Design {
    Design { mapping: "jeida-24", ..Design::default() }
}

/// A bench whose pixel bus, words and pins each come from a separate design.
fn bench([pixels, words, pins]: [&Design; 3]) -> Bench {
    let mut bench = Bench {
        pins: Some(pins.dump().named("tb.lvds_clk tb.lvds0 tb.lvds1 tb.lvds2 tb.lvds3")),
        ..pins.bench()
    };
    bench.add_pixels(pixels, |name| format!("tb.dut.{name}"));
    bench.add_words(words, "tb.dut.packer.w");
    bench
}

fn stages(report: &Report) -> Vec<String> {
    report
        .stages
        .iter()
        .map(|stage| format!("{} {} {}", stage.tap, stage.scope, stage.passes))
        .collect()
}

#[test]
fn the_words_of_one_channel_are_not_a_stage_of_a_two_channel_link() {
    let design = Design { channels: 2, ..design() };
    let mut bench = Bench { pins: Some(design.dump()), ..design.bench() };
    for (lane, words) in design.words().into_iter().take(4).enumerate() {
        bench.add(&format!("tb.dut.w{lane}"), 7, words);
    }
    assert_eq!(stages(&design.check(&bench)), ["pins tb true"]);
}

#[test]
fn each_stage_is_judged_and_the_last_decides() {
    let (right, wrong) = (design(), Design { pixel: |x, y| noise(x + 1, y), ..design() });
    for passes in
        [[true; 3], [true, true, false], [true, false, false], [false; 3], [false, false, true]]
    {
        let report = right.check(&bench(passes.map(|passes| if passes { &right } else { &wrong })));
        let wanted = ["pixels tb.dut", "words tb.dut.packer", "pins tb"].iter().zip(passes);
        assert_eq!(
            stages(&report),
            wanted.map(|(stage, passes)| format!("{stage} {passes}")).collect::<Vec<_>>()
        );
        assert_eq!((report.link.tap, fails(&report)), (Some(Tap::Pins), !passes[2]));
    }
}

#[test]
fn a_tap_or_a_scope_can_be_chosen() {
    let design = design();
    let chosen = |tap, scope: Option<&str>| {
        let mut options = design.options();
        (options.tap, options.scope) = (tap, scope.map(String::from));
        lvdssim_receive::check(capture(&bench([&design; 3])), &options, None)
            .map(|report| stages(&report))
    };
    assert_eq!(chosen(Some(Tap::Words), None).unwrap(), ["words tb.dut.packer true"]);
    assert_eq!(chosen(Some(Tap::Pixels), None).unwrap(), ["pixels tb.dut true"]);
    assert_eq!(
        chosen(None, Some("dut")).unwrap(),
        ["pixels tb.dut true", "words tb.dut.packer true"]
    );
    assert!(
        matches!(chosen(None, Some("uut")), Err(Error::Signals(why)) if why.contains("no scope is called"))
    );
}

#[test]
fn good_words_do_not_hide_broken_pins() {
    let design = design();
    let with = |fault: &dyn Fn(&mut Dump)| {
        design.check(&bench([&design; 3]).with(|bench| fault(bench.pins.as_mut().unwrap())))
    };
    assert!(fails(&with(&|dump| dump.wire("lvds_clk").slots.fill(b'0'))));
    assert!(fails(&with(&|dump| dump.wire("lvds2").slots.fill(b'0'))));
    finds(&with(&|dump| dump.each(|slots| slots.fill(b'0'))), &["lane-stuck?"], "`tap = words`");

    // A serializer that has no model leaves the pins floating.
    let report = with(&|dump| dump.each(|slots| slots.fill(b'z')));
    finds(&report, &[], "");
    assert_eq!(report.link.tap, Some(Tap::Words));
}

#[test]
fn a_pair_may_be_inverted_on_purpose() {
    let design = design();
    let dump = design.dump().with(|dump| {
        for name in ["clk", "d1", "d2"] {
            dump.invert(name);
        }
        dump.add_n_wires();
    });
    let declared = |paths: &str| {
        let mut options = design.options();
        options.invert = paths.split(' ').map(String::from).collect();
        check(&dump, &options, Some(noise))
    };
    finds(&design.check(&dump), &["clock-inverted", "lane-inverted"], "");
    finds(&declared("clk_p d1_n d2_p"), &[], "");
    finds(&declared("clk_p d0_p d1_p d2_p"), &["lane-inverted"], "lane 0");
}

#[test]
fn signals_of_two_taps_cannot_be_named_together() {
    let mut options = Options::default();
    (options.de, options.lanes) = (Some("de".into()), vec!["w0".into(), "w1".into(), "w2".into()]);
    let refused = lvdssim_receive::check(capture(&bench([&design(); 3])), &options, None);
    assert!(matches!(refused, Err(Error::Signals(why)) if why.contains("one tap")));
}

#[test]
fn dead_lanes_beside_a_clock_lane_that_runs_are_an_error() {
    let design = design();
    let with = |fault: &dyn Fn(&mut Dump)| {
        let pins =
            design.dump().named("tb.txc_p tb.tx_p[0] tb.tx_p[1] tb.tx_p[2] tb.tx_p[3]").with(fault);
        design.check(&Bench { pins: Some(pins), ..design.word_bench() })
    };
    finds(
        &with(&|dump| dump.wires[1..].iter_mut().for_each(|lane| lane.slots.fill(b'0'))),
        &["lane-stuck"],
        "tb.tx_p[0]",
    );
    finds(
        &with(&|dump| dump.wires[0].slots.fill(b'0')),
        &["clock-shape"],
        "(tb.txc_p) never ticks",
    );
}

#[test]
fn shift_registers_are_not_a_second_channel() {
    let design = design();
    let mut bench =
        Bench { pins: Some(design.dump().named("tb.c tb.q0 tb.q1 tb.q2 tb.q3")), ..design.bench() };
    // The bench's step is a slot here.
    (bench.period_ps, bench.clocks) =
        (bench.period_ps / 7.0, vec![("tb.clk".into(), 7.0), ("tb.fast_clk".into(), 1.0)]);
    for (lane, words) in design.words().iter().enumerate() {
        let each_slot = |shift: usize| {
            words
                .iter()
                .flat_map(|word| (0..7).map(move |slot| word << (shift * slot) & 0x7f))
                .collect()
        };
        bench.add(&format!("tb.s{lane}.din"), 7, each_slot(0));
        bench.add(&format!("tb.s{lane}.sr"), 7, each_slot(1));
    }
    let report = check_with_defaults(&bench);
    finds(&report, &[], "");
    assert_eq!(stages(&report), ["words tb.s0 true", "pins tb true"]);
}
