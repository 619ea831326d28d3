//! Signals that are found by the words of their names.

use serde_json::json;

use crate::capture::{Capture, rules};

const STRICT: &str = "-p B140RTN02 --strict";

/// A legal cycle without the backlight enable signal.
fn without_enable() -> Capture {
    Capture::legal().without("led_en")
}

#[test]
fn the_usual_names_are_found_and_reported_as_guesses() {
    let names = [
        ("led_en", "--led-en", "bl_en backlight_en bl_on blen lcd_bl_en BKLT_EN o_BacklightEnable"),
        ("led_pwm", "--led-pwm", "bl_pwm backlight_pwm LCD_PWM blpwm bl_dim pwm"),
        ("vdd", "--vdd", "lcd_vdd_en panel_pwr_en LCDVCC en_vdd vdd_3v3 panel_power pwr_en"),
        ("vled", "--vled", "bl_pwr_en led_vdd vbl lcd_vled"),
        ("link_active", "--link-active", "lvds_en lvds_tx_enable link_valid lvds_oe video_en"),
    ];
    let kept = rules(&Capture::legal().check("-p B140RTN02 --json").json(), "pass");
    for (role, flag, names) in names {
        for name in names.split(' ') {
            let run = Capture::legal().renamed(role, name).check(&format!("{STRICT} --json"));
            let report = run.exits(0).json();
            let guess = json!({"role": role, "paths": [format!("tb.{name}")], "flag": flag});
            assert_eq!(report["guesses"], json!([guess]));
            assert_eq!(rules(&report, "pass"), kept, "{name}");
        }
    }
    let early = without_enable().and("bl_en", &[(130.0, "1"), (600.0, "0")]);
    early.check("-p B140RTN02").exits(1).says("(T3) is 10 ms").says("--led-en tb.bl_en");
}

#[test]
fn an_active_low_name_is_read_as_active_low() {
    for name in ["bl_en_n", "nBL_EN", "backlight_en_b", "blenn"] {
        let lit_at = |on| without_enable().and(name, &[(0.0, "1"), (on, "0"), (600.0, "1")]);
        lit_at(400.0).check(STRICT).exits(0).says(&format!("--led-en '!tb.{name}'"));
        lit_at(130.0).check("-p B140RTN02").exits(1).says("(T3) is 10 ms");
    }
    let gate = without_enable().and("D3", &[(0.0, "1"), (400.0, "0"), (600.0, "1")]);
    gate.check(&format!("{STRICT} --led-en '!D3'")).exits(0);
    gate.check(&format!("{STRICT} --led-en D3")).exits(1);
}

#[test]
fn a_backlight_without_its_enable_is_a_warning() {
    for capture in
        [without_enable(), without_enable().without("vled"), without_enable().without("led_pwm")]
    {
        for panel in ["B140RTN02", "B141EW04"] {
            let run = capture.check(&format!("-p {panel} --strict")).exits(1);
            run.says("warning[incomplete]").says("--led-en");
        }
        capture.check(&format!("{STRICT} --led-en none")).exits(0);
    }
    without_enable().without("vled").without("led_pwm").check(STRICT).exits(0);
}

#[test]
fn a_guess_neither_hides_a_fault_nor_raises_an_error() {
    let early = [(130.0, "1"), (600.0, "0")];
    for (good, bad) in
        [("bl_en", "backlight_on"), ("backlight_on", "bl_en"), ("dut.led_en", "bl_en")]
    {
        let capture = Capture::legal().renamed("led_en", good).and(bad, &early);
        let run = capture.check("-p B140RTN02").exits(0);
        run.says(&format!("warning[incomplete]: tb.{bad} may be the led_en")).says("--led-en");
        capture.check(&format!("{STRICT} --led-en {good}")).exits(0);
    }
    let vague = Capture::legal().without("led_pwm").and("pwm", &early);
    vague.check("-p B140RTN02").exits(0).says("tb.pwm may be the led_pwm signal");
}

#[test]
fn unrelated_signals_of_a_design_are_ignored() {
    let always = [(0.0, "1")];
    for name in ["backlight_on", "panel_power", "lvds_en", "dut.bl_en"] {
        Capture::legal().and(name, &always).check(STRICT).exits(0);
    }
    let beside = Capture::legal().and("bl_en", &always).check(STRICT).exits(0);
    beside.says("note[incomplete]: tb.bl_en may be the led_en signal");
    let link = Capture::wires(&[("link_active", 10.0, 600.0), ("led_en", 300.0, 350.0)], 700.0);
    for name in ["core_vdd", "vdd_1v8", "fan_pwm", "led0_pwm", "dut.pwm", "power_on"] {
        let report = link.clone().and(name, &always).check(&format!("{STRICT} --json")).exits(0);
        assert_eq!(report.json()["guesses"], json!([]), "{name}");
    }
}
