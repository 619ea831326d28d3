//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `link-lost` | The picture shows once, and then goes black or freezes | The clock keeps running, but no frame is sent for longer than a frame time | Look for a state machine that does not restart, or for a reset that is asserted again |
//! | `link-lost` | Black, between two resets | After a stop, the clock runs for more than two frame times and stops again, with no complete frame | Look for a state that the reset does not clear |
//! | `v-total` | Black, or unsteady | The capture ends in vertical blanking that has already lasted too long | Check where the line counter wraps |

use lvdssim_panel::Figure;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::bounds::at_most;
use crate::excerpt::Excerpt;
use crate::finding::{Code, Finding, Severity};
use crate::measure::pulses::Cycle;
use crate::text;

/// The frame times that a start-up may take: the rest of one frame and all of the next.
const START_UP_FRAMES: u64 = 2;
/// The maximum lines of vertical blanking. A simulation may shrink a mode's picture and keep its
/// blanking, so the blanking can be much longer than the picture.
const MAX_BLANKING_LINES: u64 = 64;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let facts = inputs.facts;
    let raster = &facts.raster;
    let (Some(height), Some(active)) = (raster.heights.usual(), facts.line_active()) else {
        return;
    };
    let line = facts.line_total().unwrap_or(active + 1);
    let picture = (height - 1) * line;
    let lines = |words: u64| text::count(words / line, "line");
    let lost = |words: u64, excerpt: &Excerpt| {
        let summary = format!(
            "after {}, no frame is sent for {}, though the clock keeps running",
            text::count(facts.frames(), "complete frame"),
            lines(words)
        );
        let fix = "look for a state machine that does not restart, or for a reset that is asserted \
                   again";
        Finding::error(Code::LinkLost, summary).with_fix(fix).shown_by(excerpt)
    };

    // The maximum length of a frame in words, and the severity of exceeding it.
    let measured = raster.gaps.0.iter().map(|gap| gap.length).min().map(|gap| picture + gap);
    let stated =
        max_frame_lines(inputs).map(|(lines, severity)| (lines * line + line / 2, severity));
    let longest = measured.map(|words| (words, Severity::Error)).or(stated);
    let frame = stated.map(|(words, _)| words).into_iter().chain(measured).min();
    // If neither is known, assume that a frame is at most twice as long as its picture, plus the
    // blanking before the first frame.
    let frame = frame.unwrap_or(2 * height * line + raster.lead);

    let gaps = if longest.is_some() { &raster.gaps.0[..] } else { &[] };
    let mut gaps = gaps.iter().map(|gap| (gap.length, &gap.first.excerpt));
    let tail = raster.cut_gap.0.as_ref().map(|(words, excerpt)| (*words, excerpt));
    let later_start_up = raster.later_start_up.as_ref().filter(|later_start_up| {
        facts.words - later_start_up.last_line > frame
            || facts.words - later_start_up.start > START_UP_FRAMES * frame
    });
    let is_lost = |(words, _): &(u64, &Excerpt)| *words > frame + active;
    if let Some((words, excerpt)) = gaps.find(is_lost) {
        verdict.find(lost(words, excerpt));
    } else if let Some((words, excerpt)) = tail
        .filter(is_lost)
        .filter(|(words, _)| longest.is_some() || !syncs_continue(inputs, words / line))
    {
        verdict.find(lost(words, excerpt));
    } else if let Some(later_start_up) = later_start_up {
        verdict.find(lost(facts.words - later_start_up.start, &later_start_up.excerpt));
    } else if let Some((words, excerpt)) = raster.failed_restart.over(START_UP_FRAMES * frame) {
        let summary = format!(
            "between two stops, the clock runs for {} with no complete frame",
            lines(*words)
        );
        let finding = Finding::error(Code::LinkLost, summary)
            .with_fix("look for a state that the reset does not clear");
        verdict.find(finding.shown_by(excerpt));
    } else if let Some(((words, excerpt), (max_words, severity))) = tail.zip(longest)
        && picture + words > max_words
    {
        let lasted = text::round((picture + words) as f64 / line as f64, 4);
        let summary = format!(
            "the last frame has already lasted {} including blanking, where a frame has at most {}",
            text::with_unit(lasted, "lines"),
            lines(max_words)
        );
        let finding = Finding::new(Code::VTotal, severity, summary)
            .with_fix("check where the line counter wraps")
            .with_values(lasted, at_most((max_words / line) as f64), "lines");
        verdict.find(finding.shown_by(excerpt));
    }
}

/// The maximum lines per frame that the mode or the panel allows, and the severity of exceeding it.
pub(super) fn max_frame_lines(inputs: &Inputs) -> Option<(u64, Severity)> {
    if let Some(mode) = inputs.options.mode {
        return Some((mode.vertical().total().0.into(), Severity::Error));
    }
    if let Some(panel) = inputs.panel_without_limit(Figure::VTotal) {
        let max = panel.modes().iter().map(|named| named.mode.vertical().total().0).max()?;
        return Some((max.into(), Severity::Warning));
    }
    Some((inputs.options.panel.as_ref()?.bounds(Figure::VTotal).max? as u64, Severity::Error))
}

/// True if HS and VS show that the blanking at the end of the capture, which lasts for `lines`, is
/// a single vertical blanking.
fn syncs_continue(inputs: &Inputs, lines: u64) -> bool {
    let syncs = &inputs.facts.syncs;
    let line = inputs.facts.line_total().unwrap_or(0);
    let vs = syncs.by_role()[0];
    let ([_, end], first_line) = vs.lead;
    let is_one_pulse = |cycle: &Cycle| match cycle.edges[..] {
        [] | [_] => true,
        [_, last] => end.is_none_or(|end| cycle.length - last <= first_line - end + line),
        _ => false,
    };
    syncs.run_to_the_end
        && syncs.are_sent()[0]
        && lines <= MAX_BLANKING_LINES
        && vs.frames.shapes.iter().all(|shape| is_one_pulse(&shape.cycle))
}
