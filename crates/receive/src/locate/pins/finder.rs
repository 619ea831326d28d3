//! What the search for serial lanes has to go by.

use lvdssim_wave::Wire;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Named;
use super::survey::{Activity, Beat, Survey};
use crate::options::Options;

/// Two clocks have one rate within this part of a period, which allows for spread spectrum.
const RATE_PARTS: u64 = 50;
/// The wires of the largest link that has no N wires.
const LINK_WIRES: usize = 12;

/// The wires that the user named.
pub(super) struct Chosen {
    pub clocks: Vec<Named>,
    pub lanes: Vec<Named>,
}

/// A survey, seen from a clock of one period.
pub(super) struct Finder<'a> {
    pub survey: &'a Survey,
    pub given: &'a Chosen,
    pub options: &'a Options,
    pub period: u64,
    /// The wires that tick with that period, and those that send changing words in it.
    ticking: FxHashMap<Wire, Beat>,
    serial: FxHashSet<Wire>,
    pub takes_plain_lanes: bool,
}

pub(super) fn is_same_rate(period: u64, other: u64) -> bool {
    other.abs_diff(period) <= period / RATE_PARTS
}

impl<'a> Finder<'a> {
    /// `beats` has every wire that ticks.
    pub fn new(
        survey: &'a Survey,
        given: &'a Chosen,
        options: &'a Options,
        beats: &[(Wire, Beat)],
        period: u64,
    ) -> Self {
        let ticking =
            beats.iter().copied().filter(|(_, beat)| is_same_rate(period, beat.period)).collect();
        let serial =
            survey.wires.iter().filter(|(_, own)| own.has_moved() && own.is_serial(period));
        Finder {
            survey,
            given,
            options,
            period,
            ticking,
            takes_plain_lanes: false,
            serial: serial.map(|(wire, _)| *wire).collect(),
        }
    }

    /// Takes wires that change only from word to word for lanes too, if none does more and a 4:3 clock
    /// is among the few that move. Black and white look so on a link whose DE is stuck.
    pub fn take_plain_lanes(&mut self) {
        let is_shaped = self.ticking.values().any(|beat| beat.is_shaped());
        self.takes_plain_lanes = self.serial.is_empty()
            && self.given.lanes.is_empty()
            && is_shaped
            && self.survey.wires.len() <= LINK_WIRES;
        if self.takes_plain_lanes {
            let others =
                self.survey.wires.iter().filter(|(wire, _)| !self.ticking.contains_key(wire));
            self.serial = others
                .filter(|(_, own)| own.has_moved() && own.fits(self.period))
                .map(|own| own.0)
                .collect();
        }
    }

    /// How a wire ticks, if it does with this period.
    pub fn beat(&self, wire: Wire) -> Option<Beat> {
        self.ticking.get(&wire).copied()
    }

    pub fn is_serial(&self, wire: Wire) -> bool {
        self.serial.contains(&wire)
    }

    pub fn has_serial(&self) -> bool {
        !self.serial.is_empty()
    }

    /// Whether a wire does all that a lane does, and a counter or a register of some other clock does not.
    pub fn is_lively(&self, wire: Wire) -> bool {
        let is_on_slots =
            |own: &Activity| own.is_busy(self.period) && own.has_odd_pulse(self.period);
        self.rests(wire) && self.survey.activity(wire).is_some_and(is_on_slots)
    }

    /// Whether a wire has rested for some words, as a lane does in black blanking.
    pub fn rests(&self, wire: Wire) -> bool {
        self.survey.activity(wire).is_some_and(|own| own.has_rested(self.period))
    }
}
