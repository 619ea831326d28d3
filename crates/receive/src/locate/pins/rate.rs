//! Interprets the survey for one assumed period of the link clock.

use lvdssim_wave::Wire;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::NamedWire;
use crate::locate::survey::Survey;
use crate::locate::survey::recent::{Activity, ClockTiming, SLOW_PERIOD_PS};
use crate::options::Options;
use crate::tap::Tap;

/// Two clocks have the same rate if their periods differ by at most 1 / this value. The tolerance
/// allows for spread spectrum.
const RATE_DIVISOR: u64 = 50;
/// The number of wires in the largest link, without N wires.
const LINK_WIRES: usize = 12;
/// The relative tolerance for comparing the period of a link clock with that of the words or
/// pixels.
const RATE_TOLERANCE: f64 = 0.1;
/// A line has at least this many words.
const MIN_LINE_WORDS: f64 = 4.0;
/// The shortest pulse of a lane is below this share of the word period of the buses that feed it.
const WITHIN_WORD: f64 = 0.9;
/// The tolerance for the edge count of a counter's bit. A reset or an unfinished count can add or
/// remove this many edges.
const COUNTER_SLACK: u64 = 8;

/// What is known about the words and pixel buses in the file. This prevents their DE and their
/// counters from being treated as a slow clock lane.
#[derive(Clone, Copy)]
pub(crate) enum Buses {
    NotSearched,
    Found { tap: Tap, word_time: f64, line_time: Option<f64> },
    Absent,
}

impl Buses {
    /// True if a link clock with this `period` matches the rate of the buses. For a pixel bus, half
    /// and twice the rate match too.
    pub(super) fn have_rate(self, period: u64) -> bool {
        let Buses::Found { tap, word_time, .. } = self else { return false };
        let is_near = |words: f64| (period as f64 / word_time / words - 1.0).abs() < RATE_TOLERANCE;
        is_near(1.0) || tap == Tap::Pixels && (is_near(0.5) || is_near(2.0))
    }

    pub(super) fn allow_clock(self, timing: ClockTiming) -> bool {
        match self {
            Buses::NotSearched => timing.period < SLOW_PERIOD_PS,
            Buses::Found { line_time, .. } => {
                let is_fast =
                    line_time.is_none_or(|line| timing.period as f64 * MIN_LINE_WORDS < line);
                self.have_rate(timing.period) || timing.has_lane_duty() && is_fast
            }
            Buses::Absent => true,
        }
    }
}

/// The wires that the user named.
pub(super) struct GivenWires {
    pub clocks: Vec<NamedWire>,
    pub lanes: Vec<NamedWire>,
}

impl GivenWires {
    pub fn has_clock(&self, wire: Wire) -> bool {
        self.clocks.iter().any(|clock| clock.wire() == wire)
    }
}

/// The wires of a survey, classified for a link clock with one `period`.
pub(super) struct AtRate<'a> {
    pub survey: &'a Survey,
    pub given: &'a GivenWires,
    pub options: &'a Options,
    pub period: u64,
    /// The wires that toggle like a clock with `period`.
    periodic: FxHashMap<Wire, ClockTiming>,
    /// The wires that send varying words of seven slots, one word in each `period`.
    serial: FxHashSet<Wire>,
    /// True if no wire toggles within a word, so that `serial` instead has the wires that change
    /// only between words.
    pub has_only_slow_lanes: bool,
}

pub(super) fn is_same_rate(period: u64, other: u64) -> bool {
    other.abs_diff(period) <= period / RATE_DIVISOR
}

/// Every wire that toggles like a clock, with its timing. The top bit of a slot counter is left
/// out, unless the user named it as a clock.
pub(super) fn clock_timings(survey: &Survey, given: &GivenWires) -> Vec<(Wire, ClockTiming)> {
    let all =
        survey.activities().filter_map(|(wire, activity)| Some((wire, activity.clock_timing()?)));
    all.filter(|&(wire, _)| given.has_clock(wire) || !is_top_of_slot_counter(survey, wire))
        .collect()
}

