//! The measured values that a rule compares with its limit.

/// One measurement, in the unit of its rule.
#[derive(Debug, Clone, Copy)]
pub(in crate::power) struct Reading {
    /// The lower and the upper bound of the value. They differ if the value is not known exactly,
    /// such as an interval with one edge outside the capture.
    pub range: [f64; 2],
    /// The time of the measurement in the capture, in picoseconds.
    pub time: f64,
}

/// All the measurements of one rule.
#[derive(Debug, Clone, Default)]
pub(in crate::power) struct Readings {
    pub all: Vec<Reading>,
    /// The reason why there is no exact reading, if that is known.
    pub why_not: Option<String>,
}

impl From<Result<Vec<Reading>, String>> for Readings {
    fn from(readings: Result<Vec<Reading>, String>) -> Readings {
        match readings {
            Ok(all) => Readings { all, why_not: None },
            Err(why) => Readings { all: Vec::new(), why_not: Some(why) },
        }
    }
}
