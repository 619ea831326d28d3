//! | `channel-swap` | Jagged edges, and text that looks torn | The link works only with its channels in another order than their names suggest: a warning | Exchange them, or state the order with `--lanes` |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let wiring = inputs.names.wiring;
    let Some(pins) = inputs.names.pins.filter(|_| inputs.spec.evidence.channels_against_names)
    else {
        return;
    };
    let arranged = wiring.arrange(pins);
    let [odd, even] = [0, arranged.data().len() / 2].map(|at| &arranged.data()[at].path);
    let message = format!(
        "the channel of {odd} has the first pixel, though by its name that of {even} comes first: \
         exchange them or, if the board has them so, state the order with {}",
        pins.data_option()
    );
    verdict.find(Finding::warning(Code::ChannelSwap, message));
}
