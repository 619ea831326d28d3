//! Traces that share their instants: a file, or some of one.

use std::io;

use super::grid::Grid;
use super::store::{Seen, Store};
use super::trace::{Samples, Trace, Unit};
use crate::read::ReadError;

/// The most seconds that a capture may last, and by which it may be off zero.
const LONGEST: f64 = 106.0 * 86_400.0;
const FARTHEST: f64 = 1e12;
const SHORTEST_STEP: f64 = 1e-15;

pub(super) const CUT_OFF: &str = "the file is cut off; what it has is used";

/// What a trace is called, and what it holds.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Heading {
    /// Empty if the file gives it no name of its own.
    pub name: String,
    pub unit: Unit,
}

pub(super) struct Part {
    /// One for each column of the store.
    pub headings: Vec<Heading>,
    pub traces: Vec<Trace>,
    pub store: Store,
    /// The times of the rows, if they are evenly spaced.
    pub grid: Option<Grid>,
    /// The first and the last time, in seconds.
    pub span: [f64; 2],
    /// What a user should know about it.
    pub notes: Vec<&'static str>,
}

impl Part {
    /// Without a `grid`, the store has the times.
    pub fn new(
        format: &'static str,
        headings: Vec<Heading>,
        mut store: Store,
        grid: Option<Grid>,
    ) -> Result<Part, ReadError> {
        store.flush()?;
        let refuse = |why: &str| Err(ReadError::Unusable(why.into()));
        let Some(last) = store.rows.checked_sub(1) else {
            return refuse("the file has no samples; capture and export it again");
        };
        let span = grid.map_or(store.span, |grid| [grid.start, grid.time(last)]);
        if !(0.0..LONGEST).contains(&(span[1] - span[0])) || span[0].abs() > FARTHEST {
            return refuse("its times are past the limit of 106 days; are they seconds?");
        }
        if grid.is_some_and(|grid| grid.step < SHORTEST_STEP) {
            return refuse("its samples are less than a femtosecond apart; are its times seconds?");
        }
        let trace = |(heading, seen): (&Heading, &Seen)| Trace {
            format,
            unit: heading.unit,
            samples: store.rows,
            span,
            is_even: grid.is_some(),
            range: seen.range(),
            is_over_range: seen.is_over_range,
        };
        let traces = headings.iter().zip(&store.seen).map(trace).collect();
        Ok(Part { headings, traces, store, grid, span, notes: Vec::new() })
    }

    pub fn note(&mut self, applies: bool, note: &'static str) {
        self.notes.extend(applies.then_some(note));
    }

    /// Adds a block of these `columns` to `rows`, with its times in picoseconds from `origin`.
    pub fn read(
        &self,
        block: usize,
        columns: &[usize],
        origin: f64,
        rows: &mut Samples,
    ) -> io::Result<()> {
        let ((first, count), kept) = (self.store.rows_of(block), rows.times.len());
        match self.grid {
            Some(grid) => {
                let (start, step) = ((grid.start - origin) * 1e12, grid.step * 1e12);
                rows.times.extend(
                    (0..count as i32).map(|row| start + (first as f64 + f64::from(row)) * step),
                );
            }
            None => {
                self.store.times(block, &mut rows.times)?;
                let mut last = kept.checked_sub(1).map_or(f64::MIN, |last| rows.times[last]);
                for time in &mut rows.times[kept..] {
                    *time = (*time - origin) * 1e12;
                    // A simulator writes a jump as two points at one time.
                    if *time <= last {
                        *time = last.next_up();
                    }
                    last = *time;
                }
            }
        }
        let mut wanted = columns.iter().zip(&mut rows.values);
        wanted.try_for_each(|(&column, values)| self.store.values(block, column, values))
    }
}
