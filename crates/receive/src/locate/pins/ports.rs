//! Lists the sets of wires that may be a design's pins, even if they carry no valid link. Decides
//! which set must be reported as a later stage.

use std::collections::HashSet;

use lvdssim_link::{MAX_LANES, SLOTS};
use lvdssim_wave::{Signal, Wire};

use super::groups::Group;
use super::rate::AtRate;
use super::scope::{self, NamedWire, Scopes};
use crate::locate::bus::{SEPARATORS, is_within};
use crate::locate::families::Marks;
use crate::locate::survey::NARROW;
use crate::names::{self, Word};
use crate::pins::{LANE_COUNTS, LaterFault, LaterStage, Order, Pin, Pins};
use crate::tap::Tap;

/// The maximum number of scopes that are examined, and of signals in each scope.
const MAX_SCOPES: usize = 24;
const MAX_SIGNALS: usize = 512;

/// How a set of lanes behaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Behavior {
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

/// A family of wires that may be lanes, with the possible clock lanes in their scope.
pub(super) struct Port<'a> {
    rate: &'a AtRate<'a>,
    pub lanes: Vec<NamedWire>,
    pub behavior: Behavior,
    naming: Naming,
    /// The wire that is named as the clock lane of these lanes, whatever its behavior.
    pub named_clock: Option<NamedWire>,
    /// A wire in the same scope that behaves as a clock lane.
    pub nearby_clock: Option<NamedWire>,
}

impl AtRate<'_> {
    /// Lists the families of three to ten wires that have none of the `used` wires, outermost
    /// first. A family counts if it or its scope is named as a link, if its scope contains that of
    /// `stage`, or if its scope has a clock lane.
    pub fn ports(&self, scopes: &Scopes, stage: &Pins, used: &HashSet<Wire>) -> Vec<Port<'_>> {
        // If a file has only one 4:3 clock, that may be the divided clock of the words or pixels,
        // and not a clock lane.
        let signature = |wire| self.survey.signature(wire);
        let is_only_clock = |clock: &Pin| {
            self.lane_duty_clocks().all(|other| signature(other) == signature(clock.wire))
        };
        let is_explained = stage.tap != Tap::Pins && stage.clocks.iter().any(is_only_clock);
        let is_clock_lane = |wire: Wire| !is_explained && self.has_lane_duty(wire);
        let has_clock_lane = |signal: &&Signal| {
            (0..signal.width()).any(|bit| is_clock_lane(Wire { net: signal.net(), bit }))
        };
        let mut examined: Vec<(&str, Vec<&Signal>)> = Vec::new();
        for (path, signals) in scopes {
            let mut narrow = signals.clone();
            narrow.retain(|signal| signal.width() <= NARROW && signal.width() as usize != SLOTS);
            let is_around_stage =
                is_within(stage.scope(), path) || stage.tap != Tap::Pins && stage.scope() == *path;
            if !is_around_stage && !is_link_scope(path) && !narrow.iter().any(has_clock_lane) {
                narrow.retain(|signal| {
                    names::says_link(signal.name()) || is_panel_pin(signal.name())
                });
            }
            narrow.truncate(MAX_SIGNALS);
            examined.extend((!narrow.is_empty()).then_some((*path, narrow)));
        }
        examined.sort_by_key(|(path, _)| path.matches(SEPARATORS).count());

        let mut ports = Vec::new();
        for (_, signals) in examined.iter().take(MAX_SCOPES) {
            let wires = scope::wires(signals, self.survey);
            let first = ports.len();
            let families =
                [Marks::Numbers, Marks::Alphabet].map(|marks| self.families(&wires, marks));
            for mut lanes in families.into_iter().flatten() {
                lanes.retain(|lane| !is_clock_lane(lane.wire()));
                // Serial lanes may have another clock in a scope that is further out.
                let is_free = lanes.iter().all(|lane| {
                    !used.contains(&lane.wire())
                        || stage.tap == Tap::Pins && lane.depth() < stage.depth()
                });
                if is_free && LANE_COUNTS.contains(&lanes.len()) {
                    ports.push(Port::new(self, &lanes, &wires, &is_clock_lane));
                }
            }
            // If some lanes in the scope float, the 4:3 clock belongs to those lanes, and is no
            // evidence for the other families.
            if ports[first..].iter().any(|port| port.behavior == Behavior::Floating) {
                for port in &mut ports[first..] {
                    port.nearby_clock = None;
                }
            }
        }
        ports
    }
}

