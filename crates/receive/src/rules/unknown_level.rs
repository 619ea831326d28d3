//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `unknown-level` | Black, or different at each power-up | A pin is `x`, `z` or `U` after start-up. A warning if only in slots that a panel ignores | Drive the pin, reset its registers, and do not read outside a memory |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::measure::levels::Cases;
use crate::measure::wiring::CONTROL_LANE;
use crate::pins::PinSet;
use crate::sample::pause::PauseKind;

const FIX_DRIVER: &str = "connect a driver, and give the driver's registers a reset";
const FIX_DATA: &str = "look for a read outside a memory, or for a register with no reset";

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let levels = &inputs.facts.levels;
    let names = inputs.names;
    let is_analog = names.pins.is_some_and(|pins| pins.is_analog);
    let report = inputs.options.syntax.option("report");
    let fix_voltages = format!("run `lvdssim eye` with {report} to see the voltages");
    let [unknown, fix_driver, fix_data] = if is_analog {
        ["between the receiver's thresholds", &fix_voltages, &fix_voltages]
    } else {
        ["x or z", FIX_DRIVER, FIX_DATA]
    };
    let driver_error =
        |summary: String| Finding::error(Code::UnknownLevel, summary).with_fix(fix_driver);

    let undriven = levels.undriven() & inputs.used();
    let undriven =
        if inputs.facts.frames() == 0 { undriven } else { undriven & levels.throughout() };
    if undriven != 0 {
        let (pins, is) = names.pins(undriven);
        let finding =
            driver_error(format!("{pins} {is} {unknown} throughout")).on_pins(names, undriven);
        verdict.find(levels.unknown.first.iter().fold(finding, Finding::shown_by));
    }
    if inputs.has_undriven_de() {
        let error = |de: String| driver_error(format!("{de} is {unknown} throughout"));
        verdict.find(match names.pixel_bus() {
            Some(bus) => error(format!("DE ({})", bus.de.path)).on_signals([&bus.de.path]),
            None => {
                let (lane, _) = names.pins(1 << CONTROL_LANE);
                error(format!("the slot of DE on {lane}")).on_pins(names, 1 << CONTROL_LANE)
            }
        });
    }

    let without =
        |cases: &Cases, reported: PinSet| Cases { pins: cases.pins & !reported, ..cases.clone() };
    let error = (Code::UnknownLevel, Severity::Error);
    let warning = (Code::UnknownLevel, Severity::Warning);
    let summary = |pins, is: &str, when| format!("{pins} {is} {unknown} {when}");

    let used = without(&levels.unknown, undriven);
    verdict.find_all(inputs.cases_finding(&used, error, fix_data, summary));

    let ignored = without(&levels.unknown_ignored, levels.unknown.pins);
    let fix = "send 0 in those slots";
    verdict.find_all(inputs.cases_finding(&ignored, warning, fix, |pins, is, when| {
        summary(pins, is, when) + ", though only in slots that a panel ignores"
    }));

    let clocks = without(&levels.unknown_clocks, levels.out_of_step.pins);
    let in_pause = inputs.facts.clock.pauses.iter().find_map(|pauses| {
        let PauseKind::UnknownClock(clocks) = pauses.first.kind else { return None };
        let (pins, is) = names.pins(clocks);
        let summary = format!(
            "{pins} {is} {}, so no words can be sampled for {} ps",
            if is_analog { unknown } else { "x" },
            pauses.first.time.end - pauses.first.time.start
        );
        Some(driver_error(summary).on_pins(names, clocks).shown_by(&pauses.excerpt))
    });
    verdict.find_all(inputs.cases_finding(&clocks, error, fix_driver, summary).or(in_pause));
}
