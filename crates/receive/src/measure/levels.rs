//! The words whose levels are not plain: which pins have what, how often, and where first.

use std::ops::Range;

use super::wiring::{COLOR, CONTROL, CONTROL_LANE, DE, Wiring};
use crate::excerpt::Excerpt;
use crate::pins::{PinSet, members, pin_set};
use crate::sample::slots::{ALL_SLOTS, MAX_PLANES};
use crate::sample::tape::Tape;

#[derive(Clone, Default)]
pub(crate) struct Levels {
    /// The words that were looked at.
    pub words: u64,
    /// Unknown levels in slots that a panel uses, and in those that it ignores.
    pub unknown: Cases,
    pub unknown_ignored: Cases,
    pub unknown_clocks: Cases,
    pub unpaired: Cases,
    pub glitched: Cases,
    pub on_sample: Cases,
    pub misshapen: Cases,
    pub off_beat: Cases,
    /// For each plane, the words in which it is unknown in every slot, and the same in the whole
    /// capture.
    blank: [u64; MAX_PLANES],
    undriven: [u64; MAX_PLANES],
    /// The words of the whole capture whose DE is unknown.
    undriven_de: u64,
    surveyed: u64,
}

/// The words that have one kind of defect.
#[derive(Clone, Default)]
pub(crate) struct Cases {
    pub pins: PinSet,
    pub words: u64,
    pub first: Option<Excerpt>,
}

impl Cases {
    fn add(&mut self, pins: PinSet, words: &Range<u64>, tape: &Tape) {
        if pins != 0 {
            self.pins |= pins;
            self.words += words.end - words.start;
            self.first.get_or_insert_with(|| tape.excerpt(words.start));
        }
    }
}

impl Levels {
    /// The planes that are unknown in most of the whole capture.
    pub fn undriven(&self) -> PinSet {
        pin_set((0..MAX_PLANES).filter(|&plane| self.undriven[plane] > self.surveyed / 2))
    }

    /// Whether DE is unknown in most of the whole capture.
    pub fn has_undriven_de(&self) -> bool {
        self.undriven_de > self.surveyed / 2
    }

    /// The planes that are unknown in every slot of every word after start-up.
    pub fn throughout(&self) -> PinSet {
        pin_set((0..MAX_PLANES).filter(|&plane| self.blank[plane] == self.words))
    }

    /// Takes any words of the capture.
    pub(super) fn survey(&mut self, tape: &Tape, words: Range<u64>) {
        self.surveyed += words.end - words.start;
        count_blank(&mut self.undriven, tape, words.clone());
        for flaw in tape.flaws(words.clone()) {
            let length = flaw.words.end.min(words.end) - flaw.words.start.max(words.start);
            self.undriven_de += length * u64::from(flaw.defects.unknown[CONTROL_LANE] & DE != 0);
        }
    }

    /// Looks at the clocks and the `used` planes in `words`, which have this `control`.
    pub(super) fn scan(
        &mut self,
        tape: &Tape,
        wiring: &Wiring,
        used: PinSet,
        words: Range<u64>,
        control: &[u8],
    ) {
        self.words += words.end - words.start;
        count_blank(&mut self.blank, tape, words.clone());
        let pins = used | !pin_set(0..wiring.routes.len());
        for flaw in tape.flaws(words.clone()) {
            let (flawed, defects) = (flaw.words.start.max(words.start), flaw.defects);
            let flawed = flawed..flaw.words.end.min(words.end);
            self.unknown_clocks.add(defects.unknown_clocks, &flawed, tape);
            self.unpaired.add(defects.unpaired & pins, &flawed, tape);
            self.glitched.add(defects.glitched & pins, &flawed, tape);
            self.on_sample.add(defects.on_sample & pins, &flawed, tape);
            self.misshapen.add(defects.misshapen, &flawed, tape);
            self.off_beat.add(defects.off_beat, &flawed, tape);

            let unknown = defects.unknown_planes() & used;
            let control = &control
                [(flawed.start - words.start) as usize..(flawed.end - words.start) as usize];
            let mut start = flawed.start;
            for run in control.chunk_by(|a, b| (a ^ b) & DE == 0).filter(|_| unknown != 0) {
                let matters = |&plane: &usize| {
                    let at = wiring.routes.iter().position(|route| route.plane == plane);
                    at.is_some_and(|at| {
                        let slots = used_slots(wiring.lane(at).1, run[0] & DE != 0);
                        wiring.routes[at].unknown(&defects.unknown) & slots != 0
                    })
                };
                let (needed, run) =
                    (pin_set(members(unknown).filter(matters)), start..start + run.len() as u64);
                self.unknown.add(needed, &run, tape);
                self.unknown_ignored.add(unknown & !needed, &run, tape);
                start = run.end;
            }
        }
    }
}

fn count_blank(counts: &mut [u64; MAX_PLANES], tape: &Tape, words: Range<u64>) {
    for flaw in tape.flaws(words.clone()) {
        let length = flaw.words.end.min(words.end) - flaw.words.start.max(words.start);
        for (count, slots) in counts.iter_mut().zip(flaw.defects.unknown) {
            *count += length * u64::from(slots == ALL_SLOTS);
        }
    }
}

/// The slots of a lane that a panel uses.
fn used_slots(lane: usize, is_active: bool) -> u8 {
    let color = if is_active { COLOR[lane] } else { 0 };
    color | if lane == CONTROL_LANE { CONTROL } else { 0 }
}
