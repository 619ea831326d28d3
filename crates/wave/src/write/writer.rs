//! Writes changes one at a time, as VCD or FST.

use std::io::{self, Seek, Write};

use super::fst::Fst;
use super::header::Kind;
use super::vcd::Vcd;
use super::{Block, Formatter, Grid, Header, Lane, Signal, Value};

enum Body<'a> {
    Vcd(Vcd<'a>),
    Fst(Box<Fst<'a>>),
}

/// Writes a waveform as its changes arrive. The output is buffered, so the file is complete only
/// after [`Writer::finish`].
pub struct Writer<'a> {
    body: Body<'a>,
    /// Each signal's kind and last value.
    signals: Vec<(Kind, Option<Value>)>,
    /// The last timestamp written.
    time: Option<u64>,
}

impl<'a> Writer<'a> {
    /// Starts a VCD.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn vcd(out: impl Write + Send + 'a, header: &Header) -> io::Result<Self> {
        Ok(Self::new(Body::Vcd(Vcd::new(Box::new(out), header)?), header))
    }

    /// Starts an FST file.
    ///
    /// # Errors
    ///
    /// If `out` fails. A pipe always fails, because the format needs to seek.
    pub fn fst(out: impl Write + Seek + Send + 'a, header: &Header) -> io::Result<Self> {
        Ok(Self::new(Body::Fst(Box::new(Fst::new(Box::new(out), header)?)), header))
    }

    fn new(body: Body<'a>, header: &Header) -> Self {
        let signals = header.variables.iter().map(|variable| (variable.kind, None)).collect();
        Writer { body, signals, time: None }
    }

    /// Sets `signal` from `time` on. Nothing is written if it has that value already.
    ///
    /// # Errors
    ///
    /// If the output fails, time goes backwards, or the value is of the wrong kind for the signal.
    #[inline]
    pub fn change(&mut self, time: u64, signal: Signal, value: Value) -> io::Result<()> {
        let (kind, last) = self.signals.get_mut(signal.index()).ok_or_else(foreign_signal)?;
        let (kind, value) = match (*kind, value) {
            (kind @ Kind::Bits(width), Value::Bits(bits)) => {
                (kind, Value::Bits(bits & u64::MAX >> (64 - width)))
            }
            (kind @ Kind::Bits(width), Value::Levels { set, unknown }) => {
                match [set, unknown].map(|bits| bits & u64::MAX >> (64 - width)) {
                    [set, 0] => (kind, Value::Bits(set)),
                    [set, unknown] => (kind, Value::Levels { set, unknown }),
                }
            }
            matching @ ((Kind::Bits(_), Value::Unknown) | (Kind::Real, Value::Real(_))) => matching,
            _ => return Err(misuse("the value is of the wrong kind for the signal")),
        };
        if last.replace(value) == Some(value) {
            return Ok(());
        }
        self.advance(time)?;
        match &mut self.body {
            Body::Vcd(vcd) => vcd.change(signal, kind, value),
            Body::Fst(fst) => {
                fst.change(signal, kind, value);
                Ok(())
            }
        }
    }

    /// Creates a formatter of blocks for this writer. The `buses` change only at the start of a
    /// word.
    ///
    /// Returns `None` unless all signals are among the first 94, there are 1 to 12 lanes of single
    /// wires, all or none of the lanes have a complement, and there are at most 16 buses of at most
    /// 12 bits.
    pub fn formatter(&self, grid: Grid, lanes: &[Lane], buses: &[Signal]) -> Option<Formatter> {
        let kinds: Vec<Kind> = self.signals.iter().map(|&(kind, _)| kind).collect();
        Formatter::new(&kinds, matches!(self.body, Body::Vcd(_)), grid, lanes, buses)
    }

    /// Writes a block, which must start after everything that has been written.
    ///
    /// # Errors
    ///
    /// If the output fails, time goes backwards, or the block was made for the other format.
    pub fn block(&mut self, block: &Block) -> io::Result<()> {
        // Only the writer knows the values before the block, so the first slot is written as single
        // changes.
        for &(signal, bits) in &block.first {
            self.change(block.start, signal, Value::Bits(bits.into()))?;
        }
        match (&mut self.body, block.is_vcd) {
            _ if block.end.is_none() => {}
            (Body::Vcd(vcd), true) => vcd.text(block.vcd.text())?,
            (Body::Fst(fst), false) => fst.section(&block.fst.packed, &block.last)?,
            _ => return Err(misuse("the block was formatted for another file format")),
        }
        for &(signal, bits) in &block.last {
            let (_, last) = self.signals.get_mut(signal.index()).ok_or_else(foreign_signal)?;
            *last = Some(Value::Bits(bits.into()));
        }
        self.time = self.time.max(block.end);
        Ok(())
    }

    /// Ends the waveform at time `end`, and flushes the output.
    ///
    /// # Errors
    ///
    /// If the output fails, or `end` is before the last change.
    pub fn finish(mut self, end: u64) -> io::Result<()> {
        self.advance(end)?;
        match self.body {
            Body::Vcd(vcd) => vcd.finish(),
            Body::Fst(fst) => fst.finish(),
        }
    }

    #[inline]
    fn advance(&mut self, time: u64) -> io::Result<()> {
        if self.time == Some(time) {
            return Ok(());
        }
        if self.time.replace(time) > Some(time) {
            return Err(misuse("a waveform's time cannot go backwards"));
        }
        match &mut self.body {
            Body::Vcd(vcd) => vcd.advance(time),
            Body::Fst(fst) => fst.advance(time),
        }
    }
}

fn foreign_signal() -> io::Error {
    misuse("the signal does not belong to this waveform")
}

#[cold]
fn misuse(what: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, what)
}
