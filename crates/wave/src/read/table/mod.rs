//! The CSV of on-chip analyzers: a column for each probe, and a row for each sample.

mod heading;
mod radix;
mod rows;

use std::io::Read;
use std::ops::ControlFlow;

use self::heading::{Column, Maker, Role};
use self::radix::{Digits, Radix, is_unknown};
use self::rows::Rows;
use super::analyzer::{self, Analyzer};
use super::collect::Collector;
use super::error::quoted;
use super::input::Input;
use super::signal::Declarations;
use super::time::End;
use super::{Kind, Net, ReadError, Signal};

/// The nominal time from one row to the next, in picoseconds.
pub(super) const ROW_PS: u64 = 1000;
/// The number of bytes that are examined to distinguish a table from other text.
const SNIFFED: u64 = 1 << 20;
/// Rows in a batch.
const BATCH: u64 = 1 << 10;

/// The analyzer that wrote a table, the delimiter of its cells, and the position of its header.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    maker: Maker,
    delimiter: u8,
    title_rows: usize,
}

impl Dialect {
    pub fn of(input: &mut Input, gzipped: bool) -> Result<Option<Dialect>, ReadError> {
        let mut start = Vec::new();
        input.unpacked(gzipped)?.take(SNIFFED).read_to_end(&mut start)?;
        let delimiters = b",;\t".iter().rev().copied();
        let commonest = delimiters.max_by_key(|&byte| memchr::memchr_iter(byte, &start).count());
        let delimiter = commonest.unwrap_or(b',');
        let maker = Maker::of(&mut Rows::new(&start[..], delimiter));
        Ok(maker.map(|(maker, title_rows)| Dialect { maker, delimiter, title_rows }))
    }

    /// The rows of `text`, positioned at the first row of the header.
    fn rows<R: Read>(self, text: R) -> Result<Rows<R>, ReadError> {
        let mut rows = Rows::new(text, self.delimiter);
        for _ in 0..=self.title_rows {
            rows.advance()?;
        }
        Ok(rows)
    }
}

pub(super) struct Reader {
    input: Input,
    gzipped: bool,
    dialect: Dialect,
    /// The columns that are signals, indexed by net.
    probes: Vec<Probe>,
    shape: Shape,
    /// True if the radix of some bus was guessed.
    pub has_guessed: bool,
}

struct Probe {
    column: usize,
    role: Role,
    name: String,
    width: usize,
    radix: Radix,
}

/// The result of one scan of all rows.
#[derive(Default)]
struct Shape {
    samples: u64,
    /// True if all values in the first row are unknown. That is so in SignalTap's files, but not in
    /// GAO's.
    starts_unknown: bool,
    /// True if the last row lacks cells.
    cut_off: bool,
}

impl Reader {
    pub fn open(
        mut input: Input,
        gzipped: bool,
        dialect: Dialect,
    ) -> Result<(Reader, Vec<Signal>), ReadError> {
        let mut rows = dialect.rows(input.unpacked(gzipped)?)?;
        let (columns, has_row) = dialect.maker.columns(&mut rows)?;
        if !has_row {
            let why = "the file has no samples; let the analyzer trigger, and export it again";
            return Err(rows.error(why.into()));
        }
        let (mut shape, digits) = survey(&mut rows, &columns)?;
        drop(rows);
        // SignalTap writes its last sample twice.
        shape.samples -=
            u64::from(dialect.maker == Maker::SignalTap && shape.starts_unknown && !shape.cut_off);

        let mut declarations = Declarations::default();
        let mut probes = Vec::new();
        let mut has_guessed = false;
        for (at, (column, digits)) in columns.into_iter().zip(digits).enumerate() {
            let Column { role, name, width, radix } = column;
            if role == Role::Count {
                continue;
            }
            let stated = if role == Role::Probe { radix } else { None };
            let used = stated.unwrap_or(digits.radix(width));
            let width = width.unwrap_or(digits.width(used));
            has_guessed |= radix.is_none() && width > 1 && used != Radix::Binary;
            let kind = if used == Radix::Text { Kind::Other } else { Kind::Bits };
            let net = Net(probes.len() as u32);
            declarations.declare(&name, width as u64, kind, net).map_err(ReadError::Unusable)?;
            probes.push(Probe { column: at, role, name, width, radix: used });
        }
        Ok((Reader { input, gzipped, dialect, probes, shape, has_guessed }, declarations.signals))
    }

    pub fn analyzer(&self, signals: &[Signal]) -> Analyzer {
        let name = match self.dialect.maker {
            Maker::Vivado => analyzer::VIVADO,
            Maker::SignalTap if self.shape.starts_unknown => analyzer::SIGNALTAP,
            Maker::SignalTap => "Gowin GAO",
            Maker::LiteScope => analyzer::LITESCOPE,
        };
        Analyzer::new(name, signals, ROW_PS)
    }

