//! Keeps the latest pulses of a wire, and tests whether they look like a clock or a serial lane.

use lvdssim_link::{CLOCK_WORD, SLOTS};

use crate::locate::evidence::gcd;
use crate::measure::clock::Shape;

/// The number of pulses that are kept for each wire.
const KEPT_PULSES: usize = 32;
/// Pulse widths are limited to this value, so that their sums do not overflow.
const MAX_WIDTH: u64 = 1 << 56;
/// A period of this many picoseconds or more is more likely a line period than a link clock's.
pub(crate) const SLOW_PERIOD_PS: u64 = 200_000;
/// The number of edges that a reset alone can cause on a wire.
const RESET_EDGES: u64 = 2;
/// The maximum number of irregular pulses that start-up causes on a clock.
pub(crate) const START_UP_PULSES: u64 = 4;
/// Pulses and periods count as equal if they differ by at most 1 / this value of a period. That is
/// less than a slot.
const TOLERANCE_DIVISOR: u64 = 10;
/// The minimum number of periods needed to recognize a clock.
const MIN_CLOCK_PERIODS: usize = 4;
/// A clock has at least this many edges for each irregular pulse.
const EDGES_PER_IRREGULAR_PULSE: u64 = 4;
/// Only pulses of fewer slots than this are compared with the slot grid, because the period is
/// known only approximately.
const SHORT_PULSE: f64 = 30.0;
/// A pulse is on the grid if its width is within this many slots of a whole number.
const GRID_TOLERANCE: f64 = 0.35;
/// On a lane, at most one short pulse in this many is off the grid.
const PULSES_PER_OUTLIER: usize = 10;
/// With spread spectrum, the clock period during a wire's latest pulses may differ from the
/// measured period by this share.
const SPREAD_SPECTRUM: f64 = 0.065;
/// The longest pulse, in slots, whose width is reliable despite spread spectrum. A longer pulse may
/// be a whole number of words even if it does not appear to be.
const EXACT_PULSE: u64 = 16;
/// A lane that is black during blanking stays constant for at least this many words.
const IDLE_WORDS: f32 = 4.0;
/// The pulse widths of P and N differ by at most 1 / this value.
const PAIR_DIVISOR: u64 = 4;

/// The latest pulses of a wire that has toggled, and statistics of all its pulses.
#[derive(Clone, Default)]
pub(crate) struct Activity {
    high: bool,
    pub edges: u64,
    /// The number of pulses whose width differed from that of the previous pulse at the same level.
    pub irregular: u64,
    /// A hash of the time and the direction of every edge.
    pub signature: u64,
    last: u64,
    /// The width of the longest pulse, not counting the first pulses, which a reset may have
    /// caused.
    longest: f32,
    /// A ring buffer of pulse widths. The pulse that ends at edge `n` is at index
    /// `n % KEPT_PULSES`.
    widths: [f32; KEPT_PULSES],
}

/// The period and the duty cycle of a wire that toggles like a clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ClockTiming {
    pub period: u64,
    /// The high time, in slots.
    pub high: f64,
}

impl ClockTiming {
    /// The difference in slots between the high time and that of a correct clock lane.
    pub fn distance_from_lane_duty(self) -> f64 {
        (self.high - f64::from(CLOCK_WORD.count_ones())).abs()
    }

    /// The difference in slots between the high time and half the period.
    pub fn distance_from_half_duty(self) -> f64 {
        (self.high - SLOTS as f64 / 2.0).abs()
    }

    /// True if the clock is high for four slots and low for three.
    pub fn is_four_to_three(self) -> bool {
        Shape::high_for(self.high).is_four_to_three()
    }

    /// True if the duty cycle is 4:3 or 3:4, as on a clock lane of either polarity.
    pub fn has_lane_duty(self) -> bool {
        Shape::high_for(self.high).has_lane_duty()
    }
}

impl Activity {
    /// True if the wire has more edges than a reset would cause.
    pub fn is_active(&self) -> bool {
        self.edges > RESET_EDGES
    }

    pub(super) fn edge(&mut self, time: u64, high: bool) {
        self.high = high;
        let width = time - self.last;
        let other = self.width(0);
        let same = self.width(1);
        self.irregular += u64::from(
            self.is_active() && width.abs_diff(same) > (same + other) / TOLERANCE_DIVISOR,
        );
        self.widths[self.edges as usize % KEPT_PULSES] = width as f32;
        self.longest = if self.is_active() { self.longest.max(width as f32) } else { 0.0 };
        self.signature = (self.signature.rotate_left(5) ^ time << 1 ^ u64::from(high))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.edges += 1;
        self.last = time;
    }

