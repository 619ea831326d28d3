//! One measurement.

/// One measurement, in the unit of its rule.
#[derive(Debug, Clone, Copy)]
pub(in crate::power) struct Reading {
    /// The least and the most that it can be. They differ if the capture lacks one of its ends.
    pub range: [f64; 2],
    /// When it shows, in picoseconds.
    pub time: f64,
}

/// All the measurements of one rule.
#[derive(Debug, Clone, Default)]
pub(in crate::power) struct Readings {
    pub all: Vec<Reading>,
    /// Why none can be exact, if that is known.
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
