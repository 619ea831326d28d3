//! The last pulses of a wire, and whether they are those of a clock or of a serial lane.

use lvdssim_link::{CLOCK_WORD, SLOTS};

use crate::locate::evidence::gcd;
use crate::measure::clock::Shape;

/// The pulses of a wire that are remembered.
const PULSES: usize = 32;
/// A longer pulse counts as this long, so that sums of them fit.
const LONGEST: u64 = 1 << 56;
/// A longer period, in picoseconds, is more likely a line's than a link clock's.
pub(crate) const SLOW: u64 = 200_000;
/// The edges that a reset alone gives a wire.
const RESET_EDGES: u64 = 2;
/// Pulses and periods are alike within this part of a period, which is less than a slot.
const ALIKE_PARTS: u64 = 10;
/// A clock has this many periods, with at most one pulse in this many unlike the one before.
const CLOCK_PERIODS: usize = 4;
const CLOCK_STRAYS: u64 = 4;
/// A pulse of more slots than this says nothing of the grid, since the period is known only roughly.
const SHORT_PULSE: f64 = 30.0;
/// A pulse is whole slots long within this, and a lane has one in this many that is not.
const GRID_TOLERANCE: f64 = 0.35;
const GRID_STRAYS: usize = 10;
/// With spread spectrum, a wire's last pulses may have had a clock that differs by this share. So a
/// pulse of more slots than the second figure may be whole words, though it does not seem so.
const SPREAD: f64 = 0.065;
const EXACT_PULSE: u64 = 16;
/// A lane that is black in blanking holds its level for at least this many words.
const RESTING_WORDS: f32 = 4.0;
/// The pulses of P and N are alike within this part of their length.
const PAIR_PARTS: u64 = 4;

/// A wire that has moved.
#[derive(Clone, Default)]
pub(crate) struct Activity {
    high: bool,
    pub edges: u64,
    /// How often a pulse was unlike the last one of its level.
    pub irregular: u64,
    /// A hash of the time and the direction of every edge.
    pub signature: u64,
    last: u64,
    /// The longest pulse since the first that a reset does not explain.
    longest: f32,
    /// The time before edge `n` is at `n % PULSES`.
    widths: [f32; PULSES],
}

/// How a wire that ticks like a clock does it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Beat {
    pub period: u64,
    /// The slots for which it is high.
    pub high: f64,
}

impl Beat {
    /// How far, in slots, its high time is from a clock lane's.
    pub fn off_shape(self) -> f64 {
        (self.high - f64::from(CLOCK_WORD.count_ones())).abs()
    }

    /// How far, in slots, its high time is from half its period.
    pub fn off_even(self) -> f64 {
        (self.high - SLOTS as f64 / 2.0).abs()
    }

    pub fn is_proper(self) -> bool {
        Shape::high_for(self.high).is_proper()
    }

    pub fn is_shaped(self) -> bool {
        Shape::high_for(self.high).is_shaped()
    }
}

impl Activity {
    /// Whether it has moved more than a reset would make it.
    pub fn has_moved(&self) -> bool {
        self.edges > RESET_EDGES
    }

    pub(super) fn edge(&mut self, time: u64, high: bool) {
        self.high = high;
        let width = time - self.last;
        let (other, same) = (self.width(0), self.width(1));
        self.irregular +=
            u64::from(self.has_moved() && width.abs_diff(same) > (same + other) / ALIKE_PARTS);
        self.widths[self.edges as usize % PULSES] = width as f32;
        self.longest = if self.has_moved() { self.longest.max(width as f32) } else { 0.0 };
        self.signature = (self.signature.rotate_left(5) ^ time << 1 ^ u64::from(high))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.edges += 1;
        self.last = time;
    }

    /// The length of the pulse that ended `age` edges ago.
    fn width(&self, age: usize) -> u64 {
        (self.widths[(self.edges as usize).wrapping_sub(age + 1) % PULSES] as u64).min(LONGEST)
    }

