//! | `lane-stuck` | Black | Words or pixels are judged, since wires that are named as the serial lanes never move: a warning, or an error if their clock lane runs | Check the serializers' reset and clocks; if they have no model, say so with `--tap` |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some((pins, silent)) =
        inputs.names.pins.and_then(|pins| Some((pins, pins.silent.as_ref()?)))
    else {
        return;
    };
    let message = format!(
        "{1} is named as a serial lane, and it and those beside it never move, so the {0} are judged \
         in their place: check the serializers' reset and clocks or, if they have no model, say so with --tap {0}",
        pins.tap, silent.path
    );
    let severity = if silent.is_sure { Severity::Error } else { Severity::Warning };
    verdict.find(Finding::new(Code::LaneStuck, severity, message));
}
