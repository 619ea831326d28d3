//! The survey of a pair: its amplitude, and the times of its edges.

use std::ops::ControlFlow;

use lvdssim_wave::{ReadError, Traces};

use crate::eye::pair::Pair;

/// An edge must go from this fraction of the amplitude on one side of zero to the same fraction on
/// the other side, so that noise makes no edges.
const HYSTERESIS: f32 = 0.25;
/// The number of edges that are kept to measure the bit rate and the clock's shape.
const KEPT_EDGES: usize = 4096;

#[derive(Debug, Clone, Copy)]
pub(in crate::eye) struct Edge {
    /// The time at which P and N cross. If noise makes them cross several times, the time midway
    /// between the first and the last crossing.
    pub time: f64,
    pub is_rising: bool,
    /// The time between the two samples around the crossing.
    pub step: f64,
}

#[derive(Debug, Clone)]
pub(in crate::eye) struct Survey {
    pub pair: Pair,
    /// The typical magnitude of P minus N while it is not zero, in volts.
    pub amplitude: f32,
    /// The maximum magnitude of P minus N, in volts.
    pub peak: f32,
    /// The first edges, at most `KEPT_EDGES`.
    pub edges: Vec<Edge>,
}

impl Survey {
    pub fn of(traces: &Traces, pair: Pair) -> Result<Survey, ReadError> {
        let mut sum = 0.0;
        let mut squares = 0.0;
        let mut peak = 0.0;
        pair.each_block(traces, |_, volts, _| {
            // Eight separate accumulators let the compiler use SIMD.
            let [mut sums, mut powers, mut peaks] = [[0.0_f32; 8]; 3];
            let (chunks, rest) = volts.as_chunks::<8>();
            let padded = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0.0));
            for chunk in chunks.iter().chain([&padded]) {
                for (at, size) in chunk.iter().map(|volts| volts.abs()).enumerate() {
                    sums[at] += size;
                    powers[at] += size * size;
                    peaks[at] = if size > peaks[at] { size } else { peaks[at] };
                }
            }
            sum += sums.into_iter().map(f64::from).sum::<f64>();
            squares += powers.into_iter().map(f64::from).sum::<f64>();
            peak = peaks.into_iter().fold(peak, f32::max);
            ControlFlow::Continue(())
        })?;
        let amplitude = if sum > 0.0 { (squares / sum) as f32 } else { 0.0 };
        let mut survey = Survey { pair, amplitude, peak, edges: Vec::new() };
        let mut edges = Vec::new();
        survey.each_edge(traces, |edge| {
            edges.push(edge);
            if edges.len() < KEPT_EDGES {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        survey.edges = edges;
        Ok(survey)
    }

    pub fn each_edge(
        &self,
        traces: &Traces,
        mut visit: impl FnMut(Edge) -> ControlFlow<()>,
    ) -> Result<(), ReadError> {
        let far = HYSTERESIS * self.amplitude;
        let mut is_high = None;
        // Since the last clear level: the first and the last zero crossing, and the sample step.
        let mut crossings = None::<(f64, f64, f64)>;
        self.pair.walk(traces, |segment| {
            if segment.crosses(0.0) {
                let time = segment.time_of(0.0);
                let first = crossings.map_or(time, |(first, ..)| first);
                crossings = Some((first, time, segment.length()));
            }
            let volts = segment.end.volts;
            if volts.abs() > far
                && let (before, Some((first, last, step))) =
                    (is_high.replace(volts > 0.0), crossings.take())
                && before == Some(volts < 0.0)
            {
                return visit(Edge {
                    time: f64::midpoint(first, last),
                    is_rising: volts > 0.0,
                    step,
                });
            }
            ControlFlow::Continue(())
        })
    }

    /// The median time between the two samples around an edge.
    pub fn step(&self) -> Option<f64> {
        quantile(self.edges.iter().map(|edge| edge.step), 0.5)
    }

    /// The time from each edge to the next.
    pub fn pulses(&self) -> impl Iterator<Item = f64> + Clone {
        self.edges.windows(2).map(|two| two[1].time - two[0].time)
    }
}

/// The value below which the fraction `share` of `values` lies.
pub(in crate::eye) fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get((values.len() as f64 * share) as usize).copied()
}
