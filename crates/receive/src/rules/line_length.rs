//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `line-length` | Torn lines, or black | Lines differ in length. A warning if the only fault is that vertical blanking is not a whole number of lines | Run the timing counters freely, and never stall them |

use lvdssim_link::Channels;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::raster::{Tally, Value};
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let raster = &inputs.facts.raster;
    let pixels = |words: u64| words * inputs.names.wiring.channels.count() as u64;
    let error = |summary: String, words: u64, usual_words: u64| {
        Finding::error(Code::LineLength, summary)
            .with_fix("run the timing counters freely, and never stall them")
            .with_values(pixels(words), pixels(usual_words), "pixels")
    };
    let varying_length = |tally: &Tally, unit: &str, suffix: &str| {
        let (usual, Value { length, first, .. }, count) = tally.variation()?;
        let summary = format!(
            "line {} of {} has {}{suffix}, where most lines have {} ({} in all)",
            first.line,
            first.frame,
            text::count(pixels(*length), unit),
            pixels(usual),
            text::count(count, "irregular line")
        );
        Some(error(summary, *length, usual).shown_by(&first.excerpt))
    };
    let long_unfinished_line = || {
        let usual = inputs.facts.line_active()?;
        let (length, excerpt) = raster.cut_line.over(usual)?;
        let summary = format!(
            "DE has stayed on for {} pixels, where a line has {}",
            pixels(*length),
            pixels(usual)
        );
        Some(error(summary, *length, usual).shown_by(excerpt))
    };
    let finding = varying_length(&raster.lines().active, "active pixel", "")
        .or_else(|| varying_length(&raster.lines().total, "pixel", " including blanking"))
        .or_else(long_unfinished_line)
        .or_else(|| fractional_blanking(inputs));
    verdict.find_all(finding);
}

/// The finding for vertical blanking that is equal in every frame, but is not a whole number of
/// lines. Its measured value is the difference from the nearest whole number of lines.
fn fractional_blanking(inputs: &Inputs) -> Option<Finding> {
    let raster = &inputs.facts.raster;
    let total = inputs.facts.line_total()?;
    let [gap] = &raster.gaps.0[..] else { return None };
    let excess = ((gap.length + total / 2) % total) as i64 - (total / 2) as i64;
    let (unit, units) = match inputs.names.wiring.channels {
        Channels::One => ("pixel", "pixels"),
        Channels::Two => ("link clock", "link clocks"),
    };
    let summary = format!(
        "vertical blanking is {} {} than a whole number of lines",
        text::count(excess.unsigned_abs(), unit),
        if excess > 0 { "longer" } else { "shorter" }
    );
    let finding = Finding::warning(Code::LineLength, summary)
        .with_fix("wrap the line counter only when the pixel counter wraps")
        .with_values(excess as f64, 0.0, units)
        .shown_by(&gap.first.excerpt);
    (gap.length % total != 0 && raster.heights.variation().is_none()).then_some(finding)
}
