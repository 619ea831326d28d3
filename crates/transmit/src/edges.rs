//! The general path, which converts words to single value changes. These changes need not be on the
//! grid of slots.

use std::{io, iter, mem};

use lvdssim_link::SLOTS;
use lvdssim_wave::write::{Signal, Value, Writer};

use crate::Render;
use crate::lines::Batch;
use crate::play::PlayWriter;

/// A file that takes single value changes.
pub(crate) enum EdgeWriter<'a> {
    Waveform(Writer<'a>),
    Play(PlayWriter<'a>),
}

impl EdgeWriter<'_> {
    pub fn change(&mut self, time: u64, signal: Signal, value: Value) -> io::Result<()> {
        match self {
            EdgeWriter::Waveform(writer) => writer.change(time, signal, value),
            EdgeWriter::Play(writer) => writer.change(time, signal, value),
        }
    }

    pub fn finish(self, end: u64) -> io::Result<()> {
        match self {
            EdgeWriter::Waveform(writer) => writer.finish(end),
            EdgeWriter::Play(writer) => writer.finish(end),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    time: u64,
    signal: Signal,
    /// `None` is the unknown level `x`.
    bits: Option<u16>,
}

impl Edge {
    fn write(self, earliest: u64, writer: &mut EdgeWriter<'_>) -> io::Result<()> {
        let value = self.bits.map_or(Value::Unknown, |bits| Value::Bits(bits.into()));
        writer.change(self.time.max(earliest), self.signal, value)
    }
}

/// The changes of a batch, in order of time.
#[derive(Debug, Default)]
pub(crate) struct Edges {
    /// Every signal's first value, before any delay.
    first: Vec<Edge>,
    edges: Vec<Edge>,
    /// Tables of the start time of each slot. Table 0 has no delay, and there is one more table for
    /// each distinct delay in whole slots.
    times: Vec<Vec<u64>>,
}

impl Edges {
    /// Finds the changes of a batch. Each line starts with the value of every signal, so it does
    /// not depend on the previous line. The writer drops the entries that change nothing.
    pub fn find(&mut self, render: &Render, batch: &Batch, lanes: &[&[u8]], buses: &[&[u16]]) {
        let edge_faults = &render.plan.edge_faults;
        let table_of_lane = self.set_times(render, batch);
        self.edges.clear();
        self.first.clear();
        for (line, words) in &batch.lines {
            let marked = *line == render.plan.marked_line();
            let mut before = None;
            for word in words.clone() {
                for slot in 0..SLOTS {
                    let at = word * SLOTS + slot;
                    let bit = SLOTS - 1 - slot;
                    let levels = (lanes.iter().rev())
                        .fold(0, |levels, lane| levels << 1 | u16::from(lane[word] >> bit & 1));
                    let all = (1 << lanes.len()) - 1;
                    let mut changed = before.replace(levels).map_or(all, |old| old ^ levels);
                    while changed != 0 {
                        let index = changed.trailing_zeros() as usize;
                        changed &= changed - 1;
                        let lane = render.pins.lanes[index];
                        let edge_fault = &edge_faults[index];
                        let level = levels >> index & 1;
                        let time = self.times[table_of_lane[index]][at]
                            .saturating_add_signed(edge_fault.delay_ps[usize::from(level)]);
                        let bits = (!(marked && edge_fault.unknown)).then_some(level);
                        self.edges.push(Edge { time, signal: lane.wire, bits });
                        if let Some(signal) = lane.complement {
                            let bits =
                                bits.map(|p| p ^ u16::from(!(marked && edge_fault.unpaired)));
                            self.edges.push(Edge { time, signal, bits });
                        }
                    }
                    if slot == 0 {
                        for (&signal, values) in render.pins.buses.iter().zip(buses) {
                            if word == words.start || values[word] != values[word - 1] {
                                let time = self.times[0][at];
                                let bits = Some(values[word]);
                                self.edges.push(Edge { time, signal, bits });
                            }
                        }
                    }
                    if at == 0 {
                        self.first.clone_from(&self.edges);
                    }
                }
            }
        }
        if !render.plan.on_grid() {
            self.edges.sort_by_key(|edge| edge.time);
        }
    }

    /// Fills `times`, and returns the index into `times` for each lane.
    fn set_times(&mut self, render: &Render, batch: &Batch) -> Vec<usize> {
        let mut delays = vec![0];
        let index = |delay: i64| {
            delays.iter().position(|&known| known == delay).unwrap_or_else(|| {
                delays.push(delay);
                delays.len() - 1
            })
        };
        let table_of_lane = render
            .plan
            .edge_faults
            .iter()
            .map(|edge_fault| edge_fault.delay_slots)
            .map(index)
            .collect();
        self.times.resize(delays.len(), Vec::new());
        for (times, delay) in self.times.iter_mut().zip(delays) {
            let first = (batch.first_word * SLOTS as u64) as i64 + delay;
            let before_start = iter::repeat_n(0, first.min(0).unsigned_abs() as usize);
            let on_grid = render.grid.times(first.max(0) as u64);
            times.clear();
            times.extend(before_start.chain(on_grid).take(batch.len() * SLOTS));
            if !render.clock.is_ideal() {
                for time in times {
                    *time = render.clock.edge(*time);
                }
            }
        }
        table_of_lane
    }
}

/// Joins batches whose edges overlap in time, because some lanes are early or late.
#[derive(Debug, Default)]
pub(crate) struct Merger {
    /// The start time of the current sequence of consecutive batches. No edge is written before
    /// this time.
    start: Option<u64>,
    waiting: Vec<Edge>,
}

impl Merger {
    /// Takes the edges of a batch that starts at time `start`, and writes those before the time
    /// `safe`. No later batch can have an edge before `safe`.
    pub fn push(
        &mut self,
        batch: &Edges,
        start: u64,
        safe: u64,
        writer: &mut EdgeWriter<'_>,
    ) -> io::Result<()> {
        if self.start.is_none() {
            batch
                .first
                .iter()
                .try_for_each(|&edge| Edge { time: 0, ..edge }.write(start, writer))?;
        }
        let earliest = *self.start.get_or_insert(start);
        let mut joined = mem::take(&mut self.waiting);
        let edges = if joined.is_empty() {
            &batch.edges
        } else {
            joined.extend(&batch.edges);
            joined.sort_by_key(|edge| edge.time);
            &joined
        };
        let (ready, later) = edges.split_at(edges.partition_point(|edge| edge.time < safe));
        self.waiting = later.to_vec();
        ready.iter().try_for_each(|edge| edge.write(earliest, writer))
    }

    /// Ends the sequence of batches at time `end`. Edges at or after `end` are dropped.
    pub fn close(&mut self, end: u64, writer: &mut EdgeWriter<'_>) -> io::Result<()> {
        let earliest = self.start.take().unwrap_or(0);
        let mut left = self.waiting.drain(..).filter(|edge| edge.time < end);
        left.try_for_each(|edge| edge.write(earliest, writer))
    }
}
