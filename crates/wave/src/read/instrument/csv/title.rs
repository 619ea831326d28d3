//! Parses the title of a column into a name and a unit.

/// The quantity that a unit measures. Times and voltages have the unit's size in seconds or volts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Time(f64),
    Volts(f64),
    /// A current, a power or a ratio.
    Other,
    /// The number of the sample.
    Index,
}

impl Measure {
    /// Parses a cell that has only a unit, such as `Volt` or `(ms)`.
    pub fn of(text: &str) -> Option<Measure> {
        let text =
            text.trim_matches(|c: char| c.is_whitespace() || "()[]".contains(c)).to_lowercase();
        let word = match &*text {
            "second" | "seconds" | "sec" => "s",
            "volt" | "volts" | "voltage" | "value" => "v",
            "ampere" | "amperes" | "amp" | "amps" | "watt" | "db" | "dbm" | "dbv" | "%" => "a",
            "sequence" => return Some(Measure::Index),
            other => other,
        };
        let (prefix, base) = word.split_at_checked(word.len().checked_sub(1)?)?;
        let scale = match prefix {
            "" => 1.0,
            "m" => 1e-3,
            // The last is a UTF-8 micro sign that was decoded as Latin-1.
            "u" | "µ" | "μ" | "âµ" => 1e-6,
            "n" => 1e-9,
            "p" => 1e-12,
            _ => return None,
        };
        match base {
            "s" => Some(Measure::Time(scale)),
            "v" => Some(Measure::Volts(scale)),
            "a" | "w" => Some(Measure::Other),
            _ => None,
        }
    }
}

/// The name and the unit of a column.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Title {
    pub name: String,
    pub measure: Option<Measure>,
}

impl Title {
    /// Parses a title such as `CH1`, `Time [s]`, `CH1(mV)`, `C1 in V`, `t/ns`, `time_ns` or `v(p)`.
    pub fn of(text: &str) -> Title {
        let text = text.trim().trim_start_matches(['#', '%', ';']).trim_start();
        let lower = text.to_ascii_lowercase();
        let whole = |measure| Title { name: text.into(), measure };
        if lower.starts_with("v(") {
            return whole(None);
        } else if lower.ends_with(')')
            && ["i(", "ix("].iter().any(|prefix| lower.starts_with(prefix))
        {
            return whole(Some(Measure::Other));
        }
        let split = |(at, mark): (usize, &str)| {
            let measure = Measure::of(&text[at + mark.len()..])?;
            let title = Title { name: text[..at].trim().into(), measure: Some(measure) };
            // `lane_a` is not a current, and `vled_s` is not a time.
            let is_sure = match measure {
                _ if !["_", "/"].contains(&mark) => true,
                Measure::Time(_) => title.is_called(&TIME),
                other => matches!(other, Measure::Volts(_)),
            };
            is_sure.then_some(title)
        };
        let marks = ["(", "[", " in ", "/", "_"]
            .into_iter()
            .filter_map(|mark| Some((lower.rfind(mark)?, mark)));
        let opening = lower.starts_with("in ").then_some((0, "in "));
        marks.chain(opening).find_map(split).unwrap_or(whole(None))
    }

    fn is_called(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.name.eq_ignore_ascii_case(name))
    }

    /// The size of the column's unit in seconds, if the column has times.
    pub fn seconds(&self) -> Option<f64> {
        match self.measure {
            Some(Measure::Time(seconds)) => Some(seconds),
            None if self.is_called(&TIME) => Some(1.0),
            _ => None,
        }
    }

    pub fn is_index(&self) -> bool {
        self.measure == Some(Measure::Index)
            || self.is_called(&["index", "sample", "samples", "idx", "no", "no."])
    }

    /// True if the name is empty or generic, such as LeCroy's `Ampl`.
    pub fn is_nameless(&self) -> bool {
        self.is_called(&["", "ampl", "amplitude", "volt", "volts", "voltage", "value", "v", "y"])
    }
}

const TIME: [&str; 10] =
    ["time", "t", "x", "x-axis", "second", "seconds", "timestamp", "zeit", "temps", "tiempo"];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_distinguished_from_a_name() {
        let parts = |text| (Title::of(text).name, Title::of(text).measure);
        assert_eq!(parts("Time [µs]"), ("Time".into(), Some(Measure::Time(1e-6))));
        assert_eq!(parts("in s"), (String::new(), Some(Measure::Time(1.0))));
        assert_eq!(parts("C1 in mV"), ("C1".into(), Some(Measure::Volts(1e-3))));
        assert_eq!(parts("t_ns"), ("t".into(), Some(Measure::Time(1e-9))));
        for name in ["lane_a", "V(a)", "tx[0]", "d0_ps", "Channel A"] {
            assert_eq!(parts(name), (name.into(), None));
        }
    }
}
