//! The files of oscilloscopes, circuit simulators and logic analyzers.
//!
//! Each format has a module that parses a file once, into one or more [`Part`]s. A capture has any
//! number of parts, and `merge` combines them into one stream.

mod comparator;
mod csv;
mod grid;
mod merge;
mod part;
mod sigrok;
mod spice;
mod store;
mod trace;
mod trc;

use std::collections::HashMap;
use std::fs::File;
use std::io::{Cursor, Read};
use std::ops::ControlFlow;

pub use self::comparator::{Comparator, Voltage};
use self::comparator::{HIGH, LOW, Slicer};
pub(super) use self::csv::with_advice;
use self::merge::Place;
use self::part::{Heading, Part};
use self::store::Store;
pub use self::trace::{ReadOptions, Samples, Trace, Unit};
use super::collect::Collector;
use super::signal::Declarations;
use super::time::End;
use super::{Kind, Net, ReadError, Signal, text};
use crate::pipeline::side_by_side;

/// The number of bytes that are examined to detect the format.
const SNIFFED: u64 = 1 << 18;
/// A note is given if the time that all files cover is shorter than the time that any of them
/// covers, by more than this fraction.
const SAME_SPAN: f64 = 0.01;

/// The traces that an oscilloscope, a circuit simulator or a logic analyzer recorded, in one or
/// several files. Several threads can read them at the same time.
pub struct Traces {
    parts: Vec<Part>,
    /// The trace of each net.
    places: Vec<Place>,
    /// For each digitized net, the logic levels that its comparator produced.
    digitized: HashMap<Net, Place>,
    /// The time that all traces cover, in seconds.
    span: [f64; 2],
    is_narrowed: bool,
}

impl Traces {
    /// Reads all of `bytes`. `None` if the format is not recognized.
    pub(super) fn read(
        mut bytes: impl Read + Send,
        options: &ReadOptions,
    ) -> Result<Option<Traces>, ReadError> {
        let mut start = Vec::new();
        bytes.by_ref().take(SNIFFED).read_to_end(&mut start)?;
        let (is_trc, is_spice) = (trc::starts(&start), spice::starts(&start));
        let is_wide = text::is_utf16(&start);
        let whole = Cursor::new(start).chain(bytes);
        let part = if is_trc {
            Some(trc::read(whole)?)
        } else if is_spice {
            Some(spice::read(whole, is_wide)?)
        } else {
            csv::read(text::narrow(whole, is_wide), options)?
        };
        part.map(|part| Traces::of(vec![part])).transpose()
    }

    /// Reads a zip archive. `None` if it is not a sigrok session.
    pub(super) fn of_archive(
        file: &mut File,
        options: &ReadOptions,
    ) -> Result<Option<Traces>, ReadError> {
        sigrok::read(file, options)?.map(Traces::of).transpose()
    }

    fn of(parts: Vec<Part>) -> Result<Traces, ReadError> {
        if parts.is_empty() {
            return Err(ReadError::Unusable("there is no file to read".into()));
        }
        let ends = |end: usize| parts.iter().map(move |part| part.span[end]);
        let span = [ends(0).fold(f64::MIN, f64::max), ends(1).fold(f64::MAX, f64::min)];
        let widest = ends(1).fold(f64::MIN, f64::max) - ends(0).fold(f64::MAX, f64::min);
        if span[1] <= span[0] && widest > 0.0 {
            let why = "the times of the files do not overlap, so they are not one capture; export \
                the channels of one acquisition";
            return Err(ReadError::Unusable(why.into()));
        }
        let places = parts.iter().enumerate().flat_map(|(part, file)| {
            (0..file.headings.len()).map(move |column| Place { part, column })
        });
        Ok(Traces {
            places: places.collect(),
            parts,
            digitized: HashMap::new(),
            span,
            is_narrowed: span[1] - span[0] < (1.0 - SAME_SPAN) * widest,
        })
    }

    /// Combines several files into one capture. A trace gets its file's name if it has no name, or
    /// if its name is not unique.
    pub(super) fn join(files: Vec<(String, Traces)>) -> Result<Traces, ReadError> {
        let mut uses: HashMap<String, usize> = HashMap::new();
        for heading in files.iter().flat_map(|(_, file)| file.headings()) {
            *uses.entry(heading.name.to_lowercase()).or_default() += 1;
        }
        let mut parts = Vec::new();
        for (file, mut reader) in files {
            let is_alone = reader.places.len() == 1;
            reader.parts.truncate(reader.places.last().map_or(0, |place| place.part + 1));
            let headings = reader.parts.iter_mut().flat_map(|part| &mut part.headings);
            for (at, Heading { name, .. }) in headings.enumerate() {
                if name.is_empty() || uses[&name.to_lowercase()] > 1 {
                    let inner_name = named(name, at);
                    *name = if is_alone { file.clone() } else { format!("{file}/{inner_name}") };
                }
            }
            parts.extend(reader.parts);
        }
        Traces::of(parts)
    }

    fn headings(&self) -> impl Iterator<Item = &Heading> {
        self.places.iter().map(|place| &self.parts[place.part].headings[place.column])
    }

    pub(super) fn signals(&self) -> Result<Vec<Signal>, ReadError> {
        let mut declarations = Declarations::default();
        for (at, Heading { name, unit }) in self.headings().enumerate() {
            let net = Net(at as u32);
            let is_wire = *unit == Unit::Logic || self.digitized.contains_key(&net);
            let kind = if is_wire { Kind::Bits } else { Kind::Real };
            declarations.declare(&named(name, at), 1, kind, net).map_err(ReadError::Unusable)?;
        }
        Ok(declarations.signals)
    }

    /// The description of the trace of `net`.
    pub fn trace(&self, net: Net) -> Option<&Trace> {
        self.places.get(net.index()).map(|place| &self.parts[place.part].traces[place.column])
    }

