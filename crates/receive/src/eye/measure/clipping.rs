//! Whether a trace left the instrument's range.
//!
//! Few formats say so. But a clipped trace rests at exactly its extreme, which one with noise never
//! does otherwise. A computed trace may rest there too, and is told by having no noise.

use std::ops::ControlFlow;

use lvdssim_wave::{Net, ReadError, Samples, Traces};

/// The parts of the range that are told apart.
const BINS: usize = 256;
/// A trace rests at an extreme if more than one sample in this many repeats it, and if those are
/// more than the samples in these bins next to it.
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
const EASING: f32 = 0.55;
/// What edges do counts if they do it in more than one case in this many, and this often.
const OFTEN: u64 = 6;
const LEAST_CASES: u64 = 16;

/// The volts at which a trace is clipped, if it is.
pub(in crate::eye) fn level(traces: &Traces, net: Net) -> Result<Option<f32>, ReadError> {
    let Some(trace) = traces.trace(net) else { return Ok(None) };
    let [least, most] = trace.range;
    if least == most || !trace.is_even && !trace.is_over_range {
        return Ok(None);
    }
    let (mut rests, mut near) = ([0_u64; 2], [0_u64; 2]);
    let reach = (most - least) * NEAR_BINS as f32 / BINS as f32;
    traces.samples(&[net], |Samples { values, .. }| {
        for (side, extreme) in trace.range.into_iter().enumerate() {
            let steps = values[0].iter().zip(&values[0][1..]);
            let own = steps.clone().map(|(&a, &b)| u32::from((a == extreme) & (b == extreme)));
            let beside =
                steps.map(|(&a, _)| u32::from((a != extreme) & ((a - extreme).abs() <= reach)));
            rests[side] += u64::from(own.sum::<u32>());
            near[side] += u64::from(beside.sum::<u32>());
        }
        ControlFlow::Continue(())
    })?;
    let is_piled =
        (0..2).any(|side| rests[side] > near[side] && rests[side] * RESTING > trace.samples);
    let is_clipped = trace.is_over_range || is_piled && is_measured(traces, net, trace.range)?;
    Ok(is_clipped.then_some(trace.range[usize::from(rests[1] >= rests[0])]))
}

/// The least step from one sample to the next, which is the converter's.
fn quantum(traces: &Traces, net: Net) -> Result<f32, ReadError> {
    let (mut least, mut last) = (f32::MAX, f32::NAN);
    traces.each_sample(net, |_, value| {
        let step = (value - std::mem::replace(&mut last, value)).abs();
        least = if step > 0.0 && step < least { step } else { least };
    })?;
    Ok(least)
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
fn is_measured(traces: &Traces, net: Net, [least, most]: [f32; 2]) -> Result<bool, ReadError> {
    let rounding = ROUNDING * quantum(traces, net)?;
    let (range, mut window, mut last_steps) = (most - least, [least; 4], [[f32::NAN; BINS]; 2]);
    let [mut zigzags, mut gentle, mut scattered, mut bent, mut abrupt]: [Share; 5] =
        Default::default();
    let differ = |a: f32, b: f32| (a - b).abs() > rounding + DIFFERENT * range;
    traces.each_sample(net, |_, value| {
        window = [window[1], window[2], window[3], value];
        let [first, second, step] = [0, 1, 2].map(|at| window[at + 1] - window[at]);
        match window.map(|value| least < value && value < most) {
            [_, goes_on, true, true] => {
                zigzags.add(first * second < 0.0 && second * step < 0.0 && second.abs() > rounding);
                gentle.add(step.abs() < GENTLE * range);
                let bin = (((window[2] - least) / range * BINS as f32) as usize).min(BINS - 1);
                scattered.add(differ(
                    step,
                    std::mem::replace(&mut last_steps[usize::from(step > 0.0)][bin], step),
                ));
                if goes_on {
                    bent.add(differ(step, second));
                }
            }
            [_, true, true, false] => abrupt.add(step.abs() > EASING * second.abs()),
            _ => {}
        }
    })?;
    let is_cut = scattered.is_above(OFTEN) || bent.is_above(OFTEN) && abrupt.is_above(OFTEN);
    Ok(zigzags.is_above(NOISY) || is_cut && !gentle.is_above(NOISY))
}
