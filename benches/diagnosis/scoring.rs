//! Compares the findings of a case with its faults.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow};
use lvdssim_receive::{Code, Finding};

use crate::case::Case;
use crate::design::{Mapping, Signal};
use crate::faults::Fault;
use crate::twins;
use crate::wires::{Channel, SLOTS};

/// DE is slot 0 of this lane in every mapping.
const DE_LANE: usize = 2;

pub struct Outcome {
    pub case: Case,
    /// The faults that show: removing any one of them changes the waveform.
    pub showing: Vec<Fault>,
    /// True if the waveform equals that of the design with no fault.
    pub is_clean: bool,
    /// True if the visible colors, DE or a clock are wrong.
    is_broken: bool,
    findings: Vec<Finding>,
    /// Other faults that match the findings and give the same waveform as the injected faults.
    pub twin: Option<Vec<Fault>>,
}

impl Outcome {
    pub fn of(case: Case, expect: bool) -> Result<Outcome> {
        let (sent, meant) = (case.send(&case.faults), case.meant(false));
        let visible = case.send_visible(&case.faults);
        let is_clean = visible == case.meant(true);
        let mut showing = Vec::new();
        for at in 0..case.faults.len() {
            let mut others = case.faults.clone();
            let fault = others.remove(at);
            // Faults that undo each other leave nothing to find.
            if !is_clean && (others.is_empty() || case.send_visible(&others) != visible) {
                showing.push(fault);
            }
        }
        let mapping = case.design.mapping;
        let is_broken = sent.len() != meant.len()
            || sent[0].clock.len() != meant[0].clock.len()
            || (0..sent.len()).any(|at| differs(mapping, &sent[at], &meant[at], at > 0));
        // Convert a panic to an error, so that it is reported with the number of its case.
        let findings = catch_unwind(AssertUnwindSafe(|| case.check(&sent, expect)))
            .map_err(|_| anyhow!("the check panicked"))??;
        let outcome = Outcome { case, showing, is_clean, is_broken, findings, twin: None };
        let codes: Vec<Code> = outcome.findings.iter().map(|finding| finding.code).collect();
        let needs_twin = expect && !is_clean && !outcome.misses().is_empty();
        Ok(Outcome {
            twin: needs_twin.then(|| twins::find(&outcome.case, &codes)).flatten(),
            ..outcome
        })
    }

    pub fn names(&self, code: Code) -> bool {
        self.findings.iter().any(|finding| finding.code == code)
    }

    /// True if a finding has the code of `fault`, and any words that are particular to it.
    pub fn describes(&self, fault: &Fault) -> bool {
        let phrase = fault.phrase().unwrap_or_default();
        self.findings
            .iter()
            .any(|found| found.code == fault.code() && found.message.contains(phrase))
    }

    pub fn first_is_true(&self) -> bool {
        self.findings.first().is_some_and(|first| has_code(&self.showing, first.code))
    }

    pub fn names_all(&self) -> bool {
        !self.findings.is_empty() && self.showing.iter().all(|fault| self.names(fault.code()))
    }

    pub fn invents(&self) -> bool {
        self.findings.iter().any(|finding| !has_code(&self.case.faults, finding.code))
    }

    pub fn is_false_pass(&self) -> bool {
        self.is_broken && self.findings.is_empty()
    }

    pub fn is_false_alarm(&self) -> bool {
        self.is_clean && !self.findings.is_empty()
    }

    /// True if nothing is wrong with the codes, and the messages describe every fault that shows.
    pub fn is_perfect(&self) -> bool {
        self.misses().is_empty() && self.showing.iter().all(|fault| self.describes(fault))
    }

    /// What is wrong with the diagnosis.
    pub fn misses(&self) -> Vec<&'static str> {
        let is_faulty = !self.is_clean;
        let misses = [
            (self.is_false_alarm(), "false alarm"),
            (self.is_false_pass(), "false pass"),
            (is_faulty && !self.first_is_true(), "first not true"),
            (is_faulty && !self.names_all(), "not all named"),
            (is_faulty && self.invents(), "invented"),
        ];
        misses.into_iter().filter_map(|(applies, name)| applies.then_some(name)).collect()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Case { number, design, kind, faults, .. } = &self.case;
        let describe = |fault: &Fault| {
            let hidden = if has_code(&self.showing, fault.code()) { "" } else { " (hidden)" };
            format!("{}: {fault:?}{hidden}", fault.code())
        };
        let faults: Vec<String> = faults.iter().map(describe).collect();
        let findings: Vec<String> = self
            .findings
            .iter()
            .map(|finding| format!("{}: {}", finding.code, finding.message))
            .collect();
        writeln!(f, "case {number} [{}]: {design}, {kind:?}", self.misses().join(", "))?;
        writeln!(f, "  faults: {}", faults.join(" | "))?;
        self.twin.iter().try_for_each(|twin| writeln!(f, "  twin:   {twin:?}"))?;
        writeln!(f, "  found:  {}", findings.join(" | ").replace('\n', ""))
    }
}

fn has_code(faults: &[Fault], code: Code) -> bool {
    faults.iter().any(|fault| fault.code() == code)
}

/// True if `sent` and `meant` differ in the clock, in DE, or in the colors during DE.
fn differs(mapping: Mapping, sent: &Channel, meant: &Channel, is_second: bool) -> bool {
    // OpenLDI allows a second channel whose DE is always 0.
    let needs_de = !is_second || sent.lanes[DE_LANE].iter().step_by(SLOTS).any(|&high| high);
    let lane_differs = |lane: usize| {
        let signals = mapping.signals(lane);
        (0..meant.clock.len()).any(|slot| {
            let matters = match signals[slot % SLOTS] {
                Signal::De => needs_de,
                Signal::Color(_) => meant.lanes[DE_LANE][slot - slot % SLOTS],
                Signal::Hs | Signal::Vs | Signal::Reserved => false,
            };
            matters && sent.lanes[lane][slot] != meant.lanes[lane][slot]
        })
    };
    sent.clock != meant.clock || (0..meant.lanes.len()).any(lane_differs)
}
