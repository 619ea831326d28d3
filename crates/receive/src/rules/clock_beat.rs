//! | `clock-shape` | Flashes, or black | A clock misses beats, has extra ones, or stands still while the lanes go on | Send it through a serializer like the data lanes', and never gate it |

use lvdssim_link::Picoseconds;

use super::clock_rate;
use super::clock_shape::SEND;
use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::measure::clock::Pauses;
use crate::sample::pause::PauseKind;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, clock) = (inputs.facts, inputs.names.lead_clock());
    if inputs.names.pins.is_none() {
        return verdict.cannot_check(Code::ClockShape);
    } else if facts.words == 0 {
        let is_unknown = matches!(facts.clock.last_pause, Some(PauseKind::UnknownClock(_)));
        let code = if is_unknown { Code::UnknownLevel } else { Code::ClockShape };
        let message =
            format!("{clock} never ticks, so no word is sent: connect what drives it, and {SEND}");
        return verdict.find(Finding::error(code, message));
    }

    // Such pauses are fine in start-up, unless they keep the link from getting past it.
    let in_start_up = facts.clock.start_up_pauses.iter().filter(|_| facts.frames() == 0);
    for Pauses { first, excerpt, count } in facts.clock.pauses.iter().chain(in_start_up) {
        let times = text::count(*count, "time");
        let message = match (first.kind, first.periods[1]) {
            (PauseKind::OffBeat, _) if clock_rate::changes_in(first) => continue,
            (PauseKind::OffBeat, _) => format!(
                "{clock} loses its beat {times}, so words cannot be sampled there: look for a \
                 serializer that is loaded at the wrong moment, or a gated clock"
            ),
            (PauseKind::LanesGoOn, Some(_)) => format!(
                "{clock} stands still {times} while the lanes go on, first for {} ps: never gate it",
                first.time.end - first.time.start
            ),
            (PauseKind::LanesGoOn, None) => {
                format!(
                    "{clock} stops for good while the lanes go on: check its serializer's reset"
                )
            }
            _ => continue,
        };
        let finding = Finding::error(Code::ClockShape, message).shown_by(excerpt);
        verdict.find(finding.at(Picoseconds(first.time.start)));
    }

    if let Some(pauses) = facts.clock.start_up_pauses.as_ref().filter(|_| facts.frames() > 0) {
        let times = text::count(pauses.count, "time");
        verdict
            .note(format!("{clock} loses its beat {times} after the first lines, but in start-up"));
    }

    let kind = (Code::ClockShape, Severity::Error);
    let off_beat = inputs.about(&facts.levels.off_beat, kind, |other, is, when| {
        format!("{other} {is} not one pulse in every word {when}, so its lanes cannot be sampled: {SEND}")
    });
    off_beat.into_iter().for_each(|finding| verdict.find(finding));
}
