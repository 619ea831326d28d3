//! | `lane-inverted` | Some colors are negative; black for lane 2 | A data pair is the wrong way round | Swap its P and N |
//! | `lane-inverted` | A color is always on | With no expected picture, a lane is always high, even where the others go black in blanking: a warning | Swap its P and N, or check its serializer |
//! | `lane-inverted` | Some colors are negative, or right | With no expected picture, lane 0 or lane 1 is high in blanking while the others are black, and nothing else shows that it is inverted: a warning | Give the picture with `--expect`, or send black in blanking |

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

/// The first complete frame that no picture vouches for and that has some of these `planes`.
fn first_complete<'a>(
    inputs: &'a Inputs,
    planes: impl Fn(&FrameLanes) -> PinSet,
) -> Option<(&'a Kind, PinSet)> {
    inputs.uncompared(planes).find(|(kind, _)| kind.is_complete)
}

/// A lane that a reserved bit, the other channel or an earlier frame shows to be inverted.
fn proven(inputs: &Inputs) -> Option<Finding> {
    let was_black = inputs.facts.lanes.first().map_or(0, |first| first.black);
    let inverted =
        |lanes: &FrameLanes| lanes.inverted | lanes.white & was_black & !lanes.all_still();
    // A partial frame's few lines show only a change from the first frame.
    let changed = |lanes: &FrameLanes| lanes.white_at_times & was_black & !lanes.all_still();
    let (kind, planes) =
        first_complete(inputs, inverted).or_else(|| inputs.uncompared(changed).next())?;
    let (lanes, is) = inputs.names.pins(planes);
    let their = if planes.count_ones() == 1 { "its" } else { "their" };
    let message = if planes & was_black == 0 {
        format!("{lanes} {is} inverted: {}", cure(inputs, planes))
    } else {
        format!(
            "{lanes} {is} inverted or stuck high from {} on, in blanking too: look for what changes \
             in {their} serializer there",
            kind.first.frame
        )
    };
    Some(Finding::error(Code::LaneInverted, message).shown_by(&kind.first.excerpt))
}

/// A lane that is either inverted, or carries one of the three colors that set only its slots.
fn white_in_blanking(inputs: &Inputs) -> Option<Finding> {
    // A lane that is neither black nor white shows that blanking has a color.
    let suspects = |lanes: &FrameLanes| {
        let has_color = inputs.used() & !(lanes.white | lanes.black) != 0;
        if has_color { 0 } else { lanes.white & !lanes.all_still() }
    };
    let (kind, planes) = first_complete(inputs, suspects)?;
    let (lanes, is) = inputs.names.pins(planes);
    let message = format!(
        "{lanes} {is} high in blanking, where the other lanes are black. An inverted lane and a color \
         in blanking, which is no fault, look the same here, and --expect tells them apart. If the \
         design sends black in blanking, {}",
        cure(inputs, planes)
    );
    Some(Finding::warning(Code::LaneInverted, message).shown_by(&kind.first.excerpt))
}

/// A lane that is always high, beside one that has color in the picture and is black in blanking.
fn always_high(inputs: &Inputs) -> Option<Finding> {
    let is_high =
        |lanes: &FrameLanes| if lanes.blanked != 0 { lanes.white & lanes.still[1] } else { 0 };
    let (kind, planes) = first_complete(inputs, is_high)?;
    let (lanes, is) = inputs.names.pins(planes);
    let message = format!(
        "{lanes} {is} always high, even in blanking, where the other lanes go black. That is an inverted lane with \
         nothing to send, or a stuck one, which the pattern diagnose would tell apart: {}",
        cure(inputs, planes)
    );
    Some(Finding::warning(Code::LaneInverted, message).shown_by(&kind.first.excerpt))
}

fn cure(inputs: &Inputs, planes: PinSet) -> String {
    inputs.names.cure_for_inversion(planes.count_ones() as usize)
}
