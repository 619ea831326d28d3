//! Lists the sets of signals that behave like serial pins, and ranks them.

use std::cmp::Reverse;
use std::collections::HashSet;

use lvdssim_link::{Channels, OptionSyntax};
use lvdssim_wave::Wire;

use super::clocks::{ClockFit, ClockLane};
use super::groups::Group;
use super::rate::{AtRate, Buses, GivenWires, clock_timings, is_same_rate};
use super::scope::{NamedWire, Scopes};
use crate::assumption::Assumption;
use crate::locate::survey::Survey;
use crate::locate::survey::recent::{ClockTiming, SLOW_PERIOD_PS};
use crate::names;
use crate::options::Options;
use crate::pins::{Order, Pins, channels_of};
use crate::text;

/// The maximum number of clock rates that are examined, and of clocks at each rate.
const MAX_RATES: usize = 8;
const MAX_CLOCKS: usize = 256;
/// If the high time is further than this many slots from half the period, a wire counts as a clock
/// only if it is named as one.
const UNNAMED_DUTY: f64 = 1.8;
/// A 4:3 duty cycle counts for an unnamed clock only if the clock has more than this many edges for
/// each irregular pulse.
const EDGES_PER_IRREGULAR_PULSE: u64 = 100;
/// If more wires than this toggle, some can look like a clock with lanes by chance.
const FEW_WIRES: usize = 32;
/// A clock that is this many times slower than the best candidate's ranks lower, because it may be
/// DE or a bit of a counter.
const SLOWER: u64 = 10;

/// The order in which candidates are tried. Each field takes priority over all later fields. No
/// field depends on whether the link is correct, so a good copy cannot hide broken pins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// True if the lanes are a whole family, and their clock is 4:3 or has a matching name.
    is_likely: bool,
    /// True if `is_likely` is true, or if at least the clock is 4:3.
    is_promising: bool,
    is_fast: bool,
    is_whole_family: bool,
    /// Of several copies of the lanes, the outermost copy is the pins.
    outerness: Reverse<usize>,
    has_two_clocks: bool,
    /// True if there are two channels, and they are not copies of each other.
    has_distinct_channels: bool,
    clock: ClockFit,
    /// True if some lane is constant for several words, as it is in black blanking.
    has_been_idle: bool,
    is_not_model: bool,
    is_named_as_pins: bool,
    /// A PLL starts before its serializers do. So of two equal clocks, the clock that starts later
    /// is the clock lane.
    has_late_clock: bool,
}

pub(super) struct Candidate {
    pub pins: Pins,
    pub rank: Rank,
    /// True if the clock is 4:3 or 3:4, which is rare outside a link.
    has_lane_duty: bool,
    /// True if the user named the clock, or if its name says that it is a clock.
    pub has_named_clock: bool,
    /// True if some lane toggles often enough to carry DE.
    pub is_busy: bool,
    /// True if some wire [looks like a data lane](AtRate::looks_like_data_lane).
    pub has_data_lane: bool,
    /// True if a match by chance is ruled out, by the names or because few wires toggle.
    pub is_significant: bool,
    /// See [`AtRate::has_only_slow_lanes`].
    pub has_only_slow_lanes: bool,
}

impl Candidate {
    /// True if the lanes are a whole family and the clock has the duty cycle of a clock lane.
    pub fn is_clear_match(&self) -> bool {
        self.rank.is_whole_family && self.has_lane_duty
    }

    /// True if the candidate must be a link, even in a design that has words and pixel buses.
    pub fn is_certain(&self) -> bool {
        self.is_clear_match()
            && self.has_named_clock
            && self.is_significant
            && self.pins.period < SLOW_PERIOD_PS
    }

    pub fn is_likely(&self) -> bool {
        self.rank.is_likely
    }

    /// True if the lanes are a whole family, are named as pins, and behave as lanes.
    pub fn is_named_port(&self) -> bool {
        self.rank.is_whole_family && self.has_data_lane && names::says_pin(self.pins.place())
    }
}

