//! | `sync-swap` | Right on a DE-only panel | HS and VS are exchanged | Slots 0, 1 and 2 of lane 2 are DE, VS and HS |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let syncs = &inputs.facts.syncs;
    if syncs.are_swapped() {
        let message = "the VS slot pulses on every line, so HS and VS are exchanged: send DE, VS, HS \
                       in slots 0, 1, 2 of lane 2";
        verdict.find(inputs.sync_finding(Code::SyncSwap, message.into()));
    }
}
