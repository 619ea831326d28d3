//! Distinguishes an on-chip analyzer's export from a simulator's dump.

use super::vcd::Metadata;
use super::{Signal, Wire};

pub(super) const VIVADO: &str = "Vivado ILA";
pub(super) const SIGNALTAP: &str = "SignalTap";
pub(super) const LITESCOPE: &str = "LiteScope";

/// A signal that Vivado adds to its probes. It toggles from one window of a capture to the next.
pub(super) const WINDOW: &str = "_WINDOW";
/// A signal that Vivado adds to its probes. It is high where samples are missing.
pub(super) const GAP: &str = "_GAP";
/// An artificial clock that LiteScope adds. To show both levels, it writes each sample twice.
pub(super) const SCOPE_CLOCK: &str = "scope_clk";

/// An on-chip logic analyzer. It takes one sample in each clock cycle of the design, so the times
/// in its files only count samples.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analyzer {
    /// The product name, such as `Vivado ILA`.
    pub name: &'static str,
    /// The length of one sample in the file's nominal picoseconds. `None` if only the clock that
    /// the analyzer adds to the file shows this length.
    pub sample: Option<u64>,
    /// Wires that the analyzer adds. They change where a sample does not directly follow the
    /// previous sample.
    pub seams: Vec<Wire>,
}

impl Analyzer {
    /// `tick` is the length of one sample in picoseconds, or of half a sample if `signals` include
    /// [`SCOPE_CLOCK`].
    pub(super) fn new(name: &'static str, signals: &[Signal], tick: u64) -> Analyzer {
        let ticks = if has(signals, SCOPE_CLOCK) { 2 } else { 1 };
        let seams = signals.iter().filter(|signal| [WINDOW, GAP].contains(&signal.name()));
        let seams = seams.map(|signal| Wire { net: signal.net(), bit: 0 }).collect();
        Analyzer { name, sample: Some(tick.saturating_mul(ticks)), seams }
    }

    pub(super) fn of_vcd(metadata: &Metadata, signals: &[Signal], tick: u64) -> Option<Analyzer> {
        let looks_like_efinity =
            metadata.date == "today" && metadata.version.is_empty() && metadata.counts_from_zero;
        if metadata.version.starts_with("QUARTUS_VCD_EXPORT") {
            Some(Analyzer { name: SIGNALTAP, sample: None, seams: Vec::new() })
        } else if has(signals, "_TRIGGER") && has(signals, WINDOW) {
            Some(Analyzer::new(VIVADO, signals, tick))
        } else if has(signals, SCOPE_CLOCK) && has(signals, "scope_trig") {
            Some(Analyzer::new(LITESCOPE, signals, tick))
        } else if metadata.opens_with_time || looks_like_efinity {
            Some(Analyzer::new("Efinity", signals, tick))
        } else {
            None
        }
    }
}

fn has(signals: &[Signal], name: &str) -> bool {
    signals.iter().any(|signal| signal.name() == name)
}
