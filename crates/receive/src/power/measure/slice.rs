//! Converts an instrument's trace of a logic signal or of a lane to the times when it is on.

use lvdssim_wave::{Net, ReadError, Traces};

use super::clock::{CLOCK_PULSES, High, SHORTEST_STOP, SLOWEST_PULSE};
use crate::power::span::Span;

/// A trace that stays below this many volts is never high.
const MIN_HIGH: f32 = 0.8;
/// The logic threshold is half of the trace's peak, but at most this many volts.
const THRESHOLD: f32 = 1.5;
/// The level changes only when the trace is past the threshold by this fraction of the threshold.
const HYSTERESIS: f32 = 0.2;

/// A lane toggles when its voltage reverses direction by more than twice the noise, limited to this
/// range in volts. Even one wire of a pair exceeds the lower limit. Such a reversal is a "turn".
const TURN: [f32; 2] = [0.12, 0.3];
/// A trace with a range of `WIDE` volts comes from a 3.3 V pad. Its turns must exceed the fraction
/// `WIDE_TURN` of its range.
const WIDE: f32 = 2.0;
const WIDE_TURN: f32 = 0.35;
/// The noise is the smallest range of the trace in any block of this many samples.
const QUIET_SAMPLES: usize = 256;
/// If an instrument samples more slowly than the clock runs, the clock can look constant for up to
/// this many samples.
const RESTING_SAMPLES: f64 = 24.0;
/// Longer pulses belong to a slow clock if their lengths match within this fraction.
const SIMILAR: f64 = 0.3;

/// Calls `visit` with the time and the new level of each change of a trace, whose maximum is `peak`
/// volts. The first call has the initial level, at a time of minus infinity.
pub(super) fn levels(
    traces: &Traces,
    net: Net,
    peak: f32,
    mut visit: impl FnMut(f64, bool),
) -> Result<(), ReadError> {
    let middle = (peak.max(MIN_HIGH) / 2.0).min(THRESHOLD);
    let mut level = None;
    let mut last = (0.0, f32::NAN);
    let mut crossed = f64::NEG_INFINITY;
    traces.each_sample(net, |time, value| {
        let (last_time, last_value) = last;
        let is_high = value > middle && peak >= MIN_HIGH;
        if level.is_some() && (last_value > middle) != (value > middle) {
            crossed = last_time
                + (time - last_time) * f64::from((middle - last_value) / (value - last_value));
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

/// The spans in which a lane toggles, however slowly it is sampled. `step` is the time between
/// samples. It stops adding spans once there are more than `max_bursts`.
pub(super) fn bursts(
    traces: &Traces,
    net: Net,
    [min, peak]: [f32; 2],
    step: f64,
    max_bursts: usize,
) -> Result<Vec<High>, ReadError> {
    let turn = match peak - min {
        range if range >= WIDE => WIDE_TURN * range,
        _ => (2.0 * noise(traces, net)?).clamp(TURN[0], TURN[1]),
    };
    let mut bursts = Vec::new();
    let mut burst = Burst::default();
    let mut extreme = f32::NAN;
    let mut direction = 0.0;
    traces.each_sample(net, |time, value| {
        let change = value - extreme;
        if change.abs() > turn && change * direction <= 0.0 {
            extreme = value;
            direction = change.signum();
            let ended = burst.add(time, (RESTING_SAMPLES * step).max(SHORTEST_STOP));
            if bursts.len() <= max_bursts {
                bursts.extend(ended);
            }
        } else if extreme.is_nan() || change * direction > 0.0 {
            extreme = value;
        }
    })?;
    bursts.extend(burst.high());
    Ok(bursts)
}

fn noise(traces: &Traces, net: Net) -> Result<f32, ReadError> {
    let mut quietest = f32::MAX;
    let mut range = [f32::MAX, f32::MIN];
    let mut count = 0;
    traces.each_sample(net, |_, value| {
        range = [range[0].min(value), range[1].max(value)];
        count += 1;
        if count == QUIET_SAMPLES {
            quietest = quietest.min(range[1] - range[0]);
            range = [f32::MAX, f32::MIN];
            count = 0;
        }
    })?;
    Ok(quietest)
}

/// A series of turns that follow each other closely, or at even distances.
#[derive(Default)]
struct Burst {
    start: f64,
    turns: u64,
    /// The times of the last three turns, the latest first. They may belong to an earlier burst.
    last: [Option<f64>; 3],
}

impl Burst {
    /// Adds a turn. If the turn starts a new burst, this returns the previous burst.
    fn add(&mut self, time: f64, longest_rest: f64) -> Option<High> {
        let (is_close, is_even) = match self.last {
            [Some(a), Some(b), Some(c)] => (
                time - a <= longest_rest,
                time - a <= SLOWEST_PULSE && ((time - a) / (b - c) - 1.0).abs() <= SIMILAR,
            ),
            [a, ..] => (a.is_some_and(|a| time - a <= longest_rest), false),
        };
        let ended = if is_close || is_even { None } else { self.high() };
        if !is_close && !is_even {
            self.start = time;
            self.turns = 0;
        } else if !is_close && self.turns == 1 {
            // This turn shows that two earlier turns also belong to the burst.
            self.start = self.last[2].unwrap_or(self.start);
            self.turns = 3;
        }
        self.turns += 1;
        self.last = [Some(time), self.last[0], self.last[1]];
        ended
    }

    fn high(&self) -> Option<High> {
        let span = Span { start: self.start, end: self.last[0]? };
        let pulses = self.turns / 2;
        (pulses >= CLOCK_PULSES).then_some(High { span, pulses })
    }
}
