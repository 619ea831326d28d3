//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `mapping` | Fewer colors with JEIDA; harsh bands of false color with VESA | A channel has fewer lanes than the panel needs. A warning for JEIDA, which loses only low bits. Also a warning if the capture has a lane that the mapping does not use | Send the panel's mapping on all its lanes |

use lvdssim_link::Mapping;

use super::inputs::Inputs;
use super::lane_stuck;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::pins::{members, pin_set};

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if inputs.pixels.is_none() && inputs.names.wiring.lanes > Mapping::JEIDA_18.lanes() {
        verdict.cannot_check(Code::Mapping);
    }
    let Some(read) = inputs.mapping else { return };
    let wanted = inputs.options.wanted_mapping().map(|wanted| wanted.with_mirror(false));
    if let Some(wanted) = wanted.filter(|&wanted| wanted != read) {
        verdict.find(other_mapping(inputs, read, wanted));
    }
    check_unused_lanes(inputs, verdict, read, wanted.is_none());
}

/// The finding for a link that was `read` with another mapping than the `wanted` one.
fn other_mapping(inputs: &Inputs, read: Mapping, wanted: Mapping) -> Finding {
    let options = inputs.options;
    let panel_name = options.panel_name();
    if !options.states_mapping() {
        let summary = format!(
            "the lanes carry {read}, and {panel_name}'s file does not say which mapping it needs, \
             though {wanted} would be usual"
        );
        return Finding::warning(Code::Mapping, summary)
            .with_fix(format!("state the mapping with {}", options.syntax.option("mapping")))
            .with_names(read, wanted);
    }
    let lanes = inputs.names.wiring.lanes;
    let summary = format!(
        "a channel has {lanes} data lanes, but {panel_name} needs {} for {wanted}",
        wanted.lanes()
    );
    let finding = if [Mapping::JEIDA_24, Mapping::JEIDA_30].contains(&wanted) {
        Finding::warning(Code::Mapping, summary).with_detail(format!(
            "The link works as it is, but with only {} bits per color",
            read.depth()
        ))
    } else {
        Finding::error(Code::Mapping, summary)
    };
    finding.with_fix("add the missing lanes").with_values(
        lanes as u64,
        wanted.lanes() as u64,
        "lanes",
    )
}

/// Reports the lanes that the mapping `read` does not use. `is_guess` is true if neither the
/// options nor a panel give a mapping.
fn check_unused_lanes(inputs: &Inputs, verdict: &mut Verdict, read: Mapping, is_guess: bool) {
    let Inputs { facts, names, options, .. } = *inputs;
    let wiring = names.wiring;
    let unused =
        pin_set(0..wiring.routes.len()) & !wiring.first_lanes(read.lanes()) & !inputs.unknown();
    let constant = unused & facts.lanes.always_constant();
    let state_mapping = || format!("state the mapping with {}", options.syntax.option("mapping"));
    if is_guess {
        for plane in members(constant) {
            let is_high = facts.lanes.first().and_then(|lanes| lanes.stuck_at(plane)) == Some(true);
            let though = format!("the picture is right only as {read}, which does not use it");
            let finding = lane_stuck::stuck(names, 1 << plane, is_high, &though)
                .with_detail(format!("If the lane is meant to be unused, {}", state_mapping()));
            verdict.find(Finding { severity: Severity::Warning, ..finding });
        }
    } else if constant != 0 {
        let (lanes, is) = names.pins(constant);
        verdict.note(format!("{lanes} {is} tied to a constant level, and not used by {read}"));
    }

    let toggling = unused & !constant;
    if toggling == 0 {
        return;
    }
    let (lanes, is) = names.pins(toggling);
    let left_out = format!("{lanes} {is} left out, since {} needs {read}", options.panel_name());
    let finding = if is_guess {
        let summary = format!("the picture is right only as {read}, without {lanes}");
        Finding::warning(Code::Mapping, summary).with_fix(state_mapping())
    } else if inputs.pixels.is_some() {
        Finding::new(Code::Mapping, Severity::Note, left_out)
    } else {
        let expect = options.syntax.option("expect");
        Finding::warning(Code::Mapping, left_out)
            .with_fix(format!("give the expected picture with {expect} to check the mapping"))
            .with_detail(
                "This works if the design sends JEIDA, but with VESA the top bits are lost",
            )
    };
    verdict.find(finding.on_pins(names, toggling));
}
