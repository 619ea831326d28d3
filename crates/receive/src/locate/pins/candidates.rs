//! Sets of signals that behave like serial pins, the likeliest first.

use std::cmp::Reverse;
use std::collections::HashSet;

use lvdssim_link::Channels;
use lvdssim_wave::Wire;

use super::clocks::{ClockFit, ClockLane};
use super::groups::Group;
use super::rate::{AtRate, Buses, Chosen, beats, is_same_rate};
use super::scope::{Named, Scopes};
use crate::assumption::Assumption;
use crate::locate::survey::Survey;
use crate::locate::survey::recent::{Beat, SLOW};
use crate::names;
use crate::options::Options;
use crate::pins::{Order, Pins, channels_of};
use crate::text;

/// The clock rates that are examined, and the clocks of each.
const MAX_RATES: usize = 8;
const MAX_CLOCKS: usize = 256;
/// The slots from even duty past which a clock needs its name to count.
const UNNAMED_DUTY: f64 = 1.8;
/// A clock with no telling name is plainly one only with at most one irregular pulse in this many.
const SHAPED_STRAYS: u64 = 100;
/// Among more wires than this that move, chance can give a clock with lanes beside it.
const FEW_WIRES: usize = 32;
/// DE, or a bit of a counter, can pass for a clock that is this many times slower than the link's.
const SLOWER: u64 = 10;

/// The order in which candidates are tried. An earlier field outweighs all later ones. None of them
/// depends on whether the link is sound, so a good copy cannot hide broken pins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// Whether the lanes are a whole family, and their clock is 4:3 or is named as theirs.
    is_likely: bool,
    /// Whether they are that, or at least their clock is 4:3.
    is_promising: bool,
    is_fast: bool,
    is_whole_family: bool,
    /// The outermost copy is the pins.
    outerness: Reverse<usize>,
    has_two_clocks: bool,
    /// Whether there are two channels, and one is no copy of the other.
    has_distinct_channels: bool,
    clock: ClockFit,
    /// Whether some lane rests, as it does in black blanking.
    rests: bool,
    is_not_model: bool,
    is_named_as_pins: bool,
    /// A PLL runs before its serializers do, so of two equal clocks the later one is the lane.
    has_late_clock: bool,
}

pub(super) struct Candidate {
    pub pins: Pins,
    pub rank: Rank,
    /// Whether the clock is 4:3 or 3:4, which hardly anything but a link has.
    is_shaped: bool,
    /// Whether the user, or the clock's name, says that it is a clock.
    pub has_named_clock: bool,
    /// Whether some lane is busy enough to carry DE.
    pub is_busy: bool,
    /// Whether some lane [looks like one](AtRate::looks_like_data_lane).
    pub has_data_lane: bool,
    /// Whether the names, or the lack of other signals, rule out chance.
    pub is_significant: bool,
    /// See [`AtRate::has_only_slow_lanes`].
    pub has_only_slow_lanes: bool,
}

impl Candidate {
    /// Whether it looks just like a link.
    pub fn is_clear_match(&self) -> bool {
        self.rank.is_whole_family && self.is_shaped
    }

    /// Whether it can be nothing else, even in a design that has words and pixel buses.
    pub fn is_certain(&self) -> bool {
        self.is_clear_match()
            && self.has_named_clock
            && self.is_significant
            && self.pins.period < SLOW
    }

    pub fn is_likely(&self) -> bool {
        self.rank.is_likely
    }

    /// Whether the lanes are a whole family that is named as pins, and behave as lanes.
    pub fn is_named_port(&self) -> bool {
        self.rank.is_whole_family && self.has_data_lane && names::says_pin(self.pins.place())
    }
}

