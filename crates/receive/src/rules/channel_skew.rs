//! | `channel-skew` | Doubled vertical edges | One channel is words behind the other, or they differ in DE. A warning if they are only slots apart, or differ only in a sync that the panel does not need | Give both the same pipeline and reset |

use super::inputs::Inputs;
use super::lane_stuck;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::measure::wiring::{CONTROL_LANE, DE, HS, VS};
use crate::text;

/// The slots by which two clocks may be apart. Receivers for two channels allow about one, and
/// from here on that is plainly exceeded.
const APART: f64 = 1.498;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, names) = (inputs.facts, inputs.names);
    if let Some(second) = facts.clock.shape(1).filter(|second| second.rise.abs() >= APART) {
        let is_even_late = (second.rise > 0.0) != names.wiring.is_exchanged();
        let (behind, ahead) = if is_even_late { ("even", "odd") } else { ("odd", "even") };
        let message = format!(
            "the {behind} channel is {:.1} slots behind the {ahead} one: give both the same pipeline, \
             and reset their serializers together",
            second.rise.abs()
        );
        verdict.find(Finding::warning(Code::ChannelSkew, message));
    }

    let other = &facts.syncs.other;
    let Some((plane, excerpt)) = facts.other_control.zip(other.first_unlike.as_ref()) else {
        return;
    };
    let is_even = plane != names.wiring.control(0).plane;
    let slots = [(DE, "DE"), (VS, "VS"), (HS, "HS")].into_iter();
    let unlike =
        text::list(slots.filter(|slot| other.unlike & slot.0 != 0).map(|slot| slot.1.into()));
    let differ = format!("the channels differ in {unlike}: send the same on both");
    let finding = if (lane_stuck::without_de(inputs) | facts.levels.undriven()) >> plane & 1 != 0 {
        return;
    } else if is_even && other.high == 0 {
        return verdict.note("only the odd channel has DE, HS and VS, which OpenLDI allows".into());
    } else if other.high & DE == 0 {
        let message = format!(
            "{} carries no DE: send the same DE, HS and VS on lane {CONTROL_LANE} of both channels",
            names.plane(plane)
        );
        Finding::error(Code::ChannelSkew, message)
    } else if other.unlike & DE != 0 {
        Finding::error(Code::ChannelSkew, differ)
    } else if other.unlike & other.high & other.low == 0 && !inputs.needs_syncs() {
        // That channel only leaves the syncs out.
        Finding::new(Code::ChannelSkew, Severity::Note, differ)
    } else {
        inputs.sync_finding(Code::ChannelSkew, differ)
    };
    verdict.find(finding.shown_by(excerpt));
}
