//! | `link-lost` | The picture shows once, and then goes black or freezes | The clock runs on for longer than a frame with no frame | Look for a state machine that does not start over, or a reset that comes back |
//! | `link-lost` | Black, between two resets | After a stop, the clock runs for more than two frames and stops again, with no complete frame | Look for a state that the reset does not clear |
//! | `v-total` | Black, or unsteady | The capture ends in vertical blanking that has already lasted too long | Check where the line counter wraps |

use lvdssim_panel::Figure;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::excerpt::Excerpt;
use crate::finding::{Code, Finding, Severity};
use crate::measure::pulses::Cycle;
use crate::text;

/// A start-up may take the rest of one frame and all of the next.
const START_UP_FRAMES: u64 = 2;
/// A simulation may cut a mode's picture down and keep its blanking, which is up to this many lines.
const LONGEST_BLANKING: u64 = 64;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, raster) = (inputs.facts, &inputs.facts.raster);
    let (Some(height), Some(active)) = (raster.heights.usual(), facts.line_active()) else {
        return;
    };
    let line = facts.line_total().unwrap_or(active + 1);
    let picture = (height - 1) * line;
    let lines = |words: u64| text::count(words / line, "line");
    let lost = |words: u64, excerpt: &Excerpt| {
        let message = format!(
            "after {} there is none for {}, though the clock runs: look for a state machine that \
             does not start over, or a reset that comes back",
            text::count(facts.frames(), "complete frame"),
            lines(words)
        );
        Finding::error(Code::LinkLost, message).shown_by(excerpt)
    };

    // The words that a frame has at most, and how bad it is to have more.
    let measured = raster.gaps.0.iter().map(|gap| gap.length).min().map(|gap| picture + gap);
    let stated = stated_lines(inputs).map(|(lines, severity)| (lines * line + line / 2, severity));
    let longest = measured.map(|words| (words, Severity::Error)).or(stated);
    let frame = stated.map(|entry| entry.0).into_iter().chain(measured).min();
    // Else blanking is taken to be less than twice the picture, with all that led up to it.
    let frame = frame.unwrap_or(2 * height * line + raster.lead);

    let gaps = raster.gaps.0.iter().filter(|_| longest.is_some());
    let mut gaps = gaps.map(|gap| (gap.length, &gap.first.excerpt));
    let tail = raster.cut_gap.0.as_ref().map(|(words, excerpt)| (*words, excerpt));
    let relapse = raster.relapse.as_ref().filter(|relapse| {
        facts.words - relapse.last_line > frame
            || facts.words - relapse.start > START_UP_FRAMES * frame
    });
    let is_lost = |(words, _): &(u64, &Excerpt)| *words > frame + active;
    if let Some((words, excerpt)) = gaps.find(is_lost) {
        verdict.find(lost(words, excerpt));
    } else if let Some((words, excerpt)) = tail
        .filter(is_lost)
        .filter(|(words, _)| longest.is_some() || !syncs_go_on(inputs, words / line))
    {
        verdict.find(lost(words, excerpt));
    } else if let Some(relapse) = relapse {
        verdict.find(lost(facts.words - relapse.start, &relapse.excerpt));
    } else if let Some((words, excerpt)) = raster.failed_restart.over(START_UP_FRAMES * frame) {
        let message = format!(
            "between two stops the clock runs for {} with no complete frame: look for a state that \
             the reset does not clear",
            lines(*words)
        );
        verdict.find(Finding::error(Code::LinkLost, message).shown_by(excerpt));
    } else if let Some(((words, excerpt), (most, severity))) = tail.zip(longest)
        && picture + words > most
    {
        let message = format!(
            "the last frame has already lasted {} lines with its blanking, where a frame has at most \
             {}: check where the line counter wraps",
            text::number((picture + words) as f64 / line as f64),
            lines(most)
        );
        verdict.find(Finding::new(Code::VTotal, severity, message).shown_by(excerpt));
    }
}

/// The most lines that the mode or the panel gives a frame, and how bad it is to have more.
pub(super) fn stated_lines(inputs: &Inputs) -> Option<(u64, Severity)> {
    if let Some(mode) = inputs.options.mode {
        return Some((mode.vertical().total().0.into(), Severity::Error));
    }
    if let Some(panel) = inputs.panel_without_limit(Figure::VTotal) {
        let most = panel.modes().iter().map(|named| named.mode.vertical().total().0).max()?;
        return Some((most.into(), Severity::Warning));
    }
    Some((inputs.options.panel.as_ref()?.bounds(Figure::VTotal).max? as u64, Severity::Error))
}

/// Whether HS and VS say that the last blanking, of this many lines, is one vertical blanking.
fn syncs_go_on(inputs: &Inputs, lines: u64) -> bool {
    let (syncs, line) = (&inputs.facts.syncs, inputs.facts.line_total().unwrap_or(0));
    let vs = syncs.by_role()[0];
    let ([_, end], first_line) = vs.lead;
    let is_one_pulse = |cycle: &Cycle| match cycle.edges[..] {
        [] | [_] => true,
        [_, last] => end.is_none_or(|end| cycle.length - last <= first_line - end + line),
        _ => false,
    };
    syncs.run_to_the_end
        && syncs.are_sent()[0]
        && lines <= LONGEST_BLANKING
        && vs.frames.shapes.iter().all(|shape| is_one_pulse(&shape.cycle))
}
