//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `frame-length` | Flicker, or black | Frames differ in length | Check where the line counter wraps |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::excerpt::Excerpt;
use crate::finding::{Code, Finding};
use crate::measure::raster::Value;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let raster = &inputs.facts.raster;
    let Some(height) = raster.heights.usual() else { return };
    let other_height = || {
        let (usual, Value { length, first, .. }, _) = raster.heights.variation()?;
        let lines = text::count(*length, "active line");
        let summary = format!("{} has {lines}, where other frames have {usual}", first.frame);
        Some(error(summary, &first.excerpt).with_values(*length, usual, "lines"))
    };
    let long_unfinished_frame = || {
        let (lines, excerpt) = raster.cut_frame.over(height)?;
        let summary = format!(
            "the unfinished frame already has {lines} active lines, where other frames have \
             {height}"
        );
        Some(error(summary, excerpt).with_values(*lines, height, "lines"))
    };
    let other_blanking = || {
        let (usual, other, _) = raster.gaps.variation()?;
        let total = inputs.facts.line_total()?;
        let [usual, lines] =
            [usual, other.length].map(|gap| text::round(gap as f64 / total as f64 - 1.0, 4));
        let summary = format!(
            "{} follows {} of vertical blanking, where other frames follow {usual}",
            other.first.frame,
            text::with_unit(lines, "lines")
        );
        Some(error(summary, &other.first.excerpt).with_values(lines, usual, "lines"))
    };
    // A reset would have shifted the next frame. If that frame starts on time, lines are missing.
    let short_frame = || {
        let short = raster.short_frame.as_ref()?;
        let line = inputs.facts.line_total()?;
        let mode_total =
            inputs.options.wanted_mode().map(|mode| u64::from(mode.vertical().total().0) * line);
        let is_on_time = match inputs.facts.frame_total().or(mode_total) {
            Some(total) => total == short.total || total == (height - 1) * line + short.gap,
            None => short.gap % line == 0,
        };
        let lines = short.lines as u64;
        let summary = format!(
            "the frame before {} has {}, where a complete frame has {height}",
            short.before,
            text::count(lines, "active line")
        );
        is_on_time.then(|| error(summary, &short.excerpt).with_values(lines, height, "lines"))
    };
    verdict.find_all(
        other_height().or_else(long_unfinished_frame).or_else(other_blanking).or_else(short_frame),
    );
}

fn error(summary: String, excerpt: &Excerpt) -> Finding {
    Finding::error(Code::FrameLength, summary)
        .with_fix(
            "give every frame the same number of lines, and check where the line counter wraps",
        )
        .shown_by(excerpt)
}
