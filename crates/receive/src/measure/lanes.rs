//! What each lane does in a frame's lines and between them. Most designs send black in blanking,
//! which can show an inverted or a displaced lane without any expected picture.

use std::ops::Range;

use lvdssim_link::SLOTS;

use super::color::{are_twins, reaches_top};
use super::frame::{Frame, Place};
use super::wiring::{COLOR, CONTROL_LANE, Wiring};
use crate::pins::{PinSet, pin_set};
use crate::sample::slots::{ALL_SLOTS, MAX_PLANES};
use crate::sample::tape::Tape;

/// The most kinds of frame that are told apart.
const MAX_KINDS: usize = 256;
/// Between fewer lines than this, color that runs on in blanking can look like anything.
const TELLING_LINES: usize = 4;

#[derive(Clone, Default)]
pub(crate) struct Lanes {
    /// Each kind of frame, with the first of that kind.
    pub kinds: Vec<Kind>,
    /// For each plane, in the whole capture.
    everywhere: [Seen; MAX_PLANES],
    /// The same in the lines of fragments.
    in_fragments: [Seen; MAX_PLANES],
}

#[derive(Clone)]
pub(crate) struct Kind {
    pub lanes: FrameLanes,
    /// Whether these frames were held against what they should be, pixel by pixel.
    pub is_compared: bool,
    /// Whether they are complete, or else all that there is.
    pub is_complete: bool,
    pub first: Place,
}

/// The lanes of one frame, by plane.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct FrameLanes {
    /// Those that are low throughout, and those that are high.
    pub still: [PinSet; 2],
    /// Those of which every color bit changes within the picture.
    pub busy: PinSet,
    /// Those that are high between all lines, while the rest of their channel is black.
    pub white: PinSet,
    /// The white ones that move, if no constant color in blanking could explain them.
    pub inverted: PinSet,
    /// Those that are white between some lines, and those that are black between all.
    pub white_at_times: PinSet,
    pub black: PinSet,
    /// Those among the black ones that have color within the picture.
    pub blanked: PinSet,
    /// The one of a channel with its only slot that pulses between all lines, if that is a color's.
    pub stray_sync: PinSet,
    /// Whether the first three lanes have a color near their full scale, if the fourth is low.
    pub reaches_top: bool,
    /// By how many slots each one's color reaches past the end of the lines, or before their start.
    pub spill: [i8; MAX_PLANES],
    /// Whether there are two channels, which have the same color throughout.
    pub are_twins: bool,
}

impl FrameLanes {
    pub fn of(tape: &Tape, wiring: &Wiring, frame: &Frame) -> FrameLanes {
        let mut lanes =
            FrameLanes { are_twins: are_twins(tape, wiring, frame), ..FrameLanes::default() };
        for (channel, routes) in wiring.routes.chunks(wiring.lanes).enumerate() {
            let seen: Vec<Lane> = (0..wiring.lanes)
                .map(|lane| Lane::of(tape, wiring, frame, channel * wiring.lanes + lane))
                .collect();
            let control = &seen[CONTROL_LANE];
            let is_plain = frame.lines.len() >= TELLING_LINES
                && control.blanking() == Some(false)
                && seen.iter().all(|lane| lane.blanking().is_some());
            // Color that runs past DE by a whole pixel is no displaced lane.
            let shows_edges = control.spill() == Some(0)
                && control.active.high & control.color != 0
                && seen.iter().all(|lane| lane.spill().is_some());
            let moving: u32 = seen.iter().map(|lane| lane.between.moving().count_ones()).sum();
            let is_idle =
                seen.get(CONTROL_LANE + 1).is_some_and(|lane| lane.level() == Some(false));
            lanes.reaches_top |= is_idle && reaches_top(tape, routes, frame);
            for (lane, route) in seen.iter().zip(routes) {
                let (pin, is_white) = (1 << route.plane, lane.blanking() == Some(true));
                let has = |applies: bool| if applies { pin } else { 0 };
                if let Some(level) = lane.level() {
                    lanes.still[usize::from(level)] |= pin;
                }
                lanes.busy |= has(lane.active.high & lane.active.low & lane.color == lane.color);
                lanes.white |= has(is_plain && is_white && lane.between.low == 0);
                lanes.white_at_times |=
                    has(control.blanking() == Some(false) && lane.has_white_gap);
                lanes.black |= has(lane.blanking() == Some(false));
                lanes.blanked |=
                    has(lane.blanking() == Some(false) && lane.active.high & lane.color != 0);
                let pulses = lane.pulsing & lane.color & !lane.active.moving() != 0;
                lanes.stray_sync |=
                    has(moving == 1 && pulses && frame.lines.len() >= TELLING_LINES);
                if is_plain && shows_edges {
                    let slots = lane.spill().unwrap_or(0);
                    lanes.spill[route.plane] = if route.mirrored { -slots } else { slots };
                }
            }
        }
        if lanes.shows_inversion(wiring) {
            lanes.inverted = lanes.white & !lanes.all_still();
        }
        lanes
    }

