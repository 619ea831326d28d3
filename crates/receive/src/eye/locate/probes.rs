//! What a trace's volts say of how it was probed.

use std::ops::ControlFlow;

use lvdssim_wave::{Net, ReadError, Samples, Signal, Traces};

/// A trace whose range is less than this many volts has only noise.
const NOISE: f32 = 0.08;
/// A wire of a link is above this many volts at times, and no differential probe rests there.
const WIRE: f32 = 0.8;
/// Nor is it ever above this many; and below these, its driver is off.
const HIGHEST_WIRE: f32 = 2.2;
const OFF: f32 = 0.4;
/// A wire's undershoot is less than this share of its peak.
const UNDERSHOOT: f32 = 0.25;
/// The levels of a wire are where this share of its samples is further out.
const OUTLIERS: f64 = 0.002;
const BINS: usize = 1024;
/// The samples by which two traces are held against each other, at most.
const COMPARED: u64 = 1 << 17;

/// A trace of volts.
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

    pub fn moves(&self) -> bool {
        self.range[1] - self.range[0] > NOISE
    }

    /// Whether it goes about as far below zero as above.
    pub fn is_bipolar(&self) -> bool {
        self.range[0] < -UNDERSHOOT * self.range[1] && self.range[1] > -UNDERSHOOT * self.range[0]
    }

    /// Whether, by itself, it is one wire against ground and not a difference of two.
    pub fn is_wire(&self) -> bool {
        self.range[1] > WIRE && !self.is_bipolar()
    }

    /// Whether its volts are those of a wire of a link, and not of a supply or of logic.
    pub fn is_link_wire(&self) -> bool {
        self.is_wire() && self.range[1] < HIGHEST_WIRE
    }

    /// The volts midway between its two levels.
    pub fn middle(&self, traces: &Traces) -> Result<f32, ReadError> {
        let [least, most] = self.range;
        let (floor, mut counts) = (if most < HIGHEST_WIRE { OFF } else { least }, [0_u64; BINS]);
        let scale = (BINS - 1) as f32 / (most - least);
        traces.each_sample(self.net(), |_, value| {
            counts[(((value - least) * scale) as usize).min(BINS - 1)] += u64::from(value >= floor);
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
        Ok(least + (low.unwrap_or(0) + high.unwrap_or(0) + 1) as f32 / 2.0 / scale)
    }
}

/// For each two of `probes`, from -1 to 1, how alike their steps are. Steps are held against each
/// other, not volts, since P and N rise together when their driver comes on.
pub(super) fn likeness(traces: &Traces, probes: &[Probe]) -> Result<Vec<Vec<f64>>, ReadError> {
    /// Steps are over so many samples, so that some are more than noise at any rate.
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
