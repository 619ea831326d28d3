//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `lane-inverted` | Some colors are negative; black for lane 2 | P and N of a data lane are swapped | Swap the lane's P and N |
//! | `lane-inverted` | A color is always on | With no expected picture, a lane is always high, even in blanking, where the other lanes are black: a warning | Swap the lane's P and N, or check its serializer |
//! | `lane-inverted` | Some colors are negative, or right | With no expected picture, lane 0 or lane 1 is high in blanking while the other lanes are black, and there is no other evidence that it is inverted: a warning | Give the picture with `--expect`, or send black in blanking |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::lanes::{FrameLanes, Kind};
use crate::pins::PinSet;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if let Some(finding) = proven(inputs).or_else(|| white_in_blanking(inputs)) {
        verdict.find(finding);
    } else if let Some(finding) = always_high(inputs)
        && !verdict.has_error(Code::LaneStuck)
    {
        verdict.find(finding);
    }
}

/// The first kind of complete frame that was not compared with an expected picture and for which
/// `planes` returns suspect planes, together with those planes.
fn first_complete<'a>(
    inputs: &'a Inputs,
    planes: impl Fn(&FrameLanes) -> PinSet,
) -> Option<(&'a Kind, PinSet)> {
    inputs.uncompared(planes).find(|(kind, _)| kind.is_complete)
}

/// The finding for lanes whose inversion is proven by a reserved bit, by the other channel or by an
/// earlier frame.
fn proven(inputs: &Inputs) -> Option<Finding> {
    let was_black = inputs.facts.lanes.first().map_or(0, |first| first.black);
    let inverted =
        |lanes: &FrameLanes| lanes.inverted | lanes.white & was_black & !lanes.all_constant();
    // The few lines of a partial frame can only prove a change since the first frame.
    let changed = |lanes: &FrameLanes| lanes.white_at_times & was_black & !lanes.all_constant();
    let (kind, planes) =
        first_complete(inputs, inverted).or_else(|| inputs.uncompared(changed).next())?;
    let (lanes, is) = inputs.names.pins(planes);
    let finding = if planes & was_black == 0 {
        Finding::error(Code::LaneInverted, format!("{lanes} {is} inverted"))
            .with_fix(fix(inputs, planes))
    } else {
        let frame = kind.first.frame;
        let summary =
            format!("{lanes} {is} inverted or stuck high from {frame} on, even in blanking");
        let serializer =
            if planes.count_ones() == 1 { "its serializer" } else { "their serializers" };
        Finding::error(Code::LaneInverted, summary)
            .with_fix(format!("look for what changes in {serializer} at that time"))
    };
    Some(finding.on_pins(inputs.names, planes).shown_by(&kind.first.excerpt))
}

/// The finding for a lane that is high in blanking. Either the lane is inverted, or blanking has
/// one of the three colors that set only the slots of that lane.
fn white_in_blanking(inputs: &Inputs) -> Option<Finding> {
    // A lane that is neither black nor white shows that blanking has a color.
    let suspects = |lanes: &FrameLanes| {
        let has_color = inputs.used() & !(lanes.white | lanes.black) != 0;
        if has_color { 0 } else { lanes.white & !lanes.all_constant() }
    };
    let (kind, planes) = first_complete(inputs, suspects)?;
    let (lanes, is) = inputs.names.pins(planes);
    let summary = format!("{lanes} {is} high in blanking, where the other lanes are black");
    let finding = Finding::warning(Code::LaneInverted, summary)
        .with_fix(format!("if the design sends black in blanking, {}", fix(inputs, planes)))
        .with_detail("A color in blanking, which is not a fault, would look the same")
        .with_detail(format!(
            "Give the expected picture with {} to distinguish the two cases",
            inputs.options.syntax.option("expect")
        ));
    Some(finding.on_pins(inputs.names, planes).shown_by(&kind.first.excerpt))
}

/// The finding for a lane that is always high, while another lane has color in the picture and is
/// black in blanking.
fn always_high(inputs: &Inputs) -> Option<Finding> {
    let is_high =
        |lanes: &FrameLanes| if lanes.blanked != 0 { lanes.white & lanes.constant[1] } else { 0 };
    let (kind, planes) = first_complete(inputs, is_high)?;
    let (lanes, is) = inputs.names.pins(planes);
    let summary =
        format!("{lanes} {is} always high, even in blanking, where the other lanes are black");
    let finding = Finding::warning(Code::LaneInverted, summary)
        .with_fix(fix(inputs, planes))
        .with_detail("An inverted lane that carries only zeros looks the same as a stuck lane")
        .with_detail("Send the `diagnose` test pattern to distinguish the two cases");
    Some(finding.on_pins(inputs.names, planes).shown_by(&kind.first.excerpt))
}

fn fix(inputs: &Inputs, planes: PinSet) -> String {
    inputs.names.fix_for_inversion(planes.count_ones() as usize, inputs.options.syntax)
}
