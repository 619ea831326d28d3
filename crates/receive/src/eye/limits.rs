//! What a link is held to, and on whose word.

use lvdssim_panel::{Bounds, Panel};
use serde::Serialize;

use crate::finding::Severity;

pub(super) const STANDARD: &str = "TIA/EIA-644";
/// No built-in panel's datasheet gives its receiver's timing, so that of a common receiver stands in.
const RECEIVER: &str = "a DS90CR288A receiver";

/// What the standard allows a driver into 100 ohms.
const SWING_MV: Bounds = between(247.0, 454.0);
const COMMON_MODE_V: Bounds = between(1.125, 1.375);
/// By how much either may differ between a 1 and a 0.
pub(super) const IMBALANCE_MV: f64 = 50.0;
/// What the standard asks of a receiver.
const THRESHOLD_MV: Bounds = between(-100.0, 100.0);
pub(super) const INPUT_V: Bounds = between(0.0, 2.4);

/// The only most that a built-in panel states. It is less strict than what a driver must keep to.
const RECEIVED_SWING_MV: Bounds = between(100.0, 600.0);

/// The receiver's strobe is within 350 ps of its place, in a slot of 1680 ps. A faster receiver is
/// taken to be as good, as a share of its slot.
const STROBE_PS: f64 = 700.0;
const STROBE_SHARE: f64 = STROBE_PS / 1680.0;
const SKEW_PS: f64 = 300.0;

const fn between(min: f64, max: f64) -> Bounds {
    Bounds { min: Some(min), typ: None, max: Some(max) }
}

/// One limit, and whose it is.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Limit {
    /// Its key in a panel file, such as `swing_mv`.
    pub key: &'static str,
    /// What it is, in words.
    pub title: &'static str,
    /// `mV`, `V` or `ps`.
    pub unit: &'static str,
    /// What is allowed.
    pub allowed: Bounds,
    /// The panel, or else the standard or the receiver that stands in for it.
    pub source: String,
    /// Whether that is the panel.
    pub is_panels: bool,
}

pub(super) struct Limits {
    pub swing: Limit,
    pub common_mode: Limit,
    pub threshold: Limit,
    strobe: Limit,
    pub skew: Limit,
    /// How bad it is to be past a limit that is not the panel's.
    stand_in: Severity,
}

/// A figure that is past a limit.
pub(super) struct Breach {
    pub severity: Severity,
    pub is_low: bool,
    /// As in `700 mV, but B140RTN02 needs 100 to 600 mV`.
    pub what: String,
}

impl Limits {
    pub fn of(panel: Option<&Panel>, stand_in: Severity) -> Limits {
        let electrical = panel.and_then(|panel| panel.electrical).unwrap_or_default();
        let limit = |[key, title, unit]: [&'static str; 3], stated: Bounds, other, whose: &str| {
            let panel = panel.filter(|_| stated.min.or(stated.max).is_some());
            Limit {
                key,
                title,
                unit,
                allowed: if panel.is_some() { Bounds { typ: None, ..stated } } else { other },
                source: panel.map_or(whose, |panel| panel.label()).into(),
                is_panels: panel.is_some(),
            }
        };
        let at_most = |max| Bounds { max: Some(max), ..Bounds::default() };
        let most_of = |stated: Bounds| Bounds { max: stated.max, ..Bounds::default() };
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
                most_of(electrical.strobe_ps),
                at_most(STROBE_PS),
                RECEIVER,
            ),
            skew: limit(
                ["skew_ps", "skew", "ps"],
                most_of(electrical.skew_ps),
                at_most(SKEW_PS),
                RECEIVER,
            ),
            stand_in,
        }
    }

    /// All of them, for slots of this many picoseconds.
    pub fn list(&self, slot: Option<f64>) -> Vec<Limit> {
        let window = self.window(slot.unwrap_or(f64::INFINITY)).round();
        let strobe = Limit {
            allowed: Bounds { max: Some(window), ..Bounds::default() },
            ..self.strobe.clone()
        };
        vec![
            self.swing.clone(),
            self.common_mode.clone(),
            self.threshold.clone(),
            strobe,
            self.skew.clone(),
        ]
    }

    /// The lower and the upper one, in volts. A panel that states one has the other opposite.
    pub fn thresholds(&self) -> [f32; 2] {
        let Bounds { min, max, .. } = self.threshold.allowed;
        let [low, high] = [min.or(max.map(|max| -max.abs())), max.or(min.map(f64::abs))];
        [low, high].map(|threshold| (threshold.unwrap_or(0.0) / 1e3) as f32)
    }

    /// For how many picoseconds around the middle of a slot the receiver may sample.
    pub fn window(&self, slot: f64) -> f64 {
        let stated = self.strobe.allowed.max.filter(|_| self.strobe.is_panels);
        stated.unwrap_or(STROBE_PS.min(STROBE_SHARE * slot))
    }

    /// How bad it is for a lane to be unsettled in that window, and whose window it is.
    pub fn in_window(&self) -> (Severity, &str) {
        (self.severity(&self.strobe), &self.strobe.source)
    }

    fn severity(&self, limit: &Limit) -> Severity {
        if limit.is_panels { Severity::Error } else { self.stand_in }
    }

    /// Holds the mean swing, and then its least and its most, to the limit. All are in volts.
    pub fn judge_swing(&self, volts: &[f64]) -> Option<Breach> {
        let millivolts: Vec<f64> = volts.iter().map(|volts| 1e3 * volts).collect();
        self.judge(&self.swing, RECEIVED_SWING_MV, &millivolts, 0)
    }

    /// The same for the common mode.
    pub fn judge_common_mode(&self, volts: &[f64]) -> Option<Breach> {
        self.judge(&self.common_mode, COMMON_MODE_V, volts, 3)
    }

    /// On a side that the panel leaves open, being past what is `usual` is a warning. Figures are
    /// judged as they are shown, with so many decimal `places`.
    fn judge(&self, limit: &Limit, usual: Bounds, values: &[f64], places: i32) -> Option<Breach> {
        let Limit { allowed, unit, source, .. } = limit;
        let values: Vec<f64> = values.iter().map(|&value| rounded(value, places)).collect();
        let past = |bounds: Bounds, severity, need: String| {
            let at = values.iter().position(|&value| !bounds.allows(value))?;
            let when = if at > 0 {
                format!(" at times, and {} {unit} on average", values[0])
            } else {
                String::new()
            };
            let what = format!("{} {unit}{when}, but {need}", values[at]);
            Some(Breach { severity, is_low: bounds.min.is_some_and(|min| values[at] < min), what })
        };
        let open = Bounds {
            min: usual.min.filter(|_| allowed.min.is_none()),
            typ: None,
            max: usual.max.filter(|_| allowed.max.is_none()),
        };
        let unstated = format!("{open} {unit} is usual, though {source} states no limit there");
        past(*allowed, self.severity(limit), format!("{source} needs {allowed} {unit}"))
            .or_else(|| past(open, Severity::Warning, unstated))
    }
}

/// To so many decimal places, and never -0.
pub(super) fn rounded(value: f64, places: i32) -> f64 {
    let scale = 10f64.powi(places);
    (value * scale).round() / scale + 0.0
}
