//! From volts to levels.

use crate::read::signal::Net;

/// How the three levels are kept among volts.
pub(super) const LOW: f32 = 0.0;
pub(super) const UNKNOWN: f32 = 0.5;
pub(super) const HIGH: f32 = 1.0;

/// A voltage that is made of one trace or two.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Voltage {
    /// The first less the second.
    Between(Net, Net),
    /// A trace less so many volts.
    Above(Net, f32),
}

/// What makes a wire of a [`Voltage`]: high above the thresholds, low below them, and unknown
/// between them.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Comparator {
    /// What it watches. The wire takes the place of the first trace.
    pub input: Voltage,
    /// The lower threshold and the upper one, in volts.
    pub thresholds: [f32; 2],
    /// Passing from one to the other in fewer picoseconds than this is a clean edge, midway.
    /// Turning back before the middle in a quarter as many is nothing.
    pub longest_edge: f64,
}

impl Comparator {
    /// One with these fields.
    pub fn new(input: Voltage, thresholds: [f32; 2], longest_edge: f64) -> Comparator {
        Comparator { input, thresholds, longest_edge }
    }
}

/// A comparator at work.
pub(super) struct Slicer {
    comparator: Comparator,
    /// The sample before.
    last: Option<(f64, f32)>,
    /// The level that it has or, between the thresholds, had.
    level: f32,
    between: Option<Passage>,
    /// The changes so far, each a time and a level.
    pub changes: Vec<(f64, f32)>,
}

/// A time between the thresholds.
#[derive(Clone, Copy)]
struct Passage {
    since: f64,
    /// When it first and last passed the middle.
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
            Some(before) => self.moves(before, (time, volts), level),
            None => {
                self.level = level;
                self.changes.push((time, level));
            }
        }
    }

    fn moves(&mut self, before: (f64, f32), now: (f64, f32), level: f32) {
        let Comparator { thresholds: [low, high], longest_edge, .. } = self.comparator;
        let passes = |volts: f32| {
            let share = ((volts - before.1) / (now.1 - before.1)).clamp(0.0, 1.0);
            before.0 + (now.0 - before.0) * f64::from(if share.is_nan() { 0.0 } else { share })
        };
        let threshold = |level| if level == HIGH { high } else { low };
        let since = passes(threshold(self.level));
        let passage = self.between.get_or_insert(Passage { since, middle: None });
        let middle = low.midpoint(high);
        if (before.1 > middle) != (now.1 > middle) {
            let time = passes(middle);
            passage.middle = Some([passage.middle.map_or(time, |[first, _]| first), time]);
        }
        if level == UNKNOWN {
            return;
        }
        let (Passage { since, middle }, until) = (*passage, passes(threshold(level)));
        match middle {
            _ if self.level == UNKNOWN => self.changes.push((until, level)),
            Some([first, last]) if level != self.level && until - since < longest_edge => {
                self.changes.push((first.midpoint(last), level));
            }
            None if level == self.level && until - since < longest_edge / 4.0 => {}
            _ => self.changes.extend([(since, UNKNOWN), (until, level)]),
        }
        (self.level, self.between) = (level, None);
    }

    /// The trace ends.
    pub fn finish(&mut self) {
        if let Some((passage, (end, _))) = self.between.zip(self.last)
            && self.level != UNKNOWN
            && end - passage.since >= self.comparator.longest_edge
        {
            self.changes.push((passage.since, UNKNOWN));
        }
    }
}
