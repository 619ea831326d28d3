//! Measures the skew of each lane: the offset of its edges from the slot boundaries.

use crate::excerpt::Excerpt;
use crate::pins::members;
use crate::sample::slots::{BINS, MAX_PLANES};
use crate::sample::window::{Spread, Window};

/// The fraction of the windows that are treated as outliers, at each end of a lane's range of
/// offsets.
const OUTLIER_FRACTION: f64 = 0.1;
/// The minimum number of windows with edges for a frame to be judged alone. With fewer, jitter
/// matters.
const FRAME_WINDOWS: u32 = 4;
/// An edge more than this many slots from a slot boundary is too far off to be explained by jitter.
const FAR: f64 = 0.3;

/// The edge measurements of each plane.
#[derive(Clone, Default)]
pub(crate) struct Edges([Lane; MAX_PLANES]);

#[derive(Clone, Default)]
struct Lane {
    /// The whole capture, including start-up. It is only updated until there is an edge after
    /// start-up.
    whole_capture: Tally,
    /// The frames after start-up that have ended.
    judged: Tally,
    /// The current frame.
    frame: Tally,
    /// The earliest and the latest edge after start-up: the offset in bins, and the approximate
    /// place.
    outermost: Option<[(i16, Excerpt); 2]>,
    /// The place of the first window with edges in the current frame.
    frame_start: Option<Excerpt>,
    worst_frame: Option<(LaneEdges, Excerpt)>,
}

/// The offsets of a lane's edges from the slot boundaries of its clock. A positive offset is late.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LaneEdges {
    /// The minimum offset, in slots.
    pub earliest: f64,
    /// The maximum offset, in slots.
    pub latest: f64,
    /// The minimum and the maximum offset without outliers, in slots.
    pub usual: [f64; 2],
    /// True if, in most windows, every edge is more than [`FAR`] slots from a slot boundary.
    pub are_far: bool,
    /// The falling edges (index 0) and the rising edges (index 1). These offsets are in bins.
    pub by_direction: [Option<Spread>; 2],
}

impl LaneEdges {
    /// The lane's skew in slots: the middle of the `usual` range.
    pub fn middle(&self) -> f64 {
        self.usual[0].midpoint(self.usual[1])
    }

    /// True if the edges are near the sampling point, some before it and some after it.
    pub fn straddle(&self) -> bool {
        let is_on_both_sides = |spread: &Spread| spread.earliest < 0 && spread.latest > 0;
        self.are_far && self.by_direction.iter().flatten().any(is_on_both_sides)
    }

    /// Detects edges of one direction that are more than half a slot off, and so were measured from
    /// the wrong slot boundary. The sign of this is that they make pulses shorter than half a slot,
    /// and that all edges of the direction that starts those pulses seem to be earlier than all
    /// edges of the other direction.
    ///
    /// Returns true if the displaced edges are the rising ones, and their real offset in slots.
    pub fn wrapped(&self) -> Option<(bool, f64)> {
        [false, true].into_iter().find_map(|rising| {
            let starts = self.by_direction[usize::from(rising)]?;
            let ends = self.by_direction[usize::from(!rising)]?;
            let middle = |spread: Spread| slots(spread.earliest.midpoint(spread.latest));
            let (late, early) = (middle(starts) + 1.0, middle(ends) - 1.0);
            let nearer = if late <= -early { (rising, late) } else { (!rising, early) };
            (starts.starts_glitch && starts.latest < ends.earliest).then_some(nearer)
        })
    }

    /// A key that is greater for worse edges. It selects the worst frame.
    fn badness(&self) -> (bool, f64) {
        (self.straddle() || self.wrapped().is_some(), self.middle().abs())
    }
}

impl Edges {
    /// A lane's edges after start-up or, if it has none there, in the whole capture.
    pub fn of(&self, plane: usize) -> Option<LaneEdges> {
        self.0[plane].judged.summary().or_else(|| self.0[plane].whole_capture.summary())
    }

    /// A lane's edges after start-up.
    pub fn judged(&self, plane: usize) -> Option<LaneEdges> {
        self.0[plane].judged.summary()
    }

    /// A lane's edges in the frame in which they are worst, and a place near the start of that
    /// frame.
    pub fn worst_frame(&self, plane: usize) -> Option<&(LaneEdges, Excerpt)> {
        self.0[plane].worst_frame.as_ref()
    }

    /// The approximate place of a lane's latest edge if `is_late`, otherwise of its earliest edge.
    pub fn outermost(&self, plane: usize, is_late: bool) -> Option<&Excerpt> {
        self.0[plane].outermost.as_ref().map(|both| &both[usize::from(is_late)].1)
    }

