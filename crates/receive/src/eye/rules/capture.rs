//! | `incomplete` | | An analog capture has fewer than four samples to a bit, is clipped, or has no edges. A warning if it is short, has only one wire of a pair, or has a channel that stays at 0 V | Sample faster, with the trace on the screen, while the link runs |

use crate::eye::limits::Limits;
use crate::eye::measure::facts::{Facts, LEAST_SAMPLES};
use crate::eye::pair::Probing;
use crate::finding::{Code, Finding};
use crate::text::{self, decimal};

/// The samples to a bit that give figures to 2% of a slot.
const GOOD_SAMPLES: f64 = 10.0;
/// Fewer slots than this cannot have the patterns that close an eye.
const LEAST_SLOTS: f64 = 100.0;
/// Fewer edges than this tell no rate.
pub(super) const LEAST_EDGES: usize = 4;

/// Whether the instrument could show the pair as it is.
pub(super) fn is_fit(facts: &Facts, _: &Limits) -> Option<Finding> {
    let name = facts.pair.name();
    let message = match (facts.samples_per_bit.zip(facts.step), &facts.wires.clipped) {
        (Some((samples, step)), _) if facts.is_undersampled() => {
            let rate = match facts.slot {
                Some(slot) => {
                    format!(", where {} GS/s would be good", decimal(GOOD_SAMPLES * 1e3 / slot, 1))
                }
                None => String::new(),
            };
            format!(
                "{name} is sampled {} times a bit, every {} ps, which is too seldom to judge its levels and edges \
                 by{rate}: sample at least {LEAST_SAMPLES} times a bit, with fewer channels or a shorter timebase",
                decimal(samples, 1),
                decimal(step, 0),
            )
        }
        (_, Some((path, volts))) => format!(
            "{path} is clipped at {} V, so its levels are the instrument's and not the link's: take more volts to a \
             division, or move the offset, until all of the trace is on the screen",
            decimal(f64::from(*volts), 3)
        ),
        _ => return None,
    };
    Some(Finding::error(Code::Incomplete, message))
}

/// Whether the capture shows enough of it.
pub(super) fn is_enough(facts: &Facts) -> Option<Finding> {
    let name = facts.pair.name();
    Some(match facts.slot {
        None if facts.edges < LEAST_EDGES && facts.shape.is_none() => Finding::error(
            Code::Incomplete,
            format!(
                "{name} has {}, so it has no eye: capture it while the link sends a picture that is not flat",
                text::count(facts.edges as u64, "edge")
            ),
        ),
        Some(_) if facts.slots < LEAST_SLOTS => Finding::warning(
            Code::Incomplete,
            format!(
                "{name} is seen for only {:.0} bits, which may lack its worst: capture some thousands",
                facts.slots
            ),
        ),
        _ if facts.pair.probing() == Probing::OneWire => Finding::warning(
            Code::Incomplete,
            format!(
                "{name} is one wire, so the other is only taken to be its mirror image: probe \
                 both, and name them with --pair P,N"
            ),
        ),
        _ => return None,
    })
}
