//! An instrument's trace of a supply: a smoothed copy, and the statistics for its ripple.

use lvdssim_wave::{Net, ReadError, Traces};

use super::analog::Point;
use super::statistics::{peak_factor, variance_ratios};
use crate::clipping::{self, Sides};
use crate::power::span::Span;

/// Samples are fitted by one straight line while each is close to their mean. The allowed distance
/// is this many times the mean step between samples, which estimates the noise.
const NOISE_STEPS: f64 = 5.0;
/// The allowed distance is at least this fraction of the trace's range.
const TOLERANCE: f64 = 0.025;
/// A long trace is fitted by at least this many straight lines.
const STRETCHES: u64 = 2_000;
/// A long trace is cut into about this many windows, for its extremes and its noise.
const WINDOWS: u64 = 20_000;
/// White noise is estimated from samples that are 1 to this many steps apart.
const LAGS: usize = 8;
/// A trace is cut into this many parts to find its median noise.
const NOISE_PARTS: usize = 9;

/// The extremes and the variance of consecutive samples.
#[derive(Debug, Clone, Copy)]
pub(in crate::power) struct Window {
    span: Span,
    range: [f64; 2],
    count: f64,
    sum: f64,
    squares: f64,
    /// For each lag, the sum of the squared second differences.
    differences: [f64; LAGS],
}

impl Window {
    /// A window of one sample. `earlier` has the samples before it, the latest first.
    fn of(time: f64, value: f64, earlier: &[f64; 2 * LAGS]) -> Window {
        let difference = |index: usize| value - 2.0 * earlier[index] + earlier[2 * index + 1];
        Window {
            span: Span { start: time, end: time },
            range: [value; 2],
            count: 1.0,
            sum: value,
            squares: value * value,
            differences: std::array::from_fn(|index| difference(index).powi(2)),
        }
    }

    fn join(self, next: Window) -> Window {
        Window {
            span: Span { end: next.span.end, ..self.span },
            range: [self.range[0].min(next.range[0]), self.range[1].max(next.range[1])],
            count: self.count + next.count,
            sum: self.sum + next.sum,
            squares: self.squares + next.squares,
            differences: std::array::from_fn(|lag| self.differences[lag] + next.differences[lag]),
        }
    }

    pub fn start(self) -> f64 {
        self.span.start
    }

    pub fn samples(self) -> f64 {
        self.count
    }

    pub fn peak_to_peak(self) -> f64 {
        self.range[1] - self.range[0]
    }

    pub fn variance(self) -> f64 {
        (self.squares / self.count - (self.sum / self.count).powi(2)).max(0.0)
    }

    /// The part of the variance that earlier samples do not predict. A second difference has six
    /// times the variance of white noise at every lag, while a periodic signal nearly cancels at
    /// some lag.
    pub fn white_variance(self) -> f64 {
        self.differences.into_iter().fold(f64::INFINITY, f64::min) / (6.0 * self.count)
    }
}

pub(in crate::power) struct Rail {
    windows: Vec<Window>,
    /// True if the samples are evenly spaced, as an instrument's are. Unevenly spaced samples come
    /// from a simulator, and have no noise.
    pub is_even: bool,
    /// The smallest change between two samples in volts, which is the resolution of the converter.
    pub quantum: f64,
    /// The voltage at which the trace is clipped, if it is.
    pub clipped: Option<f32>,
}

