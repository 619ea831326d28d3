//! Tables of samples, as oscilloscopes, Saleae's Logic and scripts write them.
//!
//! One reader serves all manufacturers. `shape` finds the numbers, `header` interprets the text
//! around them, `layout` decides the role of each column, and `body` reads the rows.

mod body;
mod decimal;
mod header;
mod layout;
mod row;
mod shape;
mod title;

use std::io::{Cursor, Read};

use self::header::SALEAE;
pub(in crate::read) use self::layout::with_advice;
use self::layout::{Column, Layout, Times};
use self::shape::Shape;
use super::grid::Grid;
use super::part::{CUT_OFF, Heading, Part};
use super::store::{ColumnStats, Store};
use super::trace::{ReadOptions, Unit};
use crate::read::ReadError;

/// The header and some rows must be within this many bytes from the start.
const START: u64 = 1 << 17;

/// `None` if `text` is not a table of samples.
pub(super) fn read(
    mut text: impl Read + Send,
    options: &ReadOptions,
) -> Result<Option<Part>, ReadError> {
    let mut start = Vec::new();
    let is_all = (text.by_ref().take(START).read_to_end(&mut start)? as u64) < START;
    let Some(shape) = Shape::of(&start, is_all) else { return Ok(None) };
    let layout = Layout::of(&shape, options)?;

    let mut store = Store::new(layout.columns.len(), !matches!(layout.times, Times::Even(_)));
    let rows = Cursor::new(&start[shape.bytes_before..]).chain(text);
    let is_cut_off = body::read(rows, (&shape, &layout), options.threads(), &mut store)?;
    // In a table that has voltages, a column that is always 0 is not treated as a logic signal.
    let is_binary = |(column, stats): (&Column, &ColumnStats)| !column.has_unit && stats.is_binary;
    let columns = layout.columns.iter().zip(&store.stats);
    let all_are_binary = columns.clone().all(is_binary);
    let heading = |(column, stats): (&Column, &ColumnStats)| {
        let looks_like_logic = all_are_binary || column.is_digits && stats.range() == [0.0, 1.0];
        if is_binary((column, stats)) && looks_like_logic {
            Heading { unit: Unit::Logic, ..column.heading.clone() }
        } else {
            column.heading.clone()
        }
    };
    let (grid, of_times) = match layout.times {
        Times::Even(grid) => (Some(grid), None),
        // Saleae writes a row for each change, so even spacing does not show the sample rate.
        _ if all_are_binary && layout.format == SALEAE => (None, None),
        _ => Grid::of(&store)?,
    };

    let mut part = Part::new(layout.format, columns.map(heading).collect(), store, grid)?;
    part.notes = layout.notes;
    part.note(is_cut_off, CUT_OFF);
    if !all_are_binary {
        part.notes.extend(of_times);
    }
    Ok(Some(part))
}
