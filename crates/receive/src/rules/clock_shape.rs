//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `clock-shape` | Often right, since many receivers use only the rising edge | A clock is not high for four slots and low for three: a warning | Send 1100011 through a serializer like those of the data lanes |

use super::inputs::Inputs;
use super::names::Names;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::measure::clock::Shape;
use crate::pins::{PinSet, pin_set};
use crate::text;

/// The fix for a clock lane with a wrong waveform.
pub(super) const SEND: &str = "send 1100011 through a serializer like those of the data lanes";

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Inputs { facts, names, .. } = *inputs;
    let misshapen =
        |clock| Some((clock, facts.clock.shape(clock).filter(|shape| !shape.is_four_to_three())?));
    let wrong_on_average: Vec<(usize, Shape)> = (0..2).filter_map(misshapen).collect();
    if let Some((_, Shape { high, .. })) = wrong_on_average.first() {
        let planes = names.wiring.routes.len();
        let pins = pin_set(wrong_on_average.iter().map(|(clock, _)| planes + clock));
        verdict.find(wrong_duty(names, pins, *high));
    } else {
        let kind = (Code::ClockShape, Severity::Warning);
        let summary =
            |clocks, is: &str, when| format!("{clocks} {is} not high for 4 slots of 7 {when}");
        verdict.find_all(inputs.cases_finding(&facts.levels.misshapen, kind, SEND, summary));
    }
}

/// The warning that the clock lanes in `pins` are `high` for another number of slots than 4.
pub(crate) fn wrong_duty(names: Names, pins: PinSet, high: f64) -> Finding {
    let (clocks, is) = names.pins(pins);
    let high = text::round(high, 1);
    let slots = if high == 1.0 { "slot" } else { "slots" };
    Finding::warning(Code::ClockShape, format!("{clocks} {is} high for {high} {slots} of 7, not 4"))
        .with_fix(SEND)
        .with_values(high, 4.0, "slots")
        .on_pins(names, pins)
}
