//! Infers from the voltages of a trace how it was probed.

use std::ops::ControlFlow;

use lvdssim_wave::{Net, ReadError, Samples, Signal, Traces};

/// A trace whose range is less than this many volts has only noise.
const NOISE: f32 = 0.08;
/// A wire of a link exceeds this many volts at times. A differential probe does not stay this high.
const WIRE: f32 = 0.8;
/// A wire of a link never reaches this many volts.
const HIGHEST_WIRE: f32 = 2.2;
/// Below this many volts, the driver of a wire is off.
const OFF: f32 = 0.4;
/// A wire's undershoot is less than this fraction of its peak.
const UNDERSHOOT: f32 = 0.25;
/// To find the two levels of a wire, this fraction of its samples is ignored at each extreme.
const OUTLIERS: f64 = 0.002;
const BINS: usize = 1024;
/// The approximate maximum number of samples that are used to correlate two traces.
const COMPARED: u64 = 1 << 17;

/// A trace that has voltages.
#[derive(Clone)]
pub(super) struct Probe {
    pub signal: Signal,
    range: [f32; 2],
}

impl Probe {
    pub fn new(signal: &Signal, range: [f32; 2]) -> Probe {
        Probe { signal: signal.clone(), range }
    }

    pub fn net(&self) -> Net {
        self.signal.net()
    }

    pub fn toggles(&self) -> bool {
        self.range[1] - self.range[0] > NOISE
    }

    /// True if the trace goes well below zero and well above zero.
    pub fn is_bipolar(&self) -> bool {
        self.range[0] < -UNDERSHOOT * self.range[1] && self.range[1] > -UNDERSHOOT * self.range[0]
    }

    /// True if the trace looks like one wire measured against ground, and not like P minus N.
    pub fn is_wire(&self) -> bool {
        self.range[1] > WIRE && !self.is_bipolar()
    }

    /// True if the trace has the voltages of a link's wire, and not those of a supply or of logic.
    pub fn is_link_wire(&self) -> bool {
        self.is_wire() && self.range[1] < HIGHEST_WIRE
    }

    /// The voltage midway between the two levels of the trace.
    pub fn middle(&self, traces: &Traces) -> Result<f32, ReadError> {
        let [min, max] = self.range;
        let floor = if max < HIGHEST_WIRE { OFF } else { min };
        let mut counts = [0_u64; BINS];
        let scale = (BINS - 1) as f32 / (max - min);
        traces.each_sample(self.net(), |_, value| {
            counts[(((value - min) * scale) as usize).min(BINS - 1)] += u64::from(value >= floor);
        })?;
        let outliers = (counts.iter().sum::<u64>() as f64 * OUTLIERS) as u64;
        let passes = || {
            let mut sum = 0;
            move |&count: &u64| {
                sum += count;
                sum > outliers
            }
        };
        let [low, high] = [counts.iter().position(passes()), counts.iter().rposition(passes())];
        Ok(min + (low.unwrap_or(0) + high.unwrap_or(0) + 1) as f32 / 2.0 / scale)
    }
}

/// The correlation matrix of `probes`, with values from -1 to 1. It correlates changes of voltage
/// and not the voltages themselves, since P and N rise together when their driver turns on.
pub(super) fn correlation(traces: &Traces, probes: &[Probe]) -> Result<Vec<Vec<f64>>, ReadError> {
    /// Changes are taken over these numbers of samples, so that some exceed the noise at any sample
    /// rate.
    const LAGS: [usize; 3] = [7, 61, 509];
    let nets: Vec<Net> = probes.iter().map(Probe::net).collect();
    let samples = nets.iter().filter_map(|&net| traces.trace(net)).map(|trace| trace.samples).max();
    let stride = (samples.unwrap_or(0) / COMPARED) as usize | 1;
    let mut sums = vec![vec![0.0; nets.len()]; nets.len()];
    traces.samples(&nets, |Samples { times, values, .. }| {
        for lag in LAGS.map(|lag| lag.min(times.len() / 4).max(1)) {
            for (column, sums) in values.iter().zip(&mut sums) {
                for (other, sum) in values.iter().zip(sums) {
                    let product = |at: usize| {
                        f64::from(column[at] - column[at - lag])
                            * f64::from(other[at] - other[at - lag])
                    };
                    *sum += (lag..times.len()).step_by(stride).map(product).sum::<f64>();
                }
            }
        }
        ControlFlow::Continue(())
    })?;
    let row = |first: usize| {
        (0..nets.len())
            .map(|other| sums[first][other] / (sums[first][first] * sums[other][other]).sqrt())
            .collect()
    };
    Ok((0..nets.len()).map(row).collect())
}
