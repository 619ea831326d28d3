//! The stages of a design before the one that is judged, which show where a fault comes in.

use serde::Serialize;

use super::outcome::{Examined, Outcome};
use super::trial::Demands;
use crate::error::Error;
use crate::finding::{Finding, Severity};
use crate::locate::link::Link;
use crate::locate::search::{Within, inner};
use crate::options::{Expected, Options, lend};
use crate::pins::{Pins, Timebase};
use crate::rules::Scope;
use crate::sample::source::Source;
use crate::tap::Tap;

/// A stage shows within this many words of the link's first: a small mode's frames, or some thirty
/// lines of a real panel.
const WITHIN_WORDS: u64 = 1 << 15;

/// One tap of a design, judged by itself.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Stage {
    /// Which stage it is.
    pub tap: Tap,
    /// The scope of its signals.
    pub scope: String,
    /// Whether it has no error and, if the options are [strict](Options::strict), no warning.
    #[serde(rename = "verdict", serialize_with = "verdict")]
    pub passes: bool,
    /// Its signals.
    pub pins: Pins,
    /// What is wrong there, the root cause first.
    pub findings: Vec<Finding>,
}

fn verdict<S: serde::Serializer>(passes: &bool, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(if *passes { "pass" } else { "fail" })
}

impl Stage {
    fn of(outcome: &Outcome, options: &Options) -> Option<Stage> {
        let pins = outcome.wiring.arrange(outcome.trial.pins.as_ref()?);
        let mildest = if options.strict { Severity::Warning } else { Severity::Error };
        let passes = outcome.findings.iter().all(|finding| finding.severity > mildest);
        Some(Stage {
            tap: pins.tap,
            scope: pins.scope().into(),
            passes,
            pins,
            findings: outcome.findings.clone(),
        })
    }
}

/// Every stage of the design whose `link` has this `outcome`, as a picture passes them.
pub(crate) fn stages(
    link: &mut Link,
    outcome: &Outcome,
    options: &Options,
    mut expect: Option<Expected>,
) -> Result<Vec<Stage>, Error> {
    let (Some(outer), Source::Wave { wave, .. }) = (Stage::of(outcome, options), &mut link.source)
    else {
        return Ok(Vec::new());
    };
    // What the link is found to be is what its stages should be, and no more than that is asked.
    let (facts, size) = (&outcome.trial.facts, size_of(outcome));
    let options = Options {
        pictures: false,
        expected_size: options.expected_size.or(size),
        ..options.clone()
    };
    let period =
        Some(outer.pins.period).filter(|_| outer.pins.time == Timebase::True && facts.frames() > 0);
    let word = facts.clock.rate.filter(|_| period.is_some()).map(|rate| 1e12 / rate.0 as f64);
    let within = Within {
        horizon: word
            .zip(outcome.judged.span.from)
            .map(|(word, from)| from.0.saturating_add(WITHIN_WORDS.saturating_mul(word as u64))),
        line_time: word.zip(facts.line_total()).map(|(word, words)| word * words as f64),
    };
    let of_pixels =
        Options { mapping: options.wanted_mapping().or(outcome.mapping), ..options.clone() };
    let found = inner(wave, &outer.pins, &of_pixels, within, lend(&mut expect))?;

    let mut stages = Vec::new();
    for pins in found.into_iter().rev() {
        let mut own = Link::at(Source::of(wave, pins), &options);
        let options = own.options(&options);
        // A picture that a stage's own size cannot be held against says nothing of the link.
        let examined = match Examined::of(
            &mut own,
            Demands { options: &options, scope: Scope::Picture },
            lend(&mut expect),
        ) {
            Err(Error::Caller(_)) => continue,
            examined => examined?,
        };
        // Frames cannot come from nothing, so such a stage was not dumped for long enough.
        let is_dumped = examined.best().facts.frames() > 0 || facts.frames() == 0;
        let judged = examined.outcome(Vec::new());
        // Before a link of the right size, another size is one channel of two, or a scaler's input.
        let is_other = size == options.wanted_size()
            && size.zip(size_of(&judged)).is_some_and(|(a, b)| a != b);
        stages.extend(Stage::of(&judged, &options).filter(|_| is_dumped && !is_other));
    }
    stages.push(outer);
    Ok(stages)
}

fn size_of(outcome: &Outcome) -> Option<(u32, u32)> {
    let timing = outcome.trial.inputs().timing();
    timing.h_active.zip(timing.v_active).map(|(width, height)| (width as u32, height as u32))
}
