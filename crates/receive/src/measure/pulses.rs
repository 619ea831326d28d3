//! What a sync does in each line, or in each frame.

use crate::excerpt::Excerpt;
use crate::sample::tape::Tape;

/// The edges of a cycle that are kept. A proper one has two.
const MAX_EDGES: usize = 6;
/// The most shapes that are told apart. Two are already a fault.
const MAX_SHAPES: usize = 32;

/// A sync from the start of one line to that of the next, or from one frame's to the next.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Cycle {
    /// Its level in the first word.
    pub starts_high: bool,
    /// The words from there to each change. The last may be the next cycle's first word.
    pub edges: Vec<u64>,
    pub length: u64,
    /// Whether the raster ends before the cycle does.
    pub is_cut: bool,
    /// Whether it is a line between two active ones.
    pub is_inner: bool,
}

impl Cycle {
    /// Whether it does what `usual` does, as far as both go.
    pub fn follows(&self, usual: &Cycle) -> bool {
        let shown = |cycle: &Cycle| cycle.length - u64::from(cycle.is_cut);
        let both = shown(self).min(shown(usual));
        let edges = |cycle: &Cycle| cycle.edges.partition_point(|&edge| edge <= both);
        self.starts_high == usual.starts_high
            && self.edges[..edges(self)] == usual.edges[..edges(usual)]
    }
}

#[derive(Clone)]
pub(crate) struct Shape {
    pub cycle: Cycle,
    pub count: u64,
    /// The start of the first cycle that has it.
    pub first: Excerpt,
}

#[derive(Clone, Default)]
pub(crate) struct Cycles {
    pub shapes: Vec<Shape>,
    open: Option<Open>,
}

#[derive(Clone)]
struct Open {
    start: u64,
    cycle: Cycle,
    /// Taken early, where the tape may have moved on by the cycle's end.
    excerpt: Option<Excerpt>,
}

impl Cycles {
    /// The commonest shape that has a change in it, and is whole if any is.
    pub fn usual(&self) -> Option<&Cycle> {
        let moving = self.shapes.iter().rev().filter(|shape| !shape.cycle.edges.is_empty());
        moving.max_by_key(|shape| (!shape.cycle.is_cut, shape.count)).map(|shape| &shape.cycle)
    }

    /// Whether it can tell one more shape apart.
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
        self.open = Some(Open { start, cycle: Cycle { starts_high, ..Cycle::default() }, excerpt });
    }

    /// Ends the open cycle before `word`.
    pub(super) fn close(&mut self, tape: &Tape, word: u64, is_cut: bool, is_inner: bool) {
        let Some(Open { start, cycle, excerpt }) =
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
            // Each stop cuts a cycle of another length, and those must leave room for the faults.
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
