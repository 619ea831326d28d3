//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `sync-swap` | Right on a DE-only panel | HS and VS are exchanged | Send DE, VS and HS in slots 0, 1 and 2 of lane 2 |

use lvdssim_link::Bit;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if inputs.facts.syncs.are_swapped() {
        let summary = "the VS slot pulses on every line, so HS and VS are exchanged";
        let finding = inputs.sync_finding(Code::SyncSwap, &[Bit::Hs, Bit::Vs], summary);
        verdict.find(finding.with_fix("send DE, VS and HS in slots 0, 1 and 2 of lane 2"));
    }
}
