//! Every slot of a pair, one on top of the other.

use std::ops::ControlFlow;

use lvdssim_wave::{ReadError, Traces};

use super::opening::Folded;

/// The volts of its top are a multiple of this, and above the peak by this share.
const ROUND_VOLTS: f32 = 0.1;
const HEADROOM: f32 = 1.05;
/// A level that a simulator holds is drawn for no more slots than this.
const LONGEST_HOLD: i64 = 16;

/// How often a pair passes through each cell of a grid that is one slot wide.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Diagram {
    /// P minus N at its top, and the opposite of that at its bottom.
    pub top_volts: f32,
    /// [`Diagram::ROWS`] rows from the top, of [`Diagram::COLUMNS`] each.
    pub counts: Vec<u32>,
}

impl Diagram {
    /// The cells of a row.
    pub const COLUMNS: usize = 240;
    /// The rows.
    pub const ROWS: usize = 240;

    /// That of a pair whose volts are never past `peak`.
    pub(super) fn of(traces: &Traces, folded: Folded, peak: f32) -> Result<Diagram, ReadError> {
        let top_volts = (HEADROOM * peak / ROUND_VOLTS).ceil() * ROUND_VOLTS;
        let (mut counts, columns) = (vec![0_u32; Self::COLUMNS * Self::ROWS], Self::COLUMNS as i64);
        let row = |volts: f32| {
            (((0.5 - volts / top_volts / 2.0) * Self::ROWS as f32) as usize).min(Self::ROWS - 1)
        };
        let (mut cursor, mut last_row) = (folded.beat.cursor(), None);
        folded.pair.walk(traces, |segment| {
            let Some(piece) = cursor.at(segment.0.time) else {
                last_row = None;
                return ControlFlow::Continue(());
            };
            let [first, end] = [segment.0, segment.1]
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
