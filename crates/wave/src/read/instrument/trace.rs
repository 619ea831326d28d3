//! What an instrument recorded, as callers see it.

use lvdssim_link::OptionSyntax;

/// How to read a file that does not say all about itself.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Samples a second, for a table that has no times.
    pub sample_rate: Option<f64>,
    /// What a table's columns are called, in place of its header. Each may have a unit, as in
    /// `time(ns)`, and `-` leaves a column out.
    pub columns: Vec<String>,
    /// The threads to read on, if not one for each core.
    pub threads: Option<usize>,
    /// How messages name the options that would solve a problem.
    pub syntax: OptionSyntax,
}

impl ReadOptions {
    pub(crate) fn threads(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }
}

/// What the values of a [`Trace`] are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Volts.
    Volts,
    /// A current, or some other quantity.
    Other,
    /// 0 and 1, each held until the next sample.
    Logic,
}

/// One signal of an oscilloscope, a circuit simulator or a logic analyzer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// What kind of file it is from, such as `Rigol CSV`.
    pub format: &'static str,
    /// What its values are.
    pub unit: Unit,
    /// Its samples; or its rows, in a file that has one for each change.
    pub samples: u64,
    /// The times of the first and the last on the instrument's own axis, in seconds.
    pub span: [f64; 2],
    /// Whether they are evenly spaced.
    pub is_even: bool,
    /// Its least and its greatest value.
    pub range: [f32; 2],
    /// Whether the file marks samples as beyond the instrument's range. Those are given the least
    /// or the greatest value.
    pub is_over_range: bool,
}

impl Trace {
    /// The mean time from one sample to the next, in seconds.
    pub fn interval(&self) -> f64 {
        (self.span[1] - self.span[0]) / self.samples.saturating_sub(1).max(1) as f64
    }
}

/// The values of some traces at some instants.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Samples {
    /// The instants, each later than the one before, in picoseconds from the start of the capture.
    pub times: Vec<f64>,
    /// For each trace, its value at each instant.
    pub values: Vec<Vec<f32>>,
}

impl Samples {
    /// Leaves no instant, and this many traces.
    pub(super) fn reset(&mut self, traces: usize) {
        self.times.clear();
        self.values.resize_with(traces, Vec::new);
        self.values.iter_mut().for_each(Vec::clear);
    }
}
