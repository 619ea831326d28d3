//! The panel's analog front end. It converts an instrument's voltages to digital wires for the
//! receiver, and judges the analog properties that those wires do not show.

use lvdssim_link::OptionSyntax;
use lvdssim_panel::Panel;
use lvdssim_wave::{Comparator, Traces, Unit, Wave};

use super::limits::Limits;
use super::locate::{clocks, pairs, partners};
use super::measure::edges::Survey;
use super::measure::facts::Facts;
use super::measure::meter::Meter;
use super::measure::rate::{self, Shape};
use super::pair::{PairPaths, Probing};
use super::report::MeasuredPair;
use super::rules::{self, split_pair};
use crate::assumption::Assumption;
use crate::error::Error;
use crate::finding::{Code, Finding, Severity};
use crate::pins::Pins;
use crate::text;

/// An edge that stays between the thresholds for less than this many slots becomes a clean digital
/// edge. If a panel would sample during such an edge, the eye rules report it.
const LONGEST_EDGE: f64 = 0.9;
/// With fewer samples per bit than this, a bit may be read in the wrong slot.
const DECODABLE_SAMPLES: f64 = 3.0;

pub(crate) struct Front {
    surveys: Vec<Survey>,
    /// The indices in `surveys` of the pairs that seem to be clock lanes.
    clocks: Vec<usize>,
    limits: Limits,
    notes: Vec<String>,
    has_guessed_pairs: bool,
    syntax: OptionSyntax,
}

/// The analog measurements of a link, and the findings about them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Electrical {
    pub pairs: Vec<MeasuredPair>,
    pub findings: Vec<Finding>,
    pub not_checked: Vec<String>,
}

impl Front {
    /// Converts each analog pair of `wave` to a digital wire, which has the name of its P. That
    /// covers the `given` pairs, the traces in `named`, and any other pairs that are found. Returns
    /// `None` if `wave` has no voltages.
    pub fn slice(
        wave: &mut Wave,
        panel: Option<&Panel>,
        given: &[PairPaths],
        named: &[String],
        syntax: OptionSyntax,
    ) -> Result<Option<Front>, Error> {
        let has_volts = wave
            .signals()
            .iter()
            .any(|signal| wave.trace(signal.net()).is_some_and(|trace| trace.unit == Unit::Volts));
        let traces = match wave.traces() {
            Some(traces) if has_volts || !given.is_empty() => traces,
            _ if given.is_empty() => return Ok(None),
            _ => {
                return Err(Error::Signals(format!(
                    "{} names voltages, but this file has only logic levels; name its wires with \
                     {} and {}",
                    syntax.option("pair"),
                    syntax.option("clock"),
                    syntax.option("lanes")
                )));
            }
        };
        // A panel works with many signals that are outside the standard's limits for a driver.
        let mut limits = Limits::of(panel, Severity::Warning);
        if !limits.skew.is_panels {
            // The receiver's rules have their own skew limit, which the user sets.
            limits.skew.allowed.max = Some(f64::INFINITY);
        }
        let pairs::Found { pairs, notes, has_guessed } =
            pairs::find(wave, traces, given, named, true, syntax)?;
        let surveys = meter(wave, traces, &limits).survey(&pairs)?;
        let clocks = clocks::find(wave, &surveys, &[], &mut Vec::new(), syntax)?;
        let clock_slot = clocks.iter().find_map(|&at| Shape::of(&surveys[at])).map(Shape::slot);
        let slot = clock_slot
            .or_else(|| surveys.iter().filter_map(rate::slot).reduce(f64::min))
            .unwrap_or(0.0);
        let comparator = |survey: &Survey| {
            let (input, gain) = survey.pair.voltage();
            Comparator::new(
                input,
                limits.thresholds().map(|volts| volts / gain),
                LONGEST_EDGE * slot,
            )
        };
        wave.digitize(&surveys.iter().map(comparator).collect::<Vec<_>>())?;
        Ok(Some(Front { surveys, clocks, limits, notes, has_guessed_pairs: has_guessed, syntax }))
    }

    /// Adds to `pins` the names of their N wires, and the guesses that were made about the pairs.
    pub fn describe(&self, pins: &mut Pins) {
        // A logic analyzer may have analog channels that are not part of the link.
        let is_pair = |net| self.surveys.iter().any(|survey| survey.pair.p == net);
        if !pins.all().any(|pin| is_pair(pin.wire.net)) {
            return;
        }
        pins.is_analog = true;
        for pin in pins.lanes.iter_mut().chain(&mut pins.clocks) {
            let pin_survey = self.surveys.iter().find(|survey| survey.pair.p == pin.wire.net);
            pin.n_path =
                pin_survey.and_then(|survey| survey.pair.paths.n.clone()).or(pin.n_path.take());
        }
        let [low, high] =
            self.limits.thresholds().map(|volts| text::decimal(1e3 * f64::from(volts), 0));
        let source = &self.limits.threshold.source;
        pins.guesses.extend(self.notes.iter().cloned());
        if self.has_guessed_pairs {
            pins.assumptions.push(Assumption::new(Assumption::PAIRS, "voltages", "pair"));
        }
        let mut single_wires = self.surveys_of(pins);
        single_wires.retain(|survey| survey.pair.probing() == Probing::OneWire);
        if !single_wires.is_empty() {
            let names = single_wires.iter().map(|survey| survey.pair.name());
            pins.guesses.push(format!(
                "{} only one wire of a pair, so the other wire is assumed to be the mirror image; \
                 to check that, probe both and name them with {}",
                text::some_are(names.collect()),
                self.syntax.with_value("pair", "P,N")
            ));
        }
        pins.guesses.push(format!(
            "a pair is read as unknown from {low} to {high} mV, the thresholds of {source}; \
             `lvdssim eye` shows its levels"
        ));
    }

