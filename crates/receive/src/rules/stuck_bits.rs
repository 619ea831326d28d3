//! | `lane-stuck` | Bands in gradients, or a tint | In a few lines with no expected picture, one or two bits of color never move while all the others do: a warning | Follow that bit back through the packer |

use lvdssim_link::{Bit, SLOTS};

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::sample::slots::FIRST_SLOT;
use crate::text;

/// With more still bits than this, the picture may just be plain there.
const FEW: usize = 2;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, wiring) = (inputs.facts, inputs.names.wiring);
    let is_open = facts.raster.fragment_lines > 0 && inputs.pixels.is_none();
    let Some(mapping) = inputs.mapping.filter(|_| is_open) else { return };
    let bus = inputs.names.pixel_bus();
    let mut still = Vec::new();
    for (at, route) in wiring
        .routes
        .iter()
        .enumerate()
        .filter(|(_, route)| inputs.unknown() >> route.plane & 1 == 0)
    {
        let (channel, lane) = wiring.lane(at);
        for (slot, bit) in (0..SLOTS).zip(mapping.slots(lane)) {
            let Bit::Color(color, number) = bit else { continue };
            let level = facts.lanes.still_in_fragments(route.plane, FIRST_SLOT >> slot);
            let level = level.filter(|_| bus.is_none_or(|bus| bus.source(0, bit).is_some()));
            still.extend(level.map(|is_high| (channel, color as usize, number, bit, is_high)));
        }
    }
    still.sort_by_key(|bit| (bit.0, bit.1, bit.2));
    let name = |&(channel, _, _, bit, is_high): &(usize, usize, u8, Bit, bool)| {
        let of_channel = wiring.channels.name(channel).map(|name| format!("{name} "));
        format!("{}{bit} (always {})", of_channel.unwrap_or_default(), u8::from(is_high))
    };
    let (bits, lines) =
        (text::list(still.iter().map(name)), text::count(facts.raster.fragment_lines, "line"));
    // A few lines may well keep to one half of a color's range.
    let is_below_top = still.iter().any(|bit| bit.2 + 1 < mapping.depth());
    if still.len() <= FEW * wiring.channels.count() && is_below_top {
        let message = format!(
            "in these {lines} every bit of color changes but {bits}: follow that back through the packer, \
             or give the picture with --expect"
        );
        verdict.find(Finding::warning(Code::LaneStuck, message));
    } else if still.len() > usize::from(mapping.depth()) {
        verdict.note(format!(
            "{} bits of color never change in these {lines}, so one that is stuck would not show",
            still.len()
        ));
    } else if !still.is_empty() {
        verdict.note(format!("in these {lines} there is no change in {bits}; --expect can tell whether there should be"));
    }
}
