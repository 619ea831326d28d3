//! Where the slots are, all through a capture. As in a receiver's PLL, they follow the mean of
//! many edges: a slow drift is no fault, and the jitter of one edge is.

use std::ops::ControlFlow;

use lvdssim_link::SLOTS;
use lvdssim_wave::{ReadError, Traces};

use super::edges::Survey;
use super::rate::{Counter, Shape};

/// The rising edges of a clock lane that are averaged, and the edges of a lane without one, which
/// have the jitter of its pattern.
const CLOCK_EDGES: usize = 8;
const LANE_EDGES: usize = 32;
/// Up to so many of those means are averaged again, unless the rate drifts: unless those that are so far
/// apart are this many times further off a straight line, in power, than neighbors are.
const MERGED: [usize; 2] = [32, 4];
const DRIFT: f64 = 4.0;
/// Fewer edges than this say less of the rate than the first look did.
const RATE_EDGES: usize = 16;
/// A period that is off by more than this share is a lost beat.
const OFF_BEAT: f64 = 0.2;
/// A clock has a beat once it has risen this often in time.
const LEAST_RISES: usize = 3;

/// A time in which slots have one length.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub from: f64,
    pub to: f64,
    /// When slot 0 would start, and the length of one.
    origin: f64,
    slot: f64,
}

impl Piece {
    /// The slots from the start of slot 0 to `time`.
    pub fn phase(&self, time: f64) -> f64 {
        (time - self.origin) / self.slot
    }

    pub fn time(&self, phase: f64) -> f64 {
        self.origin + phase * self.slot
    }
}

#[derive(Debug, Clone, Default)]
pub(in crate::eye) struct Beat {
    pieces: Vec<Piece>,
    /// The times that those cover without a gap.
    pub runs: Vec<[f64; 2]>,
}

/// An edge: the slots before it in its run, and its time.
type Tick = (f64, f64);

impl Beat {
    /// That of a clock lane of this `shape`. Slot 0 starts where it rises.
    pub fn of_clock(traces: &Traces, clock: &Survey, shape: Shape) -> Result<Beat, ReadError> {
        let (mut tracker, mut last) = (Tracker::new(shape.slot(), CLOCK_EDGES, LEAST_RISES), None);
        clock.each_edge(traces, |edge| {
            if edge.is_rising {
                let is_in_time =
                    |last: &f64| (edge.time - last - shape.period).abs() <= OFF_BEAT * shape.period;
                match last.replace(edge.time) {
                    Some(last) if !is_in_time(&last) => tracker.end_run(last),
                    _ => {}
                }
                tracker.add(SLOTS as f64, edge.time);
            }
            ControlFlow::Continue(())
        })?;
        let (last, end) = (last.unwrap_or(0.0), traces.length());
        tracker.end_run(if end - last <= (1.0 + OFF_BEAT) * shape.period { end } else { last });
        Ok(tracker.beat)
    }

    /// That of a lane's own edges, from the first to the end of the capture.
    pub fn of_lane(traces: &Traces, lane: &Survey, slot: f64) -> Result<Beat, ReadError> {
        let (mut tracker, mut counter) = (Tracker::new(slot, LANE_EDGES, 1), Counter::new(slot));
        lane.each_edge(traces, |edge| {
            let slots = counter.count(edge.time);
            if slots.is_none() {
                tracker.end_run(edge.time - slot);
            }
            tracker.add(slots.unwrap_or(0.0), edge.time);
            ControlFlow::Continue(())
        })?;
        tracker.end_run(traces.length());
        Ok(tracker.beat)
    }

    /// Slots of one length over all of a capture, for a pair that has no rate.
    pub fn steady(end: f64, slot: f64) -> Beat {
        Beat {
            pieces: vec![Piece { from: 0.0, to: end, origin: 0.0, slot }],
            runs: vec![[0.0, end]],
        }
    }

    /// The slots that it covers.
    pub fn slots(&self) -> f64 {
        self.pieces.iter().map(|piece| (piece.to - piece.from) / piece.slot).sum()
    }

    /// Their mean length.
    pub fn slot(&self) -> Option<f64> {
        let time: f64 = self.pieces.iter().map(|piece| piece.to - piece.from).sum();
        (time > 0.0).then(|| time / self.slots())
    }

