//! The public types that describe an instrument's traces.

use lvdssim_link::OptionSyntax;

/// Options for reading a file, including information that the file may lack.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Samples per second, for a file that has no times.
    pub sample_rate: Option<f64>,
    /// The names of a table's columns, which replace its header. Each name may have a unit, as in
    /// `time(ns)`. The name `-` omits a column.
    pub columns: Vec<String>,
    /// The number of threads that read the file. The default is one for each core.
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
    /// The format of the trace's file, such as `Rigol CSV`.
    pub format: &'static str,
    /// The unit of the values.
    pub unit: Unit,
    /// The number of samples. In a file that has a row for each change, this is the number of rows.
    pub samples: u64,
    /// The times of the first and the last sample on the instrument's time axis, in seconds.
    pub span: [f64; 2],
    /// True if the samples are evenly spaced.
    pub is_even: bool,
    /// The minimum and the maximum value.
    pub range: [f32; 2],
    /// True if the file marks some samples as beyond the instrument's range. Those samples are
    /// clamped to `range`.
    pub is_over_range: bool,
}

impl Trace {
    /// The mean time from one sample to the next, in seconds.
    pub fn interval(&self) -> f64 {
        (self.span[1] - self.span[0]) / self.samples.saturating_sub(1).max(1) as f64
    }
}

/// The values of several traces at a series of times.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Samples {
    /// The sample times, strictly increasing, in picoseconds from the start of the capture.
    pub times: Vec<f64>,
    /// For each trace, its value at each of `times`.
    pub values: Vec<Vec<f32>>,
}

impl Samples {
    /// Removes all samples, and sets the number of traces.
    pub(super) fn reset(&mut self, traces: usize) {
        self.times.clear();
        self.values.resize_with(traces, Vec::new);
        self.values.iter_mut().for_each(Vec::clear);
    }
}
