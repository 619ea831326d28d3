//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `mapping` | Harsh bands of false color | With no expected picture, the frame is several times smoother when decoded with the other mapping: a warning | Use the panel's mapping, or give the picture with `--expect` |
//! | `mapping` | A quarter as bright | With no expected picture, lane 3 of a VESA panel is idle while the other lanes reach full scale, as in 18-bit mode: a warning | Send 24 bits, or give the picture with `--expect` |

use lvdssim_link::Mapping;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::wiring::CONTROL_LANE;
use crate::pins::PinSet;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some(read) = inputs.mapping else { return };
    let panel_name = inputs.options.panel_name();
    let give_picture = || {
        let expect = inputs.options.syntax.option("expect");
        format!("This is a guess, so give the expected picture with {expect} to be sure")
    };
    let idle = idle_top_lanes(inputs);
    if idle != 0 {
        let (lanes, is) = inputs.names.pins(idle);
        let summary = format!(
            "{lanes} {is} idle while the other lanes reach full scale, so the design probably uses \
             18-bit mode, which {panel_name} shows too dark"
        );
        let finding = Finding::warning(Code::Mapping, summary)
            .with_fix(format!(
                "send all {} bits or, if the design already does, check the idle lanes",
                3 * read.depth()
            ))
            .with_detail(format!("In {read}, the idle lanes carry the top bits of each color"))
            .with_detail("A picture that really is this dark would look the same")
            .with_detail(give_picture());
        verdict.find(finding.with_names(Mapping::JEIDA_18, read).on_pins(inputs.names, idle));
    } else if let Some((other, times)) = inputs.spec.evidence.smoother_mapping
        && inputs.names.has_lanes()
        // With a stuck lane, the picture is rough in every mapping.
        && !verdict.has_error(Code::LaneStuck)
    {
        let summary = format!(
            "the lanes very likely carry {other}, since the picture is then {times:.0} times as \
             smooth, but {panel_name} needs {read} and would show bands of false color"
        );
        let finding = Finding::warning(Code::Mapping, summary).with_fix(format!("send {read}"));
        verdict.find(finding.with_detail(give_picture()).with_names(other, read));
    }
}

/// The planes that carry the top bits for a VESA panel, if they are always low although the other
/// lanes carry a bright picture. Otherwise the set is empty.
pub(super) fn idle_top_lanes(inputs: &Inputs) -> PinSet {
    let lanes = &inputs.facts.lanes;
    let is_vesa = inputs
        .mapping
        .is_some_and(|mapping| [Mapping::VESA_24, Mapping::VESA_30].contains(&mapping));
    let low = inputs.names.wiring.first_lanes(CONTROL_LANE + 1);
    let top = inputs.used() & !low;
    let is_idle =
        lanes.kinds.iter().all(|kind| !kind.is_compared && top & !kind.lanes.constant[0] == 0);
    let is_bright =
        lanes.kinds.iter().any(|kind| low & !kind.lanes.busy == 0 && kind.lanes.reaches_top);
    let can_judge =
        inputs.options.states_mapping() && inputs.names.has_lanes() && top & inputs.unknown() == 0;
    if is_vesa && is_idle && is_bright && can_judge { top } else { 0 }
}
