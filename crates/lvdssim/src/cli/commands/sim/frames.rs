//! Runs a simulation until it has sent enough frames.
//!
//! Only a check can count frames. So the dump is checked each time that it has grown by a certain
//! share, while the simulation waits. A check is far faster than a simulation, so this costs little.

use std::sync::Arc;

use anyhow::Result;
use lvdssim_receive::Report;

use super::run::{Limits, Pause, Run};
use crate::Check;
use crate::check::session::OutputPaths;
use crate::context::Context;

const FIRST_CHECK_BYTES: u64 = 128 << 10;
/// The dump grows by its size divided by this between two checks.
const GROWTH_DIVISOR: u64 = 4;
/// A design may start anywhere in a frame, and its frames may be too long. It gets the time of this
/// many more frames than are wanted.
const SPARE_FRAMES: u64 = 3;
/// The number of link clocks in a frame, if neither a panel nor a mode is given.
const USUAL_FRAME_WORDS: u64 = 1_500_000;
/// The most that a link adds to a dump in one link clock.
const BYTES_PER_WORD: u64 = 250;
/// The number of link clocks that even the smallest mode gets.
const MIN_WORDS: u64 = 40_000;

/// Why the simulation was not continued.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// The dump has the wanted frames, or a fault and `--fail-fast` is given.
    Enough,
    /// The outputs were busy for longer than the wanted frames should take.
    TooFewFrames,
    Paused(Pause),
}

/// Advances `run` until it has `wanted` complete frames and the start of the next. `frame_pixels`
/// is the number of pixel clocks in a frame of the mode. The run does not end before `min_ps`.
pub fn simulate(
    run: &mut Run,
    check: &Check,
    wanted: u64,
    frame_pixels: Option<u64>,
    min_ps: u64,
    limits: Limits,
) -> Result<End> {
    let mut context: Context = check.context.clone();
    let progress = (context.start_progress)("Simulating", frame_pixels.map(|_| 1000));
    context.listener = Arc::new(|_| {});
    context.start_progress = |_, _| Box::new(|_| {});
    let check = Check { context, outputs: OutputPaths::default(), ..check.clone() };

    let frames = wanted.saturating_add(SPARE_FRAMES);
    let mut size = FIRST_CHECK_BYTES;
    let mut link_start_ps = None;
    let mut done = 0.0;
    loop {
        let tick = |_: &_| {
            progress((1000.0 * done) as u64);
            false
        };
        let pause = run.advance(size, limits, &tick)?;
        if pause != Pause::Size {
            return Ok(End::Paused(pause));
        }
        let report = check.run(&*run.dump.path)?;
        let has_next_start = report.timing.v_total.is_some() || report.frames > wanted;
        let is_enough = report.frames >= wanted && has_next_start || report.stopped.is_some();
        if is_enough && end_ps(&report) >= min_ps {
            return Ok(End::Enough);
        }
        let channels = report.link.channels.map_or(1, |channels| channels.count() as u64);
        let frame_words = frame_pixels.map_or(USUAL_FRAME_WORDS, |pixels| pixels / channels);
        let max_words = frames.saturating_mul(frame_words).max(MIN_WORDS);
        let words = report.link.clock.map_or(0.0, |clock| {
            let now_ps = end_ps(&report);
            now_ps.saturating_sub(*link_start_ps.get_or_insert(now_ps)) as f64 * clock.0 as f64
                / 1e12
        });
        if words > max_words as f64 || run.dump.bytes > max_words.saturating_mul(BYTES_PER_WORD) {
            return Ok(End::TooFewFrames);
        }
        done = (words / (wanted as f64 + 0.25) / frame_words as f64).min(0.99);
        size = run.dump.bytes + run.dump.bytes / GROWTH_DIVISOR;
    }
}

/// The last time that `report` covers.
pub fn end_ps(report: &Report) -> u64 {
    let spans =
        report.judged.skipped.iter().map(|skipped| &skipped.span).chain([&report.judged.span]);
    spans.filter_map(|span| span.to).map(|time| time.0).max().unwrap_or(0)
}
