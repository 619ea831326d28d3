//! Signals that may be a link, and what the two taps' evidence has in common.

use super::clock::Clock;
use super::field::Conduct;
use super::raster::Raster;
use super::scene::{Lines, Scene};
use super::sight::Agreement;
use crate::locate::evidence::Evidence;
use crate::locate::nearest::Miss;
use crate::pins::Pins;

/// What a link needs. No one thing that chance gives is worth this much.
const ENOUGH_POINTS: f64 = 3.0;
const PICTURE_POINTS: f64 = 3.0;
/// For the width that is wanted, for buses that rest in blanking, and for their being busy besides.
const WIDTH_POINTS: f64 = 1.0;
const GATED_POINTS: f64 = 1.0;
const BUSY_POINTS: f64 = 1.0;
/// A buffer of a few lines has no vertical blanking to show, but it has a real panel's long lines.
const LONG_LINE_POINTS: f64 = 1.0;
const LONG_LINE: u64 = 160;
/// The bits of a counter make lines of fewer words.
const LEAST_WORDS: u64 = 4;
/// Two stages whose frames start within this many lines have the same frame.
const NEAR_LINES: f64 = 8.0;

pub(crate) struct Candidate {
    pub pins: Pins,
    /// Its DE, if that has lines.
    pub(super) raster: Option<Raster>,
    pub word_time: f64,
    /// How it stands beside the others of its tap. Each figure outweighs those after it.
    pub(super) standing: Vec<f64>,
    /// How likely this way to read its words is, against other ways.
    pub(super) likelihood: f64,

    /// What its evidence weighs.
    pub(super) points: f64,
    /// Whether it is so like a link in its own right that it may be a rival to the best.
    pub may_rival: bool,
    /// Whether it is a pixel bus whose DE and colors are named as those of one port.
    pub is_named_port: bool,
}

impl Candidate {
    pub fn line_time(&self) -> Option<f64> {
        self.raster?.run.period()
    }

    /// Whether it has regular lines that take this time.
    pub fn has_line_time(&self, time: f64) -> bool {
        self.raster.is_some_and(|raster| raster.is_regular && raster.has_period(time))
    }

    /// How long after `first_line`, the start of a frame elsewhere, its nearest frame starts. If its
    /// frames are not known, this goes by its nearest line.
    pub fn delay_after(&self, first_line: u64) -> Option<f64> {
        let raster = self.raster?;
        let delay = raster.run.start as f64 - first_line as f64;
        let frame = raster.gap.map(|gap| (raster.run.last - raster.run.start + gap) as f64);
        let period = match frame {
            Some(frame) if raster.starts_frame() => frame,
            None if raster.starts_frame() && delay.abs() < NEAR_LINES * raster.period() => {
                return Some(delay);
            }
            _ => raster.period(),
        };
        Some(delay - (delay / period).round() * period)
    }
}

/// A candidate, or why it is none and how near it came.
pub(super) type Weighed = Result<Candidate, (f64, Miss)>;

/// What some buses show during some lines.
pub(super) struct Shown<'a> {
    pub lines: Option<&'a Lines>,
    pub clock: &'a Clock,
    pub channels: usize,
    pub conduct: Conduct,
    /// With the expected picture, unless any bus that holds one value would agree with that.
    pub agreement: Agreement,
}

impl Scene<'_, '_> {
    pub fn has_wanted_width(&self, clock: &Clock, channels: usize) -> bool {
        let wanted = self.clues.options.wanted_size().map(|size| u64::from(size.0));
        wanted.is_some() && clock.words.map(|words| words * channels as u64) == wanted
    }

    /// Adds what is `shown` of the buses called `what`.
    pub fn add_evidence(&self, evidence: &mut Evidence, shown: &Shown, what: &str) {
        let Shown { lines, clock, channels, conduct, agreement } = *shown;
        evidence.add(true, 0.0, || clock.evidence());
        evidence.add(self.has_wanted_width(clock, channels), WIDTH_POINTS, || {
            "the lines have the wanted width".into()
        });
        let is_long =
            clock.words >= Some(LONG_LINE) && lines.is_some_and(|own| own.raster.shape() >= 1.0);
        evidence.add(is_long && self.clues.analyzer.is_some(), LONG_LINE_POINTS, || {
            "the lines are as long as a panel's".into()
        });
        let points = GATED_POINTS + if conduct.is_busy { BUSY_POINTS } else { 0.0 };
        evidence.add(conduct.is_gated, points, || {
            format!("{what} change during the lines, and rest between them")
        });
        evidence.add(agreement.carries(), PICTURE_POINTS, || {
            format!("{what} carry the expected picture")
        });
    }

    /// Why `evidence` is too little, if it is. Few lines will do for signals that `are_named` so.
    pub fn doubt(&self, evidence: &Evidence, shown: &Shown, are_named: bool) -> Option<String> {
        // A buffer may hold only a line or two, but long ones.
        let is_long = |own: &Lines| {
            let is_wide = shown.conduct.is_busy || shown.clock.words >= Some(LONG_LINE);
            self.clues.analyzer.is_some()
                && own.raster.is_regular
                && own.raster.active_share() > 0.5
                && is_wide
                && (shown.conduct.is_gated || own.raster.run.count > 1)
        };
        let is_more_than_chance =
            shown.lines.is_none_or(|own| own.raster.is_telling() || is_long(own))
                || shown.agreement.carries() && self.has_wanted_width(shown.clock, shown.channels)
                || are_named;
        match shown.clock.words {
            Some(words @ ..LEAST_WORDS) if !self.has_wanted_width(shown.clock, shown.channels) => {
                Some(format!("its lines are only {} long", crate::text::count(words, "clock")))
            }
            _ if evidence.points >= ENOUGH_POINTS && is_more_than_chance => None,
            _ if evidence.points >= ENOUGH_POINTS => {
                Some("its pulses are too few, or too uneven, to rule out chance".into())
            }
            _ => {
                let lacks = [
                    (
                        !shown.lines.is_some_and(|own| own.raster.is_framed()),
                        "vertical blanking of whole lines",
                    ),
                    (!shown.conduct.is_gated, "color that rests in blanking"),
                    (!evidence.has_syncs, "syncs"),
                ];
                let lacks: Vec<&str> =
                    lacks.into_iter().filter(|own| own.0).map(|own| own.1).collect();
                let lacks = lacks.first().map(|_| format!(", with no {}", lacks.join(" and no ")));
                Some(format!("chance would give as much{}", lacks.unwrap_or_default()))
            }
        }
    }
}
