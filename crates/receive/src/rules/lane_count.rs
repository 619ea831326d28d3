//! | `mapping` | Fewer colors with JEIDA; harsh bands of false color with VESA | A channel has fewer lanes than the panel: a warning for JEIDA, which loses only low bits. Also a warning if a lane is there and is left out | Send the panel's mapping on all its lanes |

use lvdssim_link::Mapping;

use super::inputs::Inputs;
use super::lane_stuck;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::pins::{members, pin_set};

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (options, wiring, panel_name) =
        (inputs.options, inputs.names.wiring, inputs.options.panel_name());
    if inputs.pixels.is_none() && wiring.lanes > Mapping::JEIDA_18.lanes() {
        verdict.cannot_check(Code::Mapping);
    }
    let Some(read) = inputs.mapping else { return };
    let wanted = options.wanted_mapping().map(|wanted| wanted.with_mirror(false));
    match wanted.filter(|&wanted| wanted != read) {
        Some(wanted) if !options.states_mapping() => {
            let message = format!(
                "the lanes carry {read}, and {panel_name}'s file does not say which mapping it needs, \
                 though {wanted} would be usual: state it with --mapping"
            );
            verdict.find(Finding::warning(Code::Mapping, message));
        }
        Some(wanted) => {
            let what = format!(
                "a channel has {} data lanes, but {panel_name} needs {wanted}, on {}",
                wiring.lanes,
                wanted.lanes()
            );
            verdict.find(match [Mapping::JEIDA_24, Mapping::JEIDA_30].contains(&wanted) {
                true => Finding::warning(
                    Code::Mapping,
                    format!("{what}: that works, with only {} bits a color", read.depth()),
                ),
                false => Finding::error(Code::Mapping, format!("{what}: add the others")),
            });
        }
        None => {}
    }

    let left_out = pin_set(0..wiring.routes.len()) & !wiring.first_lanes(read.lanes());
    let still = inputs.facts.lanes.always_still();
    if wanted.is_none() {
        // Only a guess has left these out.
        for plane in members(left_out & still & !inputs.unknown()) {
            let is_high =
                inputs.facts.lanes.first().and_then(|lanes| lanes.stuck_at(plane)) == Some(true);
            let though = format!(
                "the picture is right only as {read}, without it (state that with --mapping)"
            );
            let finding = lane_stuck::stuck(inputs.names, 1 << plane, is_high, &though);
            verdict.find(Finding { severity: Severity::Warning, ..finding });
        }
    }
    let tied = left_out & still & !inputs.unknown();
    if tied != 0 && wanted.is_some() {
        let (lanes, is) = inputs.names.pins(tied);
        verdict.note(format!("{lanes} {is} tied to a level, and not a part of {read}"));
    }
    let moving = left_out & !still & !inputs.unknown();
    if moving != 0 {
        let (lanes, is) = inputs.names.pins(moving);
        let what = format!("{lanes} {is} left out, since {panel_name} needs {read}");
        verdict.find(match (wanted, inputs.pixels) {
            (None, _) => Finding::warning(Code::Mapping, format!("the picture is right only as {read}, without {lanes}: state that with --mapping")),
            (_, Some(_)) => Finding::new(Code::Mapping, Severity::Note, what),
            (_, None) => Finding::warning(Code::Mapping, format!("{what}: that works with JEIDA, but with VESA it loses the top bits; --expect can tell")),
        });
    }
}
