//! | `lane-stuck` | A color is missing or always on; black for lane 2 | A lane never moves | Check its serializer's reset, clock and connections |

use super::inputs::Inputs;
use super::likely_mapping;
use super::names::Names;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::measure::lanes::FrameLanes;
use crate::measure::wiring::{CONTROL_LANE, DE};
use crate::pins::{PinSet, members, pin_set};

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, names, wiring) = (inputs.facts, inputs.names, inputs.names.wiring);
    let without_de = without_de(inputs);
    for plane in members(without_de) {
        let is_high = facts
            .lanes
            .never_moves(plane)
            .or(facts.lanes.first().and_then(|lanes| lanes.stuck_at(plane)));
        verdict.find(stuck(names, 1 << plane, is_high == Some(true), "it should carry DE"));
    }

    let mut named = without_de | likely_mapping::idle_top(inputs);
    for (kind, planes) in
        inputs.uncompared(FrameLanes::all_still).filter(|entry| entry.0.is_complete)
    {
        for plane in members(planes & !named) {
            let (channel, lane) = wiring.lane(wiring.home_of(plane));
            let is_busy = |channel: usize, lane: usize| {
                kind.lanes.busy >> wiring.routes[channel * wiring.lanes + lane].plane & 1 != 0
            };
            let is_high = kind.lanes.stuck_at(plane) == Some(true);
            let was_black = facts.lanes.first().is_some_and(|first| first.black >> plane & 1 != 0);
            let though = if (0..=CONTROL_LANE).all(|other| other == lane || is_busy(channel, other))
            {
                "every color bit of the lanes beside it changes"
            } else if is_high && was_black && kind.lanes.white >> plane & 1 != 0 {
                "it was black in blanking before"
            } else if lane == CONTROL_LANE && is_busy(channel ^ (wiring.channels.count() - 1), lane)
            {
                "every color bit of the other channel's changes"
            } else {
                continue;
            };
            // A picture may well leave out the bits that the fourth and fifth lanes carry.
            let severity =
                if lane <= CONTROL_LANE || is_high { Severity::Error } else { Severity::Note };
            let finding = Finding { severity, ..stuck(names, 1 << plane, is_high, though) };
            verdict.find(finding.shown_by(&kind.first.excerpt));
            named |= 1 << plane;
        }
    }
}

/// Whether it finds an error.
pub(crate) fn is_broken(inputs: &Inputs) -> bool {
    let mut verdict = Verdict::new();
    check(inputs, &mut verdict);
    verdict.has_errors()
}

/// The planes that never move, though a panel needs DE on them.
pub(super) fn without_de(inputs: &Inputs) -> PinSet {
    let (facts, wiring) = (inputs.facts, inputs.names.wiring);
    let still = facts.lanes.always_still() & !inputs.unknown();
    let controls =
        pin_set((0..wiring.channels.count()).map(|channel| wiring.control(channel).plane));
    let needed = match (facts.line_timing, facts.other_control) {
        // With nothing moving at all, the design may only be in reset.
        (None, _) if pin_set(0..wiring.routes.len()) & !facts.lanes.always_still() != 0 => controls,
        // The even channel may leave DE out, and then its lane is low.
        (_, Some(other))
            if other == wiring.control(0).plane
                || wiring.lane(wiring.home_of(other)).1 != CONTROL_LANE
                || facts.syncs.other.high & DE != 0 =>
        {
            1 << other
        }
        _ => 0,
    };
    needed & still
}

/// That `planes` are stuck, though something says that they should move.
pub(crate) fn stuck(names: Names, planes: PinSet, is_high: bool, though: &str) -> Finding {
    let ((lanes, is), level) = (names.pins(planes), if is_high { "high" } else { "low" });
    let message = format!(
        "{lanes} {is} stuck {level}, though {though}: check its serializer's reset, clock and connections"
    );
    Finding::error(Code::LaneStuck, message)
}
