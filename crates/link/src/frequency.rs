//! Parses frequencies as users write them.

use std::str::FromStr;

use crate::{Error, Hertz};

/// Each unit and its value in MHz. `hz` is last, since `ghz`, `mhz` and `khz` also end in `hz`.
const UNITS: [(&str, f64); 7] =
    [("ghz", 1e3), ("mhz", 1.0), ("khz", 1e-3), ("g", 1e3), ("m", 1.0), ("k", 1e-3), ("hz", 1e-6)];

impl FromStr for Hertz {
    type Err = Error;

    /// Parses `25MHz`, `25 MHz`, `25M` and `63,5MHz`. A number without a unit is in MHz if it is
    /// below 1000, and in Hz if it is a million or more. A number between those limits is rejected
    /// as ambiguous, and so is `63,500`.
    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_ascii_lowercase();
        let (digits, unit) = UNITS
            .into_iter()
            .find_map(|(unit, mhz)| Some((lower.strip_suffix(unit)?.trim(), Some(mhz))))
            .unwrap_or((&lower, None));
        let ambiguous = |readings| Error::AmbiguousFrequency { text: text.to_owned(), readings };
        let invalid = || Error::Frequency(text.to_owned());

        let plain = without_commas(digits).ok_or_else(|| {
            let unit = &text.trim()[digits.len()..];
            let [fraction, whole] = [".", ""].map(|mark| digits.replace(',', mark));
            let unit = if unit.is_empty() { "MHz" } else { unit };
            ambiguous([fraction, whole].map(|number| number + unit))
        })?;
        let number: f64 = plain.parse().map_err(|_| invalid())?;
        let mhz = match unit {
            Some(unit) => number * unit,
            None if (1e3..1e6).contains(&number) => {
                return Err(ambiguous(["kHz", "MHz"].map(|unit| format!("{number}{unit}"))));
            }
            None if number < 1e3 => number,
            None => number / 1e6,
        };
        Some(Self::from_mhz(mhz)).filter(|hertz| mhz.is_finite() && hertz.0 > 0).ok_or_else(invalid)
    }
}

/// Replaces a decimal comma with a point, or removes thousands separators. Returns `None` if the
/// number has one comma, which could be of either kind.
fn without_commas(digits: &str) -> Option<String> {
    let groups: Vec<&str> = digits.split(',').collect();
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let may_be_thousands = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups.iter().all(|group| is_digits(group))
        && groups[1..].iter().all(|group| group.len() == 3);
    match groups.len() {
        2 if may_be_thousands => None,
        _ if may_be_thousands => Some(groups.concat()),
        _ => Some(groups.join(".")),
    }
}
