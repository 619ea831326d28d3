//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `incomplete` | | An analog capture has fewer than four samples per bit, is clipped, or has no edges. A warning if it is short, has only one wire of a pair, or has a channel that stays at 0 V | Sample faster, keep the whole trace on the screen, and capture while the link runs |

use lvdssim_link::OptionSyntax;

use crate::bounds::at_least;
use crate::eye::limits::Limits;
use crate::eye::measure::facts::{Facts, MIN_SAMPLES};
use crate::eye::pair::Probing;
use crate::finding::{Code, Finding};
use crate::text::{self, decimal, round};

/// With this many samples per bit, times are accurate to 2% of a slot.
const GOOD_SAMPLES: f64 = 10.0;
/// A capture of fewer slots may lack the bit patterns that close an eye.
const MIN_SLOTS: f64 = 100.0;
/// The bit rate cannot be measured from fewer edges.
pub(super) const MIN_EDGES: usize = 4;

/// An error if the instrument sampled the pair too slowly, or clipped it.
pub(super) fn check_quality(facts: &Facts, _: &Limits, _: OptionSyntax) -> Option<Finding> {
    if let Some((samples, step)) = facts.samples_per_bit.zip(facts.step)
        && facts.is_undersampled()
    {
        let samples = round(samples, 1);
        let summary = format!(
            "{} has a sample every {} ps, or only {samples} per bit, which is too few to judge its \
             levels and edges",
            facts.pair.name(),
            decimal(step, 0)
        );
        let finding = Finding::error(Code::Incomplete, summary)
            .with_fix(format!(
                "sample at least {MIN_SAMPLES} times a bit, with fewer channels or a shorter \
                 timebase"
            ))
            .with_values(samples, at_least(MIN_SAMPLES), "samples per bit")
            .on_signals(facts.pair.signals());
        let Some(slot) = facts.slot else { return Some(finding) };
        let good_rate = decimal(GOOD_SAMPLES * 1e3 / slot, 1);
        return Some(finding.with_detail(format!("A good sample rate is {good_rate} GS/s")));
    }
    let (path, volts) = facts.wires.clipped.as_ref()?;
    let summary = format!(
        "{path} is clipped at {} V, so it does not show the true levels of the link",
        decimal(f64::from(*volts), 3)
    );
    let fix =
        "set more volts per division, or change the offset, until the whole trace is on the screen";
    Some(Finding::error(Code::Incomplete, summary).with_fix(fix).on_signals([path]))
}

/// A finding if the capture has too few edges or bits of the pair, or only one of its wires.
pub(super) fn check_coverage(facts: &Facts, syntax: OptionSyntax) -> Option<Finding> {
    let name = facts.pair.name();
    let finding = match facts.slot {
        None if facts.edges < MIN_EDGES && facts.shape.is_none() => {
            let edges = text::count(facts.edges as u64, "edge");
            Finding::error(Code::Incomplete, format!("{name} has {edges}, so it has no eye"))
                .with_fix("capture it while the link sends a picture that is not one flat color")
                .with_values(facts.edges as u64, at_least(MIN_EDGES as f64), "edges")
        }
        Some(_) if facts.slots < MIN_SLOTS => {
            let bits = round(facts.slots, 0);
            let summary = format!(
                "the capture has only {} of {name}, so it may miss the worst case",
                text::count(bits as u64, "bit")
            );
            Finding::warning(Code::Incomplete, summary)
                .with_fix("capture a few thousand bits")
                .with_values(bits, at_least(MIN_SLOTS), "bits")
        }
        _ if facts.pair.probing() == Probing::OneWire => {
            let summary = format!(
                "{name} is one wire of a pair, so the other wire is assumed to be its mirror image"
            );
            let option = syntax.with_value("pair", "P,N");
            Finding::warning(Code::Incomplete, summary)
                .with_fix(format!("probe both wires, and name them with {option}"))
        }
        _ => return None,
    };
    Some(finding.on_signals(facts.pair.signals()))
}