    pub fn pass<C: Collector>(
        &mut self,
        plan: &C::Plan,
        nets: &[Net],
        mut sink: impl FnMut(&mut C) -> ControlFlow<()>,
    ) -> Result<Option<End>, ReadError> {
        let mut rows = self.dialect.rows(self.input.unpacked(self.gzipped)?)?;
        self.dialect.maker.columns(&mut rows)?;
        let mut is_wanted = vec![false; self.probes.len()];
        for net in nets {
            if let Some(is_wanted) = is_wanted.get_mut(net.index()) {
                *is_wanted = true;
            }
        }
        let mut last = vec![Vec::new(); self.probes.len()];
        let mut values = C::default();
        let mut digits = Vec::new();
        let mut window = b'0';
        for sample in 0..self.shape.samples {
            values.time(sample * ROW_PS);
            for (net, (probe, last)) in self.probes.iter().zip(&mut last).enumerate() {
                let cell = rows.cell(probe.column);
                if probe.radix == Radix::Text
                    || probe.role == Role::Probe && sample > 0 && cell == *last
                {
                    continue;
                } else if probe.role == Role::CountInWindow {
                    window ^= u8::from(cell == b"0");
                    digits = vec![window];
                } else if probe.radix.parse(cell, probe.width, &mut digits).is_none() {
                    return Err(rows.error(probe.invalid_value(cell)));
                }
                cell.clone_into(last);
                if is_wanted[net] {
                    values.vector(plan, net as u32, &digits);
                }
            }
            if (sample + 1) % BATCH == 0 {
                if sink(&mut values).is_break() {
                    return Ok(None);
                }
                values.clear();
            }
            rows.advance()?;
        }
        let end = End {
            time: self.shape.samples.saturating_sub(1) * ROW_PS,
            cut_off: self.shape.cut_off,
        };
        Ok(sink(&mut values).is_continue().then_some(end))
    }
}

impl Probe {
    fn invalid_value(&self, cell: &[u8]) -> String {
        format!(
            "{} in the column {} is not a valid {} value of {} bit{}; export the capture again, \
             and do not save it from a spreadsheet",
            quoted(cell),
            quoted(self.name.as_bytes()),
            self.radix.name(),
            self.width,
            if self.width == 1 { "" } else { "s" }
        )
    }
}

/// Scans the current row and all following rows. Returns the table's shape, and the statistics of
/// each column.
fn survey(
    rows: &mut Rows<impl Read>,
    columns: &[Column],
) -> Result<(Shape, Vec<Digits>), ReadError> {
    let is_probe = |at: &usize| columns[*at].role == Role::Probe;
    let starts_unknown = (0..columns.len()).filter(is_probe).all(|at| is_unknown(rows.cell(at)));
    let mut shape = Shape { starts_unknown, ..Shape::default() };
    let mut digits = vec![Digits::default(); columns.len()];
    let mut counts = Counts::default();
    loop {
        if rows.len() != columns.len() {
            let error = rows.error(format!(
                "this row has {} cell{}, but the header has {}; export the capture again",
                rows.len(),
                if rows.len() == 1 { "" } else { "s" },
                columns.len()
            ));
            shape.cut_off = shape.samples > 0 && rows.len() < columns.len() && !rows.advance()?;
            return if shape.cut_off { Ok((shape, digits)) } else { Err(error) };
        } else if columns[0].role == Role::Count {
            counts.follow(rows.cell(0)).map_err(|why| rows.error(why))?;
        }
        digits.iter_mut().enumerate().for_each(|(at, digits)| digits.add(rows.cell(at)));
        shape.samples += 1;
        if !rows.advance()? {
            return Ok((shape, digits));
        }
    }
}

/// Checks the sequence of sample numbers. A missing or misplaced row would otherwise look like a
/// fault of the design.
#[derive(Default)]
struct Counts {
    last: Option<f64>,
    step: Option<f64>,
}

impl Counts {
    fn follow(&mut self, cell: &[u8]) -> Result<(), String> {
        let number = str::from_utf8(cell).ok().and_then(|text| text.parse::<f64>().ok());
        let number = number.ok_or_else(|| {
            format!("{} is not a sample number; export the capture again", quoted(cell))
        })?;
        let Some(last) = self.last.replace(number) else { return Ok(()) };
        let step = *self.step.get_or_insert(number - last);
        // The tolerance of half a step is for sample numbers that are rounded times.
        if step > 0.0 && (number - last - step).abs() < step / 2.0 {
            return Ok(());
        }
        Err(format!(
            "sample {number} follows sample {last}, so rows are missing or out of order; export \
             the capture again"
        ))
    }
}
