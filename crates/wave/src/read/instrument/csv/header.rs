//! Interprets the text around a table's numbers: column titles, time steps and the manufacturer.

use super::row::number;
use super::shape::Shape;
use super::title::{Measure, Title};
use crate::read::instrument::grid::Grid;

pub(super) const SALEAE: &str = "Saleae CSV";

/// True if commas seem to be both separators and decimal marks: there are more numeric cells than
/// names, and no decimal points.
pub(super) fn has_decimal_commas(shape: &Shape) -> bool {
    let names =
        shape.header.last().map_or(0, |line| line.iter().filter(|name| !name.is_empty()).count());
    let has_point =
        shape.cells.iter().flat_map(|&cell| shape.texts(cell)).any(|text| text.contains('.'));
    shape.separator.0 == b',' && names > 1 && shape.cells.len() > names && !has_point
}

/// A title for each column of numbers, from the last lines of the header. Those lines have names,
/// units, or both.
pub(super) fn titles(shape: &Shape) -> Vec<Title> {
    let above = |line: &Vec<String>| -> Option<Vec<String>> {
        let cells: Vec<String> =
            shape.cells.iter().map(|&cell| line.get(cell).cloned()).collect::<Option<_>>()?;
        cells[1..].iter().all(|cell| !cell.is_empty()).then_some(cells)
    };
    let mut lines = shape.header.iter().rev().map(above);
    let Some(last) = lines.next().flatten() else { return titles_beside_samples(shape) };
    let units: Vec<Option<Measure>> = last.iter().map(|cell| Measure::of(cell)).collect();
    let is_time = matches!(units[0], Some(Measure::Time(_) | Measure::Index));
    if !(is_time && units.len() > 1 || units.iter().all(Option::is_some)) {
        let stated = |at: usize| {
            let line =
                shape.header.iter().rfind(|line| line[0].eq_ignore_ascii_case("Vertical Units"))?;
            if at > 0 { Measure::of(line.get(shape.cells[at])?) } else { None }
        };
        let title = |(at, text): (usize, &String)| {
            let parsed = Title::of(text);
            Title {
                measure: parsed
                    .measure
                    .or_else(|| if parsed.seconds().is_none() { stated(at) } else { None }),
                ..parsed
            }
        };
        return last.iter().enumerate().map(title).collect();
    }
    let names = lines.next().flatten();
    let title = |(at, measure): (usize, Option<Measure>)| {
        let name = match &names {
            _ if measure.is_none() => last[at].clone(),
            // Keysight names its channels with only a number.
            Some(names) if names[at].parse::<u8>().is_ok() => format!("CH{}", names[at]),
            Some(names) => Title::of(&names[at]).name,
            None => String::new(),
        };
        Title { name, measure }
    };
    units.into_iter().enumerate().map(title).collect()
}

/// The titles of a table that has its settings beside the samples. Older Tektronix models write
/// five columns for each channel: keys, values, an empty column, times and voltages.
fn titles_beside_samples(shape: &Shape) -> Vec<Title> {
    let stated = |key: &str, key_cell: Option<usize>| {
        let row = shape
            .rows
            .iter()
            .find(|row| row.get(key_cell.unwrap_or(usize::MAX)).is_some_and(|cell| cell == key))?;
        row.get(key_cell? + 1).cloned()
    };
    let title = |&cell: &usize| match cell.checked_sub(3) {
        keys if stated("Record Length", keys).is_some() => Title::of("time"),
        _ => Title {
            name: stated("Source", cell.checked_sub(4)).unwrap_or_default(),
            measure: stated("Vertical Units", cell.checked_sub(4))
                .and_then(|unit| Measure::of(&unit)),
        },
    };
    shape.cells.iter().map(title).collect()
}

/// The start time and the time step, if the header states them. Rigol writes them in separate
/// columns or as `tInc = 1e-9`, and other manufacturers write a key and a value.
pub(super) fn stated_grid(shape: &Shape) -> Option<Grid> {
    let below = |key: &str| {
        shape
            .header
            .windows(2)
            .find_map(|lines| {
                lines[1].get(lines[0].iter().position(|cell| cell.eq_ignore_ascii_case(key))?)
            })
            .map(|text| &**text)
    };
    let assigned = |key: &str| {
        shape
            .header
            .iter()
            .flatten()
            .find_map(|cell| cell.strip_prefix(key)?.trim_start().strip_prefix('='))
    };
    let seconds = |text: &str| {
        let text = text.rsplit(':').next()?.trim().trim_end_matches('s').replace(',', ".");
        number(text.as_bytes()).filter(|value| value.is_finite())
    };
    let step =
        below("Increment").or_else(|| assigned("tInc")).or_else(|| shape.stated("Sample Interval"));
    let start = below("Start").or_else(|| assigned("t0")).and_then(seconds).unwrap_or(0.0);
    Some(Grid { start, step: step.and_then(seconds).filter(|&step| step > 0.0)? })
}

/// The name of the table's format, detected from words that only one manufacturer uses.
pub(super) fn format(shape: &Shape, titles: &[Title]) -> &'static str {
    let starts = |word: &str| {
        shape.header.iter().chain(shape.rows.first()).any(|line| line[0].starts_with(word))
    };
    let makers = [
        (
            titles[0].measure == Some(Measure::Index)
                || shape.header.iter().flatten().any(|cell| cell.starts_with("tInc")),
            "Rigol CSV",
        ),
        (starts("LECROY"), "LeCroy CSV"),
        (starts("x-axis"), "Keysight CSV"),
        (starts("Record Length") && starts("Second"), "Siglent CSV"),
        (starts("Record Length"), "Tektronix CSV"),
        (starts("in s"), "Rohde & Schwarz CSV"),
        (starts("Time [s]"), SALEAE),
        (starts("("), "PicoScope CSV"),
    ];
    makers.into_iter().find(|&(matches, _)| matches).map_or("table of samples", |(_, name)| name)
}
