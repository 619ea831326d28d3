//! The rules that turn facts and limits into findings, one rule per file. They decide the verdict.
//! Like a rule of the link, each file starts with its rows of `docs/findings.md`.

mod advice;
mod bit_rate;
mod capture;
mod clock;
mod common_mode;
mod eye_closed;
mod lane_skew;
pub(super) mod split_pair;
mod stop;
mod swing;

use lvdssim_link::OptionSyntax;
use lvdssim_panel::Panel;

use super::limits::Limits;
use super::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};
use crate::text;

/// A rule that judges one pair.
type Rule = fn(&Facts, &Limits, OptionSyntax) -> Option<Finding>;

const OF_EACH_PAIR: [Rule; 5] =
    [capture::check_quality, swing::check, common_mode::check, eye_closed::check, lane_skew::check];

/// The findings about the levels and the edges of `pairs`, the worst first.
pub(super) fn electrical(pairs: &[Facts], limits: &Limits, syntax: OptionSyntax) -> Vec<Finding> {
    let of_rule = |rule: Rule| of_each(pairs, |pair| rule(pair, limits, syntax));
    let mut findings: Vec<Finding> = OF_EACH_PAIR.into_iter().flat_map(of_rule).collect();
    findings.sort_by_key(|finding| finding.severity);
    findings
}

/// The findings of [`electrical`], and those about the clock lanes, the bit rate and the capture's
/// coverage. `end` is the length of the capture in picoseconds.
pub(super) fn all(
    pairs: &[Facts],
    limits: &Limits,
    panel: Option<&Panel>,
    end: f64,
    syntax: OptionSyntax,
) -> Vec<Finding> {
    let mut findings = electrical(pairs, limits, syntax);
    findings.extend(clock::check(pairs, limits));
    let is_clock_steady = findings
        .iter()
        .all(|finding| (finding.code, finding.severity) != (Code::ClockShape, Severity::Error));
    if is_clock_steady {
        findings.extend(stop::check(pairs, end));
    }
    findings.extend(bit_rate::check(pairs, panel, syntax));
    findings.extend(of_each(pairs, |pair| capture::check_coverage(pair, syntax)));
    findings.sort_by_key(|finding| finding.severity);
    findings
}

/// The codes of the rules that could not be checked on at least one of `pairs`.
pub(super) fn not_checked(pairs: &[Facts]) -> Vec<String> {
    let lacks =
        |has: fn(&Facts) -> bool| pairs.iter().any(|pair| !pair.is_reliable() || !has(pair));
    let codes = [
        (Code::Swing, lacks(|_| true)),
        (Code::CommonMode, lacks(|pair| pair.common_mode().is_some())),
        (Code::EyeClosed, lacks(|pair| pair.opening.is_some())),
    ];
    let unchecked = codes.into_iter().filter(|&(_, is_unchecked)| is_unchecked);
    unchecked.map(|(code, _)| code.name().into()).collect()
}

/// Applies `rule` to each pair, and merges the findings that have the same severity and fix. A
/// merged finding has the text and the values of its first pair, and the signals of all its pairs.
fn of_each(pairs: &[Facts], rule: impl Fn(&Facts) -> Option<Finding>) -> Vec<Finding> {
    let mut groups: Vec<(Finding, Vec<String>)> = Vec::new();
    for (pair, finding) in pairs.iter().filter_map(|pair| Some((pair, rule(pair)?))) {
        let is_similar =
            |other: &Finding| other.severity == finding.severity && other.fix == finding.fix;
        match groups.iter_mut().find(|(first, _)| is_similar(first)) {
            Some((first, others)) => {
                first.signals.extend(finding.signals);
                others.push(pair.pair.name());
            }
            None => groups.push((finding, Vec::new())),
        }
    }
    let with_others = |(finding, others): (Finding, Vec<String>)| {
        if others.is_empty() {
            finding
        } else {
            finding.with_detail(format!("The same applies to {}", text::list(others)))
        }
    };
    groups.into_iter().map(with_others).collect()
}
