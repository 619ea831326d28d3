//! Converts a file's ticks to picoseconds.

/// A tick is `multiplier / divisor` picoseconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timescale {
    multiplier: u64,
    divisor: u64,
}

/// About 106 days. Times do not use the top bit, so the difference of two times fits an `i64`.
const LATEST: u64 = i64::MAX as u64;

pub(super) const TOO_LATE: &str = "a time is past the limit of 106 days";

impl Timescale {
    /// The default for a file that states no timescale.
    pub const NANOSECOND: Timescale = Timescale { multiplier: 1000, divisor: 1 };

    /// A tick of `count` * 10^`exponent` seconds.
    pub fn new(count: u64, exponent: i32) -> Option<Timescale> {
        let power = 10u64.checked_pow((exponent + 12).unsigned_abs())?;
        let (multiplier, divisor) =
            if exponent >= -12 { (count.checked_mul(power)?, 1) } else { (count, power) };
        (count > 0).then_some(Timescale { multiplier, divisor })
    }

    /// Parses text such as `1ps`, `10 ns` or `1.0 us`.
    pub fn parse(text: &str) -> Option<Timescale> {
        let text = text.to_ascii_lowercase();
        let (number, unit) = text.split_at(text.find(char::is_alphabetic)?);
        let units = ["s", "ms", "us", "ns", "ps", "fs", "as", "zs"];
        let exponent = -3 * units.iter().position(|&known| known == unit.trim())? as i32;
        let (whole, fraction) = number.trim().split_once('.').unwrap_or((number.trim(), ""));
        let count = [whole, fraction].concat().parse().ok()?;
        Timescale::new(count, exponent - fraction.len().min(99) as i32)
    }

    /// The length of a tick in picoseconds, and at least 1.
    pub fn tick(self) -> u64 {
        (self.multiplier / self.divisor).max(1)
    }

    pub fn is_picosecond(self) -> bool {
        self.multiplier == self.divisor
    }

    /// Converts `ticks` to the nearest picosecond. `None` if the time is after [`LATEST`].
    #[inline(always)]
    pub fn picoseconds(self, ticks: u64) -> Option<u64> {
        let time = if self.divisor == 1 {
            ticks.checked_mul(self.multiplier)
        } else {
            self.divided(ticks)
        };
        time.filter(|&time| time <= LATEST)
    }

    fn divided(self, ticks: u64) -> Option<u64> {
        let Timescale { multiplier, divisor } = self;
        match ticks.checked_mul(multiplier) {
            _ if self.is_picosecond() => Some(ticks),
            Some(time) => Some(time / divisor + u64::from(time % divisor >= divisor / 2)),
            None => self.fractional(ticks as f64),
        }
    }

    pub fn fractional(self, ticks: f64) -> Option<u64> {
        let time = (ticks * self.multiplier as f64 / self.divisor as f64).round();
        (0.0..LATEST as f64).contains(&time).then_some(time as u64)
    }
}

/// The information that is known once a pass reaches the end of the file.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub time: u64,
    pub cut_off: bool,
}
