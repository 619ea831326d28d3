//! Measures each lane during the lines of a frame and between them. Most designs send black in
//! blanking, so this can reveal an inverted or delayed lane without an expected picture.

use std::ops::Range;

use lvdssim_link::SLOTS;

use super::color::{channels_are_equal, reaches_top};
use super::frame::{Frame, Place};
use super::wiring::{COLOR, CONTROL_LANE, Wiring};
use crate::pins::{PinSet, pin_set};
use crate::sample::slots::{ALL_SLOTS, MAX_PLANES};
use crate::sample::tape::Tape;

/// The maximum number of different kinds of frame that are recorded.
const MAX_KINDS: usize = 256;
/// The minimum number of lines from which blanking is interpreted. With fewer lines, color that
/// continues into blanking could look like any fault.
const MIN_LINES: usize = 4;

#[derive(Clone, Default)]
pub(crate) struct Lanes {
    /// The different kinds of judged frame, in the order in which they first occur.
    pub kinds: Vec<Kind>,
    /// For each plane, the levels in the whole capture.
    whole_capture: [SeenLevels; MAX_PLANES],
    /// For each plane, the levels in the active words of fragments.
    in_fragments: [SeenLevels; MAX_PLANES],
}

/// A kind of frame: all judged frames for which the first three fields are equal.
#[derive(Clone)]
pub(crate) struct Kind {
    pub lanes: FrameLanes,
    /// True if these frames were compared pixel by pixel with an expected picture or a golden file.
    pub is_compared: bool,
    /// True if these frames are complete, or are fragments of a capture that has no complete frame.
    pub is_complete: bool,
    /// The start of the first frame of this kind.
    pub first: Place,
}

/// What the lanes do in one frame, from the start of its first line to the end of its last whole
/// line. Each set has one bit per plane. "Between lines" means horizontal blanking without its
/// first and last word.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct FrameLanes {
    /// The planes that are constantly low (index 0), and those that are constantly high (index 1).
    pub constant: [PinSet; 2],
    /// The planes in which every color slot is both high and low during the active words.
    pub busy: PinSet,
    /// The planes that are high in every slot between all lines. A plane is listed only if, between
    /// lines, the color of every lane in its channel is constant and that of the control lane is
    /// black.
    pub white: PinSet,
    /// The `white` planes that are not constant, if a constant color in blanking cannot explain
    /// them.
    pub inverted: PinSet,
    /// The planes that are high in every slot between at least one pair of lines, while the color
    /// of their channel's control lane is black between all lines.
    pub white_at_times: PinSet,
    /// The planes whose color slots are low between all lines.
    pub black: PinSet,
    /// The `black` planes that have a high color slot in some active word.
    pub blanked: PinSet,
    /// The planes with a color slot that behaves like HS: it is constant in active words, toggles
    /// between every pair of lines, and is the only slot of its channel that changes between lines.
    pub stray_sync: PinSet,
    /// True if a channel's fourth lane is constantly low, and its first three lanes carry a color
    /// near the full scale of an 18-bit link.
    pub reaches_top: bool,
    /// For each plane, the number of slots by which it is late (positive) or early (negative), as
    /// shown by color just outside the lines. It is 0 if the frame does not show this.
    pub spill: [i8; MAX_PLANES],
    /// True if there are two channels, and their colors are equal in every active word.
    pub channels_are_equal: bool,
}

