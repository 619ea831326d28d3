//! A note of what the expected picture is too plain to show.

use lvdssim_link::{Channels, Mapping};

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some((pixels, mapping)) = inputs.pixels.zip(inputs.mapping) else { return };
    let (plain, has_lanes) = (pixels.plainness, inputs.names.has_lanes());
    let is_alike = if mapping.depth() > Mapping::VESA_24.depth() {
        plain.is_saturated
    } else {
        plain.repeats_pairs
    };
    let other = Mapping::all().find(|other| other.lanes() == mapping.lanes() && *other != mapping);
    let other = other.filter(|_| is_alike && has_lanes);
    if other.is_some() {
        verdict.cannot_check(Code::Mapping);
    }
    let is_two = inputs.names.wiring.channels == Channels::Two;
    let hidden = [
        (plain.is_saturated, "one bit of a color from another"),
        (plain.is_gray, "one color from another"),
        (plain.is_doubled && is_two, "one pixel of a clock from the other"),
        (plain.is_flat, "a late bit or a slip from none"),
    ];
    let hidden = hidden.into_iter().filter(|entry| entry.0).map(|entry| entry.1.into());
    let hidden = text::either(
        other.map(|other| format!("{mapping} from {other}")).into_iter().chain(hidden),
    );
    if !hidden.is_empty() {
        verdict.note(format!("the expected picture cannot tell {hidden}: have the design send the pattern diagnose, which can"));
    }
}
