//! | `clock-shape` | Often right, since many receivers use only the rising edge | A clock is not four slots high and three low: a warning | Send 1100011 through a serializer like the data lanes' |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::measure::clock::Shape;
use crate::pins::pin_set;
use crate::text;

pub(crate) const SEND: &str = "send 1100011 through a serializer like the data lanes'";

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, planes) = (inputs.facts, inputs.names.wiring.routes.len());
    let misshapen =
        |clock| Some((clock, facts.clock.shape(clock).filter(|shape| !shape.is_proper())?));
    let always: Vec<(usize, Shape)> = (0..2).filter_map(misshapen).collect();
    let finding = match always.first() {
        Some((_, Shape { high, .. })) => {
            let (clocks, is) =
                inputs.names.pins(pin_set(always.iter().map(|entry| planes + entry.0)));
            let slots = text::number((high * 10.0).round() / 10.0);
            let message = format!("{clocks} {is} high for {slots} slots of 7, not 4: {SEND}");
            Some(Finding::warning(Code::ClockShape, message))
        }
        None => {
            let kind = (Code::ClockShape, Severity::Warning);
            inputs.about(&facts.levels.misshapen, kind, |clocks, is, when| {
                format!("{clocks} {is} not high for 4 slots of 7 {when}: {SEND}")
            })
        }
    };
    finding.into_iter().for_each(|finding| verdict.find(finding));
}
