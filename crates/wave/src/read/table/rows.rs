//! The rows of a CSV file, as written by an analyzer or saved again by a spreadsheet.

use std::io::{self, Read};

use csv::{ByteRecord, ReaderBuilder, Trim};

use crate::read::text::decoded;
use crate::read::{ReadError, limits};

pub(super) struct Rows<R> {
    csv: csv::Reader<io::Take<R>>,
    row: ByteRecord,
    /// The number of cells in the row, not counting empty cells at its end.
    length: usize,
    count: u64,
}

impl<R: Read> Rows<R> {
    pub fn new(text: R, delimiter: u8) -> Rows<R> {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(delimiter).has_headers(false).flexible(true).trim(Trim::None);
        Rows { csv: builder.from_reader(text.take(0)), row: ByteRecord::new(), length: 0, count: 0 }
    }

    /// Moves to the next row that is not empty. Returns false at the end.
    pub fn advance(&mut self) -> Result<bool, ReadError> {
        loop {
            self.csv.get_mut().set_limit(limits::ROW);
            let has_row = self.csv.read_byte_record(&mut self.row).map_err(io::Error::from)?;
            self.count += 1;
            if self.csv.get_ref().limit() == 0 {
                let limit = limits::ROW >> 20;
                return Err(self.error(format!(
                    "a row is past the limit of {limit} MiB; check for a quotation mark that is \
                     not closed"
                )));
            }
            let last = (0..self.row.len()).rfind(|&at| !self.cell(at).is_empty());
            self.length = last.map_or(0, |last| last + 1);
            if !has_row || self.length > 0 {
                return Ok(has_row);
            }
        }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn cell(&self, at: usize) -> &[u8] {
        self.row.get(at).unwrap_or_default().trim_ascii()
    }

    /// The row's cells, as text.
    pub fn texts(&self) -> Vec<String> {
        (0..self.length).map(|at| decoded(self.cell(at))).collect()
    }

    pub fn error(&self, message: String) -> ReadError {
        // The position that `csv` gives a row is before any line ends that precede the row, and
        // does not count a bare CR as a line end.
        let start = self.row.position().map_or(1, csv::Position::line);
        let end = self.csv.position().line();
        ReadError::At { line: start.max(end.saturating_sub(1)).max(self.count), message }
    }
}