    /// The last pulses, the latest first.
    fn widths(&self) -> impl Iterator<Item = u64> + Clone {
        (0..self.edges.saturating_sub(1).min(PULSES as u64) as usize).map(|age| self.width(age))
    }

    pub fn shortest(&self) -> u64 {
        self.widths().min().unwrap_or(LONGEST)
    }

    pub fn beat(&self) -> Option<Beat> {
        let widths: Vec<u64> = self.widths().collect();
        let pulses =
            widths.chunks_exact(2).map(|two| (two[0] + two[1], two[usize::from(self.high)]));
        let mut pulses: Vec<(u64, u64)> = pulses.collect();
        pulses.sort_unstable();
        let all = pulses.len();
        if all < CLOCK_PERIODS {
            return None;
        }
        let (period, _) = pulses[all / 2];
        pulses.retain(|(other, _)| other.abs_diff(period) <= period / ALIKE_PARTS);
        let [time, high] = pulses.iter().fold([0, 0], |[time, high], (a, b)| [time + a, high + b]);
        let is_most = 3 * pulses.len() >= 2 * all;
        let steady = is_most && CLOCK_STRAYS * self.irregular <= self.edges && period > 0;
        steady.then(|| Beat {
            period: time / pulses.len() as u64,
            high: SLOTS as f64 * high as f64 / time as f64,
        })
    }

    /// The lengths in slots of the last short pulses, if nearly all are whole numbers.
    fn on_grid(&self, period: u64) -> Option<impl Iterator<Item = u64> + Clone> {
        let slots = self.widths().map(move |width| width as f64 * SLOTS as f64 / period as f64);
        let short = slots.filter(|&slots| slots < SHORT_PULSE).map(|slots| {
            let words = (slots / SLOTS as f64).round() * SLOTS as f64;
            if (slots - words).abs() <= SPREAD * words && words <= EXACT_PULSE as f64 {
                words
            } else {
                slots
            }
        });
        let is_whole = |slots: &f64| (slots - slots.round().max(1.0)).abs() <= GRID_TOLERANCE;
        let whole = short.clone().filter(is_whole);
        let strays = short.clone().count() - whole.clone().count();
        (GRID_STRAYS * strays <= short.count()).then(|| whole.map(|n| n.round() as u64))
    }

    /// Whether it could be a lane of a link with this clock period.
    pub fn fits(&self, period: u64) -> bool {
        self.on_grid(period).is_some()
    }

    /// Whether most of its last pulses are short, as those of a lane that carries DE always are.
    pub fn is_busy(&self, period: u64) -> bool {
        self.on_grid(period).is_some_and(|short| 2 * short.count() > self.widths().count())
    }

    /// Whether it has held its level for some words, which random bits do not.
    pub fn has_rested(&self, period: u64) -> bool {
        self.longest >= RESTING_WORDS * period as f32
    }

    /// The largest number of slots that divides each of its last short pulses, if they are whole.
    pub fn step(&self, period: u64) -> Option<u64> {
        Some(self.on_grid(period)?.filter(|&slots| slots <= EXACT_PULSE).fold(0, gcd))
    }

    /// Whether no slower clock, of two slots or more, can have made its last pulses.
    pub fn has_odd_pulse(&self, period: u64) -> bool {
        self.step(period) == Some(1)
    }

    /// Whether its last edges came at nearly the same times as those of `other`.
    pub(super) fn has_edges_of(&self, other: &Activity) -> bool {
        let mut widths = self.widths().zip(other.widths()).take(PULSES / 2);
        self.last.abs_diff(other.last) <= self.width(0) / PAIR_PARTS
            && widths.all(|(a, b)| a.abs_diff(b) <= a / PAIR_PARTS)
    }

    /// Whether it sends changing words of seven slots in this clock period.
    pub fn is_serial(&self, period: u64) -> bool {
        self.irregular > 0
            && self.on_grid(period).is_some_and(|mut slots| {
                let within_words = slots
                    .clone()
                    .filter(|&slots| slots <= EXACT_PULSE && slots % SLOTS as u64 != 0)
                    .count();
                within_words >= 2 && slots.any(|slots| slots > 1)
            })
    }
}
