//! | `frame-length` | Flicker, or black | Frames differ in length | Check where the line counter wraps |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::raster::Value;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let raster = &inputs.facts.raster;
    let Some(height) = raster.heights.usual() else { return };
    let of_heights = || {
        let (usual, Value { length, first, .. }, _) = raster.heights.variation()?;
        let lines = text::count(*length, "active line");
        let what = format!("{} has {lines}, where others have {usual}", first.frame);
        Some((what, &first.excerpt))
    };
    let of_cut_frame = || {
        let (lines, excerpt) = raster.cut_frame.over(height)?;
        Some((
            format!(
                "the unfinished frame already has {lines} active lines, where others have {height}"
            ),
            excerpt,
        ))
    };
    let of_gaps = || {
        let ((usual, other, _), total) = (raster.gaps.variation()?, inputs.facts.line_total()?);
        let lines = |gap: u64| text::number(gap as f64 / total as f64 - 1.0);
        let (usual, length) = (lines(usual), text::with_unit(lines(other.length), "lines"));
        let frame = other.first.frame;
        let what =
            format!("{frame} follows {length} of vertical blanking, where others follow {usual}");
        Some((what, &other.first.excerpt))
    };
    // A reset would have moved the next frame. If that is where it belongs, lines are missing.
    let of_short_frame = || {
        let (short, line) = (raster.short_frame.as_ref()?, inputs.facts.line_total()?);
        let of_mode =
            inputs.options.wanted_mode().map(|mode| u64::from(mode.vertical().total().0) * line);
        let is_in_place = match inputs.facts.frame_total().or(of_mode) {
            Some(total) => total == short.total || total == (height - 1) * line + short.gap,
            None => short.gap % line == 0,
        };
        let what = format!(
            "the frame before {} has {}, where a complete frame has {height}",
            short.before,
            text::count(short.lines as u64, "active line")
        );
        is_in_place.then_some((what, &short.excerpt))
    };
    if let Some((what, excerpt)) =
        of_heights().or_else(of_cut_frame).or_else(of_gaps).or_else(of_short_frame)
    {
        let message = format!(
            "{what}: every frame must have the same lines; check where the line counter wraps"
        );
        verdict.find(Finding::error(Code::FrameLength, message).shown_by(excerpt));
    }
}
