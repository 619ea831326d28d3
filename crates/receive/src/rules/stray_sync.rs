//! | `bit-slip` | One flat color, but the wrong one | A color slot pulses between lines as HS does, and the HS slot does not, so a bit of flat color passes for DE: a warning | A word starts two slots after the rising edge, with DE on lane 2 |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some((kind, planes)) = inputs.uncompared(|lanes| lanes.stray_sync).next() else { return };
    let message = format!(
        "a color slot of {} pulses between all lines as HS does, and the HS slot does not, so what a panel takes \
         for DE is likely a bit of color: start each word two slots after the clock's rising edge, with DE on lane 2",
        inputs.names.pins(planes).0
    );
    verdict.find(Finding::warning(Code::BitSlip, message).shown_by(&kind.first.excerpt));
}