impl FrameLanes {
    pub fn of(tape: &Tape, wiring: &Wiring, frame: &Frame) -> FrameLanes {
        let mut lanes = FrameLanes {
            channels_are_equal: channels_are_equal(tape, wiring, frame),
            ..FrameLanes::default()
        };
        for (channel, routes) in wiring.routes.chunks(wiring.lanes).enumerate() {
            let seen: Vec<Lane> = (0..wiring.lanes)
                .map(|lane| Lane::of(tape, wiring, frame, channel * wiring.lanes + lane))
                .collect();
            let control = &seen[CONTROL_LANE];
            let has_constant_blanking = frame.lines.len() >= MIN_LINES
                && control.blanking() == Some(false)
                && seen.iter().all(|lane| lane.blanking().is_some());
            // Color that extends past DE by a whole pixel does not indicate a delayed lane.
            let shows_edges = control.spill() == Some(0)
                && control.active.high & control.color != 0
                && seen.iter().all(|lane| lane.spill().is_some());
            let toggling: u32 = seen.iter().map(|lane| lane.between.toggling().count_ones()).sum();
            let is_idle =
                seen.get(CONTROL_LANE + 1).is_some_and(|lane| lane.level() == Some(false));
            lanes.reaches_top |= is_idle && reaches_top(tape, routes, frame);
            for (lane, route) in seen.iter().zip(routes) {
                let pin = 1 << route.plane;
                let is_white = lane.blanking() == Some(true);
                let has = |applies: bool| if applies { pin } else { 0 };
                if let Some(level) = lane.level() {
                    lanes.constant[usize::from(level)] |= pin;
                }
                lanes.busy |= has(lane.active.high & lane.active.low & lane.color == lane.color);
                lanes.white |= has(has_constant_blanking && is_white && lane.between.low == 0);
                lanes.white_at_times |=
                    has(control.blanking() == Some(false) && lane.has_white_gap);
                lanes.black |= has(lane.blanking() == Some(false));
                lanes.blanked |=
                    has(lane.blanking() == Some(false) && lane.active.high & lane.color != 0);
                let pulses = lane.pulsing & lane.color & !lane.active.toggling() != 0;
                lanes.stray_sync |= has(toggling == 1 && pulses && frame.lines.len() >= MIN_LINES);
                if has_constant_blanking && shows_edges {
                    let slots = lane.spill().unwrap_or(0);
                    lanes.spill[route.plane] = if route.mirrored { -slots } else { slots };
                }
            }
        }
        if lanes.shows_inversion(wiring) {
            lanes.inverted = lanes.white & !lanes.all_constant();
        }
        lanes
    }

    /// True if blanking is evidently meant to be black, so that a white lane must be inverted. A
    /// white lane 0 or lane 1 alone does not prove this, because all their slots carry color.
    fn shows_inversion(&self, wiring: &Wiring) -> bool {
        let white = self.white & !self.all_constant();
        let contains = |planes: PinSet, at: usize| planes >> wiring.routes[at].plane & 1 != 0;
        (0..wiring.routes.len()).any(|at| {
            let (_, lane) = wiring.lane(at);
            let has_reserved_bit = lane > CONTROL_LANE;
            let in_other_channel = (at + wiring.lanes) % wiring.routes.len();
            wiring.routes[at].inverted
                || contains(white, at)
                    && (has_reserved_bit || contains(self.black, in_other_channel))
        })
    }

    /// The planes that are constant in this frame.
    pub fn all_constant(&self) -> PinSet {
        self.constant[0] | self.constant[1]
    }

    /// The level of `plane` (true for high), if it is constant in this frame.
    pub fn stuck_at(&self, plane: usize) -> Option<bool> {
        [false, true].into_iter().find(|&high| self.constant[usize::from(high)] >> plane & 1 != 0)
    }
}

impl Lanes {
    /// The lanes of the first judged frame.
    pub fn first(&self) -> Option<&FrameLanes> {
        self.kinds.first().map(|kind| &kind.lanes)
    }

    /// The level of `plane` (true for high), if it is constant in the whole capture.
    pub fn constant_level(&self, plane: usize) -> Option<bool> {
        self.whole_capture[plane].level(ALL_SLOTS)
    }

    /// The level of a plane's `slot`, given as a mask, if it is constant in the lines of all
    /// fragments.
    pub fn constant_in_fragments(&self, plane: usize, slot: u8) -> Option<bool> {
        self.in_fragments[plane].level(slot)
    }

    /// The planes that are constant within each judged frame or, if there is none, in the whole
    /// capture.
    pub fn always_constant(&self) -> PinSet {
        let of_frames =
            self.kinds.iter().map(|kind| kind.lanes.all_constant()).reduce(|a, b| a & b);
        let is_constant = |plane: &usize| self.constant_level(*plane).is_some();
        of_frames.unwrap_or_else(|| pin_set((0..MAX_PLANES).filter(is_constant)))
    }

    pub(super) fn frame(&mut self, tape: &Tape, wiring: &Wiring, frame: &Frame, is_compared: bool) {
        if frame.whole_lines().is_empty() {
            return;
        }
        let lanes = FrameLanes::of(tape, wiring, &Frame::of_lines(frame.whole_lines()));
        let is_complete = frame.number().is_some() || frame.is_fragment();
        if frame.is_fragment() {
            for (at, route) in wiring.routes.iter().enumerate() {
                let active = Lane::of(tape, wiring, frame, at).active;
                let seen = &mut self.in_fragments[route.plane];
                seen.high |= active.high;
                seen.low |= active.low;
            }
        }
        let is_same_kind = |kind: &Kind| {
            (&kind.lanes, kind.is_compared, kind.is_complete) == (&lanes, is_compared, is_complete)
        };
        if self.kinds.len() < MAX_KINDS && !self.kinds.iter().any(is_same_kind) {
            let first =
                Place { frame: frame.status, line: 0, excerpt: tape.excerpt(frame.start()) };
            self.kinds.push(Kind { lanes, is_compared, is_complete, first });
        }
    }