    pub(super) fn notes(&self) -> Vec<&'static str> {
        let mut notes: Vec<_> = self.parts.iter().flat_map(|part| part.notes.clone()).collect();
        notes.sort_unstable();
        notes.dedup();
        let narrowed =
            "the files cover different times, and only the time that all of them cover is read";
        let shifted = "times count from the first sample, not from the instrument's zero";
        notes.extend(self.is_narrowed.then_some(narrowed));
        notes.extend((self.span[0].abs() >= 1e-12).then_some(shifted));
        notes
    }

    pub(super) fn end(&self) -> End {
        End { time: self.length().round() as u64, cut_off: false }
    }

    /// The time from the first sample to the last, in picoseconds.
    pub fn length(&self) -> f64 {
        (self.span[1] - self.span[0]) * 1e12
    }

    fn place(&self, net: Net) -> Result<Place, ReadError> {
        let unknown = || ReadError::Unusable("a net belongs to another file".into());
        self.places.get(net.index()).copied().ok_or_else(unknown)
    }

    /// Streams the traces of `nets` to `sink`, in order and in batches, until `sink` breaks. Every
    /// trace gets a value at the sample times of all the traces: voltages are interpolated
    /// linearly, and logic levels are held.
    ///
    /// # Errors
    ///
    /// If a net belongs to another file, or the temporary file cannot be read.
    pub fn samples(
        &self,
        nets: &[Net],
        sink: impl FnMut(&Samples) -> ControlFlow<()>,
    ) -> Result<(), ReadError> {
        let places = nets.iter().map(|&net| self.place(net)).collect::<Result<Vec<_>, _>>()?;
        Ok(merge::stream(&self.parts, &places, self.span, sink).map(drop)?)
    }

    /// Calls `visit` with the time in picoseconds and the value of each sample of one trace.
    ///
    /// # Errors
    ///
    /// As for [`Traces::samples`].
    #[inline]
    pub fn each_sample(&self, net: Net, mut visit: impl FnMut(f64, f32)) -> Result<(), ReadError> {
        self.samples(&[net], |Samples { times, values }| {
            times.iter().zip(&values[0]).for_each(|(&time, &value)| visit(time, value));
            ControlFlow::Continue(())
        })
    }

    pub(super) fn digitize(
        &mut self,
        comparators: &[Comparator],
        threads: usize,
    ) -> Result<(), ReadError> {
        let parts = side_by_side(threads, comparators, |&comparator| self.levels(comparator))?;
        for (comparator, part) in comparators.iter().zip(parts) {
            let (Voltage::Between(net, _) | Voltage::Above(net, _)) = comparator.input;
            self.digitized.insert(net, Place { part: self.parts.len(), column: 0 });
            self.parts.push(part);
        }
        Ok(())
    }

    /// The changes of a comparator's output.
    fn levels(&self, comparator: Comparator) -> Result<Part, ReadError> {
        let (nets, offset) = match comparator.input {
            Voltage::Between(plus, minus) => (vec![plus, minus], 0.0),
            Voltage::Above(net, volts) => (vec![net], volts),
        };
        let mut slicer = Slicer::new(comparator);
        let mut store = Store::new(1, true);
        let mut kept = Ok(());
        let mut keep = |slicer: &mut Slicer| {
            let mut changes = slicer.changes.drain(..);
            changes.try_for_each(|(time, level)| store.push(self.span[0] + time * 1e-12, [level]))
        };
        self.samples(&nets, |Samples { times, values }| {
            for (at, &time) in times.iter().enumerate() {
                slicer.push(time, values[0][at] - values.get(1).map_or(offset, |minus| minus[at]));
            }
            kept = keep(&mut slicer);
            if kept.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        slicer.finish();
        kept.and_then(|()| keep(&mut slicer))?;
        Part::new("", vec![Heading { name: String::new(), unit: Unit::Logic }], store, None)
    }

    pub(super) fn pass<C: Collector>(
        &self,
        plan: &C::Plan,
        nets: &[Net],
        mut sink: impl FnMut(&mut C) -> ControlFlow<()>,
    ) -> Result<Option<End>, ReadError> {
        let mut nets = nets.to_vec();
        nets.sort_unstable();
        nets.dedup();
        nets.retain(|net| net.index() < self.places.len());
        let place = |net: &Net| *self.digitized.get(net).unwrap_or(&self.places[net.index()]);
        let places: Vec<Place> = nets.iter().map(place).collect();
        let is_wire =
            |place: &Place| self.parts[place.part].headings[place.column].unit == Unit::Logic;
        let are_wires: Vec<bool> = places.iter().map(is_wire).collect();
        let mut out = C::default();
        let mut levels = vec![f32::NAN; nets.len()];
        let is_whole = merge::stream(&self.parts, &places, self.span, |samples| {
            out.clear();
            for (row, time) in samples.times.iter().enumerate() {
                out.time(time.round() as u64);
                for (at, (net, values)) in nets.iter().zip(&samples.values).enumerate() {
                    let value = values[row];
                    if !are_wires[at] {
                        out.real(plan, net.0, value.into());
                    } else if std::mem::replace(&mut levels[at], value) != value {
                        let digit = match value {
                            LOW => b"0",
                            HIGH => b"1",
                            _ => b"x",
                        };
                        out.vector(plan, net.0, digit);
                    }
                }
            }
            sink(&mut out)
        })?;
        Ok(is_whole.then(|| self.end()))
    }
}

/// Returns `name`, or a default such as `CH1` if `name` is empty. `at` is the index of the trace.
fn named(name: &str, at: usize) -> String {
    if name.is_empty() { format!("CH{}", at + 1) } else { name.into() }
}
