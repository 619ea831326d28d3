//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `bit-slip` | Black, or one flat color | The link has warnings or very short lines, and DE is found in another slot, so a panel treats a color bit as DE | Send DE in slot 0 of lane 2. The message names the cause if it is known |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};

/// In a picture of one color, a color bit forms lines that are as regular as those of DE. The other
/// rules then find only warnings, such as syncs that overlap the picture. This rule must run after
/// them, because it depends on their findings.
pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if inputs.is_de_misplaced && !verdict.has_errors() {
        let summary =
            "DE is not in the slot that a panel reads, so the panel treats a color bit as DE";
        let finding =
            Finding::error(Code::BitSlip, summary).with_fix("send DE in slot 0 of lane 2");
        verdict.find(finding.on_pins(inputs.names, inputs.names.control_planes()));
    }
}
