//! The electrical limits of a link, and the source of each limit.

use lvdssim_panel::{Bounds, Panel};
use serde::Serialize;

use crate::bounds::{at_most, between};
use crate::finding::Severity;
use crate::text::round;

pub(super) const STANDARD: &str = "TIA/EIA-644";
/// No built-in panel's datasheet gives the timing of its receiver, so this common receiver is used.
const RECEIVER: &str = "a DS90CR288A receiver";

/// The standard's limits for a driver into 100 ohms.
const SWING_MV: Bounds = between(247.0, 454.0);
const COMMON_MODE_V: Bounds = between(1.125, 1.375);
/// The maximum difference between a 1 and a 0, in the swing and in the common mode.
pub(super) const IMBALANCE_MV: f64 = 50.0;
/// The standard's limits for a receiver.
const THRESHOLD_MV: Bounds = between(-100.0, 100.0);
pub(super) const INPUT_V: Bounds = between(0.0, 2.4);

/// The usual swing at a panel. 600 mV is the only maximum that a built-in panel states. This range
/// is wider than the standard's range for a driver.
const RECEIVED_SWING_MV: Bounds = between(100.0, 600.0);

/// The receiver samples within 350 ps of the ideal time, in a slot of 1680 ps. For shorter slots,
/// the window is assumed to be the same fraction of a slot.
const STROBE_PS: f64 = 700.0;
const STROBE_SHARE: f64 = STROBE_PS / 1680.0;
const SKEW_PS: f64 = 300.0;

/// One electrical limit, and its source.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Limit {
    /// The limit's key in a panel file, such as `swing_mv`.
    pub key: &'static str,
    /// The name of the limited value, for people to read.
    pub title: &'static str,
    /// `mV`, `V` or `ps`.
    pub unit: &'static str,
    /// The allowed range, in `unit`.
    pub allowed: Bounds,
    /// The name of the panel. If the panel states no limit, the name of the standard or of the
    /// typical receiver that the limit comes from.
    pub source: String,
    /// True if the panel states this limit.
    pub is_panels: bool,
}

pub(super) struct Limits {
    pub swing: Limit,
    pub common_mode: Limit,
    pub threshold: Limit,
    strobe: Limit,
    pub skew: Limit,
    /// The severity of exceeding a limit that the panel itself does not state.
    fallback_severity: Severity,
}

/// A value that is outside a limit.
pub(super) struct Breach {
    pub severity: Severity,
    pub is_low: bool,
    /// The value and the limit as text, such as `700 mV, but B140RTN02 needs 100 to 600 mV`.
    pub what: String,
    /// The value and the limit as numbers, in the unit of the limit.
    pub measured: f64,
    pub wanted: Bounds,
}

