//! The raw files of ngspice and LTspice. A file has one or more plots. Each plot has a header,
//! followed by its points as text or binary.

use std::io::{self, BufRead, BufReader, Read};

use super::part::{CUT_OFF, Heading, Part};
use super::store::Store;
use super::trace::Unit;
use crate::read::error::quoted;
use crate::read::text::{Narrow, decoded};
use crate::read::{ReadError, limits};

const MORE_PLOTS: &str = "the file has more data after its first transient analysis, and only the \
    first analysis is read";

pub(super) fn starts(start: &[u8]) -> bool {
    let narrow = start.iter().filter(|byte| byte.is_ascii() && **byte != 0);
    let text: Vec<u8> = narrow.take(4096).copied().collect();
    text.starts_with(b"Title:") && memchr::memmem::find(&text, b"Plotname:").is_some()
}

#[derive(Default)]
struct Plot {
    /// In a transient analysis, the first variable is time.
    variables: Vec<Heading>,
    is_transient: bool,
    /// The number of points that the header states. It is 0 while ngspice is still running.
    points: u64,
    offset: f64,
    flags: String,
    is_binary: bool,
    is_ltspice: bool,
}

impl Plot {
    fn has(&self, flag: &str) -> bool {
        self.flags.split_whitespace().any(|stated| stated.eq_ignore_ascii_case(flag))
    }

    /// The size in bytes of each variable except the first, which has at least eight bytes.
    fn value_bytes(&self) -> usize {
        if self.has("complex") {
            16
        } else if self.is_ltspice && !self.has("double") {
            4
        } else {
            8
        }
    }

    fn point_bytes(&self) -> usize {
        self.value_bytes().max(8) + (self.variables.len() - 1) * self.value_bytes()
    }
}

struct Raw<R> {
    bytes: BufReader<R>,
    is_utf16: bool,
    line: Vec<u8>,
    number: u64,
}

pub(super) fn read(bytes: impl Read, is_utf16: bool) -> Result<Part, ReadError> {
    let fail = |why: &str| Err(ReadError::Unusable(why.into()));
    let mut raw = Raw { bytes: BufReader::new(bytes), is_utf16, line: Vec::new(), number: 0 };
    let plot = loop {
        match raw.header()? {
            None => {
                return fail(
                    "the file has no transient analysis; simulate with .tran, and save the result",
                );
            }
            Some(plot) if plot.is_transient => break plot,
            Some(plot) if plot.is_binary => {
                let bytes = plot.points.saturating_mul(plot.point_bytes() as u64);
                io::copy(&mut raw.bytes.by_ref().take(bytes), &mut io::sink())?;
            }
            Some(_) => {}
        }
    };
    if plot.has("stepped") {
        return fail("the file has several runs, from .step; simulate a single run");
    } else if plot.has("fastaccess") || plot.has("complex") {
        return fail(
            "the file was converted to the Fast Access format, or has complex values; simulate \
             again, and use the file without converting it",
        );
    } else if plot.variables.len() < 2 {
        return fail("the file has only times; save the nodes of the link too");
    }

    let mut store = Store::new(plot.variables.len() - 1, true);
    let mut point = Vec::new();
    let mut count = 0;
    let mut last = f64::MIN;
    while (count < plot.points || plot.points == 0) && raw.point(&plot, &mut point)? {
        // LTspice uses the sign of the time as a flag on some points.
        let time = plot.offset + if plot.is_ltspice { point[0].abs() } else { point[0] };
        if !(time >= last && point.iter().all(|value| value.is_finite())) {
            let why = format!(
                "point {count} goes backwards in time, or has a value that is not a number; \
                 simulate again"
            );
            return Err(if plot.is_binary { ReadError::Unusable(why) } else { raw.error(why) });
        }
        store.push(time, point[1..].iter().map(|&value| value as f32))?;
        count += 1;
        last = time;
    }
    let has_more = raw.header().is_ok_and(|next| next.is_some_and(|next| next.is_transient));
    let format = if plot.is_ltspice { "LTspice raw" } else { "SPICE raw" };
    let mut part = Part::new(format, plot.variables[1..].to_vec(), store, None)?;
    part.note(count < plot.points, CUT_OFF);
    part.note(has_more, MORE_PLOTS);
    Ok(part)
}

/// The unit of a variable. ngspice gives most expressions no type, not even `v(p,n)` or a vector
/// that `let` has made from it. So a variable with no type is treated as a voltage, unless its name
/// refers to a current.
fn unit(name: &str, kind: &str) -> Unit {
    match &*kind.to_ascii_lowercase() {
        "voltage" => Unit::Volts,
        "notype" | "expression" | "unknown" if !has_current(name) => Unit::Volts,
        _ => Unit::Other,
    }
}

/// True if an expression has a term such as `i(v1)`, `ix(u1:a)`, `v1#branch` or `@r1[i]`.
fn has_current(expression: &str) -> bool {
    let expression = expression.to_ascii_lowercase();
    let mut terms = expression.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_');
    expression.contains("#branch")
        || expression.contains('@') && expression.contains("[i")
        || terms.any(|term| ["i(", "ix(", "ib(", "ic(", "id(", "ie(", "ig(", "is("].contains(&term))
}

