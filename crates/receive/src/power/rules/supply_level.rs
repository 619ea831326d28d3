//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `power-sequence` | Works on the bench, but not when warm | A supply settles outside its range: a warning, since the cause may be a probe's attenuation setting | Measure the supply at the connector, and adjust it |

use lvdssim_panel::Bounds;

use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;
use crate::text::round;

pub(super) fn check(facts: &Facts, verdict: &mut Verdict) {
    let supplies = [
        // `rail` judges VDD if an instrument measured it.
        (
            "VDD",
            facts.signals.vdd.filter(|vdd| vdd.rail.is_none()),
            facts.panel.electrical.unwrap_or_default().vdd_v,
        ),
        ("VLED", facts.signals.vled, facts.panel.backlight.unwrap_or_default().supply_v),
    ];
    for (name, supply, allowed) in supplies {
        if let Some(supply) = supply
            && let Some(volts) = supply.volts
            && !allowed.allows(volts)
        {
            let panel = facts.panel.label();
            let range = Bounds { typ: None, ..allowed };
            let summary = format!("{name} settles at {volts:.2} V, but {panel} needs {range} V");
            let finding = Finding::warning(Code::PowerSequence, summary)
                .with_fix("check the scale of the signal, and then adjust the supply")
                .with_values(round(volts, 2), range, "V");
            verdict.findings.push(finding.on_signals([&supply.probe.path]));
        }
    }
}
