//! | `v-active` | Black, torn or rolling | In a few lines, DE is missing for a line, or a frame already has too many lines or ends too soon. A missing line is a warning where the panel states no limit | Assert DE on exactly the active lines |
//! | `v-total` | Black, or unsteady | In a few lines, vertical blanking is too short or too long for the panel or the mode | Check where the line counter wraps |

use lvdssim_panel::Figure;

use super::inputs::Inputs;
use super::limits::breach;
use super::link_lost::stated_lines;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::raster::Value;
use crate::text;

const ASSERT_DE: &str = "assert DE on exactly the active lines";

/// What a capture with no complete frame proves about the frame's height and its blanking.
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
        endless_blanking(inputs, height),
    ];
    // A missing line also makes the lines before it a frame that is too short.
    if let Some(worst) = findings.into_iter().flatten().min_by_key(|finding| finding.severity) {
        verdict.find(worst);
    }
}

fn wrong_height(inputs: &Inputs, height: u64) -> Option<Finding> {
    let raster = &inputs.facts.raster;
    if let Some((lines, excerpt)) = raster.cut_frame.over(height) {
        let message = format!(
            "there are already {lines} active lines in a row, where a frame has {height}: {ASSERT_DE}"
        );
        return Some(Finding::error(Code::VActive, message).shown_by(excerpt));
    }
    let short = raster.fragment_heights.0.iter().find(|frame| frame.length < height)?;
    let message = format!(
        "DE pauses after only {} of a frame, which has {height}: {ASSERT_DE}",
        text::count(short.length, "active line")
    );
    Some(Finding::error(Code::VActive, message).shown_by(&short.first.excerpt))
}

/// A pause of DE between two lines that cannot be the vertical blanking.
fn wrong_gap(inputs: &Inputs, gap: &Value, height: u64) -> Option<Finding> {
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
    let (severity, why) = breach(inputs, Figure::VTotal, (height + blank_lines) as f64)?;
    let lines = text::count(blank_lines, "line");
    let has_vs = inputs.facts.syncs.are_sent()[0];
    let usual_blank_lines = u64::from(mode.vertical().total().0) - height;
    let finding = if !has_vs && 2 * blank_lines < usual_blank_lines {
        let message = format!(
            "DE is missing for {lines} between others, with no VS. A panel takes that for vertical \
             blanking, and then {why}: {ASSERT_DE}"
        );
        Finding::new(Code::VActive, severity, message)
    } else {
        let message =
            format!("vertical blanking lasts {lines}, so {why}: change the vertical blanking");
        Finding::new(Code::VTotal, severity, message)
    };
    Some(finding.shown_by(&gap.first.excerpt))
}

/// The capture ends in blanking that has already lasted too long.
fn endless_blanking(inputs: &Inputs, height: u64) -> Option<Finding> {
    let line = inputs.facts.line_total()?;
    let (most_lines, severity) = stated_lines(inputs)?;
    let most_blank_lines = most_lines.saturating_sub(height);
    let longest = most_blank_lines.saturating_add(1).saturating_mul(line).saturating_add(line / 2);
    let (words, excerpt) = inputs.facts.raster.cut_gap.over(longest)?;
    let message = format!(
        "vertical blanking has already lasted {}, where it may last at most {most_blank_lines}: \
         check where the line counter wraps",
        text::count((words + line / 2) / line - 1, "line")
    );
    Some(Finding::new(Code::VTotal, severity, message).shown_by(excerpt))
}
