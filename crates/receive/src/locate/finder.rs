//! What the search for a link has to go by.

use lvdssim_wave::{Signal, Wire};

use super::given::Given;
use super::survey::{Beat, Survey};
use crate::options::Options;

/// Two clocks have one rate within this part of a period, which allows for spread spectrum.
const RATE_PARTS: u64 = 50;

pub(super) struct Finder<'a> {
    pub survey: &'a Survey,
    pub signals: &'a [Signal],
    pub given: &'a Given,
    pub options: &'a Options,
}

pub(super) fn is_same_rate(period: u64, other: u64) -> bool {
    other.abs_diff(period) <= period / RATE_PARTS
}

impl Finder<'_> {
    /// How a wire ticks, if it does with this period.
    pub fn beat(&self, wire: Wire, period: u64) -> Option<Beat> {
        self.survey.activity(wire)?.beat().filter(|beat| is_same_rate(period, beat.period))
    }

    pub fn is_serial(&self, wire: Wire, period: u64) -> bool {
        self.survey.activity(wire).is_some_and(|activity| activity.is_serial(period))
    }
}
