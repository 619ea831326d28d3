//! | `bit-slip` | Black, or one flat color | The link has warnings, and DE is found in another slot, so a panel takes a bit of color for DE | Send DE in slot 0 of lane 2; the message names the cause if it can |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};

/// In a flat picture, a bit of color makes lines as regular as those of DE. The other rules then
/// find only warnings, such as syncs that overlap the picture. This rule must follow them.
pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if inputs.is_de_misplaced && !verdict.has_errors() {
        let message = "DE is not where a panel looks for it, so the panel takes a bit of color for \
                       DE: send DE in slot 0 of lane 2";
        verdict.find(Finding::error(Code::BitSlip, message));
    }
}
