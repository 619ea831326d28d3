//! A pair of the link, and the voltages that a receiver sees on it.

use std::ops::ControlFlow;
use std::str::FromStr;

use lvdssim_wave::{Net, ReadError, Samples, Signal, Traces, Voltage};
use serde::Serialize;

use crate::tap::ParseError;

/// The traces of one pair. It parses from `P,N`, or from the name of one probe.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PairPaths {
    /// P, or a differential probe.
    pub p: String,
    /// N, unless there is only one probe.
    pub n: Option<String>,
}

impl FromStr for PairPaths {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<PairPaths, ParseError> {
        // SPICE calls the voltage between two nodes `V(a,b)`.
        let mut depth = 0;
        let separates = |letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            letter == ',' && depth == 0
        };
        match text.split(separates).map(str::trim).collect::<Vec<_>>()[..] {
            [p] if !p.is_empty() => Ok(PairPaths { p: p.into(), n: None }),
            [p, n] if !p.is_empty() && !n.is_empty() => {
                Ok(PairPaths { p: p.into(), n: Some(n.into()) })
            }
            _ => Err(ParseError("give one pair at a time, as P,N or as one differential probe")),
        }
    }
}

/// How a pair was probed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Probing {
    /// P and N, each against ground.
    BothWires,
    /// Only P minus N, which does not show the common mode.
    Differential,
    /// Only P. N is assumed to be its mirror image.
    OneWire,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Pair {
    pub paths: PairPaths,
    pub p: Net,
    n: Option<Net>,
    /// If only one wire is probed, the voltage midway between its two levels.
    middle: Option<f32>,
}

/// A pair at one instant.
#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    /// In picoseconds.
    pub time: f64,
    /// P minus N, in volts.
    pub volts: f32,
    /// The mean of P and N, in volts.
    pub common: f32,
}

/// The straight line from one sample to the next.
#[derive(Debug, Clone, Copy)]
pub(super) struct Segment {
    pub start: Point,
    pub end: Point,
}

impl Pair {
    pub fn of_wires(p: &Signal, n: &Signal) -> Pair {
        let paths = PairPaths { p: p.path(), n: Some(n.path()) };
        Pair { paths, p: p.net(), n: Some(n.net()), middle: None }
    }

    /// A differential probe, or a single wire if `middle` is given.
    pub fn of_probe(probe: &Signal, middle: Option<f32>) -> Pair {
        Pair { paths: PairPaths { p: probe.path(), n: None }, p: probe.net(), n: None, middle }
    }

    /// `P,N` or the name of the only probe: the text that parses to this pair's [`PairPaths`].
    pub fn name(&self) -> String {
        let PairPaths { p, n } = &self.paths;
        n.as_ref().map_or(p.clone(), |n| format!("{p},{n}"))
    }

    /// The paths of the pair's one or two traces.
    pub fn signals(&self) -> impl Iterator<Item = &String> {
        [&self.paths.p].into_iter().chain(&self.paths.n)
    }

    pub fn nets(&self) -> Vec<Net> {
        [self.p].into_iter().chain(self.n).collect()
    }

    pub fn probing(&self) -> Probing {
        match (self.n, self.middle) {
            (Some(_), _) => Probing::BothWires,
            (_, Some(_)) => Probing::OneWire,
            _ => Probing::Differential,
        }
    }

    /// The probed voltage, and the factor that converts it to P minus N.
    pub fn voltage(&self) -> (Voltage, f32) {
        match (self.n, self.middle) {
            (Some(n), _) => (Voltage::Between(self.p, n), 1.0),
            (_, Some(middle)) => (Voltage::Above(self.p, middle), 2.0),
            _ => (Voltage::Above(self.p, 0.0), 1.0),
        }
    }

    /// Calls `visit` for each block of samples, until it breaks. Its arguments are the times of the
    /// samples, P minus N, and the mean of P and N.
    pub fn each_block(
        &self,
        traces: &Traces,
        mut visit: impl FnMut(&[f64], &[f32], &[f32]) -> ControlFlow<()>,
    ) -> Result<(), ReadError> {
        let middle = self.middle.unwrap_or(0.0);
        let (_, gain) = self.voltage();
        let mut volts = Vec::new();
        let mut common = Vec::new();
        traces.samples(&self.nets(), |Samples { times, values, .. }| {
            volts.clear();
            if let [p, n] = &values[..] {
                common.clear();
                volts.extend(p.iter().zip(n).map(|(p, n)| p - n));
                common.extend(p.iter().zip(n).map(|(p, n)| (p + n) / 2.0));
            } else {
                volts.extend(values[0].iter().map(|p| gain * (p - middle)));
                common.resize(times.len(), middle);
            }
            visit(times, &volts, &common)
        })
    }

    /// Calls `visit` for each segment of the capture, until it breaks.
    #[inline(always)]
    pub fn walk(
        &self,
        traces: &Traces,
        mut visit: impl FnMut(Segment) -> ControlFlow<()>,
    ) -> Result<(), ReadError> {
        let mut last = None;
        self.each_block(traces, |times, volts, common| {
            let points = times.iter().zip(volts).zip(common);
            let mut points = points.map(|((&time, &volts), &common)| Point { time, volts, common });
            let Some(mut before) = last.or_else(|| points.next()) else {
                return ControlFlow::Continue(());
            };
            for now in points {
                visit(Segment { start: before, end: now })?;
                before = now;
            }
            last = Some(before);
            ControlFlow::Continue(())
        })
    }
}

impl Segment {
    pub fn length(self) -> f64 {
        self.end.time - self.start.time
    }

    #[inline(always)]
    pub fn crosses(self, volts: f32) -> bool {
        (self.start.volts > volts) != (self.end.volts > volts)
    }

    /// The time at which P minus N equals `volts`. If it never does, the time of the nearer end.
    pub fn time_of(self, volts: f32) -> f64 {
        let share = (volts - self.start.volts) / (self.end.volts - self.start.volts);
        self.start.time + self.length() * f64::from(if share > 0.0 { share.min(1.0) } else { 0.0 })
    }

    pub fn at(self, time: f64) -> Point {
        let Segment { start, end } = self;
        let share = ((time - start.time) / self.length()) as f32;
        let between = |a: f32, b: f32| a + (b - a) * share;
        Point {
            time,
            volts: between(start.volts, end.volts),
            common: between(start.common, end.common),
        }
    }
}
