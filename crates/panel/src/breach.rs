//! Compares the values of a mode with a panel's timing limits.

use lvdssim_link::Mode;

use crate::text::{decimal, with_unit};
use crate::{Bounds, Figure, Panel};

/// A timing value that a panel does not accept, or might not accept.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Breach {
    /// True if the value violates a stated limit. False if it is only far from every listed mode.
    pub is_limit: bool,
    /// The value and the limit, in the datasheet's units.
    pub message: String,
}

/// How far a value with no stated limits may be from the nearest listed mode, as a fraction.
const TYPICAL_TOLERANCE: f64 = 0.05;

impl Panel {
    /// The panel's limits for `figure`, in the unit of that [`Figure`]. The line total and the
    /// clock are in pixels, not in link clocks.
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

    /// Compares one value with the panel's limits. Returns `None` if the panel accepts it.
    pub fn judge(&self, figure: Figure, value: f64) -> Option<Breach> {
        let channels = self.channels().count() as f64;
        let (name, unit, scale) = match figure {
            Figure::HTotal => ("line total", "link clocks", channels),
            Figure::PixelClock => ("link clock", "MHz", channels),
            _ => {
                let (name, unit) = figure.name_and_unit();
                (name, unit, 1.0)
            }
        };
        let show = |value: f64| with_unit(decimal(value / scale, 4), unit);
        let mut listed: Vec<f64> =
            self.modes().iter().map(|named| figure.of(&named.mode)).collect();
        listed.sort_by(f64::total_cmp);
        listed.dedup();
        let list = || listed.iter().map(|&value| show(value)).collect::<Vec<_>>().join(" or ");
        let bounds = self.bounds(figure);
        let panel = self.label();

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
                        "more than 5% from every mode listed for {panel} ({}), and no limit is \
                         stated",
                        list()
                    ),
                )
            }
            _ => return None,
        };
        Some(Breach { is_limit, message: format!("the {name} is {}, {why}", show(value)) })
    }

    /// Compares every value of `mode` with the panel's limits.
    pub fn judge_mode(&self, mode: &Mode) -> Vec<Breach> {
        Figure::ALL.into_iter().filter_map(|figure| self.judge(figure, figure.of(mode))).collect()
    }
}
