//! Putting the causes together: what the design did to the picture, and what became of the lanes.

use lvdssim_link::{Mapping, Picture};

use super::diagnose::diagnose;
use super::diagnose::encoding::{Diagnosis, Encoding};
use super::diagnose::evidence::Evidence;
use super::slots::Slots;
use super::{picture, wires};
use crate::excerpt::Excerpt;
use crate::finding::{Code, Finding, Severity};
use crate::locate::reading::{Chooser, mended};
use crate::measure::lanes::FrameLanes;
use crate::measure::pixels::{Reading, WrongFrame};
use crate::measure::wiring::Wiring;
use crate::pins::{Order, PinSet, members, pin_set};
use crate::rules::inputs::Inputs;
use crate::rules::lane_stuck;
use crate::rules::names::Names;
use crate::rules::verdict::Explanation;

/// A fragment with this many words shows a fault as well as a frame does.
const TELLING_WORDS: u64 = 64;

/// What the design does, as far as the capture shows.
pub(crate) struct Account {
    pub explanation: Explanation,
    /// Where the lanes are, and what they carry.
    pub wiring: Wiring,
    pub mapping: Option<Mapping>,
    /// For each plane, how many slots late it is.
    pub lateness: Vec<Option<f64>>,
}

impl Account {
    /// There is nothing to explain.
    pub fn of_sound_link(inputs: &Inputs) -> Account {
        let (wiring, mapping) = (inputs.names.wiring.clone(), inputs.guesses.mapping);
        Account { explanation: Explanation::default(), wiring, mapping, lateness: Vec::new() }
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
    let (facts, wanter) = (inputs.facts, inputs.options.wanter());
    let mut explanation = Explanation::default();
    let (mut wiring, mut mapping) = (inputs.names.wiring.clone(), reading.map(|own| own.mapping));
    let wrong = inputs.pixels.and_then(|pixels| pixels.first_wrong.as_ref()).zip(reading);
    let mut excerpt = None;
    if let Some((wrong, reading)) = wrong {
        let (diagnosis, shown_by) = of_picture(inputs, chooser, reading, wrong, &mut explanation);
        (wiring, mapping, excerpt) =
            (diagnosis.wiring, Some(diagnosis.encoding.mapping), Some(shown_by));
    } else if let Some(first) =
        facts.lanes.kinds.first().filter(|first| !first.is_compared && inputs.names.has_lanes())
    {
        wiring = mended(&wiring, &first.lanes);
    }

    let names = Names { wiring: &wiring, ..inputs.names };
    let unread = !wiring.first_lanes(mapping.map_or(wiring.lanes, Mapping::lanes));
    let idle = unread | facts.lanes.always_still() | facts.levels.undriven() | torn(inputs);
    let of_wires = wires::findings(names, straight, idle, wanter);
    if of_wires.iter().any(|finding| finding.code == Code::LaneInverted) {
        explanation.accounts_for.push((Code::LaneInverted, Severity::Error));
    }
    explanation.causes.extend(of_wires);
    let slots = Slots::new(names, &facts.edges, &facts.clock, idle);
    slots.explain(&mut explanation);
    let lateness = (0..wiring.routes.len()).map(|plane| slots.lateness(plane)).collect();

    let later = wrong.map(|(wrong, _)| wrong.frame.standing).filter(|_| {
        wrong.is_some_and(|own| own.0.frame.number() != Some(0) && !own.0.frame.is_fragment())
    });
    for cause in explanation.causes.iter_mut().filter(|cause| cause.excerpt.is_none()) {
        *cause = excerpt.iter().fold(cause.clone(), Finding::shown_by);
        cause.message.extend(later.map(|frame| format!(" (first in {frame})")));
    }
    Account { explanation, wiring, mapping, lateness }
}

/// The planes whose edges of one kind pass the sampling point. No displacement gives their bits back.
fn torn(inputs: &Inputs) -> PinSet {
    let is_torn =
        |&plane: &usize| inputs.facts.edges.of(plane).and_then(|own| own.wrapped()).is_some();
    pin_set((0..inputs.names.wiring.routes.len()).filter(is_torn))
}

/// Adds the causes of a wrong picture. It returns them with the words of the first wrong pixel.
fn of_picture(
    inputs: &Inputs,
    chooser: Chooser,
    reading: &Reading,
    wrong: &WrongFrame,
    explanation: &mut Explanation,
) -> (Diagnosis, Excerpt) {
    let WrongFrame { tape, frame, .. } = wrong;
    let shown = reading.picture(tape, frame);
    let expected = as_far_as(&shown, wrong, reading);
    let expected = expected.as_ref().unwrap_or(&wrong.expected);
    let unknown = tape.unknown_planes(frame.start()..frame.end()) | torn(inputs);
    let (diagnosis, wanted) =
        best_diagnosis(chooser, reading, wrong, unknown, inputs.names.has_lanes());

    let names = Names { wiring: &diagnosis.wiring, ..inputs.names };
    explanation.causes.extend(picture::encoding(
        diagnosis.encoding,
        wanted,
        inputs.options.wanter(),
    ));
    if diagnosis.encoding.mapping != wanted
        && inputs.options.wanted_mapping().is_none_or(|own| own.lanes() <= reading.wiring.lanes)
    {
        explanation.accounts_for.push((Code::Mapping, Severity::Warning));
    }
    let lanes = FrameLanes::of(tape, &reading.wiring, frame);
    let dead = pin_set(members(diagnosis.dead).map(|at| diagnosis.wiring.routes[at].plane));
    for plane in members(dead & !unknown) {
        let is_high = lanes.stuck_at(plane) == Some(true);
        explanation.causes.push(lane_stuck::stuck(names, plane, is_high, "the picture needs it"));
        explanation.accounts_for.push((Code::LaneStuck, Severity::Error));
    }

    let as_diagnosed = read_as(&diagnosis, reading).picture(tape, frame);
    if let Some(rest) = diagnosis.unexplained(&as_diagnosed, expected) {
        let mut finding = picture::mismatch(&rest, shown.size(), frame.standing);
        if let Some(frames) =
            inputs.pixels.map(|pixels| pixels.wrong_frames).filter(|&frames| frames > 1)
        {
            finding.message += &format!(" ({frames} frames differ)");
        }
        explanation.causes.push(finding.shown_by(&picture::excerpt(
            wrong,
            reading,
            &as_diagnosed,
            rest.first,
        )));
    }
    explanation.accounts_for.push((Code::PixelMismatch, Severity::Error));
    (diagnosis, picture::excerpt(wrong, reading, &shown, wrong.wrong.first))
}

/// The cheapest diagnosis that holds, and the mapping that the panel is taken to want.
fn best_diagnosis(
    chooser: Chooser,
    reading: &Reading,
    wrong: &WrongFrame,
    unknown: PinSet,
    has_lanes: bool,
) -> (Diagnosis, Mapping) {
    let WrongFrame { tape, frame, expected, .. } = wrong;
    let plain = |wiring| Diagnosis { encoding: Encoding::plain(reading.mapping), wiring, dead: 0 };
    let words = frame.whole_lines().len() as u64 * reading.width;
    if frame.number().is_none() && !(frame.is_fragment() && words >= TELLING_WORDS) {
        // Some fault would always fit the few lines of an unfinished frame.
        return (plain(reading.wiring.clone()), reading.mapping);
    }
    let lanes = FrameLanes::of(tape, &reading.wiring, frame);
    let by_blanking =
        plain(if has_lanes { mended(&reading.wiring, &lanes) } else { reading.wiring.clone() });
    // The first frame settles the guesses.
    let is_later = frame.number().is_some_and(|number| number > 0);
    let mapping_is_firm = is_later || chooser.known_mapping().is_some();
    let order = if is_later { Order::Full } else { chooser.order };
    let mut diagnosis = diagnose(&Evidence {
        tape,
        frame,
        expected,
        shown: &read_as(&by_blanking, reading).picture(tape, frame),
        wiring: &by_blanking.wiring,
        mapping: reading.mapping,
        mapping_is_firm,
        channels_are_firm: order == Order::Full,
        has_lanes,
        still: lanes.all_still(),
        unknown,
    });
    // In a picture that has little to do with the expected one, some fault always helps a bit.
    let read = read_as(&diagnosis, reading).picture(tape, frame);
    if diagnosis.unexplained(&read, expected).is_some_and(|rest| !rest.is_small(read.size())) {
        return (by_blanking, reading.mapping);
    }
    take_as_guessed(&mut diagnosis, order);
    let wanted = if mapping_is_firm { reading.mapping } else { diagnosis.encoding.mapping };
    (diagnosis, wanted)
}

/// Makes no fault of an order that was only a guess.
fn take_as_guessed(Diagnosis { encoding, wiring, dead }: &mut Diagnosis, order: Order) {
    if order < Order::Full && encoding.channels_swapped {
        wiring.exchange_channels();
        *dead = (*dead >> wiring.lanes | *dead << wiring.lanes) & pin_set(0..wiring.routes.len());
        encoding.shift.0 += 2 * encoding.color_skew;
        (encoding.channels_swapped, encoding.color_skew) = (false, -encoding.color_skew);
    }
    if order == Order::Unknown {
        wiring.homes = wiring.routes.iter().map(|route| route.plane).collect();
    }
}

fn read_as(diagnosis: &Diagnosis, reading: &Reading) -> Reading {
    Reading {
        wiring: diagnosis.wiring.clone(),
        mapping: diagnosis.encoding.mapping,
        ..reading.clone()
    }
}

/// The expected picture with what is `shown` past the end of each short line, if there is one.
fn as_far_as(
    shown: &Picture,
    WrongFrame { frame, expected, .. }: &WrongFrame,
    reading: &Reading,
) -> Option<Picture> {
    let ((width, height), channels) = (shown.size(), reading.wiring.channels.count() as u64);
    let length = |y: u32| frame.lines[y as usize].clone().count() as u64 * channels;
    let pixel = |x: u32, y| if u64::from(x) < length(y) { expected } else { shown }.pixel(x, y, 10);
    (0..height).any(|y| length(y) < width.into()).then(|| Picture::from_fn_10(width, height, pixel))
}
