//! How the rate of the clocks changes: by the wandering of spread spectrum, or in a step.

use std::collections::VecDeque;

use crate::excerpt::Excerpt;

/// Windows whose rates differ by less than this share have one rate. Jitter gives up to this.
const STEADY: f64 = 0.002;
/// The windows for which a clock holds its rate on each side of a step.
const HELD: usize = 3;
/// Those of a step, with the one in which it falls.
const AROUND_STEP: usize = 2 * HELD + 1;
/// A step is this many times what the rate swings beside it, which no smooth wandering is.
const ABRUPT: f64 = 8.0;
/// The windows that spread spectrum needs to show: most of a period of the usual 30 kHz.
const SHOWS_SPREAD: u64 = 32;

/// The least and the most of some values, each with where it is.
#[derive(Clone, Default)]
pub(crate) struct Extremes(pub Option<[(f64, Excerpt); 2]>);

impl Extremes {
    pub(super) fn add(&mut self, value: f64, excerpt: impl Fn() -> Excerpt) {
        let [least, most] = self.0.get_or_insert_with(|| [0, 1].map(|_| (value, excerpt())));
        if value < least.0 {
            *least = (value, excerpt());
        } else if value > most.0 {
            *most = (value, excerpt());
        }
    }

    /// The most as a share above the least.
    pub fn swing(&self) -> f64 {
        self.0.as_ref().map_or(0.0, |[least, most]| swing([least.0, most.0]))
    }
}

/// The rates of the windows, in Hz.
#[derive(Clone, Default)]
pub(crate) struct Rates {
    pub all: Extremes,
    /// Those of the first complete frame, or of as many more as spread spectrum needs to show.
    pub first: Extremes,
    first_windows: u64,
    /// The largest step: the rate before it and after it, and about where it is.
    pub step: Option<([f64; 2], Excerpt)>,
    /// The latest of each clock.
    latest: [VecDeque<f64>; 2],
}

impl Rates {
    /// Whether the clock has been seen to have no spread spectrum.
    pub fn starts_steady(&self) -> bool {
        self.first_windows >= SHOWS_SPREAD && self.first.swing() < STEADY
    }

    /// Takes a window of `clock`. `excerpt` shows the end of the window so many before it.
    pub(super) fn add(
        &mut self,
        clock: usize,
        rate: f64,
        is_first_frame: bool,
        excerpt: impl Fn(u64) -> Excerpt,
    ) {
        self.all.add(rate, || excerpt(0));
        if is_first_frame || self.first_windows < SHOWS_SPREAD {
            self.first.add(rate, || excerpt(0));
            self.first_windows += 1;
        }
        let latest = &mut self.latest[clock];
        latest.push_back(rate);
        if latest.len() == AROUND_STEP {
            let sides = [0, HELD + 1].map(|at| swing(latest.range(at..at + HELD).copied()));
            let (beside, step) = (sides[0].max(sides[1]), [latest[0], rate]);
            let largest = self.step.as_ref().map_or(STEADY, |(step, _)| swing(*step));
            if beside < STEADY && swing(step) > (ABRUPT * beside).max(largest + STEADY) {
                self.step = Some((step, excerpt(HELD as u64)));
            }
            latest.pop_front();
        }
    }
}

/// The most of `rates` as a share above the least.
pub(crate) fn swing(rates: impl IntoIterator<Item = f64>) -> f64 {
    let widen = |[least, most]: [f64; 2], rate: f64| [least.min(rate), most.max(rate)];
    let [least, most] = rates.into_iter().fold([f64::INFINITY, 0.0], widen);
    most / least - 1.0
}
