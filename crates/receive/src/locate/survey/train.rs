//! The runs of equal pulses on a wire. The lines of a frame are such a run.

use lvdssim_link::Mode;

use crate::measure::line_timing::SHORTEST_GAP_LINES;

/// Pulses are alike within this part of their length and distance, so that a faulty line is one.
const ALIKE_PARTS: u64 = 8;
/// A wire with a longer run is a clock, and one that has this many pulses, most of them in no run,
/// is data. Neither need be followed further.
const ENDLESS: u32 = 2 * Mode::MAX_ACTIVE;
const PATIENCE: u32 = 4096;
/// A wire is regular with this share of its time in like pulses, and of those in full runs.
const REGULAR_SHARE: f64 = 0.85;
/// Among many thousands of wires, chance gives a run of fewer lines than this.
const FRAME_LINES: u32 = 16;
/// The first edges of a wire that are kept: two pulses of a vertical sync.
const EDGES: usize = 4;

/// Like pulses at like distances.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Run {
    /// When the first starts, and when the last does.
    pub start: u64,
    pub last: u64,
    pub width: u64,
    pub count: u32,
    /// For how long the wire had not pulsed before it.
    pub rest: u64,
}

impl Run {
    pub fn period(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.last - self.start) as f64 / f64::from(self.count - 1))
    }

    fn is_as_wide(&self, width: u64) -> bool {
        self.count > 0 && width.abs_diff(self.width) <= self.width / ALIKE_PARTS
    }

    /// The first pulse does not count, so that one long pulse cannot outweigh lines.
    fn weight(&self) -> (u64, u64) {
        (u64::from(self.count.saturating_sub(1)).saturating_mul(self.width), self.width)
    }
}

/// A wire's pulses at one level.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Train {
    /// The first of the runs that take the most time, and the latest run.
    pub best: Run,
    pub open: Run,
    /// From the start of a run's last pulse to a like pulse that comes late, and the width of those.
    gap: Option<(u64, u64)>,
    distance: u64,
    pulses: u32,
    in_runs: u32,
    /// The time in all pulses but the longest, and in that.
    time: u64,
    longest: u64,
    /// The pulses that are as wide as the best's, and the runs that they make.
    alike: u32,
    pub runs: u32,
}

impl Train {
    /// The time across a gap between runs of pulses like the best's.
    pub fn gap(&self) -> Option<u64> {
        self.gap.filter(|&(_, width)| self.best.is_as_wide(width)).map(|(gap, _)| gap)
    }

    /// Whether nearly all its pulses are in runs like the best. The first and the last may be cut.
    pub fn is_regular(&self) -> bool {
        let in_full_runs = f64::from(self.runs.saturating_sub(2)) * f64::from(self.best.count);
        let alike = f64::from(self.alike);
        alike >= REGULAR_SHARE * in_full_runs
            && alike * self.best.width as f64 >= REGULAR_SHARE * self.time as f64
    }

    /// The same train, unless it is only two pulses so far apart that they are likely the last line
    /// of a frame and the first of the next. Its best run is then the second alone.
    pub fn split_at_gap(&self) -> Train {
        let Run { start, last, width, count, .. } = self.best;
        if self.pulses != 2 || count != 2 || (last - start) / SHORTEST_GAP_LINES < width {
            return *self;
        }
        let best = Run { start: last, last, width, count: 1, rest: last - start - width };
        Train { best, open: best, ..*self }
    }

    fn pulse(&mut self, start: u64, width: u64) {
        let (open, distance) = (self.open, start - self.open.last);
        let is_alike = open.is_as_wide(width);
        if is_alike
            && (open.count == 1 || distance.abs_diff(self.distance) <= self.distance / ALIKE_PARTS)
        {
            self.distance = if open.count == 1 { distance } else { self.distance };
            self.open = Run { last: start, count: open.count + 1, ..open };
            self.in_runs += u32::from(open.count > 1);
        } else if is_alike && open.count == 2 && distance < self.distance {
            // The first of the two was the last line of a frame.
            self.open = Run {
                start: open.last,
                last: start,
                rest: self.distance.saturating_sub(width),
                ..open
            };
            self.best = if self.best.start == open.start { self.open } else { self.best };
            (self.gap, self.distance) = (Some((self.distance, width)), distance);
        } else {
            if is_alike && distance > self.distance && self.gap().is_none() {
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
        (self.time, self.longest) = (self.time + width.min(self.longest), width.max(self.longest));
        let was_alike = self.best.is_as_wide(width);
        if was_alike {
            (self.alike, self.runs) = (self.alike + 1, self.runs + u32::from(self.open.count == 1));
        }
        // Of equal frames the first is kept, though a later one may have slightly wider pulses.
        let is_better = if was_alike {
            self.open.count > self.best.count
        } else {
            self.open.weight() > self.best.weight()
        };
        if is_better || self.open.start == self.best.start {
            self.best = self.open;
            if !was_alike {
                (self.alike, self.runs) = (self.open.count, 1);
            }
        }
    }

    /// The time of its best run, if that is a frame and the next frame has just begun; or else 0.
    pub(super) fn finished_frame(&self) -> u64 {
        let is_frame = self.open.count == 2
            && self.best.count >= FRAME_LINES
            && self.gap().is_some()
            && self.is_regular();
        if is_frame { self.best.last - self.best.start } else { 0 }
    }

    /// Whether the wire is plainly a clock or data, so that it need not be followed further.
    pub(super) fn is_settled(&self) -> bool {
        self.open.count > ENDLESS
            || self.pulses > PATIENCE.max(2 * self.in_runs)
            || self.pulses == u32::MAX
    }
}

/// What a wire that has moved has done.
#[derive(Debug, Clone, Default)]
pub(crate) struct Pulses {
    /// At the low level and at the high one.
    pub trains: [Train; 2],
    first_edges: [u64; EDGES],
    pub edges: u64,
    last_edge: u64,
}

impl Pulses {
    /// Takes an edge to the level `is_high`, and returns the train of the pulse that it ends.
    pub(super) fn edge(&mut self, time: u64, is_high: bool) -> &Train {
        let train = &mut self.trains[usize::from(!is_high)];
        if self.edges == 0 {
            // The capture starts within a pulse, so the rest before the next one starts here.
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
        &self.first_edges[..self.edges.min(EDGES as u64) as usize]
    }
}
