//! | `sync-overlap` | Right on a DE-only panel | HS or VS is asserted during DE | Delay the syncs as much as DE |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    for (slot, name) in inputs.facts.syncs.by_role().into_iter().zip(["VS", "HS"]).rev() {
        let Some(first) = &slot.first_overlap else { continue };
        let message = format!(
            "{name} is asserted during DE in {}, first in line {} of {}: end the pulse within \
             blanking, and delay it as much as DE",
            text::count(slot.overlap, "word"),
            first.line,
            first.frame
        );
        verdict.find(inputs.sync_finding(Code::SyncOverlap, message).shown_by(&first.excerpt));
    }
}
