//! From facts and limits to findings, one rule a file. The verdict is decided here.
//! Like a rule of the link, each opens with its rows of `docs/findings.md`.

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

use lvdssim_panel::Panel;

use super::limits::Limits;
use super::measure::facts::Facts;
use crate::finding::{Code, Finding, Severity};
use crate::text;

/// What a rule has to say of one pair. Its message ends in a colon and the fix.
type Rule = fn(&Facts, &Limits) -> Option<Finding>;

const OF_EACH_PAIR: [Rule; 5] =
    [capture::is_fit, swing::check, common_mode::check, eye_closed::check, lane_skew::check];

/// What is wrong with the levels and the edges of `pairs`, the worst first.
pub(super) fn electrical(pairs: &[Facts], limits: &Limits) -> Vec<Finding> {
    let of_rule = |rule: Rule| of_each(pairs, |pair| rule(pair, limits));
    let mut findings: Vec<Finding> = OF_EACH_PAIR.into_iter().flat_map(of_rule).collect();
    findings.sort_by_key(|finding| finding.severity);
    findings
}

/// The same, and what a capture can show of the link without being decoded.
pub(super) fn all(
    pairs: &[Facts],
    limits: &Limits,
    panel: Option<&Panel>,
    end: f64,
) -> Vec<Finding> {
    let mut findings = electrical(pairs, limits);
    findings.extend(clock::check(pairs, limits));
    let has_beat = findings
        .iter()
        .all(|finding| (finding.code, finding.severity) != (Code::ClockShape, Severity::Error));
    findings.extend(stop::check(pairs, end).filter(|_| has_beat));
    findings.extend(bit_rate::check(pairs, panel));
    findings.extend(of_each(pairs, capture::is_enough));
    findings.sort_by_key(|finding| finding.severity);
    findings
}

/// The codes of the rules that some of `pairs` gave no way to check.
pub(super) fn not_checked(pairs: &[Facts]) -> Vec<String> {
    let lacks =
        |has: fn(&Facts) -> bool| pairs.iter().any(|pair| !pair.is_reliable() || !has(pair));
    let codes = [
        (Code::Swing, lacks(|_| true)),
        (Code::CommonMode, lacks(|pair| pair.common_mode().is_some())),
        (Code::EyeClosed, lacks(|pair| pair.opening.is_some())),
    ];
    codes.into_iter().filter(|entry| entry.1).map(|entry| entry.0.name().into()).collect()
}

/// One finding for each kind that `rule` finds: that of the first pair, with the names of the others.
fn of_each(pairs: &[Facts], rule: impl Fn(&Facts) -> Option<Finding>) -> Vec<Finding> {
    let advice =
        |finding: &Finding| finding.message.rsplit_once(": ").map(|parts| parts.1.to_owned());
    let mut kinds: Vec<(Finding, Vec<String>)> = Vec::new();
    for (pair, finding) in pairs.iter().filter_map(|pair| Some((pair, rule(pair)?))) {
        let is_alike = |other: &Finding| {
            (other.severity, advice(other)) == (finding.severity, advice(&finding))
        };
        match kinds.iter_mut().find(|kind| is_alike(&kind.0)) {
            Some((_, others)) => others.push(pair.pair.name()),
            None => kinds.push((finding, Vec::new())),
        }
    }
    let with_others = |(mut finding, others): (Finding, Vec<String>)| {
        finding.message.extend(
            (!others.is_empty()).then(|| format!(". The same goes for {}", text::list(others))),
        );
        finding
    };
    kinds.into_iter().map(with_others).collect()
}
