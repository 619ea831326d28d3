//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `unclear-stage` | | A pixel bus follows the pins, it is unclear whether the design sends or receives, and only one of the two stages has a fault: a warning. An error if the pixel bus is judged and the pins have an error | Give `--direction transmit` to judge the pins, or `--direction receive` to judge the pixel bus |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::tap::Tap;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some((judged, other)) = inputs.names.pins.zip(inputs.other_end) else { return };
    let other_is_link = other.pins.tap != Tap::Pixels;
    let (other_result, severity) = match &other.fault {
        // A guess at the direction must not turn a transmitter's failure into a pass.
        Some(fault) if other_is_link && !verdict.has_errors() => (
            format!("{} has the {} {}", other.pins.place(), fault.severity, fault.code),
            fault.severity,
        ),
        Some(fault) if fault.severity == Severity::Error && !verdict.has_errors() => {
            (format!("{} has the error {}", other.pins.place(), fault.code), Severity::Warning)
        }
        None if verdict.has_errors() => {
            (format!("{} has no fault", other.pins.place()), Severity::Warning)
        }
        _ => return,
    };
    let [link, pixels] = if other_is_link { [&other.pins, judged] } else { [judged, &other.pins] };
    let summary = format!(
        "it is unclear whether the design sends or receives {}; {} is judged here, but \
         {other_result}",
        link.place(),
        judged.place()
    );
    let syntax = inputs.options.syntax;
    let fix = format!(
        "give {} to judge the {}, or {} to judge the pixel bus at {}",
        syntax.with_value("direction", "transmit"),
        link.tap,
        syntax.with_value("direction", "receive"),
        pixels.place()
    );
    let finding = Finding::new(Code::UnclearStage, severity, summary).with_fix(fix);
    verdict.find(finding.on_signals([link.place(), pixels.place()]));
}
