//! A train of pulses, taken for the lines of a frame.

use std::ops::Range;

use lvdssim_link::Mode;
use lvdssim_wave::Wire;

use crate::locate::evidence::{Clue, Evidence};
use crate::locate::survey::train::{Run, Train};
use crate::text;

/// A gap is whole lines within this part of one.
const WHOLE_WITHIN: f64 = 0.02;
/// A wire that has not pulsed for this many lines is in vertical blanking.
const RESTING_LINES: f64 = 0.9;
/// With no gap to show, a line's active part is more than this share of it. A counter's bits have half.
const ACTIVE_SHARE: f64 = 0.52;
/// Of the many wires that change slowly, some have fewer like pulses than this by chance.
const TELLING_LINES: u32 = 4;
/// Two rasters have one cadence within this share of a line.
const SAME_PERIOD: f64 = 0.02;
const SAME_WIDTH: f64 = 0.07;
/// A frame of up to this many lines is recorded whole. Of a longer one, its first lines are, and
/// two lines in each of some more places.
const FEW_LINES: u32 = 26;
const FIRST_LINES: f64 = 5.0;
const PLACES: u32 = 4;
/// The lines before and after a line's start that must be recorded too.
const MARGIN: [f64; 2] = [0.6, 1.6];

/// The time from line to line, and the time of a line's active part.
#[derive(Clone, Copy)]
pub(crate) struct LineLengths {
    pub total: f64,
    pub active: f64,
}

/// How like DE a train is by its shape alone.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    #[default]
    Pulses,
    /// Several lines, with the short horizontal blanking that real modes have.
    MostlyActive,
    LoneFrame,
    Frames,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Raster {
    pub wire: Wire,
    /// The level of the lines, once any inversion that is meant is undone.
    pub is_high: bool,
    pub run: Run,
    /// From the start of a frame's last line to that of the next one's first.
    pub gap: Option<u64>,
    /// Whether the wire rests after its lines, to the end of the file.
    ends_at_rest: bool,
    /// Whether it does little else than such lines, and how many runs of them it has.
    pub is_regular: bool,
    pub runs: u32,
}

impl Raster {
    /// `end` is how far the file was read.
    pub fn of(wire: Wire, is_high: bool, train: &Train, end: u64) -> Option<Raster> {
        let mut raster = Raster {
            wire,
            is_high,
            run: train.best,
            gap: train.gap(),
            ends_at_rest: false,
            is_regular: train.is_regular(),
            runs: train.runs,
        };
        let rest = end.saturating_sub(train.open.last + train.open.width);
        raster.ends_at_rest =
            raster.is_rest(rest) || train.open.start > train.best.start && raster.gap.is_some();
        (1..=Mode::MAX_ACTIVE).contains(&train.best.count).then_some(raster)
    }

    /// The time from line to line. Of one line alone it is not known, and a usual one is taken.
    pub fn period(&self) -> f64 {
        self.run.period().unwrap_or(self.run.width as f64 * 1.25)
    }

    fn is_rest(&self, time: u64) -> bool {
        time as f64 > self.period() * (1.0 + RESTING_LINES) - self.run.width as f64
    }

    /// Whether its first line is the first of a frame.
    pub fn starts_frame(&self) -> bool {
        self.is_rest(self.run.rest)
    }

    /// Whether it has vertical blanking of whole lines.
    pub fn is_framed(&self) -> bool {
        let lines = self.gap.zip(self.run.period()).map(|(gap, period)| gap as f64 / period);
        lines.is_some_and(|lines| lines > 1.5 && (lines - lines.round()).abs() < WHOLE_WITHIN)
    }

    /// Whether it has several lines, with a gap after them or a rest on both sides.
    pub fn is_lone_frame(&self) -> bool {
        self.run.count > 1 && (self.gap.is_some() || self.starts_frame() && self.ends_at_rest)
    }

    /// Whether it has enough lines for what they show to be no chance, and either vertical blanking
    /// or the short horizontal one that real modes have.
    pub fn is_significant(&self) -> bool {
        let has_blanking = self.is_lone_frame() || self.is_mostly_active();
        self.is_regular && self.run.count >= TELLING_LINES && has_blanking
    }

    pub fn active_share(&self) -> f64 {
        self.run.width as f64 / self.period()
    }

    pub fn is_mostly_active(&self) -> bool {
        self.active_share() > ACTIVE_SHARE
    }

    pub fn shape(&self) -> Shape {
        if self.is_framed() {
            Shape::Frames
        } else if self.is_lone_frame() {
            Shape::LoneFrame
        } else if self.is_mostly_active() && self.run.count > 1 {
            Shape::MostlyActive
        } else {
            Shape::Pulses
        }
    }

