//! The waveform of a sync in each line, or in each frame.

use crate::excerpt::Excerpt;
use crate::sample::tape::Tape;

/// The maximum number of edges that are stored for a cycle. A correct cycle has two.
const MAX_EDGES: usize = 6;
/// The maximum number of different shapes that are recorded. Two are already a fault.
const MAX_SHAPES: usize = 32;

/// The waveform of a sync from the start of one line to the start of the next line, or from the
/// start of one frame to the start of the next frame.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Cycle {
    /// True if the sync is high in the first word of the cycle.
    pub starts_high: bool,
    /// The offset of each edge from the start of the cycle, in words. The last may equal `length`.
    pub edges: Vec<u64>,
    /// The length of the cycle, in words.
    pub length: u64,
    /// True if the raster ends before the cycle does.
    pub is_cut: bool,
    /// True if the cycle is an active line that is followed by another active line of the same
    /// frame.
    pub is_inner: bool,
}

impl Cycle {
    /// True if this cycle has the same waveform as `usual`, over the length that both cover.
    pub fn follows(&self, usual: &Cycle) -> bool {
        let shown = |cycle: &Cycle| cycle.length - u64::from(cycle.is_cut);
        let both = shown(self).min(shown(usual));
        let edges = |cycle: &Cycle| cycle.edges.partition_point(|&edge| edge <= both);
        self.starts_high == usual.starts_high
            && self.edges[..edges(self)] == usual.edges[..edges(usual)]
    }
}

/// One waveform, and the number of cycles that have it.
#[derive(Clone)]
pub(crate) struct Shape {
    pub cycle: Cycle,
    pub count: u64,
    /// The start of the first cycle that has this waveform.
    pub first: Excerpt,
}

/// The cycles of one sync, grouped by waveform.
#[derive(Clone, Default)]
pub(crate) struct Cycles {
    pub shapes: Vec<Shape>,
    open: Option<OpenCycle>,
}

#[derive(Clone)]
struct OpenCycle {
    start: u64,
    cycle: Cycle,
    /// The start of a long cycle, saved early because the tape may drop it before the cycle ends.
    excerpt: Option<Excerpt>,
}

impl Cycles {
    /// The most common cycle that has an edge. A whole cycle is preferred to one that is cut off.
    pub fn usual(&self) -> Option<&Cycle> {
        let with_edges = self.shapes.iter().rev().filter(|shape| !shape.cycle.edges.is_empty());
        with_edges.max_by_key(|shape| (!shape.cycle.is_cut, shape.count)).map(|shape| &shape.cycle)
    }

    /// True if one more shape can be recorded.
    pub(super) fn has_room(&self) -> bool {
        self.shapes.len() < MAX_SHAPES
    }

    /// The word at which the open cycle began.
    pub(super) fn start(&self) -> Option<u64> {
        self.open.as_ref().map(|open| open.start)
    }

    pub(super) fn edge(&mut self, word: u64) {
        if let Some(open) = self.open.as_mut().filter(|open| open.cycle.edges.len() < MAX_EDGES) {
            open.cycle.edges.push(word - open.start);
        }
    }

    pub(super) fn open(&mut self, start: u64, starts_high: bool, excerpt: Option<Excerpt>) {
        self.open =
            Some(OpenCycle { start, cycle: Cycle { starts_high, ..Cycle::default() }, excerpt });
    }

    /// Ends the open cycle before `word`.
    pub(super) fn close(&mut self, tape: &Tape, word: u64, is_cut: bool, is_inner: bool) {
        let Some(OpenCycle { start, cycle, excerpt }) =
            self.open.take().filter(|open| open.start < word)
        else {
            return;
        };
        let cycle = Cycle { length: word - start, is_cut, is_inner, ..cycle };
        match self
            .shapes
            .iter()
            .position(|known| known.cycle.length == cycle.length && known.cycle == cycle)
        {
            Some(at) => self.shapes[at].count += 1,
            // Each stop cuts a cycle to a different length. Those cycles must leave room for real
            // faults.
            None if is_cut
                && self.shapes.len() >= MAX_SHAPES / 2
                && self.usual().is_none_or(|usual| cycle.follows(usual)) => {}
            None if self.has_room() => {
                let first = excerpt.unwrap_or_else(|| tape.excerpt(start));
                self.shapes.push(Shape { cycle, count: 1, first });
            }
            None => {}
        }
    }
}
