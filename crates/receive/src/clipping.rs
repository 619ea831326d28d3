//! Whether a trace left the instrument's range.
//!
//! Few formats say so. But a clipped trace rests at exactly its extreme, which one with noise never
//! does otherwise. A computed trace may rest there too, and is told by having no noise and by
//! not filling a converter's range.

use std::ops::ControlFlow;

use lvdssim_wave::{Net, ReadError, Samples, Traces};

/// The parts of the range that are told apart.
const BINS: usize = 256;
/// A trace rests at an extreme if more than one sample in this many repeats it, and if those are
/// more than the samples in these bins, or the converter's step, next to it.
const RESTING: u64 = 200;
const NEAR_BINS: usize = 4;
/// Steps of less than this many of the converter's are its rounding, and not noise.
const ROUNDING: f32 = 1.5;
/// Noise shows in more than one sample in this many that are off the extremes.
const NOISY: u64 = 50;
/// A step of less than this share of the range is the slow part of an edge, or a level between.
const GENTLE: f32 = 0.04;
/// Two steps differ if they do by this share of the range, beyond the rounding.
const DIFFERENT: f32 = 0.008;
/// An edge that eases into its level is, a sample before, at most this share of a step from it.
const EASING: f32 = 0.6;
/// What edges do counts if they do it in more than one case in this many, and this often.
const OFTEN: u64 = 10;
const LEAST_CASES: u64 = 16;

/// The codes of the usual converters, from their least to their most; and by how many a maker may
/// stay inside those.
const FULL_SCALES: [f32; 4] = [255.0, 1023.0, 4095.0, 65_535.0];
const SPARE_CODES: f32 = 2.0;
/// The values off the extremes by which the converter's step is told.
const WITNESSES: usize = 4096;

/// A trace that rests at an extreme.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rest {
    pub volts: f32,
    /// If not, nothing tells it from a computed trace.
    pub is_clipped: bool,
}

/// Which extremes count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sides {
    Both,
    /// A supply that is off may well be at the bottom of the screen.
    Top,
}

pub(crate) fn rest(traces: &Traces, net: Net, sides: Sides) -> Result<Option<Rest>, ReadError> {
    let Some(trace) = traces.trace(net) else { return Ok(None) };
    let [least, most] = trace.range;
    if !trace.is_over_range && (least == most || !trace.is_even) {
        return Ok(None);
    }
    let (mut rests, mut near) = ([0_u64; 2], [0_u64; 2]);
    let quantum = quantum(traces, net, trace.range)?;
    let reach = ((most - least) * NEAR_BINS as f32 / BINS as f32).max(ROUNDING * quantum);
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
        [0, 1].map(|side| rests[side] > near[side] && rests[side] * RESTING > trace.samples);
    let volts = if top || !bottom && rests[1] >= rests[0] { most } else { least };
    let is_marked = trace.is_over_range && (sides == Sides::Both || volts == most);
    if is_marked || !(top || bottom && sides == Sides::Both) {
        return Ok(is_marked.then_some(Rest { volts, is_clipped: true }));
    }
    let fills_converter =
        FULL_SCALES.iter().any(|codes| ((most - least) / quantum - codes).abs() <= SPARE_CODES);
    let is_clipped = top && bottom && fills_converter
        || is_measured(traces, net, trace.range, ROUNDING * quantum)?;
    Ok(Some(Rest { volts, is_clipped }))
}

/// The converter's step: the mean of the least gaps between the values that are off the extremes.
fn quantum(traces: &Traces, net: Net, [least, most]: [f32; 2]) -> Result<f32, ReadError> {
    let mut values = Vec::new();
    traces.samples(&[net], |samples| {
        values.extend(samples.values[0].iter().filter(|&&value| least < value && value < most));
        if values.len() < WITNESSES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    values.extend([least, most]);
    values.sort_by(f32::total_cmp);
    values.dedup();
    let gaps = values.windows(2).map(|two| two[1] - two[0]);
    let smallest = gaps.clone().fold(f32::MAX, f32::min);
    let single = gaps.filter(|&gap| gap < ROUNDING * smallest);
    Ok(single.clone().sum::<f32>() / single.count() as f32)
}

/// How often something was so, of how often it could have been.
#[derive(Default)]
struct Share {
    cases: u64,
    chances: u64,
}

impl Share {
    fn add(&mut self, is_so: bool) {
        (self.cases, self.chances) = (self.cases + u64::from(is_so), self.chances + 1);
    }

    fn is_above(&self, one_in: u64) -> bool {
        self.cases >= LEAST_CASES && self.cases * one_in > self.chances
    }
}

/// Whether the samples off the extremes are those of a measured trace. They zigzag with noise; or
/// they are only the steep middles of edges, which are never twice alike, or bend and yet run
/// into the extreme at full speed.
fn is_measured(
    traces: &Traces,
    net: Net,
    [least, most]: [f32; 2],
    rounding: f32,
) -> Result<bool, ReadError> {
    let (range, mut window, mut last_steps) = (most - least, [least; 4], [[f32::NAN; BINS]; 4]);
    let middle = least.midpoint(most);
    let [mut zigzags, mut gentle, mut scattered, mut bent, mut abrupt]: [Share; 5] =
        Default::default();
    let differ = |a, b| differ(a, b, [least, most], rounding);
    traces.each_sample(net, |_, value| {
        window = [window[1], window[2], window[3], value];
        let [first, second, step] = [0, 1, 2].map(|at| window[at + 1] - window[at]);
        match window.map(|value| least < value && value < most) {
            [_, goes_on, true, true] => {
                zigzags.add(first * second < 0.0 && second * step < 0.0 && second.abs() > rounding);
                gentle.add(step.abs() < GENTLE * range);
                // Of the two samples, the one nearer to the middle tells best where on an edge they are.
                let is_later = (value - middle).abs() < (window[2] - middle).abs();
                let (kind, place) = (
                    2 * usize::from(step > 0.0) + usize::from(is_later),
                    window[2 + usize::from(is_later)],
                );
                let last = &mut last_steps[kind][bin(place, [least, most])];
                scattered.add(differ(step, std::mem::replace(last, step)));
                if goes_on {
                    bent.add(differ(step, second));
                }
            }
            [_, true, true, false] => abrupt.add(step.abs() > rounding + EASING * second.abs()),
            _ => {}
        }
    })?;
    let is_cut = scattered.is_above(OFTEN) || bent.is_above(OFTEN) && abrupt.is_above(OFTEN);
    Ok(zigzags.is_above(NOISY) || is_cut && !gentle.is_above(NOISY))
}

/// Whether two wires that mirror each other have noise of their own where neither is at an extreme.
/// That shows even on edges that have one sample.
pub(crate) fn have_noise(traces: &Traces, nets: [Net; 2]) -> Result<bool, ReadError> {
    let [Some(p), Some(n)] = nets.map(|net| traces.trace(net).map(|trace| trace.range)) else {
        return Ok(false);
    };
    let rounding = ROUNDING * quantum(traces, nets[0], p)?.max(quantum(traces, nets[1], n)?);
    let (mut scattered, mut last_sums, mut before) = (Share::default(), [[f32::NAN; BINS]; 2], 0.0);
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
    Ok(scattered.is_above(OFTEN))
}

fn bin(value: f32, [least, most]: [f32; 2]) -> usize {
    (((value - least) / (most - least) * BINS as f32) as usize).min(BINS - 1)
}

fn differ(a: f32, b: f32, [least, most]: [f32; 2], rounding: f32) -> bool {
    (a - b).abs() > rounding + DIFFERENT * (most - least)
}
