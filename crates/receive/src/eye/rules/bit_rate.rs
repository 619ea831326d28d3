//! | `clock-frequency` | Black, or unsteady | The bit rate of an analog capture is outside the panel's limits for its link clock, or is no panel link's. A warning if it is told from a data lane alone | Change the PLL, or state the unit of the file's times |

use lvdssim_link::SLOTS;
use lvdssim_panel::{Figure, Panel};

use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};

/// The rates of all panel links are well within these.
const LINK_MEGABITS: std::ops::Range<f64> = 1.0..5000.0;
/// A rate is measured to no better than this many parts of a MHz.
const PARTS: f64 = 100.0;

pub(super) fn check(pairs: &[Facts], panel: Option<&Panel>) -> Option<Finding> {
    let finding = |pair: &Facts| {
        let megabits = 1e6 / pair.slot?;
        if !LINK_MEGABITS.contains(&megabits) {
            let message = format!(
                "{} has a bit every {:.0e} s, as no panel link has: if the file's times are not seconds, say so with \
                 --columns, as in --columns 'time(ns),p,n'",
                pair.pair.name(),
                pair.slot? * 1e-12
            );
            return Some(Finding::error(Code::ClockFrequency, message));
        }
        let panel = panel?;
        let link_clock = (megabits / SLOTS as f64 * PARTS).round() / PARTS;
        let breach = panel
            .judge(Figure::PixelClock, link_clock * panel.channels().count() as f64)
            .filter(|breach| breach.is_limit)?;
        let severity = if pair.is_on_clock { Severity::Error } else { Severity::Warning };
        let message =
            format!("{} runs at {megabits:.1} Mb/s, so {}", pair.pair.name(), breach.message);
        Some(Finding::new(Code::ClockFrequency, severity, message))
    };
    pairs.iter().filter(|pair| pair.clock.is_none() && !pair.is_undersampled()).find_map(finding)
}