    /// The width of the pulse that ended `age` edges ago.
    fn width(&self, age: usize) -> u64 {
        (self.widths[(self.edges as usize).wrapping_sub(age + 1) % KEPT_PULSES] as u64)
            .min(MAX_WIDTH)
    }

    /// The widths of the kept pulses, latest first.
    fn widths(&self) -> impl Iterator<Item = u64> + Clone {
        (0..self.edges.saturating_sub(1).min(KEPT_PULSES as u64) as usize)
            .map(|age| self.width(age))
    }

    pub fn shortest(&self) -> u64 {
        self.widths().min().unwrap_or(MAX_WIDTH)
    }

    /// The period and the duty cycle of the wire, if it toggles like a steady clock.
    pub fn clock_timing(&self) -> Option<ClockTiming> {
        let widths: Vec<u64> = self.widths().collect();
        let pulses =
            widths.chunks_exact(2).map(|two| (two[0] + two[1], two[usize::from(self.high)]));
        let mut pulses: Vec<(u64, u64)> = pulses.collect();
        pulses.sort_unstable();
        let all = pulses.len();
        if all < MIN_CLOCK_PERIODS {
            return None;
        }
        let (period, _) = pulses[all / 2];
        pulses.retain(|(other, _)| other.abs_diff(period) <= period / TOLERANCE_DIVISOR);
        let [time, high] = pulses.iter().fold([0, 0], |[time, high], (a, b)| [time + a, high + b]);
        let is_most = 3 * pulses.len() >= 2 * all;
        let steady =
            is_most && EDGES_PER_IRREGULAR_PULSE * self.irregular <= self.edges && period > 0;
        steady.then(|| ClockTiming {
            period: time / pulses.len() as u64,
            high: SLOTS as f64 * high as f64 / time as f64,
        })
    }

    /// True if the wire has been a 4:3 or 3:4 clock ever since start-up. A lane that sends flat
    /// color can look like one too, but not during blanking.
    pub fn is_clock_lane(&self) -> bool {
        self.irregular <= START_UP_PULSES
            && self.clock_timing().is_some_and(ClockTiming::has_lane_duty)
    }

    /// The widths in slots of the latest short pulses, if nearly all are whole numbers of slots.
    /// The few that are not are left out.
    fn on_grid(&self, period: u64) -> Option<impl Iterator<Item = u64> + Clone> {
        let slots = self.widths().map(move |width| width as f64 * SLOTS as f64 / period as f64);
        let short = slots.filter(|&slots| slots < SHORT_PULSE).map(|slots| {
            let words = (slots / SLOTS as f64).round() * SLOTS as f64;
            if (slots - words).abs() <= SPREAD_SPECTRUM * words && words <= EXACT_PULSE as f64 {
                words
            } else {
                slots
            }
        });
        let is_whole = |slots: &f64| (slots - slots.round().max(1.0)).abs() <= GRID_TOLERANCE;
        let whole = short.clone().filter(is_whole);
        let outliers = short.clone().count() - whole.clone().count();
        (PULSES_PER_OUTLIER * outliers <= short.count()).then(|| whole.map(|n| n.round() as u64))
    }

    /// True if the wire could be a lane of a link with this clock `period`.
    pub fn fits(&self, period: u64) -> bool {
        self.on_grid(period).is_some()
    }

    /// True if most of the latest pulses are short. That is always so on a lane that carries DE.
    pub fn is_busy(&self, period: u64) -> bool {
        self.on_grid(period).is_some_and(|short| 2 * short.count() > self.widths().count())
    }

    /// True if the wire has been constant for several words, which is rare for random bits.
    pub fn has_been_idle(&self, period: u64) -> bool {
        self.longest >= IDLE_WORDS * period as f32
    }

    /// The greatest common divisor of the widths of the latest short pulses, in slots. Returns
    /// `None` if the pulses are not on the slot grid.
    pub fn step(&self, period: u64) -> Option<u64> {
        Some(self.on_grid(period)?.filter(|&slots| slots <= EXACT_PULSE).fold(0, gcd))
    }

    /// True if no clock with a period of two or more slots can have produced the latest pulses.
    pub fn is_at_slot_rate(&self, period: u64) -> bool {
        self.step(period) == Some(1)
    }

    /// True if the latest edges of this wire and of `other` came at nearly the same times.
    pub(super) fn has_edges_of(&self, other: &Activity) -> bool {
        let mut widths = self.widths().zip(other.widths()).take(KEPT_PULSES / 2);
        self.last.abs_diff(other.last) <= self.width(0) / PAIR_DIVISOR
            && widths.all(|(a, b)| a.abs_diff(b) <= a / PAIR_DIVISOR)
    }

    /// True if the wire sends varying words of seven slots, one word in each clock `period`.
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
