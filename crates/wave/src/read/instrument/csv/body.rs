//! The rows of a table, parsed in blocks on all threads.

use std::io::{self, Read};
use std::ops::ControlFlow;

use super::decimal::Numbers;
use super::layout::{Layout, Times};
use super::row::{instant, number};
use super::shape::Shape;
use crate::pipeline::ordered;
use crate::read::error::quoted;
use crate::read::instrument::store::Store;
use crate::read::instrument::trace::Samples;
use crate::read::{ReadError, limits};

/// The size of a block in bytes, which fits a core's cache.
const BLOCK_BYTES: u64 = 1 << 18;
const AGAIN: &str = "export the capture again";

/// Whole lines of text, and the rows parsed from them. Line numbers count from 0 at the start of
/// the block.
#[derive(Default)]
struct Block {
    text: Vec<u8>,
    rows: Samples,
    lines: u64,
    /// The line of the first row.
    first_row: u64,
    /// The first line that lacks values and comes after a row.
    first_gap: Option<u64>,
    /// The first line that lacks values and comes before the first row.
    opens_with_gap: Option<u64>,
    fault: Option<(u64, String)>,
    is_cut_off: bool,
}

/// Adds the rows of `text`, which starts at the first row, to `store`. Returns true if the last row
/// is cut off.
pub(super) fn read(
    mut text: impl Read + Send,
    (shape, layout): (&Shape, &Layout),
    threads: usize,
    store: &mut Store,
) -> Result<bool, ReadError> {
    let mut rest = Vec::new();
    let mut line = shape.lines_before + 1;
    let mut gap = None;
    let mut is_cut_off = false;
    let produce =
        |block: &mut Block| Ok(next_lines(&mut text, shape.line_end, &mut rest, &mut block.text)?);
    let consume = |block: &mut Block| {
        let fail = |at: u64, message: String| Err(ReadError::At { line: at, message });
        if store.rows > 0
            && let Some(&first) = block.rows.times.first()
        {
            if let Some(at) = gap.or(block.opens_with_gap.map(|at| line + at)) {
                return fail(at, lacks_values());
            } else if first < store.span[1] {
                return fail(line + block.first_row, goes_backwards());
            }
        }
        if let Some((at, message)) = block.fault.take() {
            return fail(line + at, message);
        }
        store.append(&block.rows)?;
        let block_gap =
            if block.rows.times.is_empty() { block.opens_with_gap } else { block.first_gap };
        if store.rows > 0 {
            gap = gap.or(block_gap.map(|at| line + at));
        }
        line += block.lines;
        is_cut_off = block.is_cut_off;
        Ok(ControlFlow::Continue(()))
    };
    ordered(threads, produce, |block| block.parse(shape, layout), consume)?;
    Ok(is_cut_off)
}

fn lacks_values() -> String {
    format!("this row lacks values, although the rows around it have them; {AGAIN}")
}

fn goes_backwards() -> String {
    "time goes backwards in this row; export one acquisition, and do not sort its rows".into()
}

/// Fills `lines` with whole lines from `rest` and `text`, and leaves the remainder in `rest`. The
/// last lines of the file stay in one block, because [`ends_early`] compares them.
fn next_lines(
    text: &mut impl Read,
    line_end: u8,
    rest: &mut Vec<u8>,
    lines: &mut Vec<u8>,
) -> io::Result<bool> {
    lines.clear();
    lines.append(rest);
    while text.by_ref().take(BLOCK_BYTES).read_to_end(lines)? as u64 == BLOCK_BYTES {
        if let Some(end) = memchr::memrchr_iter(line_end, lines).nth(2) {
            rest.extend(lines.drain(end + 1..));
            break;
        } else if lines.len() as u64 > 3 * limits::ROW {
            let limit = limits::ROW >> 20;
            return Err(io::Error::other(format!(
                "a row is past the limit of {limit} MiB; {AGAIN}"
            )));
        }
    }
    Ok(!lines.is_empty())
}

