//! How the clock frequency changes: gradually, as with spread spectrum, or in a step.

use std::collections::VecDeque;

use crate::excerpt::Excerpt;

/// Frequencies that differ by less than this fraction are treated as equal. Jitter can cause as
/// much.
const STEADY: f64 = 0.002;
/// The number of windows for which the frequency must be constant on each side of a step.
const STEADY_WINDOWS: usize = 3;
/// The number of windows on both sides of a step, plus the window that contains it.
const STEP_WINDOWS: usize = 2 * STEADY_WINDOWS + 1;
/// A step must be this many times the variation on either side. Gradual modulation never is.
const STEP_RATIO: f64 = 8.0;
/// The number of windows needed to detect spread spectrum: most of a period at the usual 30 kHz.
const SPREAD_WINDOWS: u64 = 32;

/// The minimum (index 0) and the maximum (index 1) of some values, each with its place.
#[derive(Clone, Default)]
pub(crate) struct Extremes(pub Option<[(f64, Excerpt); 2]>);

impl Extremes {
    pub(super) fn add(&mut self, value: f64, excerpt: impl Fn() -> Excerpt) {
        let [min, max] = self.0.get_or_insert_with(|| [0, 1].map(|_| (value, excerpt())));
        if value < min.0 {
            *min = (value, excerpt());
        } else if value > max.0 {
            *max = (value, excerpt());
        }
    }

    /// The fraction by which the maximum exceeds the minimum, or 0 if there are no values.
    pub fn swing(&self) -> f64 {
        self.0.as_ref().map_or(0.0, |[min, max]| swing([min.0, max.0]))
    }
}

/// The frequencies of the link clocks in Hz, each measured over one window.
#[derive(Clone, Default)]
pub(crate) struct Rates {
    /// The extremes over all windows.
    pub all: Extremes,
    /// The extremes from the start until the first frame is complete and [`SPREAD_WINDOWS`] windows
    /// have been measured. A window is an interval over which the frequency is averaged.
    pub first: Extremes,
    first_windows: u64,
    /// The largest step: the frequencies before and after it, and its approximate place.
    pub step: Option<([f64; 2], Excerpt)>,
    /// For each clock, the frequencies of the latest windows.
    latest: [VecDeque<f64>; 2],
}

impl Rates {
    /// True if the first windows are enough to detect spread spectrum, and show none.
    pub fn starts_steady(&self) -> bool {
        self.first_windows >= SPREAD_WINDOWS && self.first.swing() < STEADY
    }

    /// Adds the `rate` of a window of `clock`. `excerpt(n)` gives the end of the window that is `n`
    /// windows earlier.
    pub(super) fn add(
        &mut self,
        clock: usize,
        rate: f64,
        is_first_frame: bool,
        excerpt: impl Fn(u64) -> Excerpt,
    ) {
        self.all.add(rate, || excerpt(0));
        if is_first_frame || self.first_windows < SPREAD_WINDOWS {
            self.first.add(rate, || excerpt(0));
            self.first_windows += 1;
        }
        let latest = &mut self.latest[clock];
        latest.push_back(rate);
        if latest.len() == STEP_WINDOWS {
            let sides = [0, STEADY_WINDOWS + 1]
                .map(|at| swing(latest.range(at..at + STEADY_WINDOWS).copied()));
            let side_swing = sides[0].max(sides[1]);
            let step = [latest[0], rate];
            let largest = self.step.as_ref().map_or(STEADY, |(step, _)| swing(*step));
            if side_swing < STEADY && swing(step) > (STEP_RATIO * side_swing).max(largest + STEADY)
            {
                self.step = Some((step, excerpt(STEADY_WINDOWS as u64)));
            }
            latest.pop_front();
        }
    }
}

/// The fraction by which the maximum of `rates` exceeds the minimum.
pub(crate) fn swing(rates: impl IntoIterator<Item = f64>) -> f64 {
    let widen = |[min, max]: [f64; 2], rate: f64| [min.min(rate), max.max(rate)];
    let [min, max] = rates.into_iter().fold([f64::INFINITY, 0.0], widen);
    max / min - 1.0
}
