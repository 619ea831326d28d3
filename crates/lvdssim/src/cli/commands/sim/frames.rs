//! Runs a simulation until it has sent enough frames.
//!
//! Only a check can count frames. So the dump is checked each time that it has grown by a certain
//! share, while the simulation waits. A check is far faster than a simulation, so this costs little.

use std::sync::Arc;

use anyhow::Result;
use lvdssim_link::Mode;
use lvdssim_receive::Report;

use super::run::{Limits, Pause, Run};
use crate::Check;
use crate::check::session::OutputPaths;
use crate::context::Context;

const FIRST_CHECK_BYTES: u64 = 128 << 10;
/// The minimum and the maximum growth of the dump between two checks, as a share of its size. Within
/// these limits, the next check is at the size at which the wanted frames could first be complete.
const GROWTH: [f64; 2] = [1.0 / 16.0, 1.0 / 2.0];
/// A design may start anywhere in a frame, and its frames may be too long. It gets the time of this
/// many more frames than are wanted.
const SPARE_FRAMES: u64 = 3;
/// The number of link clocks in a frame, if neither a panel nor a mode is given.
const USUAL_FRAME_WORDS: u64 = 1_500_000;
/// More link clocks than any usual mode has in its vertical blanking and first lines.
const BLANKING_WORDS: u64 = 200_000;
/// No panel is narrower than this many pixels.
pub const MIN_WIDTH: u64 = 16;
/// No panel has a higher frame rate than this.
const MAX_FRAME_HZ: f64 = 250.0;
/// The maximum number of bytes that a link adds to a dump in one link clock.
const BYTES_PER_WORD: u64 = 250;
/// A run may last at least this many link clocks, however small the mode is.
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

/// How much a simulation must send.
#[derive(Clone, Copy)]
pub struct Goal {
    /// The number of complete frames. The start of the next is needed too, for the frame total.
    pub frames: u64,
    pub mode: Option<Mode>,
    /// The run does not end before this time.
    pub min_ps: u64,
}

impl Goal {
    /// The number of link clocks in a frame of the mode.
    fn frame_words(&self, report: &Report) -> Option<u64> {
        let channels = report.link.channels.map_or(1, |channels| channels.count() as u64);
        let mode = self.mode?;
        Some(
            u64::from(mode.horizontal().total().0) * u64::from(mode.vertical().total().0)
                / channels,
        )
    }

    /// True if `report`, which covers about this many `words`, is enough for a verdict.
    fn is_reached(&self, report: &Report, words: u64) -> bool {
        let has_next_start = report.timing.v_total.is_some() || report.frames > self.frames;
        let has_frames = report.frames >= self.frames && has_next_start || report.stopped.is_some();
        // Until the true DE has been seen, a color bit can pass for DE and give many small frames.
        // So frames of an unexpected size count only after a true frame has had time to come.
        let size = report.timing.h_active.zip(report.timing.v_active);
        let has_right_size = self.mode.is_some_and(|mode| {
            let (width, height) = mode.size();
            size == Some((width.into(), height.into()))
        });
        let is_plausible = size.is_some_and(|(width, _)| width >= MIN_WIDTH);
        let min_words = match self.frame_words(report) {
            Some(words) => 2 * words,
            None if is_plausible && report.passes() => BLANKING_WORDS,
            None if is_plausible
                && report.timing.frame_rate_hz.is_some_and(|hz| hz < MAX_FRAME_HZ) =>
            {
                0
            }
            None => 2 * USUAL_FRAME_WORDS,
        };
        has_frames && (has_right_size || words >= min_words) && end_ps(report) >= self.min_ps
    }
}

/// Advances `run` until it reaches `goal` or a limit.
pub fn simulate(run: &mut Run, check: &Check, goal: Goal, limits: Limits) -> Result<End> {
    let mut context: Context = check.context.clone();
    let progress = (context.start_progress)("Simulating", goal.mode.map(|_| 1000));
    context.listener = Arc::new(|_| {});
    context.start_progress = |_, _| Box::new(|_| {});
    let check = Check { context, outputs: OutputPaths::default(), ..check.clone() };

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
        let words = report.link.clock.map_or(0, |clock| {
            let now_ps = end_ps(&report);
            let elapsed_ps = now_ps.saturating_sub(*link_start_ps.get_or_insert(now_ps));
            (elapsed_ps as f64 * clock.0 as f64 / 1e12) as u64
        });
        if goal.is_reached(&report, words) {
            return Ok(End::Enough);
        }
        let frame_words = goal.frame_words(&report).unwrap_or(USUAL_FRAME_WORDS);
        let max_words =
            goal.frames.saturating_add(SPARE_FRAMES).saturating_mul(frame_words).max(MIN_WORDS);
        let is_overdue =
            words > max_words || run.dump.bytes > max_words.saturating_mul(BYTES_PER_WORD);
        if is_overdue && (words == 0 || end_ps(&report) >= goal.min_ps) {
            return Ok(End::TooFewFrames);
        }
        let needed_words = goal.frames as f64 * frame_words as f64;
        done = (words as f64 / needed_words).min(0.99);
        let growth = (needed_words / words.max(1) as f64 - 1.0).clamp(GROWTH[0], GROWTH[1]);
        size = run.dump.bytes + (run.dump.bytes as f64 * growth) as u64;
    }
}

/// The last time that `report` covers.
pub fn end_ps(report: &Report) -> u64 {
    let spans =
        report.judged.skipped.iter().map(|skipped| &skipped.span).chain([&report.judged.span]);
    spans.filter_map(|span| span.to).map(|time| time.0).max().unwrap_or(0)
}