    /// Whether the wires show that blanking is meant to be black, so that a white lane is inverted.
    /// Lane 0 or lane 1 alone does not show it, since all their slots carry color.
    fn shows_inversion(&self, wiring: &Wiring) -> bool {
        let white = self.white & !self.all_still();
        let contains = |planes: PinSet, at: usize| planes >> wiring.routes[at].plane & 1 != 0;
        (0..wiring.routes.len()).any(|at| {
            let has_reserved_bit = wiring.lane(at).1 > CONTROL_LANE;
            let in_other_channel = (at + wiring.lanes) % wiring.routes.len();
            wiring.routes[at].inverted
                || contains(white, at)
                    && (has_reserved_bit || contains(self.black, in_other_channel))
        })
    }

    /// The planes that never move.
    pub fn all_still(&self) -> PinSet {
        self.still[0] | self.still[1]
    }

    /// The level of a plane that never moves.
    pub fn stuck_at(&self, plane: usize) -> Option<bool> {
        [false, true].into_iter().find(|&high| self.still[usize::from(high)] >> plane & 1 != 0)
    }
}

impl Lanes {
    /// The lanes of the first complete frame.
    pub fn first(&self) -> Option<&FrameLanes> {
        self.kinds.first().map(|kind| &kind.lanes)
    }

    /// The level of a plane that never moves in the whole capture.
    pub fn never_moves(&self, plane: usize) -> Option<bool> {
        self.everywhere[plane].level(ALL_SLOTS)
    }

    /// The level of a plane's `slot`, given as a mask, if it never moves in the lines of fragments.
    pub fn still_in_fragments(&self, plane: usize, slot: u8) -> Option<bool> {
        self.in_fragments[plane].level(slot)
    }

    /// The planes that never move in any frame.
    pub fn always_still(&self) -> PinSet {
        let of_frames = self.kinds.iter().map(|kind| kind.lanes.all_still()).reduce(|a, b| a & b);
        let is_still = |plane: &usize| self.never_moves(*plane).is_some();
        of_frames.unwrap_or_else(|| pin_set((0..MAX_PLANES).filter(is_still)))
    }

    pub(super) fn frame(&mut self, tape: &Tape, wiring: &Wiring, frame: &Frame, is_compared: bool) {
        if frame.whole_lines().is_empty() {
            return;
        }
        let lanes = FrameLanes::of(tape, wiring, &Frame::of_lines(frame.whole_lines()));
        let is_complete = frame.number().is_some() || frame.is_fragment();
        for (at, route) in wiring.routes.iter().enumerate().filter(|_| frame.is_fragment()) {
            let (active, seen) =
                (Lane::of(tape, wiring, frame, at).active, &mut self.in_fragments[route.plane]);
            (seen.high, seen.low) = (seen.high | active.high, seen.low | active.low);
        }
        let is_like = |kind: &Kind| {
            (&kind.lanes, kind.is_compared, kind.is_complete) == (&lanes, is_compared, is_complete)
        };
        if self.kinds.len() < MAX_KINDS && !self.kinds.iter().any(is_like) {
            let first =
                Place { frame: frame.status, line: 0, excerpt: tape.excerpt(frame.start()) };
            self.kinds.push(Kind { lanes, is_compared, is_complete, first });
        }
    }

