//! The positions of the slots throughout a capture. As in a receiver's PLL, the slots follow the
//! mean of many edges. So slow drift is not a fault, but the jitter of a single edge is.

use std::ops::ControlFlow;

use lvdssim_link::SLOTS;
use lvdssim_wave::{ReadError, Traces};

use super::edges::Survey;
use super::rate::{Counter, Shape};

/// The number of rising edges of a clock lane that are averaged.
const CLOCK_EDGES: usize = 8;
/// The number of edges that are averaged for a data lane without a clock lane. More are needed,
/// since their jitter depends on the bit pattern.
const LANE_EDGES: usize = 32;
/// The numbers of those means that are averaged again. The first number that hides no drift is
/// used.
const MERGED: [usize; 2] = [32, 4];
/// The rate drifts if distant means deviate from a straight line by more than this many times as
/// much as adjacent means do. The deviations are compared as mean squares.
const DRIFT: f64 = 4.0;
/// With fewer edges than this in a run, the survey's slot length is more accurate than the run's.
const RATE_EDGES: usize = 16;
/// A period that is wrong by more than this fraction ends a run.
const PERIOD_TOLERANCE: f64 = 0.2;
/// A run of a clock needs this many evenly spaced rising edges.
const MIN_RISES: usize = 3;

/// A time span in which all slots have the same length. All times are in picoseconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub from: f64,
    pub to: f64,
    /// The time at which slot 0 would start.
    origin: f64,
    /// The length of a slot.
    slot: f64,
}

impl Piece {
    /// The number of slots from the start of slot 0 to `time`.
    pub fn phase(&self, time: f64) -> f64 {
        (time - self.origin) / self.slot
    }

    pub fn time(&self, phase: f64) -> f64 {
        self.origin + phase * self.slot
    }
}

/// The slot boundaries of a pair, for the times in which they are known.
#[derive(Debug, Clone, Default)]
pub(in crate::eye) struct SlotGrid {
    pieces: Vec<Piece>,
    /// The start and the end of each time span that `pieces` cover without a gap.
    pub runs: Vec<[f64; 2]>,
}

/// An edge, or the mean of several edges.
#[derive(Clone, Copy)]
struct Tick {
    /// The number of slots since the start of the run.
    slots: f64,
    time: f64,
}

impl SlotGrid {
    /// The grid of a clock lane with this `shape`. Slot 0 starts at a rising edge.
    pub fn of_clock(traces: &Traces, clock: &Survey, shape: Shape) -> Result<SlotGrid, ReadError> {
        let mut tracker = Tracker::new(shape.slot(), CLOCK_EDGES, MIN_RISES);
        let mut last = None;
        clock.each_edge(traces, |edge| {
            if edge.is_rising {
                let is_in_time = |last: &f64| {
                    (edge.time - last - shape.period).abs() <= PERIOD_TOLERANCE * shape.period
                };
                match last.replace(edge.time) {
                    Some(last) if !is_in_time(&last) => tracker.end_run(last),
                    _ => {}
                }
                tracker.add(SLOTS as f64, edge.time);
            }
            ControlFlow::Continue(())
        })?;
        let last = last.unwrap_or(0.0);
        let end = traces.length();
        tracker.end_run(if end - last <= (1.0 + PERIOD_TOLERANCE) * shape.period {
            end
        } else {
            last
        });
        Ok(tracker.grid)
    }

    /// The grid that is recovered from a data lane's edges, from its first edge to the end of the
    /// capture.
    pub fn of_lane(traces: &Traces, lane: &Survey, slot: f64) -> Result<SlotGrid, ReadError> {
        let mut tracker = Tracker::new(slot, LANE_EDGES, 1);
        let mut counter = Counter::new(slot);
        lane.each_edge(traces, |edge| {
            let slots = counter.count(edge.time);
            if slots.is_none() {
                tracker.end_run(edge.time - slot);
            }
            tracker.add(slots.unwrap_or(0.0), edge.time);
            ControlFlow::Continue(())
        })?;
        tracker.end_run(traces.length());
        Ok(tracker.grid)
    }

    /// Slots of equal length over the whole capture, for a pair that has no bit rate.
    pub fn steady(end: f64, slot: f64) -> SlotGrid {
        SlotGrid {
            pieces: vec![Piece { from: 0.0, to: end, origin: 0.0, slot }],
            runs: vec![[0.0, end]],
        }
    }

    /// The number of slots in the grid.
    pub fn slots(&self) -> f64 {
        self.pieces.iter().map(|piece| (piece.to - piece.from) / piece.slot).sum()
    }

    /// The mean length of a slot, in picoseconds.
    pub fn slot(&self) -> Option<f64> {
        let time: f64 = self.pieces.iter().map(|piece| piece.to - piece.from).sum();
        (time > 0.0).then(|| time / self.slots())
    }

    pub(super) fn cursor(&self) -> Cursor<'_> {
        Cursor(&self.pieces)
    }
}

/// Looks up the pieces of a grid. The times that it is given must never decrease.
pub(super) struct Cursor<'a>(&'a [Piece]);

