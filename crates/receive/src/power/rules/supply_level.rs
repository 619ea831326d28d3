//! | `power-sequence` | Right on the bench, and not when warm | A supply settles outside its range: a warning, since it may be a probe's scale | Measure it at the connector, and change the rail |

use crate::finding::{Code, Finding, Severity};
use crate::power::measure::facts::Facts;

pub(super) fn judge(facts: &Facts) -> Vec<Finding> {
    let supplies = [
        // An instrument's VDD has a rule of its own.
        (
            "VDD",
            facts.signals.vdd.filter(|vdd| vdd.rail.is_none()),
            facts.panel.electrical.unwrap_or_default().vdd_v,
        ),
        ("VLED", facts.signals.vled, facts.panel.backlight.unwrap_or_default().supply_v),
    ];
    let mut findings = Vec::new();
    for (name, supply, allowed) in supplies {
        if let Some(volts) = supply.and_then(|supply| supply.volts)
            && !allowed.allows(volts)
        {
            let panel = facts.panel.label();
            let message = format!("{name} settles at {volts:.2} V, but {panel} needs {allowed}");
            findings.push(Finding::new(Code::PowerSequence, Severity::Warning, message));
        }
    }
    findings
}
