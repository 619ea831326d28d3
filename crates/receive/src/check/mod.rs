//! Would the panel accept this waveform, and if not, why?

pub(crate) mod report;

use lvdssim_link::{Mapping, Picoseconds};

use self::report::{MeasuredLane, MeasuredLink, Report};
use crate::capture::Capture;
use crate::error::Error;
use crate::examine::outcome::{Examined, Outcome};
use crate::examine::rivals::rivals;
use crate::examine::stages::stages;
use crate::examine::trial::Demands;
use crate::examine::watcher::Watch;
use crate::finding::{Code, Finding, Severity};
use crate::judged::Judged;
use crate::locate::link::Link;
use crate::options::{Expected, Options, PictureSink, lend};
use crate::rules::Scope;
use crate::tap::Tap;

/// Reads a capture as a panel would, and reports what it measures and what is wrong. With
/// `expect` it also measures what each slot of a wrong picture carries, and names the cause.
///
/// A report with no error means that from the end of start-up to the end of the capture, a panel
/// would have kept lock and shown what was expected, as far as [`Report::judged`] says.
///
/// # Errors
///
/// If the file is damaged, `options` names signals that it does not have, or `expect` fails.
pub fn check(
    mut capture: Capture,
    options: &Options,
    expect: Option<Expected>,
) -> Result<Report, Error> {
    check_and(&mut capture, options, expect, None, |_| {})
}

/// Like [`check`], for a capture that is still being made, such as a probe's stream. `frames` takes
/// each complete frame as the panel shows it, some lines after its last.
///
/// # Errors
///
/// As for [`check`], or if `frames` fails.
pub fn watch(
    mut capture: Capture,
    options: &Options,
    expect: Option<Expected>,
    frames: PictureSink,
) -> Result<Report, Error> {
    check_and(&mut capture, options, expect, Some(frames), |_| {})
}

/// Like [`check`], and shows `look` the outcome, if there is a link.
pub(crate) fn check_and(
    capture: &mut Capture,
    options: &Options,
    mut expect: Option<Expected>,
    frames: Option<PictureSink>,
    look: impl FnOnce(&Outcome),
) -> Result<Report, Error> {
    let mut link = match Link::of(capture, options, lend(&mut expect))? {
        Ok(link) => link,
        Err(why) => {
            let (mut findings, judged) = (vec![why.finding()], Judged::nothing("there is no link"));
            why.electrical.add_to(&mut findings);
            let (nearest, pairs) = (why.nearest, why.electrical.pairs);
            return Ok(Report { findings, judged, nearest, pairs, ..Report::default() });
        }
    };
    let own = link.options(options);
    let examined = Examined::watched(
        &mut link,
        Demands { options: &own, scope: Scope::Picture },
        lend(&mut expect),
        Watch { frames, fails_fast: options.fail_fast },
    )?;
    let stopped = examined.judged.facts.stopped;
    let rivals = rivals(&mut link, &examined)?;
    let (mut outcome, electrical) = (examined.outcome(rivals), link.electrical()?);
    electrical.add_to(&mut outcome.findings);
    outcome.judged.not_checked.extend(electrical.not_checked);
    stopped.into_iter().for_each(|time| tell_of_stop(&mut outcome, time, options.strict));
    look(&outcome);
    let stages = stages(&mut link, &outcome, options, expect)?;
    Ok(Report { stages, stopped, pairs: electrical.pairs, ..report(outcome, &own) })
}

/// A reading that has ended at `time`, before its capture, can be no pass.
fn tell_of_stop(outcome: &mut Outcome, time: Picoseconds, strict: bool) {
    let stop = format!("the check stopped at {time}, since the link had failed");
    let mildest = if strict { Severity::Warning } else { Severity::Error };
    if outcome.findings.iter().all(|finding| finding.severity > mildest) {
        let message = format!("{stop} as it then seemed; check all of it, without --fail-fast");
        outcome.findings.insert(0, Finding::error(Code::Incomplete, message));
    }
    outcome.notes.push(format!("{stop}; what follows is not read"));
}

