//! | `mapping` | Harsh bands of false color | With no expected picture, the frame is several times smoother in the other mapping: a warning | Use the panel's mapping, or give the picture with `--expect` |
//! | `mapping` | A quarter as bright | With no expected picture, a VESA panel's lane 3 is idle while the others reach full scale, as in 18-bit mode: a warning | Send 24 bits, or give the picture with `--expect` |

use lvdssim_link::Mapping;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::wiring::CONTROL_LANE;
use crate::pins::PinSet;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (Some(read), panel_name) = (inputs.mapping, inputs.options.panel_name()) else { return };
    let message = match (
        idle_top(inputs),
        inputs.spec.evidence.smoother_mapping.filter(|_| inputs.names.has_lanes()),
    ) {
        (0, None) => return,
        // Any reading of a link that lacks a lane is rough.
        (0, Some(_)) if verdict.has_error(Code::LaneStuck) => return,
        (0, Some((other, times))) => format!(
            "the lanes very likely carry {other}, since the picture is then {times:.0} times as smooth, but {panel_name} \
             needs {read} and would show bands of false color: send that mapping. It is a guess, which --expect settles"
        ),
        (planes, _) => {
            let (lanes, is) = inputs.names.pins(planes);
            format!(
                "{lanes} {is} idle, where {read} has each color's top bits, while the other lanes reach full scale. So \
                 this is likely 18-bit mode, which {panel_name} shows dim: send all {} bits, or check that lane if it is \
                 meant to work. A picture that is just so dark looks the same, and --expect settles it",
                3 * read.depth()
            )
        }
    };
    verdict.find(Finding::warning(Code::Mapping, message));
}

/// The planes with a VESA panel's top bits, if they are idle though the others' picture is bright.
pub(super) fn idle_top(inputs: &Inputs) -> PinSet {
    let (lanes, wiring) = (&inputs.facts.lanes, inputs.names.wiring);
    let is_vesa = inputs
        .mapping
        .is_some_and(|mapping| [Mapping::VESA_24, Mapping::VESA_30].contains(&mapping));
    let low = wiring.first_lanes(CONTROL_LANE + 1);
    let top = inputs.used() & !low;
    let is_idle =
        lanes.kinds.iter().all(|kind| !kind.is_compared && top & !kind.lanes.still[0] == 0);
    let is_bright =
        lanes.kinds.iter().any(|kind| low & !kind.lanes.busy == 0 && kind.lanes.reaches_top);
    let is_open =
        inputs.options.states_mapping() && inputs.names.has_lanes() && top & inputs.unknown() == 0;
    if is_vesa && is_idle && is_bright && is_open { top } else { 0 }
}
