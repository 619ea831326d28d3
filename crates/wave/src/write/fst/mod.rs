//! Writes FST, GTKWave's compressed format.
//!
//! A file has a header, the hierarchy, the signals' widths, and sections of changes. Sections do
//! not depend on each other, so threads can build them in parallel. Numbers of fixed size are
//! big-endian.

mod section;
pub(super) mod words;

use std::io::{self, BufWriter, Seek, Write};

use self::section::{Packed, Section, numbers, varint};
use super::header::{GENERATOR, Kind};
use super::{Header, Signal, Timescale, Value};

/// The tags of the parts of a file.
const HEADER: u8 = 0;
const WIDTHS: u8 = 3;
const LZ4_HIERARCHY: u8 = 6;
const CHANGES: u8 = 8;
/// The tags in the hierarchy.
const MODULE: [u8; 2] = [254, 0];
const UP: u8 = 255;
const WIRE: u8 = 16;
const REAL: u8 = 3;
const NO_DIRECTION: u8 = 0;

/// The maximum number of timestamps in a section to which changes are added one at a time, and not
/// as whole lines of words.
const SECTION_TIMES: u64 = 1 << 18;

pub(super) trait Output: Write + Seek + Send {}
impl<T: Write + Seek + Send> Output for T {}

pub(super) struct Fst<'a> {
    out: BufWriter<Box<dyn Output + 'a>>,
    header: Header,
    /// The current value of each signal.
    values: Vec<Value>,
    /// The values at the start of the open section, encoded for the file.
    before: Vec<u8>,
    open: Section,
    /// The first and the last time in the file.
    span: Option<[u64; 2]>,
    sections: u64,
}

impl<'a> Fst<'a> {
    pub fn new(mut out: Box<dyn Output + 'a>, header: &Header) -> io::Result<Self> {
        if out.stream_position()? != 0 {
            return Err(io::Error::other("FST must be written from the start of a file"));
        }
        let mut fst = Fst {
            out: BufWriter::new(out),
            header: header.clone(),
            values: vec![Value::Unknown; header.variables.len()],
            before: Vec::new(),
            open: Section::default(),
            span: None,
            sections: 0,
        };
        fst.write_header()?;
        fst.write_declarations()?;
        fst.start_section();
        Ok(fst)
    }

    #[inline]
    pub fn advance(&mut self, time: u64) -> io::Result<()> {
        if self.open.times() >= SECTION_TIMES {
            self.end_section()?;
        }
        self.open.advance(time);
        Ok(())
    }

    #[inline]
    pub fn change(&mut self, signal: Signal, kind: Kind, value: Value) {
        self.values[signal.index()] = value;
        self.open.change(signal, self.open.times().saturating_sub(1), kind, value);
    }

    /// Writes a compressed section. `last` has the values of the signals at the end of that
    /// section.
    pub fn section(&mut self, packed: &Packed, last: &[(Signal, u16)]) -> io::Result<()> {
        self.end_section()?;
        self.write_section(packed)?;
        for &(signal, bits) in last {
            self.values[signal.index()] = Value::Bits(bits.into());
        }
        self.start_section();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.end_section()?;
        self.out.rewind()?;
        self.write_header()?;
        self.out.flush()
    }

    fn start_section(&mut self) {
        self.open.clear(self.values.len());
        self.before.clear();
        for (variable, &value) in self.header.variables.iter().zip(&self.values) {
            match (variable.kind, value) {
                (_, Value::Real(real)) => self.before.extend(real.to_le_bytes()),
                (Kind::Real, _) => self.before.extend(f64::NAN.to_le_bytes()),
                (Kind::Bits(width), _) => self.before.extend(value.digits(width)),
            }
        }
    }

    fn end_section(&mut self) -> io::Result<()> {
        self.write_section(&self.open.pack())?;
        self.start_section();
        Ok(())
    }

    fn write_section(&mut self, packed: &Packed) -> io::Result<()> {
        let Some([first, last]) = packed.span else { return Ok(()) };
        self.span = Some([self.span.map_or(first, |[start, _]| start), last]);
        self.sections += 1;
        let mut head = numbers([first, last, packed.unpacked_bytes]);
        // Equal compressed and uncompressed lengths mean that the values are not compressed.
        for number in [self.before.len(), self.before.len(), self.values.len()] {
            varint(&mut head, number as u64);
        }
        head.extend(&self.before);
        self.write_part(CHANGES, &head, &packed.bytes)
    }

    fn write_header(&mut self) -> io::Result<()> {
        let scopes = self.header.scopes().count() as u64;
        let signals = self.values.len() as u64;
        let mut bytes = numbers(self.span.unwrap_or_default());
        // Readers detect the byte order of reals from this constant.
        bytes.extend(std::f64::consts::E.to_le_bytes());
        bytes.extend(numbers([0, scopes, signals, signals, self.sections]));
        let exponent: i8 = match self.header.timescale {
            Timescale::Picosecond => -12,
            Timescale::Nanosecond => -9,
            Timescale::Microsecond => -6,
        };
        bytes.extend(exponent.to_be_bytes());
        // The writer's name, and zeros for the date, the language (Verilog) and the time offset.
        let mut rest = GENERATOR.as_bytes().to_vec();
        rest.resize(128 + 119 + 1 + 8, 0);
        self.write_part(HEADER, &bytes, &rest)
    }

    fn write_declarations(&mut self) -> io::Result<()> {
        let (mut tree, mut widths) = (Vec::new(), Vec::new());
        for scope in self.header.scopes() {
            tree.extend([&MODULE, scope[0].scope.as_bytes(), b"\0\0"].concat());
            for variable in scope {
                let (tag, length, width) = match variable.kind {
                    Kind::Bits(width) => (WIRE, width, width),
                    Kind::Real => (REAL, 8, 0),
                };
                let range = variable.range().map(|range| format!(" {range}")).unwrap_or_default();
                tree.extend([tag, NO_DIRECTION]);
                tree.extend(format!("{}{range}\0", variable.name).bytes());
                varint(&mut tree, length.into());
                // 0 means that the signal is not an alias of another signal.
                varint(&mut tree, 0);
                varint(&mut widths, width.into());
            }
            tree.push(UP);
        }
        self.write_part(LZ4_HIERARCHY, &numbers([tree.len() as u64]), &lz4_flex::compress(&tree))?;
        self.write_part(WIDTHS, &numbers([widths.len() as u64, self.values.len() as u64]), &widths)
    }

    /// The length of a part includes the length field, but not the tag.
    fn write_part(&mut self, tag: u8, head: &[u8], body: &[u8]) -> io::Result<()> {
        let length = (8 + head.len() + body.len()) as u64;
        [&[tag][..], &length.to_be_bytes(), head, body]
            .iter()
            .try_for_each(|bytes| self.out.write_all(bytes))
    }
}
