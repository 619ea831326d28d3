//! A datasheet's timing limits.

use std::fmt;

use lvdssim_link::Mode;
use serde::{Deserialize, Serialize};

/// A datasheet's minimum, typical and maximum values. A value that is not stated is `None`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Bounds {
    pub min: Option<f64>,
    pub typ: Option<f64>,
    pub max: Option<f64>,
}

impl Bounds {
    /// Bounds from `[minimum, typical, maximum]`, each divided by `divisor`. They are empty if the
    /// minimum equals the maximum.
    pub(crate) fn of_range(triple: [f64; 3], divisor: f64) -> Bounds {
        let [min, typ, max] = triple.map(|value| Some(value / divisor));
        if min == max { Bounds::default() } else { Bounds { min, typ, max } }
    }

    /// True if no value is stated.
    pub fn is_empty(&self) -> bool {
        *self == Bounds::default()
    }

    /// True if `value` is neither below the minimum nor above the maximum. The tolerance is one
    /// part per million, to allow for the rounding of timestamps.
    pub fn allows(&self, value: f64) -> bool {
        let slack = value.abs() * 1e-6;
        self.min.is_none_or(|min| value + slack >= min)
            && self.max.is_none_or(|max| value - slack <= max)
    }

    /// A value within the bounds: the typical value if there is one, else `usual` if it is allowed,
    /// else the midpoint or the only stated limit.
    pub fn choose(&self, usual: f64) -> f64 {
        match (self.typ, self.min, self.max) {
            (Some(typ), ..) => typ,
            _ if self.allows(usual) => usual,
            (_, Some(min), Some(max)) => min.midpoint(max),
            (_, min, max) => min.or(max).unwrap_or(usual),
        }
    }

    pub(crate) fn is_ordered(&self) -> bool {
        let stated = [self.min, self.typ, self.max].into_iter().flatten();
        stated.clone().all(f64::is_finite) && stated.is_sorted()
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = match (self.min, self.max) {
            (Some(min), Some(max)) => Some(format!("{min} to {max}")),
            (Some(min), None) => Some(format!("at least {min}")),
            (None, Some(max)) => Some(format!("at most {max}")),
            (None, None) => None,
        };
        let parts: Vec<String> =
            range.into_iter().chain(self.typ.map(|typ| format!("typically {typ}"))).collect();
        f.pad(&if parts.is_empty() { "not stated".to_owned() } else { parts.join(", ") })
    }
}

/// The timing that a panel accepts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// The link clock, on the number of channels that the panel has.
    #[serde(skip_serializing_if = "Bounds::is_empty")]
    pub link_clock_mhz: Bounds,
    /// The length of a line including blanking, in link clocks on the number of channels that the
    /// panel has.
    #[serde(skip_serializing_if = "Bounds::is_empty")]
    pub line_total_clocks: Bounds,
    /// The number of lines in a frame, including blanking.
    #[serde(skip_serializing_if = "Bounds::is_empty")]
    pub frame_total_lines: Bounds,
    /// The number of frames per second.
    #[serde(skip_serializing_if = "Bounds::is_empty")]
    pub frame_rate_hz: Bounds,
}

/// A timing value of a mode that a panel can limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Figure {
    /// Active pixels in a line.
    HActive,
    /// Active lines in a frame.
    VActive,
    /// Pixels in a line, with blanking.
    HTotal,
    /// Lines in a frame, with blanking.
    VTotal,
    /// The pixel clock in MHz.
    PixelClock,
    /// Frames per second.
    FrameRate,
}

impl Figure {
    /// Every variant.
    pub const ALL: [Figure; 6] = [
        Figure::HActive,
        Figure::VActive,
        Figure::HTotal,
        Figure::VTotal,
        Figure::PixelClock,
        Figure::FrameRate,
    ];

    /// The value that `mode` has for this figure.
    pub fn of(self, mode: &Mode) -> f64 {
        match self {
            Figure::HActive => mode.size().0.into(),
            Figure::VActive => mode.size().1.into(),
            Figure::HTotal => mode.horizontal().total().0.into(),
            Figure::VTotal => mode.vertical().total().0.into(),
            Figure::PixelClock => mode.pixel_clock().mhz(),
            Figure::FrameRate => mode.refresh_hz(),
        }
    }

    /// The name that messages use for this figure, and its unit.
    pub fn name_and_unit(self) -> (&'static str, &'static str) {
        match self {
            Figure::HActive => ("active width", "pixels"),
            Figure::VActive => ("active height", "lines"),
            Figure::HTotal => ("line total", "pixels"),
            Figure::VTotal => ("frame total", "lines"),
            Figure::PixelClock => ("pixel clock", "MHz"),
            Figure::FrameRate => ("frame rate", "Hz"),
        }
    }
}
