//! What the rules found. Only they can make a verdict, and nothing can make one milder.

use crate::finding::{Code, Finding, Severity};

#[derive(Debug, Clone)]
pub(crate) struct Verdict {
    findings: Vec<Finding>,
    not_checked: Vec<Code>,
    notes: Vec<String>,
}

/// Why a verdict has the findings that it has.
#[derive(Default)]
pub(crate) struct Explanation {
    pub causes: Vec<Finding>,
    /// The findings that the causes say better, or that follow from them: for each code, those
    /// that are at most this bad.
    pub accounts_for: Vec<(Code, Severity)>,
}

impl Explanation {
    /// One that accounts for every finding.
    pub fn whole(causes: Vec<Finding>) -> Explanation {
        let accounts_for = Code::ALL.iter().map(|&code| (code, Severity::Error)).collect();
        Explanation { causes, accounts_for }
    }
}

impl Verdict {
    pub(super) fn new() -> Verdict {
        Verdict { findings: Vec::new(), not_checked: Vec::new(), notes: Vec::new() }
    }

    pub(super) fn find(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    pub(super) fn cannot_check(&mut self, code: Code) {
        self.not_checked.push(code);
    }

    pub(super) fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// Whether it has an error or a warning.
    pub fn has_faults(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity < Severity::Note)
    }

    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity == Severity::Error)
    }

    pub(super) fn has_error(&self, code: Code) -> bool {
        self.findings.iter().any(|own| (own.code, own.severity) == (code, Severity::Error))
    }

    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The codes of the rules that could not be checked.
    pub fn not_checked(&self) -> Vec<String> {
        let has = |code: &&Code| {
            self.not_checked.contains(code) && self.findings.iter().all(|own| own.code != **code)
        };
        Code::ALL.iter().filter(has).map(|code| code.name().into()).collect()
    }

    /// The findings with their causes, the root cause first. A finding is left out only for one
    /// that is at least as bad, so no explanation turns a failure into a pass.
    pub fn explained(&self, Explanation { causes, accounts_for }: Explanation) -> Vec<Finding> {
        let is_folded = |own: &Finding| {
            accounts_for.iter().any(|&(code, worst)| own.code == code && own.severity >= worst)
        };
        let (folded, mut findings): (Vec<_>, Vec<_>) =
            self.findings.iter().cloned().partition(is_folded);
        findings.extend(causes);
        let worst = findings.iter().map(|finding| finding.severity).min();
        findings.extend(
            folded.into_iter().filter(|own| worst.is_none_or(|worst| own.severity < worst)),
        );

        let all: Vec<(Code, Severity)> =
            findings.iter().map(|own| (own.code, own.severity)).collect();
        findings.retain(|own| {
            let is_its_cause = |&(code, severity): &(Code, Severity)| {
                severity <= own.severity && follows_from(own.code, code, severity)
            };
            !all.iter().any(is_its_cause)
        });
        findings.sort_by_key(|finding| (finding.severity, finding.code));
        findings
    }
}

/// Whether a finding of `symptom` says nothing new beside one of `cause` that is this bad.
fn follows_from(symptom: Code, cause: Code, severity: Severity) -> bool {
    use Code::*;
    let causes: &[Code] = match symptom {
        _ if cause == NoLink => return symptom != NoLink,
        SyncTiming => {
            let raster = [LinkLost, LineLength, FrameLength, HActive, VActive, HTotal, VTotal];
            return raster.contains(&cause) || [SyncSwap, SyncOverlap].contains(&cause);
        }
        PixelMismatch => &[HActive, VActive, LineLength, ClockShape],
        PixelShift => &[HActive, VActive],
        LaneSkew => &[ClockShape],
        _ => &[],
    };
    severity == Severity::Error && causes.contains(&cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_explanation_makes_a_verdict_milder() {
        let severities = [Severity::Error, Severity::Warning, Severity::Note];
        let findings = || {
            let of = |&code| severities.map(|severity| Finding::new(code, severity, String::new()));
            Code::ALL.iter().flat_map(of)
        };
        for found in findings() {
            let mut verdict = Verdict::new();
            verdict.find(found.clone());
            for causes in findings().map(|cause| vec![cause]).chain([Vec::new()]) {
                let beside = Explanation { causes: causes.clone(), accounts_for: Vec::new() };
                for explanation in [Explanation::whole(causes.clone()), beside] {
                    let told = verdict.explained(explanation);
                    assert!(told[0].severity <= found.severity, "{found:?} by {causes:?}");
                }
            }
        }
    }
}
