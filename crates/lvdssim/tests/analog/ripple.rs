//! `power check` distinguishes the ripple of a supply from the noise of the oscilloscope.

use std::f64::consts::TAU;

use crate::report::JsonReport;
use crate::scope::{Random, Scope};

const MS: f64 = 1e9;
/// The time between samples.
const STEP: f64 = 0.05 * MS;

/// A capture of a 3.3 V supply, for a panel that allows 100 mV of ripple.
#[derive(Debug, Clone, Copy)]
struct Capture {
    /// The number of samples before the supply turns on. With 0, it is on from the start.
    off_samples: u32,
    on_samples: u32,
    /// The standard deviation of the noise, in volts.
    noise: f64,
    /// The correlation of the noise between consecutive samples.
    correlation: f64,
    /// The converter's step, in volts.
    quantum: f64,
    seed: u64,
}

const USUAL: Capture = Capture {
    off_samples: 400,
    on_samples: 8000,
    noise: 0.02,
    correlation: 0.0,
    quantum: 0.001,
    seed: 0,
};

/// Gaussian noise by the Box-Muller method. Unlike `Random::normal`, it has rare large values.
fn gaussian(random: &mut Random) -> f64 {
    let radius = (-2.0 * (0.5 - random.next() / 2.0).ln()).sqrt();
    radius * (TAU * random.next()).cos()
}

impl Capture {
    /// Checks the capture, and asserts that the ripple rule's status is one of `statuses`. `ripple`
    /// returns the volts to add to each sample.
    #[track_caller]
    fn check(self, ripple: impl Fn(f64) -> f64, statuses: &[&str]) -> JsonReport {
        let mut random = Random(self.seed);
        let mut noise = gaussian(&mut random);
        let length = f64::from(self.off_samples + self.on_samples) * STEP;
        let scope = Scope::new(length, STEP).probe("vdd", |time| {
            let sample = (time / STEP).round();
            let ramp = ((sample - f64::from(self.off_samples)) / 60.0).clamp(0.0, 1.0);
            let fraction = if self.off_samples == 0 { 1.0 } else { ramp };
            let fresh = (1.0 - self.correlation.powi(2)).sqrt() * gaussian(&mut random);
            noise = self.correlation * noise + fresh;
            let volts = fraction * (3.3 + ripple(sample)) + self.noise * noise;
            (volts / self.quantum).round() * self.quantum
        });
        let report = JsonReport::of(&scope.saved(), "power check scope.csv -p B140RTN02");
        let rules = report.0["rules"].as_array().unwrap();
        let rule = rules.iter().find(|rule| rule["key"] == "ripple_mv").unwrap();
        assert!(statuses.contains(&rule["status"].as_str().unwrap()), "{self:?}: {rule}");
        report
    }
}

#[test]
fn noise_is_never_a_fault_of_the_supply() {
    let mut seed = 0;
    for noise in [0.003, 0.015, 0.05, 0.1] {
        for (off_samples, on_samples) in
            [(0, 40), (0, 8000), (140, 200), (140, 30_000), (3000, 900)]
        {
            for quantum in [0.001, 0.04] {
                seed += 1;
                let capture = Capture { off_samples, on_samples, noise, quantum, seed, ..USUAL };
                let report = capture.check(|_| 0.0, &["pass", "not-measured"]);
                assert!(
                    !report.0.to_string().contains("power-sequence"),
                    "{capture:?}: {}",
                    report.0
                );
            }
        }
    }
}

#[test]
fn band_limited_noise_is_not_ripple() {
    for seed in 0..8 {
        Capture { noise: 0.05, correlation: 0.9, seed, ..USUAL }.check(|_| 0.0, &["not-measured"]);
    }
}

#[test]
fn ripple_that_stands_out_from_the_noise_fails() {
    for off_samples in [0, 400] {
        let capture = Capture { off_samples, ..USUAL };
        // From slow ripple to the alias of a switching regulator.
        for period in [400.0, 23.0, 3.3] {
            let sine = |sample: f64| (TAU * sample / period).sin();
            capture.check(|sample| 0.09 * sine(sample), &["fail"]);
            Capture { noise: 0.05, ..capture }.check(|sample| 0.125 * sine(sample), &["fail"]);
            Capture { noise: 0.003, ..capture }.check(|sample| 0.03 * sine(sample), &["pass"]);
        }
        let spikes = |sample: f64| if sample % 500.0 == 0.0 { 0.2 } else { 0.0 };
        Capture { noise: 0.005, ..capture }.check(spikes, &["fail"]);
    }
}

#[test]
fn a_sag_or_an_overshoot_that_stands_out_from_the_noise_fails() {
    let capture = Capture { noise: 0.1, ..USUAL };
    let pulse = |samples: f64, volts: f64| {
        move |sample: f64| if (4000.0..4000.0 + samples).contains(&sample) { volts } else { 0.0 }
    };
    let any_status = ["fail", "not-measured"];
    capture.check(pulse(2.0, -1.2), &any_status).says("VDD sags");
    capture.check(pulse(400.0, -0.5), &any_status).says("VDD sags");
    capture.check(pulse(2.0, 1.2), &any_status).says("overshoots");
}