    /// Adds words from any part of the capture, including start-up.
    pub(super) fn survey(&mut self, tape: &Tape, words: Range<u64>) {
        for (plane, seen) in self.whole_capture.iter_mut().enumerate().take(tape.planes.len()) {
            if seen.high == 0 || seen.low == 0 {
                seen.add(tape.words(plane, words.clone()));
            }
        }
    }
}

/// Masks of the slots that were high at least once, and of those that were low at least once.
#[derive(Debug, Clone, Copy, Default)]
struct SeenLevels {
    high: u8,
    low: u8,
}

impl SeenLevels {
    fn add(&mut self, words: &[u8]) {
        self.high |= words.iter().fold(0, |high, word| high | word);
        self.low |= !words.iter().fold(ALL_SLOTS, |always, word| always & word) & ALL_SLOTS;
    }

    fn toggling(self) -> u8 {
        self.high & self.low
    }

    /// The level of the `slots` (true for high), if they all had the same constant level.
    fn level(self, slots: u8) -> Option<bool> {
        let (high, low) = (self.high & slots != 0, self.low & slots != 0);
        (high != low).then_some(high)
    }
}

#[derive(Clone, Default)]
struct Lane {
    /// The slots that may carry color.
    color: u8,
    active: SeenLevels,
    /// The last word of blanking before each line.
    before: SeenLevels,
    /// The first word of blanking after each line.
    after: SeenLevels,
    /// The other words of horizontal blanking.
    between: SeenLevels,
    /// True if the lane is high in every slot between at least one pair of lines.
    has_white_gap: bool,
    /// The slots that toggle between every pair of lines.
    pulsing: u8,
}

impl Lane {
    fn of(tape: &Tape, wiring: &Wiring, frame: &Frame, at: usize) -> Lane {
        let (_, number) = wiring.lane(at);
        let mut lane = Lane { color: COLOR[number], pulsing: ALL_SLOTS, ..Lane::default() };
        let mut words = Vec::new();
        for (y, line) in frame.lines.iter().enumerate() {
            let end = frame.lines.get(y + 1).map_or(line.end, |next| next.start);
            words.resize((end - line.start) as usize, 0);
            wiring.routes[at].read(tape, line.start, &mut words);
            let (active, blank) = words.split_at((line.end - line.start) as usize);
            lane.active.add(active);
            if let [after, between @ .., before] = blank {
                lane.after.add(&[*after]);
                let mut gap = SeenLevels::default();
                gap.add(between);
                lane.pulsing &= gap.toggling();
                lane.between.add(between);
                lane.before.add(&[*before]);
                lane.has_white_gap |=
                    !between.is_empty() && between.iter().all(|&word| word == ALL_SLOTS);
            } else {
                lane.after.add(blank);
            }
        }
        lane
    }

    /// The level of the color slots between lines, if they all have the same constant level.
    fn blanking(&self) -> Option<bool> {
        self.between.level(self.color)
    }

    /// The number of slots by which the lane is late, from its color in the words before and after
    /// the lines. It is `None` unless that color is a run of zero to three slots next to the line.
    fn spill(&self) -> Option<i8> {
        let is_white = self.blanking()?;
        let color = |seen: SeenLevels| if is_white { seen.low } else { seen.high } & self.color;
        let run = |slots: i8| match slots {
            ..0 => [(1 << -slots) - 1, 0],
            _ => [0, ALL_SLOTS & !(ALL_SLOTS >> slots)],
        };
        let max_slots = SLOTS as i8 / 2;
        (-max_slots..=max_slots).find(|&slots| run(slots) == [self.before, self.after].map(color))
    }

    /// The lane's level, if it is constant in the whole frame.
    fn level(&self) -> Option<bool> {
        let all = [self.active, self.before, self.after, self.between];
        let (high, low) =
            all.iter().fold((0, 0), |(high, low), seen| (high | seen.high, low | seen.low));
        SeenLevels { high, low }.level(ALL_SLOTS)
    }
}
