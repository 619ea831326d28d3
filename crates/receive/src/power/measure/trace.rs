//! The recorded behavior of one signal.

use super::analog::Point;
use super::clock::Clocking;
use super::rail::Rail;
use crate::power::probe::Probe;
use crate::power::span::Span;

pub(in crate::power) struct Trace {
    pub probe: Probe,
    /// The spans in which the signal is asserted. A real-valued signal is on above 90%.
    pub on: Vec<Span>,
    /// The spans in which the signal is not off. A real-valued signal is live above 10%.
    pub live: Vec<Span>,
    /// The spans in which the signal is `x`, or not a number.
    pub unknown: Vec<Span>,
    /// The values of a real-valued signal.
    pub points: Vec<Point>,
    /// The level at which a real-valued signal settles.
    pub volts: Option<f64>,
    /// The samples of a supply that an instrument has measured.
    pub rail: Option<Rail>,
    /// The time between an instrument's samples in picoseconds, or 0.
    pub step: f64,
    pub clocking: Clocking,
    /// True if the signal had too many pulses to store. The other fields are then incomplete.
    pub is_truncated: bool,
}

impl Trace {
    /// True if the signal is high only while it runs as a clock.
    pub fn is_only_a_clock(&self) -> bool {
        self.on.iter().all(|high| !high.overlapping(&self.clocking.running).is_empty())
    }

    /// True if the signal is `x` throughout the capture.
    pub fn is_never_known(&self) -> bool {
        self.unknown == [Span::ALWAYS]
    }

    pub fn is(&self, other: &Trace) -> bool {
        std::ptr::eq(self, other)
    }
}
