//! A train of pulses, interpreted as the lines of a frame.

use std::ops::Range;

use lvdssim_link::Mode;
use lvdssim_wave::Wire;

use crate::locate::evidence::{Clue, Evidence};
use crate::locate::survey::train::{Run, Train};
use crate::text;

/// A gap counts as a whole number of lines if it is within this fraction of a line.
const GAP_TOLERANCE: f64 = 0.02;
/// An idle time is vertical blanking if it is this many lines longer than the horizontal blanking.
const MIN_V_BLANKING_LINES: f64 = 0.9;
/// In real modes, the active part is more than this fraction of a line. A counter's bits have 0.5.
const ACTIVE_SHARE: f64 = 0.52;
/// The minimum number of equal pulses that rules out chance. A design has many slow wires, and some
/// of them have a few equal pulses.
const MIN_SIGNIFICANT_LINES: u32 = 4;
/// Two line periods count as equal if they differ by less than this fraction.
const PERIOD_TOLERANCE: f64 = 0.02;
/// Two active widths count as equal if they differ by less than this fraction.
const WIDTH_TOLERANCE: f64 = 0.07;
/// A frame of up to this many lines is recorded completely. In a longer frame, the `FIRST_LINES`
/// are recorded, and two lines at each of `PLACES` later positions.
const FEW_LINES: u32 = 26;
const FIRST_LINES: f64 = 5.0;
const PLACES: u32 = 4;
/// The time that must be recorded before and after the start of a line, in line periods.
const MARGIN_BEFORE: f64 = 0.6;
const MARGIN_AFTER: f64 = 1.6;

/// The period of the lines and the duration of their active part, in picoseconds.
#[derive(Clone, Copy)]
pub(crate) struct LineLengths {
    pub total: f64,
    pub active: f64,
}

/// How closely a train resembles DE, by its timing alone. A later variant is a closer match.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    #[default]
    Pulses,
    /// Several lines, with the short horizontal blanking that real modes have.
    MostlyActive,
    /// Several lines that are followed by a gap, or that have an idle time on both sides.
    LoneFrame,
    /// Lines with a vertical blanking that lasts a whole number of lines.
    Frames,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Raster {
    pub wire: Wire,
    /// True if the wire is high during lines, after any inversion that the user specified is
    /// undone.
    pub is_high: bool,
    pub run: Run,
    /// The time from the start of a frame's last line to the start of the next frame's first line.
    pub gap: Option<u64>,
    /// True if an idle time follows the lines, either to the end of the survey or up to another
    /// run.
    ends_idle: bool,
    /// True if nearly all pulses of the wire are in such runs of lines.
    pub is_regular: bool,
    /// The number of runs with this pulse width.
    pub runs: u32,
}

impl Raster {
    /// `end` is the time up to which the file was surveyed. `None` if the number of pulses is not a
    /// possible number of lines.
    pub fn of(wire: Wire, is_high: bool, train: &Train, end: u64) -> Option<Raster> {
        let mut raster = Raster {
            wire,
            is_high,
            run: train.best,
            gap: train.gap(),
            ends_idle: false,
            is_regular: train.is_regular(),
            runs: train.runs,
        };
        let rest = end.saturating_sub(train.open.last + train.open.width);
        raster.ends_idle = raster.is_v_blanking(rest)
            || train.open.start > train.best.start && raster.gap.is_some();
        (1..=Mode::MAX_ACTIVE).contains(&train.best.count).then_some(raster)
    }

    /// The period of the lines. For a single line it is unknown, so a typical blanking is assumed.
    pub fn period(&self) -> f64 {
        self.run.period().unwrap_or(self.run.width as f64 * 1.25)
    }

    /// True if an idle `time` is long enough to be vertical blanking.
    fn is_v_blanking(&self, time: u64) -> bool {
        time as f64 > self.period() * (1.0 + MIN_V_BLANKING_LINES) - self.run.width as f64
    }

    /// True if the first line of the run is the first line of a frame.
    pub fn starts_frame(&self) -> bool {
        self.is_v_blanking(self.run.rest)
    }

    /// True if the vertical blanking lasts a whole number of lines.
    pub fn is_framed(&self) -> bool {
        let lines = self.gap.zip(self.run.period()).map(|(gap, period)| gap as f64 / period);
        lines.is_some_and(|lines| lines > 1.5 && (lines - lines.round()).abs() < GAP_TOLERANCE)
    }

    /// True if there are several lines, with a gap after them or an idle time on both sides.
    pub fn is_lone_frame(&self) -> bool {
        self.run.count > 1 && (self.gap.is_some() || self.starts_frame() && self.ends_idle)
    }

