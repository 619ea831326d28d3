//! Finding the signals, and the clock lane in place of `link_active`.

use crate::capture::{Capture, assert_measured, rules};
use crate::common::Folder;

const FOUR_OF_SEVEN: f64 = 400.0 / 7.0;

#[test]
fn the_clock_lane_is_found_by_its_shape_among_other_clocks() {
    // The real 55 MHz, for half a millisecond.
    let mut capture = Capture::wires(&[("vdd", 1.0, 4.5)], 6.0);
    capture.pulses("clk", 0.0, 6.0, 1e6, 50.0);
    capture.pulses("dut.tx_clock_n", 3.0, 0.5, 55e6, 100.0 - FOUR_OF_SEVEN);
    capture.pulses("dut.tx_clock_p", 3.0, 0.5, 55e6, FOUR_OF_SEVEN);
    let report = capture.check("-p B140RTN02 --json").exits(0).json();
    assert_eq!(report["signals"][1]["path"], "tb.dut.tx_clock_p");
    assert_measured(&report, "vdd_to_data", [2.0; 2]);
    assert_measured(&report, "data_off_to_vdd_off", [1.0; 2]);

    capture.signals.retain(|name, _| !name.starts_with("dut"));
    capture.check("-p B140RTN02").says("not measured: no link_active or clock signal");
}

#[test]
fn a_clock_that_is_parked_high_is_neither_data_nor_quiet() {
    let mut capture = Capture::wires(&[("vdd", 10.0, 140.0), ("D1", 15.0, 39.0)], 200.0);
    let last_fall = capture.pulses("D1", 40.0, 80.0, 2000.0, 50.0);
    capture.high("D1", 120.0, 150.0);
    let report = capture.check("-p B140RTN02 --clock D1 --json").exits(1).json();
    assert_measured(&report, "vdd_to_data", [30.0; 2]);
    assert_measured(&report, "data_off_to_vdd_off", [140.0 - last_fall; 2]);
    assert_eq!(rules(&report, "fail"), ["quiet_while_off"]);
}

#[test]
fn an_analyzer_too_slow_for_the_clock_still_shows_when_it_runs() {
    let mut capture = Capture::wires(&[("D0", 1.0, 30.0)], 40.0);
    for sample in 0..20_000 {
        let phase = (f64::from(sample) * 55.0137).fract();
        capture.set("D1", 5.0 + f64::from(sample) / 1e3, u8::from(phase < 4.0 / 7.0));
    }
    capture.set("D1", 25.0, 0);
    let report = capture.check("-p B140RTN02 --vdd D0 --clock D1 --json").exits(0).json();
    assert_measured(&report, "vdd_to_data", [4.0; 2]);
    let to_vdd_off = report["rules"][4]["measured"][0].as_f64().unwrap();
    assert!((5.0..5.1).contains(&to_vdd_off), "{report}");
}

#[test]
fn link_active_may_bounce_or_be_a_clock() {
    for held_until in [None, Some(80.0)] {
        let mut capture = Capture::wires(&[("vdd", 10.0, 90.0)], 100.0);
        let last_fall = capture.pulses("link_active", 20.0, 50.0, 1000.0, 50.0);
        if let Some(off) = held_until {
            capture.high("link_active", 70.0, off);
        }
        let report = capture.check("-p B140RTN02 --json").exits(0).json();
        assert_measured(
            &report,
            "data_off_to_vdd_off",
            [90.0 - held_until.unwrap_or(last_fall); 2],
        );
    }
}

#[test]
fn names_match_in_any_case_and_the_outermost_wins() {
    let wires = [("VDD", 10.0, 90.0), ("dut.VDD", 1.0, 2.0), ("dut.Link_Active", 20.0, 80.0)];
    let report = Capture::wires(&wires, 100.0).check("-p B140RTN02 --json").exits(0).json();
    assert_measured(&report, "vdd_to_data", [10.0; 2]);
}

#[test]
fn an_ambiguous_or_missing_signal_is_an_error_that_names_the_flag() {
    let capture = Capture::wires(&[("a.vdd", 10.0, 90.0), ("b.vdd", 1.0, 2.0)], 100.0);
    capture
        .check("-p B140RTN02")
        .exits(2)
        .says("tb.a.vdd or tb.b.vdd; give a full path with --vdd");
    capture.check("-p B140RTN02 --vdd a.vdd --led-en on").exits(2).says("--led-en: \"on\" is not");
    Capture::wires(&[("D0", 1.0, 2.0)], 3.0).check("-p B140RTN02").exits(2).says("--vdd");
}

#[test]
fn bits_of_a_bus_are_named_by_their_index() {
    let vcd = b"$timescale 1 ms $end $var wire 2 ! on [4:3] $end $enddefinitions $end
                #0 bxx ! #1 b0 ! #10 b1 ! #17 b11 ! #30\n";
    let check = |flags| Folder::new().pipe(&format!("power check - -p B140RTN02 {flags}"), vcd);
    let report = check("--vdd on[3] --link-active on[4] --json").exits(0).json();
    assert_measured(&report, "vdd_to_data", [7.0; 2]);
    check("--vdd on").exits(2).says("on has 2 bits; name one, as in on[3]");
}

#[test]
#[ignore = "needs sigrok-cli"]
fn a_capture_saved_by_sigrok_is_read() {
    let folder = Folder::new();
    folder.run("power render -p B140RTN02 --cycles 2").exits(0);
    folder.tool("sigrok-cli", "-I vcd:downsample=10 -i power.vcd -O vcd -o analyzer.vcd").exits(0);
    let report = folder.run("power check analyzer.vcd -p B140RTN02 --json").exits(0).json();
    assert_eq!(rules(&report, "pass").len(), 12);
    assert_measured(&report, "vdd_to_data", [20.0; 2]);
}

#[test]
fn junit_skips_what_was_not_measured() {
    let folder = Folder::new();
    folder.write("sim.vcd", Capture::with(&[("vdd_to_data", 70.0)]).vcd());
    folder.run("power check sim.vcd -p B140RTN02 --junit out.xml").exits(1);
    assert!(folder.text("out.xml").contains(r#"tests="16" failures="1" errors="0" skipped="1""#));
    folder.run("power check sim.vcd -p B140RTN02 --junit sim.vcd").exits(2).says("also an input");
}
