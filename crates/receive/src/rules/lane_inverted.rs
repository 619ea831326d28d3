//! | `lane-inverted` | Some colors are negative; black for lane 2 | A data pair is the wrong way round | Swap its P and N |
//! | `lane-inverted` | A color is always on | With no expected picture, a lane is always high, even where the others go black in blanking: a warning | Swap its P and N, or check its serializer |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::lanes::FrameLanes;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let was_black = inputs.facts.lanes.first().map_or(0, |first| first.black);
    // A partial frame's few lines show only a change from the first frame.
    let is_new = |lanes: &FrameLanes| lanes.white_at_times & was_black & !lanes.all_still();
    let is_white = |lanes: &FrameLanes| lanes.white & !lanes.all_still();
    let mut always = inputs.uncompared(is_white).filter(|(kind, _)| kind.is_complete);
    let Some((kind, planes)) = always.next().or_else(|| inputs.uncompared(is_new).next()) else {
        let finding = quiet(inputs).filter(|_| !verdict.has_error(Code::LaneStuck));
        return finding.into_iter().for_each(|finding| verdict.find(finding));
    };
    let (lanes, is) = inputs.names.pins(planes);
    let their = if planes.count_ones() == 1 { "its" } else { "their" };
    let message = match planes & was_black {
        0 => format!(
            "{lanes} {is} inverted: {}",
            inputs.names.cure_for_inversion(planes.count_ones() as usize)
        ),
        _ => format!(
            "{lanes} {is} inverted or stuck high from {} on, in blanking too: look for what changes \
             in {their} serializer there",
            kind.first.frame
        ),
    };
    verdict.find(Finding::error(Code::LaneInverted, message).shown_by(&kind.first.excerpt));
}

/// A lane that is always high, beside one that has color in the picture and is black in blanking.
fn quiet(inputs: &Inputs) -> Option<Finding> {
    let is_high =
        |lanes: &FrameLanes| if lanes.blanked != 0 { lanes.white & lanes.still[1] } else { 0 };
    let (kind, planes) = inputs.uncompared(is_high).find(|(kind, _)| kind.is_complete)?;
    let (lanes, is) = inputs.names.pins(planes);
    let message = format!(
        "{lanes} {is} always high, even in blanking, where the other lanes go black. That is an inverted lane with \
         nothing to send, or a stuck one, which the pattern diagnose would tell apart: {}",
        inputs.names.cure_for_inversion(planes.count_ones() as usize)
    );
    Some(Finding::warning(Code::LaneInverted, message).shown_by(&kind.first.excerpt))
}