impl Rail {
    /// Returns the rail, and its smoothed trace as points with straight lines between them. It
    /// stops adding points once there are more than `max_points`.
    pub(super) fn read(
        traces: &Traces,
        net: Net,
        max_points: usize,
    ) -> Result<(Rail, Vec<Point>), ReadError> {
        let (samples, range, is_even) = traces
            .trace(net)
            .map_or((0, [0.0; 2], false), |trace| (trace.samples, trace.range, trace.is_even));
        let mut windows = Vec::<Window>::new();
        let mut quantum = f64::MAX;
        let mut steps = 0.0;
        let mut earlier = None;
        traces.each_sample(net, |time, value| {
            let value = f64::from(value);
            let earlier = earlier.get_or_insert([value; 2 * LAGS]);
            let sample = Window::of(time, value, earlier);
            match windows.last_mut().filter(|open| (open.count as u64) < samples / WINDOWS) {
                Some(open) => *open = open.join(sample),
                None => windows.push(sample),
            }
            let step = (value - earlier[0]).abs();
            earlier.copy_within(..2 * LAGS - 1, 1);
            earlier[0] = value;
            if step > 0.0 {
                quantum = quantum.min(step);
                steps += step;
            }
        })?;

        // A simulator has no noise, and writes only the points that it needs.
        let noise = NOISE_STEPS * steps / samples as f64;
        let tolerance =
            if is_even { noise.max(TOLERANCE * f64::from(range[1] - range[0])) } else { 0.0 };
        let longest = (samples / STRETCHES).max(1) as f64;
        let mut points = Vec::new();
        let mut line = Line::default();
        traces.each_sample(net, |time, value| {
            let value = f64::from(value);
            let continues = line.count < longest
                && (value * line.count - line.values).abs() <= tolerance * line.count;
            if !continues && points.len() <= max_points {
                points.extend(std::mem::take(&mut line).ends());
            }
            line.add(time, value);
        })?;
        points.extend(line.ends());
        let quantum = if is_even && steps > 0.0 { quantum } else { 0.0 };
        let clipped = clipping::rest(traces, net, Sides::Top)?.filter(|rest| rest.is_clipped);
        Ok((Rail { windows, is_even, quantum, clipped: clipped.map(|rest| rest.volts) }, points))
    }

    /// The maximum error of a sample from white noise, in volts. It is estimated from the median of
    /// the trace's parts, so ramps and dips do not count as noise.
    pub fn noise_peak(&self) -> f64 {
        if !self.is_even {
            return 0.0;
        }
        let join = |windows: &[Window]| windows.iter().copied().reduce(Window::join);
        let part_length = (self.windows.len() / NOISE_PARTS).max(1);
        let mut parts: Vec<Window> =
            self.windows.chunks_exact(part_length).filter_map(join).collect();
        parts.sort_by(|a, b| a.white_variance().total_cmp(&b.white_variance()));
        let Some(median) = parts.get(parts.len() / 2) else { return 0.0 };
        let samples = median.count * parts.len() as f64;
        // Neighboring second differences share samples, and a median uses only part of the data.
        let [min_ratio, _] = variance_ratios(samples / 4.0);
        (median.white_variance() / min_ratio).sqrt() * peak_factor(samples)
    }

    /// One window of all the samples in `span`, except for a few at its ends.
    pub fn within(&self, span: Span) -> Option<Window> {
        let first = self.windows.partition_point(|window| window.span.start < span.start);
        let inside = self.windows[first..].iter().take_while(|window| window.span.end <= span.end);
        inside.copied().reduce(Window::join)
    }
}

/// The least-squares line through some samples. Times are relative to the first sample.
#[derive(Default)]
struct Line {
    start: f64,
    length: f64,
    count: f64,
    times: f64,
    squares: f64,
    values: f64,
    products: f64,
}

impl Line {
    fn add(&mut self, time: f64, value: f64) {
        if self.count == 0.0 {
            self.start = time;
        }
        self.length = time - self.start;
        self.count += 1.0;
        self.times += self.length;
        self.squares += self.length.powi(2);
        self.values += value;
        self.products += self.length * value;
    }

    /// The first and the last point of the line, or only one point if it has one sample.
    fn ends(self) -> impl Iterator<Item = Point> {
        let time = self.times / self.count;
        let value = self.values / self.count;
        let spread = self.squares - self.times * time;
        let slope = if spread > 0.0 { (self.products - self.times * value) / spread } else { 0.0 };
        let point = move |after: f64| Point {
            time: self.start + after,
            value: value + slope * (after - time),
        };
        [0.0, self.length].into_iter().take((self.count as usize).min(2)).map(point)
    }
}