    /// On how many sides of its lines the wire rests. This tells trains of one shape apart.
    pub fn rests(&self) -> u8 {
        u8::from(self.starts_frame()) + u8::from(self.ends_at_rest)
    }

    /// What its shape says for `name` being DE.
    pub fn evidence(&self, name: &str) -> Evidence {
        let (clue, blanking) = match self.shape() {
            Shape::Frames => (Some(Clue::Frames), ", with vertical blanking of whole lines"),
            Shape::LoneFrame if self.runs <= 2 => (Some(Clue::LoneFrame), " between two rests"),
            _ => (None, ""),
        };
        let lines = text::count(self.run.count.into(), "line");
        let mut evidence = Evidence::default();
        evidence.descriptions.push(format!("{name} pulses as DE does, for {lines}{blanking}"));
        clue.into_iter().for_each(|clue| evidence.count(self.is_significant(), clue));
        evidence
    }

    pub fn has_period(&self, period: f64) -> bool {
        (self.period() / period - 1.0).abs() < SAME_PERIOD
    }

    /// Whether it has regular lines with this `timing`. A stage may have a word more or less.
    pub fn has_timing(&self, timing: LineLengths) -> bool {
        let has_width = (self.run.width as f64 / timing.active - 1.0).abs() < SAME_WIDTH;
        self.is_regular && has_width && (self.run.count == 1 || self.has_period(timing.total))
    }

    /// Whether the two have the same lines, but for a delay.
    pub fn is_like(&self, other: &Raster) -> bool {
        self.run.count == other.run.count
            && self.run.width.abs_diff(other.run.width) <= self.run.width / 64
    }

    /// Whether the two are different frames of one video.
    pub fn is_other_frame_of(&self, other: &Raster) -> bool {
        self.is_like(other) && self.has_period(other.period()) && other.is_lone_frame()
    }

    /// Whether the two may be of one frame.
    pub fn has_cadence_of(&self, other: &Raster) -> bool {
        let is_lone = self.run.count == 1 || other.run.count == 1;
        let is_near = self.run.start.abs_diff(other.run.start) < other.run.width
            && self.run.width / 2 < other.run.width
            && other.run.width / 2 < self.run.width;
        let overlaps = self.run.start <= other.run.last && other.run.start <= self.run.last;
        if is_lone { is_near } else { overlaps && self.has_period(other.period()) }
    }

    /// By what share of a line, either way, its lines start after those of `other`.
    pub fn lateness(&self, other: &Raster) -> f64 {
        let lines = (self.run.start as f64 - other.run.start as f64) / other.period();
        lines - lines.round()
    }

    /// The times during which the buses are recorded.
    pub fn windows(&self) -> Vec<Range<u64>> {
        let (period, last) = (self.period(), f64::from(self.run.count - 1));
        let window = |first: f64, last: f64| {
            let time = |line: f64| (self.run.start as f64 + line * period).max(0.0) as u64;
            time(first - MARGIN[0])..time(last + MARGIN[1] + MARGIN[0])
        };
        if self.run.count <= FEW_LINES {
            return vec![window(0.0, last)];
        }
        let places =
            (1..=PLACES).map(|place| (last * f64::from(place) / f64::from(PLACES)).floor());
        [window(0.0, FIRST_LINES - 2.0)]
            .into_iter()
            .chain(places.map(|line| window(line - 1.0, line)))
            .collect()
    }

    /// Its lines among the recorded `pulses` of its wire, which are in `windows`.
    pub fn lines(
        &self,
        pulses: impl Iterator<Item = Range<u64>>,
        windows: &[Range<u64>],
    ) -> Vec<Line> {
        let period = self.period();
        let line = |pulse: Range<u64>| {
            let y = ((pulse.start as f64 - self.run.start as f64) / period).round();
            let until = pulse.start.saturating_add((period * MARGIN[1]) as u64);
            let is_recorded =
                windows.iter().any(|window| window.start < pulse.start && until <= window.end);
            let is_usual = (pulse.end - pulse.start).abs_diff(self.run.width) <= self.run.width / 8;
            let next = pulse.end.max(pulse.start.saturating_add(period.round() as u64));
            (is_recorded && is_usual && y >= 0.0).then_some(Line {
                y: y as u32,
                start: pulse.start,
                end: pulse.end,
                next,
            })
        };
        pulses.filter_map(line).filter(|line| line.y < self.run.count).collect()
    }
}

/// A line that was recorded.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    /// Its number in its run.
    pub y: u32,
    pub start: u64,
    pub end: u64,
    /// When its blanking ends.
    pub next: u64,
}

impl Line {
    /// The middle of its blanking, which a pipeline's few clocks of delay do not reach.
    pub fn rest(&self) -> Range<u64> {
        let third = (self.next - self.end) / 3;
        self.end + third..self.next - third
    }
}
