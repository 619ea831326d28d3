//! Parses times as users write them.

use std::str::FromStr;

use crate::{Error, Picoseconds};

/// Each unit and its value in picoseconds. A number without a unit is in picoseconds.
const UNITS: [(&str, f64); 3] = [("ps", 1.0), ("ns", 1e3), ("", 1.0)];

impl FromStr for Picoseconds {
    type Err = Error;

    /// Parses `300ps`, `0.5 ns` or `300`, in any letter case. The time must not be negative. It is
    /// rounded to whole picoseconds, and saturates at `u64::MAX`.
    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_ascii_lowercase();
        let in_unit = |(unit, scale): (&str, f64)| {
            Some(lower.strip_suffix(unit)?.trim().parse::<f64>().ok()? * scale)
        };
        match UNITS.into_iter().find_map(in_unit) {
            Some(time) if time >= 0.0 => Ok(Picoseconds(time.round() as u64)),
            _ => Err(Error::Time(text.to_owned())),
        }
    }
}