impl<R: Read> Raw<R> {
    fn error(&self, message: String) -> ReadError {
        ReadError::At { line: self.number, message }
    }

    /// Reads the next line that is not blank. Returns false at the end of the file, or if the line
    /// has no line end.
    fn advance(&mut self) -> Result<bool, ReadError> {
        loop {
            self.line.clear();
            self.number += 1;
            let mut rest = self.bytes.by_ref().take(limits::ROW);
            if self.is_utf16 {
                // Binary data may follow the line, so nothing is read ahead.
                BufReader::with_capacity(1, Narrow(rest)).read_until(b'\n', &mut self.line)?;
            } else {
                rest.read_until(b'\n', &mut self.line)?;
            }
            if !self.line.ends_with(b"\n") || !self.line.trim_ascii().is_empty() {
                return Ok(self.line.ends_with(b"\n"));
            }
        }
    }

    /// Reads the header of the next plot, if there is one.
    fn header(&mut self) -> Result<Option<Plot>, ReadError> {
        let mut plot = Plot { is_ltspice: self.is_utf16, ..Plot::default() };
        let mut count = 0;
        while self.advance()? {
            let line = decoded(&self.line);
            let Some((key, value)) = line.split_once(':') else { continue };
            let value = value.trim();
            let no_number = || {
                self.error(format!("{} is not a number; simulate again", quoted(value.as_bytes())))
            };
            match &*key.to_ascii_lowercase() {
                "flags" => plot.flags = value.into(),
                "command" => plot.is_ltspice |= value.contains("LTspice"),
                "no. variables" => count = value.parse().map_err(|_| no_number())?,
                "no. points" => plot.points = value.parse().map_err(|_| no_number())?,
                "offset" => plot.offset = value.parse().map_err(|_| no_number())?,
                "variables" => self.variables(count, &mut plot)?,
                key @ ("binary" | "values") if !plot.variables.is_empty() => {
                    return Ok(Some(Plot { is_binary: key == "binary", ..plot }));
                }
                _ => {}
            }
        }
        if plot.variables.is_empty() {
            return Ok(None);
        }
        Err(self.error("the file ends before its values; let the simulation finish".into()))
    }

    /// Reads the list of variables. Each line has a number, a name, a type, and any options such as
    /// `dims=1`. The name of an expression may contain spaces.
    fn variables(&mut self, count: usize, plot: &mut Plot) -> Result<(), ReadError> {
        if count > limits::TRACES {
            let limit = limits::TRACES;
            return Err(self.error(format!(
                "there are more variables than the limit of {limit}; use .save to select only the \
                 nodes of the link"
            )));
        }
        plot.variables.clear();
        for at in 0..count {
            self.advance()?;
            let line = decoded(&self.line);
            let mut words: Vec<&str> = line.split_whitespace().collect();
            while words.pop_if(|word| word.contains('=')).is_some() {}
            let [number, _, .., kind] = words[..] else {
                return Err(
                    self.error(format!("variable {at} of {count} is missing; simulate again"))
                );
            };
            if number.parse() != Ok(at) {
                return Err(
                    self.error(format!("this is not variable {at} of {count}; simulate again"))
                );
            }
            plot.is_transient |= at == 0 && kind.eq_ignore_ascii_case("time");
            let name = words[1..words.len() - 1].join(" ");
            plot.variables.push(Heading { unit: unit(&name, kind), name });
        }
        Ok(())
    }

    /// Reads the next point. Returns false if the file ends first.
    fn point(&mut self, plot: &Plot, values: &mut Vec<f64>) -> Result<bool, ReadError> {
        values.clear();
        if plot.is_binary {
            self.line.resize(plot.point_bytes(), 0);
            match self.bytes.read_exact(&mut self.line) {
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(false),
                other => other?,
            }
            let doubles = if plot.value_bytes() == 8 { self.line.len() } else { 8 };
            let (doubles, floats) = self.line.split_at(doubles);
            values.extend(doubles.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)));
            values.extend(
                floats.as_chunks().0.iter().map(|&bytes| f64::from(f32::from_le_bytes(bytes))),
            );
            return Ok(true);
        }
        while values.len() < plot.variables.len() {
            if !self.advance()? {
                return Ok(false);
            }
            // The line that has the time starts with the point's number.
            let mut words =
                self.line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            let word = words.nth(usize::from(values.is_empty()));
            let value = if words.next().is_none() { word } else { None };
            let Some(value) = value.and_then(|word| fast_float2::parse(word).ok()) else {
                let line = quoted(self.line.trim_ascii());
                let name = &plot.variables[values.len()].name;
                let name = quoted(name.as_bytes());
                return Err(
                    self.error(format!("{line} is not the next value of {name}; simulate again"))
                );
            };
            values.push(value);
        }
        Ok(true)
    }
}
