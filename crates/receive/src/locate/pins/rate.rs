//! The survey, as it looks if the link clock has one given period.

use lvdssim_wave::Wire;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Named;
use crate::locate::survey::Survey;
use crate::locate::survey::recent::{Activity, Beat, SLOW};
use crate::options::Options;
use crate::tap::Tap;

/// Two clocks have one rate within this part of a period, which allows for spread spectrum.
const RATE_PARTS: u64 = 50;
/// The wires of the largest link that has no N wires.
const LINK_WIRES: usize = 12;
/// A link's clock has the period of its words or its pixels, or of two pixels, within this share.
const NEAR_RATE: f64 = 0.1;
/// A line has at least this many words.
const LEAST_WORDS: f64 = 4.0;
/// A lane has pulses that are shorter than this share of a word of the buses before it.
const WITHIN_WORD: f64 = 0.9;
/// A reset or an unfinished count may give a counter's bit this many edges more or fewer than expected.
const COUNTER_SLACK: u64 = 8;

/// What is known of the words and pixel buses in the file. Their DE and their counters must not be
/// taken for a slow clock lane.
#[derive(Clone, Copy)]
pub(crate) enum Buses {
    NotSearched,
    Found { tap: Tap, word_time: f64, line_time: Option<f64> },
    Absent,
}

impl Buses {
    pub(super) fn have_rate(self, period: u64) -> bool {
        let Buses::Found { tap, word_time, .. } = self else { return false };
        let is_near = |words: f64| (period as f64 / word_time / words - 1.0).abs() < NEAR_RATE;
        is_near(1.0) || tap == Tap::Pixels && (is_near(0.5) || is_near(2.0))
    }

    pub(super) fn allow_clock(self, beat: Beat) -> bool {
        match self {
            Buses::NotSearched => beat.period < SLOW,
            Buses::Found { line_time, .. } => {
                let is_fast = line_time.is_none_or(|line| beat.period as f64 * LEAST_WORDS < line);
                self.have_rate(beat.period) || beat.is_shaped() && is_fast
            }
            Buses::Absent => true,
        }
    }
}

/// The wires that the user named.
pub(super) struct Chosen {
    pub clocks: Vec<Named>,
    pub lanes: Vec<Named>,
}

impl Chosen {
    pub fn has_clock(&self, wire: Wire) -> bool {
        self.clocks.iter().any(|clock| clock.wire() == wire)
    }
}

pub(super) struct AtRate<'a> {
    pub survey: &'a Survey,
    pub given: &'a Chosen,
    pub options: &'a Options,
    pub period: u64,
    /// The wires that tick with that period, and those that send changing words in it.
    ticking: FxHashMap<Wire, Beat>,
    serial: FxHashSet<Wire>,
    /// Whether `serial` has wires that change only between words, because none does more.
    pub has_only_slow_lanes: bool,
}

pub(super) fn is_same_rate(period: u64, other: u64) -> bool {
    other.abs_diff(period) <= period / RATE_PARTS
}

/// Every wire that ticks, except the top bits of counters that the user did not name.
pub(super) fn beats(survey: &Survey, given: &Chosen) -> Vec<(Wire, Beat)> {
    let all = survey.activities().filter_map(|(wire, activity)| Some((wire, activity.beat()?)));
    all.filter(|&(wire, _)| given.has_clock(wire) || !is_top_of_slot_counter(survey, wire))
        .collect()
}

/// Bit 2 of a counter of seven states is 3:4, as a clock lane is. For each of its edges, bit 1 of
/// that counter has two and bit 0 has three.
fn is_top_of_slot_counter(survey: &Survey, wire: Wire) -> bool {
    let edges = |bit| survey.activity(Wire { bit, ..wire }).map_or(0, |activity| activity.edges);
    let has_share = |bit, times: u64| edges(bit).abs_diff(times * edges(2)) <= COUNTER_SLACK;
    wire.bit == 2 && has_share(1, 2) && has_share(0, 3)
}

impl<'a> AtRate<'a> {
    pub fn new(
        survey: &'a Survey,
        given: &'a Chosen,
        options: &'a Options,
        beats: &[(Wire, Beat)],
        period: u64,
        buses: Buses,
    ) -> Self {
        let ticking = beats.iter().copied().filter(|(_, beat)| is_same_rate(period, beat.period));
        let is_faster_than_buses = |activity: &Activity| match buses {
            Buses::Found { word_time, .. } => {
                (activity.shortest() as f64) < WITHIN_WORD * word_time
            }
            _ => true,
        };
        let is_serial =
            |activity: &Activity| activity.is_serial(period) && is_faster_than_buses(activity);
        let serial = survey.activities().filter(|(_, activity)| is_serial(activity));
        let mut at_rate = AtRate {
            survey,
            given,
            options,
            period,
            ticking: ticking.collect(),
            serial: serial.map(|(wire, _)| wire).collect(),
            has_only_slow_lanes: false,
        };
        if matches!(buses, Buses::Absent) {
            at_rate.take_slow_lanes();
        }
        at_rate
    }

    /// Takes wires that change only between words for lanes, if no wire does more and a 4:3 clock is
    /// among the few that move. Black and white look like that on a link whose DE is stuck.
    fn take_slow_lanes(&mut self) {
        self.has_only_slow_lanes = self.serial.is_empty()
            && self.given.lanes.is_empty()
            && self.shaped_clocks().next().is_some()
            && self.survey.moving_wires() <= LINK_WIRES;
        if self.has_only_slow_lanes {
            let is_lane = |(wire, activity): &(Wire, &Activity)| {
                !self.ticking.contains_key(wire) && activity.fits(self.period)
            };
            self.serial = self.survey.activities().filter(is_lane).map(|(wire, _)| wire).collect();
        }
    }

    /// How a wire ticks, if it does with this period.
    pub fn beat(&self, wire: Wire) -> Option<Beat> {
        self.ticking.get(&wire).copied()
    }

    /// Whether a wire ticks with this period, and is 4:3 or 3:4.
    pub fn is_shaped(&self, wire: Wire) -> bool {
        self.beat(wire).is_some_and(Beat::is_shaped)
    }

    pub fn shaped_clocks(&self) -> impl Iterator<Item = Wire> {
        self.ticking.iter().filter(|(_, beat)| beat.is_shaped()).map(|(wire, _)| *wire)
    }

    pub fn is_serial(&self, wire: Wire) -> bool {
        self.serial.contains(&wire)
    }

    pub fn has_serial(&self) -> bool {
        !self.serial.is_empty()
    }

    /// Whether a wire moves at the bit rate, and also rests. The bits of a counter, and the
    /// registers of another clock, do not do both.
    pub fn looks_like_data_lane(&self, wire: Wire) -> bool {
        let is_at_bit_rate = |activity: &Activity| {
            activity.is_busy(self.period) && activity.has_odd_pulse(self.period)
        };
        self.is_serial(wire)
            && self.rests(wire)
            && self.survey.activity(wire).is_some_and(is_at_bit_rate)
    }

    /// Whether a wire has rested for some words, as a lane does in black blanking.
    pub fn rests(&self, wire: Wire) -> bool {
        self.survey.activity(wire).is_some_and(|activity| activity.has_rested(self.period))
    }

    pub fn edges(&self, wire: Wire) -> u64 {
        self.survey.activity(wire).map_or(0, |activity| activity.edges)
    }
}
