//! A panel's colors, and how a picture looks on the panel. `docs/colors.md` describes the model.

use lvdssim_link::Picture;
use serde::{Deserialize, Serialize};

use crate::gamut::{Chromaticity, Triangle};

/// The optical properties of a panel. Each color is given as its CIE 1931 chromaticity, `[x, y]`.
///
/// ```
/// use lvdssim_link::Picture;
/// use lvdssim_panel::Panel;
///
/// let optical = Panel::built_in("B140RTN02")?.optical.unwrap();
/// assert!(optical.srgb_coverage() < 0.75);
/// let black = Picture::from_fn(1, 1, |_, _| [0; 3]);
/// assert_eq!(optical.as_seen(&black).rgb8(), [5; 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Optical {
    /// Full red.
    pub red: [f64; 2],
    /// Full green.
    pub green: [f64; 2],
    /// Full blue.
    pub blue: [f64; 2],
    /// Full red, green and blue together.
    pub white: [f64; 2],
    /// The exponent that converts a color's value to its light output.
    pub gamma: Option<f64>,
    /// The luminance of white divided by the luminance of black.
    pub contrast: Option<f64>,
    /// The luminance of white, in cd/m².
    pub white_cd_m2: Option<f64>,
}

/// The reason why optical values are invalid.
pub(crate) struct InvalidValue {
    /// The key in a panel file. It is empty if the error is not in a single key.
    pub(crate) key: &'static str,
    pub(crate) message: String,
}

impl Optical {
    /// The gamma that is used if none is stated.
    pub const USUAL_GAMMA: f64 = 2.2;

    /// The primaries and the white (D65) of IEC 61966-2-1.
    pub(crate) const SRGB: Optical =
        Optical::of([[0.64, 0.33], [0.30, 0.60], [0.15, 0.06], [0.3127, 0.3290]]);

    pub(crate) const fn of([red, green, blue, white]: [Chromaticity; 4]) -> Optical {
        Optical { red, green, blue, white, gamma: None, contrast: None, white_cd_m2: None }
    }

    pub(crate) fn chromaticities(&self) -> [Chromaticity; 4] {
        [self.red, self.green, self.blue, self.white]
    }

    fn gamut(&self) -> Triangle {
        Triangle([self.red, self.green, self.blue])
    }

    pub(crate) fn validate(&self) -> Result<(), InvalidValue> {
        // A deep red has x + y = 1, and rounding may make the sum slightly larger.
        const MAX_SUM: f64 = 1.005;
        // About a hundredth of the area of sRGB.
        const MIN_AREA: f64 = 0.001;
        let invalid = |key, message| Err(InvalidValue { key, message });
        let keys = ["red", "green", "blue", "white"];
        for (key, [x, y]) in keys.into_iter().zip(self.chromaticities()) {
            if !(x >= 0.0 && y >= 0.0 && x + y <= MAX_SUM) {
                let rule = "x and y are 0 or more, and add up to at most 1";
                return invalid(key, format!("{key} is not a chromaticity: {rule}"));
            }
        }
        if self.gamut().area() < MIN_AREA {
            return invalid("", "red, green and blue lie on one line, and make no triangle".into());
        } else if !self.gamut().surrounds(self.white) {
            return invalid(
                "white",
                "white is not inside the triangle of red, green and blue".into(),
            );
        }
        for (key, value, min, max) in [
            ("gamma", self.gamma, 1.0, 3.54),
            ("contrast", self.contrast, 2.0, 1e9),
            ("white_cd_m2", self.white_cd_m2, 1.0, 1e6),
        ] {
            if value.is_some_and(|value| !(min..=max).contains(&value)) {
                return invalid(key, format!("{key} must be from {min} to {max}"));
            }
        }
        Ok(())
    }

    /// The fraction of sRGB that the panel covers, from 0 to 1. It is the area that the two
    /// triangles have in common in CIE 1931 xy, divided by the area of the sRGB triangle.
    pub fn srgb_coverage(&self) -> f64 {
        let srgb = Optical::SRGB.gamut();
        (srgb.shared_area(self.gamut()) / srgb.area()).min(1.0)
    }

    /// `picture` as the panel shows it, in sRGB and with the same number of bits per color.
    ///
    /// White keeps its tint, and is as bright as sRGB can show that tint. Colors outside sRGB are
    /// clipped in each of red, green and blue. If no contrast is stated, black gives no light. If
    /// no gamma is stated, [`Optical::USUAL_GAMMA`] is used.
    pub fn as_seen(&self, picture: &Picture) -> Picture {
        let depth = if picture.is_ten_bit() { 10 } else { 8 };
        let full = (1u16 << depth) - 1;
        let light: Vec<f64> =
            (0..=full).map(|value| self.light(f64::from(value) / f64::from(full))).collect();
        let [red, green, blue] = self.primaries_in_srgb();
        let seen = |x, y| {
            let [r, g, b] = picture.pixel(x, y, depth).map(|value| light[usize::from(value)]);
            [0, 1, 2].map(|at| {
                let mixed = r * red[at] + g * green[at] + b * blue[at];
                (srgb_value(mixed) * f64::from(full)).round() as u16
            })
        };
        let (width, height) = picture.size();
        if picture.is_ten_bit() {
            Picture::from_fn_10(width, height, seen)
        } else {
            Picture::from_fn(width, height, |x, y| seen(x, y).map(|value| value as u8))
        }
    }

    /// The light output of a primary at `value`. Both are fractions from 0 to 1.
    fn light(&self, value: f64) -> f64 {
        let black = self.contrast.map_or(0.0, f64::recip);
        black + (1.0 - black) * value.powf(self.gamma.unwrap_or(Optical::USUAL_GAMMA))
    }

    /// The panel's full red, green and blue, each in linear sRGB.
    fn primaries_in_srgb(&self) -> [[f64; 3]; 3] {
        let srgb = Optical::SRGB.gamut();
        // A display's full primaries are the amounts that mix to its white.
        let (panel_full, srgb_full) = (self.gamut().mix(self.white), srgb.mix(Optical::SRGB.white));
        let in_srgb = |color, amount: f64| {
            let mix = srgb.mix(color);
            [0, 1, 2].map(|at| amount * mix[at] / srgb_full[at])
        };
        let brightest = in_srgb(self.white, 1.0).into_iter().fold(0.0, f64::max);
        [0, 1, 2].map(|at| in_srgb(self.gamut().0[at], panel_full[at] / brightest))
    }
}

/// Converts linear `light` to an sRGB value (IEC 61966-2-1). The result is clamped to the range 0
/// to 1.
fn srgb_value(light: f64) -> f64 {
    let light = light.clamp(0.0, 1.0);
    if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}
