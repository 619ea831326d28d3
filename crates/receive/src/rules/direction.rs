//! | `unclear-stage` | | A pixel bus follows the pins, the direction is not certain, and only one of the two has a fault: a warning. It is an error if the pins have one | State `--direction transmit` to judge the pins, or `--direction receive` to judge that pixel bus |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::tap::Tap;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some((judged, other)) = inputs.names.pins.zip(inputs.other_end) else { return };
    let other_is_link = other.pins.tap != Tap::Pixels;
    let (what, severity) = match &other.fault {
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
    let message = format!(
        "it is unclear whether the design sends or receives {}; {} is judged here, but {what}: give \
         --direction transmit to judge the {}, or --direction receive to judge the pixel bus at {}",
        link.place(),
        judged.place(),
        link.tap,
        pixels.place()
    );
    verdict.find(Finding::new(Code::UnclearStage, severity, message));
}
