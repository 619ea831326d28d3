//! Examines wires that look like the serial pins of a design, but were not found as a link. This
//! prevents an earlier stage, or an inner copy, from passing instead of broken pins.

use std::collections::HashSet;

use lvdssim_wave::{Wave, Wire};

use super::ports::{Behavior, Port};
use super::rate::{AtRate, Buses, clock_timings};
use super::search::{SerialSearch, timebase};
use crate::error::Error;
use crate::locate::clocked::candidate::Candidate;
use crate::locate::clocked::search::Found;
use crate::locate::nearest::Miss;
use crate::locate::other::Other;
use crate::locate::survey::{FIRST_ATTEMPT, Survey};
use crate::names::{self, Word};
use crate::pins::{LANE_COUNTS, LaterStage, Pin, Pins};
use crate::tap::Tap;
use crate::text;

pub(crate) enum Unexplained {
    /// The wires are certainly the pins, and are judged as the link.
    Link(Box<Pins>, Vec<Other>),
    /// The wires send serial words, but have no clock lane.
    Unclocked(Miss),
    /// The earlier stage is judged, with a finding about these wires.
    Stage(LaterStage),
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

        let ports = rates[0].ports(&self.scopes, stage, &used);
        if let Some(mut pins) = ports.iter().find_map(Port::link) {
            pins.time = timebase(wave, self.options, pins.period);
            let (pins, others) = self.outermost_copy(pins, Vec::new(), survey);
            return Some(Unexplained::Link(pins.into(), others));
        }
        let unclocked = rates.iter().find_map(|rate| self.unclocked(rate, stage));
        // A serializer's clock has one edge or two for each slot.
        let has_bit_clock = clock_timings.iter().any(|(_, timing)| {
            [7 * timing.period, 7 * timing.period / 2].into_iter().any(|word| buses.have_rate(word))
        });
        let later = || Port::later_stage(&ports, stage, has_bit_clock);
        unclocked.map(Unexplained::Unclocked).or_else(|| later().map(Unexplained::Stage))
    }

    /// For a receiver of `input`, finds output pins that never toggle. A bridge should send its
    /// picture on those pins.
    pub fn idle_output(&self, wave: &mut Wave, input: &Pins) -> Result<Option<LaterStage>, Error> {
        let used: HashSet<Wire> = input.signals().map(|pin| pin.wire).collect();
        let is_idle_output = |port: &Port| {
            let name = &port.lanes[0].name;
            port.is_dead()
                && names::says(name, &[Word::Tx, Word::Output, Word::Panel])
                && !names::says_input(name)
        };
        let find = |survey: &Survey| {
            let rate = self.at_rate_of(input, survey);
            let mut ports = rate.ports(&self.scopes, input, &used);
            ports.retain(is_idle_output);
            Port::later_stage(&ports, input, false)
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
        let used = link.lanes.iter().flat_map(|lane| lane.wires().chain(lane.n_wire)).collect();
        let rate = self.at_rate_of(&link, survey);
        let mut ports = rate.ports(&self.scopes, &link, &used);
        ports.retain(|port| {
            let first = &port.lanes[0];
            first.depth() + usize::from(is_port) <= link.depth() && !names::says_input(&first.name)
        });
        let named = ports.iter().find(|port| {
            let is_outside = port.lanes[0].depth() < link.depth();
            port.is_named_as_pins() || is_outside && port.sends_beside_clock_of_its_name()
        });
        if let Some(outer) = named
            && let Some(clock) = outer.named_clock.as_ref().or(outer.nearby_clock.as_ref())
            && outer.lanes.len() == link.lanes.len()
        {
            let lanes: Vec<Pin> = outer.lanes.iter().map(|lane| lane.pin.clone()).collect();
            let evidence = vec![format!(
                "these signals are named as a panel's lanes, and are further out than the link at \
                 {}",
                link.place()
            )];
            return Pins { clocks: vec![clock.pin.clone()], lanes, lead: 0, evidence, ..link };
        }
        let named = named.map(|outer| outer.lanes[0].wire());
        // The dead clock lane may be one of the family.
        let has_width_of_link =
            |port: &Port| [link.lanes.len(), link.all().count()].contains(&port.lanes.len());
        ports.retain(|port| {
            named == Some(port.lanes[0].wire())
                || has_width_of_link(port)
                    && (port.is_dead() || port.behavior == Behavior::Floating)
        });
        link.later.extend(Port::later_stage(&ports, &link, !is_port));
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
}
