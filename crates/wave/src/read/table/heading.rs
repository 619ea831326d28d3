//! The header of each analyzer's CSV.

use std::collections::HashMap;
use std::io::Read;

use super::radix::Radix;
use super::rows::Rows;
use crate::read::ReadError;

/// The maximum number of rows that are searched for the header. A title may come before it.
const PREAMBLE_ROWS: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Maker {
    Vivado,
    /// Gowin's GAO has the same layout.
    SignalTap,
    LiteScope,
}

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Probe,
    /// The sample's number in the file.
    Count,
    /// The sample's number in its capture window.
    CountInWindow,
}

pub(super) struct Column {
    pub role: Role,
    /// The name, with any range in VCD syntax, as in `q[1:0]`.
    pub name: String,
    pub width: Option<usize>,
    pub radix: Option<Radix>,
}

impl Maker {
    /// The analyzer that wrote `rows`, if any did, and the number of rows above its header.
    pub fn of(rows: &mut Rows<impl Read>) -> Option<(Maker, usize)> {
        let is_name = |name: &String| name.starts_with(|c: char| c.is_alphabetic() || c == '_');
        // The number of cells in the previous row, if all of them could be names.
        let mut name_count = None;
        let mut follows_widths = false;
        for row in 0..PREAMBLE_ROWS {
            rows.advance().ok().filter(|&has_row| has_row)?;
            if starts_with(rows, "sample in buffer") {
                return Some((Maker::Vivado, row));
            } else if starts_with(rows, "time unit") || starts_with(rows, "groups:") {
                return Some((Maker::SignalTap, row));
            } else if follows_widths && is_binary(rows) {
                return Some((Maker::LiteScope, row - 2));
            }
            // An oscilloscope's settings can also be names above integers. So below the first row,
            // LiteScope's header counts only if a row of binary values follows.
            follows_widths = name_count == Some(rows.len()) && widths(rows).is_some();
            if follows_widths && row == 1 {
                return Some((Maker::LiteScope, 0));
            }
            name_count = (rows.len() > 1 && rows.texts().iter().all(is_name)).then_some(rows.len());
        }
        None
    }

    /// Reads from the first row of the header up to the first sample. Returns the columns, and true
    /// if the file has a sample, which is then the current row.
    pub fn columns(self, rows: &mut Rows<impl Read>) -> Result<(Vec<Column>, bool), ReadError> {
        match self {
            Maker::Vivado => vivado(rows),
            Maker::SignalTap => Ok((signaltap(rows)?, rows.advance()?)),
            Maker::LiteScope => Ok((litescope(rows)?, rows.advance()?)),
        }
    }
}

fn starts_with(rows: &Rows<impl Read>, text: &str) -> bool {
    rows.cell(0).get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text.as_bytes()))
}

fn is_binary(rows: &Rows<impl Read>) -> bool {
    (0..rows.len()).all(|at| rows.cell(at).iter().all(|digit| b"01xX".contains(digit)))
}

fn widths(rows: &Rows<impl Read>) -> Option<Vec<usize>> {
    rows.texts().iter().map(|cell| cell.parse().ok().filter(|&width| width > 0)).collect()
}

impl Column {
    fn new(name: &str) -> Column {
        let name = match name.rsplit_once('[') {
            Some((bus, range)) => format!("{bus}[{}", range.replace("..", ":")),
            None => name.into(),
        };
        let width = || {
            let (left, right) = name.rsplit_once('[')?.1.strip_suffix(']')?.split_once(':')?;
            let [left, right] = [left, right].map(|index| index.trim().parse::<i32>().ok());
            Some(left?.abs_diff(right?) as usize + 1)
        };
        Column { role: Role::Probe, width: width(), name, radix: None }
    }
}

/// Vivado's header has a row of names, and in later versions a row of radixes. The columns that
/// Vivado adds get the names that they have in its VCD.
fn vivado(rows: &mut Rows<impl Read>) -> Result<(Vec<Column>, bool), ReadError> {
    let column = |(at, name): (usize, &String)| {
        let one_bit = |role, name| Column { role, width: Some(1), ..Column::new(name) };
        match (at, &*name.to_ascii_lowercase()) {
            (0, _) => one_bit(Role::Count, name),
            (1, "sample in window") => one_bit(Role::CountInWindow, crate::read::analyzer::WINDOW),
            (2, "trigger") => one_bit(Role::Probe, "_TRIGGER"),
            (3, "gap") => one_bit(Role::Probe, crate::read::analyzer::GAP),
            _ => Column::new(name),
        }
    };
    let mut columns: Vec<Column> = rows.texts().iter().enumerate().map(column).collect();
    let has_row = rows.advance()?;
    if !has_row || !starts_with(rows, "radix") {
        return Ok((columns, has_row));
    }
    for (column, radix) in columns.iter_mut().zip(rows.texts()) {
        column.radix = Some(Radix::named(&radix));
    }
    Ok((columns, rows.advance()?))
}

/// SignalTap's header has a row `name =, bit, bit, radix` for each group, and then the row
/// `time unit: s, name, name`.
fn signaltap(rows: &mut Rows<impl Read>) -> Result<Vec<Column>, ReadError> {
    let mut groups = HashMap::new();
    while !starts_with(rows, "time unit") {
        if let [name, bits @ .., radix] = &rows.texts()[..]
            && let Some(name) = name.strip_suffix('=')
            && groups.len() < crate::read::limits::SIGNALS
        {
            groups.insert(name.trim_end().to_owned(), (bits.len(), Radix::named(radix)));
        }
        if !rows.advance()? {
            let why = "the file ends before the `time unit:` row that has the signal names; \
                export the data again";
            return Err(rows.error(why.into()));
        }
    }
    let column = |(at, name): (usize, &String)| match (at, groups.get(name)) {
        (0, _) => Column { role: Role::Count, ..Column::new(name) },
        (_, Some(&(bits @ 1.., radix))) => {
            Column { width: Some(bits), radix: Some(radix), ..Column::new(name) }
        }
        _ => Column::new(name),
    };
    Ok(rows.texts().iter().enumerate().map(column).collect())
}

/// LiteScope's header has a row of names, and a row of widths.
fn litescope(rows: &mut Rows<impl Read>) -> Result<Vec<Column>, ReadError> {
    let names = rows.texts();
    rows.advance()?;
    let column = |(name, width): (&String, usize)| Column {
        width: Some(width),
        radix: Some(Radix::Binary),
        ..Column::new(name)
    };
    Ok(names.iter().zip(widths(rows).unwrap_or_default()).map(column).collect())
}
