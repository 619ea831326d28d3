//! | `lane-stuck` | Black | The wire that has DE is stuck, so there are no lines | Check its serializer's reset, clock and connections |

use super::account::{Account, explain_lanes};
use super::causes::strays::Kind;
use super::diagnosis::Diagnosis;
use super::frame::Misread;
use crate::finding::{Code, Severity};
use crate::locate::reading::Chooser;
use crate::measure::wiring::Wiring;
use crate::pins::{members, pin_set};
use crate::receiver::reread::Unframed;
use crate::rules::inputs::Inputs;
use crate::rules::lane_stuck;
use crate::rules::names::Names;
use crate::rules::verdict::Explanation;

/// The findings that stand whatever a panel takes for DE.
const STANDING: [Code; 5] = [
    Code::SeveralLinks,
    Code::UnknownLevel,
    Code::PairMismatch,
    Code::ClockShape,
    Code::ClockFrequency,
];

/// Explains a link whose DE is stuck.
pub(super) fn account(
    inputs: &Inputs,
    straight: &Wiring,
    chooser: Chooser,
    unframed: &Unframed,
) -> Account {
    let chooser = chooser.with_wiring(&unframed.wiring);
    let follow = Code::ALL.iter().filter(|code| !STANDING.contains(code));
    let mut explanation = Explanation {
        causes: Vec::new(),
        accounts_for: follow.map(|&code| (code, Severity::Error)).collect(),
    };
    let misread = unframed.frame.as_ref().map(|(wrong, reading)| Misread::new(wrong, reading, 0));
    let diagnosis = misread.as_ref().and_then(|misread| misread.diagnose(chooser, true, true));
    // Where the frame starts is a guess, so its place and what then is wrong tell nothing.
    let diagnosis = diagnosis.filter(is_plain);
    let wiring =
        diagnosis.as_ref().map_or(chooser.wiring, |diagnosis| &diagnosis.pattern.wiring).clone();
    if let Some((misread, diagnosis)) = misread.as_ref().zip(diagnosis.as_ref()) {
        misread.explain(inputs, diagnosis, &mut explanation);
        explanation.causes.retain(|cause| cause.code != Code::PixelShift);
    }

    let (lanes, names) = (&inputs.facts.lanes, Names { wiring: &wiring, ..inputs.names });
    let still =
        pin_set((0..wiring.routes.len()).filter(|&plane| lanes.never_moves(plane).is_some()));
    let controls =
        still & pin_set((0..wiring.channels.count()).map(|channel| wiring.control(channel).plane));
    let dead = still & diagnosis.as_ref().map_or(0, |diagnosis| diagnosis.pattern.dead) & !controls;
    for (planes, though) in [(controls, "it should carry DE"), (dead, "the picture needs it")] {
        let stuck = |plane: usize| {
            lane_stuck::stuck(
                names,
                pin_set([plane]),
                lanes.never_moves(plane) == Some(true),
                though,
            )
        };
        explanation.causes.extend(members(planes & !inputs.facts.levels.undriven()).map(stuck));
    }
    let mapping = diagnosis.as_ref().map(|diagnosis| diagnosis.pattern.encoding.mapping);
    let lateness =
        explain_lanes(&Inputs { names, ..*inputs }, straight, mapping, still, &mut explanation);
    Account { explanation, wiring, mapping, lateness, slots: Vec::new() }
}

/// Whether `diagnosis` has the whole frame right, with at most some bits that are stuck or a clock late.
fn is_plain(Diagnosis { pattern, mismatch, .. }: &Diagnosis) -> bool {
    let clock = pattern.wiring.channels.count() as i64;
    let is_simple = |kind| matches!(kind, Kind::Stuck(_)) || kind == Kind::Late(clock);
    mismatch.is_none()
        && pattern.groups.len() <= 1
        && pattern.groups.iter().all(|group| is_simple(group.kind))
}
