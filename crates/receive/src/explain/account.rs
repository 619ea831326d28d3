//! Putting the causes together: what the design did to the picture, and what became of the lanes.

use lvdssim_link::Mapping;

use super::frame::Misread;
use super::slots::Slots;
use super::table::rows::MeasuredSlot;
use super::{channels, doubts, wires};
use crate::finding::{Code, Finding, Severity};
use crate::locate::reading::{Chooser, mended};
use crate::measure::pixels::Reading;
use crate::measure::wiring::Wiring;
use crate::pins::{PinSet, pin_set};
use crate::rules::inputs::Inputs;
use crate::rules::lane_stuck;
use crate::rules::names::Names;
use crate::rules::verdict::Explanation;

/// What the design does, as far as the capture shows.
pub(crate) struct Account {
    pub explanation: Explanation,
    /// Where the lanes are, and what they carry.
    pub wiring: Wiring,
    pub mapping: Option<Mapping>,
    /// For each plane, how many slots late it is.
    pub lateness: Vec<Option<f64>>,
    /// The slot table, if a frame is not the expected picture.
    pub slots: Vec<MeasuredSlot>,
}

impl Account {
    /// There is nothing to explain.
    pub fn of_sound_link(inputs: &Inputs) -> Account {
        let (wiring, mapping) = (inputs.names.wiring.clone(), inputs.mapping);
        Account {
            explanation: Explanation::default(),
            wiring,
            mapping,
            lateness: Vec::new(),
            slots: Vec::new(),
        }
    }
}

/// Explains the facts of `inputs`, which a panel would have read by `straight`. `reading` is how
/// its frames were read, as `chooser` chose.
pub(crate) fn account(
    inputs: &Inputs,
    straight: &Wiring,
    chooser: Chooser,
    reading: Option<&Reading>,
) -> Account {
    let (facts, has_lanes) = (inputs.facts, inputs.names.has_lanes());
    let mut explanation = Explanation::default();
    let is_split = !channels::unsplit(inputs, &mut explanation);
    let wrong = inputs.pixels.and_then(|pixels| pixels.first_wrong.as_ref()).zip(reading);
    let misread = wrong.map(|(wrong, reading)| Misread::new(wrong, reading, torn(inputs)));
    let mut diagnosis =
        misread.as_ref().and_then(|misread| misread.diagnose(chooser, has_lanes, is_split));
    let rewired = inputs.pixels.and_then(|pixels| pixels.right_if_rewired.as_ref()).zip(reading);
    let slots = match (&mut diagnosis, rewired) {
        (Some(diagnosed), _) => std::mem::take(&mut diagnosed.slots),
        (None, Some((frame, reading))) => {
            let diagnosis =
                Misread::new(frame, reading, torn(inputs)).diagnose(chooser, has_lanes, false);
            diagnosis.map(|diagnosed| diagnosed.slots).unwrap_or_default()
        }
        (None, None) => Vec::new(),
    };
    let diagnosed = misread.as_ref().zip(diagnosis.as_ref()).filter(|_| is_split);

    let uncompared = facts.lanes.kinds.first().filter(|first| !first.is_compared && has_lanes);
    let (wiring, mapping) = match diagnosed {
        Some((_, diagnosed)) => {
            (diagnosed.pattern.wiring.clone(), Some(diagnosed.pattern.encoding.mapping))
        }
        None => {
            let wiring = uncompared.map_or(inputs.names.wiring.clone(), |first| {
                mended(inputs.names.wiring, &first.lanes)
            });
            (wiring, reading.map(|reading| reading.mapping))
        }
    };
    let names = Names { wiring: &wiring, ..inputs.names };
    let mut dead = 0;
    if let Some((misread, diagnosis)) = diagnosed {
        misread.explain(inputs, diagnosis, &mut explanation);
        dead = diagnosis.pattern.dead & !misread.unknown;
    }
    if is_split {
        explain_dead(inputs, names, dead, misread.as_ref(), &mut explanation);
    }

    let still = facts.lanes.always_still() | dead;
    let lateness =
        explain_lanes(&Inputs { names, ..*inputs }, straight, mapping, still, &mut explanation);

    if let Some(misread) = &misread {
        place(misread, &mut explanation.causes);
    }
    if let Some((_, diagnosis)) = diagnosed {
        doubts::add(diagnosis, &mut explanation.causes);
    }
    Account { explanation, wiring, mapping, lateness, slots }
}