impl Limits {
    pub fn of(panel: Option<&Panel>, fallback_severity: Severity) -> Limits {
        let electrical = panel.and_then(|panel| panel.electrical).unwrap_or_default();
        let limit = |[key, title, unit]: [&'static str; 3],
                     stated: Bounds,
                     fallback,
                     source: &str| {
            let panel = if stated.min.or(stated.max).is_some() { panel } else { None };
            Limit {
                key,
                title,
                unit,
                allowed: if panel.is_some() { Bounds { typ: None, ..stated } } else { fallback },
                source: panel.map_or(source, |panel| panel.label()).into(),
                is_panels: panel.is_some(),
            }
        };
        let max_of = |stated: Bounds| Bounds { max: stated.max, ..Bounds::default() };
        Limits {
            swing: limit(["swing_mv", "swing", "mV"], electrical.swing_mv, SWING_MV, STANDARD),
            common_mode: limit(
                ["common_mode_v", "common mode", "V"],
                electrical.common_mode_v,
                COMMON_MODE_V,
                STANDARD,
            ),
            threshold: limit(
                ["threshold_mv", "thresholds", "mV"],
                electrical.threshold_mv,
                THRESHOLD_MV,
                STANDARD,
            ),
            strobe: limit(
                ["strobe_ps", "strobe window", "ps"],
                max_of(electrical.strobe_ps),
                at_most(STROBE_PS),
                RECEIVER,
            ),
            skew: limit(
                ["skew_ps", "skew", "ps"],
                max_of(electrical.skew_ps),
                at_most(SKEW_PS),
                RECEIVER,
            ),
            fallback_severity,
        }
    }

    /// All limits, for a `slot` of this many picoseconds.
    pub fn list(&self, slot: Option<f64>) -> Vec<Limit> {
        let window = self.window(slot.unwrap_or(f64::INFINITY)).round();
        let strobe = Limit { allowed: at_most(window), ..self.strobe.clone() };
        vec![
            self.swing.clone(),
            self.common_mode.clone(),
            self.threshold.clone(),
            strobe,
            self.skew.clone(),
        ]
    }

    /// The lower and the upper threshold, in volts. If a panel states only one, the other has the
    /// same size and the opposite sign.
    pub fn thresholds(&self) -> [f32; 2] {
        let Bounds { min, max, .. } = self.threshold.allowed;
        let [low, high] = [min.or(max.map(|max| -max.abs())), max.or(min.map(f64::abs))];
        [low, high].map(|threshold| (threshold.unwrap_or(0.0) / 1e3) as f32)
    }

    /// The width in picoseconds of the strobe window: the time around the middle of a slot in which
    /// the receiver may sample.
    pub fn window(&self, slot: f64) -> f64 {
        let stated = if self.strobe.is_panels { self.strobe.allowed.max } else { None };
        stated.unwrap_or(STROBE_PS.min(STROBE_SHARE * slot))
    }

    /// The severity of a lane that is not settled in the strobe window, and the source of that
    /// window.
    pub fn window_severity_and_source(&self) -> (Severity, &str) {
        (self.severity(&self.strobe), &self.strobe.source)
    }

    fn severity(&self, limit: &Limit) -> Severity {
        if limit.is_panels { Severity::Error } else { self.fallback_severity }
    }

    /// Compares the swing with its limit. `volts` has the mean, and then optionally the extremes.
    pub fn judge_swing(&self, volts: &[f64]) -> Option<Breach> {
        let millivolts: Vec<f64> = volts.iter().map(|volts| 1e3 * volts).collect();
        self.judge(&self.swing, RECEIVED_SWING_MV, &millivolts, 0)
    }

    /// Compares the common mode with its limit. `volts` has the mean, and then optionally the
    /// extremes.
    pub fn judge_common_mode(&self, volts: &[f64]) -> Option<Breach> {
        self.judge(&self.common_mode, COMMON_MODE_V, volts, 3)
    }

    /// Finds the first of `values` that is outside `limit`. Where the panel states no minimum or no
    /// maximum, a value outside `usual` is a warning. Values are first rounded to `places`
    /// decimals, as the message shows them.
    fn judge(&self, limit: &Limit, usual: Bounds, values: &[f64], places: i32) -> Option<Breach> {
        let Limit { allowed, unit, source, .. } = limit;
        let values: Vec<f64> = values.iter().map(|&value| round(value, places)).collect();
        let past = |bounds: Bounds, severity, need: String| {
            let at = values.iter().position(|&value| !bounds.allows(value))?;
            let when = if at > 0 {
                format!(" at times, and {} {unit} on average", values[0])
            } else {
                String::new()
            };
            let measured = values[at];
            let what = format!("{measured} {unit}{when}, but {need}");
            let is_low = bounds.min.is_some_and(|min| measured < min);
            Some(Breach { severity, is_low, what, measured, wanted: bounds })
        };
        let unstated = Bounds {
            min: if allowed.min.is_none() { usual.min } else { None },
            typ: None,
            max: if allowed.max.is_none() { usual.max } else { None },
        };
        let usual_text =
            format!("{unstated} {unit} is usual, though {source} states no limit on that side");
        past(*allowed, self.severity(limit), format!("{source} needs {allowed} {unit}"))
            .or_else(|| past(unstated, Severity::Warning, usual_text))
    }
}