fn report(outcome: Outcome, options: &Options) -> Report {
    let (link, lanes) = (measured_link(&outcome, options), measured_lanes(&outcome));
    let Outcome { findings, notes, judged, trial, wiring, slots, .. } = outcome;
    let (frames, timing) = (trial.facts.frames(), trial.inputs().timing());
    let clock = &trial.facts.clock;
    let clock_skew_ps =
        clock.shape(0).and(clock.shape(1)).zip(clock.slot_ps()).map(|(second, slot)| {
            (second.rise * slot * if wiring.is_exchanged() { -1.0 } else { 1.0 }).round() as i64
        });
    let pins = trial.pins.as_ref().map(|pins| wiring.arrange(pins));
    let (shown, expected) =
        trial.first.map(|first| (first.shown, first.expected)).unwrap_or_default();
    Report {
        frames,
        link,
        timing,
        pins,
        lanes,
        slots,
        clock_skew_ps,
        judged,
        findings,
        notes,
        shown,
        expected,
        stopped: None,
        stages: Vec::new(),
        nearest: Vec::new(),
        pairs: Vec::new(),
    }
}

fn measured_link(
    Outcome { trial, wiring, mapping, .. }: &Outcome,
    options: &Options,
) -> MeasuredLink {
    let (clock, mapping) = (&trial.facts.clock, mapping.or(trial.chooser().known_mapping()));
    let is_mirrored = wiring.control(0).mirrored && options.wants_mirror();
    let tap = trial.pins.as_ref().map_or(Tap::Words, |pins| pins.tap);
    let has_clock_lane =
        tap == Tap::Pins || trial.pins.as_ref().is_some_and(|pins| !pins.clock_words().is_empty());
    MeasuredLink {
        tap: Some(tap),
        bits_per_color: mapping.map(Mapping::depth),
        channels: Some(wiring.channels),
        // Lanes past those of the mapping are not connected to the panel.
        lanes: Some(options.wanted_mapping().and(mapping).map_or(wiring.lanes, |own| own.lanes()))
            .filter(|_| tap > Tap::Pixels),
        mapping: mapping
            .map(|mapping| mapping.with_mirror(is_mirrored))
            .filter(|_| tap > Tap::Pixels),
        clock: clock.rate,
        clock_high_slots: clock.shape(0).filter(|_| has_clock_lane).map(|shape| shape.high),
    }
}

fn measured_lanes(Outcome { trial, wiring, lateness, .. }: &Outcome) -> Vec<MeasuredLane> {
    let lane = |(at, &plane): (usize, &usize)| {
        let (channel, lane) = wiring.lane(at);
        let figures = || {
            let (edges, slot_ps) = (trial.facts.edges.of(plane)?, trial.facts.clock.slot_ps()?);
            let skew = lateness.get(plane).copied().unwrap_or(Some(edges.middle()))?;
            let [mut earliest, mut latest] =
                [edges.earliest, edges.latest].map(|edge| edge - edges.middle() + skew);
            if let Some((_, wrapped)) = edges.wrapped() {
                // The edges that seem to be the earliest are the latest, or the reverse.
                let others = if wrapped > 0.0 { latest } else { earliest };
                (earliest, latest) = (others.min(wrapped), others.max(wrapped));
            }
            let skew = edges.wrapped().map_or(skew, |_| earliest.midpoint(latest));
            let margin = 0.5 - latest.max(-earliest);
            Some(
                [skew, earliest, latest, margin]
                    .map(|slots| Some((slots * slot_ps).round() as i64)),
            )
        };
        let [skew_ps, earliest_ps, latest_ps, margin_ps] = figures().unwrap_or_default();
        let channel = wiring.channels.name(channel);
        MeasuredLane { channel, lane, skew_ps, earliest_ps, latest_ps, margin_ps }
    };
    wiring.homes.iter().enumerate().filter(|_| trial.inputs().names.has_lanes()).map(lane).collect()
}
