//! What a tap cannot show. This makes no findings: it keeps a pass from claiming too much.

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;
use crate::pins::Timebase;
use crate::tap::Tap;

/// What only a serializer's output shows, and what a clock word shows of that too.
const OF_PINS: [Code; 3] = [Code::PairMismatch, Code::BitOrder, Code::LaneSkew];
const OF_CLOCK_LANE: [Code; 3] = [Code::ClockInverted, Code::ClockShape, Code::BitSlip];
/// What a packer decides.
const OF_WORDS: [Code; 6] = [
    Code::LaneStuck,
    Code::LaneOrder,
    Code::LaneInverted,
    Code::ChannelSwap,
    Code::ChannelSkew,
    Code::Mapping,
];

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some(pins) = inputs.names.pins else { return };
    if let Timebase::Nominal { .. } = pins.time {
        verdict.note("the file's times only count samples, so no rate is judged; state the rate with --sample-rate".into());
        verdict.cannot_check(Code::LaneSkew);
    }
    let mut unseen = Vec::from_iter(pins.hides_unknown.then_some(Code::UnknownLevel));
    if pins.tap < Tap::Pins {
        unseen.extend(OF_PINS);
        unseen.extend(OF_CLOCK_LANE.iter().filter(|_| pins.clock_words().is_empty()));
    }
    if let Some(bus) = &pins.pixels {
        unseen.extend(OF_WORDS);
        unseen.extend((!bus.are_colors_named).then_some(Code::ColorOrder));
        if bus.rgb.is_empty() {
            verdict.note(
                "no color buses were found, so only the timing is judged; name them with --rgb"
                    .into(),
            );
            unseen.push(Code::ColorDepth);
        }
        if bus.hs.is_none() || bus.vs.is_none() {
            unseen.extend([
                Code::SyncSwap,
                Code::SyncPolarity,
                Code::SyncOverlap,
                Code::SyncTiming,
            ]);
        }
    } else if pins.tap == Tap::Words && pins.lanes[0].path != pins.place() {
        // A serializer may take the lanes of a packed bus from either end.
        unseen.push(Code::LaneOrder);
    }
    unseen.into_iter().for_each(|code| verdict.cannot_check(code));
}
