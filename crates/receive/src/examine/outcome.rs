//! The verdict on a link, with its explanation.

use lvdssim_link::Mapping;

use super::trial::{Demands, Trial};
use super::unframed::{Blind, Unframed};
use super::watcher::Watch;
use crate::error::Error;
use crate::explain::account::{Account, account};
use crate::explain::blind;
use crate::explain::table::rows::MeasuredSlot;
use crate::finding::{Code, Finding};
use crate::judged::Judged;
use crate::locate::link::Link;
use crate::locate::reading::Chooser;
use crate::measure::meter::Plan;
use crate::measure::wiring::Wiring;
use crate::options::{Expected, lend};
use crate::rules::Scope;
use crate::rules::inputs::Rival;
use crate::rules::verdict::Explanation;
use crate::sample::source::Nudge;

/// How much of a pipe is kept, to explain a failure by: four frames of a usual panel.
const PIPE_BYTES: u64 = 512 << 20;

/// A link as a panel reads it, and, if it fails so, as it can be read all the same.
pub(crate) struct Examined<'a> {
    pub judged: Trial<'a>,
    pub repaired: Option<Trial<'a>>,
    /// If it cannot be read so, since the wire with DE is stuck.
    unframed: Option<Unframed>,
    /// What a user should know about the file.
    pub notes: Vec<String>,
}

/// What there is to say about a link.
pub(crate) struct Outcome<'a> {
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
    pub judged: Judged,
    /// The reading that the findings are about, and where that finds the lanes and what they carry.
    pub trial: Trial<'a>,
    pub wiring: Wiring,
    pub mapping: Option<Mapping>,
    /// For each plane, how many slots late it is, where that takes more than its edges to tell.
    pub lateness: Vec<Option<f64>>,
    pub slots: Vec<MeasuredSlot>,
}

/// The plan of a verdict: every lane where a panel looks for it, sampled where a panel samples it.
pub(crate) fn as_a_panel(link: &mut Link) -> Plan {
    if let Some(wave) = link.source.wave().filter(|_| link.others.is_empty()) {
        wave.keep_at_most(PIPE_BYTES);
    }
    Plan {
        wiring: link.straight.clone(),
        nudge: Nudge::default(),
        digests: !link.others.is_empty(),
        fragments: false,
    }
}

/// What looking for DE everywhere shows of a link that has failed.
pub(crate) struct SecondLook {
    /// Whether its lanes are now taken in another order, since their names gave none. The first
    /// one tried was then no more than that, and the link is to be judged anew.
    pub is_reordered: bool,
    /// The plan by which it can be read, if a panel cannot read it.
    pub repair: Option<Plan>,
    blind: Option<Blind>,
}

impl SecondLook {
    pub fn at(link: &mut Link) -> Result<SecondLook, Error> {
        let (found, is_reordered) = link.find_de()?;
        let wiring = found.sight.lock.unwrap_or(link.straight.clone());
        let is_other = wiring != link.straight || found.nudge != Nudge::default();
        let plan =
            Plan { wiring, nudge: found.nudge, digests: !link.others.is_empty(), fragments: false };
        let blind = found.sight.dead.map(|wiring| Blind { wiring, frame: found.frame });
        Ok(SecondLook { is_reordered, repair: is_other.then_some(plan), blind })
    }
}

impl<'a> Examined<'a> {
    pub fn of(
        link: &mut Link,
        demands: Demands<'a>,
        expect: Option<Expected>,
    ) -> Result<Self, Error> {
        Examined::watched(link, demands, expect, Watch::default())
    }