impl Block {
    fn parse(&mut self, shape: &Shape, layout: &Layout) {
        let (mut text, mut rows) = (std::mem::take(&mut self.text), std::mem::take(&mut self.rows));
        shape.separator.normalize(&mut text);
        rows.reset(layout.columns.len());
        *self = Block { rows, ..Block::default() };
        let is_plain = shape.cells.iter().copied().eq(0..shape.cells.len());
        let mut numbers = vec![0.0; shape.cells.len()];
        let mut start = 0;
        let mut columns = vec![Numbers::default(); numbers.len()];
        while start < text.len() {
            let rest = &text[start..];
            let plain = is_plain.then(|| {
                shape.separator.read_plain(rest, shape.line_end, &mut columns, &mut numbers)
            });
            let (length, outcome) =
                match plain.flatten().ok_or_else(|| memchr::memchr(shape.line_end, rest)) {
                    Ok(length) => (length, Ok(Line::Row)),
                    Err(Some(end)) => {
                        (end + 1, read_any(&rest[..end], shape, layout.times, &mut numbers))
                    }
                    Err(None) => {
                        let last = match read_any(rest, shape, layout.times, &mut numbers) {
                            Ok(line) if !ends_early(&text, shape) => Some(line),
                            _ => None,
                        };
                        self.is_cut_off = last.is_none();
                        (rest.len(), Ok(last.unwrap_or(Line::Blank)))
                    }
                };
            if let Err(message) = outcome.and_then(|line| self.add(line, &numbers, layout)) {
                self.fault = Some((self.first_gap.unwrap_or(self.lines), message));
                break;
            }
            (start, self.lines) = (start + length, self.lines + 1);
        }
        self.text = text;
    }

    #[inline]
    fn add(&mut self, line: Line, numbers: &[f64], layout: &Layout) -> Result<(), String> {
        let last = self.rows.times.last().copied();
        match line {
            Line::Row if self.first_gap.is_some() => return Err(lacks_values()),
            Line::Row => {}
            Line::Blank => return Ok(()),
            Line::Gap => {
                let gap =
                    if last.is_some() { &mut self.first_gap } else { &mut self.opens_with_gap };
                gap.get_or_insert(self.lines);
                return Ok(());
            }
        }
        let time = match layout.times {
            Times::Column(at, grid) => grid.start + numbers[at] * grid.step,
            Times::Dates(at, _) => numbers[at],
            Times::Even(_) => 0.0,
        };
        match last {
            _ if !time.is_finite() => {
                return Err(format!("this row's time is not a number; {AGAIN}"));
            }
            Some(last) if time < last => return Err(goes_backwards()),
            Some(_) => {}
            None => self.first_row = self.lines,
        }
        self.rows.times.push(time);
        for (values, column) in self.rows.values.iter_mut().zip(&layout.columns) {
            values.push((numbers[column.at] * column.scale) as f32);
        }
        Ok(())
    }
}

enum Line {
    Row,
    /// The line has a time, but lacks values. Keysight tables start and end with such lines.
    Gap,
    /// An empty line or a comment.
    Blank,
}

/// Reads a line of any kind into `numbers`.
fn read_any(line: &[u8], shape: &Shape, times: Times, numbers: &mut [f64]) -> Result<Line, String> {
    let cells: Vec<&[u8]> = shape.separator.cells(line).map(|cell| &line[cell]).collect();
    let length = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let wanted = shape.cells.last().map_or(0, |last| last + 1);
    if length == 0 || cells[0].starts_with(b"#") {
        return Ok(Line::Blank);
    } else if cells.len() < wanted || cells[wanted..].iter().any(|cell| number(cell).is_some()) {
        let plural = if length == 1 { "" } else { "s" };
        return Err(format!(
            "this row has {length} cell{plural}, but the other rows have {wanted}; {AGAIN}"
        ));
    }
    let mut line = Line::Row;
    for (at, (value, &cell)) in numbers.iter_mut().zip(&shape.cells).enumerate() {
        let read = match times {
            _ if cells[cell].is_empty() && at > 0 => {
                line = Line::Gap;
                continue;
            }
            Times::Dates(column, first) if column == at => {
                instant(cells[cell]).map(|(second, fraction)| (second - first) as f64 + fraction)
            }
            _ => number(cells[cell]),
        };
        *value = read.ok_or_else(|| {
            format!("{} in column {} is not a number; {AGAIN}", quoted(cells[cell]), cell + 1)
        })?;
    }
    Ok(line)
}

/// True if the last cell of `text` is shorter than the last cells of the two previous lines, and
/// those have an exponent and equal lengths. This detects a number such as `1.48e-0`, which is
/// valid but was cut off.
fn ends_early(text: &[u8], shape: &Shape) -> bool {
    let last_cell = |line: &[u8]| {
        let cell = &line[shape.separator.cells(line).last()?];
        let has_exponent = cell.iter().any(|byte| byte.eq_ignore_ascii_case(&b'e'));
        Some((cell.iter().skip_while(|byte| b"+-".contains(byte)).count(), has_exponent))
    };
    let mut cells = text.rsplit(|&byte| byte == shape.line_end).map(last_cell);
    match [cells.next(), cells.next(), cells.next()].map(Option::flatten) {
        [Some((this_length, _)), Some(before @ (length, true)), Some(earlier)] => {
            before == earlier && this_length < length
        }
        _ => false,
    }
}
