//! A link clock with jitter and spread spectrum.
//!
//! The arithmetic has no function whose last bit differs between machines, so that a rendering is
//! the same everywhere.

use std::fmt;
use std::str::FromStr;

use lvdssim_link::{Hertz, Link, Picoseconds, Slot};

use crate::Error;

/// The maximum depth in percent. Receivers follow a spread of 3% in each direction.
const MAX_PERCENT: f64 = 6.0;
/// The usual rate of modulation, which is just above the audible range.
const USUAL_RATE: Hertz = Hertz(33_000);
const RATES: std::ops::RangeInclusive<u64> = 1_000..=1_000_000;

/// Spread-spectrum modulation of the link clock. The frequency follows a triangle around that of
/// the mode.
///
/// It parses from the depth from peak to peak, and optionally the rate: `1%` or `0.5%@100kHz`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    percent: f64,
    rate: Hertz,
}

impl Spread {
    /// The time at which an edge occurs that a steady clock has at `time`. It is never earlier.
    pub fn apply(self, time: Picoseconds) -> Picoseconds {
        let period = 1e12 / self.rate.0 as f64;
        let phase = (time.0 as f64 / period).fract();
        // The integral of a triangle that rises from 0 to 1, falls to -1, and returns to 0.
        let from_end = phase.min(1.0 - phase);
        let from_middle = 0.5 - from_end;
        let integral = if from_end < 0.25 {
            2.0 * from_end * from_end
        } else {
            0.25 - 2.0 * from_middle * from_middle
        };
        let delay = self.percent / 200.0 * period * integral;
        Picoseconds(time.0.saturating_add(delay.round() as u64))
    }
}

impl FromStr for Spread {
    type Err = Error;

    fn from_str(text: &str) -> Result<Spread, Error> {
        let (depth, rate) =
            text.split_once('@').map_or((text, Some(USUAL_RATE)), |(depth, rate)| {
                (depth, rate.parse().ok().filter(|rate: &Hertz| RATES.contains(&rate.0)))
            });
        let percent = depth.trim().strip_suffix('%').and_then(|number| number.trim().parse().ok());
        match percent.zip(rate) {
            Some((percent @ 0.0..=MAX_PERCENT, rate)) => Ok(Spread { percent, rate }),
            _ => Err(Error::Clock(format!(
                "give a depth of 0% to {MAX_PERCENT}% from peak to peak, and optionally a rate of \
                 1 kHz to 1 MHz, as in 1% or 0.5%@100kHz"
            ))),
        }
    }
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}%@{}kHz", self.percent, self.rate.0 as f64 / 1e3)
    }
}

/// How the start of each slot deviates from the exact grid. All wires deviate together.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clock {
    pub jitter: Picoseconds,
    pub spread: Option<Spread>,
    pub seed: u64,
}

impl Clock {
    /// Fails if the jitter is so large that the edges of `link` could change their order.
    pub fn validate(self, link: &Link) -> Result<Clock, Error> {
        let limit = link.time(Slot(1)).0 * 2 / 5;
        if self.jitter.0 > limit {
            return Err(Error::Clock(format!(
                "a jitter of {} is more than 40% of a slot; give at most {limit} ps",
                self.jitter
            )));
        }
        Ok(self)
    }

    pub fn is_ideal(self) -> bool {
        self.jitter.0 == 0 && self.spread.is_none()
    }

    /// The exact `time` with the spread, and without jitter.
    pub fn spread(self, time: u64) -> u64 {
        self.spread.map_or(time, |spread| spread.apply(Picoseconds(time)).0)
    }

    /// The start of the slot whose exact start is `time`. The jitter depends only on that time and
    /// on the seed, so neither the threads nor the range of lines change it.
    pub fn edge(self, time: u64) -> u64 {
        // The finalizer of SplitMix64.
        let mixed =
            time.wrapping_add(self.seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        let delay = (mixed ^ mixed >> 31) % (2 * self.jitter.0 + 1);
        self.spread(time).saturating_add(delay).saturating_sub(self.jitter.0)
    }
}
