//! A real-valued supply settles within the datasheet's range.
//!
//! - **The screen** may work on the bench and fail when warm, or the panel may be damaged.
//! - **The cause** is the wrong rail, or a drop across its switch. It may also be a probe's scale,
//!   which is why this is a warning.
//! - **The fix** is to measure the supply at the connector, and to change the rail.

use crate::finding::{Code, Finding, Severity};
use crate::power::measure::facts::Facts;

pub(super) fn judge(facts: &Facts) -> Vec<Finding> {
    let supplies = [
        ("VDD", facts.signals.vdd, facts.panel.electrical.unwrap_or_default().vdd_v),
        ("VLED", facts.signals.vled, facts.panel.backlight.unwrap_or_default().supply_v),
    ];
    let mut findings = Vec::new();
    for (name, supply, allowed) in supplies {
        if let Some(volts) = supply.and_then(|supply| supply.volts)
            && !allowed.allows(volts)
        {
            let panel = facts.panel.name();
            let message = format!("{name} settles at {volts:.2} V, but {panel} needs {allowed}");
            findings.push(Finding::new(Code::PowerSequence, Severity::Warning, message));
        }
    }
    findings
}
