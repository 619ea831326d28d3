//! Finds the runs of equal pulses on a wire. The lines of a frame form such a run on DE.

use lvdssim_link::Mode;

use crate::measure::line_timing::SHORTEST_GAP_LINES;

/// Pulses count as equal if their widths and distances differ by at most 1 / this value. The
/// tolerance keeps a slightly faulty line in its run.
const TOLERANCE_DIVISOR: u64 = 8;
/// A wire with more pulses than this in one run is a clock, and is not tracked further.
const MAX_RUN_PULSES: u32 = 2 * Mode::MAX_ACTIVE;
/// A wire with more pulses than this is data if most of them are outside runs, and is not tracked
/// further.
const MAX_DATA_PULSES: u32 = 4096;
/// The minimum share in the tests of [`Train::is_regular`].
const REGULAR_SHARE: f64 = 0.85;
/// The minimum number of lines in a frame. Among thousands of wires, shorter runs occur by chance.
const MIN_FRAME_LINES: u32 = 16;
/// The number of initial edges that are kept for each wire: two pulses of a vertical sync.
const KEPT_EDGES: usize = 4;

/// Pulses of equal width at equal distances. All times are in the file's picoseconds.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Run {
    /// The start time of the first pulse.
    pub start: u64,
    /// The start time of the last pulse.
    pub last: u64,
    pub width: u64,
    pub count: u32,
    /// The idle time before the first pulse.
    pub rest: u64,
}

impl Run {
    pub fn period(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.last - self.start) as f64 / f64::from(self.count - 1))
    }

    fn is_as_wide(&self, width: u64) -> bool {
        self.count > 0 && width.abs_diff(self.width) <= self.width / TOLERANCE_DIVISOR
    }

    /// The key for ranking runs: the total time in pulses, and then the width. The first pulse is
    /// not counted, so that one long pulse cannot outrank a run of lines.
    fn weight(&self) -> (u64, u64) {
        (u64::from(self.count.saturating_sub(1)).saturating_mul(self.width), self.width)
    }
}

/// The pulses of one wire at one level.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Train {
    /// The run that has the most time in pulses. Of equal runs, this is the first.
    pub best: Run,
    /// The latest run, which may still grow.
    pub open: Run,
    /// A gap between two runs of equal pulses: the time from the start of the last pulse before the
    /// gap to the start of the first pulse after it, and the width of those pulses.
    gap: Option<(u64, u64)>,
    /// The time from one pulse's start to the next in the `open` run.
    distance: u64,
    pulses: u32,
    in_runs: u32,
    /// The total width of all pulses except the longest.
    time: u64,
    /// The width of the longest pulse.
    longest: u64,
    /// The number of pulses that are as wide as those of the `best` run.
    matching_pulses: u32,
    /// The number of runs of such pulses.
    pub runs: u32,
}

impl Train {
    /// The time across a gap between two runs whose pulses are as wide as those of the `best` run.
    pub fn gap(&self) -> Option<u64> {
        self.gap.filter(|&(_, width)| self.best.is_as_wide(width)).map(|(gap, _)| gap)
    }

    /// True if nearly all the time in pulses is in runs that have the width and length of the
    /// `best` run. The first and the last run may be incomplete.
    pub fn is_regular(&self) -> bool {
        let in_full_runs = f64::from(self.runs.saturating_sub(2)) * f64::from(self.best.count);
        let matching_pulses = f64::from(self.matching_pulses);
        matching_pulses >= REGULAR_SHARE * in_full_runs
            && matching_pulses * self.best.width as f64 >= REGULAR_SHARE * self.time as f64
    }

    /// Handles a train of only two pulses that are so far apart that they are probably the last
    /// line of one frame and the first line of the next. In the result, the best run is the second
    /// pulse alone. Any other train is returned unchanged.
    pub fn split_at_gap(&self) -> Train {
        let Run { start, last, width, count, .. } = self.best;
        if self.pulses != 2 || count != 2 || (last - start) / SHORTEST_GAP_LINES < width {
            return *self;
        }
        let best = Run { start: last, last, width, count: 1, rest: last - start - width };
        Train { best, open: best, ..*self }
    }

