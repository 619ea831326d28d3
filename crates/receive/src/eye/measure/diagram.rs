//! The eye diagram: all slots of a pair, drawn on top of each other.

use std::ops::ControlFlow;

use lvdssim_wave::{ReadError, Traces};

use super::opening::Folded;

/// The voltage at the top of a diagram is a multiple of this.
const ROUND_VOLTS: f32 = 0.1;
/// The voltage at the top is at least this many times the peak.
const HEADROOM: f32 = 1.05;
/// A constant level between two points of a simulation is drawn for at most this many slots.
const LONGEST_HOLD: i64 = 16;

/// How often a pair passes through each cell of a grid that is one slot wide.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Diagram {
    /// P minus N at the top of the diagram. The bottom is at the negative of this voltage.
    pub top_volts: f32,
    /// The count of each cell: [`Diagram::ROWS`] rows from the top, each with [`Diagram::COLUMNS`]
    /// cells.
    pub counts: Vec<u32>,
}

impl Diagram {
    /// The number of cells in a row.
    pub const COLUMNS: usize = 240;
    /// The number of rows.
    pub const ROWS: usize = 240;

    /// The diagram of a pair, scaled to show voltages up to `peak`.
    pub(super) fn of(traces: &Traces, folded: Folded, peak: f32) -> Result<Diagram, ReadError> {
        let top_volts = (HEADROOM * peak / ROUND_VOLTS).ceil() * ROUND_VOLTS;
        let mut counts = vec![0_u32; Self::COLUMNS * Self::ROWS];
        let columns = Self::COLUMNS as i64;
        let row = |volts: f32| {
            (((0.5 - volts / top_volts / 2.0) * Self::ROWS as f32) as usize).min(Self::ROWS - 1)
        };
        let mut cursor = folded.grid.cursor();
        let mut last_row = None;
        folded.pair.walk(traces, |segment| {
            let Some(piece) = cursor.at(segment.start.time) else {
                last_row = None;
                return ControlFlow::Continue(());
            };
            let [first, end] = [segment.start, segment.end]
                .map(|point| (piece.phase(point.time) * columns as f64).ceil() as i64);
            for column in first.max(end.saturating_sub(LONGEST_HOLD * columns))..end {
                let this_row = row(segment.at(piece.time(column as f64 / columns as f64)).volts);
                // A steep edge fills the rows that it passes.
                let rows = match last_row.replace(this_row).unwrap_or(this_row) {
                    before if before < this_row => before + 1..this_row + 1,
                    before => this_row..before.max(this_row + 1),
                };
                for row in rows {
                    let count =
                        &mut counts[row * Self::COLUMNS + column.rem_euclid(columns) as usize];
                    *count = count.saturating_add(1);
                }
            }
            ControlFlow::Continue(())
        })?;
        Ok(Diagram { top_volts, counts })
    }
}
