//! Real-valued supplies that leave their allowed range.

use crate::capture::Capture;

/// Two legal cycles, with `supply` at `volts` for a while.
fn dip(supply: &str, volts: f64, from: f64, to: f64) -> Capture {
    let level = if supply == "vdd" { "r3.3 " } else { "r12 " };
    Capture::with(&[]).and(supply, &[(from, &format!("r{volts} ")), (to, level)])
}

#[test]
fn vdd_must_not_sag_in_any_cycle() {
    for panel in ["B140RTN02", "BT156GW01"] {
        let check = |capture: Capture| capture.check(&format!("-p {panel}"));
        check(dip("vdd", 0.6, 400.0, 500.0)).exits(1).says("VDD sags to 0.60 V for 100 ms");
        check(dip("vdd", 2.5, 110.0, 110.05)).exits(1).says("VDD sags to 2.50 V");
        check(dip("vdd", 2.9, 1900.0, 1905.0)).exits(1).says("VDD sags to 2.90 V");
        check(dip("vdd", 2.98, 400.0, 500.0)).exits(0).says("warning[power-sequence]: VDD sags");
    }
    dip("vdd", 3.05, 400.0, 500.0).check("-p B140RTN02 --strict").exits(0);
}

#[test]
fn a_sag_may_last_to_the_end_of_the_capture() {
    let capture = Capture { end: 503.0, ..dip("vdd", 2.2, 500.0, 600.0) };
    capture.check("-p BT156GW01").exits(1).says("VDD sags to 2.20 V");
}

#[test]
fn vled_must_hold_while_the_backlight_is_enabled() {
    dip("vled", 4.0, 450.0, 460.0).check("-p B140RTN02").exits(1).says("VLED sags to 4.00 V");
    // The datasheet allows 6 to 21 V.
    dip("vled", 9.0, 450.0, 460.0).check("-p B140RTN02 --strict").exits(0);

    // This panel has no interval for VLED.
    let check = |capture: Capture| capture.check("-p BT156GW01").exits(1);
    check(Capture::legal().and("vled", &[(450.0, "0"), (470.0, "1")])).says("is off for 20 ms");
    check(Capture::legal().without("vled").and("vled", &[(0.0, "0")])).says("is off for 200 ms");
    let mut low = Capture::legal().without("vled");
    low.supply("vled", 5.0, (360.0, 640.0), 2.0, 2.0);
    low.check("-p BT156GW01 --strict").exits(1).says("VLED settles at 5.00 V");
}

#[test]
fn a_second_start_that_stalls_half_way_fails_the_rise_time() {
    let mut capture = Capture::legal().without("vdd");
    capture.supply("vdd", 3.3, (100.0, 900.0), 2.0, 2.0);
    let capture = Capture { end: 1700.0, ..capture.and("vdd", &[(1600.0, "r1.8 ")]) };
    capture.check("-p BT156GW01").exits(1).says("(T1) is 100 ms or more");
}

#[test]
fn noise_on_slow_ramps_is_not_a_sag() {
    let mut capture = Capture::wires(&[("link_active", 40.0, 80.0)], 130.0);
    for step in 0..13_000_u32 {
        let time = f64::from(step) / 100.0;
        let rise = 1.0 - (-(time - 5.0).max(0.0) / 4.0).exp();
        let level = rise * (-(time - 90.0).max(0.0) / 4.0).exp();
        let noise = f64::from(step * step % 101) / 1000.0 - 0.05;
        capture.set("vdd", time, format!("r{} ", 3.3 * level + noise));
    }
    capture.check("-p BT156GW01 --strict").exits(0);
}
