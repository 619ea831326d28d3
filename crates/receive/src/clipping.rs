//! Detects whether a trace was clipped, that is, went outside the instrument's range.
//!
//! Few file formats mark clipping. But a clipped trace stays at exactly its minimum or maximum
//! value (an extreme), which an unclipped trace with noise never does. A simulated trace may stay
//! at an extreme too. It is recognized because it has no noise and does not fill the range of an
//! analog-to-digital converter (ADC).

use std::ops::ControlFlow;

use lvdssim_wave::{Net, ReadError, Samples, Traces};

/// The number of bins into which a trace's range is divided.
const BINS: usize = 256;
/// A trace rests at an extreme if more than one sample in this many repeats that extreme. Those
/// samples must also outnumber the samples near the extreme, which are within [`NEAR_BINS`] bins of
/// it, or within the ADC's rounding if that is more.
const RESTING_ONE_IN: u64 = 200;
const NEAR_BINS: usize = 4;
/// A change of less than this many ADC steps is rounding, not noise.
const ROUNDING: f32 = 1.5;
/// A trace is noisy if noise appears in more than one in this many samples between the extremes.
const NOISY_ONE_IN: u64 = 50;
/// A change of less than this fraction of the range is the slow part of an edge, or an intermediate
/// level.
const SLOW_STEP: f32 = 0.04;
/// Two changes are different if they differ by this fraction of the range, plus the rounding.
const MIN_DIFFERENCE: f32 = 0.008;
/// If an edge settles smoothly, its last change is at most this fraction of the change before.
const SETTLING_RATIO: f32 = 0.6;
/// A property of the edges counts if it occurs in more than one in this many cases.
const EDGES_ONE_IN: u64 = 10;
/// A condition that is true fewer times than this never counts.
const MIN_HITS: u64 = 16;

/// The full-scale ranges of common ADCs, in steps.
const FULL_SCALES: [f32; 4] = [255.0, 1023.0, 4095.0, 65_535.0];
/// The number of steps by which an instrument's range may differ from a full scale.
const SPARE_CODES: f32 = 2.0;
/// The number of samples between the extremes from which the ADC's step is estimated.
const STEP_SAMPLES: usize = 4096;

/// A trace that rests at an extreme.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rest {
    pub volts: f32,
    /// True if the instrument's range certainly clipped the trace. False if the flat part could
    /// also be the noise-free level of a simulation.
    pub is_clipped: bool,
}

/// Which extremes can count as clipping.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sides {
    Both,
    /// Only the maximum. A supply that is off can be at the bottom of the screen without clipping.
    Top,
}

/// The extreme at which the trace of `net` rests or is marked as over range, if there is one.
pub(crate) fn rest(traces: &Traces, net: Net, sides: Sides) -> Result<Option<Rest>, ReadError> {
    let Some(trace) = traces.trace(net) else { return Ok(None) };
    let [min, max] = trace.range;
    if !trace.is_over_range && (min == max || !trace.is_even) {
        return Ok(None);
    }
    let mut rests = [0_u64; 2];
    let mut near = [0_u64; 2];
    let adc_step = adc_step(traces, net, trace.range)?;
    let reach = ((max - min) * NEAR_BINS as f32 / BINS as f32).max(ROUNDING * adc_step);
    traces.samples(&[net], |Samples { values, .. }| {
        for (side, extreme) in trace.range.into_iter().enumerate() {
            let steps = values[0].iter().zip(&values[0][1..]);
            let at_extreme =
                steps.clone().map(|(&a, &b)| u32::from((a == extreme) & (b == extreme)));
            let beside =
                steps.map(|(&a, _)| u32::from((a != extreme) & ((a - extreme).abs() <= reach)));
            rests[side] += u64::from(at_extreme.sum::<u32>());
            near[side] += u64::from(beside.sum::<u32>());
        }
        ControlFlow::Continue(())
    })?;
    let [bottom, top] =
        [0, 1].map(|side| rests[side] > near[side] && rests[side] * RESTING_ONE_IN > trace.samples);
    let volts = if top || !bottom && rests[1] >= rests[0] { max } else { min };
    let is_marked = trace.is_over_range && (sides == Sides::Both || volts == max);
    if is_marked || !(top || bottom && sides == Sides::Both) {
        return Ok(is_marked.then_some(Rest { volts, is_clipped: true }));
    }
    let fills_converter =
        FULL_SCALES.iter().any(|codes| ((max - min) / adc_step - codes).abs() <= SPARE_CODES);
    let is_clipped = top && bottom && fills_converter
        || is_measured(traces, net, trace.range, ROUNDING * adc_step)?;
    Ok(Some(Rest { volts, is_clipped }))
}