/// True if `name` looks like one wire of a pair that goes to a panel, such as `lcd_clk_p`.
fn is_panel_pin(name: &str) -> bool {
    names::says(name, &[Word::Panel]) && names::says(name, &[Word::Positive, Word::Negative])
}

fn is_link_scope(path: &str) -> bool {
    names::says_link(path.rsplit(SEPARATORS).next().unwrap_or_default())
}

impl<'a> Port<'a> {
    fn new(
        rate: &'a AtRate,
        lanes: &[&NamedWire],
        beside: &[NamedWire],
        is_clock_lane: &dyn Fn(Wire) -> bool,
    ) -> Port<'a> {
        let NamedWire { name, scope, .. } = lanes[0];
        let others = || beside.iter().filter(|wire| lanes.iter().all(|lane| lane.pin != wire.pin));
        let is_named_clock = |wire: &&NamedWire| {
            let has_prefix = names::shared_start(&wire.name, name) >= names::SHARED_PREFIX;
            names::is_clock_of(&wire.name, name)
                || names::says_clock(&wire.name)
                    && (has_prefix || !names::says_link(name) && names::fits_lane(&wire.name))
        };
        let named_clock = others().filter(is_named_clock).min_by_key(|wire| {
            let toggles = rate.survey.activity(wire.wire()).is_some();
            (!rate.has_lane_duty(wire.wire()), toggles, !names::is_clock_of(&wire.name, name))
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
        Port {
            rate,
            lanes: lanes.iter().map(|&lane| lane.clone()).collect(),
            behavior: behavior(rate, lanes),
            naming,
            named_clock: named_clock.cloned(),
            nearby_clock: others().find(|wire| is_clock_lane(wire.wire())).cloned(),
        }
    }

    pub fn is_dead(&self) -> bool {
        matches!(self.behavior, Behavior::Constant | Behavior::Unknown)
    }

    /// True if the names are enough to show that the wires are a panel's lanes. Wires that toggle
    /// need clearer names than dead wires do, because they may have another use.
    pub fn is_named_as_pins(&self) -> bool {
        let is_named = match self.behavior {
            Behavior::Geared => false,
            Behavior::Floating => self.clock_runs(),
            Behavior::Constant | Behavior::Unknown => self.naming > Naming::None,
            Behavior::AtBitRate | Behavior::Other => self.naming == Naming::Clear,
        };
        is_named && names::fits_lane(&self.lanes[0].name)
    }

    /// True if the lanes toggle at the bit rate, and their scope has a clock that is named after
    /// them, as `tx_clk` is after `tx[0]`.
    pub fn sends_beside_clock_of_its_name(&self) -> bool {
        let is_its_clock = |clock: &NamedWire| names::is_clock_of(&clock.name, &self.lanes[0].name);
        self.behavior == Behavior::AtBitRate && self.named_clock.as_ref().is_some_and(is_its_clock)
    }

    fn is_lettered(&self) -> bool {
        names::numbers(&self.lanes[0].name).is_empty()
    }

    /// Returns the lanes as a link, if they toggle, a clock lane runs in their scope, and either
    /// their names or their bit rate show that they are lanes.
    pub fn link(&self) -> Option<Pins> {
        let first = &self.lanes[0].name;
        let is_named = names::says_link(first) && names::fits_lane(first);
        let named_clock =
            self.named_clock.as_ref().filter(|clock| self.rate.has_lane_duty(clock.wire()));
        let clock = match self.behavior {
            Behavior::AtBitRate => named_clock.or(self.nearby_clock.as_ref())?,
            Behavior::Other if is_named => named_clock?,
            _ => return None,
        };
        let timing = self.rate.clock_timing(clock.wire())?;
        let order = if self.is_lettered() { Order::Unknown } else { Order::Lanes };
        let group = Group { order, ..Group::given(self.lanes.clone()) };
        Some(self.rate.pins(&group, std::slice::from_ref(clock), 0, timing))
    }

    /// True if the wires are named as lanes, and their clock lane runs. A running clock shows that
    /// the simulator has a model of the output cells.
    fn clock_runs(&self) -> bool {
        let has_lane_duty = |clock: &NamedWire| self.rate.has_lane_duty(clock.wire());
        self.naming > Naming::None && self.named_clock.as_ref().is_some_and(has_lane_duty)
    }

    /// The first of `ports` that may be broken pins after `stage`, or else the first that floats.
    /// `has_serializer` is true if the design has a serializer, and `stage` is not its output.
    pub fn later_stage(ports: &[Port], stage: &Pins, has_serializer: bool) -> Option<LaterStage> {
        let floating = ports.iter().find(|port| {
            port.behavior == Behavior::Floating
                && (port.naming > Naming::None || port.has_lane_names() && port.is_outside(stage))
        });
        // If the pins float, they explain the serializer. A gearbox has two sets of outputs.
        let geared = ports.iter().filter(|port| port.behavior == Behavior::Geared);
        let outer_geared = geared.filter(|port| port.is_outside(stage) && port.has_lane_names());
        let signature = |port: &Port| port.rate.survey.signature(port.lanes[0].wire());
        let outer_geared: HashSet<u64> = outer_geared.map(signature).collect();
        let broken = ports.iter().find_map(|port| {
            let may_be_broken =
                port.is_dead() || port.behavior == Behavior::Geared && outer_geared.len() == 1;
            let is_one_channel = port.lanes.len() <= MAX_LANES;
            let needs_pins =
                has_serializer && floating.is_none() && may_be_broken && is_one_channel;
            Some(port.stage(port.fault(stage, needs_pins)?))
        });
        broken.or(floating.map(|port| port.stage(LaterFault::Floating)))
    }

    /// What is wrong with these wires, if they may be the pins after `stage`. `needs_pins` is true
    /// if the design has a serializer, and these wires behave as its broken outputs would.
    fn fault(&self, stage: &Pins, needs_pins: bool) -> Option<LaterFault> {
        let first = &self.lanes[0];
        let is_named = self.naming > Naming::None;
        let is_pair = first.pin.n_wire.is_some();
        let clock_runs = self.clock_runs();
        let has_dead_clock = (self.named_clock.as_ref())
            .is_some_and(|clock| self.rate.survey.activity(clock.wire()).is_none());
        let is_like_pins = match self.behavior {
            Behavior::Floating => {
                return clock_runs.then_some(LaterFault::Stuck { is_sure: false });
            }
            Behavior::Unknown if clock_runs || is_named && (has_dead_clock || is_pair) => {
                return Some(LaterFault::Unknown { is_sure: clock_runs });
            }
            Behavior::Constant if clock_runs || is_named && has_dead_clock => {
                return Some(LaterFault::Stuck { is_sure: clock_runs });
            }
            Behavior::Geared => needs_pins && self.has_lane_names(),
            _ if self.naming == Naming::Clear && (self.named_clock.is_some() || needs_pins) => {
                return Some(LaterFault::Unclear);
            }
            Behavior::Constant | Behavior::Unknown => {
                // A board's spare pins are often dead, and so is the clock of its debug port.
                let is_spare = names::says(&first.name, &[Word::Filler, Word::Rx]);
                let floats = |clock: &NamedWire| self.rate.survey.floats(clock.wire());
                let has_dead_clock = has_dead_clock && !self.named_clock.iter().any(floats);
                // A design that ends in a pixel bus often has idle pairs for other ports.
                let is_pair = is_pair && stage.tap != Tap::Pixels;
                let has_other_use = names::says(&first.name, &[Word::Setting, Word::OtherPort]);
                !has_other_use && (self.nearby_clock.is_some() || is_pair && needs_pins)
                    || self.has_lane_names() && (needs_pins || has_dead_clock && !is_spare)
            }
            Behavior::AtBitRate | Behavior::Other => {
                self.nearby_clock.is_some() && self.has_lane_names()
            }
        };
        (is_like_pins && self.is_outside(stage)).then_some(LaterFault::Unclear)
    }

    /// True if the names of the wires could be the names of lanes.
    fn has_lane_names(&self) -> bool {
        let name = &self.lanes[0].name;
        (names::fits_lane(name) || self.is_lettered())
            && !names::says(name, &[Word::Setting, Word::Input, Word::Primary])
            && (self.is_dead() || !names::says(name, &[Word::Index]))
    }

    /// True if the wires are further out than `stage`. At the depth of the stage itself, a divided
    /// clock and any counter would look like pins too, so the name must then say that they are.
    fn is_outside(&self, stage: &Pins) -> bool {
        let first = &self.lanes[0];
        first.depth() < stage.depth()
            || first.depth() == stage.depth() && names::says_pin(&first.name)
    }

    fn stage(&self, fault: LaterFault) -> LaterStage {
        let paths = self.lanes.iter().map(|lane| lane.pin.path.clone()).collect();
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
