//! The runs of a frame on which the table is measured.

use super::planes::Sent;

/// A frame of up to twice this many runs is taken whole. Of a larger one this many are spread
/// evenly, and as many are where something happens, since flat color tells little.
const EACH: usize = 48;

pub(crate) fn first(sent: &Sent) -> Vec<usize> {
    let all = 0..sent.clocks.len();
    if all.len() <= 2 * EACH {
        return all.collect();
    }
    let is_eventful = |&run: &usize| (0..sent.slots.len()).any(|slot| sent.events(slot, run) > 0);
    let eventful: Vec<usize> = all.clone().filter(is_eventful).collect();
    let corners = [0, sent.runs_per_line - 1, all.end - sent.runs_per_line, all.end - 1];
    with(&with(&corners, &Vec::from_iter(all)), &eventful)
}

/// `samples`, with some of `others`.
pub(crate) fn with(samples: &[usize], others: &[usize]) -> Vec<usize> {
    /// The fractions of its multiples cover a list evenly, and fall in with no pattern.
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    let pick = |count: usize| match others.len() <= EACH {
        true => count,
        false => ((count as f64 * GOLDEN_RATIO).fract() * others.len() as f64) as usize,
    };
    let mut runs: Vec<usize> =
        (0..EACH).filter_map(|count| others.get(pick(count))).copied().collect();
    runs.extend(samples);
    runs.sort_unstable();
    runs.dedup();
    runs
}
