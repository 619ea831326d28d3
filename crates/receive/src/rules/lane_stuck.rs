//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `lane-stuck` | A color is missing or always on; black for lane 2 | A lane never toggles | Check the reset, the clock and the connections of the lane's serializer |

use super::inputs::Inputs;
use super::likely_mapping;
use super::names::Names;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::measure::lanes::FrameLanes;
use crate::measure::wiring::{CONTROL_LANE, DE};
use crate::pins::{PinSet, members, pin_set};

// The usual reasons why a lane should toggle.
pub(crate) const CARRIES_DE: &str = "it should carry DE";
pub(crate) const HAS_COLORS: &str = "the expected picture has other levels there";

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Inputs { facts, names, .. } = *inputs;
    let wiring = names.wiring;
    let without_de = without_de(inputs);
    let mut findings = Vec::new();
    for plane in members(without_de) {
        let is_high = facts
            .lanes
            .constant_level(plane)
            .or(facts.lanes.first().and_then(|lanes| lanes.stuck_at(plane)));
        findings.push(stuck(names, 1 << plane, is_high == Some(true), CARRIES_DE));
    }

    let mut reported = without_de | likely_mapping::idle_top_lanes(inputs);
    for (kind, planes) in
        inputs.uncompared(FrameLanes::all_constant).filter(|(kind, _)| kind.is_complete)
    {
        for plane in members(planes & !reported) {
            let (channel, lane) = wiring.lane(wiring.home_of(plane));
            let is_busy = |channel: usize, lane: usize| {
                kind.lanes.busy >> wiring.routes[channel * wiring.lanes + lane].plane & 1 != 0
            };
            let is_high = kind.lanes.stuck_at(plane) == Some(true);
            let was_black = facts.lanes.first().is_some_and(|first| first.black >> plane & 1 != 0);
            let though = if (0..=CONTROL_LANE).all(|other| other == lane || is_busy(channel, other))
            {
                "every color bit of the neighboring lanes changes"
            } else if is_high && was_black && kind.lanes.white >> plane & 1 != 0 {
                "it was black in blanking earlier"
            } else if lane == CONTROL_LANE && is_busy(channel ^ (wiring.channels.count() - 1), lane)
            {
                "every color bit of the same lane of the other channel changes"
            } else {
                continue;
            };
            // The bits on the fourth and fifth lanes can be 0 throughout a valid picture.
            let severity =
                if lane <= CONTROL_LANE || is_high { Severity::Error } else { Severity::Note };
            let finding = Finding { severity, ..stuck(names, 1 << plane, is_high, though) };
            findings.push(finding.shown_by(&kind.first.excerpt));
            reported |= 1 << plane;
        }
    }
    if inputs.pixels.is_none() {
        add_other_idle_lanes(inputs, reported, &mut findings);
        let idle = idle_lanes(inputs) & wiring.first_lanes(CONTROL_LANE) & !reported;
        if idle != 0 && findings.is_empty() && facts.frames() > 0 {
            let (lanes, is) = names.pins(idle);
            verdict.note(format!(
                "{lanes} {is} idle, which is right only for a very plain picture; give the picture \
                 with {} to check this",
                inputs.options.syntax.option("expect")
            ));
        }
    }
    verdict.find_all(findings);
}

/// The planes that the panel reads, and that never toggle.
fn idle_lanes(inputs: &Inputs) -> PinSet {
    inputs.facts.lanes.always_constant() & inputs.used() & !inputs.unknown()
}

/// Names the idle lanes that are not `reported` in the first error of `findings`. Those lanes alone
/// are no fault, but they probably have the same cause.
pub(crate) fn add_other_idle_lanes(inputs: &Inputs, reported: PinSet, findings: &mut [Finding]) {
    let others = idle_lanes(inputs) & !reported;
    if let Some(first) = findings.iter_mut().find(|finding| finding.fails(false))
        && others != 0
    {
        let (lanes, is) = inputs.names.pins(others);
        *first =
            first.clone().map_summary(|summary| format!("{summary}, and {lanes} {is} idle too"));
    }
}

/// One error for the `planes` that are among the `high` ones, and one for the others.
pub(crate) fn by_level(
    names: Names,
    planes: PinSet,
    high: PinSet,
    though: &str,
) -> impl Iterator<Item = Finding> {
    let levels = [(planes & high, true), (planes & !high, false)].into_iter();
    levels
        .filter(|&(planes, _)| planes != 0)
        .map(move |(planes, is_high)| stuck(names, planes, is_high, though))
}

/// True if this rule finds an error.
pub(crate) fn is_broken(inputs: &Inputs) -> bool {
    let mut verdict = Verdict::new();
    check(inputs, &mut verdict);
    verdict.has_errors()
}

/// The planes that never toggle, although a panel needs DE on them.
pub(super) fn without_de(inputs: &Inputs) -> PinSet {
    let facts = inputs.facts;
    let wiring = inputs.names.wiring;
    let constant = facts.lanes.always_constant() & !inputs.unknown();
    let controls = inputs.names.control_planes();
    let needed = match (facts.line_timing, facts.other_control) {
        // If no lane toggles at all, the design may just be in reset.
        (None, _) if pin_set(0..wiring.routes.len()) & !facts.lanes.always_constant() != 0 => {
            controls
        }
        // The even channel may omit DE, and its control lane is then low.
        (_, Some(other))
            if other == wiring.control(0).plane
                || wiring.lane(wiring.home_of(other)).1 != CONTROL_LANE
                || facts.syncs.other.high & DE != 0 =>
        {
            1 << other
        }
        _ => 0,
    };
    needed & constant
}

/// The error for `planes` that are stuck at one level. `though` is the reason why they should
/// toggle, such as [`CARRIES_DE`].
pub(crate) fn stuck(names: Names, planes: PinSet, is_high: bool, though: &str) -> Finding {
    let (lanes, is) = names.pins(planes);
    let level = if is_high { "high" } else { "low" };
    let is_one = planes.count_ones() == 1;
    let serializer = if is_one { "its serializer" } else { "their serializers" };
    let though = if though == CARRIES_DE && !is_one { "they should carry DE" } else { though };
    Finding::error(Code::LaneStuck, format!("{lanes} {is} stuck {level}, though {though}"))
        .with_fix(format!("check the reset, the clock and the connections of {serializer}"))
        .on_pins(names, planes)
}
