//! What a comparison says, from the verdict on the actual link and the walk through both.

use super::comparison::{Compared, Comparison};
use super::pair::{FROM_OTHER_FILE, Input};
use super::side::Side;
use super::walk::Walk;
use crate::assumption::{self, Assumption};
use crate::error::Error;
use crate::explain::explained_link::ExplainedLink;
use crate::finding::{Code, Finding, Severity};
use crate::judged::Judged;
use crate::locate::link;
use crate::locate::reading::channels_against_names;
use crate::measure::wiring::Wiring;
use crate::pins::Order;
use crate::receiver::judged_link::JudgedLink;
use crate::rivals;
use crate::rules::verdict::{Explanation, passes};
use crate::text;

/// The verdict on the actual link.
pub(super) struct Judgment {
    findings: Vec<Finding>,
    notes: Vec<String>,
    pub assumptions: Vec<Assumption>,
    judged: Judged,
    frames: u64,
}

impl Judgment {
    /// Judges the actual link, and explains any error. `assumed` has the choices made for the pair.
    pub fn new(
        input: &mut Input,
        Side { mut link, others, .. }: Side,
        walk: &Walk,
        assumed: &[Assumption],
    ) -> Result<Judgment, Error> {
        adopt_comparison(&mut link, walk, assumed);
        let readings = rivals::with_rivals(&mut input.capture, &input.located, link, others, None)?;
        let link = &readings.judged;
        let verdict = link.verdict();
        let electrical = input.located.electrical(&mut input.capture)?;
        let not_checked = [verdict.not_checked(), electrical.not_checked.clone()].concat();
        let mut judgment = Judgment {
            findings: verdict.explained(Explanation::default()),
            notes: verdict.notes().into(),
            assumptions: assumption::distinct(link.inputs().assumptions()),
            judged: link.facts.coverage.judged(not_checked),
            frames: link.facts.frames(),
        };
        if verdict.has_errors() {
            judgment.findings = ExplainedLink::new(readings).findings;
        }
        electrical.add_to(&mut judgment.findings);
        Ok(judgment)
    }

    pub fn has_errors(&self) -> bool {
        !passes(&self.findings, false)
    }
}

/// The first frame of the actual link gave it a mapping and a channel order. A comparison does not
/// use the mapping, and takes the channel order from the golden file. This changes what the
/// findings call the lanes, and what was assumed, but no fact.
fn adopt_comparison(link: &mut JudgedLink, walk: &Walk, assumed: &[Assumption]) {
    let spec = &mut link.spec;
    spec.assumptions.retain(|one| !matches!(one.rule(), Some(Code::Mapping | Code::ChannelSwap)));
    spec.assumptions.extend(assumed);
    let bus_order_is_open =
        spec.signals.pixel_bus().is_some() && spec.signals.order() < Order::Full;
    if walk.is_order_open || bus_order_is_open {
        let flag = spec.signals.pins.as_ref().map_or("lanes", |pins| pins.data_option());
        let flag = if spec.signals.order() < Order::Full { flag } else { "golden_lanes" };
        spec.assumptions.push(Assumption::new(Code::ChannelSwap.name(), FROM_OTHER_FILE, flag));
    }
    spec.evidence.channels_against_names = false;
    if let (Some([golden, actual]), Some(pins)) = (&walk.wirings, &spec.signals.pins) {
        let is_order_shown = walk.is_equal() && golden.is_exchanged() != actual.is_exchanged();
        spec.evidence.channels_against_names =
            is_order_shown && channels_against_names(actual, pins);
        spec.wiring = actual.clone();
    }
}

/// What the comparison says about one file, whose lanes were taken in the order of `wiring`.
fn compared(input: &mut Input, wiring: Option<&Wiring>, is_order_open: bool) -> Compared {
    let link = &input.located.main;
    let mut notes = link::notes(&mut input.capture, link);
    if is_order_open && link.order() < Order::Full {
        let note = "the names do not say which channel is odd, so it is taken from the other file; \
                    state it with --lanes";
        notes.push(note.into());
    }
    let pins = link.pins.as_ref().map(|pins| wiring.unwrap_or(&link.wiring).arrange(pins));
    Compared { pins, notes, ..Compared::default() }
}

pub(super) fn comparison(
    [golden, actual]: [&mut Input; 2],
    walk: Walk,
    judgment: Judgment,
    strict: bool,
) -> Comparison {
    let wiring = |side: usize| walk.wirings.as_ref().map(|wirings| &wirings[side]);
    let is_equal = walk.is_equal();
    let mut comparison = Comparison {
        frames: walk.frames,
        words: walk.words,
        link: walk.link,
        golden: compared(golden, wiring(0), walk.is_order_open),
        actual: compared(actual, wiring(1), walk.is_order_open),
        findings: walk.findings,
        judged: judgment.judged,
        assumptions: judgment.assumptions,
        ..Comparison::default()
    };
    [comparison.golden.picture, comparison.actual.picture] = walk.pictures;
    if let Some((difference, excerpts)) = walk.difference {
        comparison.difference = Some(difference);
        [comparison.golden.excerpt, comparison.actual.excerpt] = excerpts.map(Some);
    }

    let Comparison { findings, warnings, actual: Compared { notes, .. }, judged, .. } =
        &mut comparison;
    if !walk.has_golden_frame {
        let why = "there is no complete frame; `lvdssim check` says more";
        findings.push(within("golden", Finding::error(Code::Incomplete, why)));
    }
    notes.extend(judgment.notes);
    for finding in judgment.findings {
        if finding.fails(strict) {
            findings.push(within("actual", Finding { severity: Severity::Error, ..finding }));
        } else if finding.severity == Severity::Warning {
            warnings.push(within("actual", finding));
        } else {
            notes.push(finding.message);
        }
    }
    let frames = text::count(judgment.frames, "complete frame");
    if is_equal && judgment.frames < walk.golden_frames {
        let shorter =
            format!("it ends after {frames}, where the golden file has {}", walk.golden_frames);
        if strict {
            let message = shorter + ": simulate for longer";
            findings.push(within("actual", Finding::error(Code::Incomplete, message)));
        } else {
            notes.push(shorter);
        }
    }
    if is_equal && judgment.frames > walk.frames {
        notes.push(format!("it has {frames}, and the pixels of only {} are compared", walk.frames));
        judged.not_checked.push(Code::PixelMismatch.name().into());
    }
    comparison
}

/// `finding`, with the name of the file that it is about.
pub(super) fn within(file: &str, finding: Finding) -> Finding {
    Finding { message: format!("in the {file} file, {}", finding.message), ..finding }
}