    fn pulse(&mut self, start: u64, width: u64) {
        let open = self.open;
        let distance = start - self.open.last;
        let matches_open = open.is_as_wide(width);
        if matches_open
            && (open.count == 1
                || distance.abs_diff(self.distance) <= self.distance / TOLERANCE_DIVISOR)
        {
            self.distance = if open.count == 1 { distance } else { self.distance };
            self.open = Run { last: start, count: open.count + 1, ..open };
            self.in_runs += u32::from(open.count > 1);
        } else if matches_open && open.count == 2 && distance < self.distance {
            // The first of the run's two pulses was the last line of the previous frame.
            self.open = Run {
                start: open.last,
                last: start,
                rest: self.distance.saturating_sub(width),
                ..open
            };
            self.best = if self.best.start == open.start { self.open } else { self.best };
            self.gap = Some((self.distance, width));
            self.distance = distance;
        } else {
            if matches_open && distance > self.distance && self.gap().is_none() {
                self.gap = Some((distance, width));
            }
            self.open = Run {
                start,
                last: start,
                width,
                count: 1,
                rest: distance.saturating_sub(open.width),
            };
        }
        self.pulses += 1;
        self.time += width.min(self.longest);
        self.longest = width.max(self.longest);
        let matches_best = self.best.is_as_wide(width);
        if matches_best {
            self.matching_pulses += 1;
            self.runs += u32::from(self.open.count == 1);
        }
        // The first of several equal frames is kept, even if a later frame has slightly wider
        // pulses.
        let is_better = if matches_best {
            self.open.count > self.best.count
        } else {
            self.open.weight() > self.best.weight()
        };
        if is_better || self.open.start == self.best.start {
            self.best = self.open;
            if !matches_best {
                self.matching_pulses = self.open.count;
                self.runs = 1;
            }
        }
    }

    /// The duration of the `best` run, if that run is a frame and the next frame has just begun.
    /// Otherwise 0.
    pub(super) fn finished_frame(&self) -> u64 {
        let is_frame = self.open.count == 2
            && self.best.count >= MIN_FRAME_LINES
            && self.gap().is_some()
            && self.is_regular();
        if is_frame { self.best.last - self.best.start } else { 0 }
    }

    /// True if the wire is clearly a clock or data, so that it need not be tracked further.
    pub(super) fn is_settled(&self) -> bool {
        self.open.count > MAX_RUN_PULSES
            || self.pulses > MAX_DATA_PULSES.max(2 * self.in_runs)
            || self.pulses == u32::MAX
    }
}

/// The trains and the edges of a wire that has toggled.
#[derive(Debug, Clone, Default)]
pub(crate) struct Pulses {
    /// The train of low pulses, and the train of high pulses.
    pub trains: [Train; 2],
    first_edges: [u64; KEPT_EDGES],
    pub edges: u64,
    last_edge: u64,
}

impl Pulses {
    /// Records an edge to the level `is_high`. Returns the train of the pulse that the edge ends.
    pub(super) fn edge(&mut self, time: u64, is_high: bool) -> &Train {
        let train = &mut self.trains[usize::from(!is_high)];
        if self.edges == 0 {
            // The start of this pulse is not in the capture, so the pulse is not counted. The idle
            // time before the next pulse starts here.
            train.open.last = time;
        } else {
            train.pulse(self.last_edge, time - self.last_edge);
        }
        if let Some(edge) = self.first_edges.get_mut(self.edges as usize) {
            *edge = time;
        }
        self.edges += 1;
        self.last_edge = time;
        train
    }

    pub fn first_edges(&self) -> &[u64] {
        &self.first_edges[..self.edges.min(KEPT_EDGES as u64) as usize]
    }
}
