//! Candidates for a link at the words tap or the pixels tap, and the evidence that both taps use.

use std::cmp::Reverse;

use super::bus_trace::BusActivity;
use super::clock::Clock;
use super::context::{Lines, SearchContext};
use super::picture::Agreement;
use super::raster::{LineLengths, Raster, Shape};
use crate::locate::evidence::{Clue, ENOUGH, Evidence};
use crate::locate::nearest::Miss;
use crate::pins::Pins;
use crate::text;

/// A real panel's line has at least this many words.
const LONG_LINE: u64 = 160;
/// The minimum number of words in a line. The bits of a counter can form shorter lines.
const MIN_WORDS: u64 = 4;
/// The minimum for lines without vertical blanking. The rounds of a hash or a cipher can form
/// shorter lines.
const MIN_UNFRAMED_WORDS: u64 = 16;
/// The minimum duration of a word in any real link, in picoseconds.
const SHORTEST_WORD: f64 = 1000.0;
/// Two stages carry the same frame if their frames start within this many lines of each other.
const NEAR_LINES: f64 = 8.0;

pub(crate) struct Candidate {
    pub pins: Pins,
    /// The raster of the candidate's DE, if DE has lines.
    pub(super) raster: Option<Raster>,
    /// The duration of a word, in picoseconds.
    pub word_time: f64,
    pub(super) rank: CandidateRank,
    /// How well the data matches the expected picture. This only decides between equal ranks.
    pub(super) agreement: f64,
    /// The total weight of the evidence.
    pub(super) weight: i32,
    /// True if the candidate may be a separate link, and so a rival to the best candidate.
    pub may_rival: bool,
    /// True for a pixel bus with named colors and, in the same scope, a wire that is named as DE.
    pub is_named_port: bool,
    /// True if `raster` comes from the candidate's DE. If that DE is broken, the raster may come
    /// from another wire.
    pub has_lines_of_its_de: bool,
}

/// The order of the candidates of one tap. Fields are compared in order. Among delayed copies, the
/// latest is the link, regardless of which one has the expected picture.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CandidateRank {
    pub is_not_model: bool,
    /// True if the behavior or the names show that the buses carry a picture.
    pub is_video: bool,
    /// True if the buses are named as a port, or their lines have the wanted width.
    pub is_port: bool,
    pub shape: Shape,
    /// True if the buses belong together for a stronger reason than a common scope.
    pub is_identified: bool,
    pub channels: ChannelFit,
    /// True if no other candidate is a delayed copy of this one.
    pub is_last_copy: bool,
    /// The depth of words in the hierarchy, because deeper words are a serializer's internal
    /// registers. It is 0 for a pixel bus.
    pub words_depth: Reverse<usize>,
    /// The delay of the lines after those of the leading DE, in 1/10,000 of a line.
    pub delay: i32,
    pub depth: Reverse<usize>,
    pub is_named_as_output: bool,
    pub is_named_like_de: bool,
}

/// How likely the number of channels is. A later variant is likelier. The simplest explanation is
/// preferred, so two channels need evidence.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ChannelFit {
    /// Two sets of buses, with nothing to show that they are a pair.
    UnlikelyTwo,
    #[default]
    One,
    /// Only the wanted width suggests a pair, and a divided clock can give that width too.
    TwoOfWantedWidth,
    OneOfWantedWidth,
    Two,
}

impl Candidate {
    pub fn line_time(&self) -> Option<f64> {
        self.raster?.run.period()
    }

    /// True if the candidate's DE has regular lines with this `timing`.
    pub fn has_lines(&self, timing: LineLengths) -> bool {
        self.has_lines_of_its_de && self.raster.is_some_and(|raster| raster.has_timing(timing))
    }

    pub fn is_video(&self) -> bool {
        self.rank.is_video
    }

    /// The delay from `first_line`, the start of a frame at another stage, to the nearest start of
    /// a frame of this candidate. If its frames are not known, the nearest line is used.
    pub fn delay_after(&self, first_line: u64) -> Option<f64> {
        let raster = self.raster?;
        let delay = raster.run.start as f64 - first_line as f64;
        let frame = raster.gap.map(|gap| (raster.run.last - raster.run.start + gap) as f64);
        let is_near = delay.abs() < NEAR_LINES * raster.period();
        let period = match frame {
            Some(frame) if raster.starts_frame() => frame,
            None if raster.starts_frame() && is_near => return Some(delay),
            _ => raster.period(),
        };
        Some(delay - (delay / period).round() * period)
    }
}

/// A candidate, or for a rejected one the weight of its evidence and the reason.
pub(super) type Evaluation = Result<Candidate, (i32, Miss)>;

/// The measurements of some buses during the recorded lines.
#[derive(Clone, Copy)]
pub(super) struct Observation<'a> {
    pub lines: Option<&'a Lines>,
    pub clock: &'a Clock,
    pub channels: usize,
    pub activity: BusActivity,
    /// The agreement with the expected picture. It is 0 if any constant bus would match as well.
    pub agreement: Agreement,
}

impl Observation<'_> {
    pub fn raster(&self) -> Option<&Raster> {
        self.lines.map(|lines| &lines.raster)
    }

    pub fn shape(&self) -> Shape {
        self.raster().map(Raster::shape).unwrap_or_default()
    }
}