    /// Judges the pairs that belong to `pins`, or all pairs if no link was found.
    pub fn judge(&self, wave: &Wave, pins: Option<&Pins>) -> Result<Electrical, Error> {
        let Some(traces) = wave.traces() else { return Ok(Electrical::default()) };
        let pin_of =
            |at: usize| pins?.all().position(|pin| pin.wire.net == self.surveys[at].pair.p);
        let all = 0..self.surveys.len();
        let is_clock = |&at: &usize| {
            pins.zip(pin_of(at))
                .map_or(self.clocks.contains(&at), |(pins, pin)| pin >= pins.lanes.len())
        };
        let clocks: Vec<usize> = all.filter(is_clock).collect();
        let clock_of = |lane: usize| match pins.zip(pin_of(lane)) {
            Some((pins, pin)) => {
                let clock_pin = pins.lanes.len() + pin * pins.clocks.len() / pins.lanes.len();
                clocks.iter().position(|&clock| pin_of(clock) == Some(clock_pin))
            }
            None => clocks::of_lane(&self.surveys, &clocks, lane),
        };
        let facts = meter(wave, traces, &self.limits).measure(&self.surveys, &clocks, clock_of)?;
        let is_of_link = |(at, _): &(usize, Facts)| pins.is_none() || pin_of(*at).is_some();
        let (of_link, others): (Vec<_>, Vec<_>) =
            facts.into_iter().enumerate().partition(is_of_link);
        let [of_link, mut others] = [of_link, others]
            .map(|facts| facts.into_iter().map(|(_, pair)| pair).collect::<Vec<_>>());

        let mut findings = rules::electrical(&of_link, &self.limits, self.syntax);
        // If every bit can be decoded, the receiver still judges the bits, so a poor capture is
        // only a warning.
        let is_decodable = of_link
            .iter()
            .all(|pair| pair.samples_per_bit.is_none_or(|samples| samples >= DECODABLE_SAMPLES));
        for finding in
            findings.iter_mut().filter(|finding| finding.code == Code::Incomplete && is_decodable)
        {
            finding.severity = Severity::Warning;
        }
        if let Some(pins) = pins {
            let split = partners::find(wave, &self.surveys, &self.surveys_of(pins));
            findings.extend(split.map(|split| split_pair::check(split, self.syntax)));
        }
        others.retain(|pair| {
            pair.slot.is_some() && pair.edges > 0 && pair.pair.probing() == Probing::BothWires
        });
        if findings.iter().all(|finding| finding.severity > Severity::Error) {
            findings.extend(self.rival(&others));
        }
        let not_checked = rules::not_checked(&of_link);
        let pairs = of_link.into_iter().map(|pair| MeasuredPair::of(pair, &self.limits)).collect();
        Ok(Electrical { pairs, findings, not_checked })
    }

    /// The pairs that are lanes or clocks of `pins`.
    fn surveys_of(&self, pins: &Pins) -> Vec<&Survey> {
        let is_pin = |survey: &&Survey| pins.all().any(|pin| pin.wire.net == survey.pair.p);
        self.surveys.iter().filter(is_pin).collect()
    }

    /// A warning if one of the `others`, the pairs outside the link, has an error. A simulation has
    /// the link at both ends of its cable, and the good end must not hide a fault at the other end.
    fn rival(&self, others: &[Facts]) -> Option<Finding> {
        let fault = rules::electrical(others, &self.limits, self.syntax)
            .into_iter()
            .find(|finding| finding.severity == Severity::Error)?;
        let fix = format!(
            "name the pairs that are at the panel with {} and {}",
            self.syntax.option("clock"),
            self.syntax.option("lanes")
        );
        let finding = Finding::warning(
            Code::SeveralLinks,
            "the capture has other pairs, which were not judged",
        )
        .with_fix(fix)
        .with_detail(format!("Among the other pairs, {}", fault.summary));
        Some(finding.on_signals(fault.signals))
    }
}

fn meter<'a>(wave: &Wave, traces: &'a Traces, limits: &Limits) -> Meter<'a> {
    Meter {
        traces,
        threads: wave.threads(),
        thresholds: limits.thresholds(),
        slot: None,
        makes_diagram: false,
    }
}

impl Electrical {
    /// Adds the analog findings to the receiver's `findings`. Within a severity they come first,
    /// since they are the causes. Skew is not reported twice.
    pub fn add_to(&self, findings: &mut Vec<Finding>) {
        let is_new = |electrical: &&Finding| {
            let is_reported = |other: &Finding| {
                other.code == electrical.code && other.severity <= electrical.severity
            };
            electrical.code != Code::LaneSkew || !findings.iter().any(is_reported)
        };
        let new: Vec<Finding> = self.findings.iter().filter(is_new).cloned().collect();
        if !new.is_empty() {
            findings.splice(..0, new);
            findings.sort_by_key(|finding| finding.severity);
        }
    }
}
