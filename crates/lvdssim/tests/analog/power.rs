//! `power check` on an oscilloscope's and a logic analyzer's files.

use crate::common::Folder;
use crate::report::JsonReport;
use crate::scope::Scope;

const MS: f64 = 1e9;
const FLAGS: &str = "-p BT140GW01-V9 --vdd CH1 --clock CH2 --led-en CH3 --led-pwm CH4";

/// A board that powers a panel up and down. Times are in ms.
#[derive(Clone, Copy)]
struct Board {
    volts: f64,
    /// The time constant of VDD's rise, which starts at 20 ms. 10% to 90% takes 2.197 times this.
    time_constant: f64,
    /// The ripple on VDD at 700 Hz, in volts peak to peak.
    ripple: f64,
    /// The time at which the clock lane starts.
    data: f64,
    /// The time at which the backlight is enabled.
    light: f64,
    pwm_hz: f64,
    /// The center voltage and the amplitude of the clock lane.
    clock: [f64; 2],
}

/// A sequence that meets the datasheet.
const GOOD: Board = Board {
    volts: 3.3,
    time_constant: 1.0,
    ripple: 0.03,
    data: 40.0,
    light: 260.0,
    pwm_hz: 1000.0,
    clock: [1.2, 0.175],
};

impl Board {
    /// Captures VDD, the clock lane, the backlight enable and the PWM at 50 kS/s.
    fn scope(self) -> Scope {
        let is_on = |time: f64, from: f64, to: f64| f64::from((from..to).contains(&(time / MS)));
        let vdd = |time: f64| {
            let ms = time / MS;
            let level = if ms < 560.0 {
                1.0 - (-(ms - 20.0).max(0.0) / self.time_constant).exp()
            } else {
                (-(ms - 560.0) / 2.0).exp()
            };
            level * (self.volts + self.ripple / 2.0 * (ms * 0.7 * std::f64::consts::TAU).sin())
        };
        let clock = |time: f64| {
            self.clock[0]
                + self.clock[1] * if (time * 71.0137e-6).fract() < 4.0 / 7.0 { 1.0 } else { -1.0 }
        };
        Scope::new(600.0 * MS, 0.02 * MS)
            .probe("CH1", vdd)
            .probe("CH2", |time| is_on(time, self.data, 540.0) * clock(time))
            .probe("CH3", |time| 3.3 * is_on(time, self.light, 320.0))
            .probe("CH4", |time| {
                3.3 * is_on(time, 240.0, 340.0)
                    * f64::from((time * 1e-12 * self.pwm_hz + 0.01).fract() < 0.3)
            })
    }

    fn check(self) -> JsonReport {
        check(&self.scope().noisy(0.004, 0.004), FLAGS)
    }
}

fn check(scope: &Scope, flags: &str) -> JsonReport {
    JsonReport::of(&scope.saved(), &format!("power check scope.csv {flags}"))
}

impl JsonReport {
    fn rule(&self, key: &str) -> String {
        let rules = self.0["rules"].as_array().unwrap();
        format!("/rules/{}", rules.iter().position(|rule| rule["key"] == key).unwrap())
    }

    #[track_caller]
    fn measures(self, key: &str, wanted: f64, tolerance: f64) -> JsonReport {
        let rule = self.rule(key);
        self.has(&format!("{rule}/measured/0"), wanted, tolerance).has(
            &format!("{rule}/measured/1"),
            wanted,
            tolerance,
        )
    }

    #[track_caller]
    fn cannot_measure(self, key: &str) -> JsonReport {
        assert_eq!(
            self.0.pointer(&self.rule(key)).unwrap()["status"],
            "not-measured",
            "{:#}",
            self.0
        );
        self
    }
}

#[test]
fn a_good_start_and_stop_are_measured_through_the_noise() {
    for clock in [[1.2, 0.175], [0.0, 0.35], [1.65, 1.65]] {
        let report = Board { clock, ..GOOD }.check().finds(&[]);
        let report = report
            .measures("vdd_rise", 2.197, 0.1)
            .measures("vdd_fall", 4.394, 0.12)
            .measures("vdd_v", 3.3, 0.02);
        let report =
            report.measures("vdd_to_data", 17.7, 0.2).measures("data_to_backlight", 220.0, 0.2);
        report.measures("pwm_hz", 1000.0, 5.0).measures("pwm_duty_percent", 30.0, 1.0).measures(
            "ripple_mv",
            45.0,
            15.0,
        );
    }
    // At 1 V per division, the noise is larger than the allowed ripple.
    let coarse = check(&GOOD.scope().noisy(0.03, 0.04), FLAGS).finds(&[]);
    coarse
        .measures("vdd_rise", 2.197, 0.2)
        .measures("vdd_v", 3.3, 0.03)
        .cannot_measure("ripple_mv");
}