impl<'a> Cursor<'a> {
    /// The first piece that ends after `time`.
    #[inline]
    pub fn after(&mut self, time: f64) -> Option<&'a Piece> {
        while self.0.first()?.to <= time {
            self.0 = &self.0[1..];
        }
        self.0.first()
    }

    /// The phase and the time of the first instant after `time` that is `offset` slots into a slot.
    /// The time is infinite if the grid has ended.
    pub fn strobe_after(&mut self, mut time: f64, offset: f64) -> (f64, f64) {
        while let Some(piece) = self.after(time) {
            let phase = (piece.phase(time.max(piece.from)) - offset).floor() + 1.0 + offset;
            match piece.time(phase) {
                boundary if time < boundary && boundary < piece.to => return (phase, boundary),
                _ => time = piece.to,
            }
        }
        (0.0, f64::INFINITY)
    }

    #[inline]
    pub fn at(&mut self, time: f64) -> Option<&'a Piece> {
        self.after(time).filter(|piece| piece.from <= time)
    }
}

/// Builds a grid from edges, one run at a time.
struct Tracker {
    usual_slot: f64,
    /// The number of edges that are averaged.
    group: usize,
    /// A run with fewer edges is dropped.
    min_edges: usize,
    /// The start time of the current run.
    start: f64,
    /// The number of slots in the current run so far.
    slots: f64,
    /// The mean of each complete group of edges in the current run.
    means: Vec<Tick>,
    /// The edges that are in no group yet.
    ticks: Vec<Tick>,
    grid: SlotGrid,
}

impl Tracker {
    fn new(usual_slot: f64, group: usize, min_edges: usize) -> Tracker {
        Tracker {
            usual_slot,
            group,
            min_edges,
            start: 0.0,
            slots: 0.0,
            means: Vec::new(),
            ticks: Vec::new(),
            grid: SlotGrid::default(),
        }
    }

    /// Adds an edge at `time`, which is `slots` after the previous edge of its run.
    fn add(&mut self, slots: f64, time: f64) {
        if self.ticks.is_empty() {
            self.start = time;
            self.slots = 0.0;
        } else {
            self.slots += slots;
        }
        self.ticks.push(Tick { slots: self.slots, time });
        if self.ticks.len() == 2 * self.group {
            self.means.push(mean(&self.ticks[..self.group]));
            self.ticks.drain(..self.group);
        }
    }

    fn end_run(&mut self, end: f64) {
        let ticks = std::mem::take(&mut self.ticks);
        let mut means = std::mem::take(&mut self.means);
        if ticks.len() < self.min_edges || end <= self.start {
            return;
        }
        let halves = if ticks.len() >= RATE_EDGES { 2 } else { 1 };
        means.extend(ticks.chunks(ticks.len().div_ceil(halves)).map(mean));
        means.dedup_by(|later, earlier| later.slots <= earlier.slots);
        let mut means = merged(means);
        if let [Tick { slots, time }] = means[..] {
            means.push(Tick { slots: slots + 1.0, time: time + self.usual_slot });
        }
        let last = means.len() - 2;
        let piece = |(at, two): (usize, &[Tick])| {
            // Noise can make many edges in one slot, which must not shorten the slot too much.
            let slot = ((two[1].time - two[0].time) / (two[1].slots - two[0].slots))
                .max(self.usual_slot / 2.0);
            let from = if at == 0 { self.start } else { two[0].time };
            let to = if at == last { end.max(from) } else { two[1].time };
            Piece { from, to, origin: two[0].time - two[0].slots * slot, slot }
        };
        self.grid.pieces.extend(means.windows(2).enumerate().map(piece));
        match self.grid.runs.last_mut() {
            Some(run) if self.start - run[1] <= 2.0 * self.usual_slot => run[1] = end,
            _ => self.grid.runs.push([self.start, end]),
        }
    }
}

/// Averages `means` in groups, to remove as much noise as possible without hiding drift.
fn merged(means: Vec<Tick>) -> Vec<Tick> {
    let bend = |apart: usize| {
        let off_line = |three: &[Tick]| {
            let [a, b, c] = [three[0], three[apart], three[2 * apart]];
            (b.time - a.time - (c.time - a.time) * (b.slots - a.slots) / (c.slots - a.slots))
                .powi(2)
        };
        means.windows(2 * apart + 1).map(off_line).sum::<f64>() / (means.len() - 2 * apart) as f64
    };
    let furthest = means.len() / 3;
    // With so few means, drift cannot be distinguished from noise.
    if furthest <= 1 {
        return if means.len() > 2 {
            means.chunks(means.len().div_ceil(2)).map(mean).collect()
        } else {
            means
        };
    }
    match MERGED.into_iter().find(|&count| bend(count.min(furthest)) <= DRIFT * bend(1)) {
        Some(count) => {
            let groups = (means.len() / count).max(2);
            (0..groups)
                .map(|at| mean(&means[at * means.len() / groups..(at + 1) * means.len() / groups]))
                .collect()
        }
        None => means,
    }
}

fn mean(ticks: &[Tick]) -> Tick {
    let (slots, time) =
        ticks.iter().fold((0.0, 0.0), |(slots, time), tick| (slots + tick.slots, time + tick.time));
    Tick { slots: slots / ticks.len() as f64, time: time / ticks.len() as f64 }
}
