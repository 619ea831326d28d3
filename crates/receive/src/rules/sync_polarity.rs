//! | `sync-polarity` | Right on a DE-only panel | HS or VS is inverted in some frame, or is not sent to a panel that needs it | Invert it, or send it |

use lvdssim_link::Polarity;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (syncs, options) = (&inputs.facts.syncs, inputs.options);
    let is_stated = options.mode.is_some()
        || options.panel.as_ref().is_some_and(|panel| !panel.assumed.polarity);
    let mode = inputs.exact_mode().or(options.wanted_mode()).filter(|_| is_stated);
    let wanted = mode.map(|mode| [mode.vertical().polarity, mode.horizontal().polarity]);
    if wanted.is_none() || syncs.are_sent() == [false; 2] {
        verdict.cannot_check(Code::SyncPolarity);
    }

    let bus = inputs.names.pixel_bus();
    let (mut inverted, mut missing, mut first) = (Vec::new(), Vec::new(), None);
    for (at, name) in [(1, "HS"), (0, "VS")] {
        let slot = syncs.by_role()[at];
        if bus.is_some_and(|bus| [&bus.vs, &bus.hs][at].is_none()) {
            // It may be made further on, or just not be in the file.
        } else if !syncs.are_sent()[at] {
            // VS shows for certain only in a whole vertical gap, which a missing line is not.
            let may_be_missing_line =
                inputs.facts.frames() == 0 && verdict.has_error(Code::VActive);
            let has_gap = !inputs.facts.raster.gaps.0.is_empty() && !may_be_missing_line;
            let shows = if at == 0 { has_gap } else { syncs.lines > 1 };
            missing.extend(shows.then(|| name.to_owned()));
        } else if let Some(wanted) = wanted.map(|both| both[at])
            && let Some(place) = &slot.idle[usize::from(wanted.level(true))]
        {
            let got = Polarity::of_pulse(!wanted.level(true));
            let is_always = slot.idle.iter().flatten().count() == 1;
            let when = if is_always { String::new() } else { format!(" in {}", place.frame) };
            inverted.push(format!("{name} is {got}{when} where the mode has it {wanted}"));
            first.get_or_insert(&place.excerpt);
        }
    }
    if let Some(excerpt) = first {
        let them = if inverted.len() == 1 { "it" } else { "both" };
        let message = format!("{}: invert {them}", text::list(inverted));
        verdict.find(inputs.sync_finding(Code::SyncPolarity, message).shown_by(excerpt));
    }
    if let Some(panel) =
        options.panel.as_ref().filter(|panel| panel.needs_syncs && !missing.is_empty())
    {
        let needs = if inputs.needs_syncs() { "needs" } else { "may need" };
        let message = format!(
            "there are no pulses of {}, which {} {needs}: send them in slots 1 and 2 of lane 2",
            text::list(missing),
            panel.label()
        );
        verdict.find(inputs.sync_finding(Code::SyncPolarity, message));
    }
}
