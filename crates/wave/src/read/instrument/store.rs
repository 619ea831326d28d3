//! Stores samples in a temporary file. An instrument's file is parsed once, and each pass reads the
//! stored samples.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use tempfile::SpooledTempFile;

use super::trace::Samples;

/// A store stays in memory up to this many bytes.
const IN_MEMORY: usize = 1 << 20;
/// The number of values in a block, which fits a core's cache.
const BLOCK_VALUES: usize = 1 << 15;
/// No instrument measures a value this large. Some write 9.9e37 for a sample that is out of range.
const OVER_RANGE: f32 = 1e30;

/// Statistics of the values in a column.
#[derive(Clone, Copy)]
pub(super) struct ColumnStats {
    /// The minimum and the maximum of the values that are not out of range.
    range: [f32; 2],
    pub is_over_range: bool,
    /// True if every value is 0 or 1.
    pub is_binary: bool,
}

impl ColumnStats {
    const EMPTY: ColumnStats =
        ColumnStats { range: [f32::MAX, f32::MIN], is_over_range: false, is_binary: true };

    fn add(&mut self, values: &[f32]) {
        let [mut min, mut max] = self.range;
        for &value in values {
            if value < min || value > max {
                self.is_over_range |= value.abs() >= OVER_RANGE;
                if value.abs() < OVER_RANGE {
                    (min, max) = (min.min(value), max.max(value));
                }
            }
        }
        self.range = [min, max];
        self.is_binary = self.is_binary && values.iter().all(|&value| value == 0.0 || value == 1.0);
    }

    pub fn range(&self) -> [f32; 2] {
        if self.range[0] <= self.range[1] { self.range } else { [0.0; 2] }
    }
}

/// Blocks of rows. Each block has its times, if `has_times` is true, followed by each column in
/// turn.
pub(super) struct Store {
    file: Mutex<SpooledTempFile>,
    /// The first row of each block.
    starts: Vec<u64>,
    has_times: bool,
    pub rows: u64,
    pub stats: Vec<ColumnStats>,
    /// The first and the last time.
    pub span: [f64; 2],
    /// Rows that are not yet in a block.
    pending: Samples,
}

impl Store {
    pub fn new(columns: usize, has_times: bool) -> Store {
        let mut pending = Samples::default();
        pending.reset(columns);
        Store {
            file: Mutex::new(SpooledTempFile::new(IN_MEMORY)),
            starts: Vec::new(),
            has_times,
            rows: 0,
            stats: vec![ColumnStats::EMPTY; columns],
            span: [0.0; 2],
            pending,
        }
    }

    /// Adds a row, which has a value for each column. Call [`Store::flush`] after the last row.
    #[inline]
    pub fn push(&mut self, time: f64, values: impl IntoIterator<Item = f32>) -> io::Result<()> {
        self.pending.times.push(time);
        self.pending.values.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
        if self.pending.times.len() * self.stats.len() < BLOCK_VALUES {
            Ok(())
        } else {
            self.flush()
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let mut pending = std::mem::take(&mut self.pending);
        self.append(&pending)?;
        pending.reset(self.stats.len());
        self.pending = pending;
        Ok(())
    }

    /// Adds `rows` as a block.
    pub fn append(&mut self, rows: &Samples) -> io::Result<()> {
        let (Some(&first), Some(&last)) = (rows.times.first(), rows.times.last()) else {
            return Ok(());
        };
        self.span = [if self.rows == 0 { first } else { self.span[0] }, last];
        self.starts.push(self.rows);
        self.rows += rows.times.len() as u64;
        let file = self.file.get_mut().unwrap_or_else(PoisonError::into_inner);
        if self.has_times {
            file.write_all(bytemuck::cast_slice(&rows.times)).map_err(no_room)?;
        }
        for (column, stats) in rows.values.iter().zip(&mut self.stats) {
            stats.add(column);
            file.write_all(bytemuck::cast_slice(column)).map_err(no_room)?;
        }
        Ok(())
    }

    pub fn blocks(&self) -> usize {
        self.starts.len()
    }

    /// The index of a block's first row, and the number of rows in the block.
    pub fn rows_of(&self, block: usize) -> (u64, usize) {
        let (start, end) = (self.starts[block], self.starts.get(block + 1).unwrap_or(&self.rows));
        (start, (end - start) as usize)
    }

    /// Adds the times of a block to `times`.
    pub fn times(&self, block: usize, times: &mut Vec<f64>) -> io::Result<()> {
        self.read(block, 0, times)
    }

    /// Adds one column of a block to `values`.
    pub fn values(&self, block: usize, column: usize, values: &mut Vec<f32>) -> io::Result<()> {
        self.read(block, self.width(column), values)?;
        if self.stats[column].is_over_range {
            let [min, max] = self.stats[column].range();
            for value in values {
                *value = value.clamp(min, max);
            }
        }
        Ok(())
    }

    /// The size in bytes of a row's time and its first `columns` values.
    fn width(&self, columns: usize) -> usize {
        usize::from(self.has_times) * size_of::<f64>() + columns * size_of::<f32>()
    }

    fn read<T: bytemuck::Pod>(
        &self,
        block: usize,
        width_before: usize,
        into: &mut Vec<T>,
    ) -> io::Result<()> {
        let (start, rows) = self.rows_of(block);
        let kept = into.len();
        let offset = start * self.width(self.stats.len()) as u64 + (rows * width_before) as u64;
        into.resize(kept + rows, T::zeroed());
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(bytemuck::cast_slice_mut(&mut into[kept..]))
    }
}

fn no_room(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    let message = format!(
        "the samples cannot be stored in {} ({error}); set TMPDIR to a folder that has enough \
         free space",
        folder.display()
    );
    io::Error::new(error.kind(), message)
}
