//! Checks the analog levels and edges of a capture, and builds the report.

use lvdssim_link::Picoseconds;
use lvdssim_wave::Wave;

use super::limits::Limits;
use super::locate::{clocks, pairs};
use super::measure::edges::Survey;
use super::measure::facts::{Facts, MIN_SAMPLES};
use super::measure::meter::Meter;
use super::measure::rate;
use super::options::Options;
use super::pair::Probing;
use super::report::{MeasuredPair, Report};
use super::rules;
use crate::error::Error;
use crate::finding::{Code, Finding, Severity};
use crate::judged::{Judged, Skipped, Span};
use crate::text;

/// The maximum number of skipped parts that a report lists.
const MAX_SKIPPED: usize = 64;

/// Measures each pair's bit rate, swing, common mode and eye, and its skew relative to the clock
/// lane. Compares these with the panel's limits, or with the standard's where the panel states
/// none.
///
/// # Errors
///
/// If the capture has no voltages, or `options` names traces that are not in the capture.
pub fn check(wave: &Wave, options: &Options) -> Result<Report, Error> {
    let syntax = options.syntax;
    let no_volts = || {
        Error::Signals(format!(
            "no signal is a voltage that could be a pair; give an oscilloscope's CSV or .trc file, \
             or a SPICE raw file, and name the traces with {}. For levels of 0 and 1, use `lvdssim \
             check`",
            syntax.with_value("pair", "P,N")
        ))
    };
    let traces = wave.traces().ok_or_else(no_volts)?;
    let limits = Limits::of(options.panel.as_ref(), Severity::Error);
    let pairs::Found { pairs, mut notes, .. } = pairs::find(
        wave,
        traces,
        &options.pairs,
        &options.clock,
        options.pairs.is_empty(),
        syntax,
    )?;
    if pairs.is_empty() {
        return Err(no_volts());
    }
    let slot = options.bit_rate.map(|rate| 1e12 / rate.0 as f64);
    let meter = Meter {
        traces,
        threads: wave.threads(),
        thresholds: limits.thresholds(),
        slot,
        makes_diagram: options.diagrams,
    };
    let mut surveys = meter.survey(&pairs)?;
    let unused = take_unused(&mut surveys, options, limits.thresholds()[1]);
    let clocks = clocks::find(wave, &surveys, &options.clock, &mut notes, syntax)?;
    let facts =
        meter.measure(&surveys, &clocks, |lane| clocks::of_lane(&surveys, &clocks, lane))?;

    let mut findings = rules::all(&facts, &limits, options.panel.as_ref(), traces.length(), syntax);
    findings.extend(unused);
    findings.sort_by_key(|finding| finding.severity);
    let mut not_checked = rules::not_checked(&facts);
    if facts.iter().all(|pair| pair.clock.is_none()) {
        not_checked.push(Code::LaneSkew.name().into());
    }
    let is_guessed = |pair: &&Facts| !pair.is_on_clock && pair.slot.is_some() && slot.is_none();
    if let Some(pair) = facts.iter().find(is_guessed) {
        notes.push(format!(
            "there is no clock lane, so the bit rate of {} is a guess from its edges; state it \
             with {}",
            pair.pair.name(),
            syntax.option("bit_rate")
        ));
    }
    if let Some(pair) = facts.iter().find(|pair| pair.wires.is_flat) {
        notes.push(format!(
            "{} has no noise at its levels, so it is treated as a computed trace; if it was \
             measured, it is clipped",
            pair.pair.name()
        ));
    }
    let judged = judged(&facts, traces.length(), not_checked);
    Ok(Report {
        limits: limits.list(facts.iter().find_map(|pair| pair.slot)),
        pairs: facts.into_iter().map(|pair| MeasuredPair::of(pair, &limits)).collect(),
        findings,
        judged,
        notes: wave.notes_with_advice().into_iter().chain(notes).collect(),
    })
}

/// Removes the differential probes that stay at 0 V, unless the options name them or all probes
/// stay at 0 V. They may be dead lanes, so this returns a warning about them.
fn take_unused(surveys: &mut Vec<Survey>, options: &Options, threshold: f32) -> Option<Finding> {
    let is_unused = |survey: &Survey| {
        let path = &survey.pair.paths.p;
        let has_bits = || {
            rate::slot(survey)
                .zip(survey.step())
                .is_some_and(|(slot, step)| slot >= MIN_SAMPLES * step)
        };
        survey.peak < threshold / 2.0
            && !has_bits()
            && survey.pair.probing() == Probing::Differential
            && !options.clock.contains(path)
    };
    if !options.pairs.is_empty() || surveys.iter().all(is_unused) {
        return None;
    }
    let names: Vec<String> = surveys
        .extract_if(.., |survey| is_unused(survey))
        .map(|survey| survey.pair.name())
        .collect();
    if names.is_empty() {
        return None;
    }
    let summary = format!("{} at 0 V throughout, and not judged", text::some_are(names.clone()));
    let fix = format!(
        "a lane at 0 V is dead, so check its driver and its probe; to leave out an unused channel, \
         name the other traces with {}",
        options.syntax.option("pair")
    );
    Some(Finding::warning(Code::Incomplete, summary).with_fix(fix).on_signals(names))
}

/// The judged and the skipped times of the pair that was judged for the shortest time. `end` is the
/// length of the capture in picoseconds.
fn judged(facts: &[Facts], end: f64, not_checked: Vec<String>) -> Judged {
    let runs = facts
        .iter()
        .min_by(|a, b| a.judged_time().total_cmp(&b.judged_time()))
        .map_or(&[][..], |pair| &pair.runs);
    let span = |from: f64, to: f64| Span::between(Picoseconds(from as u64), Picoseconds(to as u64));
    let (Some(first), Some(last)) = (runs.first(), runs.last()) else {
        return Judged { not_checked, ..Judged::nothing("the capture has no length") };
    };
    let gaps = runs.windows(2).map(|two| [two[0][1], two[1][0]]).chain([[last[1], end]]);
    let gaps = gaps.map(|gap| (gap, "the clock lane has no steady period"));
    let parts = [([0.0, first[0]], "before the first edge, the slots are not known")]
        .into_iter()
        .chain(gaps);
    let skipped = parts.filter(|([from, to], _)| to - from >= 1.0).take(MAX_SKIPPED);
    Judged {
        span: span(first[0], last[1]),
        skipped: skipped
            .map(|([from, to], why)| Skipped { span: span(from, to), why: why.into() })
            .collect(),
        not_checked,
    }
}
