//! Telling an on-chip analyzer's export from a simulator's dump.

use super::vcd::Remarks;
use super::{Signal, Wire};

pub(super) const VIVADO: &str = "Vivado ILA";
pub(super) const SIGNALTAP: &str = "SignalTap";
pub(super) const LITESCOPE: &str = "LiteScope";

/// What Vivado adds to its probes. The first changes from one window of a capture to the next,
/// and the second is high where samples are missing.
pub(super) const WINDOW: &str = "_WINDOW";
pub(super) const GAP: &str = "_GAP";
/// The clock that LiteScope draws, for which it writes each sample twice.
pub(super) const SCOPE_CLOCK: &str = "scope_clk";

/// An on-chip logic analyzer. It takes one sample for each clock of the design, and the times in
/// its files only count those.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analyzer {
    /// What its maker calls it.
    pub name: &'static str,
    /// The file's picoseconds for one sample, unless only the clock that it draws shows that.
    pub sample: Option<u64>,
    /// Wires of its own, which change where a sample does not follow on from the one before.
    pub seams: Vec<Wire>,
}

impl Analyzer {
    /// One that has these `signals`, and a sample or half of one in each `tick`.
    pub(super) fn new(name: &'static str, signals: &[Signal], tick: u64) -> Analyzer {
        let ticks = if has(signals, SCOPE_CLOCK) { 2 } else { 1 };
        let seams = signals.iter().filter(|signal| [WINDOW, GAP].contains(&signal.name()));
        let seams = seams.map(|signal| Wire { net: signal.net(), bit: 0 }).collect();
        Analyzer { name, sample: Some(tick.saturating_mul(ticks)), seams }
    }

    pub(super) fn of_vcd(remarks: &Remarks, signals: &[Signal], tick: u64) -> Option<Analyzer> {
        let is_like_efinity =
            remarks.date == "today" && remarks.version.is_empty() && remarks.counts_from_zero;
        if remarks.version.starts_with("QUARTUS_VCD_EXPORT") {
            Some(Analyzer { name: SIGNALTAP, sample: None, seams: Vec::new() })
        } else if has(signals, "_TRIGGER") && has(signals, WINDOW) {
            Some(Analyzer::new(VIVADO, signals, tick))
        } else if has(signals, SCOPE_CLOCK) && has(signals, "scope_trig") {
            Some(Analyzer::new(LITESCOPE, signals, tick))
        } else if remarks.opens_with_time || is_like_efinity {
            Some(Analyzer::new("Efinity", signals, tick))
        } else {
            None
        }
    }
}

fn has(signals: &[Signal], name: &str) -> bool {
    signals.iter().any(|signal| signal.name() == name)
}
