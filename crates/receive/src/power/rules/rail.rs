//! | `power-sequence` | Right on the bench, and not when warm; bars or flicker | In an instrument's capture, VDD settles outside its range, overshoots it, or has too much ripple | Measure it at the connector with a short ground; change the rail, or decouple it |
//! | `incomplete` | | An instrument's trace of VDD is clipped | Keep all of it on the screen |

use lvdssim_panel::Bounds;

use super::limit::Limit;
use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;
use crate::power::measure::reading::{Reading, Readings};
use crate::power::measure::ripple;
use crate::power::report::Row;
use crate::text::decimal;

/// A ripple that is known within this share is given as one figure.
const KNOWN: f64 = 0.05;
/// The course of a supply has so much of the noise left on it, as a share of its level.
const NOISE: f64 = 0.01;

pub(super) fn judge(facts: &Facts, findings: &mut Vec<Finding>) -> Vec<Row> {
    let Some((vdd, rail)) = facts.signals.vdd.and_then(|vdd| Some((vdd, vdd.rail.as_ref()?)))
    else {
        return Vec::new();
    };
    let stated = facts.panel.electrical.unwrap_or_default();
    let code = Code::PowerSequence;
    if let Some(volts) = rail.clipped {
        let message = format!(
            "{} is clipped at {} V, so its level, its ripple and its ramps are not known: take more volts to a \
             division, until all of it is on the screen",
            vdd.probe.path,
            decimal(volts.into(), 2)
        );
        findings.push(Finding::error(Code::Incomplete, message));
        return Vec::new();
    }
    let reading =
        |(time, volts): (f64, f64)| Reading { range: [(volts * 1e2).round() / 1e2; 2], time };
    let level = vdd.volts.zip(vdd.on.first()).map(|(volts, on)| {
        let peak = vdd.points.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1));
        let is_too_high = |peak: &(f64, f64)| {
            stated.vdd_v.allows(volts)
                && peak.1 > volts + rail.noise_peak()
                && stated.vdd_v.max.is_some_and(|most| peak.1 > (1.0 + NOISE) * most)
        };
        [(on.start.max(facts.capture.start), volts)]
            .into_iter()
            .chain(peak.filter(is_too_high))
            .map(reading)
            .collect()
    });
    let rail_advice =
        "check the probe's factor, and then the rail and what it loses on its way to the panel";
    let decouple = "decouple it at the connector, and probe it with a short ground";
    let level = level.ok_or("VDD is never on".to_owned()).into();
    let ripple = ripple(ripple::readings(vdd, rail, facts.capture), stated.ripple_mv);
    let limits = [
        Limit::unlabeled(
            code,
            ["vdd_v", "VDD", "V"],
            stated.vdd_v,
            [
                rail_advice,
                "check the probe's factor and the rail, and give it a soft start if it overshoots",
            ],
            level,
        ),
        Limit::unlabeled(
            code,
            ["ripple_mv", "VDD ripple, peak to peak", "mV"],
            stated.ripple_mv,
            [decouple; 2],
            ripple,
        ),
    ];
    Limit::judge_stated(limits, facts.panel, findings)
}

/// A ripple that is allowed with all the noise on it is given as that. If the noise decides, it is
/// not measured.
fn ripple(mut all: Vec<Reading>, allowed: Bounds) -> Readings {
    let is_open =
        |reading: &&Reading| allowed.allows(reading.range[0]) && !allowed.allows(reading.range[1]);
    let open = all.iter().find(is_open).map(|reading| reading.range[1]);
    for Reading { range, .. } in &mut all {
        let [least, most] = range.map(f64::round);
        let is_known =
            allowed.allows(most) || !allowed.allows(least) && most - least <= KNOWN * most;
        *range = [if is_known && open.is_none() { most } else { least.min(most - 1.0) }, most];
    }
    let why_not = match open {
        Some(most) => Some(format!(
            "{} mV with the instrument's noise; take fewer volts to a division",
            decimal(most, 0)
        )),
        None => all.is_empty().then(|| "VDD does not settle for long enough".into()),
    };
    Readings { all, why_not }
}
