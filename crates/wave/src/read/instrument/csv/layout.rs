//! Decides which column of a table has the times, and names the other columns.

use lvdssim_link::OptionSyntax;

use super::header::{format, has_decimal_commas, stated_grid, titles};
use super::row::instant;
use super::shape::Shape;
use super::title::{Measure, Title};
use crate::read::instrument::grid::Grid;
use crate::read::instrument::part::Heading;
use crate::read::instrument::trace::{ReadOptions, Unit};
use crate::read::instrument::trc::SEGMENTS;
use crate::read::{ReadError, limits};

const TIME_IS_GUESSED: &str = "the first column is not named as time, but it only increases, so \
    it is treated as time in seconds";
const RATE_IS_UNUSED: &str = "the file has its own times, so the given sample rate is not used";
/// With fewer rows than this, a column may increase by chance.
const RISING_ROWS: usize = 4;
/// The name in [`ReadOptions::columns`] that omits a column.
const LEFT_OUT: &str = "-";

/// Adds advice to `note` if it concerns an option. The advice cannot be part of the constant,
/// because the option's name depends on `syntax`.
pub(in crate::read) fn with_advice(note: &str, syntax: OptionSyntax) -> String {
    match note {
        TIME_IS_GUESSED => {
            let example = syntax.with_value("columns", "time(ns),p,n");
            format!(
                "{note}; to state the names and units of the columns, use for example {example}"
            )
        }
        RATE_IS_UNUSED => format!("{note}; omit {}", syntax.option("sample_rate")),
        _ => note.into(),
    }
}

/// Where the times of the rows come from.
#[derive(Clone, Copy)]
pub(super) enum Times {
    /// The column with this index. The time is the grid's start plus the value times the grid's
    /// step.
    Column(usize, Grid),
    /// The column with this index has dates. Times count from the given second.
    Dates(usize, i64),
    /// There is no time column, and the rows are evenly spaced.
    Even(Grid),
}

/// A column of values.
pub(super) struct Column {
    /// The column's index among the cells that hold numbers.
    pub at: usize,
    pub heading: Heading,
    /// The factor that converts the column's values to volts.
    pub scale: f64,
    pub has_unit: bool,
    /// True if the column's first rows are all exactly `0` or `1`, as logic levels are written.
    pub is_digits: bool,
}

pub(super) struct Layout {
    pub format: &'static str,
    pub times: Times,
    pub columns: Vec<Column>,
    pub notes: Vec<&'static str>,
}

impl Layout {
    pub fn of(shape: &Shape, options: &ReadOptions) -> Result<Layout, ReadError> {
        let fail = |message: String| Err(ReadError::At { line: shape.lines_before + 1, message });
        let count = shape.cells.len();
        let columns_option = options.syntax.option("columns");
        if shape.stated("Segments").is_some_and(|segments| segments != "1") {
            return Err(ReadError::Unusable(SEGMENTS.into()));
        } else if count > limits::TRACES {
            return fail(format!(
                "there are more columns than the limit of {}; export fewer",
                limits::TRACES
            ));
        } else if has_decimal_commas(shape) && options.columns.is_empty() {
            return fail(
                "commas seem to be used both between cells and as decimal marks; export with a \
                 decimal point, or with semicolons between cells"
                    .into(),
            );
        }
        let titles = match options.columns.len() {
            0 => titles(shape),
            given if given == count => options.columns.iter().map(|text| Title::of(text)).collect(),
            given => {
                let plural = if count == 1 { "" } else { "s" };
                return fail(format!(
                    "the file has {count} column{plural} of numbers, but {columns_option} names \
                     {given}"
                ));
            }
        };
        let mut notes = Vec::new();
        let mut skipped = vec![false; count];
        let Some(times) = times(shape, &titles, options, &mut skipped, &mut notes) else {
            return fail(format!(
                "no column is named as time or increases like time, so the file may have only \
                 channels; give their sample rate, as in {}, or name each column, as in {}",
                options.syntax.with_value("sample_rate", "10GS/s"),
                options.syntax.with_value("columns", "time,p,n")
            ));
        };
        let column = |(at, title): (usize, &Title)| {
            let (unit, scale) = match title.measure {
                Some(Measure::Volts(scale)) => (Unit::Volts, scale),
                Some(_) => (Unit::Other, 1.0),
                None => (Unit::Volts, 1.0),
            };
            let name = if title.is_nameless() { String::new() } else { title.name.clone() };
            let is_digits = shape.texts(shape.cells[at]).all(|text| text == "0" || text == "1");
            Column {
                at,
                heading: Heading { name, unit },
                scale,
                has_unit: title.measure.is_some(),
                is_digits,
            }
        };
        let kept =
            titles.iter().enumerate().filter(|(at, title)| !skipped[*at] && title.name != LEFT_OUT);
        let columns: Vec<Column> = kept.map(column).collect();
        if columns.is_empty() {
            return fail(format!(
                "the file has only a column of times; export a channel too, or use \
                 {columns_option} to name this column as a channel"
            ));
        }
        Ok(Layout { format: format(shape, &titles), times, columns, notes })
    }
}

