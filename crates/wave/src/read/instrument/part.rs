//! A part: traces that have the same sample times. A file has one or more parts.

use std::io;

use super::grid::Grid;
use super::store::{ColumnStats, Store};
use super::trace::{Samples, Trace, Unit};
use crate::read::ReadError;

/// The maximum length of a capture, in seconds.
const LONGEST: f64 = 106.0 * 86_400.0;
/// The maximum distance of a capture's start from time 0, in seconds.
const FARTHEST: f64 = 1e12;
const SHORTEST_STEP: f64 = 1e-15;

pub(super) const CUT_OFF: &str = "the file is cut off; the data before the cut is used";

/// The name and the unit of a trace.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Heading {
    /// Empty if the file gives the trace no specific name.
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
    /// Notes for the user about this part.
    pub notes: Vec<&'static str>,
}

impl Part {
    /// If `grid` is `None`, the store must have the times.
    pub fn new(
        format: &'static str,
        headings: Vec<Heading>,
        mut store: Store,
        grid: Option<Grid>,
    ) -> Result<Part, ReadError> {
        store.flush()?;
        let fail = |why: &str| Err(ReadError::Unusable(why.into()));
        let Some(last) = store.rows.checked_sub(1) else {
            return fail("the file has no samples; capture and export it again");
        };
        let span = grid.map_or(store.span, |grid| [grid.start, grid.time(last)]);
        if !(0.0..LONGEST).contains(&(span[1] - span[0])) || span[0].abs() > FARTHEST {
            return fail(
                "the file's times are past the limit of 106 days; check that they are in seconds",
            );
        }
        if grid.is_some_and(|grid| grid.step < SHORTEST_STEP) {
            return fail(
                "the samples are less than a femtosecond apart; check that the file's times are \
                 in seconds",
            );
        }
        let trace = |(heading, stats): (&Heading, &ColumnStats)| Trace {
            format,
            unit: heading.unit,
            samples: store.rows,
            span,
            is_even: grid.is_some(),
            range: stats.range(),
            is_over_range: stats.is_over_range,
        };
        let traces = headings.iter().zip(&store.stats).map(trace).collect();
        Ok(Part { headings, traces, store, grid, span, notes: Vec::new() })
    }

    pub fn note(&mut self, applies: bool, note: &'static str) {
        self.notes.extend(applies.then_some(note));
    }

    /// Appends these `columns` of one `block` to `rows`, with times in picoseconds from `origin`.
    pub fn read(
        &self,
        block: usize,
        columns: &[usize],
        origin: f64,
        rows: &mut Samples,
    ) -> io::Result<()> {
        let (first, count) = self.store.rows_of(block);
        let kept = rows.times.len();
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
                    // A simulator writes a jump as two points with the same time.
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
