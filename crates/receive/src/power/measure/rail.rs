//! An instrument's trace of a supply: its course without the noise, and its ripple.

use lvdssim_wave::{Net, ReadError, Traces};

use super::analog::Point;
use crate::clipping::{self, Sides};
use crate::power::span::Span;

/// A stretch of samples is one straight line while each is this near to its mean: so many times
/// the usual step from one to the next, which is the noise, or this share of the range.
const NOISE_STEPS: f64 = 5.0;
const TOLERANCE: f64 = 0.025;
/// A trace is cut into at least this many stretches, and this many for its extremes.
const STRETCHES: u64 = 2_000;
const WINDOWS: u64 = 20_000;

/// The extremes and the power of some samples.
#[derive(Debug, Clone, Copy)]
pub(in crate::power) struct Window {
    span: Span,
    range: [f64; 2],
    count: f64,
    sum: f64,
    squares: f64,
}

impl Window {
    fn of(time: f64, value: f64) -> Window {
        Window {
            span: Span { start: time, end: time },
            range: [value; 2],
            count: 1.0,
            sum: value,
            squares: value * value,
        }
    }

    fn join(self, next: Window) -> Window {
        Window {
            span: Span { end: next.span.end, ..self.span },
            range: [self.range[0].min(next.range[0]), self.range[1].max(next.range[1])],
            count: self.count + next.count,
            sum: self.sum + next.sum,
            squares: self.squares + next.squares,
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
}

pub(in crate::power) struct Rail {
    windows: Vec<Window>,
    /// The least step from one sample to the next, which is the converter's.
    pub quantum: f64,
    /// The volts at which it is clipped, if it is.
    pub clipped: Option<f32>,
}

impl Rail {
    /// The rail, and its course as points with straight lines between them. No more than `most`
    /// of those are kept.
    pub(super) fn read(
        traces: &Traces,
        net: Net,
        most: usize,
    ) -> Result<(Rail, Vec<Point>), ReadError> {
        let (samples, range, is_even) = traces
            .trace(net)
            .map_or((0, [0.0; 2], false), |own| (own.samples, own.range, own.is_even));
        let (mut windows, mut quantum) = (Vec::<Window>::new(), f64::MAX);
        let (mut last, mut steps) = (f64::NAN, 0.0);
        traces.each_sample(net, |time, value| {
            let own = Window::of(time, value.into());
            match windows.last_mut().filter(|open| (open.count as u64) < samples / WINDOWS) {
                Some(open) => *open = open.join(own),
                None => windows.push(own),
            }
            let step = (own.sum - std::mem::replace(&mut last, own.sum)).abs();
            if step > 0.0 {
                (quantum, steps) = (quantum.min(step), steps + step);
            }
        })?;

        // A simulator has no noise, and writes only the points that it needs.
        let noise = NOISE_STEPS * steps / samples as f64;
        let tolerance =
            if is_even { noise.max(TOLERANCE * f64::from(range[1] - range[0])) } else { 0.0 };
        let (longest, mut points, mut line) =
            ((samples / STRETCHES).max(1) as f64, Vec::new(), Line::default());
        traces.each_sample(net, |time, value| {
            let value = f64::from(value);
            let goes_on = line.count < longest
                && (value * line.count - line.values).abs() <= tolerance * line.count;
            if !goes_on && points.len() <= most {
                points.extend(std::mem::take(&mut line).ends());
            }
            line.add(time, value);
        })?;
        points.extend(line.ends());
        let quantum = if is_even && steps > 0.0 { quantum } else { 0.0 };
        let clipped = clipping::rest(traces, net, Sides::Top)?.filter(|rest| rest.is_clipped);
        Ok((Rail { windows, quantum, clipped: clipped.map(|rest| rest.volts) }, points))
    }

    /// All the samples in `span`, but for a few at its ends.
    pub fn within(&self, span: Span) -> Option<Window> {
        let first = self.windows.partition_point(|own| own.span.start < span.start);
        let inside = self.windows[first..].iter().take_while(|own| own.span.end <= span.end);
        inside.copied().reduce(Window::join)
    }
}

/// The straight line that is nearest to some samples. Times count from the first.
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
        (self.count, self.times, self.squares) =
            (self.count + 1.0, self.times + self.length, self.squares + self.length.powi(2));
        (self.values, self.products) = (self.values + value, self.products + self.length * value);
    }

    /// Its first point, and its last if that is another.
    fn ends(self) -> impl Iterator<Item = Point> {
        let (time, value) = (self.times / self.count, self.values / self.count);
        let spread = self.squares - self.times * time;
        let slope = if spread > 0.0 { (self.products - self.times * value) / spread } else { 0.0 };
        let point = move |after: f64| (self.start + after, value + slope * (after - time));
        [0.0, self.length].into_iter().take((self.count as usize).min(2)).map(point)
    }
}
