//! Measures how much a settled supply varies, apart from the instrument's noise.

use super::rail::{Rail, Window};
use super::reading::Reading;
use super::statistics::{MIN_INDEPENDENT, STANDARD_ERRORS, peak_factor, variance_ratios};
use super::trace::Trace;
use crate::power::span::{MS, Span, gaps};

/// A supply counts as settled this many ramp times away from a ramp, and at least `SETTLING` away.
const SETTLING_RAMPS: f64 = 2.0;
const SETTLING: f64 = 1.0 * MS;
/// Ripple and noise cannot be measured from fewer samples.
const MIN_SAMPLES: f64 = 32.0;
/// By chance, the peak-to-peak noise while the supply is on may be this many times that while it is
/// off.
const RANGE_MARGIN: f64 = 1.25;
/// Noise that stays within one step of the converter at one voltage can span this many at another.
const HIDDEN_STEPS: f64 = 3.0;

/// Upper bounds on an instrument's noise.
#[derive(Clone, Copy)]
struct Noise {
    /// In volts squared.
    variance: f64,
    /// The fraction of the samples that count as independent. It is 1 for white noise.
    independent_share: f64,
    /// The measured peak-to-peak noise in volts, or 0 if it was not measured.
    seen_range: f64,
}

impl Noise {
    /// Estimates the noise from a time when the supply is off, so that all variation is noise.
    fn while_off(off: Window) -> Noise {
        let variance = off.variance();
        let independent_share =
            if variance > 0.0 { (off.white_variance() / variance).min(1.0) } else { 1.0 };
        let [min_ratio, _] = variance_ratios(off.samples() * independent_share);
        Noise { variance: variance / min_ratio, independent_share, seen_range: off.peak_to_peak() }
    }

    /// Estimates the noise from a time when the supply is on. Only white noise can then be
    /// distinguished from ripple.
    fn while_on(on: Window) -> Noise {
        // Neighboring second differences share samples, so only about half are independent.
        let [min_ratio, _] = variance_ratios(on.samples() / 2.0);
        let variance = on.white_variance() / min_ratio;
        Noise { variance, independent_share: 1.0, seen_range: 0.0 }
    }

    /// The minimum peak-to-peak ripple in volts that `on` must have in addition to this noise.
    /// Short spikes show in the extremes, and steady ripple shows in the variance.
    fn min_ripple(self, on: Window, quantum: f64) -> f64 {
        let noise_range = 2.0 * peak_factor(on.samples()) * self.variance.sqrt();
        let noise_range = noise_range.max(RANGE_MARGIN * self.seen_range) + HIDDEN_STEPS * quantum;
        let from_extremes = on.peak_to_peak() - noise_range;

        let independent = (on.samples() * self.independent_share).max(MIN_INDEPENDENT);
        let [_, max_ratio] = variance_ratios(independent);
        // Rounding to the converter's steps changes a sample by up to half a step.
        let noise_power = self.variance * max_ratio + (quantum / 2.0).powi(2);
        let uncertainty = STANDARD_ERRORS * (self.variance / independent).sqrt();
        let ripple_rms = (on.variance() - noise_power).max(0.0).sqrt() - uncertainty;
        // The peak-to-peak value of any ripple is at least twice its RMS, as for a square wave.
        from_extremes.max(2.0 * ripple_rms)
    }
}

/// For each time that `supply` is on and settled: the lower and the upper bound of its ripple, peak
/// to peak in mV. The noise is measured while the supply is off, if the capture has such a time.
pub(in crate::power) fn readings(supply: &Trace, rail: &Rail, capture: Span) -> Vec<Reading> {
    let ramps = supply
        .on
        .iter()
        .zip(&supply.live)
        .flat_map(|(on, live)| [on.start - live.start, live.end - on.end]);
    let ramp = ramps.filter(|ramp| ramp.is_finite()).fold(0.0, f64::max);
    let margin = (SETTLING_RAMPS * ramp).max(SETTLING);
    let settled = |span: &Span| {
        let inner = Span { start: span.start + margin, end: span.end - margin }.cut_to(capture);
        rail.within(inner).filter(|window| window.samples() >= MIN_SAMPLES)
    };
    let noise_while_off = gaps(&supply.live)
        .iter()
        .filter_map(settled)
        .map(Noise::while_off)
        .min_by(|a, b| a.variance.total_cmp(&b.variance));
    let reading = |on: Window| {
        let upper = on.peak_to_peak();
        let lower = match noise_while_off {
            Some(noise) => noise.min_ripple(on, rail.quantum),
            None if rail.is_even => Noise::while_on(on).min_ripple(on, rail.quantum),
            None => upper,
        };
        Reading {
            range: [lower.min(upper - rail.quantum).max(0.0) * 1e3, upper * 1e3],
            time: on.start(),
        }
    };
    supply.on.iter().filter_map(settled).map(reading).collect()
}
