//! | `h-active` | Black, or the left half of the picture, stretched | One channel carries every pixel at the full pixel clock, and the other the same or nothing | Turn dual-link mode on |
//! | `lane-stuck` | Every second column is black | All lanes of one channel are idle | Enable that channel |

use lvdssim_link::Channels;

use crate::finding::{Code, Finding, Severity};
use crate::pins::{PinSet, pin_set};
use crate::rules::inputs::Inputs;
use crate::rules::names::Names;
use crate::rules::verdict::Explanation;

const SPLIT: &str =
    "send the first pixel on the odd channel and the second on the even, at half the pixel clock";

/// The channel whose planes are all among `planes`, of two.
pub(super) fn among(names: Names, planes: PinSet) -> Option<usize> {
    let channels = names.wiring.homes.chunks(names.wiring.lanes);
    let mut among =
        channels.enumerate().filter(|(_, homes)| pin_set(homes.iter().copied()) & !planes == 0);
    among
        .next()
        .filter(|_| names.wiring.channels == Channels::Two && among.next().is_none())
        .map(|entry| entry.0)
}

/// Explains a link whose two channels do not share the pixels, and returns whether it is one.
pub(super) fn unsplit(inputs: &Inputs, explanation: &mut Explanation) -> bool {
    let (facts, options, names) = (inputs.facts, inputs.options, inputs.names);
    let is_wrong = options.wanted_mode().is_some()
        || inputs.pixels.is_some_and(|pixels| pixels.first_wrong.is_some());
    let width = options.wanted_size().map(|size| u64::from(size.0)).filter(|_| is_wrong);
    let is_whole_line = width.is_some() && width == facts.line_active();
    if !is_whole_line
        || names.wiring.channels != Channels::Two
        || options.wanted_channels() == Some(Channels::One)
    {
        return false;
    }
    let message = match among(names, facts.lanes.always_still()) {
        Some(idle) => {
            fold_idle(inputs, idle, explanation);
            let [idle, busy] = if idle == 0 { ["odd", "even"] } else { ["even", "odd"] };
            format!("the {idle} channel is idle and the {busy} one carries every pixel, so dual-link mode is off")
        }
        None if facts.lanes.first().is_some_and(|lanes| lanes.are_twins) => {
            "both channels carry the same pixels, each a whole line, so the link is in duplicate mode and not split".into()
        }
        None => return false,
    };
    let message = format!("{message}, and the panel shows nothing or half the picture: {SPLIT}");
    explanation.causes.push(Finding::error(Code::HActive, message));
    let follow = [
        Code::HActive,
        Code::HTotal,
        Code::ClockFrequency,
        Code::FrameRate,
        Code::PixelMismatch,
        Code::Mapping,
    ];
    explanation.accounts_for.extend(follow.map(|code| (code, Severity::Error)));
    true
}

/// Explains a channel none of whose lanes moves.
pub(super) fn idle(inputs: &Inputs, names: Names, channel: usize, explanation: &mut Explanation) {
    let (lanes, _) = names.planes(names.wiring.homes_of(channel).iter().copied());
    let message = format!(
        "the {} channel is dead, so every second column is missing: {lanes} never move. Enable that \
         channel, and check its serializers' reset and clocks",
        names.wiring.channels.name(channel).unwrap_or_default()
    );
    explanation.causes.push(Finding::error(Code::LaneStuck, message));
    fold_idle(&Inputs { names, ..*inputs }, channel, explanation);
}

/// Folds what follows from an idle channel: its stuck lanes, its lack of DE, and its clock if that is idle too.
fn fold_idle(inputs: &Inputs, channel: usize, explanation: &mut Explanation) {
    let clock = 1 << (inputs.names.wiring.routes.len() + inputs.names.clock_of(channel));
    let (off_beat, pauses) = (&inputs.facts.levels.off_beat, &inputs.facts.clock.pauses);
    let is_clock_idle =
        off_beat.pins == clock && off_beat.words >= inputs.facts.levels.words && pauses.is_empty();
    let follow = [Code::LaneStuck, Code::ChannelSkew]
        .into_iter()
        .chain(is_clock_idle.then_some(Code::ClockShape));
    explanation.accounts_for.extend(follow.map(|code| (code, Severity::Error)));
}
