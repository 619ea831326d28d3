//! The resistors that convert the levels of two 3.3 V pads to LVDS.
//!
//! ```text
//! + pad ──series──┬─────────┬──────── + of the panel, which has 100 ohms across its pins
//!               across    to_ground
//! - pad ──series──┴─────────┬──────── - of the panel
//!                         to_ground
//! ```

use lvdssim_panel::{Bounds, Panel};
use serde::Serialize;

/// The values in the circuit other than the resistors, each as minimum, typical and maximum.
const BANK_VOLTS: [f64; 3] = [3.135, 3.3, 3.465];
const TERMINATION_OHMS: [f64; 3] = [90.0, 100.0, 110.0];
/// The output resistance of a pad at a drive strength of 12 mA. Lattice assumes 10 and 20 ohms for
/// its emulated standards, and guarantees 0.4 V at 12 mA.
const PAD_OHMS: [f64; 3] = [10.0, 20.0, 33.0];
const TOLERANCE: [f64; 2] = [0.99, 1.01];

/// The typical levels of an LVDS driver, each with the fraction by which the resistor network may
/// deviate from its target.
const COMMON_MODE_V: (f64, f64) = (1.25, 0.1);
const SWING_MV: (f64, f64) = (350.0, 0.2);

const E24: [u8; 24] = [
    10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91,
];

/// The five resistors of one lane, and the levels that they give at the panel.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Resistors {
    /// The resistor in series with each of the two pads.
    pub series_ohms: f64,
    /// The resistor from each wire to ground, after the series resistors.
    pub to_ground_ohms: f64,
    /// The resistor between the two wires.
    pub across_ohms: f64,
    /// The voltage between the wires. The minimum and maximum allow for the tolerances of the
    /// bank's supply, the pads, the panel's termination, and 1% resistors.
    pub swing_mv: Bounds,
    /// The mean voltage of the two wires, with the same tolerances.
    pub common_mode_v: Bounds,
    /// The differential source impedance, which should match the 100 ohms of the cable.
    pub source_ohms: f64,
    /// The current from the pad that is high.
    pub pad_ma: f64,
}

/// The circuit with one fixed value for each component.
struct Circuit {
    volts: f64,
    /// A pad and its series resistor.
    leg: f64,
    to_ground: f64,
    across: f64,
    termination: f64,
}

impl Circuit {
    fn common_mode_v(&self) -> f64 {
        self.volts / 2.0 * self.to_ground / (self.to_ground + self.leg)
    }

    fn swing_mv(&self) -> f64 {
        let load = parallel([2.0 * self.to_ground, self.across, self.termination]);
        1e3 * self.volts * load / (load + 2.0 * self.leg)
    }
}

impl Resistors {
    /// Chooses resistors that match the cable and give the levels of an LVDS driver, or the nearest
    /// levels that are safely within the limits of `panel`.
    pub(crate) fn new(panel: &Panel) -> Resistors {
        let electrical = panel.electrical.unwrap_or_default();
        // Outside these ranges, no resistors can give the common mode, the swing and a matched
        // impedance together.
        let common_mode_v = target_level(electrical.common_mode_v, COMMON_MODE_V).clamp(0.9, 1.5);
        let swing_mv = target_level(electrical.swing_mv, SWING_MV).clamp(100.0, 500.0);
        let (volts, pad, termination) = (BANK_VOLTS[1], PAD_OHMS[1], TERMINATION_OHMS[1]);

        // With a matched source, the termination gets half of the open-circuit voltage.
        let series = nearest_e24(1e3 * volts * termination / (4.0 * swing_mv) - pad);
        let leg = series + pad;
        let to_ground = nearest_e24(leg * common_mode_v / (volts / 2.0 - common_mode_v));
        let across = nearest_e24(1.0 / (1.0 / termination - 0.5 / leg - 0.5 / to_ground));

        let typical = Circuit { volts, leg, to_ground, across, termination };
        let corners = || {
            (0..1 << 6).map(|corner: usize| {
                let pick = |bit: usize, ends: &[f64]| ends[(corner >> bit & 1) * (ends.len() - 1)];
                Circuit {
                    volts: pick(0, &BANK_VOLTS),
                    leg: pick(1, &PAD_OHMS) + series * pick(2, &TOLERANCE),
                    to_ground: to_ground * pick(3, &TOLERANCE),
                    across: across * pick(4, &TOLERANCE),
                    termination: pick(5, &TERMINATION_OHMS),
                }
            })
        };
        let spread = |value: fn(&Circuit) -> f64| Bounds {
            min: corners().map(|corner| value(&corner)).reduce(f64::min),
            typ: Some(value(&typical)),
            max: corners().map(|corner| value(&corner)).reduce(f64::max),
        };
        let high_v = typical.common_mode_v() + typical.swing_mv() / 2e3;
        Resistors {
            series_ohms: series,
            to_ground_ohms: to_ground,
            across_ohms: across,
            swing_mv: spread(Circuit::swing_mv),
            common_mode_v: spread(Circuit::common_mode_v),
            source_ohms: parallel([2.0 * leg, 2.0 * to_ground, across]),
            pad_ma: 1e3 * (volts - high_v) / leg,
        }
    }

