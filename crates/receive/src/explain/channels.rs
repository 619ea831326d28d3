//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `h-active` | Black, or the left half of the picture, stretched | One channel carries every pixel at the full pixel clock, and the other channel is a copy or is idle | Turn dual-link mode on |
//! | `lane-stuck` | Every second column is black | All lanes of one channel are idle | Enable that channel |

use lvdssim_link::Channels;

use crate::finding::{Code, Finding, Severity};
use crate::pins::{PinSet, pin_set};
use crate::rules::inputs::Inputs;
use crate::rules::names::Names;
use crate::rules::verdict::Explanation;

pub(super) const SPLIT_FIX: &str = "send the first pixel on the odd channel and the second on the even \
    channel, at half the pixel clock";

/// The channel whose planes are all in `planes`, if this is true of exactly one of two channels.
pub(super) fn only_channel_in(names: Names, planes: PinSet) -> Option<usize> {
    if names.wiring.channels != Channels::Two {
        return None;
    }
    let is_inside =
        |channel| pin_set(names.wiring.homes_of(channel).iter().copied()) & !planes == 0;
    match [0, 1].map(is_inside) {
        [true, false] => Some(0),
        [false, true] => Some(1),
        _ => None,
    }
}

/// Explains a two-channel link on which one channel carries every pixel. Returns true if the link
/// has this fault.
pub(super) fn explain_unsplit(inputs: &Inputs, explanation: &mut Explanation) -> bool {
    let Inputs { facts, options, names, .. } = *inputs;
    let is_size_checked = options.wanted_mode().is_some()
        || inputs.pixels.is_some_and(|pixels| pixels.first_wrong.is_some());
    let Some(width) = options.wanted_size().map(|(width, _)| u64::from(width)) else {
        return false;
    };
    if !is_size_checked
        || facts.line_active() != Some(width)
        || names.wiring.channels != Channels::Two
        || options.wanted_channels() == Some(Channels::One)
    {
        return false;
    }
    let effect = "and the panel shows nothing or half the picture";
    let finding = match only_channel_in(names, facts.lanes.always_constant()) {
        Some(channel) => {
            account_for_idle(inputs, channel, explanation);
            let [idle, busy] = if channel == 0 { ["odd", "even"] } else { ["even", "odd"] };
            let summary = format!(
                "the {idle} channel is idle and the {busy} channel carries every pixel, so \
                 dual-link mode is off, {effect}"
            );
            let planes = pin_set(names.wiring.homes_of(channel).iter().copied());
            Finding::error(Code::HActive, summary).on_pins(names, planes)
        }
        None if facts.lanes.first().is_some_and(|lanes| lanes.channels_are_equal) => {
            let summary = format!(
                "both channels carry the same pixels, a whole line each, so the link is in \
                 duplicate mode and not in split mode, {effect}"
            );
            Finding::error(Code::HActive, summary)
        }
        None => return false,
    };
    explanation.causes.push(finding.with_fix(SPLIT_FIX).with_values(2 * width, width, "pixels"));
    let symptoms = [
        Code::HActive,
        Code::HTotal,
        Code::ClockFrequency,
        Code::FrameRate,
        Code::PixelMismatch,
        Code::Mapping,
    ];
    explanation.accounts_for.extend(symptoms.map(|code| (code, Severity::Error)));
    true
}

/// Explains a channel in which no lane toggles.
pub(super) fn explain_idle(
    inputs: &Inputs,
    names: Names,
    channel: usize,
    explanation: &mut Explanation,
) {
    let planes = names.wiring.homes_of(channel).iter().copied();
    let (lanes, _) = names.planes(planes.clone());
    let summary = format!(
        "the {} channel is dead ({lanes} never toggle), so every second column is missing",
        names.wiring.channels.name(channel).unwrap_or_default()
    );
    let finding = Finding::error(Code::LaneStuck, summary)
        .with_fix("enable that channel, and check its serializers' reset and clocks");
    explanation.causes.push(finding.on_pins(names, pin_set(planes)));
    account_for_idle(&Inputs { names, ..*inputs }, channel, explanation);
}

/// Marks the findings that follow from an idle channel as explained: its stuck lanes, its missing
/// DE, and its clock if the clock is idle too.
fn account_for_idle(inputs: &Inputs, channel: usize, explanation: &mut Explanation) {
    let clock = 1 << (inputs.names.wiring.routes.len() + inputs.names.clock_of(channel));
    let out_of_step = &inputs.facts.levels.out_of_step;
    let pauses = &inputs.facts.clock.pauses;
    let is_clock_idle = out_of_step.pins == clock
        && out_of_step.words >= inputs.facts.levels.words
        && pauses.is_empty();
    let symptoms = [Code::LaneStuck, Code::ChannelSkew]
        .into_iter()
        .chain(is_clock_idle.then_some(Code::ClockShape));
    explanation.accounts_for.extend(symptoms.map(|code| (code, Severity::Error)));
}