/// Explains how the wiring of `inputs` is not the `straight` one, where the `still` planes show
/// nothing. It returns how many slots late each plane is.
pub(super) fn explain_lanes(
    inputs: &Inputs,
    straight: &Wiring,
    mapping: Option<Mapping>,
    still: PinSet,
    explanation: &mut Explanation,
) -> Vec<Option<f64>> {
    let (facts, names, wiring) = (inputs.facts, inputs.names, inputs.names.wiring);
    let unread = !wiring.first_lanes(mapping.map_or(wiring.lanes, Mapping::lanes));
    let unknown = facts.levels.undriven() | torn(inputs);
    let idle = unread | still | unknown;
    let of_wires = wires::findings(names, straight, idle, inputs.options.panel_name());
    if of_wires.iter().any(|finding| finding.code == Code::LaneInverted) {
        explanation.accounts_for.push((Code::LaneInverted, Severity::Error));
    }
    explanation.causes.extend(of_wires);
    let against_clock = Slots::new(names, &facts.edges, &facts.clock, idle);
    against_clock.explain(mapping, explanation);
    (0..wiring.routes.len()).map(|plane| against_clock.lateness(plane)).collect()
}

/// The planes whose edges of one kind pass the sampling point. No displacement gives their bits back.
fn torn(inputs: &Inputs) -> PinSet {
    let is_torn =
        |&plane: &usize| inputs.facts.edges.of(plane).and_then(|edges| edges.wrapped()).is_some();
    pin_set((0..inputs.names.wiring.routes.len()).filter(is_torn))
}

/// Explains the planes that are `dead` in a wrong frame, as one fault if their whole channel is idle.
fn explain_dead(
    inputs: &Inputs,
    names: Names,
    mut dead: PinSet,
    misread: Option<&Misread>,
    explanation: &mut Explanation,
) {
    let still = inputs.facts.lanes.always_still() & !inputs.unknown();
    let is_at_fault = dead & still != 0 || names.has_lanes() && lane_stuck::is_broken(inputs);
    if let Some(channel) = channels::among(names, still).filter(|_| is_at_fault) {
        channels::idle(inputs, names, channel, explanation);
        dead &= !pin_set(names.wiring.homes_of(channel).iter().copied());
    }
    // A lane that is stuck alike on both channels is one fault.
    let high = misread.map_or(0, |misread| misread.lanes.still[1]);
    let of_lane = |lane| {
        pin_set(names.wiring.homes.iter().copied().skip(lane).step_by(names.wiring.lanes)) & dead
    };
    let alike =
        (0..names.wiring.lanes).map(of_lane).flat_map(|planes| [planes & high, planes & !high]);
    for planes in alike.filter(|&planes| planes != 0) {
        explanation.causes.push(lane_stuck::stuck(
            names,
            planes,
            planes & high != 0,
            "the picture needs it",
        ));
        explanation.accounts_for.push((Code::LaneStuck, Severity::Error));
    }
}

/// Shows the `causes` that have no place yet by the first wrong pixel.
fn place(misread: &Misread, causes: &mut [Finding]) {
    let (frame, excerpt) = (&misread.wrong.frame, misread.excerpt(misread.wrong.wrong.first));
    let later = Some(frame.status).filter(|_| frame.number() != Some(0) && !frame.is_fragment());
    for cause in causes.iter_mut().filter(|cause| cause.excerpt.is_none()) {
        *cause = cause.clone().shown_by(&excerpt);
        cause.message.extend(later.map(|frame| format!(" (first in {frame})")));
    }
}