/// The candidates in `scopes`, the likeliest first.
pub(super) fn all(
    survey: &Survey,
    scopes: &Scopes,
    given: &Chosen,
    options: &Options,
    buses: Buses,
) -> Vec<Candidate> {
    let beats = beats(survey, given);
    let is_clock = |(wire, beat): &&(Wire, Beat)| {
        buses.allow_clock(*beat) && given.clocks.first().is_none_or(|clock| clock.wire() == *wire)
    };
    let mut clocks: Vec<&(Wire, Beat)> = beats.iter().filter(is_clock).collect();
    clocks.sort_by_cached_key(|(wire, beat)| {
        Reverse((beat.is_shaped(), survey.activity(*wire).map(|activity| activity.edges)))
    });
    let mut periods: Vec<u64> = Vec::new();
    for (_, Beat { period, .. }) in clocks {
        if periods.len() < MAX_RATES && !periods.iter().any(|&other| is_same_rate(*period, other)) {
            periods.push(*period);
        }
    }
    let mut found = Vec::new();
    for period in periods {
        found.extend(AtRate::new(survey, given, options, &beats, period, buses).candidates(scopes));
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
        let wires: Vec<&Named> = near.iter().flatten().collect();
        let (ticking, quiet) = self.possible_clocks(&wires);
        let mut groups = match &self.given.lanes[..] {
            [] => self.groups(&near),
            lanes => vec![Group::given(with_pairs(lanes, &wires))],
        };
        if self.given.lanes.is_empty() && self.survey.moving_wires() > FEW_WIRES {
            // The registers of a slower clock keep to every second or third slot.
            groups.retain(|group| {
                let mut lanes =
                    group.lanes.iter().filter_map(|lane| self.survey.activity(lane.wire()));
                lanes.any(|lane| lane.has_odd_pulse(self.period))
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
            let equals = self.clock_lanes(group, &ticking);
            for clock in &equals {
                let clocks = self.with_second(group, clock.wire, &ticking, &quiet);
                if let Some(mut link) = self.candidate(group, &clocks, clock) {
                    note_other_clocks(&mut link.pins, clock, &equals);
                    found.push((group, link));
                }
            }
        }
        let linked: Vec<&Group> = found.iter().map(|(group, _)| *group).collect();
        found.retain(|(group, _)| !linked.iter().any(|whole| group.is_half_of(whole)));
        found.into_iter().map(|(_, link)| link).collect()
    }

    /// Those of `wires` that tick, and those that do not but may be a second clock that is broken.
    /// Such a clock is known by its name, or by the bus that it is on.
    fn possible_clocks<'a>(&self, wires: &[&'a Named]) -> (Vec<&'a Named>, Vec<&'a Named>) {
        let (mut ticking, mut quiet): (Vec<&Named>, Vec<&Named>) =
            wires.iter().partition(|wire| self.beat(wire.wire()).is_some());
        if ticking.len() > MAX_CLOCKS {
            ticking.sort_by_cached_key(|clock| Reverse(self.clock_fit(clock, clock)));
            ticking.truncate(MAX_CLOCKS);
        }
        let stems: HashSet<String> = ticking.iter().map(|clock| names::stem(&clock.name)).collect();
        quiet.retain(|wire| {
            !wire.name.contains('[')
                || names::says_clock(&wire.name)
                || stems.contains(&names::stem(&wire.name))
        });
        quiet.truncate(4 * MAX_CLOCKS);
        (ticking, quiet)
    }

    /// `group` with its `clocks`, of which `best` was chosen first.
    fn candidate(&self, group: &Group, clocks: &[Named], best: &ClockLane) -> Option<Candidate> {
        let first = &group.lanes[0];
        let mut ticking = clocks.iter().enumerate();
        let (lead, beat) = ticking.find_map(|(at, clock)| Some((at, self.beat(clock.wire())?)))?;
        let clock = &clocks[lead];
        let has_named_clock = !self.given.clocks.is_empty()
            || names::says_clock(&clock.name)
            || names::is_clock_of(&clock.name, &first.name);
        let is_from_family = group.clocks.is_empty() || group.clocks.contains(&clock.wire());
        if !is_from_family || !has_named_clock && beat.off_even() > UNNAMED_DUTY {
            return None;
        }
        let activity = self.survey.activity(clock.wire())?;
        let is_steady = self.period < SLOW && SHAPED_STRAYS * activity.irregular < activity.edges;
        let is_shaped = beat.is_shaped() && (has_named_clock || is_steady);
        let lanes = || group.lanes.iter().map(Named::wire);
        let has_data_lane = lanes().any(|lane| self.looks_like_data_lane(lane));
        let is_dual = channels_of(group.lanes.len()) == Channels::Two;
        let signatures: Vec<u64> = lanes().map(|lane| self.survey.signature(lane)).collect();
        let (odd, even) = signatures.split_at(signatures.len() / 2);
        let is_likely =
            group.is_whole_family && (is_shaped || has_data_lane && best.fit.is_named_beside);
        let rank = Rank {
            is_likely,
            is_promising: is_likely || is_shaped,
            is_fast: true,
            is_whole_family: group.is_whole_family,
            outerness: Reverse(first.depth()),
            has_two_clocks: clocks.len() > 1,
            has_distinct_channels: is_dual && odd != even,
            clock: best.fit,
            rests: lanes().any(|lane| self.rests(lane)),
            is_not_model: !names::says_model(&first.pin.path),
            is_named_as_pins: names::says_pin(&first.name),
            has_late_clock: best.starts_late,
        };
        let mut activities = lanes().filter_map(|lane| self.survey.activity(lane));
        Some(Candidate {
            pins: self.pins(group, clocks, lead, beat),
            rank,
            is_shaped,
            has_named_clock,
            is_busy: activities.any(|lane| lane.is_busy(self.period)),
            has_data_lane,
            is_significant: self.survey.moving_wires() <= FEW_WIRES
                || names::says_pin(&first.name)
                || has_named_clock
                    && names::shared_start(&clock.name, &first.name) >= names::SHARED_PREFIX,
            has_only_slow_lanes: self.has_only_slow_lanes,
        })
    }

    /// The link of `group` and `clocks`. The clock at index `lead` ticks with `beat`.
    pub fn pins(&self, group: &Group, clocks: &[Named], lead: usize, beat: Beat) -> Pins {
        let list = |wires: &[Named]| wires.iter().map(|wire| wire.pin.clone()).collect();
        let order = match (channels_of(group.lanes.len()), group.order) {
            (Channels::One, Order::Lanes) => Order::Full,
            (_, order) => order,
        };
        let lanes = text::count(group.lanes.len() as u64, "lane");
        let serial = group.lanes.iter().filter(|lane| self.is_serial(lane.wire())).count();
        let clock = &clocks[lead].pin.path;
        let mut evidence = vec![
            format!("{clock} ticks steadily, and is high for {:.1} slots of 7", beat.high),
            format!("of the {lanes}, {serial} have changing words on its slots"),
        ];
        if group.is_whole_family {
            evidence.push("the lanes are all the signals of their name".into());
        }
        Pins { lead, evidence, ..Pins::new(list(clocks), list(&group.lanes), beat.period, order) }
    }
}

/// Records that `chosen` is a guess, if any of its `equals` is not a clock of `pins`.
fn note_other_clocks(pins: &mut Pins, chosen: &ClockLane, equals: &[ClockLane]) {
    let is_used = |wire: Wire| pins.clocks.iter().any(|clock| clock.wire == wire);
    let others = equals.iter().filter(|other| !is_used(other.wire.wire()));
    let others = text::list(others.map(|other| other.wire.pin.path.clone()));
    if !others.is_empty() {
        let note = format!(
            "that the clock lane is {}, and not {others}, is a guess; state it with --clock",
            chosen.wire.pin.path
        );
        pins.assume(Assumption::new(Assumption::CLOCK, "signal names and timing", "clock"), note);
    }
}

/// `named`, each with the N that it has among `wires`.
fn with_pairs(named: &[Named], wires: &[&Named]) -> Vec<Named> {
    let known = |one: &Named| wires.iter().find(|wire| wire.pin.path == one.pin.path).copied();
    named.iter().map(|one| known(one).unwrap_or(one).clone()).collect()
}