#[test]
fn each_fault_is_named() {
    let error = ["error[power-sequence]"];
    Board { time_constant: 0.1, ..GOOD }
        .check()
        .finds(&error)
        .says("VDD rise, 10% to 90% (T1) is 0.2");
    Board { time_constant: 6.0, ..GOOD }.check().finds(&error).measures("vdd_rise", 13.18, 0.4);
    Board { volts: 2.8, ..GOOD }.check().finds(&error).says("VDD is 2.8");
    Board { volts: 3.75, ..GOOD }.check().finds(&error).says("VDD is 3.7");
    Board { ripple: 0.16, ..GOOD }.check().finds(&error).says("VDD ripple");
    Board { light: 140.0, ..GOOD }.check().finds(&error).measures("data_to_backlight", 100.0, 0.2);
    Board { data: 10.0, ..GOOD }.check().finds(&error).says("wrong order");
    Board { pwm_hz: 4000.0, ..GOOD }
        .check()
        .finds(&["error[backlight-pwm]"])
        .measures("pwm_hz", 4000.0, 40.0);
    Board { pwm_hz: 20000.0, ..GOOD }.check().finds(&["error[backlight-pwm]"]).says("Hz or more");

    let mut overshooting = GOOD.scope();
    overshooting.channels[0].1[1150..1153].fill(4.2);
    check(&overshooting.noisy(0.004, 0.004), FLAGS).finds(&error).says("overshoots");
    let clipped =
        Board { volts: 5.0, ..GOOD }.scope().noisy(0.01, 0.004).map(|volts| volts.min(3.5));
    check(&clipped, FLAGS).finds(&["error[incomplete]"]).says("CH1 is clipped at 3.5 V");

    let mut dipping = GOOD.scope();
    dipping.channels[0].1[14000..14003].fill(2.5);
    check(&dipping.noisy(0.004, 0.004), FLAGS).says("VDD sags to 2.");
}

#[test]
fn a_ramp_between_two_samples_is_only_known_to_be_short() {
    let step = |step: f64| {
        Scope::new(400.0 * MS, step * MS).probe("vdd", |time| 3.3 * f64::from(time > 100.0 * MS))
    };
    check(&step(0.01), "-p B140RTN02").finds(&["error[power-sequence]"]).says("ms or less");
    check(&step(1.0), "-p B140RTN02").cannot_measure("vdd_rise");
}

#[test]
fn a_lane_that_is_driven_while_vdd_is_off_fails() {
    let mut scope = GOOD.scope();
    scope.channels[1].1[..500].fill(1.03);
    check(&scope, "-p B141EW04 --vdd CH1 --clock CH2 --led-en CH3")
        .finds(&["error[power-sequence]"])
        .says("CH2 is high while VDD is off");
}

#[test]
fn logic_analyzer_channels_are_named_by_flags_and_combine_with_a_scope_file() {
    let folder = Folder::new();
    let rows = ["0.0,0,0,1", "0.020,1,0,1", "0.040,1,1,1", "0.190,1,1,0", "0.599,1,1,0"];
    folder.write(
        "digital.csv",
        format!("Time [s],Channel 0,Channel 1,Channel 2\n{}\n", rows.join("\n")),
    );
    let flags = "-p BT140GW01-V9 --link-active 'Channel 1' --led-en '!Channel 2'";
    let report =
        JsonReport::of(&folder, &format!("power check digital.csv --vdd 'Channel 0' {flags}"));
    report.finds(&["error[power-sequence]"]).measures("vdd_to_data", 20.0, 0.0).measures(
        "data_to_backlight",
        150.0,
        0.0,
    );

    // The oscilloscope's time zero is at sample 100, which is 2 ms into the trace.
    let rail = Scope::new(500.0 * MS, 0.02 * MS)
        .probe("CH1", |time| 3.3 * ((time / MS - 22.0) / 2.0).clamp(0.0, 1.0));
    folder.write("analog.csv", rail.csv());
    let report =
        JsonReport::of(&folder, &format!("power check analog.csv digital.csv --vdd CH1 {flags}"));
    report.measures("vdd_rise", 1.6, 0.01).measures("vdd_to_data", 18.2, 0.01);
}

#[test]
#[ignore = "needs sigrok-cli"]
fn a_sigrok_session_file_gives_the_rendered_intervals() {
    let folder = Folder::new();
    folder.run("power render --panel B140RTN02 -o power.vcd").exits(0);
    let rules = |file: &str| {
        JsonReport::of(&folder, &format!("power check {file} --panel B140RTN02")).finds(&[]).0["rules"]
            .clone()
    };
    folder.tool("sigrok-cli", "-I vcd -i power.vcd -o power.sr").exits(0);
    assert_eq!(rules("power.sr"), rules("power.vcd"));
    assert!(rules("power.sr").to_string().matches("\"pass\"").count() >= 10);
}
