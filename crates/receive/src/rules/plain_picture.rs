//! Adds a note about the faults that the expected picture is too simple to reveal.

use lvdssim_link::{Channels, Mapping};

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some((pixels, mapping)) = inputs.pixels.zip(inputs.mapping) else { return };
    let plain = pixels.plainness;
    let hides_mapping = if mapping.depth() > Mapping::VESA_24.depth() {
        plain.is_saturated
    } else {
        plain.repeats_pairs
    };
    let mut hidden = Vec::new();
    if hides_mapping
        && inputs.names.has_lanes()
        && let Some(other) =
            Mapping::all().find(|other| other.lanes() == mapping.lanes() && *other != mapping)
    {
        verdict.cannot_check(Code::Mapping);
        hidden.push(format!("{mapping} from {other}"));
    }
    let has_two_channels = inputs.names.wiring.channels == Channels::Two;
    let cases = [
        (plain.is_saturated, "one bit of a color from another"),
        (plain.is_gray, "one color from another"),
        (plain.is_doubled && has_two_channels, "one pixel of a clock from the other"),
        (plain.is_flat, "a late bit or a slip from correct timing"),
    ];
    hidden.extend(cases.into_iter().filter(|&(applies, _)| applies).map(|(_, case)| case.into()));
    if !hidden.is_empty() {
        verdict.note(format!(
            "the expected picture cannot distinguish {}: make the design send the `diagnose` test \
             pattern to check this",
            text::either(hidden)
        ));
    }
}
