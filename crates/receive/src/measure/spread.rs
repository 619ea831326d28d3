//! Measures spread-spectrum modulation of the link clock, from the first windows after start-up.

/// The number of windows that are kept: about 60 periods of the usual modulation.
const MAX_WINDOWS: usize = 2048;
/// A gap of more words than this between two windows is a break in the measurement.
const MAX_GAP: u64 = 64;
/// The minimum depth that is reported. Jitter and rounded timestamps can cause almost as much.
const MIN_DEPTH: f64 = 0.002;
/// The minimum number of windows in a period. A faster variation is jitter.
const MIN_PERIOD_WINDOWS: f64 = 4.0;
/// A window averages over the peaks of the usual triangle. With n windows in a period, that reduces
/// the depth by between 1/n and 2/n, depending on where the windows fall.
const PEAK_LOSS: f64 = 1.25;
/// The maximum ratio of the longest period to the shortest.
const MAX_PERIOD_RATIO: f64 = 1.25;

/// A periodic variation of the clock frequency.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Modulation {
    /// The variation from peak to peak, as a fraction of the mean frequency.
    pub depth: f64,
    /// The modulation's rate in Hz, if the capture has a whole period of it.
    pub rate: Option<f64>,
}

/// The frequency of one clock in consecutive windows.
#[derive(Clone, Default)]
pub(crate) struct RateHistory {
    clock: Option<usize>,
    /// For each window, the word in its middle and the frequency in Hz.
    windows: Vec<(f64, f64)>,
    /// The word after the last window.
    end: u64,
}

impl RateHistory {
    /// Adds a window of `clock` that has `periods` words, and ends before the word `end`.
    pub(super) fn add(&mut self, clock: usize, end: u64, periods: u32, rate: f64) {
        let follows = self.windows.is_empty() || end <= self.end + u64::from(periods) + MAX_GAP;
        if *self.clock.get_or_insert(clock) == clock && follows && self.windows.len() < MAX_WINDOWS
        {
            self.windows.push((end as f64 - f64::from(periods) / 2.0, rate));
            self.end = end;
        }
    }

    /// The modulation, if the frequency rises and falls regularly.
    pub fn modulation(&self) -> Option<Modulation> {
        let rates = || self.windows.iter().map(|&(_, rate)| rate);
        let low = rates().reduce(f64::min)?;
        let high = rates().reduce(f64::max)?;
        let middle = low.midpoint(high);
        let depth = (high - low) / middle;
        if depth < MIN_DEPTH {
            return None;
        }
        let crossings = self.crossings(middle, (high - low) / 4.0);
        let periods: Vec<f64> = crossings.windows(3).map(|three| three[2] - three[0]).collect();
        let Some(shortest) = periods.iter().copied().reduce(f64::min) else {
            // Within less than a period, only a gradual change is evidence of modulation.
            let mut steps = rates().zip(rates().skip(1));
            let is_gradual = steps.all(|(a, b)| (a - b).abs() < (high - low) / 3.0);
            return is_gradual.then_some(Modulation { depth, rate: None });
        };
        let is_regular = periods.iter().all(|&period| period < MAX_PERIOD_RATIO * shortest);
        let mean_period = periods.iter().sum::<f64>() / periods.len() as f64;
        let (first, _) = self.windows[0];
        let window = (self.end as f64 - first) / self.windows.len() as f64;
        let windows_per_period = mean_period / window;
        let depth = depth / (1.0 - PEAK_LOSS / windows_per_period);
        (is_regular && windows_per_period >= MIN_PERIOD_WINDOWS)
            .then_some(Modulation { depth, rate: Some(middle / mean_period) })
    }

    /// The words at which the frequency crosses `middle`, and then goes on by more than `margin`.
    fn crossings(&self, middle: f64, margin: f64) -> Vec<f64> {
        let mut crossings = Vec::new();
        let mut latest = None;
        let mut was_high = None;
        for (&(word, rate), &(next_word, next_rate)) in self.windows.iter().zip(&self.windows[1..])
        {
            if (rate < middle) != (next_rate < middle) {
                latest = Some(word + (next_word - word) * (middle - rate) / (next_rate - rate));
            }
            let is_high = next_rate > middle;
            if (next_rate - middle).abs() > margin && was_high.replace(is_high) != Some(is_high) {
                crossings.extend(latest.take());
            }
        }
        crossings
    }
}
