//! How much a supply varies once it has settled, apart from the instrument's own noise.

use super::rail::{Rail, Window};
use super::reading::Reading;
use super::trace::Trace;
use crate::power::span::{MS, Span, gaps};

/// A supply has settled this many times its ramp after that, and no sooner than this.
const SETTLING_RAMPS: f64 = 2.0;
const SETTLING: f64 = 1.0 * MS;
/// Fewer samples than this say nothing of ripple or noise.
const LEAST_SAMPLES: f64 = 32.0;
/// The extremes of so many samples of noise may be this much further apart than those of others.
const CHANCE: f64 = 1.25;

/// For each time that `supply` is on and settled: the least and the most that its ripple can be,
/// peak to peak in mV. The noise is what the trace has while the supply is off.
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
        rail.within(inner).filter(|own| own.samples() >= LEAST_SAMPLES)
    };
    let noise = gaps(&supply.live)
        .iter()
        .filter_map(settled)
        .min_by(|a, b| a.variance().total_cmp(&b.variance()));
    let reading = |on: Window| {
        let most = on.peak_to_peak();
        let least = match noise {
            // No ripple has more power for its height than a square one.
            Some(off) => (most - CHANCE * off.peak_to_peak())
                .max(2.0 * (on.variance() - off.variance()).max(0.0).sqrt()),
            None => most,
        };
        Reading {
            range: [least.min(most - rail.quantum).max(0.0) * 1e3, most * 1e3],
            time: on.start(),
        }
    };
    supply.on.iter().filter_map(settled).map(reading).collect()
}
