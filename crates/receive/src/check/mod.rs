//! Would the panel accept this waveform, and if not, why?

pub(crate) mod report;

use lvdssim_link::Mapping;

use self::report::{MeasuredLane, MeasuredLink, Report};
use crate::capture::Capture;
use crate::error::Error;
use crate::examine::outcome::{Examined, Outcome};
use crate::examine::rivals::rivals;
use crate::examine::stages::stages;
use crate::examine::trial::Demands;
use crate::judged::Judged;
use crate::locate::link::Link;
use crate::options::{Expected, Options, lend};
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
    check_and(&mut capture, options, expect, |_| {})
}

/// Like [`check`], and shows `look` the outcome, if there is a link.
pub(crate) fn check_and(
    capture: &mut Capture,
    options: &Options,
    mut expect: Option<Expected>,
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
    let examined = Examined::of(
        &mut link,
        Demands { options: &own, scope: Scope::Picture },
        lend(&mut expect),
    )?;
    let rivals = rivals(&mut link, &examined)?;
    let (mut outcome, electrical) = (examined.outcome(rivals), link.electrical()?);
    electrical.add_to(&mut outcome.findings);
    outcome.judged.not_checked.extend(electrical.not_checked);
    look(&outcome);
    let stages = stages(&mut link, &outcome, options, expect)?;
    Ok(Report { stages, pairs: electrical.pairs, ..report(outcome, &own) })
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
