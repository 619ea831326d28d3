//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `lane-stuck` | Bands in gradients, or a tint | In a capture with no complete frame and no expected picture, one or two color bits never change while all the others do: a warning | Trace those bits back through the lane mapping |

use lvdssim_link::{Bit, Mapping, SLOTS};

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::pins::pin_set;
use crate::sample::slots::FIRST_SLOT;
use crate::text;

/// If a channel has more constant bits than this, the picture may just be simple in these lines.
const MAX_STUCK_BITS: usize = 2;

/// A color bit that never changes in the lines that are judged.
struct ConstantBit {
    channel: usize,
    plane: usize,
    bit: Bit,
    is_high: bool,
}

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some(mapping) = inputs.mapping else { return };
    if inputs.facts.raster.fragment_lines == 0 || inputs.pixels.is_some() {
        return;
    }
    let channels = inputs.names.wiring.channels;
    let constant = constant_bits(inputs, mapping);
    let name = |&ConstantBit { channel, bit, is_high, .. }: &ConstantBit| {
        let prefix = channels.name(channel).map(|name| format!("{name} "));
        format!("{}{bit} (always {})", prefix.unwrap_or_default(), u8::from(is_high))
    };
    let bits = text::list(constant.iter().map(name));
    let lines = text::count(inputs.facts.raster.fragment_lines, "captured line");
    let expect = inputs.options.syntax.option("expect");
    // A constant top bit is not suspicious: a few lines may stay in one half of a color's range.
    let has_lower_bit = constant
        .iter()
        .any(|found| matches!(found.bit, Bit::Color(_, number) if number + 1 < mapping.depth()));
    if constant.len() <= MAX_STUCK_BITS * channels.count() && has_lower_bit {
        let summary = format!("in the {lines}, every color bit changes except {bits}");
        let them = if constant.len() == 1 { "that bit" } else { "those bits" };
        let finding = Finding::warning(Code::LaneStuck, summary).with_fix(format!(
            "trace {them} back through the lane mapping, or give the expected picture with {expect}"
        ));
        verdict.find(match inputs.names.pixel_bus() {
            Some(bus) => {
                let sources = constant.iter().filter_map(|at| bus.source(at.channel, at.bit));
                let mut paths: Vec<&String> = sources.map(|(pin, _)| &pin.path).collect();
                paths.dedup();
                finding.on_signals(paths)
            }
            None => finding.on_pins(inputs.names, pin_set(constant.iter().map(|at| at.plane))),
        });
    } else if constant.len() > usize::from(mapping.depth()) {
        verdict.note(format!(
            "{} color bits never change in the {lines}, so a stuck bit would not be noticed",
            constant.len()
        ));
    } else if !constant.is_empty() {
        verdict.note(format!(
            "in the {lines}, there is no change in {bits}; give the expected picture with {expect} \
             to check whether that is right"
        ));
    }
}

/// The constant color bits, sorted by channel, color and bit number.
fn constant_bits(inputs: &Inputs, mapping: Mapping) -> Vec<ConstantBit> {
    let wiring = inputs.names.wiring;
    let bus = inputs.names.pixel_bus();
    let mut constant = Vec::new();
    for (at, route) in wiring.routes.iter().enumerate() {
        let plane = route.plane;
        if inputs.unknown() >> plane & 1 != 0 {
            continue;
        }
        let (channel, lane) = wiring.lane(at);
        for (slot, bit) in (0..SLOTS).zip(mapping.slots(lane)) {
            if let Bit::Color(..) = bit
                && let Some(is_high) =
                    inputs.facts.lanes.constant_in_fragments(plane, FIRST_SLOT >> slot)
                && bus.is_none_or(|bus| bus.source(0, bit).is_some())
            {
                constant.push(ConstantBit { channel, plane, bit, is_high });
            }
        }
    }
    constant.sort_by_key(|found| (found.channel, text::rank(found.bit)));
    constant
}
