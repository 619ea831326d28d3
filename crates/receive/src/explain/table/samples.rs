//! Selects the runs of a frame on which the table is measured.

use super::planes::Sent;

/// The number of runs that are selected at a time.
const BATCH: usize = 48;

/// The runs for the first measurement. A small frame is used whole. Of a larger frame, these are
/// the corners, one batch spread over all runs, and one batch of the runs in which a slot changes,
/// because flat color gives little information.
pub(crate) fn first(sent: &Sent) -> Vec<usize> {
    let all = 0..sent.clocks.len();
    if all.len() <= 2 * BATCH {
        return all.collect();
    }
    let has_changes = |&run: &usize| (0..sent.slots.len()).any(|slot| sent.events(slot, run) > 0);
    let with_changes: Vec<usize> = all.clone().filter(has_changes).collect();
    let corners = [0, sent.runs_per_line - 1, all.end - sent.runs_per_line, all.end - 1];
    with(&with(&corners, &Vec::from_iter(all)), &with_changes)
}

/// `samples` and up to [`BATCH`] evenly spread runs of `others`, sorted and without duplicates.
pub(crate) fn with(samples: &[usize], others: &[usize]) -> Vec<usize> {
    /// The fractional parts of the multiples of this number cover a list evenly, and do not line up
    /// with any periodic pattern in the picture.
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    let pick = |count: usize| {
        if others.len() <= BATCH {
            count
        } else {
            ((count as f64 * GOLDEN_RATIO).fract() * others.len() as f64) as usize
        }
    };
    let mut runs: Vec<usize> =
        (0..BATCH).filter_map(|count| others.get(pick(count))).copied().collect();
    runs.extend(samples);
    runs.sort_unstable();
    runs.dedup();
    runs
}
