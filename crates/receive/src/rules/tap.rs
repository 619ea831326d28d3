//! Marks the rules that cannot be checked at the link's tap, so that a pass does not claim too
//! much. This rule makes no findings.

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;
use crate::pins::Timebase;
use crate::tap::Tap;

/// The rules that need the output of the serializers.
const NEED_PINS: [Code; 3] = [Code::PairMismatch, Code::BitOrder, Code::LaneSkew];
/// The rules that need the clock lane or a clock word.
const NEED_CLOCK_LANE: [Code; 3] = [Code::ClockInverted, Code::ClockShape, Code::BitSlip];
/// The rules that need the words of the lanes.
const NEED_WORDS: [Code; 6] = [
    Code::LaneStuck,
    Code::LaneOrder,
    Code::LaneInverted,
    Code::ChannelSwap,
    Code::ChannelSkew,
    Code::Mapping,
];

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some(pins) = inputs.names.pins else { return };
    let syntax = inputs.options.syntax;
    if let Timebase::Nominal { .. } = pins.time {
        verdict.note(format!(
            "the file's times only count samples, so no frequency is judged; state the sample rate \
             with {}",
            syntax.option("sample_rate")
        ));
        verdict.cannot_check(Code::LaneSkew);
    }
    let mut unchecked = Vec::from_iter(pins.hides_unknown.then_some(Code::UnknownLevel));
    if pins.tap < Tap::Pins {
        unchecked.extend(NEED_PINS);
        if pins.clock_words().is_empty() {
            unchecked.extend(NEED_CLOCK_LANE);
        }
    }
    if let Some(bus) = &pins.pixels {
        unchecked.extend(NEED_WORDS);
        unchecked.extend((!bus.are_colors_named).then_some(Code::ColorOrder));
        if bus.rgb.is_empty() {
            verdict.note(format!(
                "no color buses were found, so only the timing is judged; name them with {}",
                syntax.option("rgb")
            ));
            unchecked.push(Code::ColorDepth);
        }
        if bus.hs.is_none() || bus.vs.is_none() {
            unchecked.extend([
                Code::SyncSwap,
                Code::SyncPolarity,
                Code::SyncOverlap,
                Code::SyncTiming,
            ]);
        }
    } else if pins.tap == Tap::Words && pins.lanes[0].path != pins.place() {
        // A serializer may take the lanes of a packed bus from either end.
        unchecked.push(Code::LaneOrder);
    }
    for code in unchecked {
        verdict.cannot_check(code);
    }
}