    pub(super) fn cursor(&self) -> Cursor<'_> {
        Cursor(&self.pieces)
    }
}

/// Finds pieces for times that only rise.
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

    /// The first instant after `time` that is this far into a slot: its phase, and when it is. That
    /// is never if the beat has ended.
    pub fn strobe_after(&mut self, mut time: f64, place: f64) -> (f64, f64) {
        while let Some(piece) = self.after(time) {
            let phase = (piece.phase(time.max(piece.from)) - place).floor() + 1.0 + place;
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

struct Tracker {
    usual_slot: f64,
    group: usize,
    least_edges: usize,
    /// Of the run so far: when it started, its slots, the means of its groups of edges, and the
    /// edges that are in none.
    start: f64,
    slots: f64,
    means: Vec<Tick>,
    ticks: Vec<Tick>,
    beat: Beat,
}

impl Tracker {
    fn new(usual_slot: f64, group: usize, least_edges: usize) -> Tracker {
        let (means, ticks, beat) = Default::default();
        Tracker { usual_slot, group, least_edges, start: 0.0, slots: 0.0, means, ticks, beat }
    }

    /// An edge at `time`, which is so many `slots` after the last of its run.
    fn add(&mut self, slots: f64, time: f64) {
        if self.ticks.is_empty() {
            (self.start, self.slots) = (time, 0.0);
        } else {
            self.slots += slots;
        }
        self.ticks.push((self.slots, time));
        if self.ticks.len() == 2 * self.group {
            self.means.push(mean(&self.ticks[..self.group]));
            self.ticks.drain(..self.group);
        }
    }

    fn end_run(&mut self, end: f64) {
        let (ticks, mut means) = (std::mem::take(&mut self.ticks), std::mem::take(&mut self.means));
        if ticks.len() < self.least_edges || end <= self.start {
            return;
        }
        let halves = if ticks.len() >= RATE_EDGES { 2 } else { 1 };
        means.extend(ticks.chunks(ticks.len().div_ceil(halves)).map(mean));
        means.dedup_by(|later, earlier| later.0 <= earlier.0);
        let mut means = merged(means);
        if let [(slots, time)] = means[..] {
            means.push((slots + 1.0, time + self.usual_slot));
        }
        let last = means.len() - 2;
        let piece = |(at, two): (usize, &[Tick])| {
            // Noise that makes many edges in one slot says nothing of its length.
            let slot = ((two[1].1 - two[0].1) / (two[1].0 - two[0].0)).max(self.usual_slot / 2.0);
            let from = if at == 0 { self.start } else { two[0].1 };
            let to = if at == last { end.max(from) } else { two[1].1 };
            Piece { from, to, origin: two[0].1 - two[0].0 * slot, slot }
        };
        self.beat.pieces.extend(means.windows(2).enumerate().map(piece));
        match self.beat.runs.last_mut() {
            Some(run) if self.start - run[1] <= 2.0 * self.usual_slot => run[1] = end,
            _ => self.beat.runs.push([self.start, end]),
        }
    }
}

/// `means`, with as little of their noise as leaves the drift in them.
fn merged(means: Vec<Tick>) -> Vec<Tick> {
    let bend = |apart: usize| {
        let off_line = |three: &[Tick]| {
            let (a, b, c) = (three[0], three[apart], three[2 * apart]);
            (b.1 - a.1 - (c.1 - a.1) * (b.0 - a.0) / (c.0 - a.0)).powi(2)
        };
        means.windows(2 * apart + 1).map(off_line).sum::<f64>() / (means.len() - 2 * apart) as f64
    };
    // Fewer means than this cannot tell a drift from noise.
    let Some(furthest) = Some(means.len() / 3).filter(|&apart| apart > 1) else {
        return if means.len() > 2 {
            means.chunks(means.len().div_ceil(2)).map(mean).collect()
        } else {
            means
        };
    };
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
    let (slots, time) = ticks.iter().fold((0.0, 0.0), |sum, tick| (sum.0 + tick.0, sum.1 + tick.1));
    (slots / ticks.len() as f64, time / ticks.len() as f64)
}
