//! Captures that have the clock lane and the data lanes in addition to `link_active`.

use crate::capture::{Capture, assert_measured};

const LANE_DUTY: f64 = 400.0 / 7.0;
const SQUARE_DUTY: f64 = 50.0;
const STRICT: &str = "-p B140RTN02 --strict";

/// A legal cycle with added 1 kHz clocks, each given as its name, duty, start time and end time.
fn with(clocks: &[(&str, f64, f64, f64)]) -> Capture {
    let mut capture = Capture::legal();
    for &(name, duty, from, to) in clocks {
        capture.set(name, 0.0, 0);
        capture.pulses(name, from, to - from, 1000.0, duty);
    }
    capture
}

#[test]
fn the_clock_lane_must_be_quiet_while_vdd_is_off() {
    for name in ["lvds_clk", "LVDS_CLK_P", "txclk", "odd_clk", "clk", "dut.lvds_ck_p"] {
        with(&[(name, LANE_DUTY, 120.0, 880.0)]).check(STRICT).exits(0).says("--clock tb.");
        for (from, to) in [(0.0, 880.0), (120.0, 1000.0)] {
            let run = with(&[(name, LANE_DUTY, from, to)]).check("-p B140RTN02").exits(1);
            run.says(&format!("tb.{name} is high while VDD is off"));
        }
    }
    with(&[("lvds_clk", SQUARE_DUTY, 1.0, 880.0)]).check("-p B140RTN02").exits(1);
}

#[test]
fn other_clocks_may_run_all_the_time() {
    let others = [
        ("clk", SQUARE_DUTY),
        ("sys_clk", LANE_DUTY),
        ("pll_clk", LANE_DUTY),
        ("tx_clk", SQUARE_DUTY),
        ("lvds_pll_clk", LANE_DUTY),
        ("lvds_clk_x7", SQUARE_DUTY),
        ("dut.lvds_clk", SQUARE_DUTY),
        ("dut.u_pll.lvds_clk", LANE_DUTY),
    ];
    for (name, duty) in others {
        with(&[(name, duty, 5.0, 1000.0)]).check(STRICT).exits(0);
    }
    for (name, duty) in
        [("dut.lvds_clk_p", LANE_DUTY), ("lvds_clk", LANE_DUTY), ("lvds_clk", SQUARE_DUTY)]
    {
        let clocks = [(name, duty, 0.0, 1000.0), ("lvds_clk_p", LANE_DUTY, 120.0, 880.0)];
        with(&clocks).check(STRICT).exits(0);
    }
}

#[test]
fn a_clock_that_may_be_the_clock_lane_is_a_warning_until_a_flag_decides() {
    let capture = with(&[("lvds_clk", SQUARE_DUTY, 0.0, 1000.0)]);
    capture.check(STRICT).exits(1).says("warning[incomplete]: tb.lvds_clk may be the clock");
    capture.check(&format!("{STRICT} --clock none")).exits(0);
    capture.check("-p B140RTN02 --link-active link_active --clock lvds_clk").exits(1);
}

#[test]
fn data_lanes_beside_the_clock_must_be_quiet_too() {
    let clock = ("lvds_clk", LANE_DUTY, 120.0, 880.0);
    for name in ["lvds_d0", "lvds_data", "lvds_tx2_p", "lane1"] {
        with(&[clock, (name, SQUARE_DUTY, 120.0, 880.0)])
            .check(STRICT)
            .exits(0)
            .says("--lanes tb.");
        let run = with(&[clock, (name, SQUARE_DUTY, 120.0, 950.0)]).check("-p B140RTN02").exits(1);
        run.says(&format!("tb.{name} is high while VDD is off"));
    }
    for name in ["tx", "uart_tx", "data", "lvds_de", "dut.lvds_d0"] {
        with(&[clock, (name, SQUARE_DUTY, 0.0, 1000.0)]).check(STRICT).exits(0);
    }
}

#[test]
fn link_active_fails_while_the_clock_lane_is_stopped() {
    let check = |clocks: &[_]| with(clocks).check("-p BT156GW01");
    let clock = |from, to| ("lvds_clk", LANE_DUTY, from, to);
    check(&[clock(0.0, 0.0)]).exits(1).says("tb.lvds_clk does not run for 760 ms");
    check(&[clock(120.0, 500.0)]).exits(1).says("does not run");
    check(&[clock(300.0, 880.0)]).exits(1).says("does not run for 180 ms");
    check(&[clock(120.0, 500.0), clock(505.0, 880.0)]).exits(1).says("does not run");
    // The pin is dead, though an inner copy is good.
    check(&[clock(0.0, 0.0), ("dut.lvds_clk", LANE_DUTY, 120.0, 880.0)]).exits(1);
    // With no link_active, that is a link that never starts.
    with(&[clock(0.0, 0.0)]).without("link_active").check("-p BT156GW01").exits(1).says("(T2)");

    let unknown = with(&[clock(120.0, 500.0)]).and("lvds_clk", &[(500.0, "x")]);
    unknown.check("-p BT156GW01").exits(1).says("error[unknown-level]").says("1 error");
}

#[test]
fn pll_lock_time_is_neither_a_fault_nor_valid_data() {
    let capture = with(&[("lvds_clk", LANE_DUTY, 128.0, 880.0)]);
    let report = capture.check(&format!("{STRICT} --json")).exits(0).json();
    assert_measured(&report, "vdd_to_data", [28.0; 2]);
}

#[test]
fn a_panel_needs_a_clock_for_each_of_its_channels() {
    let capture = with(&[("odd_clk", LANE_DUTY, 120.0, 880.0), ("even_clk", LANE_DUTY, 0.0, 0.0)]);
    capture.check("-p B140RTN02").exits(1).says("tb.even_clk does not run");
    capture.check("-p BT156GW01 --strict").exits(0);
}
