//! Writes VCD text, one change at a time.

mod stamps;
pub(super) mod words;

use std::io::{self, Write};

use vcd::{IdCode, ReferenceIndex, TimescaleUnit, VarType};

use super::header::{GENERATOR, Kind};
use super::{Header, Signal, Timescale, Value};

const BUFFER_BYTES: usize = 256 << 10;
/// On Linux, writes that start and end on a multiple of this many bytes take 25% less time.
const ALIGNMENT: usize = 16 << 10;

/// Where the text is in relation to `$dumpvars`, which holds the first timestamp's values.
#[derive(PartialEq)]
enum Dumpvars {
    Before,
    Inside,
    After,
}

pub(super) struct Vcd<'a> {
    out: Box<dyn Write + Send + 'a>,
    /// The number of bytes written to `out`.
    written: u64,
    buffer: Vec<u8>,
    codes: Vec<String>,
    dumpvars: Dumpvars,
}

/// The identifier code of `signal`. The first 94 signals have codes of one character.
pub(super) fn code(signal: Signal) -> String {
    IdCode::from(signal.0).to_string()
}

impl<'a> Vcd<'a> {
    pub fn new(out: Box<dyn Write + Send + 'a>, header: &Header) -> io::Result<Self> {
        let mut buffer = Vec::new();
        let mut writer = vcd::Writer::new(&mut buffer);
        writer.version(GENERATOR)?;
        let unit = match header.timescale {
            Timescale::Picosecond => TimescaleUnit::PS,
            Timescale::Nanosecond => TimescaleUnit::NS,
            Timescale::Microsecond => TimescaleUnit::US,
        };
        writer.timescale(1, unit)?;
        let mut codes = Vec::new();
        for scope in header.scopes() {
            writer.add_module(&scope[0].scope)?;
            for variable in scope {
                let (kind, width, range) = match variable.kind {
                    Kind::Bits(1) => (VarType::Wire, 1, None),
                    Kind::Bits(width) => {
                        (VarType::Wire, width, Some(ReferenceIndex::Range(width as i32 - 1, 0)))
                    }
                    Kind::Real => (VarType::Real, 64, None),
                };
                let signal = Signal(codes.len() as u32);
                writer.var_def(kind, width, signal.0.into(), &variable.name, range)?;
                codes.push(code(signal));
            }
            writer.upscope()?;
        }
        writer.enddefinitions()?;
        Ok(Vcd { out, written: 0, buffer, codes, dumpvars: Dumpvars::Before })
    }

    pub fn advance(&mut self, time: u64) -> io::Result<()> {
        self.end_dumpvars();
        if self.buffer.len() >= BUFFER_BYTES {
            self.drain()?;
        }
        self.buffer.push(b'#');
        self.buffer.extend_from_slice(itoa::Buffer::new().format(time).as_bytes());
        self.buffer.push(b'\n');
        if self.dumpvars == Dumpvars::Before {
            self.buffer.extend_from_slice(b"$dumpvars\n");
            self.dumpvars = Dumpvars::Inside;
        }
        Ok(())
    }

    pub fn change(&mut self, signal: Signal, kind: Kind, value: Value) -> io::Result<()> {
        match (kind, value) {
            (_, Value::Real(real)) => write!(self.buffer, "r{real} ")?,
            (Kind::Bits(1), Value::Bits(bit)) => self.buffer.push(b'0' + bit as u8),
            (Kind::Bits(1), _) => self.buffer.extend(value.digits(1)),
            (Kind::Bits(width), Value::Bits(_) | Value::Levels { .. }) => {
                self.buffer.push(b'b');
                self.buffer.extend(value.digits(width));
                self.buffer.push(b' ');
            }
            _ => self.buffer.extend_from_slice(b"bx "),
        }
        self.buffer.extend(self.codes[signal.index()].bytes());
        self.buffer.push(b'\n');
        Ok(())
    }

    /// Writes formatted text, which starts with a timestamp. Only the unaligned ends of the text
    /// are copied to the buffer.
    pub fn text(&mut self, text: &[u8]) -> io::Result<()> {
        self.end_dumpvars();
        let position = self.written + self.buffer.len() as u64;
        let to_boundary = (position.next_multiple_of(ALIGNMENT as u64) - position) as usize;
        let (head, rest) = text.split_at(to_boundary.min(text.len()));
        let (middle, tail) = rest.split_at(rest.len() - rest.len() % ALIGNMENT);
        self.buffer.extend_from_slice(head);
        self.drain()?;
        self.out.write_all(middle)?;
        self.written += middle.len() as u64;
        self.buffer.extend_from_slice(tail);
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.end_dumpvars();
        self.drain()?;
        self.out.flush()
    }

    fn end_dumpvars(&mut self) {
        if self.dumpvars == Dumpvars::Inside {
            self.buffer.extend_from_slice(b"$end\n");
            self.dumpvars = Dumpvars::After;
        }
    }

    fn drain(&mut self) -> io::Result<()> {
        self.out.write_all(&self.buffer)?;
        self.written += self.buffer.len() as u64;
        self.buffer.clear();
        Ok(())
    }
}
