//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `channel-skew` | Doubled vertical edges | One channel is one or more words behind the other, or the channels differ in DE. A warning if they are only a few slots apart, or differ only in a sync that the panel does not need | Give both channels the same pipeline and the same reset |

use lvdssim_link::Bit;

use super::inputs::Inputs;
use super::lane_stuck;
use super::verdict::Verdict;
use crate::bounds::at_most;
use crate::finding::{Code, Finding, Severity};
use crate::measure::wiring::{CONTROL_LANE, DE, HS, VS};
use crate::pins::pin_set;
use crate::text;

/// The skew between the two clocks that gets a warning, in slots. Dual-channel receivers allow
/// about one slot, so this is clearly too much.
const MAX_CLOCK_SKEW: f64 = 1.498;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Inputs { facts, names, .. } = *inputs;
    if let Some(second) = facts.clock.shape(1).filter(|second| second.rise.abs() >= MAX_CLOCK_SKEW)
    {
        let is_even_late = (second.rise > 0.0) != names.wiring.is_exchanged();
        let (behind, ahead) = if is_even_late { ("even", "odd") } else { ("odd", "even") };
        let slots = text::round(second.rise.abs(), 1);
        let summary =
            format!("the {behind} channel is {slots:.1} slots behind the {ahead} channel");
        let planes = names.wiring.routes.len();
        let finding = Finding::warning(Code::ChannelSkew, summary)
            .with_fix("give both channels the same pipeline, and reset their serializers together")
            .with_values(slots, at_most(text::round(MAX_CLOCK_SKEW, 1)), "slots")
            .on_pins(names, pin_set([planes, planes + 1]));
        verdict.find(Finding { channel: Some(behind), ..finding });
    }

    let other = &facts.syncs.other;
    let Some((plane, excerpt)) = facts.other_control.zip(other.first_difference.as_ref()) else {
        return;
    };
    let is_even = plane != names.wiring.control(0).plane;
    let controls = [(DE, "DE"), (VS, "VS"), (HS, "HS")].into_iter();
    let differing = controls.filter(|(slot, _)| other.unlike & slot != 0);
    let summary =
        format!("the channels differ in {}", text::list(differing.map(|(_, name)| name.into())));
    let on_both_channels = |finding: Finding| {
        finding
            .with_fix("send the same DE, HS and VS on both channels")
            .on_pins(names, names.control_planes())
    };
    let finding = if (lane_stuck::without_de(inputs) | facts.levels.undriven()) >> plane & 1 != 0 {
        return;
    } else if is_even && other.high == 0 {
        return verdict.note("only the odd channel has DE, HS and VS, which OpenLDI allows".into());
    } else if other.high & DE == 0 {
        Finding::error(Code::ChannelSkew, format!("{} carries no DE", names.plane(plane)))
            .with_fix(format!(
                "send the same DE, HS and VS on lane {CONTROL_LANE} of both channels"
            ))
            .on_pins(names, pin_set([plane]))
    } else if other.unlike & DE != 0 {
        on_both_channels(Finding::error(Code::ChannelSkew, summary))
    } else if other.unlike & other.high & other.low == 0 && !inputs.needs_syncs() {
        // The only difference is that the other channel omits the syncs.
        on_both_channels(Finding::new(Code::ChannelSkew, Severity::Note, summary))
    } else {
        on_both_channels(inputs.sync_finding(Code::ChannelSkew, &[Bit::Hs, Bit::Vs], summary))
    };
    verdict.find(finding.shown_by(excerpt));
}
