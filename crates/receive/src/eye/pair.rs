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
            _ => Err(ParseError(
                "give P,N or one differential probe, and repeat the flag for each pair",
            )),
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
    /// Only their difference, which hides the common mode.
    Differential,
    /// P alone. N is taken to be its mirror image.
    OneWire,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Pair {
    pub paths: PairPaths,
    pub p: Net,
    n: Option<Net>,
    /// Of one wire, the volts midway between its levels.
    middle: Option<f32>,
}

/// A pair at one instant.
#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    /// In picoseconds.
    pub time: f64,
    /// P minus N.
    pub volts: f32,
    /// Their mean.
    pub common: f32,
}

/// The straight line from one sample to the next.
#[derive(Debug, Clone, Copy)]
pub(super) struct Segment(pub Point, pub Point);

impl Pair {
    pub fn of_wires(p: &Signal, n: &Signal) -> Pair {
        let paths = PairPaths { p: p.path(), n: Some(n.path()) };
        Pair { paths, p: p.net(), n: Some(n.net()), middle: None }
    }

    /// A differential probe, or one wire if that has a `middle`.
    pub fn of_probe(probe: &Signal, middle: Option<f32>) -> Pair {
        Pair { paths: PairPaths { p: probe.path(), n: None }, p: probe.net(), n: None, middle }
    }

    /// What `--pair` would be given to choose it.
    pub fn name(&self) -> String {
        let PairPaths { p, n } = &self.paths;
        n.as_ref().map_or(p.clone(), |n| format!("{p},{n}"))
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

    /// What is probed, and how many volts of P minus N each of its volts is.
    pub fn voltage(&self) -> (Voltage, f32) {
        match (self.n, self.middle) {
            (Some(n), _) => (Voltage::Between(self.p, n), 1.0),
            (_, Some(middle)) => (Voltage::Above(self.p, middle), 2.0),
            _ => (Voltage::Above(self.p, 0.0), 1.0),
        }
    }

    /// Shows `visit` the whole capture until that breaks, a block at a time: the instants, and at each
    /// P minus N and their mean.
    pub fn each_block(
        &self,
        traces: &Traces,
        mut visit: impl FnMut(&[f64], &[f32], &[f32]) -> ControlFlow<()>,
    ) -> Result<(), ReadError> {
        let (middle, gain) = (self.middle.unwrap_or(0.0), self.voltage().1);
        let (mut volts, mut common) = (Vec::new(), Vec::new());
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

    /// The same, a segment at a time.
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
                visit(Segment(before, now))?;
                before = now;
            }
            last = Some(before);
            ControlFlow::Continue(())
        })
    }
}

impl Segment {
    pub fn length(self) -> f64 {
        self.1.time - self.0.time
    }

    #[inline(always)]
    pub fn crosses(self, volts: f32) -> bool {
        (self.0.volts > volts) != (self.1.volts > volts)
    }

    /// When it has these volts, or else the end at which it is nearer to them.
    pub fn time_of(self, volts: f32) -> f64 {
        let share = (volts - self.0.volts) / (self.1.volts - self.0.volts);
        self.0.time + self.length() * f64::from(if share > 0.0 { share.min(1.0) } else { 0.0 })
    }

    pub fn at(self, time: f64) -> Point {
        let (Segment(a, b), share) = (self, ((time - self.0.time) / self.length()) as f32);
        let between = |a: f32, b: f32| a + (b - a) * share;
        Point { time, volts: between(a.volts, b.volts), common: between(a.common, b.common) }
    }
}