    /// Takes any words of the capture.
    pub(super) fn survey(&mut self, tape: &Tape, words: Range<u64>) {
        for (plane, seen) in self.everywhere.iter_mut().enumerate().take(tape.planes.len()) {
            if seen.high == 0 || seen.low == 0 {
                seen.add(tape.words(plane, words.clone()));
            }
        }
    }
}

/// The slots that were ever high, and those that were ever low.
#[derive(Debug, Clone, Copy, Default)]
struct Seen {
    high: u8,
    low: u8,
}

impl Seen {
    fn add(&mut self, words: &[u8]) {
        self.high |= words.iter().fold(0, |high, word| high | word);
        self.low |= !words.iter().fold(ALL_SLOTS, |always, word| always & word) & ALL_SLOTS;
    }

    fn moving(self) -> u8 {
        self.high & self.low
    }

    /// The one level that the `slots` had.
    fn level(self, slots: u8) -> Option<bool> {
        let (high, low) = (self.high & slots != 0, self.low & slots != 0);
        (high != low).then_some(high)
    }
}

#[derive(Clone, Default)]
struct Lane {
    /// The slots that may carry color.
    color: u8,
    active: Seen,
    /// Blanking: the word before each line, the word after it, and the others.
    before: Seen,
    after: Seen,
    between: Seen,
    /// Whether it is high in every slot between some two lines.
    has_white_gap: bool,
    /// The slots that change between every two lines.
    pulsing: u8,
}

impl Lane {
    fn of(tape: &Tape, wiring: &Wiring, frame: &Frame, at: usize) -> Lane {
        let (mut lane, mut words) = (
            Lane { color: COLOR[wiring.lane(at).1], pulsing: ALL_SLOTS, ..Lane::default() },
            Vec::new(),
        );
        for (y, line) in frame.lines.iter().enumerate() {
            let end = frame.lines.get(y + 1).map_or(line.end, |next| next.start);
            words.resize((end - line.start) as usize, 0);
            wiring.routes[at].read(tape, line.start, &mut words);
            let (active, blank) = words.split_at((line.end - line.start) as usize);
            lane.active.add(active);
            if let [after, between @ .., before] = blank {
                lane.after.add(&[*after]);
                let mut gap = Seen::default();
                gap.add(between);
                lane.pulsing &= gap.moving();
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

    /// The one level that its color has between the lines.
    fn blanking(&self) -> Option<bool> {
        self.between.level(self.color)
    }

    /// The slots by which it is late, from its color in the words before and after the lines,
    /// unless that is anything but a run of up to three slots next to a line.
    fn spill(&self) -> Option<i8> {
        let is_white = self.blanking()?;
        let color = |seen: Seen| if is_white { seen.low } else { seen.high } & self.color;
        let run = |slots: i8| match slots {
            ..0 => [(1 << -slots) - 1, 0],
            _ => [0, ALL_SLOTS & !(ALL_SLOTS >> slots)],
        };
        let most = SLOTS as i8 / 2;
        (-most..=most).find(|&slots| run(slots) == [self.before, self.after].map(color))
    }

    /// The one level that it has throughout.
    fn level(&self) -> Option<bool> {
        let all = [self.active, self.before, self.after, self.between];
        let (high, low) =
            all.iter().fold((0, 0), |(high, low), seen| (high | seen.high, low | seen.low));
        Seen { high, low }.level(ALL_SLOTS)
    }
}
