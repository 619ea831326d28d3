//! Finds the cells of a table that hold numbers, from the start of the file.

use super::row::{Separator, instant, number};
use crate::read::text::decoded;

/// The number of lines that are examined to decide which cells hold numbers.
const EXAMINED_LINES: usize = 9;

pub(super) struct Shape {
    pub separator: Separator,
    pub line_end: u8,
    /// The indices of the cells in a row that hold numbers.
    pub cells: Vec<usize>,
    /// The cells of each nonblank line before the first row of numbers.
    pub header: Vec<Vec<String>>,
    /// The number of lines before the first row of numbers.
    pub lines_before: u64,
    /// The number of bytes before the first row of numbers.
    pub bytes_before: usize,
    /// All cells of each of the first rows.
    pub rows: Vec<Vec<String>>,
}

impl Shape {
    /// The shape of a file that begins with `start`. `is_all` is true if `start` is the whole file.
    /// `None` if the file is not a table.
    pub fn of(start: &[u8], is_all: bool) -> Option<Shape> {
        let line_end = if start.contains(&b'\n') { b'\n' } else { b'\r' };
        let mark = if start.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
        let mut lines: Vec<&[u8]> =
            start[mark..].split_inclusive(|&byte| byte == line_end).collect();
        if !is_all {
            lines.pop();
        }
        let last =
            lines.iter().rev().filter(|line| !line.trim_ascii().is_empty()).take(EXAMINED_LINES);
        let pattern = |separator| {
            let mut patterns: Vec<_> =
                last.clone().map(|line| numeric(&cells_of(line, separator))).collect();
            patterns.retain(|pattern| !pattern.is_empty());
            let votes = |pattern: &&Vec<usize>| {
                (patterns.iter().filter(|other| other == pattern).count(), pattern.len())
            };
            Some((separator, patterns.iter().max_by_key(votes)?.clone()))
        };
        let is_used = |(separator, _): &(Separator, Vec<usize>)| {
            last.clone().take(2).all(|line| cells_of(line, *separator).len() > 1)
        };
        let mut fitting = Separator::ALL.into_iter().filter_map(pattern);
        let (separator, cells) = fitting.clone().find(is_used).or_else(|| fitting.next())?;

        let is_row = |line: &&[u8]| numeric(&cells_of(line, separator)).contains(&cells[0]);
        let first = lines.iter().position(is_row)?;
        let (before, after) = lines.split_at(first);
        let has_text = |cells: &Vec<String>| cells.iter().any(|cell| !cell.is_empty());
        let rows = after.iter().map(|line| cells_of(line, separator));
        let shape = Shape {
            separator,
            line_end,
            header: before.iter().map(|line| titles_of(line, separator)).filter(has_text).collect(),
            lines_before: first as u64,
            bytes_before: mark + before.iter().map(|line| line.len()).sum::<usize>(),
            rows: rows.filter(has_text).collect(),
            cells,
        };
        shape.is_table().then_some(shape)
    }

    /// Rejects other text that contains numbers, such as prose or a word file.
    fn is_table(&self) -> bool {
        let is_full = |row: &&Vec<String>| {
            let numeric_cells = numeric(row);
            self.cells.iter().all(|cell| numeric_cells.binary_search(cell).is_ok())
        };
        let has_fractions = self
            .cells
            .iter()
            .flat_map(|&cell| self.texts(cell))
            .any(|text| text.contains(['.', '-']));
        let is_headed = !self.header.is_empty() && self.cells.len() > 1;
        2 * self.rows.iter().filter(is_full).count() > self.rows.len()
            && (self.separator.0 != b' ' || self.cells[0] == 0)
            && (has_fractions || is_headed)
    }

    /// The nonempty texts of the first rows in column `cell`.
    pub fn texts(&self, cell: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows
            .iter()
            .filter_map(move |row| row.get(cell))
            .map(|text| &**text)
            .filter(|text| !text.is_empty())
    }

    pub fn numbers(&self, cell: usize) -> Vec<f64> {
        self.texts(cell).filter_map(|text| number(text.as_bytes())).collect()
    }

    /// The cell that follows `key` in the header.
    pub fn stated(&self, key: &str) -> Option<&str> {
        let mut pairs = self.header.iter().flat_map(|line| line.windows(2));
        pairs.find(|pair| pair[0].eq_ignore_ascii_case(key)).map(|pair| &*pair[1])
    }
}

/// The cells of a row of numbers.
fn cells_of(line: &[u8], separator: Separator) -> Vec<String> {
    let mut line = line.to_vec();
    separator.normalize(&mut line);
    separator.cells(&line).map(|cell| decoded(&line[cell])).collect()
}

/// The cells of a line of the header, in which a comma may be part of a name.
fn titles_of(line: &[u8], separator: Separator) -> Vec<String> {
    let line = decoded(line.trim_ascii_end());
    let mut titles = vec![String::new()];
    let mut depth = 0_u32;
    let mut is_quoted = false;
    for letter in line.trim_start_matches(['#', '%']).chars() {
        let separates = letter == char::from(separator.0) || separator.0 == b' ' && letter == '\t';
        match letter {
            '"' => is_quoted = !is_quoted,
            _ if separates && !is_quoted && depth == 0 => titles.push(String::new()),
            _ => {
                depth = (depth + u32::from(letter == '(')).saturating_sub(u32::from(letter == ')'));
                if let Some(title) = titles.last_mut() {
                    title.push(letter);
                }
            }
        }
    }
    let mut titles: Vec<String> = titles.iter().map(|title| title.trim().into()).collect();
    if separator.0 == b' ' {
        titles.retain(|title| !title.is_empty());
        // There may be a space between a name and its unit.
        titles.dedup_by(|unit, name| {
            let is_unit = unit.starts_with(['(', '[']) && !name.starts_with(['(', '[']);
            name.push_str(if is_unit { unit } else { "" });
            is_unit
        });
    }
    titles
}

/// The indices of the cells that hold a number or a date.
fn numeric(cells: &[String]) -> Vec<usize> {
    let is_number =
        |cell: &String| number(cell.as_bytes()).is_some() || instant(cell.as_bytes()).is_some();
    (0..cells.len()).filter(|&at| is_number(&cells[at])).collect()
}
