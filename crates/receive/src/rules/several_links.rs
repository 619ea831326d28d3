//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `several-links` | | The file has another link that sends different words, such as a model next to the design: a warning | Name the link that goes to the panel with `--lanes` or `--rgb`, or give its `--scope` |
//! | `several-links` | | Two more channels repeat the two that are judged, and no width is stated, so the link may have four channels: a warning | State the width with `--panel` or `--modeline`, or name the channels with `--lanes` |

use super::inputs::{Inputs, Rival};
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::pins::Pins;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some(judged) = inputs.names.pins else { return };
    let syntax = inputs.options.syntax;
    if let Some([third, fourth]) = &judged.repeated_at {
        let summary = format!("{third} and {fourth} repeat the two channels that are judged");
        let fix = format!(
            "state the width with {} or {}, or name the channels with {}",
            syntax.option("panel"),
            syntax.option("modeline"),
            syntax.option("lanes")
        );
        let finding = Finding::warning(Code::SeveralLinks, summary)
            .with_fix(fix)
            .with_detail("If this is one link of four channels, its picture is twice as wide");
        verdict.find(finding.on_signals([third, fourth]));
    }
    let rivals = inputs.rivals;
    if rivals.is_empty() {
        return;
    }
    let summary = format!(
        "the file has {} that send different words, and the link at {} is judged here",
        text::count(rivals.len() as u64 + 1, "link"),
        first_path(judged)
    );
    let fix = format!(
        "name the link that goes to the panel with {}, or give its scope with {}",
        syntax.option(judged.data_option()),
        syntax.option("scope")
    );
    let links = [judged].into_iter().chain(rivals.iter().map(|rival| &rival.pins));
    let finding = Finding::warning(Code::SeveralLinks, summary)
        .with_fix(fix)
        .on_signals(links.map(first_path));
    verdict.find(rivals.iter().map(describe).fold(finding, Finding::with_detail));
}

fn describe(Rival { pins, fault }: &Rival) -> String {
    let path = first_path(pins);
    match fault {
        Some(Finding { severity, code, summary, .. }) => {
            format!("The link at {path} has the {severity} {code} ({summary})")
        }
        None => format!("The link at {path} has no fault"),
    }
}

fn first_path(pins: &Pins) -> &str {
    &pins.data()[0].path
}
