//! | `clock-shape` | Flicker, or black | The link stops with every frame, so the panel's PLL never stays locked | Keep the clock running through blanking |

use lvdssim_link::Picoseconds;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::pins::Timebase;
use crate::sample::pause::PauseKind;
use crate::text;

/// One stop is a reset, however few frames there are.
const RECURRING: u64 = 2;
/// A bench may reset in two frames running, among others without a stop.
const IN_A_ROW: u64 = 3;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (clock, frames) = (&inputs.facts.clock, inputs.facts.frames());
    let of_kind = |kind| clock.pauses.iter().find(|pauses| pauses.first.kind == kind);
    if of_kind(PauseKind::DumpOff).is_some() {
        let is_sampled = inputs.names.pins.is_some_and(|pins| pins.time != Timebase::True);
        let what = if is_sampled { "samples are missing" } else { "the dump is switched off" };
        verdict.note(format!("{what} for a time, which is not judged"));
    }
    let Some(stops) = of_kind(PauseKind::Stop) else { return };
    let times = text::count(clock.restarts, "time");
    if clock.restarts >= RECURRING.max(frames.saturating_sub(1))
        || clock.restarts.min(clock.restarts_in_a_row) >= IN_A_ROW
    {
        let message = format!(
            "the link stops and starts again with every frame ({times}), so a panel loses lock each \
             time: keep the clock running through blanking"
        );
        let finding = Finding::error(Code::ClockShape, message).shown_by(&stops.excerpt);
        verdict.find(finding.at(Picoseconds(stops.first.time.start)));
    } else if clock.restarts > 0 {
        verdict.note(format!("the clock stops and starts again {times}, as in a reset"));
    }
    if clock.last_pause == Some(PauseKind::Stop) {
        verdict.note("the clock and the lanes stop together before the capture ends".into());
    }
}
