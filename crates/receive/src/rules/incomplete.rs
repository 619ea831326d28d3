//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `incomplete` | | The capture has no frame from its first active line to its last | Simulate for longer, and check that reset ends. With `--partial`, this is only a note if there are whole lines |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::pins::Timebase;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let facts = inputs.facts;
    if facts.raster.fragment_lines > 0 {
        return check_fragments(inputs, verdict);
    }
    // `explain` recognizes a link without any whole line by the measured value of 0, so no other
    // `incomplete` finding may have that value.
    let no_line = |summary: String, fix: &str| {
        Finding::error(Code::Incomplete, summary).with_fix(fix).with_values(0u64, 1u64, "lines")
    };
    verdict.find(match facts.raster.most_lines {
        // Other rules report an undriven DE, and a clock that never ticks.
        0 if inputs.has_undriven_de() => return,
        _ if facts.frames() > 0 || facts.words == 0 && inputs.names.pins.is_some() => return,
        0 if inputs.names.pins.is_some_and(|pins| pins.time != Timebase::True) => no_line(
            format!("there is no whole line in {}", text::count(facts.words, "sample")),
            "trigger on the rising edge of DE, with a buffer of two lines or more",
        ),
        0 => no_line(
            format!("DE is never asserted for a line in {}", text::count(facts.words, "word")),
            "simulate past the vertical blanking, and check that the design leaves reset",
        ),
        lines => {
            let lines = text::count(lines as u64, "line");
            let summary = format!("the capture has no complete frame, only {lines} of a frame");
            Finding::error(Code::Incomplete, summary)
                .with_fix("simulate from before the first active line until after the last")
        }
    });
}

/// Reports that only some whole lines were judged, and which rules therefore cannot be checked.
fn check_fragments(inputs: &Inputs, verdict: &mut Verdict) {
    let lines = inputs.facts.raster.fragment_lines;
    verdict.cannot_check(Code::LinkLost);
    verdict.cannot_check(Code::FrameLength);
    if lines < 2 {
        verdict.cannot_check(Code::LineLength);
    }
    let summary = format!(
        "the capture has no complete frame, so only its {} {} judged, and not the frame's height, \
         blanking or rate",
        text::count(lines, "whole line"),
        if lines == 1 { "is" } else { "are" }
    );
    verdict.find(if inputs.options.partial {
        Finding::new(Code::Incomplete, Severity::Note, summary)
    } else {
        let partial = inputs.options.syntax.option("partial");
        Finding::error(Code::Incomplete, summary)
            .with_fix(format!("capture a whole frame, or accept a partial one with {partial}"))
    });
}