/// The candidates in `scopes`, the likeliest first.
pub(super) fn all(
    survey: &Survey,
    scopes: &Scopes,
    given: &GivenWires,
    options: &Options,
    buses: Buses,
) -> Vec<Candidate> {
    let clock_timings = clock_timings(survey, given);
    let is_clock = |(wire, timing): &&(Wire, ClockTiming)| {
        buses.allow_clock(*timing) && given.clocks.first().is_none_or(|clock| clock.wire() == *wire)
    };
    let mut clocks: Vec<&(Wire, ClockTiming)> = clock_timings.iter().filter(is_clock).collect();
    clocks.sort_by_cached_key(|(wire, timing)| {
        Reverse((timing.has_lane_duty(), survey.activity(*wire).map(|activity| activity.edges)))
    });
    let mut periods: Vec<u64> = Vec::new();
    for (_, ClockTiming { period, .. }) in clocks {
        if periods.len() < MAX_RATES && !periods.iter().any(|&other| is_same_rate(*period, other)) {
            periods.push(*period);
        }
    }
    let mut found = Vec::new();
    for period in periods {
        found.extend(
            AtRate::new(survey, given, options, &clock_timings, period, buses).candidates(scopes),
        );
    }
    let shortest = found.iter().map(|found| (!found.rank.is_promising, found.pins.period)).min();
    for candidate in &mut found {
        candidate.rank.is_fast =
            shortest.is_some_and(|(_, shortest)| candidate.pins.period / SLOWER < shortest);
    }
    found.sort_by_key(|candidate| Reverse(candidate.rank));
    let mut seen = HashSet::new();
    found.retain(|found| seen.insert(found.pins.all().map(|pin| pin.wire).collect::<Vec<_>>()));
    found
}

