//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `sync-polarity` | Right on a DE-only panel | HS or VS is inverted in some frame, or is not sent to a panel that needs it | Invert the sync, or send it |

use lvdssim_link::{Bit, Polarity};

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let syncs = &inputs.facts.syncs;
    let options = inputs.options;
    let is_stated = options.mode.is_some()
        || options.panel.as_ref().is_some_and(|panel| !panel.assumed.polarity);
    let mode = if is_stated { inputs.exact_mode().or(options.wanted_mode()) } else { None };
    let wanted = mode.map(|mode| [mode.vertical().polarity, mode.horizontal().polarity]);
    if wanted.is_none() || syncs.are_sent() == [false; 2] {
        verdict.cannot_check(Code::SyncPolarity);
    }

    let bus = inputs.names.pixel_bus();
    let mut inverted = Vec::new();
    let mut descriptions = Vec::new();
    let mut first_inverted = None;
    let mut missing = Vec::new();
    for (at, sync) in [(1, Bit::Hs), (0, Bit::Vs)] {
        let slot = syncs.by_role()[at];
        if bus.is_some_and(|bus| [&bus.vs, &bus.hs][at].is_none()) {
            // The sync may be generated in a later stage, or may just be missing from the file.
        } else if !syncs.are_sent()[at] {
            // Only a whole vertical blanking proves that VS is absent. A missing line does not.
            let may_be_missing_line =
                inputs.facts.frames() == 0 && verdict.has_error(Code::VActive);
            let has_gap = !inputs.facts.raster.gaps.0.is_empty() && !may_be_missing_line;
            let is_certain = if at == 0 { has_gap } else { syncs.lines > 1 };
            missing.extend(is_certain.then_some(sync));
        } else if let Some(wanted) = wanted.map(|both| both[at])
            && let Some(place) = &slot.idle[usize::from(wanted.level(true))]
        {
            let got = Polarity::of_pulse(!wanted.level(true));
            let is_always = slot.idle.iter().flatten().count() == 1;
            let when = if is_always { String::new() } else { format!(" in {}", place.frame) };
            inverted.push(sync);
            descriptions.push(format!("{sync} is {got}{when} where the mode has it {wanted}"));
            first_inverted.get_or_insert((&place.excerpt, got, wanted));
        }
    }
    if let Some((excerpt, got, wanted)) = first_inverted {
        let finding = inputs
            .sync_finding(Code::SyncPolarity, &inverted, text::list(descriptions))
            .with_fix(format!("invert {}", text::list(inverted.iter().map(Bit::to_string))));
        verdict.find(finding.with_names(got, wanted).shown_by(excerpt));
    }
    if let Some(panel) = &options.panel
        && panel.needs_syncs
        && !missing.is_empty()
    {
        let summary = format!(
            "there are no pulses of {}, which {} {}",
            text::list(missing.iter().map(Bit::to_string)),
            panel.label(),
            if inputs.needs_syncs() { "needs" } else { "may need" }
        );
        let finding = inputs.sync_finding(Code::SyncPolarity, &missing, summary);
        verdict.find(finding.with_fix("send VS and HS in slots 1 and 2 of lane 2"));
    }
}
