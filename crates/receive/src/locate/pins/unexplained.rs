//! Examines wires that look like the serial pins of a design, but were not found as a link. This
//! prevents an earlier stage, or an inner copy, from passing instead of broken pins.

use std::collections::HashSet;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Signal, Wave, Wire};

use super::groups::Group;
use super::rate::{AtRate, Buses, clock_timings};
use super::scope::{self, NamedWire};
use super::search::{SerialSearch, timebase};
use crate::error::Error;
use crate::locate::bus::SEPARATORS;
use crate::locate::clocked::candidate::Candidate;
use crate::locate::clocked::search::Found;
use crate::locate::families::Marks;
use crate::locate::nearest::Miss;
use crate::locate::other::Other;
use crate::locate::survey::{FIRST_ATTEMPT, NARROW, Survey};
use crate::names::{self, Word};
use crate::pins::{LANE_COUNTS, LaterFault, LaterStage, Order, Pin, Pins};
use crate::tap::Tap;
use crate::text;

/// The maximum number of scopes that are examined, and of signals in each scope.
const MAX_SCOPES: usize = 24;
const MAX_SIGNALS: usize = 512;

pub(crate) enum Unexplained {
    /// The wires are certainly the pins, and are judged as the link.
    Link(Box<Pins>, Vec<Other>),
    /// The wires send serial words, but have no clock lane.
    Unclocked(Miss),
    /// The earlier stage is judged, with a finding about these wires.
    Stage(LaterStage),
}

/// How a set of lanes behaves.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Behavior {
    /// The lanes are `z`, as they are if the serializer has no simulation model.
    Floating,
    Unknown,
    Constant,
    /// The lanes change every two or four slots, as the inputs of a DDR cell do.
    Geared,
    AtBitRate,
    Other,
}

/// How clearly the names of a set of wires say that they are a panel's lanes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Naming {
    None,
    /// A name such as `tx`, which other ports have too.
    Vague,
    Clear,
}

