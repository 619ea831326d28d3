//! Counts the words that have defects: which pins have each defect, how often, and where first.

use std::ops::Range;

use super::wiring::{COLOR, CONTROL, CONTROL_LANE, DE, Wiring};
use crate::excerpt::Excerpt;
use crate::pins::{PinSet, members, pin_set};
use crate::sample::slots::{ALL_SLOTS, MAX_PLANES};
use crate::sample::tape::Tape;

/// The defects after start-up. Data lanes that the panel does not read are left out of the
/// [`Cases`].
#[derive(Clone, Default)]
pub(crate) struct Levels {
    /// The number of words that were checked.
    pub words: u64,
    /// Unknown levels in slots that a panel uses: DE, HS, VS, and color in active words.
    pub unknown: Cases,
    /// Unknown levels on a lane, only in slots that a panel ignores: color in blanking, and
    /// reserved bits.
    pub unknown_ignored: Cases,
    /// A clock that is neither high nor low.
    pub unknown_clocks: Cases,
    /// An N that is not the opposite of its P.
    pub unpaired: Cases,
    /// Pulses shorter than half a slot.
    pub glitched: Cases,
    /// Edges at the sampling point.
    pub on_sample: Cases,
    /// A clock whose high time is wrong by about one slot or more.
    pub misshapen: Cases,
    /// A clock that is out of step with the lead clock, or a clock word with a wrong pulse.
    pub out_of_step: Cases,
    /// For each plane, the number of words after start-up in which every slot is unknown.
    all_unknown: [u64; MAX_PLANES],
    /// For each plane, the number of words in the whole capture in which every slot is unknown.
    undriven: [u64; MAX_PLANES],
    /// The number of words in the whole capture in which the first channel's DE is unknown.
    undriven_de: u64,
    /// The number of words in the whole capture so far.
    surveyed: u64,
}

/// The words that have one kind of defect.
#[derive(Clone, Default)]
pub(crate) struct Cases {
    /// The pins that have the defect in any word.
    pub pins: PinSet,
    /// The number of words that have the defect.
    pub words: u64,
    /// The first word that has the defect.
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
    /// The planes that are unknown in every slot, in more than half of the words of the whole
    /// capture.
    pub fn undriven(&self) -> PinSet {
        pin_set((0..MAX_PLANES).filter(|&plane| self.undriven[plane] > self.surveyed / 2))
    }

    /// True if the first channel's DE is unknown in more than half of the words of the whole
    /// capture.
    pub fn has_undriven_de(&self) -> bool {
        self.undriven_de > self.surveyed / 2
    }

    /// The planes that are unknown in every slot of every word after start-up.
    pub fn throughout(&self) -> PinSet {
        pin_set((0..MAX_PLANES).filter(|&plane| self.all_unknown[plane] == self.words))
    }

    /// Adds words from any part of the capture, including start-up.
    pub(super) fn survey(&mut self, tape: &Tape, words: Range<u64>) {
        self.surveyed += words.end - words.start;
        count_all_unknown(&mut self.undriven, tape, words.clone());
        for flaw in tape.flaws(words.clone()) {
            let length = flaw.words.end.min(words.end) - flaw.words.start.max(words.start);
            self.undriven_de += length * u64::from(flaw.defects.unknown[CONTROL_LANE] & DE != 0);
        }
    }

    /// Counts the defects of the clocks and the `used` planes in `words`. `control` has DE, VS and
    /// HS for each of those words.
    pub(super) fn scan(
        &mut self,
        tape: &Tape,
        wiring: &Wiring,
        used: PinSet,
        words: Range<u64>,
        control: &[u8],
    ) {
        self.words += words.end - words.start;
        count_all_unknown(&mut self.all_unknown, tape, words.clone());
        let pins = used | !pin_set(0..wiring.routes.len());
        for flaw in tape.flaws(words.clone()) {
            let flawed = flaw.words.start.max(words.start);
            let defects = flaw.defects;
            let flawed = flawed..flaw.words.end.min(words.end);
            self.unknown_clocks.add(defects.unknown_clocks, &flawed, tape);
            self.unpaired.add(defects.unpaired & pins, &flawed, tape);
            self.glitched.add(defects.glitched & pins, &flawed, tape);
            self.on_sample.add(defects.on_sample & pins, &flawed, tape);
            self.misshapen.add(defects.misshapen, &flawed, tape);
            self.out_of_step.add(defects.out_of_step, &flawed, tape);

            let unknown = defects.unknown_planes() & used;
            if unknown == 0 {
                continue;
            }
            let control = &control
                [(flawed.start - words.start) as usize..(flawed.end - words.start) as usize];
            let mut start = flawed.start;
            for run in control.chunk_by(|a, b| (a ^ b) & DE == 0) {
                let matters = |&plane: &usize| {
                    let at = wiring.routes.iter().position(|route| route.plane == plane);
                    at.is_some_and(|at| {
                        let (_, lane) = wiring.lane(at);
                        let slots = used_slots(lane, run[0] & DE != 0);
                        wiring.routes[at].unknown(&defects.unknown) & slots != 0
                    })
                };
                let needed = pin_set(members(unknown).filter(matters));
                let run = start..start + run.len() as u64;
                self.unknown.add(needed, &run, tape);
                self.unknown_ignored.add(unknown & !needed, &run, tape);
                start = run.end;
            }
        }
    }
}

fn count_all_unknown(counts: &mut [u64; MAX_PLANES], tape: &Tape, words: Range<u64>) {
    for flaw in tape.flaws(words.clone()) {
        let length = flaw.words.end.min(words.end) - flaw.words.start.max(words.start);
        for (count, slots) in counts.iter_mut().zip(flaw.defects.unknown) {
            *count += length * u64::from(slots == ALL_SLOTS);
        }
    }
}

/// The slots of a lane that a panel uses, in an active word or in blanking.
fn used_slots(lane: usize, is_active: bool) -> u8 {
    let color = if is_active { COLOR[lane] } else { 0 };
    color | if lane == CONTROL_LANE { CONTROL } else { 0 }
}
