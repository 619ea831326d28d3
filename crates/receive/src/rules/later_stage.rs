//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `lane-stuck` | Black | Words or pixels are judged, but the lane words or the serial lanes after them never toggle. An error if only a fault can explain that, and otherwise a warning | Check the reset and the clocks of that stage. If its cells have no simulation model, state the stage to judge with `--tap` |
//! | `unknown-level` | Black | Words or pixels are judged, but the stage after them is `x` throughout | Reset that stage, and connect its drivers |
//! | `unclear-stage` | | Some signals look like a later stage than the one that is judged, but do not decode as a link: a warning | Name them with `--lanes`, or state the stage to judge with `--tap` |

use lvdssim_link::OptionSyntax;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::pins::{LaterFault, LaterStage, Pins};
use crate::tap::Tap;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if let Some(pins) = inputs.names.pins {
        verdict.find_all(findings(pins, inputs.options.syntax));
        for stage in pins.later.iter().filter(|stage| stage.fault == LaterFault::Floating) {
            verdict.note(format!(
                "{} float, so they are not judged. That is expected only if their output cells \
                 have no simulation model; otherwise check the enables of those cells",
                text::list(stage.paths.iter().cloned())
            ));
        }
    }
}

/// A finding for each stage after `pins` that cannot be judged.
pub(crate) fn findings(pins: &Pins, syntax: OptionSyntax) -> impl Iterator<Item = Finding> {
    let stages = pins.later.iter();
    stages.filter_map(move |stage| Some(finding(stage, pins, syntax)?.on_signals(&stage.paths)))
}

fn finding(stage: &LaterStage, pins: &Pins, syntax: OptionSyntax) -> Option<Finding> {
    let signals = text::list(stage.paths.iter().cloned());
    let (stage_name, driver) = match stage.tap {
        Tap::Pins => ("serial lanes", "the serializers"),
        _ => ("lane words", "the lane mapping"),
    };
    let (judged, option) = if stage.tap == pins.tap {
        let lanes: Vec<&str> = pins.lanes.iter().map(|lane| &*lane.path).collect();
        (format!("{stage_name} at {}", pins.place()), syntax.with_value("lanes", lanes.join(",")))
    } else {
        (pins.tap.to_string(), syntax.with_value("tap", pins.tap))
    };
    let (code, state, is_sure) = match stage.fault {
        LaterFault::Stuck { is_sure } => (Code::LaneStuck, "never toggle", is_sure),
        LaterFault::Unknown { is_sure } => (Code::UnknownLevel, "are x throughout", is_sure),
        LaterFault::Floating => return None,
        LaterFault::Unclear => {
            let summary = format!(
                "{signals} may be the {stage_name}, but they do not decode as a link, so only the \
                 {judged} are judged"
            );
            return Some(Finding::warning(Code::UnclearStage, summary).with_fix(format!(
                "if they are the {stage_name}, name them with {}; if not, give {option}",
                syntax.option("lanes")
            )));
        }
    };
    let severity = if is_sure { Severity::Error } else { Severity::Warning };
    let summary =
        format!("the {stage_name} at {signals} {state}, so the {judged} are judged instead");
    Some(Finding::new(code, severity, summary).with_fix(format!(
        "check the reset and the clocks of {driver} or, if a cell there has no simulation model, \
         give {option}"
    )))
}
