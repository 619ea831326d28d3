//! Chooses the signal for each role, among the signals that were read for that role.
//!
//! If the names leave a choice, the rules are run on each signal. The signal with the fewest faults
//! is judged, so that a wrong guess causes no error. A signal with more faults is reported as a
//! doubt, so that a lucky guess hides no error.

use lvdssim_panel::{Panel, Power};

use super::lanes;
use super::names::Name;
use crate::finding::{Code, Severity};
use crate::power::measure::facts::Facts;
use crate::power::measure::record::Recording;
use crate::power::measure::signals::Signals;
use crate::power::measure::trace::Trace;
use crate::power::probe::{Basis, Role};
use crate::power::report::Status;
use crate::power::rules;
use crate::power::rules::doubt::Doubt;
use crate::power::rules::verdict::Verdict;

/// The roles that have at most one signal each.
const STEPS: [Role; 5] = [Role::Vdd, Role::LinkActive, Role::Enable, Role::Vled, Role::Pwm];

pub(in crate::power) struct Choice<'a> {
    pub signals: Signals<'a>,
    pub doubts: Vec<Doubt<'a>>,
}

pub(in crate::power) fn choose<'a>(
    recording: &'a Recording,
    panel: &'a Panel,
    power: &'a Power,
) -> Choice<'a> {
    let mut chooser =
        Chooser { recording, panel, power, signals: Signals::default(), doubts: Vec::new() };
    for role in STEPS {
        let likeliest = chooser.traces(role).into_iter().next();
        assign(
            &mut chooser.signals,
            role,
            likeliest.filter(|trace| trace.probe.basis != Basis::Vague),
        );
    }
    let pin_depth = chooser.signals.all().map(|trace| trace.probe.depth()).max();
    let pin_depth = pin_depth.unwrap_or(usize::MAX);
    chooser.signals.ddc = chooser.traces(Role::Ddc);
    chooser.signals.ddc.retain(|trace| !trace.is_never_known());

    let doubtful_clock = chooser.take_clocks(pin_depth);
    for role in STEPS {
        let mut rivals = chooser.traces(role);
        // Deep inside a design, a vague name such as `pwm` or `tx_en` belongs to something else.
        rivals
            .retain(|trace| trace.probe.basis != Basis::Vague || trace.probe.depth() <= pin_depth);
        let is_shown_by_clock = role == Role::LinkActive
            && chooser.signals.link_active.is_none()
            && !chooser.signals.clocks.is_empty();
        if !is_shown_by_clock {
            chooser.choose_best(role, &rivals);
        }
    }
    chooser.choose_best(Role::Clock, doubtful_clock.as_slice());
    chooser.take_lanes();
    chooser.doubt_truncated_traces();
    Choice { signals: chooser.signals, doubts: chooser.doubts }
}

struct Chooser<'a> {
    recording: &'a Recording,
    panel: &'a Panel,
    power: &'a Power,
    signals: Signals<'a>,
    doubts: Vec<Doubt<'a>>,
}

/// The result of the rules with one signal, or with no signal, in a role.
struct Trial<'a> {
    trace: Option<&'a Trace>,
    /// The summaries of the errors and warnings.
    faults: Vec<String>,
    unmeasured: usize,
}

