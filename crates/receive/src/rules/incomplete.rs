//! | `incomplete` | | No frame is there from its first active line to its last | Simulate for longer, and check that reset ends. With `--partial`, whole lines make it a note |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::pins::Timebase;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let facts = inputs.facts;
    if facts.raster.fragment_lines > 0 {
        return fragments(inputs, verdict);
    }
    let message = match facts.raster.most_lines {
        // An undriven DE and a clock that never ticks have findings of their own.
        0 if inputs.has_undriven_de() => return,
        _ if facts.frames() > 0 || facts.words == 0 && inputs.names.pins.is_some() => return,
        0 if inputs.names.pins.is_some_and(|pins| pins.time != Timebase::True) => format!(
            "there is no whole line in these {}: trigger where DE rises, with a buffer of two lines or more",
            text::count(facts.words, "sample")
        ),
        0 => format!(
            "DE is never asserted for a line in {}: simulate past the vertical blanking, and check \
             that the design leaves reset",
            text::count(facts.words, "word")
        ),
        lines => format!(
            "the capture has no complete frame, only {} of one: simulate from before the first \
             active line until after the last",
            text::count(lines as u64, "line")
        ),
    };
    verdict.find(Finding::error(Code::Incomplete, message));
}

/// Some whole lines were judged.
fn fragments(inputs: &Inputs, verdict: &mut Verdict) {
    let raster = &inputs.facts.raster;
    [Code::LinkLost, Code::FrameLength].into_iter().for_each(|code| verdict.cannot_check(code));
    if raster.fragment_lines < 2 {
        verdict.cannot_check(Code::LineLength);
    }
    let what = format!(
        "the capture has no complete frame, so only its {} judged, and not the frame's height, its blanking or its rate",
        text::count(raster.fragment_lines, "whole line")
            + if raster.fragment_lines == 1 { " is" } else { " are" }
    );
    verdict.find(match inputs.options.partial {
        true => Finding::new(Code::Incomplete, Severity::Note, what),
        false => Finding::error(
            Code::Incomplete,
            what + ": capture a whole frame, or accept this with --partial",
        ),
    });
}
