//! Tests of the rules on constructed facts, without a waveform.

use lvdssim_link::{Hertz, Mapping, Picoseconds};

use super::inputs::Inputs;
use super::names::Names;
use super::verdict::Verdict;
use super::*;
use crate::assumption::Assumption;
use crate::finding::{Code, Severity};
use crate::measure::facts::Facts;
use crate::measure::frame::{FrameStatus, Place};
use crate::measure::line_timing::LineTiming;
use crate::measure::raster::{Tally, Value};
use crate::options::Options;
use crate::sample::tape::Tape;
use crate::spec::{ChoiceEvidence, LinkSignals, LinkSpec, RuleSet};

/// A link of three lanes, with two frames in the mode of its options.
struct Case {
    spec: LinkSpec,
    facts: Facts,
    options: Options,
    is_de_misplaced: bool,
}

/// A tally from pairs of a length and its number of occurrences.
fn tally(values: &[(u64, u64)]) -> Tally {
    let first =
        Place { frame: FrameStatus::Complete(1), line: 0, excerpt: Tape::new(3).excerpt(0) };
    let value = |&(length, count): &(u64, u64)| Value { length, count, first: first.clone() };
    Tally(values.iter().map(value).collect())
}

impl Case {
    fn new() -> Case {
        let mode = "50 40 42 46 50 10 11 13 15".parse().unwrap();
        let options = Options { mode: Some(mode), ..Options::default() };
        let signals = LinkSignals::new(None, 3, &options);
        let spec = LinkSpec {
            wiring: signals.wiring.clone(),
            signals,
            mapping: Mapping::JEIDA_18,
            judges_fragments: false,
            assumptions: Vec::new(),
            evidence: ChoiceEvidence::default(),
        };
        let line_timing =
            LineTiming { active: 40, total: Some(50), channel: 0, is_sure: true, lines: 20 };
        let mut facts = Facts { words: 1500, line_timing: Some(line_timing), ..Facts::default() };
        facts.clock.rate = Some(Hertz(50_000_000));
        facts.raster.frames = 2;
        facts.raster.heights = tally(&[(10, 2)]);
        // From the start of the last line to the start of the next frame: that line and five more.
        facts.raster.gaps = tally(&[(6 * 50, 1)]);
        Case { spec, facts, options, is_de_misplaced: false }
    }

    fn verdict(&self, rules: &[Rule]) -> Verdict {
        let inputs = Inputs {
            spec: &self.spec,
            facts: &self.facts,
            options: &self.options,
            rules: RuleSet::Picture,
            names: Names { wiring: &self.spec.wiring, pins: None },
            pixels: None,
            mapping: Some(self.spec.mapping),
            rivals: &[],
            other_end: None,
            is_de_misplaced: self.is_de_misplaced,
        };
        let mut verdict = Verdict::new();
        for rule in rules {
            rule(&inputs, &mut verdict);
        }
        verdict
    }

    fn findings(&self, rules: &[Rule]) -> Vec<(Code, Severity)> {
        let findings = self.verdict(rules).explained(Default::default());
        findings.iter().map(|finding| (finding.code, finding.severity)).collect()
    }
}

#[test]
fn a_regular_raster_in_its_mode_breaks_no_timing_rule() {
    let rules = [limits::check, frame_length::check, line_length::check, link_lost::check];
    assert_eq!(Case::new().findings(&rules), []);
}

#[test]
fn the_clock_may_be_one_percent_from_the_mode() {
    for (hertz, is_wrong) in [(50_500_000, false), (50_510_000, true), (49_490_000, true)] {
        let mut case = Case::new();
        case.facts.clock.rate = Some(Hertz(hertz));
        let wanted = Vec::from_iter(is_wrong.then_some((Code::ClockFrequency, Severity::Error)));
        assert_eq!(case.findings(&[limits::check]), wanted, "{hertz}");
    }
}

#[test]
fn a_wrong_clock_is_reported_with_its_values_and_a_fix() {
    let mut case = Case::new();
    case.facts.clock.rate = Some(Hertz(51_000_000));
    let finding = case.verdict(&[limits::check]).explained(Default::default()).remove(0);
    assert_eq!(finding.summary, "the pixel clock is 51 MHz, but the mode has 50 MHz");
    assert_eq!(finding.fix.as_deref(), Some("change the PLL's dividers"));
    assert_eq!(finding.measured, Some(51.0.into()));
    assert_eq!(finding.wanted, Some(50.0.into()));
    assert_eq!(finding.unit, Some("MHz"));
}

#[test]
fn the_frame_total_is_not_checked_until_a_second_frame_starts() {
    let mut case = Case::new();
    case.facts.raster.gaps = tally(&[]);
    assert_eq!(case.verdict(&[limits::check]).not_checked(), ["v-total", "frame-rate"]);
    case.facts.raster.gaps = tally(&[(7 * 50, 1)]);
    assert_eq!(case.findings(&[limits::check]), [(Code::VTotal, Severity::Error)]);
}

#[test]
fn one_frame_of_another_height_or_blanking_is_an_error() {
    let mut taller = Case::new();
    taller.facts.raster.heights = tally(&[(10, 9), (11, 1)]);
    let mut later = Case::new();
    later.facts.raster.gaps = tally(&[(300, 9), (350, 1)]);
    for case in [taller, later] {
        assert_eq!(case.findings(&[frame_length::check]), [(Code::FrameLength, Severity::Error)]);
    }
}

#[test]
fn vertical_blanking_that_is_not_whole_lines_is_a_warning() {
    let mut case = Case::new();
    case.facts.raster.gaps = tally(&[(301, 4)]);
    let verdict = case.verdict(&[line_length::check]);
    assert!(verdict.fails(true) && !verdict.fails(false));
}

#[test]
fn blanking_that_the_capture_cuts_off_is_judged_by_its_length_so_far() {
    for (words, wanted) in [(300, None), (400, Some(Code::VTotal)), (900, Some(Code::LinkLost))] {
        let mut case = Case::new();
        case.facts.raster.cut_gap.0 = Some((words, Tape::new(3).excerpt(0)));
        let wanted = Vec::from_iter(wanted.map(|code| (code, Severity::Error)));
        assert_eq!(case.findings(&[link_lost::check]), wanted, "{words}");
    }
}

#[test]
fn an_assumed_lane_order_is_not_checked_even_if_it_gets_a_warning() {
    let mut case = Case::new();
    case.spec.assumptions.push(Assumption::new("lane-order", "expected picture", "lanes"));
    case.spec.evidence.lanes_against_names = true;
    let rules = [lane_order::check, assumptions::check];
    assert_eq!(case.findings(&rules), [(Code::LaneOrder, Severity::Warning)]);
    assert_eq!(case.verdict(&rules).not_checked(), ["lane-order"]);
}

#[test]
fn a_misplaced_de_is_an_error_unless_there_is_one_already() {
    let mut case = Case { is_de_misplaced: true, ..Case::new() };
    let rules = [frame_length::check, misplaced_de::check];
    assert_eq!(case.findings(&rules), [(Code::BitSlip, Severity::Error)]);
    case.facts.raster.heights = tally(&[(10, 9), (11, 1)]);
    assert_eq!(case.findings(&rules), [(Code::FrameLength, Severity::Error)]);
}

#[test]
fn a_check_that_stopped_early_cannot_pass() {
    let mut case = Case::new();
    case.facts.stopped = Some(Picoseconds(1000));
    assert_eq!(case.findings(&[stopped_early::check]), [(Code::Incomplete, Severity::Error)]);
}
