//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `clock-shape` | Flicker, or black | The link stops in every frame, so the panel's PLL never stays locked | Keep the clock running through blanking |
//! | `clock-shape` | Flashes, or black | The clock stalls, and the raster then continues where it was, so the clock is gated | Never gate the clock. Buffer the pixels, so that the raster does not have to wait for them |

use lvdssim_link::Picoseconds;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::stalls::{MAX_STALLS, Position, Stall};
use crate::pins::Timebase;
use crate::sample::pause::PauseKind;
use crate::text;

/// The minimum restarts that count as a stop in every frame. A single stop is treated as a reset,
/// even if there are very few frames.
const MIN_RESTARTS: u64 = 2;
/// The minimum consecutive frames with a restart that count as a stop in every frame, even if other
/// frames have none. A test bench may reset in two consecutive frames.
const MIN_RESTARTS_IN_A_ROW: u64 = 3;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let clock = &inputs.facts.clock;
    let frames = inputs.facts.frames();
    let pauses_of = |kind| clock.pauses.iter().find(|pauses| pauses.first.kind == kind);
    if pauses_of(PauseKind::DumpOff).is_some() {
        let is_sampled = inputs.names.pins.is_some_and(|pins| pins.time != Timebase::True);
        let what = if is_sampled { "samples are missing" } else { "the dump is switched off" };
        verdict.note(format!("{what} for a time, and that time is not judged"));
    }
    let stalls = stalls(inputs);
    let is_recurring = clock.restarts >= MIN_RESTARTS.max(frames.saturating_sub(1))
        || clock.restarts.min(clock.restarts_in_a_row) >= MIN_RESTARTS_IN_A_ROW;
    let is_in_picture =
        |stall: &&Stall| matches!(stall.position, Position::InLine | Position::BetweenLines { .. });
    if (!is_recurring || stalls.iter().any(is_in_picture))
        && let Some(finding) = gated_clock(inputs, &stalls)
    {
        return verdict.find(finding);
    }
    let Some(stops) = pauses_of(PauseKind::Stop) else { return };
    let times = text::count(clock.restarts, "time");
    if is_recurring {
        let summary = format!(
            "the link stops and starts again with every frame ({times}), so a panel loses lock \
             each time"
        );
        let finding = Finding::error(Code::ClockShape, summary)
            .with_fix("keep the clock running through blanking")
            .on_pins(inputs.names, inputs.names.lead_clock_pin())
            .shown_by(&stops.excerpt);
        verdict.find(finding.at(Picoseconds(stops.first.time.start)));
    } else if clock.restarts > 0 {
        verdict.note(format!("the clock stops and starts again {times}, as in a reset"));
    }
    if clock.last_pause == Some(PauseKind::Stop) {
        verdict.note("the clock and the lanes stop together before the capture ends".into());
    }
}

/// Checks the stalls of an earlier mode, which the facts of the last mode do not include.
pub(super) fn check_stalls(inputs: &Inputs, verdict: &mut Verdict) {
    if let Some(finding) = gated_clock(inputs, &stalls(inputs)) {
        verdict.find(finding);
    }
}

/// The stops after which the raster continues where it was. Stops in a start-up count only if no
/// complete frame follows them.
fn stalls<'a>(inputs: &Inputs<'a>) -> Vec<&'a Stall> {
    let is_in_start_up = |stall: &&Stall| {
        !stall.stops.is_judged && stall.stops.frames_before < inputs.facts.frames()
    };
    let all = inputs.facts.clock.stalls.all.iter();
    all.filter(|stall| raster_continues(inputs, stall.position))
        .skip_while(is_in_start_up)
        .collect()
}

/// True if the raster continues after a stall at `position`. The rest of the frame must rule out a
/// reset that keeps the lines aligned only by chance.
fn raster_continues(inputs: &Inputs, position: Position) -> bool {
    let raster = &inputs.facts.raster;
    let stalls = &inputs.facts.clock.stalls;
    let may_be_reset = |lead: u64| stalls.is_lead_of_a_reset(lead, lead_of_mode(inputs));
    match position {
        Position::InLine | Position::AfterLastLine => true,
        Position::BetweenLines { lead, lines_after, frame_ends } => {
            let wanted_height = inputs.options.wanted_mode().map(|mode| mode.size().1.into());
            match raster.heights.usual().or(wanted_height) {
                Some(height) if lines_after >= height => false,
                Some(_) if frame_ends => true,
                _ => !may_be_reset(lead),
            }
        }
        Position::BetweenFrames { lead, .. } if may_be_reset(lead) => false,
        Position::BetweenFrames { lines, has_vs_after, .. } => {
            match raster.usual_gap().zip(inputs.facts.line_total()) {
                Some((gap, line)) => lines == (gap + line / 2) / line,
                None => {
                    let skips_vs =
                        !has_vs_after && stalls.first_lead.is_some_and(|lead| lead.has_vs);
                    skips_vs || is_stated_blanking(inputs, lines - 1)
                }
            }
        }
    }
}

/// The number of words from the start of VS to the first active word, in the wanted mode.
fn lead_of_mode(inputs: &Inputs) -> Option<u64> {
    let mode = inputs.options.wanted_mode()?;
    let [_, _, h_sync, h_back] = mode.horizontal().parts().map(u64::from);
    let [_, _, v_sync, v_back] = mode.vertical().parts().map(u64::from);
    let pixels = (v_sync + v_back) * u64::from(mode.horizontal().total().0) + h_sync + h_back;
    Some(pixels / inputs.names.wiring.channels.count() as u64)
}

/// True if the mode, or a mode of the panel, has this many lines of vertical blanking.
fn is_stated_blanking(inputs: &Inputs, lines: u64) -> bool {
    let panel_modes = inputs.options.panel.iter().flat_map(|panel| panel.modes());
    let mut modes = inputs.options.mode.into_iter().chain(panel_modes.map(|named| named.mode));
    modes.any(|mode| u64::from(mode.vertical().total().0 - mode.size().1) == lines)
}

fn gated_clock(inputs: &Inputs, stalls: &[&Stall]) -> Option<Finding> {
    let first = &stalls.first()?.stops;
    let at_least = if inputs.facts.clock.stalls.all.len() < MAX_STALLS { "" } else { "at least " };
    let summary = format!(
        "{} stalls {at_least}{} and the raster then continues where it was, so this is a gated \
         clock and not a reset",
        inputs.names.lead_clock(),
        text::count(stalls.iter().map(|stall| stall.stops.count).sum(), "time")
    );
    let fix = "keep the clock running, and buffer the pixels so that the raster does not have to \
               wait for them";
    let finding = Finding::error(Code::ClockShape, summary)
        .with_fix(fix)
        .with_detail("A panel loses lock when its clock stalls")
        .on_pins(inputs.names, inputs.names.lead_clock_pin())
        .shown_by(&first.excerpt);
    Some(finding.at(Picoseconds(first.first.time.start)))
}
