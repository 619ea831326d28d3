//! What the rules go by.

use lvdssim_link::{Mapping, Mode};
use lvdssim_panel::{Figure, Panel};

use super::names::Names;
use crate::assumption::Assumption;
use crate::finding::{Code, Finding, Severity};
use crate::measure::facts::Facts;
use crate::measure::lanes::{FrameLanes, Kind};
use crate::measure::levels::Cases;
use crate::measure::pixels::Pixels;
use crate::measure::timing::MeasuredTiming;
use crate::measure::wiring::CONTROL_LANE;
use crate::options::Options;
use crate::pins::{PinSet, Pins, has};
use crate::spec::{LinkSpec, RuleSet};

#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub spec: &'a LinkSpec,
    pub facts: &'a Facts,
    pub options: &'a Options,
    pub rules: RuleSet,
    pub names: Names<'a>,
    /// There are none unless a frame was compared with an expected picture.
    pub pixels: Option<&'a Pixels>,
    /// The mapping of `spec`, if the link has any lines to read with it.
    pub mapping: Option<Mapping>,
    pub rivals: &'a [Rival],
    /// The stage that would be judged in the other direction, if the direction is not certain.
    pub other_end: Option<&'a Rival>,
    /// Whether the link has regular lines with DE in another place than a panel reads.
    pub is_de_misplaced: bool,
}

/// Another link in the file.
#[derive(Debug, Clone)]
pub(crate) struct Rival {
    pub pins: Pins,
    /// Its first fault, if it has one.
    pub fault: Option<Finding>,
}

impl Inputs<'_> {
    /// The choices that were inferred. The choice of signals is one if the file has a rival.
    pub fn assumptions(&self) -> impl Iterator<Item = Assumption> {
        let flag = self.names.pins.map_or("lanes", Pins::data_option);
        let signals = Assumption::new(Assumption::SIGNALS, "signal names and activity", flag);
        self.spec.assumptions.iter().copied().chain((!self.rivals.is_empty()).then_some(signals))
    }

    pub fn timing(&self) -> MeasuredTiming {
        MeasuredTiming::of(self.facts, self.names.wiring.channels)
    }

    /// The planes that the panel reads.
    pub fn used(&self) -> PinSet {
        let wiring = self.names.wiring;
        wiring.first_lanes(self.options.wanted_mapping().map_or(wiring.lanes, Mapping::lanes))
    }

    /// The planes whose words are not all that they seem, since some slots are unknown.
    pub fn unknown(&self) -> PinSet {
        let levels = &self.facts.levels;
        levels.unknown.pins | levels.unknown_ignored.pins | levels.undriven()
    }

    /// Whether there is no frame because DE is undriven, although other slots of its lane are not.
    pub fn has_undriven_de(&self) -> bool {
        let levels = &self.facts.levels;
        let is_whole_lane = self.names.has_lanes() && has(levels.undriven(), CONTROL_LANE);
        levels.has_undriven_de() && self.facts.frames() == 0 && !is_whole_lane
    }

    /// The finding for `cases`, if there are any. `message` takes their pins, and `is` or `are`.
    pub fn about(
        &self,
        cases: &Cases,
        (code, severity): (Code, Severity),
        message: impl Fn(String, &str, String) -> String,
    ) -> Option<Finding> {
        let (pins, verb) = self.names.pins(Some(cases.pins).filter(|&pins| pins != 0)?);
        let when = match cases.words >= self.facts.levels.words {
            true => "throughout".into(),
            false => format!("in {} after start-up", crate::text::count(cases.words, "word")),
        };
        Some(
            Finding::new(code, severity, message(pins, verb, when)).shown_by(cases.first.as_ref()?),
        )
    }

    /// The kinds of frame whose pixels nothing vouches for, each with the `planes` that it has and
    /// the first frame has not, if that one was compared and so shows them to be harmless.
    pub fn uncompared(
        &self,
        planes: impl Fn(&FrameLanes) -> PinSet,
    ) -> impl Iterator<Item = (&Kind, PinSet)> {
        let kinds = &self.facts.lanes.kinds;
        let first = kinds.first().filter(|first| first.is_compared);
        let excused = first.map_or(0, |first| planes(&first.lanes)) | self.unknown() | !self.used();
        let kinds = kinds.iter().filter(|kind| !kind.is_compared);
        kinds
            .map(move |kind| (kind, planes(&kind.lanes) & !excused))
            .filter(|(_, unexcused)| *unexcused != 0)
    }

    /// The panel, if it states no limit for `figure` and so is held to its modes.
    pub fn panel_without_limit(&self, figure: Figure) -> Option<&Panel> {
        let panel = self.options.panel.as_ref()?;
        let bounds = panel.bounds(figure);
        (bounds.min.is_none() && bounds.max.is_none()).then_some(panel)
    }

    /// The mode whose porches and syncs the link should have: the one that was given, or else the
    /// one of this size and these totals that a panel without limits lists.
    pub fn exact_mode(&self) -> Option<Mode> {
        let (timing, channels) = (self.timing(), self.names.wiring.channels);
        let fits = |mode: &Mode| {
            let figures = [Figure::HActive, Figure::VActive, Figure::HTotal, Figure::VTotal];
            let is_alike = |&figure: &Figure| {
                timing
                    .figure(figure, None, channels)
                    .is_none_or(|measured| measured == figure.of(mode))
            };
            figures.iter().all(is_alike)
        };
        let panel =
            self.panel_without_limit(Figure::HTotal).and(self.panel_without_limit(Figure::VTotal));
        self.options.mode.or_else(|| panel?.modes().iter().map(|named| named.mode).find(fits))
    }

    /// Whether the panel's file says that it needs HS and VS.
    pub fn needs_syncs(&self) -> bool {
        let panel = self.options.panel.as_ref();
        panel.is_some_and(|panel| panel.needs_syncs && !panel.assumed.needs_syncs)
    }

    /// A finding about HS or VS. A panel that frames on DE alone does not mind what they do.
    pub fn sync_finding(&self, code: Code, message: String) -> Finding {
        match &self.options.panel {
            _ if self.needs_syncs() => Finding::error(code, message),
            Some(panel) if !panel.needs_syncs => {
                Finding::warning(code, format!("{message} ({} needs only DE)", panel.label()))
            }
            _ => Finding::warning(code, message),
        }
    }
}
