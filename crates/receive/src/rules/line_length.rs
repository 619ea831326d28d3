//! | `line-length` | Torn lines, or black | Lines differ in length. A warning if only vertical blanking is not whole lines | Run the counters freely |

use lvdssim_link::Channels;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::raster::{Tally, Value};
use crate::text;

const ADVICE: &str = "run the timing counters freely, and never stall them";

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, raster) = (inputs.facts, &inputs.facts.raster);
    let pixels = |words: u64| words * inputs.names.wiring.channels.count() as u64;
    let varies = |tally: &Tally, unit: &str, suffix: &str| {
        let (usual, Value { length, first, .. }, count) = tally.variation()?;
        let message = format!(
            "line {} of {} has {}{suffix}, where most have {} ({} in all): {ADVICE}",
            first.line,
            first.frame,
            text::count(pixels(*length), unit),
            pixels(usual),
            text::count(count, "such line")
        );
        Some(Finding::error(Code::LineLength, message).shown_by(&first.excerpt))
    };
    let endless = || {
        let usual = facts.line_active()?;
        let (length, excerpt) = raster.cut_line.over(usual)?;
        let message = format!(
            "DE has stayed on for {} pixels, where a line has {}: {ADVICE}",
            pixels(*length),
            pixels(usual)
        );
        Some(Finding::error(Code::LineLength, message).shown_by(excerpt))
    };
    let finding = varies(&raster.lines().active, "active pixel", "")
        .or_else(|| varies(&raster.lines().total, "pixel", " with its blanking"))
        .or_else(endless)
        .or_else(|| broken_blanking(inputs));
    finding.into_iter().for_each(|finding| verdict.find(finding));
}

/// Vertical blanking that is the same in every frame, but not a whole number of lines.
fn broken_blanking(inputs: &Inputs) -> Option<Finding> {
    let (raster, total) = (&inputs.facts.raster, inputs.facts.line_total()?);
    let [gap] = &raster.gaps.0[..] else { return None };
    let over = (gap.length + total / 2) % total;
    let unit = if inputs.names.wiring.channels == Channels::Two { "link clock" } else { "pixel" };
    let message = format!(
        "vertical blanking is {} {} than a whole number of lines: wrap the line counter only where \
         the pixel counter wraps",
        text::count(over.abs_diff(total / 2), unit),
        if over > total / 2 { "more" } else { "less" }
    );
    let finding = Finding::warning(Code::LineLength, message).shown_by(&gap.first.excerpt);
    (gap.length % total != 0 && raster.heights.variation().is_none()).then_some(finding)
}
