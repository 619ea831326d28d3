//! | `lane-stuck` | Black | Words or pixels are judged, but the lane words or the serial lanes after them never move. An error if nothing but a fault explains that, and else a warning | Check the reset and the clocks of that stage; if its cells have no model, say so with `--tap` |
//! | `unknown-level` | Black | Words or pixels are judged, but the stage after them is `x` throughout | Reset that stage, and connect what drives it |
//! | `unclear-stage` | | Signals look like a later stage than the one that is judged, but do not decode as a link: a warning | Name them with `--lanes`, or state the stage to judge with `--tap` |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::pins::{LaterFault, LaterStage, Pins};
use crate::tap::Tap;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    inputs.names.pins.into_iter().flat_map(findings).for_each(|finding| verdict.find(finding));
}

pub(crate) fn findings(pins: &Pins) -> impl Iterator<Item = Finding> {
    pins.later.iter().map(|stage| finding(stage, pins))
}

fn finding(stage: &LaterStage, pins: &Pins) -> Finding {
    let signals = text::list(stage.paths.iter().cloned());
    let (what, driver) = match stage.tap {
        Tap::Pins => ("serial lanes", "the serializers"),
        _ => ("lane words", "the packer"),
    };
    let (judged, flag) = if stage.tap == pins.tap {
        (
            format!("{what} at {}", pins.place()),
            format!(
                "--lanes {}",
                pins.lanes.iter().map(|lane| &*lane.path).collect::<Vec<_>>().join(",")
            ),
        )
    } else {
        (pins.tap.to_string(), format!("--tap {}", pins.tap))
    };
    let (code, state, is_sure) = match stage.fault {
        LaterFault::Stuck { is_sure } => (Code::LaneStuck, "never move", is_sure),
        LaterFault::Unknown { is_sure } => (Code::UnknownLevel, "are x throughout", is_sure),
        LaterFault::Unclear => {
            let message = format!(
                "{signals} may be the {what}, but they do not decode as a link, so only the {judged} \
                 are judged: if they are, name them with --lanes; if not, give {flag}"
            );
            return Finding::warning(Code::UnclearStage, message);
        }
    };
    let message = format!(
        "the {what} at {signals} {state}, so the {judged} are judged in their place: check the reset \
         and the clocks of {driver} or, if a cell there has no model, say so with {flag}"
    );
    Finding::new(code, if is_sure { Severity::Error } else { Severity::Warning }, message)
}