impl SerialSearch<'_> {
    /// Examines the wires that may be the pins after the last stage in `found`.
    pub fn unexplained(&self, wave: &Wave, survey: &Survey, found: &Found) -> Option<Unexplained> {
        let &Candidate { pins: ref stage, word_time, .. } = found.outermost().first()?;
        let stages = found.words.iter().chain(&found.pixels).filter(|stage| stage.is_video());
        let signals = stage.signals().chain(stages.flat_map(|stage| stage.pins.signals()));
        let used: HashSet<Wire> = signals.flat_map(|pin| pin.wires()).collect();
        let clock_timings = clock_timings(survey, &self.chosen);
        let buses = Buses::Found { tap: stage.tap, word_time, line_time: None };
        let lane_clock = clock_timings
            .iter()
            .find(|(_, timing)| timing.has_lane_duty() && buses.have_rate(timing.period));
        // A link of two channels sends one word for every two pixels.
        let of_two_channels = (stage.tap == Tap::Pixels).then_some(2.0 * word_time);
        let periods = [word_time].into_iter().chain(of_two_channels).map(|time| time as u64);
        let periods = lane_clock.map(|(_, timing)| timing.period).into_iter().chain(periods);
        let rates: Vec<AtRate> = periods
            .map(|period| {
                AtRate::new(survey, &self.chosen, self.options, &clock_timings, period, buses)
            })
            .collect();

        let lane_families = self.lane_families(&rates[0], stage, &used);
        if let Some(mut pins) = lane_families.iter().find_map(LaneFamily::link) {
            pins.time = timebase(wave, self.options, pins.period);
            let (pins, others) = self.outermost_copy(pins, Vec::new(), survey);
            return Some(Unexplained::Link(pins.into(), others));
        }
        let unclocked = rates.iter().find_map(|rate| self.unclocked(rate, stage));
        let later = || lane_families.iter().find_map(|family| family.later_stage(stage));
        unclocked.map(Unexplained::Unclocked).or_else(|| later().map(Unexplained::Stage))
    }

    /// For a receiver of `input`, finds output pins that never toggle. A bridge should send its
    /// picture on those pins.
    pub fn idle_output(&self, wave: &mut Wave, input: &Pins) -> Result<Option<LaterStage>, Error> {
        let used: HashSet<Wire> = input.signals().map(|pin| pin.wire).collect();
        let is_idle_output = |family: &&LaneFamily| {
            let name = &family.group.lanes[0].name;
            matches!(family.behavior, Behavior::Constant | Behavior::Unknown)
                && names::says(name, &[Word::Tx, Word::Output, Word::Panel])
                && !names::says_input(name)
        };
        let find = |survey: &Survey| {
            let rate = self.at_rate_of(input, survey);
            let lane_families = self.lane_families(&rate, input, &used);
            lane_families.iter().filter(is_idle_output).find_map(|family| family.later_stage(input))
        };
        let mut survey = Survey::new(self.wires(), std::iter::empty());
        survey.read_until(wave, FIRST_ATTEMPT, |survey| find(survey).is_none())?;
        Ok(find(&survey))
    }

    /// Returns the wires further out than `link` that are named as a panel's lanes, or `link` if
    /// there are none. Such wires are the pins even if they are broken. If they cannot replace
    /// `link`, they are recorded in `link` as a later stage, which gives a finding.
    pub(super) fn named_outer_pins(&self, mut link: Pins, survey: &Survey) -> Pins {
        let is_port = link.lanes[0].n_wire.is_some()
            || names::says_pin(link.name())
            || names::says(link.name(), &[Word::Panel, Word::Rx]);
        let is_outside = |family: &&LaneFamily| {
            let first = &family.group.lanes[0];
            let is_named = match family.behavior {
                Behavior::Geared => false,
                Behavior::Floating => family.clock_runs(),
                Behavior::Constant | Behavior::Unknown => family.naming > Naming::None,
                Behavior::AtBitRate | Behavior::Other => family.naming == Naming::Clear,
            };
            is_named
                && first.depth() + usize::from(is_port) <= link.depth()
                && names::fits_lane(&first.name)
                && !names::says_input(&first.name)
        };
        let used = link.lanes.iter().flat_map(|lane| lane.wires().chain(lane.n_wire)).collect();
        let rate = self.at_rate_of(&link, survey);
        let lane_families = self.lane_families(&rate, &link, &used);
        let Some(outer) = lane_families.iter().find(is_outside) else { return link };

        let lanes: Vec<Pin> = outer.group.lanes.iter().map(|lane| lane.pin.clone()).collect();
        let clock = outer.named_clock.as_ref().or(outer.nearby_clock.as_ref());
        if let Some(clock) = clock
            && lanes.len() == link.lanes.len()
        {
            let evidence = vec![format!(
                "these signals are named as a panel's lanes, and are further out than the link at \
                 {}",
                link.place()
            )];
            return Pins { clocks: vec![clock.pin.clone()], lanes, lead: 0, evidence, ..link };
        }
        let has_dead_clock_among_lanes = lanes.len() == link.lanes.len() + link.clocks.len();
        let unclear = || has_dead_clock_among_lanes.then(|| outer.stage(LaterFault::Unclear));
        link.later.extend(outer.later_stage(&link).or_else(unclear));
        link
    }

    fn at_rate_of<'a>(&'a self, link: &Pins, survey: &'a Survey) -> AtRate<'a> {
        let clock_timings = clock_timings(survey, &self.chosen);
        AtRate::new(
            survey,
            &self.chosen,
            self.options,
            &clock_timings,
            link.period,
            Buses::NotSearched,
        )
    }

    /// Finds lanes that send words at `rate`, but have no clock lane at that rate.
    fn unclocked(&self, rate: &AtRate, stage: &Pins) -> Option<Miss> {
        let groups = rate.has_serial().then(|| rate.groups(&rate.likeliest(&self.scopes)))?;
        let group = groups.into_iter().find(|group| {
            let toggling = group.lanes.iter().filter(|lane| rate.looks_like_data_lane(lane.wire()));
            let first = &group.lanes[0];
            let toggling = toggling.count();
            let is_named = names::says_pin(&first.pin.path);
            let is_outside = first.depth() + usize::from(!group.is_whole_family) <= stage.depth();
            group.is_whole_family && is_named && toggling > 0
                || is_outside && toggling >= LANE_COUNTS[0]
        })?;
        let signals: Vec<String> = group.lanes.into_iter().map(|lane| lane.pin.path).collect();
        let why = format!(
            "{} send seven bits for each word of the design, but no clock lane runs at their rate",
            text::list(signals.iter().cloned())
        );
        Some(Miss { tap: Tap::Pins, signals, why })
    }

    /// Lists the families of three to ten wires that may be lanes, outermost first. A family counts
    /// if it or its scope is named as a link, or if its scope has a 4:3 clock or a dead clock.
    fn lane_families<'a>(
        &self,
        rate: &'a AtRate,
        stage: &Pins,
        used: &HashSet<Wire>,
    ) -> Vec<LaneFamily<'a>> {
        // If a file has only one 4:3 clock, that may be the divided clock of the words or pixels,
        // and not a clock lane.
        let signature = |wire| rate.survey.signature(wire);
        let is_only_clock = |clock: &Pin| {
            rate.lane_duty_clocks().all(|other| signature(other) == signature(clock.wire))
        };
        let is_explained = stage.tap != Tap::Pins && stage.clocks.iter().any(is_only_clock);
        let is_clock_lane = |wire: Wire| !is_explained && rate.has_lane_duty(wire);
        let has_clock_lane = |signal: &Signal| {
            (0..signal.width()).any(|bit| is_clock_lane(Wire { net: signal.net(), bit }))
        };
        let is_dead_clock = |signal: &Signal| {
            stage.tap != Tap::Pins
                && rate.survey.activity(Wire { net: signal.net(), bit: 0 }).is_none()
                && names::says_clock(signal.name())
        };
        let mut scopes: Vec<(&str, Vec<&Signal>)> = Vec::new();
        for (path, signals) in &self.scopes {
            let mut narrow = signals.clone();
            narrow.retain(|signal| signal.width() <= NARROW && signal.width() as usize != SLOTS);
            if !is_link_scope(path)
                && !narrow.iter().any(|signal| has_clock_lane(signal) || is_dead_clock(signal))
            {
                narrow.retain(|signal| {
                    names::says_link(signal.name()) || is_panel_pin(signal.name())
                });
            }
            narrow.truncate(MAX_SIGNALS);
            scopes.extend((!narrow.is_empty()).then_some((*path, narrow)));
        }
        scopes.sort_by_key(|(path, _)| path.matches(SEPARATORS).count());

        let mut found = Vec::new();
        for (path, signals) in scopes.iter().take(MAX_SCOPES) {
            let wires = scope::wires(signals, rate.survey);
            let first = found.len();
            let families =
                [Marks::Numbers, Marks::Alphabet].map(|marks| scope::families(&wires, marks));
            for mut lanes in families.into_iter().flatten() {
                lanes.retain(|lane| !is_clock_lane(lane.wire()));
                let is_free = lanes.iter().all(|lane| !used.contains(&lane.wire()));
                if is_free && LANE_COUNTS.contains(&lanes.len()) {
                    found.push(LaneFamily::new(rate, path, &lanes, &wires, &is_clock_lane));
                }
            }
            // If some lanes in the scope float, the 4:3 clock belongs to those lanes, and is no
            // evidence for the other families.
            if found[first..].iter().any(|family| family.behavior == Behavior::Floating) {
                for family in &mut found[first..] {
                    family.nearby_clock = None;
                }
            }
        }
        found
    }
}

