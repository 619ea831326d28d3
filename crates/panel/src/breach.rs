//! What breaks a panel's timing limits.

use lvdssim_link::Mode;

use crate::{Bounds, Figure, Panel};

/// A figure that a panel does not accept, or may not.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Breach {
    /// Whether a stated limit is broken. If not, the figure is only far from every listed mode.
    pub is_limit: bool,
    /// The value and the limit, in the datasheet's units.
    pub message: String,
}

/// How far from every listed mode a figure with no stated limits may be.
const TYPICAL_TOLERANCE: f64 = 0.05;

impl Panel {
    /// What the panel allows of `figure`, in the figure's unit: pixels, not link clocks.
    pub fn bounds(&self, figure: Figure) -> Bounds {
        let channels = self.channels().count() as f64;
        let in_pixels = |bounds: Bounds| {
            let [min, typ, max] =
                [bounds.min, bounds.typ, bounds.max].map(|value| Some(value? * channels));
            Bounds { min, typ, max }
        };
        match figure {
            Figure::HActive | Figure::VActive => Bounds::default(),
            Figure::HTotal => in_pixels(self.limits.line_total_clocks),
            Figure::VTotal => self.limits.frame_total_lines,
            Figure::PixelClock => in_pixels(self.limits.link_clock_mhz),
            Figure::FrameRate => self.limits.frame_rate_hz,
        }
    }

    /// Holds one figure against the panel.
    pub fn judge(&self, figure: Figure, value: f64) -> Option<Breach> {
        let channels = self.channels().count() as f64;
        let (name, unit, scale) = match figure {
            Figure::HTotal => ("line total", "link clocks", channels),
            Figure::PixelClock => ("link clock", "MHz", channels),
            _ => (figure.name_and_unit().0, figure.name_and_unit().1, 1.0),
        };
        let show = |value: f64| crate::text::with_unit((value / scale * 1e4).round() / 1e4, unit);
        let mut listed: Vec<f64> =
            self.modes().iter().map(|named| figure.of(&named.mode)).collect();
        listed.sort_by(f64::total_cmp);
        listed.dedup();
        let list = || listed.iter().map(|&value| show(value)).collect::<Vec<_>>().join(" or ");
        let (bounds, panel) = (self.bounds(figure), self.label());

        let (is_limit, why) = match (figure, bounds.min, bounds.max) {
            (Figure::HActive | Figure::VActive, ..) if !listed.contains(&value) => {
                (true, format!("but {panel} needs {}", list()))
            }
            _ if !bounds.allows(value) => match bounds.min.filter(|&min| value < min) {
                Some(min) => (true, format!("below {panel}'s minimum of {}", show(min))),
                None => (true, format!("above {panel}'s maximum of {}", show(bounds.max?))),
            },
            (Figure::PixelClock | Figure::FrameRate, None, None)
                if listed
                    .iter()
                    .all(|listed| (value / listed - 1.0).abs() > TYPICAL_TOLERANCE + 1e-6) =>
            {
                (
                    false,
                    format!(
                        "more than 5% from every mode listed for {panel} ({}), and no limit is stated",
                        list()
                    ),
                )
            }
            _ => return None,
        };
        Some(Breach { is_limit, message: format!("the {name} is {}, {why}", show(value)) })
    }

    /// Holds every figure of `mode` against the panel.
    pub fn judge_mode(&self, mode: &Mode) -> Vec<Breach> {
        Figure::ALL.into_iter().filter_map(|figure| self.judge(figure, figure.of(mode))).collect()
    }
}