    /// The calculations behind the values. Each row has a name, the formula with its result, and
    /// the range over all tolerances.
    pub fn sums(&self) -> Vec<[String; 3]> {
        let (volts, pad, termination) = (BANK_VOLTS[1], PAD_OHMS[1], TERMINATION_OHMS[1]);
        let Resistors {
            series_ohms: series, to_ground_ohms: to_ground, across_ohms: across, ..
        } = self;
        let leg = series + pad;
        let load = parallel([2.0 * to_ground, *across, termination]);
        let [common_mode, swing] = [self.common_mode_v, self.swing_mv]
            .map(|value| [value.min, value.typ, value.max].map(Option::unwrap_or_default));
        let row = |name: &str, sum: String, spread: String| [name.to_owned(), sum, spread];
        vec![
            row("Each leg", format!("{pad} in the pad + {series} = {leg} ohms"), String::new()),
            row(
                "Common mode",
                format!(
                    "{volts} V / 2 x {to_ground} / ({to_ground} + {leg}) = {:.3} V",
                    common_mode[1]
                ),
                format!("{:.3} to {:.3} V", common_mode[0], common_mode[2]),
            ),
            row(
                "Load",
                format!(
                    "1 / (1/{} + 1/{across} + 1/{termination} in the panel) = {load:.1} ohms",
                    2.0 * to_ground
                ),
                String::new(),
            ),
            row(
                "Swing",
                format!("{volts} V x {load:.1} / ({load:.1} + 2 x {leg}) = {:.0} mV", swing[1]),
                format!("{:.0} to {:.0} mV", swing[0], swing[2]),
            ),
            row(
                "Source",
                format!(
                    "1 / (1/{} + 1/{} + 1/{across}) = {:.0} ohms",
                    2.0 * leg,
                    2.0 * to_ground,
                    self.source_ohms
                ),
                String::new(),
            ),
        ]
    }

    /// One sentence for each limit of `panel` that is violated at some combination of tolerances.
    pub(crate) fn breaches(&self, panel: &Panel) -> Vec<String> {
        let electrical = panel.electrical.unwrap_or_default();
        let values = [
            ("swing", self.swing_mv, electrical.swing_mv, "mV", 0),
            ("common mode", self.common_mode_v, electrical.common_mode_v, "V", 3),
        ];
        let breach = |(name, got, limits, unit, places): (&str, Bounds, Bounds, &str, usize)| {
            let worst =
                [got.min, got.max].into_iter().flatten().find(|end| !limits.allows(*end))?;
            Some(format!(
                "after the resistors the {name} may be {worst:.places$} {unit}, and the panel \
                 takes {limits} {unit}; measure it, or use true LVDS pads"
            ))
        };
        values.into_iter().filter_map(breach).collect()
    }
}

/// The value nearest to `usual` that is inside the panel's limits by the fraction `margin`. If the
/// limits are too close together for that, a value midway between them.
fn target_level(panel: Bounds, (usual, margin): (f64, f64)) -> f64 {
    let lowest = panel.min.map_or(f64::MIN, |min| min / (1.0 - margin));
    let highest = panel.max.map_or(f64::MAX, |max| max / (1.0 + margin));
    if lowest <= highest { usual.clamp(lowest, highest) } else { lowest.midpoint(highest) }
}

fn parallel(ohms: [f64; 3]) -> f64 {
    1.0 / ohms.iter().map(|ohms| 1.0 / ohms).sum::<f64>()
}

fn nearest_e24(ohms: f64) -> f64 {
    let values =
        [1.0, 10.0, 100.0].into_iter().flat_map(|decade| E24.map(|n| f64::from(n) * decade));
    let off = |value: &f64| (value / ohms).ln().abs();
    values.min_by(|one, other| off(one).total_cmp(&off(other))).unwrap_or(ohms)
}