/// Finds the source of the times. Columns that are not traces are marked in `skipped`.
fn times(
    shape: &Shape,
    titles: &[Title],
    options: &ReadOptions,
    skipped: &mut [bool],
    notes: &mut Vec<&'static str>,
) -> Option<Times> {
    let numbers = |at: usize| shape.numbers(shape.cells[at]);
    let is_untitled = |at: usize| {
        titles.get(at).is_some_and(|title| title.name.is_empty() && title.measure.is_none())
    };
    let is_unknown = |at: usize| {
        is_untitled(at)
            || options.columns.is_empty()
                && titles.get(at).is_some_and(|title| title.measure.is_none())
    };
    let increases = |at: usize| {
        let all = numbers(at);
        let rising = all.windows(2).filter(|pair| pair[0] < pair[1]).count();
        all.len() >= RISING_ROWS && all.is_sorted() && 2 * rising >= all.len()
    };
    let counts_up = increases(0) && numbers(0).windows(2).all(|pair| pair[1] - pair[0] == 1.0);
    let date = |at: usize| Some((at, instant(shape.texts(shape.cells[at]).next()?.as_bytes())?.0));
    let is_index =
        titles[0].is_index() || counts_up && is_unknown(0) && titles[0].seconds().is_none();
    let first = usize::from(is_index);
    let given = options.sample_rate.map(|rate| Grid { start: 0.0, step: 1.0 / rate });
    skipped[0] = is_index;

    let named =
        titles.iter().enumerate().skip(first).find_map(|(at, title)| Some((at, title.seconds()?)));
    let stated = stated_grid(shape);
    let guessed =
        (is_unknown(first) && titles.len() > first + 1 && stated.is_none() && increases(first))
            .then_some((first, 1.0));
    let times = match ((0..titles.len()).find_map(date), named.or(guessed)) {
        (Some((at, second)), _) => {
            skipped[at] = true;
            Times::Dates(at, second)
        }
        (_, Some((at, step))) => {
            // ngspice and Tektronix repeat the times for each channel.
            let all = numbers(at);
            for (other, is_skipped) in skipped.iter_mut().enumerate().skip(at) {
                let is_time = titles[other].seconds().is_some()
                    && !titles[other].name.eq_ignore_ascii_case("x");
                *is_skipped = other == at
                    || is_time
                    || is_untitled(other) && all.len() > 1 && numbers(other) == all;
            }
            notes.extend(named.is_none().then_some(TIME_IS_GUESSED));
            Times::Column(at, Grid { start: 0.0, step })
        }
        _ => {
            let grid = stated.or(given)?;
            notes.extend(stated.and(given).map(|_| RATE_IS_UNUSED));
            return Some(if is_index { Times::Column(0, grid) } else { Times::Even(grid) });
        }
    };
    notes.extend(given.map(|_| RATE_IS_UNUSED));
    Some(times)
}
