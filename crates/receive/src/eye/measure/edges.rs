//! A first look at a pair: how large it is, and when it changes.

use std::ops::ControlFlow;

use lvdssim_wave::{ReadError, Traces};

use crate::eye::pair::Pair;

/// An edge goes from this share of the amplitude on one side of zero to as much on the other, so
/// that noise makes none.
const HYSTERESIS: f32 = 0.25;
/// The edges that are kept, to tell the rate and the shape by.
const KEPT_EDGES: usize = 4096;

#[derive(Debug, Clone, Copy)]
pub(in crate::eye) struct Edge {
    /// When P and N cross; or midway, if noise has them cross more than once.
    pub time: f64,
    pub is_rising: bool,
    /// From the sample before that to the one after it.
    pub step: f64,
}

#[derive(Debug, Clone)]
pub(in crate::eye) struct Survey {
    pub pair: Pair,
    /// The usual size of P minus N while it is not zero, and the largest.
    pub amplitude: f32,
    pub peak: f32,
    /// The first edges.
    pub edges: Vec<Edge>,
}

impl Survey {
    pub fn of(traces: &Traces, pair: Pair) -> Result<Survey, ReadError> {
        let (mut sum, mut squares, mut peak) = (0.0, 0.0, 0.0);
        pair.each_block(traces, |_, volts, _| {
            // Eight sums apart are taken side by side.
            let (mut sums, mut powers, mut peaks) = ([0.0_f32; 8], [0.0_f32; 8], [0.0_f32; 8]);
            let (chunks, rest) = volts.as_chunks::<8>();
            let padded = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0.0));
            for chunk in chunks.iter().chain([&padded]) {
                for (at, size) in chunk.iter().map(|volts| volts.abs()).enumerate() {
                    (sums[at], powers[at]) = (sums[at] + size, powers[at] + size * size);
                    peaks[at] = if size > peaks[at] { size } else { peaks[at] };
                }
            }
            sum += sums.into_iter().map(f64::from).sum::<f64>();
            squares += powers.into_iter().map(f64::from).sum::<f64>();
            peak = peaks.into_iter().fold(peak, f32::max);
            ControlFlow::Continue(())
        })?;
        let amplitude = if sum > 0.0 { (squares / sum) as f32 } else { 0.0 };
        let (mut survey, mut edges) =
            (Survey { pair, amplitude, peak, edges: Vec::new() }, Vec::new());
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
        let (mut is_high, mut crossings) = (None, None::<(f64, f64, f64)>);
        self.pair.walk(traces, |segment| {
            if segment.crosses(0.0) {
                let time = segment.time_of(0.0);
                let first = crossings.map_or(time, |(first, ..)| first);
                crossings = Some((first, time, segment.length()));
            }
            let volts = segment.1.volts;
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

    /// The usual time between the samples around an edge.
    pub fn step(&self) -> Option<f64> {
        quantile(self.edges.iter().map(|edge| edge.step), 0.5)
    }

    /// The time from each edge to the next.
    pub fn pulses(&self) -> impl Iterator<Item = f64> + Clone {
        self.edges.windows(2).map(|two| two[1].time - two[0].time)
    }
}

/// The value that this `share` of `values` is below.
pub(in crate::eye) fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get((values.len() as f64 * share) as usize).copied()
}
