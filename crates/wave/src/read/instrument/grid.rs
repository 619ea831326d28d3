//! Detects evenly spaced samples from their times, which a table may have rounded.

use std::io;

use super::store::Store;

/// A time is on a grid if it is within this fraction of a step of a grid point.
const ON_GRID: f64 = 0.02;
/// Rounding to this fraction of a step or more cannot be distinguished from exact times with
/// missing rows.
const COARSEST_ROUNDING: f64 = 0.9;
/// The number of significant decimal digits of an `f64`.
const DIGITS: i32 = 15;

/// Rows are considered missing if there are gaps, but fewer than one in this many rows.
const ROWS_PER_GAP: u64 = 100;
/// A step is a gap if it is more than this many times the shortest step.
const GAP: f64 = 1.5;

const MISSING: &str = "rows are missing between samples that are otherwise evenly spaced; the \
    gaps are filled by linear interpolation, which may look like a fault";
const ROUNDED: &str = "the file's times have too few digits to distinguish its samples, so the \
    samples are assumed to be evenly spaced";

/// Evenly spaced times.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grid {
    pub start: f64,
    pub step: f64,
}

impl Grid {
    pub fn time(self, row: u64) -> f64 {
        self.start + row as i64 as f64 * self.step
    }

    /// Returns the grid that the times of `store` are on, or were on before they were rounded, and
    /// a note for the user about those times.
    pub fn of(store: &Store) -> io::Result<(Option<Grid>, Option<&'static str>)> {
        let [start, end] = store.span;
        if store.rows < 2 || start >= end {
            return Ok((None, None));
        }
        let chord = Grid { start, step: (end - start) / (store.rows - 1) as f64 };
        if chord.worst_error(store)? <= ON_GRID * chord.step {
            return Ok((Some(chord), None));
        }
        let Rounding { fitted, quantum, shortest } = Rounding::of(store, chord)?;
        let is_rounded = (shortest == 0.0 || quantum < COARSEST_ROUNDING * chord.step)
            && fitted.step > 0.0
            && fitted.worst_error(store)? <= quantum;
        if is_rounded {
            return Ok((Some(fitted), (shortest == 0.0).then_some(ROUNDED)));
        }
        let mut last = start;
        let mut longer = 0;
        each_time(store, |_, time| {
            longer += u64::from(time - std::mem::replace(&mut last, time) > GAP * shortest)
        })?;
        Ok((None, (longer > 0 && longer * ROWS_PER_GAP < store.rows).then_some(MISSING)))
    }

    fn worst_error(self, store: &Store) -> io::Result<f64> {
        let mut worst = 0.0;
        each_time(store, |row, time| {
            let error = (time - self.time(row)).abs();
            if error > worst {
                worst = error;
            }
        })?;
        Ok(worst)
    }
}

struct Rounding {
    /// A least-squares fit, since the first and the last time are rounded too.
    fitted: Grid,
    /// The place value of the last digit of the largest times, in seconds.
    quantum: f64,
    /// The shortest step.
    shortest: f64,
}

impl Rounding {
    fn of(store: &Store, chord: Grid) -> io::Result<Rounding> {
        let largest = store.span[0].abs().max(store.span[1].abs());
        let decade = 10f64.powf(largest.log10().floor());
        let rows = store.rows as f64;
        let middle = (store.rows - 1) as f64 / 2.0;
        let mut sum = 0.0;
        let mut moment = 0.0;
        let mut last = None;
        let mut scale = 1.0;
        let mut shortest = f64::MAX;
        let mut longest = 0.0_f64;
        each_time(store, |row, time| {
            let error = time - chord.time(row);
            (sum, moment) = (sum + error, moment + error * (row as f64 - middle));
            if let Some(step) = last.replace(time).map(|last| time - last) {
                (shortest, longest) = (shortest.min(step), longest.max(step));
            }
            let is_whole = |digits: f64| (digits - digits.round()).abs() < 1e-3;
            while time.abs() >= decade
                && scale < 10f64.powi(DIGITS)
                && !is_whole(time / decade * scale)
            {
                scale *= 10.0;
            }
        })?;
        let slope = moment / (rows * (rows * rows - 1.0) / 12.0);
        Ok(Rounding {
            fitted: Grid {
                start: chord.start + sum / rows - slope * middle,
                step: chord.step + slope,
            },
            quantum: (decade / scale).min(longest),
            shortest,
        })
    }
}

fn each_time(store: &Store, mut visit: impl FnMut(u64, f64)) -> io::Result<()> {
    let mut times = Vec::new();
    for block in 0..store.blocks() {
        times.clear();
        store.times(block, &mut times)?;
        let (first_row, _) = store.rows_of(block);
        (first_row..).zip(&times).for_each(|(row, &time)| visit(row, time));
    }
    Ok(())
}