/// True if `wire` looks like bit 2 of a counter with seven states. That bit has a 3:4 duty cycle,
/// as a clock lane may. For each of its edges, bit 1 has two edges and bit 0 has three.
fn is_top_of_slot_counter(survey: &Survey, wire: Wire) -> bool {
    let edges = |bit| survey.activity(Wire { bit, ..wire }).map_or(0, |activity| activity.edges);
    let has_share = |bit, times: u64| edges(bit).abs_diff(times * edges(2)) <= COUNTER_SLACK;
    wire.bit == 2 && has_share(1, 2) && has_share(0, 3)
}

impl<'a> AtRate<'a> {
    pub fn new(
        survey: &'a Survey,
        given: &'a GivenWires,
        options: &'a Options,
        clock_timings: &[(Wire, ClockTiming)],
        period: u64,
        buses: Buses,
    ) -> Self {
        let periodic =
            clock_timings.iter().copied().filter(|(_, timing)| is_same_rate(period, timing.period));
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
            periodic: periodic.collect(),
            serial: serial.map(|(wire, _)| wire).collect(),
            has_only_slow_lanes: false,
        };
        if matches!(buses, Buses::Absent) {
            at_rate.take_slow_lanes();
        }
        at_rate
    }

    /// Treats wires that change only between words as lanes. This applies only if no wire toggles
    /// within a word, few wires toggle, and one of them is a 4:3 clock. A black and white picture
    /// looks like that on a link whose DE is stuck.
    fn take_slow_lanes(&mut self) {
        self.has_only_slow_lanes = self.serial.is_empty()
            && self.given.lanes.is_empty()
            && self.lane_duty_clocks().next().is_some()
            && self.survey.toggling_wires() <= LINK_WIRES;
        if self.has_only_slow_lanes {
            let is_lane = |(wire, activity): &(Wire, &Activity)| {
                !self.periodic.contains_key(wire) && activity.fits(self.period)
            };
            self.serial = self.survey.activities().filter(is_lane).map(|(wire, _)| wire).collect();
        }
    }

    /// The timing of `wire`, if it toggles like a clock with this period.
    pub fn clock_timing(&self, wire: Wire) -> Option<ClockTiming> {
        self.periodic.get(&wire).copied()
    }

    /// True if `wire` toggles like a clock with this period, and its duty cycle is 4:3 or 3:4.
    pub fn has_lane_duty(&self, wire: Wire) -> bool {
        self.clock_timing(wire).is_some_and(ClockTiming::has_lane_duty)
    }

    pub fn lane_duty_clocks(&self) -> impl Iterator<Item = Wire> {
        self.periodic.iter().filter(|(_, timing)| timing.has_lane_duty()).map(|(wire, _)| *wire)
    }

    pub fn is_serial(&self, wire: Wire) -> bool {
        self.serial.contains(&wire)
    }

    pub fn has_serial(&self) -> bool {
        !self.serial.is_empty()
    }

    /// True if `wire` toggles at the bit rate, and is also idle at times. The bits of a counter,
    /// and registers on another clock, do not do both.
    pub fn looks_like_data_lane(&self, wire: Wire) -> bool {
        let is_at_bit_rate = |activity: &Activity| {
            activity.is_busy(self.period) && activity.is_at_slot_rate(self.period)
        };
        self.is_serial(wire)
            && self.has_been_idle(wire)
            && self.survey.activity(wire).is_some_and(is_at_bit_rate)
    }

    /// True if `wire` has been constant for several words, as a lane is in black blanking.
    pub fn has_been_idle(&self, wire: Wire) -> bool {
        self.survey.activity(wire).is_some_and(|activity| activity.has_been_idle(self.period))
    }

    pub fn edges(&self, wire: Wire) -> u64 {
        self.survey.activity(wire).map_or(0, |activity| activity.edges)
    }
}
