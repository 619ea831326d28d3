//! Where in its slots each lane's edges fall.

use crate::excerpt::Excerpt;
use crate::pins::members;
use crate::sample::slots::{BINS, MAX_PLANES};
use crate::sample::window::{Spread, Window};

/// The share of windows, at either end of a lane's spread, that do not count as usual.
const STRAYS: f64 = 0.1;
/// A frame with edges in fewer windows says too little about a lane that jitters.
const FRAME_WINDOWS: u32 = 4;
/// An edge this many slots from the start of a slot is nearer to the sampling point than jitter
/// takes an edge that is in its place.
const FAR: f64 = 0.3;

#[derive(Clone, Default)]
pub(crate) struct Edges([Lane; MAX_PLANES]);

#[derive(Clone, Default)]
struct Lane {
    /// In the whole capture until there are any after start-up, in the frames that have ended
    /// since, and in the frame at hand.
    everywhere: Tally,
    judged: Tally,
    frame: Tally,
    /// The earliest and the latest edge after start-up, with where they are; and the frame's first.
    outermost: Option<[(i16, Excerpt); 2]>,
    frame_start: Option<Excerpt>,
    worst_frame: Option<(LaneEdges, Excerpt)>,
}

/// How late a lane's edges are on the slots of its clock. Every figure is in slots.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LaneEdges {
    pub earliest: f64,
    pub latest: f64,
    /// The same with strays left out.
    pub usual: [f64; 2],
    /// Whether most are far from the start of a slot.
    pub are_far: bool,
    /// Its falling edges and its rising ones.
    pub by_direction: [Option<Spread>; 2],
}

impl LaneEdges {
    /// The lane's skew.
    pub fn middle(&self) -> f64 {
        self.usual[0].midpoint(self.usual[1])
    }

    /// Whether they lie around the middle of a slot, on both sides of it.
    pub fn straddle(&self) -> bool {
        let is_on_both_sides = |spread: &Spread| spread.earliest < 0 && spread.latest > 0;
        self.are_far && self.by_direction.iter().flatten().any(is_on_both_sides)
    }

    /// The edges that start pulses of under half a slot, if those pulses are no accidents: all
    /// such edges seem to come before all that end a pulse. So one of the two kinds is a whole slot
    /// further off than it seems. It returns whether those are the rising ones, and how late.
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

    /// How bad they are, by which the worst frame is told.
    fn badness(&self) -> (bool, f64) {
        (self.straddle() || self.wrapped().is_some(), self.middle().abs())
    }
}

impl Edges {
    /// A lane's edges after start-up or, if it has none there, in the whole capture.
    pub fn of(&self, plane: usize) -> Option<LaneEdges> {
        self.0[plane].judged.summary().or_else(|| self.0[plane].everywhere.summary())
    }

    /// A lane's edges after start-up.
    pub fn judged(&self, plane: usize) -> Option<LaneEdges> {
        self.0[plane].judged.summary()
    }

    /// A lane's edges in the frame in which they are furthest off.
    pub fn worst_frame(&self, plane: usize) -> Option<&(LaneEdges, Excerpt)> {
        self.0[plane].worst_frame.as_ref()
    }

    /// About where a lane's earliest edge is, or its latest.
    pub fn outermost(&self, plane: usize, is_late: bool) -> Option<&Excerpt> {
        self.0[plane].outermost.as_ref().map(|both| &both[usize::from(is_late)].1)
    }

    /// Takes any window of the capture.
    pub fn survey(&mut self, window: &Window) {
        self.each(window, |lane, edges| {
            if lane.outermost.is_none() {
                lane.everywhere.add(edges);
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
            let edges = frame.summary().filter(|_| frame.windows >= FRAME_WINDOWS);
            let is_worse = |(edges, _): &(LaneEdges, Excerpt)| {
                lane.worst_frame.as_ref().is_none_or(|(worst, _)| edges.badness() > worst.badness())
            };
            if let Some(worse) = edges.zip(lane.frame_start.take()).filter(is_worse) {
                lane.worst_frame = Some(worse);
            }
        }
    }
}

/// Windows in which a lane has edges.
#[derive(Clone, Default)]
struct Tally {
    windows: u32,
    far: u32,
    /// The bins in order, each with how many have their earliest edge there; and their latest.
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
        (self.windows, self.far) =
            (self.windows.saturating_add(windows), self.far.saturating_add(far));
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
        // One glitch must not pass for the skew of a small frame.
        let strays =
            (f64::from(self.windows) * STRAYS).max(f64::from(self.windows >= FRAME_WINDOWS));
        let past_strays = |bins: &mut dyn Iterator<Item = &(i16, u32)>| {
            let mut passed = 0.0;
            for &(bin, count) in bins {
                passed += f64::from(count);
                if passed > strays {
                    return slots(bin);
                }
            }
            0.0
        };
        Some(LaneEdges {
            earliest: slots(all.earliest),
            latest: slots(all.latest),
            usual: [
                past_strays(&mut self.ends[0].iter()),
                past_strays(&mut self.ends[1].iter().rev()),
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
