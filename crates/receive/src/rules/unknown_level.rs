//! | `unknown-level` | Black, or different at each power-up | A pin is `x`, `z` or `U` after start-up. A warning if only in slots that a panel ignores | Drive it, reset its registers, and do not read outside a memory |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::measure::levels::Cases;
use crate::measure::wiring::CONTROL_LANE;
use crate::pins::PinSet;
use crate::sample::pause::PauseKind;

const DRIVE: &str = "connect what drives it, and give its registers a reset";
const EYE: &str = "`lvdssim eye --report` shows its levels";
const RESET: &str = "look for a read outside a memory, or a register with no reset";

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (levels, names) = (&inputs.facts.levels, inputs.names);
    let is_sliced = names.pins.is_some_and(|pins| pins.is_sliced);
    let [unknown, drive, reset] = if is_sliced {
        ["between the receiver's thresholds", EYE, EYE]
    } else {
        ["x or z", DRIVE, RESET]
    };
    let error = (Code::UnknownLevel, Severity::Error);

    let undriven = levels.undriven() & inputs.used();
    let undriven =
        if inputs.facts.frames() == 0 { undriven } else { undriven & levels.throughout() };
    if undriven != 0 {
        let (pins, is) = names.pins(undriven);
        let finding = Finding::error(
            Code::UnknownLevel,
            format!("{pins} {is} {unknown} throughout: {drive}"),
        );
        verdict.find(levels.unknown.first.iter().fold(finding, Finding::shown_by));
    }
    if inputs.has_undriven_de() {
        let de = match names.pins.and_then(|pins| pins.pixels.as_ref()) {
            Some(bus) => format!("DE ({})", bus.de.path),
            None => format!("the slot of DE on {}", names.pins(1 << CONTROL_LANE).0),
        };
        verdict.find(Finding::error(
            Code::UnknownLevel,
            format!("{de} is {unknown} throughout: {drive}"),
        ));
    }
    let others =
        |cases: &Cases, named: PinSet| Cases { pins: cases.pins & !named, ..cases.clone() };
    let used = inputs.about(&others(&levels.unknown, undriven), error, |pins, is, when| {
        format!("{pins} {is} {unknown} {when}: {reset}")
    });
    let ignored = others(&levels.unknown_ignored, levels.unknown.pins);
    let ignored = inputs.about(&ignored, (error.0, Severity::Warning), |pins, is, when| {
        format!(
            "{pins} {is} {unknown} {when}, though only in slots that a panel ignores: send 0 there"
        )
    });
    let clocks = inputs.about(
        &others(&levels.unknown_clocks, levels.off_beat.pins),
        error,
        |pins, is, when| format!("{pins} {is} {unknown} {when}: {drive}"),
    );
    let in_pause = inputs.facts.clock.pauses.iter().find_map(|pauses| {
        let PauseKind::UnknownClock(clocks) = pauses.first.kind else { return None };
        let ((pins, is), time) = (names.pins(clocks), &pauses.first.time);
        let message = format!(
            "{pins} {is} {}, and gives no words for {} ps: {drive}",
            if is_sliced { unknown } else { "x" },
            time.end - time.start
        );
        Some(Finding::error(Code::UnknownLevel, message).shown_by(&pauses.excerpt))
    });
    [used, ignored, clocks.or(in_pause)]
        .into_iter()
        .flatten()
        .for_each(|finding| verdict.find(finding));
}
