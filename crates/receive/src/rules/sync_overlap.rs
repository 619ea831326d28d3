//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `sync-overlap` | Right on a DE-only panel | HS or VS is asserted during DE | Delay the syncs by as much as DE |

use lvdssim_link::Bit;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    for (slot, sync) in inputs.facts.syncs.by_role().into_iter().zip([Bit::Vs, Bit::Hs]).rev() {
        let Some(first) = &slot.first_overlap else { continue };
        let summary = format!(
            "{sync} is asserted during DE in {}, first in line {} of {}",
            text::count(slot.overlap, "word"),
            first.line,
            first.frame
        );
        let finding = inputs
            .sync_finding(Code::SyncOverlap, &[sync], summary)
            .with_fix("end the pulse within blanking, and delay it by as much as DE");
        verdict.find(finding.shown_by(&first.excerpt));
    }
}
