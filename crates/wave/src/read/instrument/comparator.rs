//! Converts voltages to logic levels.

use crate::read::signal::Net;

/// The three logic levels as sample values, so that they can be stored like voltages.
pub(super) const LOW: f32 = 0.0;
pub(super) const UNKNOWN: f32 = 0.5;
pub(super) const HIGH: f32 = 1.0;

/// A voltage that is derived from one or two traces.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Voltage {
    /// The first trace minus the second.
    Between(Net, Net),
    /// A trace minus a constant, in volts.
    Above(Net, f32),
}

/// Converts a [`Voltage`] to a logic wire: high above the thresholds, low below them, and unknown
/// between them.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Comparator {
    /// The voltage to compare. The wire replaces the first trace of this voltage.
    pub input: Voltage,
    /// The lower threshold and the upper one, in volts.
    pub thresholds: [f32; 2],
    /// A transition between the thresholds that takes fewer picoseconds than this is a clean edge,
    /// at the time when it crosses their midpoint. An excursion is ignored if it does not cross the
    /// midpoint and takes less than a quarter of this time.
    pub longest_edge: f64,
}

impl Comparator {
    /// Creates a comparator with these fields.
    pub fn new(input: Voltage, thresholds: [f32; 2], longest_edge: f64) -> Comparator {
        Comparator { input, thresholds, longest_edge }
    }
}

/// The state of a comparator while it processes a trace.
pub(super) struct Slicer {
    comparator: Comparator,
    /// The time and the voltage of the previous sample.
    last: Option<(f64, f32)>,
    /// The current level. While the voltage is between the thresholds, this is the level before.
    level: f32,
    between: Option<Transition>,
    /// The changes so far, each a time and a level.
    pub changes: Vec<(f64, f32)>,
}

/// An interval during which the voltage is between the thresholds.
#[derive(Clone, Copy)]
struct Transition {
    since: f64,
    /// The first and the last time at which the voltage crossed the midpoint of the thresholds.
    middle: Option<[f64; 2]>,
}

impl Slicer {
    pub fn new(comparator: Comparator) -> Slicer {
        Slicer { comparator, last: None, level: UNKNOWN, between: None, changes: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, time: f64, volts: f32) {
        let [low, high] = self.comparator.thresholds;
        let level = match volts {
            _ if volts >= high => HIGH,
            _ if volts <= low => LOW,
            _ => UNKNOWN,
        };
        match self.last.replace((time, volts)) {
            Some(_) if level == self.level && level != UNKNOWN && self.between.is_none() => {}
            Some(before) => self.track_transition(before, (time, volts), level),
            None => {
                self.level = level;
                self.changes.push((time, level));
            }
        }
    }

    fn track_transition(
        &mut self,
        (start, before): (f64, f32),
        (end, now): (f64, f32),
        level: f32,
    ) {
        let Comparator { thresholds: [low, high], longest_edge, .. } = self.comparator;
        let crossing_time = |volts: f32| {
            let share = ((volts - before) / (now - before)).clamp(0.0, 1.0);
            start + (end - start) * f64::from(if share.is_nan() { 0.0 } else { share })
        };
        let threshold = |level| if level == HIGH { high } else { low };
        let since = crossing_time(threshold(self.level));
        let transition = self.between.get_or_insert(Transition { since, middle: None });
        let middle = low.midpoint(high);
        if (before > middle) != (now > middle) {
            let time = crossing_time(middle);
            transition.middle = Some([transition.middle.map_or(time, |[first, _]| first), time]);
        }
        if level == UNKNOWN {
            return;
        }
        let Transition { since, middle } = *transition;
        let until = crossing_time(threshold(level));
        match middle {
            _ if self.level == UNKNOWN => self.changes.push((until, level)),
            Some([first, last]) if level != self.level && until - since < longest_edge => {
                self.changes.push((first.midpoint(last), level));
            }
            None if level == self.level && until - since < longest_edge / 4.0 => {}
            _ => self.changes.extend([(since, UNKNOWN), (until, level)]),
        }
        self.level = level;
        self.between = None;
    }

    /// Ends the trace. The wire becomes unknown if the voltage has been between the thresholds for
    /// too long.
    pub fn finish(&mut self) {
        if let Some((transition, (end, _))) = self.between.zip(self.last)
            && self.level != UNKNOWN
            && end - transition.since >= self.comparator.longest_edge
        {
            self.changes.push((transition.since, UNKNOWN));
        }
    }
}
