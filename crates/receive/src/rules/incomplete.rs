//! | `incomplete` | | No frame is there from its first active line to its last | Simulate for longer, and check that reset ends |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let facts = inputs.facts;
    let message = match facts.raster.most_lines {
        // A clock that never ticks has a finding of its own.
        _ if facts.frames() > 0 || facts.words == 0 && inputs.names.pins.is_some() => return,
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
