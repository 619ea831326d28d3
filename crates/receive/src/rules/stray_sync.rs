//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `bit-slip` | One flat color, but the wrong one | A color slot pulses between lines like HS, and the HS slot does not, so a panel probably treats a constant color bit as DE: a warning | Start each word two slots after the clock's rising edge, with DE on lane 2 |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some((kind, planes)) = inputs.uncompared(|lanes| lanes.stray_sync).next() else { return };
    let (lanes, _) = inputs.names.pins(planes);
    let summary = format!(
        "a color slot of {lanes} pulses between all lines like HS, and the HS slot does not, so a \
         panel probably treats a color bit as DE"
    );
    let finding = Finding::warning(Code::BitSlip, summary)
        .with_fix("start each word two slots after the clock's rising edge, with DE on lane 2");
    verdict.find(finding.on_pins(inputs.names, planes).shown_by(&kind.first.excerpt));
}