    /// Adds a window from any part of the capture, including start-up.
    pub fn survey(&mut self, window: &Window) {
        self.each(window, |lane, edges| {
            if lane.outermost.is_none() {
                lane.whole_capture.add(edges);
            }
        });
    }

    pub(super) fn add(&mut self, window: &Window, excerpt: impl Fn() -> Excerpt) {
        self.each(window, |lane, edges| {
            let Some(Spread { earliest, latest, .. }) = join(edges) else { return };
            lane.frame.add(edges);
            lane.frame_start.get_or_insert_with(&excerpt);
            let [early, late] = lane
                .outermost
                .get_or_insert_with(|| [earliest, latest].map(|bin| (bin, excerpt())));
            if earliest < early.0 {
                *early = (earliest, excerpt());
            }
            if latest > late.0 {
                *late = (latest, excerpt());
            }
        });
    }

    fn each(&mut self, window: &Window, mut visit: impl FnMut(&mut Lane, [Option<Spread>; 2])) {
        for plane in members(window.pins).filter(|&plane| plane < MAX_PLANES) {
            if window.edges[plane].iter().any(Option::is_some) {
                visit(&mut self.0[plane], window.edges[plane]);
            }
        }
    }

    pub(super) fn end_frame(&mut self) {
        for lane in &mut self.0 {
            let frame = std::mem::take(&mut lane.frame);
            lane.judged.merge(&frame);
            let edges = if frame.windows >= FRAME_WINDOWS { frame.summary() } else { None };
            let is_worse = |(edges, _): &(LaneEdges, Excerpt)| {
                lane.worst_frame.as_ref().is_none_or(|(worst, _)| edges.badness() > worst.badness())
            };
            if let Some(worse) = edges.zip(lane.frame_start.take()).filter(is_worse) {
                lane.worst_frame = Some(worse);
            }
        }
    }
}

/// Statistics over the windows in which a lane has edges.
#[derive(Clone, Default)]
struct Tally {
    windows: u32,
    /// The number of windows in which every edge is more than [`FAR`] slots from a slot boundary.
    far: u32,
    /// Histograms of each window's earliest offset (index 0) and latest offset (index 1). An entry
    /// is an offset in bins and a number of windows, and the entries are sorted by offset.
    ends: [Vec<(i16, u32)>; 2],
    by_direction: [Option<Spread>; 2],
}

impl Tally {
    fn add(&mut self, edges: [Option<Spread>; 2]) {
        let Some(both) = join(edges) else { return };
        let is_far = f64::from(both.nearest) > FAR * BINS as f64;
        self.count(1, is_far.into(), [&[(both.earliest, 1)], &[(both.latest, 1)]], edges);
    }

    fn merge(&mut self, other: &Tally) {
        self.count(other.windows, other.far, [&other.ends[0], &other.ends[1]], other.by_direction);
    }

    #[inline(always)]
    fn count(
        &mut self,
        windows: u32,
        far: u32,
        ends: [&[(i16, u32)]; 2],
        edges: [Option<Spread>; 2],
    ) {
        self.windows = self.windows.saturating_add(windows);
        self.far = self.far.saturating_add(far);
        for (counts, more) in self.ends.iter_mut().zip(ends) {
            for &(bin, count) in more {
                match counts.binary_search_by_key(&bin, |entry| entry.0) {
                    Ok(at) => counts[at].1 = counts[at].1.saturating_add(count),
                    Err(at) => counts.insert(at, (bin, count)),
                }
            }
        }
        self.by_direction = [0, 1].map(|way| join([self.by_direction[way], edges[way]]));
    }

    fn summary(&self) -> Option<LaneEdges> {
        let all = join(self.by_direction)?;
        // At least one window is an outlier, so that one glitch does not count as a small frame's
        // skew.
        let outliers = (f64::from(self.windows) * OUTLIER_FRACTION)
            .max(f64::from(self.windows >= FRAME_WINDOWS));
        let first_after_outliers = |bins: &mut dyn Iterator<Item = &(i16, u32)>| {
            let mut passed = 0.0;
            for &(bin, count) in bins {
                passed += f64::from(count);
                if passed > outliers {
                    return slots(bin);
                }
            }
            0.0
        };
        Some(LaneEdges {
            earliest: slots(all.earliest),
            latest: slots(all.latest),
            usual: [
                first_after_outliers(&mut self.ends[0].iter()),
                first_after_outliers(&mut self.ends[1].iter().rev()),
            ],
            are_far: self.far > self.windows / 2,
            by_direction: self.by_direction,
        })
    }
}

fn join(spreads: [Option<Spread>; 2]) -> Option<Spread> {
    match spreads {
        [Some(one), Some(other)] => Some(one.join(other)),
        [one, other] => one.or(other),
    }
}

fn slots(bins: i16) -> f64 {
    f64::from(bins) / BINS as f64
}
