//! What one signal did.

use super::analog::Point;
use super::clock::Clocking;
use super::rail::Rail;
use crate::power::probe::Probe;
use crate::power::span::Span;

pub(in crate::power) struct Trace {
    pub probe: Probe,
    /// When it is asserted; for a real, above 90%.
    pub on: Vec<Span>,
    /// When it is not off; for a real, above 10%.
    pub live: Vec<Span>,
    /// When it is `x`, or no number.
    pub unknown: Vec<Span>,
    /// A real's values.
    pub points: Vec<Point>,
    /// The level at which a real settles.
    pub volts: Option<f64>,
    /// The samples of a supply that an instrument has measured.
    pub rail: Option<Rail>,
    /// The time between an instrument's samples, or 0.
    pub step: f64,
    pub clocking: Clocking,
    /// Whether it had too many pulses to keep, so that nothing else here can be relied on.
    pub is_cut: bool,
}

impl Trace {
    /// Whether it is a clock whenever it is not low.
    pub fn only_runs(&self) -> bool {
        self.on.iter().all(|high| !high.overlapping(&self.clocking.running).is_empty())
    }

    /// Whether it is `x` from the first instant to the last.
    pub fn is_never_known(&self) -> bool {
        self.unknown == [Span::ALWAYS]
    }

    pub fn is(&self, other: &Trace) -> bool {
        std::ptr::eq(self, other)
    }
}
