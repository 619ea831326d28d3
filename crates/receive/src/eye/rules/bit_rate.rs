//! | `clock-frequency` | Black, or unsteady | The bit rate of an analog capture is outside the panel's limits for its link clock. A warning if it is told from a data lane alone | Change the PLL |

use lvdssim_link::SLOTS;
use lvdssim_panel::{Figure, Panel};

use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};

/// A rate is measured to no better than this many parts of a MHz.
const PARTS: f64 = 100.0;

pub(super) fn check(pairs: &[Facts], panel: Option<&Panel>) -> Option<Finding> {
    let panel = panel?;
    let finding = |pair: &Facts| {
        let megabits = 1e6 / pair.slot?;
        let link_clock = (megabits / SLOTS as f64 * PARTS).round() / PARTS;
        let breach = panel
            .judge(Figure::PixelClock, link_clock * panel.channels().count() as f64)
            .filter(|own| own.is_limit)?;
        let severity = if pair.is_on_clock { Severity::Error } else { Severity::Warning };
        let message =
            format!("{} runs at {megabits:.1} Mb/s, so {}", pair.pair.name(), breach.message);
        Some(Finding::new(Code::ClockFrequency, severity, message))
    };
    pairs.iter().filter(|pair| pair.clock.is_none() && !pair.is_undersampled()).find_map(finding)
}
