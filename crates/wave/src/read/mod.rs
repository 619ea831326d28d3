//! Reading VCD, gzipped VCD and FST.

mod collect;
mod error;
mod fst;
mod input;
mod limits;
mod signal;
mod time;
mod vcd;

use std::fs::File;
use std::io::Read;
use std::ops::{ControlFlow, Range};
use std::path::Path;

pub use self::collect::{Bits, Change, Level, Probe, Sample, Step};
use self::collect::{Changes, Collector, Steps, Stitcher, Taps};
pub use self::error::ReadError;
use self::input::Input;
pub use self::signal::{Kind, Net, Signal, Wire};
use self::time::End;

/// An open waveform file, of a format told by its content.
///
/// Each call of [`Wave::changes`] or [`Wave::steps`] streams it from the start, in a memory that
/// does not grow with a VCD's length. Times are in picoseconds, whatever the file's timescale.
pub struct Wave {
    format: Format,
    signals: Vec<Signal>,
    threads: usize,
    end: Option<End>,
}

enum Format {
    Vcd(Box<vcd::Reader>),
    Fst(Box<fst::Reader>),
}

impl Wave {
    /// Opens a file, or a named pipe, and reads its declarations.
    ///
    /// # Errors
    ///
    /// If it cannot be read, is not a waveform, or its declarations are damaged or past a limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Wave, ReadError> {
        Wave::from_file(File::open(path)?)
    }

    /// Like [`Wave::open`], for a file that is open at its start.
    ///
    /// # Errors
    ///
    /// As for [`Wave::open`].
    pub fn from_file(file: File) -> Result<Wave, ReadError> {
        Wave::new(Input::file(file)?)
    }

    /// Like [`Wave::open`], for a pipe or bytes in memory. What has been read is kept in a
    /// temporary file, so that it can be read again, until [`Wave::last_pass`].
    ///
    /// # Errors
    ///
    /// As for [`Wave::open`].
    pub fn from_reader(reader: impl Read + Send + 'static) -> Result<Wave, ReadError> {
        Wave::new(Input::pipe(Box::new(reader)))
    }

    fn new(mut input: Input) -> Result<Wave, ReadError> {
        let mut start = Vec::new();
        input.by_ref().take(9).read_to_end(&mut start)?;
        let (format, signals) = if fst::starts(&start) {
            let (reader, signals) = fst::Reader::open(input.into_file()?)?;
            (Format::Fst(Box::new(reader)), signals)
        } else {
            let (reader, signals) = vcd::Reader::open(input, start.starts_with(&[0x1f, 0x8b]))?;
            (Format::Vcd(Box::new(reader)), signals)
        };
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Wave { format, signals, threads, end: None })
    }

    /// Reads a VCD on this many threads, not one for each core.
    pub fn set_threads(&mut self, threads: usize) {
        self.threads = threads;
    }

    /// Tells `progress` how many bytes of a VCD each pass has read.
    pub fn on_progress(&mut self, progress: impl FnMut(u64) + Send + 'static) {
        if let Format::Vcd(reader) = &mut self.format {
            reader.input.progress = Some(Box::new(progress));
        }
    }

    /// Promises that the next pass is the last, so that the rest of a pipe need not be kept.
    pub fn last_pass(&mut self) {
        if let Format::Vcd(reader) = &mut self.format {
            reader.input.forget();
        }
    }

    /// Keeps no more than about this many bytes of a pipe, or as many as there is room for. Once a
    /// pass has read past them, later passes end there.
    pub fn keep_at_most(&mut self, bytes: u64) {
        if let Format::Vcd(reader) = &mut self.format {
            reader.input.keep_at_most(bytes);
        }
    }

    /// Whether the next pass can still give the whole file.
    pub fn is_whole(&self) -> bool {
        !matches!(&self.format, Format::Vcd(reader) if reader.input.has_lost_some())
    }

    /// Every signal, in the order of the file.
    pub fn signals(&self) -> &[Signal] {
        &self.signals
    }

    /// The signals that `path` names, one for each net, each with the bits named: all, or one if
    /// the path ends in an index. It is a full path, or the ending of one after a dot. Letter case
    /// counts only if some signal matches in it.
    pub fn find(&self, path: &str) -> Vec<(&Signal, Range<u32>)> {
        signal::find(&self.signals, path)
    }

    /// The file's last time, once a pass has reached it.
    pub fn end(&self) -> Option<u64> {
        self.end.map(|end| end.time)
    }

    /// What a user should know about the file, as far as it has been read.
    pub fn notes(&self) -> Vec<&'static str> {
        let assumed = matches!(&self.format, Format::Vcd(reader) if !reader.has_timescale());
        let cut_off = self.end.is_some_and(|end| end.cut_off);
        [
            (assumed, "the file states no timescale, so 1 ns is assumed"),
            (cut_off, "the file is cut off, as when a simulator is killed; what it has is used"),
        ]
        .into_iter()
        .filter_map(|(applies, note)| applies.then_some(note))
        .collect()
    }

    /// Streams every change of `nets` to `sink`, in order and in batches, until it breaks.
    ///
    /// # Errors
    ///
    /// If the file is damaged. All before the damage has been streamed.
    pub fn changes(
        &mut self,
        nets: &[Net],
        mut sink: impl FnMut(&[Change]) -> ControlFlow<()> + Send,
    ) -> Result<(), ReadError> {
        let mut wanted = vec![false; self.signals.len()];
        nets.iter()
            .for_each(|net| wanted.get_mut(net.index()).into_iter().for_each(|is| *is = true));
        let mut time = 0;
        self.pass(&wanted, nets, |block: &mut Changes| sink(block.resolve(&mut time))).map(drop)
    }

    /// Streams the levels of `wires`, of which there are at most [`Step::MAX_WIRES`], to `sink`
    /// until it breaks. Each step is later than the one before, and differs from it.
    ///
    /// # Errors
    ///
    /// As for [`Wave::changes`].
    pub fn steps(
        &mut self,
        wires: &[Wire],
        sink: impl FnMut(&[Step]) -> ControlFlow<()> + Send,
    ) -> Result<(), ReadError> {
        self.probe(&wires.iter().copied().map(Probe::Level).collect::<Vec<_>>(), sink)
    }

    /// Like [`Wave::steps`], where a step's bits may follow more than levels.
    ///
    /// # Errors
    ///
    /// As for [`Wave::changes`].
    pub fn probe(
        &mut self,
        probes: &[Probe],
        mut sink: impl FnMut(&[Step]) -> ControlFlow<()> + Send,
    ) -> Result<(), ReadError> {
        let (taps, mut stitcher) =
            (Taps::new(probes, self.signals.len()), Stitcher::new(probes.len()));
        let nets: Vec<Net> = probes.iter().filter_map(|probe| Some(probe.wire()?.net)).collect();
        if self.pass(&taps, &nets, |block: &mut Steps| sink(stitcher.resolve(block)))? {
            let _ = sink(stitcher.finish().as_slice());
        }
        Ok(())
    }

    /// Whether the pass reached the end.
    fn pass<C: Collector>(
        &mut self,
        plan: &C::Plan,
        nets: &[Net],
        sink: impl FnMut(&mut C) -> ControlFlow<()> + Send,
    ) -> Result<bool, ReadError> {
        let end = match &mut self.format {
            Format::Vcd(reader) => reader.pass(plan, self.threads, sink)?,
            Format::Fst(reader) => reader.pass(plan, nets, sink)?,
        };
        self.end = end.or(self.end);
        Ok(end.is_some())
    }
}
