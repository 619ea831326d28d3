//! Power captures that are built from a few values, without the renderer.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::Value;

use crate::common::{Folder, Run};

/// A capture of power signals. Times are in ms.
#[derive(Clone, Default)]
pub struct Capture {
    /// The changes of each signal, by path: the time, and the value in VCD syntax.
    pub signals: BTreeMap<String, Vec<(f64, String)>>,
    pub end: f64,
}

/// Values that every built-in panel allows, by their keys in a panel file.
const LEGAL: [(&str, f64); 14] = [
    ("vdd_rise", 2.0),
    ("vdd_to_data", 30.0),
    ("data_to_backlight", 250.0),
    ("backlight_off_to_data_off", 260.0),
    ("data_off_to_vdd_off", 20.0),
    ("vdd_fall", 4.0),
    ("vdd_off_time", 600.0),
    ("vled_to_pwm", 12.0),
    ("pwm_to_enable", 14.0),
    ("enable_off_to_pwm_off", 16.0),
    ("pwm_off_to_vled_off", 18.0),
    ("vled_rise", 3.0),
    ("pwm_hz", 500.0),
    ("pwm_duty_percent", 40.0),
];

impl Capture {
    /// Two power cycles with real-valued supplies. `changed` overrides values of [`LEGAL`].
    pub fn with(changed: &[(&str, f64)]) -> Capture {
        let values: BTreeMap<_, _> = LEGAL.iter().chain(changed).copied().collect();
        let (mut capture, mut vdd) = (Capture::default(), 100.0);
        for _ in 0..2 {
            let link = vdd + values["vdd_to_data"];
            let enable = link + values["data_to_backlight"];
            let pwm = enable - values["pwm_to_enable"];
            let pwm_off =
                capture.pulses("led_pwm", pwm, 300.0, values["pwm_hz"], values["pwm_duty_percent"]);
            let enable_off = pwm_off - values["enable_off_to_pwm_off"];
            let link_off = enable_off + values["backlight_off_to_data_off"];
            let vdd_off = link_off + values["data_off_to_vdd_off"];
            let vled = (pwm - values["vled_to_pwm"], pwm_off + values["pwm_off_to_vled_off"]);
            capture.supply("vdd", 3.3, (vdd, vdd_off), values["vdd_rise"], values["vdd_fall"]);
            capture.supply("vled", 12.0, vled, values["vled_rise"], 1.0);
            capture.high("link_active", link, link_off);
            capture.high("led_en", enable, enable_off);
            vdd = vdd_off + values["vdd_fall"] + values["vdd_off_time"] + values["vdd_rise"];
        }
        Capture { end: vdd, ..capture }
    }

    /// Digital wires, each given as its name and the times at which it rises and falls.
    pub fn wires(wires: &[(&str, f64, f64)], end: f64) -> Capture {
        let mut capture = Capture { end, ..Capture::default() };
        for &(name, on, off) in wires.iter() {
            capture.high(name, on, off);
        }
        capture
    }

    /// One legal cycle of wires: VDD from 100 to 900 ms, the link from 120 to 880, the enable from
    /// 400 to 600, and the PWM and VLED around that.
    pub fn legal() -> Capture {
        let wires = [
            ("vdd", 100.0, 900.0),
            ("link_active", 120.0, 880.0),
            ("vled", 360.0, 640.0),
            ("led_en", 400.0, 600.0),
        ];
        let mut capture = Capture::wires(&wires, 1000.0);
        capture.pulses("led_pwm", 380.0, 240.0, 1000.0, 50.0);
        capture
    }

    pub fn renamed(mut self, old: &str, new: &str) -> Capture {
        let changes = self.signals.remove(old).unwrap();
        self.signals.insert(new.into(), changes);
        self
    }

    pub fn without(mut self, name: &str) -> Capture {
        self.signals.remove(name);
        self
    }

    /// Adds changes to the signal `name`.
    pub fn and(mut self, name: &str, changes: &[(f64, &str)]) -> Capture {
        for &(time, value) in changes.iter() {
            self.set(name, time, value);
        }
        self
    }

    pub fn set(&mut self, name: &str, time: f64, value: impl ToString) {
        let value = value.to_string();
        let zero = if value.starts_with('r') { "r0 " } else { "0" };
        let changes = self.signals.entry(name.into()).or_insert_with(|| vec![(0.0, zero.into())]);
        changes.push((time, value));
    }

    pub fn high(&mut self, name: &str, on: f64, off: f64) {
        self.set(name, on, 1);
        self.set(name, off, 0);
    }

    /// Adds pulses for `length` ms, with `duty` in percent. Returns the time of the last fall.
    pub fn pulses(&mut self, name: &str, start: f64, length: f64, hz: f64, duty: f64) -> f64 {
        let (period, mut fall) = (1e3 / hz, start);
        for pulse in 0..(length / period).round() as u32 {
            let rise = start + f64::from(pulse) * period;
            fall = rise + period * duty / 100.0;
            self.high(name, rise, fall);
        }
        fall
    }

    /// Adds linear ramps that pass 90% at `on` and `off`. No sample is exactly at 10% or 90%.
    pub fn supply(&mut self, name: &str, volts: f64, (on, off): (f64, f64), rise: f64, fall: f64) {
        for part in (0..=23).map(|step| f64::from(step) / 23.0) {
            self.set(name, on + (part - 0.9) * rise / 0.8, format!("r{} ", volts * part));
            self.set(name, off + (0.9 - part) * fall / 0.8, format!("r{} ", volts * part));
        }
    }

    pub fn vcd(&self) -> String {
        let (mut text, mut changes) = ("$timescale 1 ps $end\n".to_owned(), Vec::new());
        for (id, (path, values)) in self.signals.iter().enumerate() {
            let kind = if values[0].1.starts_with('r') { "real 64" } else { "wire 1" };
            let scopes: Vec<&str> = ["tb"].into_iter().chain(path.split('.')).collect();
            let (name, scopes) = scopes.split_last().unwrap();
            for scope in scopes.iter() {
                writeln!(text, "$scope module {scope} $end").unwrap();
            }
            writeln!(text, "$var {kind} s{id} {name} $end").unwrap();
            text += &"$upscope $end\n".repeat(scopes.len());
            changes.extend(values.iter().map(|(time, value)| (*time, format!("{value}s{id}"))));
        }
        text += "$enddefinitions $end\n";
        changes.retain(|change| change.0 <= self.end);
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (time, change) in changes {
            writeln!(text, "#{:.0}\n{change}", time * 1e9).unwrap();
        }
        text + &format!("#{:.0}\n", self.end * 1e9)
    }

    pub fn check(&self, arguments: &str) -> Run {
        Folder::new().pipe(&format!("power check - {arguments}"), self.vcd().as_bytes())
    }
}

/// The keys of the rules with this status.
pub fn rules(report: &Value, status: &str) -> Vec<String> {
    let rules = report["rules"].as_array().unwrap().iter().filter(|rule| rule["status"] == status);
    rules.map(|rule| rule["key"].as_str().unwrap().to_owned()).collect()
}

/// Asserts the minimum and the maximum that were measured for a rule.
#[track_caller]
pub fn assert_measured(report: &Value, key: &str, wanted: [f64; 2]) {
    let rule = report["rules"].as_array().unwrap().iter().find(|rule| rule["key"] == key).unwrap();
    let is_near = |at: usize| {
        rule["measured"][at].as_f64().is_some_and(|got| (got - wanted[at]).abs() < 1e-3)
    };
    assert!(is_near(0) && is_near(1), "{wanted:?} wanted of {rule}");
}
