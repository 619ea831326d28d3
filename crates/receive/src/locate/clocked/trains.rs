//! The trains of like pulses on each wire, in a memory that does not grow with the file.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use lvdssim_link::Mode;
use lvdssim_wave::{Probe, ReadError, Update, Wave, Wire};
use rustc_hash::FxHashMap;

use crate::measure::pitch::SHORTEST_GAP_LINES;

/// Pulses are alike within this part of their length and distance, so that a faulty line is one.
const ALIKE_PARTS: u64 = 8;
/// A wire with a longer run is a clock, and one that has this many pulses, most of them in no run,
/// is data. Neither need be followed further.
const ENDLESS: u32 = 2 * Mode::MAX_ACTIVE;
const PATIENCE: u32 = 4096;
/// A wire is regular with this share of its time in like pulses, and of those in full runs.
const REGULAR_SHARE: f64 = 0.85;
/// A file is read at least this far, and then until a frame is this part of all that was read.
const LEAST_UPDATES: usize = 1 << 18;
const FRAME_PARTS: u64 = 4;
/// Among many thousands of wires, chance gives a run of fewer lines than this.
const FRAME_LINES: u32 = 16;
/// The first edges of a wire that are kept: two pulses of a vertical sync.
const EDGES: usize = 4;

/// Like pulses at like distances.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Run {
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
pub(super) struct Train {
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
        if self.open.weight() > self.best.weight() || self.open.start == self.best.start {
            self.best = self.open;
            if !was_alike {
                (self.alike, self.runs) = (self.open.count, 1);
            }
        }
    }

    fn is_settled(&self) -> bool {
        self.open.count > ENDLESS
            || self.pulses > PATIENCE.max(2 * self.in_runs)
            || self.pulses == u32::MAX
    }
}

/// What a wire that has moved has done.
#[derive(Debug, Clone, Default)]
pub(super) struct Pulses {
    /// At the low level and at the high one.
    pub trains: [Train; 2],
    first_edges: [u64; EDGES],
    pub edges: u64,
    last_edge: u64,
}

impl Pulses {
    pub fn first_edges(&self) -> &[u64] {
        &self.first_edges[..self.edges.min(EDGES as u64) as usize]
    }
}

/// Up to 64 bits of a net.
#[derive(Default)]
struct Part {
    /// The bits that are still followed.
    live: u64,
    /// The bits that have been known, their last known levels, and those before this instant.
    known: u64,
    high: u64,
    settled: Option<(u64, u64)>,
    /// For each bit, its place among the wires that have moved, from 1.
    places: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Trains {
    firsts: Vec<Wire>,
    parts: Vec<Part>,
    /// The parts that are set in the instant at hand.
    touched: Vec<usize>,
    pub wires: Vec<(Wire, Pulses)>,
    places: FxHashMap<Wire, usize>,
    /// How far the file was read.
    pub end: u64,
    /// The longest run that has a gap beside it.
    longest_frame: u64,
}

impl Trains {
    /// Follows `wires` until the `horizon`, or until some show a frame and the start of another.
    pub fn of(
        wave: &mut Wave,
        wires: impl Iterator<Item = Wire>,
        horizon: u64,
    ) -> Result<Trains, ReadError> {
        let mut live: BTreeMap<Wire, u64> = BTreeMap::new();
        wires.for_each(|wire| *live.entry(part_of(wire)).or_default() |= 1 << (wire.bit % 64));
        let parts = live.values().map(|&live| Part { live, ..Part::default() }).collect();
        let mut trains = Trains { firsts: live.into_keys().collect(), parts, ..Trains::default() };
        let probes: Vec<Probe> = trains.firsts.iter().copied().map(Probe::Level).collect();
        let (mut count, mut is_enough) = (0, false);
        wave.updates(&probes, |updates| {
            updates.iter().for_each(|update| trains.set(update));
            count += updates.len();
            is_enough = trains.end > horizon
                || count > LEAST_UPDATES && trains.longest_frame > trains.end / FRAME_PARTS;
            if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        trains.settle();
        trains.end = wave.end().filter(|_| !is_enough).unwrap_or(trains.end);
        trains.places =
            trains.wires.iter().enumerate().map(|(at, (wire, _))| (*wire, at)).collect();
        Ok(trains)
    }

    pub fn pulses(&self, wire: Wire) -> Option<&Pulses> {
        self.places.get(&wire).map(|&at| &self.wires[at].1)
    }

    /// The last level that a wire had.
    pub fn is_high(&self, wire: Wire) -> bool {
        self.firsts
            .binary_search(&part_of(wire))
            .is_ok_and(|at| self.parts[at].high >> (wire.bit % 64) & 1 != 0)
    }

    #[inline(always)]
    fn set(&mut self, update: &Update) {
        if update.time > self.end {
            self.settle();
            self.end = update.time;
        }
        let (part, known) = (&mut self.parts[update.probe], !update.bits.unknown());
        if part.live != 0 && part.settled.is_none() {
            part.settled = Some((part.known, part.high));
            self.touched.push(update.probe);
        }
        (part.known, part.high) = (part.known | known, part.high & !known | update.bits.high());
    }

    /// Takes the edges of the instant at hand. A change and its undoing are none.
    fn settle(&mut self) {
        while let Some(at) = self.touched.pop() {
            let part = &mut self.parts[at];
            let (known, before) = part.settled.take().unwrap_or_default();
            let mut moved = (part.high ^ before) & known & part.live;
            while moved != 0 {
                let bit = moved.trailing_zeros() as usize;
                moved &= moved - 1;
                part.places.resize(part.places.len().max(bit + 1), 0);
                if part.places[bit] == 0 {
                    let first = self.firsts[at];
                    self.wires
                        .push((Wire { bit: first.bit + bit as u32, ..first }, Pulses::default()));
                    part.places[bit] = self.wires.len() as u32;
                }
                let pulses = &mut self.wires[part.places[bit] as usize - 1].1;
                let train = &mut pulses.trains[(before >> bit & 1) as usize];
                if pulses.edges == 0 {
                    // The file starts within a pulse, so the rest before the next one starts here.
                    train.open.last = self.end;
                } else {
                    train.pulse(pulses.last_edge, self.end - pulses.last_edge);
                    part.live &= !(u64::from(train.is_settled()) << bit);
                    if train.open.count == 2
                        && train.best.count >= FRAME_LINES
                        && train.gap().is_some()
                        && train.is_regular()
                    {
                        self.longest_frame =
                            self.longest_frame.max(train.best.last - train.best.start);
                    }
                }
                pulses
                    .first_edges
                    .get_mut(pulses.edges as usize)
                    .into_iter()
                    .for_each(|edge| *edge = self.end);
                (pulses.edges, pulses.last_edge) = (pulses.edges + 1, self.end);
            }
        }
    }
}

fn part_of(wire: Wire) -> Wire {
    Wire { bit: wire.bit / 64 * 64, ..wire }
}