impl<'a> Chooser<'a> {
    fn traces(&self, role: Role) -> Vec<&'a Trace> {
        let traces = self.recording.traces.iter();
        traces.filter(|trace| trace.probe.role == role && !trace.is_truncated).collect()
    }

    /// Chooses the clock lanes. If there are none, it returns a wire that may be a clock lane.
    fn take_clocks(&mut self, pin_depth: usize) -> Option<&'a Trace> {
        let named = self.traces(Role::Clock);
        if named.iter().all(|trace| !trace.probe.is_guess()) {
            self.signals.clocks = named;
            return None;
        }
        let clocks = lanes::clocks(&named, pin_depth);
        // A running clock lane is better evidence of valid data than a guessed `link_active`.
        let one_runs = clocks.lanes.iter().any(|trace| !trace.clocking.running.is_empty());
        self.signals.link_active.take_if(|trace| one_runs && trace.probe.is_guess());
        self.signals.clocks = clocks.lanes;
        if self.signals.link().is_none() {
            self.signals.clocks.extend(clocks.last_resort);
        }
        if self.signals.clocks.is_empty() { clocks.doubtful } else { None }
    }

    /// Chooses the data lanes: the given ones, or those in the scope of a clock lane with a related
    /// name.
    fn take_lanes(&mut self) {
        let is_beside_clock = |lane: &Trace| {
            let mut clocks = self.signals.clocks.iter().map(|clock| &clock.probe);
            let name = Name::new(&lane.probe.leaf);
            clocks.any(|clock| {
                clock.scope == lane.probe.scope && name.belongs_to_clock(&Name::new(&clock.leaf))
            })
        };
        let mut lanes = self.traces(Role::Lane);
        lanes.retain(|lane| !lane.probe.is_guess() || is_beside_clock(lane));
        // As with the clock, the P wires of pairs are the pins. The other wires only drive them.
        let is_pin = |lane: &&Trace| lane.probe.is_guess() && Name::new(&lane.probe.leaf).is_pin();
        if lanes.iter().any(is_pin) {
            lanes.retain(is_pin);
        }
        self.signals.lanes = lanes;
    }

    /// Gives `role` to the best of `rivals`, which are sorted with the likeliest first. Records a
    /// doubt if another rival has more faults.
    fn choose_best(&mut self, role: Role, rivals: &[&'a Trace]) {
        let Some(basis) = rivals.first().map(|trace| trace.probe.basis) else { return };
        let mut options: Vec<Option<&Trace>> = rivals.iter().copied().map(Some).collect();
        if basis == Basis::Vague {
            options.push(None);
        }
        if options.len() == 1 {
            return;
        }
        let trials: Vec<Trial> = options.into_iter().map(|trace| self.trial(role, trace)).collect();
        let is_documented = basis == Basis::Documented;
        let eligible = &trials[..if is_documented { 1 } else { trials.len() }];
        let score = |trial: &&Trial| (trial.faults.len(), trial.unmeasured);
        let Some(best) = eligible.iter().min_by_key(score) else { return };
        assign(&mut self.signals, role, best.trace);

        let is_worse = |trial: &&Trial| trial.faults.len() > best.faults.len();
        // A rival that does as well as the documented signal is assumed to be that signal's pin.
        if is_documented && !trials[1..].iter().all(|trial| is_worse(&trial)) {
            return;
        }
        if let Some(worse) = trials.iter().find(is_worse)
            && let Some(rival) = worse.trace
        {
            let fault = worse.faults.iter().find(|fault| !best.faults.contains(fault));
            self.doubts.push(Doubt {
                rival: &rival.probe,
                judged: best.trace.map(|trace| &trace.probe),
                fault: fault.or(worse.faults.first()).cloned(),
            });
        }
    }

    fn trial(&self, role: Role, trace: Option<&'a Trace>) -> Trial<'a> {
        let mut signals = self.signals.clone();
        assign(&mut signals, role, trace);
        let facts = Facts::new(&signals, self.recording.span, self.panel, self.power);
        let Verdict { rows, mut findings } = rules::judge(&facts);
        findings.retain(|found| found.severity != Severity::Note && found.code != Code::Incomplete);
        Trial {
            trace,
            faults: findings.into_iter().map(|finding| finding.summary).collect(),
            unmeasured: rows.iter().filter(|row| row.status == Status::NotMeasured).count(),
        }
    }

    /// Records a doubt for each likely signal that had too many pulses to store, if its role is
    /// empty.
    fn doubt_truncated_traces(&mut self) {
        for trace in self.recording.traces.iter().filter(|trace| trace.is_truncated) {
            let probe = &trace.probe;
            let is_likely = match probe.role {
                Role::Clock => trace.clocking.is_link_shaped,
                _ => probe.basis == Basis::Clear,
            };
            if is_likely && self.signals.all().all(|used| used.probe.role != probe.role) {
                self.doubts.push(Doubt { rival: probe, judged: None, fault: None });
            }
        }
    }
}

fn assign<'a>(signals: &mut Signals<'a>, role: Role, trace: Option<&'a Trace>) {
    match role {
        Role::Vdd => signals.vdd = trace,
        Role::LinkActive => signals.link_active = trace,
        Role::Vled => signals.vled = trace,
        Role::Pwm => signals.pwm = trace,
        Role::Enable => signals.enable = trace,
        Role::Clock => signals.clocks = Vec::from_iter(trace),
        Role::Lane => signals.lanes = Vec::from_iter(trace),
        Role::Ddc => signals.ddc = Vec::from_iter(trace),
    }
}