impl AtRate<'_> {
    fn candidates(&self, scopes: &Scopes) -> Vec<Candidate> {
        if !self.has_serial() && self.given.lanes.is_empty() {
            return Vec::new();
        }
        let near = self.likeliest(scopes);
        let wires: Vec<&NamedWire> = near.iter().flatten().collect();
        let (periodic, non_periodic) = self.possible_clocks(&wires);
        let mut groups = match &self.given.lanes[..] {
            [] => self.groups(&near),
            lanes => vec![Group::given(with_pairs(lanes, &wires))],
        };
        if self.given.lanes.is_empty() && self.survey.toggling_wires() > FEW_WIRES {
            // Registers on a slower clock change only in every second or third slot, and are not
            // lanes.
            groups.retain(|group| {
                let mut lanes =
                    group.lanes.iter().filter_map(|lane| self.survey.activity(lane.wire()));
                lanes.any(|lane| lane.is_at_slot_rate(self.period))
            });
        }

        let mut found: Vec<(&Group, Candidate)> = Vec::new();
        for group in &groups {
            if !self.given.clocks.is_empty() {
                let clocks = with_pairs(&self.given.clocks, &wires);
                let clock = self.clock_lane(&clocks[0], group);
                found.extend(self.candidate(group, &clocks, &clock).map(|link| (group, link)));
                continue;
            }
            let equals = self.clock_lanes(group, &periodic);
            for clock in &equals {
                let clocks = self.with_second(group, clock.wire, &periodic, &non_periodic);
                if let Some(mut link) = self.candidate(group, &clocks, clock) {
                    let others = equals.iter().map(|other| other.wire);
                    // A wire with the name of the clock lane may be that lane, with a wrong duty.
                    let named = periodic.iter().copied().filter(|other| {
                        clock.fit.is_unrelated()
                            && self.clock_fit(other, &group.lanes[0]).is_named_in_scope
                    });
                    let syntax = self.options.syntax;
                    note_other_clocks(&mut link.pins, clock.wire, others.chain(named), syntax);
                    found.push((group, link));
                }
            }
        }
        let linked: Vec<&Group> = found.iter().map(|(group, _)| *group).collect();
        found.retain(|(group, _)| !linked.iter().any(|whole| group.is_half_of(whole)));
        found.into_iter().map(|(_, link)| link).collect()
    }

    /// Returns the periodic `wires`, and the non-periodic `wires` that may be a broken second
    /// clock. A broken clock is recognized by its name, or by the bus that it is in.
    fn possible_clocks<'a>(
        &self,
        wires: &[&'a NamedWire],
    ) -> (Vec<&'a NamedWire>, Vec<&'a NamedWire>) {
        let (mut periodic, mut non_periodic): (Vec<&NamedWire>, Vec<&NamedWire>) =
            wires.iter().partition(|wire| self.clock_timing(wire.wire()).is_some());
        if periodic.len() > MAX_CLOCKS {
            periodic.sort_by_cached_key(|clock| Reverse(self.clock_fit(clock, clock)));
            periodic.truncate(MAX_CLOCKS);
        }
        let stems: HashSet<String> =
            periodic.iter().map(|clock| names::stem(&clock.name)).collect();
        non_periodic.retain(|wire| {
            !wire.name.contains('[')
                || names::says_clock(&wire.name)
                || stems.contains(&names::stem(&wire.name))
        });
        non_periodic.truncate(4 * MAX_CLOCKS);
        (periodic, non_periodic)
    }

    /// Makes a candidate from `group` and its `clocks`. `best` is the clock that was chosen first.
    fn candidate(
        &self,
        group: &Group,
        clocks: &[NamedWire],
        best: &ClockLane,
    ) -> Option<Candidate> {
        let first = &group.lanes[0];
        let mut periodic = clocks.iter().enumerate();
        let (lead, timing) =
            periodic.find_map(|(at, clock)| Some((at, self.clock_timing(clock.wire())?)))?;
        let clock = &clocks[lead];
        let has_named_clock = !self.given.clocks.is_empty()
            || names::says_clock(&clock.name)
            || names::is_clock_of(&clock.name, &first.name);
        if !group.allows_clock(clock)
            || !has_named_clock && timing.distance_from_half_duty() > UNNAMED_DUTY
        {
            return None;
        }
        let activity = self.survey.activity(clock.wire())?;
        let is_steady = self.period < SLOW_PERIOD_PS
            && EDGES_PER_IRREGULAR_PULSE * activity.irregular < activity.edges;
        let has_lane_duty = timing.has_lane_duty() && (has_named_clock || is_steady);
        let lanes = || group.lanes.iter().map(NamedWire::wire);
        let has_data_lane = lanes().any(|lane| self.looks_like_data_lane(lane));
        let is_dual = channels_of(group.lanes.len()) == Channels::Two;
        let signatures: Vec<u64> = lanes().map(|lane| self.survey.signature(lane)).collect();
        let (odd, even) = signatures.split_at(signatures.len() / 2);
        let is_likely =
            group.is_whole_family && (has_lane_duty || has_data_lane && best.fit.is_named_in_scope);
        let rank = Rank {
            is_likely,
            is_promising: is_likely || has_lane_duty,
            is_fast: true,
            is_whole_family: group.is_whole_family,
            outerness: Reverse(first.depth()),
            has_two_clocks: clocks.len() > 1,
            has_distinct_channels: is_dual && odd != even,
            clock: best.fit,
            has_been_idle: lanes().any(|lane| self.has_been_idle(lane)),
            is_not_model: !names::says_model(&first.pin.path),
            is_named_as_pins: names::says_pin(&first.name),
            has_late_clock: best.starts_late,
        };
        let mut activities = lanes().filter_map(|lane| self.survey.activity(lane));
        Some(Candidate {
            pins: self.pins(group, clocks, lead, timing),
            rank,
            has_lane_duty,
            has_named_clock,
            is_busy: activities.any(|lane| lane.is_busy(self.period)),
            has_data_lane,
            is_significant: self.survey.toggling_wires() <= FEW_WIRES
                || names::says_pin(&first.name)
                || has_named_clock
                    && names::shared_start(&clock.name, &first.name) >= names::SHARED_PREFIX,
            has_only_slow_lanes: self.has_only_slow_lanes,
        })
    }

    /// The pins of `group` and `clocks`. `timing` is that of the clock at index `lead`.
    pub fn pins(
        &self,
        group: &Group,
        clocks: &[NamedWire],
        lead: usize,
        timing: ClockTiming,
    ) -> Pins {
        let list = |wires: &[NamedWire]| wires.iter().map(|wire| wire.pin.clone()).collect();
        let order = match (channels_of(group.lanes.len()), group.order) {
            (Channels::One, Order::Lanes) => Order::Full,
            (_, order) => order,
        };
        let lanes = text::count(group.lanes.len() as u64, "lane");
        let serial = group.lanes.iter().filter(|lane| self.is_serial(lane.wire())).count();
        let verb = if serial == 1 { "sends" } else { "send" };
        let clock = &clocks[lead].pin.path;
        let mut evidence = vec![
            format!("{clock} is a steady clock, high for {:.1} slots of 7", timing.high),
            format!("{serial} of the {lanes} {verb} varying words in the slots of that clock"),
        ];
        if group.is_whole_family {
            evidence.push("the lanes are a complete set of signals with matching names".into());
        }
        Pins { lead, evidence, ..Pins::new(list(clocks), list(&group.lanes), timing.period, order) }
    }
}

/// Records that `chosen` is a guess, if one of the `others` is not a clock of `pins`.
fn note_other_clocks<'a>(
    pins: &mut Pins,
    chosen: &NamedWire,
    others: impl Iterator<Item = &'a NamedWire>,
    syntax: OptionSyntax,
) {
    let is_used = |wire: Wire| pins.clocks.iter().any(|clock| clock.wire == wire);
    let others = others.filter(|other| !is_used(other.wire()));
    let others = text::list(others.map(|other| other.pin.path.clone()));
    if !others.is_empty() {
        let note = format!(
            "the choice of {} as the clock lane, instead of {others}, is a guess; state it with {}",
            chosen.pin.path,
            syntax.option("clock")
        );
        pins.assume(Assumption::new(Assumption::CLOCK, "signal names and timing", "clock"), note);
    }
}

/// Returns `named`, with each wire's N attached if `wires` has that pair.
fn with_pairs(named: &[NamedWire], wires: &[&NamedWire]) -> Vec<NamedWire> {
    let known = |one: &NamedWire| wires.iter().find(|wire| wire.pin.path == one.pin.path).copied();
    named.iter().map(|one| known(one).unwrap_or(one).clone()).collect()
}
