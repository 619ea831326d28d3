//! Frequencies as users write them.

use std::str::FromStr;

use crate::{Error, Hertz};

impl FromStr for Hertz {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_ascii_lowercase();
        [("ghz", 1e3), ("mhz", 1.0), ("khz", 1e-3), ("hz", 1e-6)]
            .into_iter()
            .find_map(|(unit, mhz)| {
                Some(lower.strip_suffix(unit)?.trim().parse::<f64>().ok()? * mhz)
            })
            .filter(|mhz| mhz.is_finite())
            .map(Self::from_mhz)
            .filter(|hertz| hertz.0 > 0)
            .ok_or_else(|| Error::Frequency(text.to_owned()))
    }
}