/// Estimates the ADC's step in volts, as the mean of the smallest gaps between sample values.
fn adc_step(traces: &Traces, net: Net, [min, max]: [f32; 2]) -> Result<f32, ReadError> {
    let mut values = Vec::new();
    traces.samples(&[net], |samples| {
        values.extend(samples.values[0].iter().filter(|&&value| min < value && value < max));
        if values.len() < STEP_SAMPLES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    values.extend([min, max]);
    values.sort_by(f32::total_cmp);
    values.dedup();
    let gaps = values.windows(2).map(|two| two[1] - two[0]);
    let smallest = gaps.clone().fold(f32::MAX, f32::min);
    let single = gaps.filter(|&gap| gap < ROUNDING * smallest);
    Ok(single.clone().sum::<f32>() / single.count() as f32)
}

/// Counts how often a condition was true, and how often it was tested.
#[derive(Default)]
struct Ratio {
    hits: u64,
    total: u64,
}

impl Ratio {
    fn add(&mut self, is_hit: bool) {
        self.hits += u64::from(is_hit);
        self.total += 1;
    }

    fn is_above(&self, one_in: u64) -> bool {
        self.hits >= MIN_HITS && self.hits * one_in > self.total
    }
}

/// True if the samples between the extremes look measured rather than simulated. That is so if they
/// zigzag with noise. It is also so if they cover only the steep middles of edges, and those edges
/// either vary in slope, or are curved but reach the extreme without slowing down.
fn is_measured(
    traces: &Traces,
    net: Net,
    [min, max]: [f32; 2],
    rounding: f32,
) -> Result<bool, ReadError> {
    let range = max - min;
    let mut window = [min; 4];
    let mut last_steps = [[f32::NAN; BINS]; 4];
    let middle = min.midpoint(max);
    let [mut zigzags, mut slow, mut scattered, mut curved, mut abrupt]: [Ratio; 5] =
        Default::default();
    let differ = |a, b| differ(a, b, [min, max], rounding);
    traces.each_sample(net, |_, value| {
        window = [window[1], window[2], window[3], value];
        let [first, second, step] = [0, 1, 2].map(|at| window[at + 1] - window[at]);
        match window.map(|value| min < value && value < max) {
            [_, has_three_samples, true, true] => {
                zigzags.add(first * second < 0.0 && second * step < 0.0 && second.abs() > rounding);
                slow.add(step.abs() < SLOW_STEP * range);
                // Of the two samples, the one nearer to the middle gives the position on the edge
                // more precisely.
                let is_later = (value - middle).abs() < (window[2] - middle).abs();
                let kind = 2 * usize::from(step > 0.0) + usize::from(is_later);
                let place = window[2 + usize::from(is_later)];
                let last = &mut last_steps[kind][bin(place, [min, max])];
                scattered.add(differ(step, std::mem::replace(last, step)));
                if has_three_samples {
                    curved.add(differ(step, second));
                }
            }
            [_, true, true, false] => {
                abrupt.add(step.abs() > rounding + SETTLING_RATIO * second.abs())
            }
            _ => {}
        }
    })?;
    let has_cut_edges = scattered.is_above(EDGES_ONE_IN)
        || curved.is_above(EDGES_ONE_IN) && abrupt.is_above(EDGES_ONE_IN);
    Ok(zigzags.is_above(NOISY_ONE_IN) || has_cut_edges && !slow.is_above(NOISY_ONE_IN))
}

/// True if two complementary wires have independent noise where neither is at an extreme. This
/// works even if each edge has only one sample.
pub(crate) fn have_noise(traces: &Traces, nets: [Net; 2]) -> Result<bool, ReadError> {
    let [Some(p), Some(n)] = nets.map(|net| traces.trace(net).map(|trace| trace.range)) else {
        return Ok(false);
    };
    let rounding = ROUNDING * adc_step(traces, nets[0], p)?.max(adc_step(traces, nets[1], n)?);
    let mut scattered = Ratio::default();
    let mut last_sums = [[f32::NAN; BINS]; 2];
    let mut before = 0.0;
    traces.samples(&nets, |Samples { values, .. }| {
        for (&value, &other) in values[0].iter().zip(&values[1]) {
            let is_rising = value > std::mem::replace(&mut before, value);
            if p[0] < value && value < p[1] && n[0] < other && other < n[1] {
                let last = &mut last_sums[usize::from(is_rising)][bin(value, p)];
                scattered.add(differ(
                    value + other,
                    std::mem::replace(last, value + other),
                    p,
                    rounding,
                ));
            }
        }
        ControlFlow::Continue(())
    })?;
    Ok(scattered.is_above(EDGES_ONE_IN))
}

fn bin(value: f32, [min, max]: [f32; 2]) -> usize {
    (((value - min) / (max - min) * BINS as f32) as usize).min(BINS - 1)
}

fn differ(a: f32, b: f32, [min, max]: [f32; 2], rounding: f32) -> bool {
    (a - b).abs() > rounding + MIN_DIFFERENCE * (max - min)
}