/// True if `name` looks like one wire of a pair that goes to a panel, such as `lcd_clk_p`.
fn is_panel_pin(name: &str) -> bool {
    names::says(name, &[Word::Panel]) && names::says(name, &[Word::Positive, Word::Negative])
}

fn is_link_scope(path: &str) -> bool {
    names::says_link(path.rsplit(SEPARATORS).next().unwrap_or_default())
}

/// A family of wires that may be lanes, with the possible clock lanes in their scope.
struct LaneFamily<'a> {
    rate: &'a AtRate<'a>,
    group: Group,
    behavior: Behavior,
    naming: Naming,
    /// The wire that is named as the clock lane of these lanes, whatever its behavior.
    named_clock: Option<NamedWire>,
    /// A wire in the same scope that behaves as a clock lane.
    nearby_clock: Option<NamedWire>,
}

impl<'a> LaneFamily<'a> {
    fn new(
        rate: &'a AtRate,
        scope: &str,
        lanes: &[&NamedWire],
        beside: &[NamedWire],
        is_clock_lane: &dyn Fn(Wire) -> bool,
    ) -> LaneFamily<'a> {
        let name = &lanes[0].name;
        let others = || beside.iter().filter(|wire| lanes.iter().all(|lane| lane.pin != wire.pin));
        let is_named_clock = |wire: &&NamedWire| {
            let has_prefix = names::shared_start(&wire.name, name) >= names::SHARED_PREFIX;
            names::is_clock_of(&wire.name, name)
                || names::says_clock(&wire.name)
                    && (has_prefix || !names::says_link(name) && names::fits_lane(&wire.name))
        };
        let named_clock = others().filter(is_named_clock).min_by_key(|wire| {
            (!rate.has_lane_duty(wire.wire()), rate.survey.activity(wire.wire()).is_some())
        });
        let has_clock_lane_of_its_name = named_clock.is_some_and(|clock| {
            is_clock_lane(clock.wire()) && names::is_clock_of(&clock.name, name)
        });
        let fits_lane = names::fits_lane(name);
        let naming = if fits_lane && (names::says(name, &[Word::Lvds]) || is_panel_pin(name)) {
            Naming::Clear
        } else if fits_lane && (is_link_scope(scope) || has_clock_lane_of_its_name)
            || names::says_link(name)
        {
            Naming::Vague
        } else {
            Naming::None
        };
        let is_numbered = !names::numbers(name).is_empty();
        let order = if is_numbered { Order::Lanes } else { Order::Unknown };
        LaneFamily {
            rate,
            group: Group {
                order,
                ..Group::given(lanes.iter().map(|&lane| lane.clone()).collect())
            },
            behavior: behavior(rate, lanes),
            naming,
            named_clock: named_clock.cloned(),
            nearby_clock: others().find(|wire| is_clock_lane(wire.wire())).cloned(),
        }
    }

    /// Returns the lanes as a link, if they toggle, a clock lane runs in their scope, and either
    /// their names or their bit rate show that they are lanes.
    fn link(&self) -> Option<Pins> {
        let first = &self.group.lanes[0].name;
        let is_named = names::says_link(first) && names::fits_lane(first);
        let named_clock =
            self.named_clock.as_ref().filter(|clock| self.rate.has_lane_duty(clock.wire()));
        let clock = match self.behavior {
            Behavior::AtBitRate => named_clock.or(self.nearby_clock.as_ref())?,
            Behavior::Other if is_named => named_clock?,
            _ => return None,
        };
        let timing = self.rate.clock_timing(clock.wire())?;
        Some(self.rate.pins(&self.group, std::slice::from_ref(clock), 0, timing))
    }

    /// True if the wires are named as lanes, and their clock lane runs. A running clock shows that
    /// the simulator has a model of the output cells.
    fn clock_runs(&self) -> bool {
        let has_lane_duty = |clock: &NamedWire| self.rate.has_lane_duty(clock.wire());
        self.naming > Naming::None && self.named_clock.as_ref().is_some_and(has_lane_duty)
    }

    fn later_stage(&self, stage: &Pins) -> Option<LaterStage> {
        let survey = self.rate.survey;
        let first = &self.group.lanes[0];
        let clock = self.named_clock.as_ref().map(NamedWire::wire);
        let is_named = self.naming > Naming::None;
        let clock_runs = self.clock_runs();
        let has_dead_clock = clock.is_some_and(|clock| survey.activity(clock).is_none());
        let is_named_pair = is_named && first.pin.n_wire.is_some();
        // At the depth of the stage itself, a divided clock and any counter would look like pins
        // too. So the name must then say that the wires are pins.
        let is_outside = first.depth() < stage.depth()
            || first.depth() == stage.depth() && names::says_pin(&first.name);
        let is_dead = matches!(self.behavior, Behavior::Constant | Behavior::Unknown);
        let is_beside_clock_lane = self.nearby_clock.is_some()
            && (names::fits_lane(&first.name) || self.group.order == Order::Unknown)
            && (is_dead || !names::says(&first.name, &[Word::Primary, Word::Index]));
        let is_beside_dead_clock = is_dead
            && has_dead_clock
            && names::fits_lane(&first.name)
            && !names::says(&first.name, &[Word::Filler, Word::Rx, Word::Primary]);
        let is_like_port = is_outside && (is_beside_clock_lane || is_beside_dead_clock);
        let fault = match self.behavior {
            Behavior::Floating if clock_runs => LaterFault::Stuck { is_sure: false },
            Behavior::Floating | Behavior::Geared => return None,
            Behavior::Unknown if clock_runs || is_named && has_dead_clock || is_named_pair => {
                LaterFault::Unknown { is_sure: clock_runs }
            }
            Behavior::Constant if clock_runs || is_named && has_dead_clock => {
                LaterFault::Stuck { is_sure: clock_runs }
            }
            _ if is_like_port || self.naming == Naming::Clear && clock.is_some() => {
                LaterFault::Unclear
            }
            _ => return None,
        };
        Some(self.stage(fault))
    }

    fn stage(&self, fault: LaterFault) -> LaterStage {
        let paths = self.group.lanes.iter().map(|lane| lane.pin.path.clone()).collect();
        LaterStage { tap: Tap::Pins, paths, fault }
    }
}

fn behavior(rate: &AtRate, lanes: &[&NamedWire]) -> Behavior {
    let survey = rate.survey;
    let wires = lanes.iter().map(|lane| lane.wire());
    let toggling: Vec<_> = wires.clone().filter_map(|wire| survey.activity(wire)).collect();
    let is_geared = |step: u64| step > 1 && step < SLOTS as u64;
    if wires.clone().all(|wire| survey.floats(wire)) && toggling.is_empty() {
        Behavior::Floating
    } else if wires.clone().all(|wire| survey.level(wire).is_none()) {
        Behavior::Unknown
    } else if toggling.is_empty() {
        Behavior::Constant
    } else if wires.clone().any(|wire| rate.looks_like_data_lane(wire)) {
        Behavior::AtBitRate
    } else if toggling.iter().any(|lane| lane.step(rate.period).is_some_and(is_geared)) {
        Behavior::Geared
    } else {
        Behavior::Other
    }
}
