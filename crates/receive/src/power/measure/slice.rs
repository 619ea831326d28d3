//! When an instrument's trace of a logic signal or of a lane is on.

use lvdssim_wave::{Net, ReadError, Traces};

use super::clock::{CLOCK_PULSES, High, SHORTEST_STOP, SLOWEST_PULSE};
use crate::power::span::Span;

/// A trace that stays below this many volts is never high. Above that, it is high from half of its
/// peak, or from this many volts, give or take this share.
const LEAST_HIGH: f32 = 0.8;
const THRESHOLD: f32 = 1.5;
const HYSTERESIS: f32 = 0.2;

/// A lane toggles when it turns by this many volts, which one wire of a pair does; with a noisy
/// instrument, by twice its noise, up to the second figure.
const TURN: [f32; 2] = [0.12, 0.3];
/// A trace that spans this many volts is a 3.3 V pad's, and must turn by this share of them.
const WIDE: f32 = 2.0;
const WIDE_TURN: f32 = 0.35;
/// The noise is the least that a trace spans in this many samples.
const QUIET_SAMPLES: usize = 256;
/// An instrument that is slower than the clock sees it rest for up to this many samples.
const RESTING_SAMPLES: f64 = 24.0;
/// Or it sees a slow clock, whose pulses are alike within this share.
const ALIKE: f64 = 0.3;

/// Shows `visit` the first level of a trace that has this `peak`, at no time, and then each change.
pub(super) fn levels(
    traces: &Traces,
    net: Net,
    peak: f32,
    mut visit: impl FnMut(f64, bool),
) -> Result<(), ReadError> {
    let middle = (peak.max(LEAST_HIGH) / 2.0).min(THRESHOLD);
    let (mut level, mut last, mut crossed) = (None, (0.0, f32::NAN), f64::NEG_INFINITY);
    traces.each_sample(net, |time, value| {
        let is_high = value > middle && peak >= LEAST_HIGH;
        if level.is_some() && (last.1 > middle) != (value > middle) {
            crossed = last.0 + (time - last.0) * f64::from((middle - last.1) / (value - last.1));
        }
        if level
            .is_none_or(|level| level != is_high && (value - middle).abs() > HYSTERESIS * middle)
        {
            level = Some(is_high);
            visit(crossed, is_high);
        }
        last = (time, value);
    })
}

/// The times when a lane toggles, however slowly it is sampled: every `step`. No more than `most`
/// are kept.
pub(super) fn bursts(
    traces: &Traces,
    net: Net,
    [least, peak]: [f32; 2],
    step: f64,
    most: usize,
) -> Result<Vec<High>, ReadError> {
    let turn = match peak - least {
        range if range >= WIDE => WIDE_TURN * range,
        _ => (2.0 * noise(traces, net)?).clamp(TURN[0], TURN[1]),
    };
    let (mut bursts, mut burst) = (Vec::new(), Burst::default());
    let (mut extreme, mut direction) = (f32::NAN, 0.0);
    traces.each_sample(net, |time, value| {
        let change = value - extreme;
        if change.abs() > turn && change * direction <= 0.0 {
            (extreme, direction) = (value, change.signum());
            bursts.extend(
                burst
                    .add(time, (RESTING_SAMPLES * step).max(SHORTEST_STOP))
                    .filter(|_| bursts.len() <= most),
            );
        } else if extreme.is_nan() || change * direction > 0.0 {
            extreme = value;
        }
    })?;
    bursts.extend(burst.high());
    Ok(bursts)
}

fn noise(traces: &Traces, net: Net) -> Result<f32, ReadError> {
    let (mut quietest, mut range, mut count) = (f32::MAX, [f32::MAX, f32::MIN], 0);
    traces.each_sample(net, |_, value| {
        (range, count) = ([range[0].min(value), range[1].max(value)], count + 1);
        if count == QUIET_SAMPLES {
            (quietest, range, count) = (quietest.min(range[1] - range[0]), [f32::MAX, f32::MIN], 0);
        }
    })?;
    Ok(quietest)
}

/// Turns that follow each other closely, or evenly.
#[derive(Default)]
struct Burst {
    start: f64,
    turns: u64,
    /// The last three turns, of any burst, the latest first.
    last: [Option<f64>; 3],
}

impl Burst {
    /// Adds a turn. It returns the burst that has ended before, if one has.
    fn add(&mut self, time: f64, longest_rest: f64) -> Option<High> {
        let (is_close, is_even) = match self.last {
            [Some(a), Some(b), Some(c)] => (
                time - a <= longest_rest,
                time - a <= SLOWEST_PULSE && ((time - a) / (b - c) - 1.0).abs() <= ALIKE,
            ),
            [a, ..] => (a.is_some_and(|a| time - a <= longest_rest), false),
        };
        let ended = if is_close || is_even { None } else { self.high() };
        if !is_close && !is_even {
            (self.start, self.turns) = (time, 0);
        } else if !is_close && self.turns == 1 {
            // Only now are the two turns before seen to be part of it.
            (self.start, self.turns) = (self.last[2].unwrap_or(self.start), 3);
        }
        self.turns += 1;
        self.last = [Some(time), self.last[0], self.last[1]];
        ended
    }

    fn high(&self) -> Option<High> {
        let (span, pulses) = (Span { start: self.start, end: self.last[0]? }, self.turns / 2);
        (pulses >= CLOCK_PULSES).then_some(High { span, pulses })
    }
}
