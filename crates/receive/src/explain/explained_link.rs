//! The verdict on a link, together with the causes of its faults.

use lvdssim_link::Mapping;

use super::account::{Account, account};
use super::table::rows::MeasuredSlot;
use super::{blind, receiver_advice};
use crate::assumption::{self, Assumption};
use crate::finding::{Code, Finding};
use crate::judged::Judged;
use crate::locate::reading::Chooser;
use crate::measure::wiring::Wiring;
use crate::receiver::judged_link::JudgedLink;
use crate::receiver::reread::Readings;
use crate::tap::Direction;

/// Findings with these codes are about the whole capture, and so get no place in it.
const WITHOUT_PLACE: [Code; 4] =
    [Code::Incomplete, Code::SeveralLinks, Code::UnclearStage, Code::NoLink];

pub(crate) struct ExplainedLink {
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
    pub assumptions: Vec<Assumption>,
    pub judged: Judged,
    /// The reading that the findings describe, and whether it differs from that of a panel.
    pub link: JudgedLink,
    pub is_repaired: bool,
    /// Where the lanes really are, and what they carry.
    pub wiring: Wiring,
    pub mapping: Option<Mapping>,
    /// For each plane, how many slots late it is, where its edges alone cannot tell.
    pub lateness: Vec<Option<f64>>,
    pub slots: Vec<MeasuredSlot>,
}

impl ExplainedLink {
    pub fn new(Readings { judged, repaired, unframed }: Readings) -> ExplainedLink {
        let verdict = judged.verdict();
        let straight = judged.spec.signals.wiring.clone();
        let is_repaired = repaired.is_some();
        let link = match repaired {
            Some(repaired) => {
                JudgedLink { rivals: judged.rivals, other_end: judged.other_end, ..repaired }
            }
            None => judged,
        };
        let inputs = link.inputs();
        let chooser = Chooser::new(&link.spec.signals, &link.requirements.options);
        let first = link.pictures.first.as_ref();
        let Account { explanation, wiring, mapping, lateness, slots } = match &unframed {
            Some(unframed) => blind::account(&inputs, &straight, chooser, unframed),
            None if verdict.has_faults() => {
                account(&inputs, &straight, chooser, first.map(|first| &first.reading))
            }
            None => Account::of_sound_link(&inputs),
        };
        let of_reading = link.verdict();
        let explanation =
            if is_repaired { of_reading.to_explanation(explanation) } else { explanation };
        let mut findings = verdict.explained(explanation);

        if link.pins().is_some_and(|pins| pins.direction == Direction::Receive) {
            receiver_advice::replace(&mut findings, mapping, &slots);
        }

        for finding in &mut findings {
            if let Some(first) = first
                && finding.excerpt.is_none()
                && !WITHOUT_PLACE.contains(&finding.code)
            {
                *finding = finding.clone().shown_by(&first.excerpt);
            }
            if !inputs.names.has_lanes() {
                finding.excerpt = None;
            }
            if let Some(excerpt) = &mut finding.excerpt {
                excerpt.reorder(&wiring.homes);
            }
        }
        let mut notes = Vec::new();
        if let (Some(_), Some(mapping)) = (first, mapping) {
            notes = chooser.notes(&link.spec, mapping);
        }
        notes.extend_from_slice(of_reading.notes());
        ExplainedLink {
            findings,
            notes,
            assumptions: assumption::distinct(inputs.assumptions()),
            judged: link.facts.coverage.judged(of_reading.not_checked()),
            link,
            is_repaired,
            wiring,
            mapping,
            lateness,
            slots,
        }
    }
}
