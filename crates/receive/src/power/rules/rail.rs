//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `power-sequence` | Works on the bench, but not when warm; bars or flicker | In an instrument's capture, VDD settles outside its range, overshoots the range, or has too much ripple | Measure VDD at the connector with a short ground lead; adjust the supply, or decouple it |
//! | `incomplete` | | An instrument's trace of VDD is clipped | Keep the whole trace on the screen |

use lvdssim_panel::Bounds;

use super::limit::Limit;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::power::measure::analog::Point;
use crate::power::measure::facts::Facts;
use crate::power::measure::reading::{Reading, Readings};
use crate::power::measure::ripple;
use crate::text::{decimal, round};

pub(super) const LEVEL_KEY: &str = "vdd_v";
pub(super) const RIPPLE_KEY: &str = "ripple_mv";

/// A ripple whose bounds differ by at most this fraction is reported as one value.
const KNOWN: f64 = 0.05;
/// The noise that remains on the smoothed trace of a supply, as a fraction of its level.
const NOISE: f64 = 0.01;

pub(super) fn check(facts: &Facts, verdict: &mut Verdict) {
    let Some(vdd) = facts.signals.vdd else { return };
    let Some(rail) = &vdd.rail else { return };
    let stated = facts.panel.electrical.unwrap_or_default();
    let code = Code::PowerSequence;
    if let Some(volts) = rail.clipped {
        let summary = format!(
            "{} is clipped at {} V, so its level, its ripple and its ramps are not known",
            vdd.probe.path,
            decimal(volts.into(), 2)
        );
        let finding = Finding::error(Code::Incomplete, summary)
            .with_fix("set more volts per division, until the whole trace is on the screen");
        verdict.findings.push(finding.on_signals([&vdd.probe.path]));
        return;
    }
    let reading = |Point { time, value }| Reading { range: [round(value, 2); 2], time };
    let level = vdd.volts.zip(vdd.on.first()).map(|(volts, on)| {
        let peak = vdd.points.iter().copied().max_by(|a, b| a.value.total_cmp(&b.value));
        let is_too_high = |peak: &Point| {
            stated.vdd_v.allows(volts)
                && peak.value > volts + rail.noise_peak()
                && stated.vdd_v.max.is_some_and(|max| peak.value > (1.0 + NOISE) * max)
        };
        let settled = Point { time: on.start.max(facts.capture.start), value: volts };
        [settled].into_iter().chain(peak.filter(is_too_high)).map(reading).collect()
    });
    let level_fixes = [
        "check the probe's attenuation setting, then the supply and its voltage drop on the way to \
         the panel",
        "check the probe's attenuation setting and the supply, and add a soft start if it \
         overshoots",
    ];
    let decouple = "decouple VDD at the connector, and probe it with a short ground lead";
    let level = level.ok_or("VDD is never on".to_owned()).into();
    let ripple = ripple(ripple::readings(vdd, rail, facts.capture), stated.ripple_mv);
    let limits = [
        Limit::unlabeled(code, [LEVEL_KEY, "VDD", "V"], stated.vdd_v, level_fixes, level),
        Limit::unlabeled(
            code,
            [RIPPLE_KEY, "VDD ripple, peak to peak", "mV"],
            stated.ripple_mv,
            [decouple; 2],
            ripple,
        ),
    ];
    Limit::judge_stated(limits, facts.panel, Some(vdd), verdict);
}

/// Prepares the ripple readings for the comparison with `allowed`. If the ripple is allowed even
/// with all the instrument's noise, that value is reported. If the outcome depends on the noise,
/// the ripple is not measured.
fn ripple(mut all: Vec<Reading>, allowed: Bounds) -> Readings {
    let is_undecided =
        |reading: &&Reading| allowed.allows(reading.range[0]) && !allowed.allows(reading.range[1]);
    let undecided = all.iter().find(is_undecided).map(|reading| reading.range[1]);
    for Reading { range, .. } in &mut all {
        let [lower, upper] = range.map(f64::round);
        let is_known =
            allowed.allows(upper) || !allowed.allows(lower) && upper - lower <= KNOWN * upper;
        *range =
            [if is_known && undecided.is_none() { upper } else { lower.min(upper - 1.0) }, upper];
    }
    let why_not = match undecided {
        Some(max) => Some(format!(
            "{} mV with the instrument's noise; set fewer volts per division",
            decimal(max, 0)
        )),
        None => all.is_empty().then(|| "VDD does not settle for long enough".into()),
    };
    Readings { all, why_not }
}
