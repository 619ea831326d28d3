//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `channel-swap` | Jagged edges, and text that looks torn | The link works only if its channels are in a different order than their names suggest: a warning | Exchange the channels, or state their order with `--lanes` |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some(pins) = inputs.names.pins else { return };
    if !inputs.spec.evidence.channels_against_names {
        return;
    }
    let arranged = inputs.names.wiring.arrange(pins);
    let [odd, even] = [0, arranged.data().len() / 2].map(|at| &arranged.data()[at].path);
    let summary = format!(
        "the channel of {odd} has the first pixel, but the names suggest that the channel of \
         {even} is first"
    );
    let fix = format!(
        "exchange the channels or, if the board is wired this way, state their order with {}",
        inputs.options.syntax.option(pins.data_option())
    );
    let finding = Finding::warning(Code::ChannelSwap, summary).with_fix(fix);
    verdict.find(finding.on_signals([odd, even]));
}