impl SearchContext<'_, '_> {
    /// The number of active pixels in a line, if the options state it.
    pub fn wanted_width(&self) -> Option<u64> {
        self.inputs.options.wanted_size().map(|(width, _)| u64::from(width))
    }

    pub fn has_wanted_width(&self, clock: &Clock, channels: usize) -> bool {
        let wanted = self.wanted_width();
        wanted.is_some() && clock.words.map(|words| words * channels as u64) == wanted
    }

    /// True if one pixel per clock gives about the wanted width. A port whose lines are slightly
    /// too short must not rank below a correct bus earlier in the pipeline.
    pub fn has_nearly_wanted_width(&self, clock: &Clock) -> bool {
        let wanted = self.wanted_width();
        wanted.zip(clock.words).is_some_and(|(wanted, words)| words.abs_diff(wanted) <= wanted / 4)
    }

    /// Adds the clues in `observed`. `what` is the name for the buses in the descriptions.
    pub fn add_evidence(&self, evidence: &mut Evidence, observed: &Observation, what: &str) {
        let Observation { clock, channels, activity, agreement, .. } = *observed;
        evidence.descriptions.push(clock.description());
        evidence.add(self.has_wanted_width(clock, channels), Clue::WantedWidth, || {
            "the lines have the wanted width".into()
        });
        let is_long = clock.words >= Some(LONG_LINE) && observed.shape() >= Shape::MostlyActive;
        evidence.add(is_long && self.inputs.analyzer.is_some(), Clue::LongLines, || {
            "the lines are as long as those of a real panel".into()
        });
        evidence.add(activity.is_gated, Clue::Gated, || {
            format!("{what} change during the lines, and are constant in blanking")
        });
        evidence.count(activity.is_gated && activity.is_busy, Clue::Busy);
        evidence.add(agreement.carries(), Clue::ExpectedPicture, || {
            format!("{what} carry the expected picture")
        });
    }

    /// The reason to reject a candidate, or `None` if `evidence` is sufficient. Fewer and shorter
    /// lines are accepted if the signals `are_named` as those of a link.
    pub fn rejection_reason(
        &self,
        evidence: &Evidence,
        observed: &Observation,
        are_named: bool,
    ) -> Option<String> {
        let Observation { clock, activity, agreement, .. } = *observed;
        let has_wanted_width = self.has_wanted_width(clock, observed.channels);
        let is_trusted = are_named || has_wanted_width && agreement.carries();
        let is_framed = observed.shape() >= Shape::LoneFrame;
        let minimum = if is_framed || is_trusted { MIN_WORDS } else { MIN_UNFRAMED_WORDS };
        if let Some(words) = clock.words.filter(|&words| words < minimum && !has_wanted_width) {
            return Some(format!("the lines are only {} long", text::count(words, "clock")));
        }
        let is_too_fast = clock.period < SHORTEST_WORD && !clock.is_nominal;
        if is_too_fast && !is_trusted && observed.shape() < Shape::Frames {
            return Some(format!("the clock period is only {:.0} ps", clock.period));
        }
        if evidence.weight() < ENOUGH {
            let lacks = [
                (observed.shape() < Shape::Frames).then_some("vertical blanking of whole lines"),
                (!activity.is_gated).then_some("color that is constant in blanking"),
                (!evidence.has_syncs()).then_some("syncs"),
            ];
            let lacks = Vec::from_iter(lacks.into_iter().flatten()).join(" and no ");
            let with = if lacks.is_empty() { "" } else { ", with no " };
            return Some(format!("this could be a coincidence{with}{lacks}"));
        }
        // An analyzer's buffer may hold only one or two lines, but those lines are long.
        let is_long_buffer = |raster: &Raster| {
            self.inputs.analyzer.is_some()
                && raster.is_regular
                && raster.active_share() > 0.5
                && (activity.is_busy || clock.words >= Some(LONG_LINE))
                && (activity.is_gated || raster.run.count > 1)
        };
        let is_significant = is_trusted
            || observed
                .raster()
                .is_none_or(|raster| raster.is_significant() || is_long_buffer(raster));
        (!is_significant)
            .then(|| "the pulses are too few or too irregular to rule out a coincidence".into())
    }

    /// A candidate with this `rank`. The fields that do not depend on the tap are filled in here.
    pub fn candidate(
        &self,
        mut pins: Pins,
        evidence: Evidence,
        observed: &Observation,
        rank: CandidateRank,
    ) -> Candidate {
        let raster = observed.raster().copied();
        let weight = evidence.weight();
        pins.evidence = evidence.descriptions;
        Candidate {
            rank: CandidateRank {
                is_not_model: !crate::names::says_model(pins.place()),
                is_port: rank.is_port || self.has_wanted_width(observed.clock, observed.channels),
                shape: observed.shape(),
                delay: raster.map_or(0, |raster| self.delay(&raster)),
                ..rank
            },
            pins,
            raster,
            word_time: observed.clock.period,
            agreement: observed.agreement.rank(),
            weight,
            may_rival: false,
            is_named_port: false,
            has_lines_of_its_de: raster.is_some(),
        }
    }

    /// The delay of the lines of `raster` after those of the leading DE, in 1/10,000 of a line.
    pub fn delay(&self, raster: &Raster) -> i32 {
        self.leading.map_or(0, |leading| (raster.delay(&leading) * 1e4).round() as i32)
    }
}
