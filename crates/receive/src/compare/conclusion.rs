//! From two captures that have been walked side by side, to what a comparison says.

use super::comparison::{Compared, Comparison};
use super::side::Side;
use super::walk::Walk;
use crate::error::Error;
use crate::examine::outcome::Examined;
use crate::examine::rivals::rivals;
use crate::finding::{Code, Finding, Severity};
use crate::judged::Judged;
use crate::locate::link::Link;
use crate::locate::nearest::NoLink;
use crate::locate::reading::against_names;
use crate::pins::Order;
use crate::rules::verdict::Explanation;
use crate::text;

/// The verdict on the actual link.
#[derive(Default)]
pub(super) struct Judgment {
    findings: Vec<Finding>,
    notes: Vec<String>,
    judged: Judged,
    frames: u64,
}

/// Judges what the last reading of `actual` showed, and explains any error.
pub(super) fn judge(actual: &mut Side, walked: &Walk) -> Result<Judgment, Error> {
    let Some(mut trial) = actual.trial.take() else { return Ok(Judgment::default()) };
    if let (Some([golden, own]), Some(pins)) = (&walked.wirings, &trial.pins) {
        let [lanes, channels] = against_names(own, pins);
        let is_shown = walked.is_alike() && golden.is_exchanged() != own.is_exchanged();
        trial.guesses.lanes_against_names = lanes;
        trial.guesses.channels_against_names = channels && is_shown;
        trial.plan.wiring = own.clone();
    }
    let mut explanation = Explanation::default();
    if trial.verdict().has_errors() || !actual.link.others.is_empty() {
        let examined = Examined::of(&mut actual.link, actual.demands, None)?;
        trial.guesses.rivals = rivals(&mut actual.link, &examined)?;
        if trial.verdict().has_errors() {
            explanation =
                Explanation::whole(examined.outcome(trial.guesses.rivals.clone()).findings);
        }
    }
    let (verdict, electrical) = (trial.verdict(), actual.link.electrical()?);
    let mut findings = verdict.explained(explanation);
    electrical.add_to(&mut findings);
    Ok(Judgment {
        findings,
        notes: verdict.notes().into(),
        judged: trial
            .facts
            .coverage
            .judged([verdict.not_checked(), electrical.not_checked].concat()),
        frames: trial.facts.frames(),
    })
}

pub(super) fn comparison(walked: Walk, judgment: Judgment, sides: [Side; 2]) -> Comparison {
    let Judgment { findings: of_link, mut notes, mut judged, frames } = judgment;
    let (is_alike, strict) = (walked.is_alike(), walked.strict);
    let mut findings = walked.findings;
    if !walked.has_golden_frame {
        let why = "there is no complete frame; `lvdssim check` says more";
        findings.push(within("golden", Finding::error(Code::Incomplete, why.into())));
    }
    let mut warnings = Vec::new();
    for finding in of_link {
        match finding.severity {
            Severity::Note => notes.push(finding.message),
            Severity::Warning if !strict => warnings.push(within("actual", finding)),
            _ => findings.push(within("actual", Finding { severity: Severity::Error, ..finding })),
        }
    }
    let has = text::count(frames, "complete frame");
    if is_alike && frames < walked.golden_frames {
        let shorter =
            format!("it ends after {has}, where the golden file has {}", walked.golden_frames);
        match strict {
            true => findings.push(within(
                "actual",
                Finding::error(Code::Incomplete, shorter + ": simulate for longer"),
            )),
            false => notes.push(shorter),
        }
    } else if is_alike && frames > walked.frames {
        notes.push(format!("it has {has}, and the pixels of only {} are compared", walked.frames));
        judged.not_checked.push(Code::PixelMismatch.name().into());
    }

    let is_open =
        sides.each_ref().map(|side| walked.is_order_open && side.link.source.order() < Order::Full);
    let (difference, excerpts) = walked.difference.unzip();
    let (mut excerpts, mut pictures) =
        (excerpts.into_iter().flatten(), walked.pictures.into_iter());
    let (mut wirings, mut is_open) = (walked.wirings.iter().flatten(), is_open.into_iter());
    let [golden, mut actual] = sides.map(|Side { link, mut notes, guess, .. }| {
        let open = "the names do not say which channel is odd, so it is taken from the other file; state it with --lanes";
        notes.extend(guess.into_iter().chain(is_open.next().filter(|&is| is).map(|_| open)).map(String::from));
        let wiring = wirings.next().unwrap_or(&link.straight);
        let pins = link.source.pins().map(|pins| wiring.arrange(pins));
        Compared { pins, notes, picture: pictures.next().flatten(), excerpt: excerpts.next() }
    });
    actual.notes.extend(notes);
    let (frames, words, link) = (walked.frames, walked.words, walked.link);
    Comparison { frames, words, difference, findings, warnings, judged, golden, actual, link }
}

/// The comparison of two captures of which one has no link, or neither has.
pub(super) fn without_link(links: [Result<Link, NoLink>; 2]) -> Comparison {
    let mut comparison =
        Comparison { judged: Judged::nothing("there is no link"), ..Comparison::default() };
    let sides = [("golden", &mut comparison.golden), ("actual", &mut comparison.actual)];
    for ((name, side), link) in sides.into_iter().zip(links) {
        match link {
            Ok(link) => {
                (side.pins, side.notes) = (link.source.pins().cloned(), link.source.notes())
            }
            Err(why) => comparison.findings.push(within(name, why.finding())),
        }
    }
    comparison
}

fn within(file: &str, finding: Finding) -> Finding {
    Finding { message: format!("in the {file} file, {}", finding.message), ..finding }
}
