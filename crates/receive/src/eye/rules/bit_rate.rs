//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `clock-frequency` | Black, or unsteady | The bit rate of an analog capture is outside the panel's limits for its link clock, or is impossible for a panel link. A warning if the rate is inferred from a data lane alone | Change the PLL, or state the unit of the file's times |

use lvdssim_link::{OptionSyntax, SLOTS};
use lvdssim_panel::{Bounds, Figure, Panel};

use crate::bounds::between;
use crate::eye::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};
use crate::text::round;

/// The bit rates of all panel links are well within this range, in Mb/s.
const LINK_MEGABITS: std::ops::Range<f64> = 1.0..5000.0;
/// The link clock is rounded to this many decimals, since the measurement is no more precise.
const MHZ_DECIMALS: i32 = 2;

pub(super) fn check(
    pairs: &[Facts],
    panel: Option<&Panel>,
    syntax: OptionSyntax,
) -> Option<Finding> {
    let finding = |pair: &Facts| {
        let megabits = 1e6 / pair.slot?;
        if !LINK_MEGABITS.contains(&megabits) {
            let summary = format!(
                "{} has one bit every {:.0e} s, which is impossible for a panel link",
                pair.pair.name(),
                pair.slot? * 1e-12
            );
            let fix = format!(
                "if the file's times are not in seconds, state their unit, as in {}",
                syntax.with_value("columns", "time(ns),p,n")
            );
            let finding = Finding::error(Code::ClockFrequency, summary).with_fix(fix).with_values(
                megabits,
                between(LINK_MEGABITS.start, LINK_MEGABITS.end),
                "Mb/s",
            );
            return Some(finding.on_signals(pair.pair.signals()));
        }
        let panel = panel?;
        let link_clock = round(megabits / SLOTS as f64, MHZ_DECIMALS);
        let breach = panel
            .judge(Figure::PixelClock, link_clock * panel.channels().count() as f64)
            .filter(|breach| breach.is_limit)?;
        let severity = if pair.is_on_clock { Severity::Error } else { Severity::Warning };
        let summary =
            format!("{} runs at {megabits:.1} Mb/s, so {}", pair.pair.name(), breach.message);
        let finding = Finding::new(Code::ClockFrequency, severity, summary)
            .with_fix("change the frequency of the PLL")
            .with_values(link_clock, Bounds { typ: None, ..panel.limits.link_clock_mhz }, "MHz");
        Some(finding.on_signals(pair.pair.signals()))
    };
    pairs.iter().filter(|pair| pair.clock.is_none() && !pair.is_undersampled()).find_map(finding)
}
