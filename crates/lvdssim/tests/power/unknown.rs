//! Signals that are `x`.

use crate::capture::{Capture, rules};

const STEPS: [&str; 5] = ["vdd", "link_active", "vled", "led_pwm", "led_en"];

/// Asserts that the only finding is an unknown level on the signal `name`.
#[track_caller]
fn assert_unknown(capture: &Capture, name: &str) {
    let report = capture.check("-p B140RTN02 --json").exits(1).json();
    let [finding] = &report["findings"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!(finding["code"], "unknown-level");
    assert!(finding["message"].as_str().unwrap().starts_with(&format!("tb.{name} is ")));
    assert_eq!(rules(&report, "fail"), [""; 0]);
}

#[test]
fn a_signal_that_is_x_throughout_or_for_a_while_is_an_error_and_nothing_else_is_blamed() {
    for name in STEPS {
        assert_unknown(&Capture::legal().without(name).and(name, &[(0.0, "x")]), name);
        assert_unknown(&Capture::legal().and(name, &[(500.2, "x"), (500.3, "1")]), name);
        assert_unknown(&Capture::legal().and(name, &[(950.0, "x")]), name);
    }
    assert_unknown(&Capture::with(&[]).and("vdd", &[(400.0, "rNaN "), (450.0, "r3.3 ")]), "vdd");
}

#[test]
fn x_before_reset_is_skipped_but_not_once_the_panel_is_on() {
    let mut reset = Capture::legal();
    for name in STEPS {
        reset = reset.and(name, &[(0.0, "x"), (50.0, "0")]);
    }
    let run = reset.check("-p B140RTN02 --strict").exits(0);
    run.says("skipped from 0 to 50 ms: signals are x before reset").says("judged from 50 to 1000");

    assert_unknown(&Capture::legal().and("led_en", &[(0.0, "x"), (300.0, "0")]), "led_en");
    assert_unknown(&Capture::legal().and("link_active", &[(0.0, "x")]), "link_active");

    let powered = Capture::legal().and("vdd", &[(0.0, "1")]).and("link_active", &[(20.0, "1")]);
    powered.and("led_en", &[(0.0, "x"), (2.0, "0")]).check("-p B140RTN02 --strict").exits(0);
}

#[test]
fn x_that_no_rule_depends_on_is_legal() {
    let pass = |capture: Capture, panel| capture.check(&format!("-p {panel} --strict")).exits(0);
    pass(Capture::legal().and("led_pwm", &[(200.0, "x"), (300.0, "0")]), "BT156GW01");
    pass(Capture::legal().and("link_active", &[(0.0, "z"), (881.0, "z")]), "B140RTN02");
    // A gate's output may be `x` briefly while it rises.
    pass(Capture::legal().and("led_en", &[(399.999_999, "x")]), "B140RTN02");

    let mut stopped = Capture::legal();
    for name in STEPS {
        stopped.set(name, 950.0, 'x');
    }
    pass(stopped, "B140RTN02").says("skipped from 950 to 1000 ms").says("judged from 0 to 950 ms");
}
