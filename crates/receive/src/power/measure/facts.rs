//! All measurements of a power sequence, which the rules read.

use lvdssim_panel::{Interval, Panel, Power};

use super::link::Link;
use super::pwm::Pwm;
use super::signals::Signals;
use super::trace::Trace;
use super::unknown::Unknown;
use crate::power::probe::Role;
use crate::power::span::{Span, gaps};

/// The intervals that start or end at an edge of VLED.
const VLED_INTERVALS: [Interval; 3] =
    [Interval::VledRise, Interval::VledToPwm, Interval::PwmOffToVledOff];
/// The intervals that start or end at an edge of the PWM.
const PWM_INTERVALS: [Interval; 4] = [
    Interval::VledToPwm,
    Interval::PwmToEnable,
    Interval::EnableOffToPwmOff,
    Interval::PwmOffToVledOff,
];

pub(in crate::power) struct Facts<'a> {
    pub panel: &'a Panel,
    pub power: &'a Power,
    /// The span from the first value in the file to its last timestamp.
    pub capture: Span,
    pub signals: &'a Signals<'a>,
    pub link: Link<'a>,
    pub pwm: Option<Pwm>,
    pub unknown: Unknown<'a>,
    /// Each signal that is `x` while its level matters, and the first such span.
    pub unreadable: Vec<(&'a Trace, Span)>,
}

impl<'a> Facts<'a> {
    pub fn new(signals: &'a Signals, capture: Span, panel: &'a Panel, power: &'a Power) -> Self {
        let light = panel.backlight.unwrap_or_default();
        let mut facts = Facts {
            panel,
            power,
            capture,
            signals,
            link: Link::new(signals, panel.channels().count(), capture),
            pwm: signals.pwm.map(|pwm| Pwm::new(pwm, signals.enable, &light, capture)),
            unknown: Unknown::new(signals, capture),
            unreadable: Vec::new(),
        };
        let first_that_matters = |(trace, spans): &(&'a Trace, Vec<Span>)| {
            let times = facts.when_it_matters(trace);
            let matters =
                |span: &&Span| times.iter().any(|times| !span.overlapping(times).is_empty());
            Some((*trace, *spans.iter().find(matters)?))
        };
        facts.unreadable = facts.unknown.others.iter().filter_map(first_that_matters).collect();
        facts
    }

    /// The signal, or the reason why nothing can be measured from it. `what` names a missing
    /// signal.
    pub fn readable(&self, signal: Option<&'a Trace>, what: &str) -> Result<&'a Trace, String> {
        match signal {
            None => Err(format!("no {what} signal")),
            Some(trace) if self.is_unreadable(trace) => Err(format!("{} is x", trace.probe.name)),
            Some(trace) => Ok(trace),
        }
    }

    pub fn is_unreadable(&self, trace: &Trace) -> bool {
        self.unreadable.iter().any(|(unreadable, _)| unreadable.is(trace))
    }

    /// True if the panel has a limit for any of `intervals`.
    pub fn has_limit_for_any(&self, intervals: &[Interval]) -> bool {
        intervals.iter().any(|interval| self.power.intervals_ms.contains_key(interval))
    }

    /// The spans in which the backlight is enabled. Without an enable signal, that is all the time.
    pub fn lit(&self) -> &[Span] {
        self.signals.enable.map_or(&[Span::ALWAYS], |enable| &enable.on)
    }

    /// The spans in which VDD is off, if they overlap the capture.
    pub fn vdd_off(&self) -> Vec<Span> {
        let mut off = self.signals.vdd.map(|vdd| gaps(&vdd.live)).unwrap_or_default();
        off.retain(|span| span.cut_to(self.capture).length() > 0.0);
        off
    }

    /// The spans in which a rule depends on the level of `trace`, as two sorted lists: while the
    /// signal is in use, and while it must be quiet.
    fn when_it_matters(&self, trace: &Trace) -> [Vec<Span>; 2] {
        let is_link = self.signals.link().is_some_and(|link| link.is(trace));
        let in_use = match trace.probe.role {
            Role::Clock if !is_link => self.link.valid.clone(),
            Role::Lane | Role::Ddc => Vec::new(),
            Role::Vled if !self.has_limit_for_any(&VLED_INTERVALS) => self.lit().to_vec(),
            Role::Pwm if !self.has_limit_for_any(&PWM_INTERVALS) => self.lit().to_vec(),
            _ => vec![Span::ALWAYS],
        };
        let must_be_quiet = self.power.quiet_while_off && trace.probe.role != Role::Vled;
        [in_use, if must_be_quiet { self.vdd_off() } else { Vec::new() }]
    }
}
