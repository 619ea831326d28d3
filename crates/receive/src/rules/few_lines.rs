//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `v-active` | Black, torn or rolling | In a capture with no complete frame, DE is missing for a line, or a frame already has too many lines or ends too soon. A missing line is a warning if the panel states no limit | Assert DE on exactly the active lines |
//! | `v-total` | Black, or unsteady | In a capture with no complete frame, vertical blanking is too short or too long for the panel or the mode | Check where the line counter wraps |

use lvdssim_panel::Figure;

use super::inputs::Inputs;
use super::limits::violation;
use super::link_lost::max_frame_lines;
use super::verdict::Verdict;
use crate::bounds::at_most;
use crate::finding::{Code, Finding};
use crate::measure::raster;
use crate::text;

const ASSERT_DE: &str = "assert DE on exactly the active lines";

/// Checks the frame's height and its vertical blanking, as far as a capture with no complete frame
/// shows them.
pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let raster = &inputs.facts.raster;
    let Some(mode) = inputs.options.wanted_mode() else { return };
    if raster.fragment_lines == 0 {
        return;
    }
    let height = u64::from(mode.size().1);
    let findings = [
        raster.gaps.0.iter().find_map(|gap| wrong_gap(inputs, gap, height)),
        wrong_height(inputs, height),
        unfinished_blanking(inputs, height),
    ];
    // Only one finding is reported, since a missing line also makes the frame look too short.
    if let Some(worst) = findings.into_iter().flatten().min_by_key(|finding| finding.severity) {
        verdict.find(worst);
    }
}

fn wrong_height(inputs: &Inputs, height: u64) -> Option<Finding> {
    let raster = &inputs.facts.raster;
    let error = |summary: String, lines: u64| {
        let finding = Finding::error(Code::VActive, summary).with_fix(ASSERT_DE);
        finding.with_values(lines, height, "lines")
    };
    if let Some((lines, excerpt)) = raster.cut_frame.over(height) {
        let summary =
            format!("there are already {lines} active lines in a row, where a frame has {height}");
        return Some(error(summary, *lines).shown_by(excerpt));
    }
    let short = raster.fragment_heights.0.iter().find(|frame| frame.length < height)?;
    let summary = format!(
        "DE pauses after only {}, where a frame has {height}",
        text::count(short.length, "active line")
    );
    Some(error(summary, short.length).shown_by(&short.first.excerpt))
}

/// The finding for a `gap` between two lines of DE, if the gap cannot be valid vertical blanking.
fn wrong_gap(inputs: &Inputs, gap: &raster::Value, height: u64) -> Option<Finding> {
    let mode = inputs.options.wanted_mode()?;
    let channels = inputs.names.wiring.channels.count() as u64;
    let stated_line = u64::from(mode.horizontal().total().0) / channels;
    let line = match inputs.facts.line_total() {
        Some(line) => line,
        None if gap.length.is_multiple_of(stated_line) => stated_line,
        None => return None,
    };
    let blank_lines = (gap.length + line / 2).checked_div(line)?.saturating_sub(1);
    if blank_lines == 0 {
        return None;
    }
    let finding = violation(inputs, Figure::VTotal, (height + blank_lines) as f64)?;
    let lines = text::count(blank_lines, "line");
    let has_vs = inputs.facts.syncs.are_sent()[0];
    let usual_blank_lines = u64::from(mode.vertical().total().0) - height;
    let finding = if !has_vs && 2 * blank_lines < usual_blank_lines {
        let summary = |wrong_total: &str| {
            format!(
                "DE is missing for {lines} with no VS pulse, so a panel treats the gap as vertical \
                 blanking, and then {wrong_total}"
            )
        };
        Finding { code: Code::VActive, ..finding }.map_summary(summary).with_fix(ASSERT_DE)
    } else {
        finding
            .map_summary(|wrong_total| format!("vertical blanking lasts {lines}, so {wrong_total}"))
    };
    Some(finding.shown_by(&gap.first.excerpt))
}

/// The finding for a capture that ends in vertical blanking that has already lasted too long.
fn unfinished_blanking(inputs: &Inputs, height: u64) -> Option<Finding> {
    let line = inputs.facts.line_total()?;
    let (max_lines, severity) = max_frame_lines(inputs)?;
    let max_blank_lines = max_lines.saturating_sub(height);
    let longest = max_blank_lines.saturating_add(1).saturating_mul(line).saturating_add(line / 2);
    let (words, excerpt) = inputs.facts.raster.cut_gap.over(longest)?;
    let blank_lines = (words + line / 2) / line - 1;
    let summary = format!(
        "vertical blanking has already lasted {}, but may last at most {max_blank_lines}",
        text::count(blank_lines, "line")
    );
    let finding = Finding::new(Code::VTotal, severity, summary)
        .with_fix("check where the line counter wraps")
        .with_values(blank_lines, at_most(max_blank_lines as f64), "lines");
    Some(finding.shown_by(excerpt))
}