    /// `watch` is of the first reading.
    pub fn watched(
        link: &mut Link,
        demands: Demands<'a>,
        mut expect: Option<Expected>,
        mut watch: Watch,
    ) -> Result<Self, Error> {
        let takes_fragments =
            demands.scope == Scope::Picture && link.takes_fragments(demands.options);
        let mut run = |link: &mut Link, plan: Plan| {
            let trial = Trial::run(
                link,
                plan.clone(),
                demands,
                lend(&mut expect),
                std::mem::take(&mut watch),
            )?;
            match takes_fragments && !trial.facts.has_sure_frame() {
                true => Trial::run(
                    link,
                    Plan { fragments: true, ..plan },
                    demands,
                    lend(&mut expect),
                    Watch::default(),
                ),
                false => Ok(trial),
            }
        };
        let plan = as_a_panel(link);
        let (mut judged, notes) = (run(link, plan.clone())?, link.source.notes());
        let is_in_doubt = |trial: &Trial| {
            trial.verdict().has_faults()
                && !trial.shows_expected()
                && !trial.is_wrong_only_in_color()
        };
        let (mut repaired, mut blind) = (None, None);
        if is_in_doubt(&judged) {
            let second = SecondLook::at(link)?;
            if second.is_reordered {
                judged = run(link, plan)?;
            }
            blind =
                second.blind.filter(|_| judged.verdict().has_errors() && !judged.shows_the_mode());
            let plan = second.repair.filter(|_| is_in_doubt(&judged));
            repaired = plan.map(|plan| run(link, plan)).transpose()?;
            repaired.take_if(|repaired| judged.has_better_lines_than(repaired));
        }
        let unframed = blind.map(|blind| Unframed::of(blind, judged.chooser(), expect));
        let failure = match &mut repaired {
            _ if unframed.is_some() => None,
            Some(Trial { failure: None, .. }) => None,
            Some(trial) => judged.failure.take().or(trial.failure.take()),
            None => judged.failure.take(),
        };
        failure.map_or(Ok(Examined { judged, repaired, unframed, notes }), Err)
    }

    /// The reading that makes the most of the link.
    pub fn best(&self) -> &Trial<'a> {
        self.repaired.as_ref().unwrap_or(&self.judged)
    }

    /// Judges the link beside its `rivals`, and explains what faults it has.
    pub fn outcome(self, rivals: Vec<Rival>) -> Outcome<'a> {
        let Examined { mut judged, mut repaired, unframed, mut notes } = self;
        for trial in [&mut judged].into_iter().chain(&mut repaired) {
            trial.guesses.rivals.clone_from(&rivals);
        }
        let (verdict, straight) = (judged.verdict(), judged.plan.wiring.clone());
        let is_repaired = repaired.is_some();
        let trial = repaired.unwrap_or(judged);
        let (inputs, own) = (trial.inputs(), trial.verdict());
        let reading = trial.first.as_ref().map(|first| &first.choice.reading);
        let Account { explanation, wiring, mapping, lateness, slots } = match &unframed {
            Some(Unframed { wiring, frame }) => blind::account(
                &inputs,
                &straight,
                Chooser { wiring, ..trial.chooser() },
                frame.as_ref(),
            ),
            None if verdict.has_faults() => account(&inputs, &straight, trial.chooser(), reading),
            None => Account::of_sound_link(&inputs),
        };
        let mut findings = own.explained(explanation);
        if is_repaired {
            findings = verdict.explained(Explanation::whole(findings));
        }

        for finding in &mut findings {
            let has_no_place =
                [Code::Incomplete, Code::SeveralLinks, Code::NoLink].contains(&finding.code);
            if let Some(first) =
                trial.first.as_ref().filter(|_| finding.excerpt.is_none() && !has_no_place)
            {
                *finding = finding.clone().shown_by(&first.excerpt);
            }
            finding.excerpt.take_if(|_| !inputs.names.has_lanes());
            finding.excerpt.iter_mut().for_each(|excerpt| excerpt.reorder(&wiring.homes));
        }
        if let Some((first, mapping)) = trial.first.as_ref().zip(mapping) {
            notes.extend(trial.chooser().notes(&first.choice, mapping, inputs.names.has_lanes()));
        }
        notes.extend_from_slice(own.notes());
        let judged = trial.facts.coverage.judged(own.not_checked());
        Outcome { findings, notes, judged, trial, wiring, mapping, lateness, slots }
    }
}