    /// True if the lines are regular and numerous enough to rule out chance, and have either
    /// vertical blanking or the short horizontal blanking of real modes.
    pub fn is_significant(&self) -> bool {
        let has_blanking = self.is_lone_frame() || self.is_mostly_active();
        self.is_regular && self.run.count >= MIN_SIGNIFICANT_LINES && has_blanking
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

    /// On how many sides of the run the wire is idle, from 0 to 2. This ranks trains of equal
    /// shape.
    pub fn idle_sides(&self) -> u8 {
        u8::from(self.starts_frame()) + u8::from(self.ends_idle)
    }

    /// The evidence from the shape that this wire, called `name`, is DE.
    pub fn evidence(&self, name: &str) -> Evidence {
        let (clue, blanking) = match self.shape() {
            Shape::Frames => (Some(Clue::Frames), ", with vertical blanking of whole lines"),
            Shape::LoneFrame if self.runs <= 2 => {
                (Some(Clue::LoneFrame), ", with idle time around them")
            }
            _ => (None, ""),
        };
        let lines = text::count(self.run.count.into(), "line");
        let mut evidence = Evidence::default();
        evidence.descriptions.push(format!("{name} pulses as DE does, for {lines}{blanking}"));
        if let Some(clue) = clue {
            evidence.count(self.is_significant(), clue);
        }
        evidence
    }

    pub fn has_period(&self, period: f64) -> bool {
        (self.period() / period - 1.0).abs() < PERIOD_TOLERANCE
    }

    /// True if the lines are regular and have this `timing`. The tolerance allows a stage to have
    /// one word more or less.
    pub fn has_timing(&self, timing: LineLengths) -> bool {
        let has_width = (self.run.width as f64 / timing.active - 1.0).abs() < WIDTH_TOLERANCE;
        self.is_regular && has_width && (self.run.count == 1 || self.has_period(timing.total))
    }

    /// True if both rasters have the same number and width of lines. Their delay is ignored.
    pub fn has_same_lines(&self, other: &Raster) -> bool {
        self.run.count == other.run.count
            && self.run.width.abs_diff(other.run.width) <= self.run.width / 64
    }

    /// True if the two rasters may be different frames of the same video signal.
    pub fn is_other_frame_of(&self, other: &Raster) -> bool {
        self.has_same_lines(other) && self.has_period(other.period()) && other.is_lone_frame()
    }

    /// True if the two rasters may belong to the same frame.
    pub fn has_same_cadence(&self, other: &Raster) -> bool {
        let has_one_line = self.run.count == 1 || other.run.count == 1;
        let is_near = self.run.start.abs_diff(other.run.start) < other.run.width
            && self.run.width / 2 < other.run.width
            && other.run.width / 2 < self.run.width;
        let overlaps = self.run.start <= other.run.last && other.run.start <= self.run.last;
        if has_one_line { is_near } else { overlaps && self.has_period(other.period()) }
    }

    /// The delay of these lines after those of `other`, as a fraction of a line from -0.5 to 0.5.
    pub fn delay(&self, other: &Raster) -> f64 {
        let lines = (self.run.start as f64 - other.run.start as f64) / other.period();
        lines - lines.round()
    }

    /// The time ranges during which the buses are recorded.
    pub fn windows(&self) -> Vec<Range<u64>> {
        let period = self.period();
        let last = f64::from(self.run.count - 1);
        let window = |first: f64, last: f64| {
            let time = |line: f64| (self.run.start as f64 + line * period).max(0.0) as u64;
            time(first - MARGIN_BEFORE)..time(last + MARGIN_AFTER + MARGIN_BEFORE)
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

    /// Selects this raster's lines from the `pulses` of its wire that were recorded in `windows`.
    pub fn lines(
        &self,
        pulses: impl Iterator<Item = Range<u64>>,
        windows: &[Range<u64>],
    ) -> Vec<Line> {
        let period = self.period();
        let line = |pulse: Range<u64>| {
            let y = ((pulse.start as f64 - self.run.start as f64) / period).round();
            let until = pulse.start.saturating_add((period * MARGIN_AFTER) as u64);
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
    /// The number of the line in its run.
    pub y: u32,
    pub start: u64,
    pub end: u64,
    /// The time at which the blanking after the line ends.
    pub next: u64,
}

impl Line {
    /// The middle third of the blanking. A pipeline delay of a few clocks does not reach this part.
    pub fn mid_blanking(&self) -> Range<u64> {
        let third = (self.next - self.end) / 3;
        self.end + third..self.next - third
    }
}
