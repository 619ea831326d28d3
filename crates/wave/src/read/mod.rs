//! Reads VCD, gzipped VCD, FST, a probe's stream, and the exports of on-chip analyzers and
//! instruments.

mod analyzer;
mod archive;
mod changes;
mod collect;
mod digits;
mod error;
mod format;
mod fst;
mod input;
mod instrument;
mod level;
mod limits;
mod pass;
mod plane_table;
mod probed;
mod signal;
mod steps;
mod table;
mod taps;
mod text;
mod time;
mod updates;
mod vcd;

use std::fs::File;
use std::io::Read;
use std::ops::{ControlFlow, Range};
use std::path::Path;

use lvdssim_link::OptionSyntax;

pub use self::analyzer::Analyzer;
pub use self::changes::{Change, Sample};
use self::collect::Collector;
pub use self::error::ReadError;
use self::format::Format;
use self::input::Input;
pub use self::instrument::{Comparator, ReadOptions, Samples, Trace, Traces, Unit, Voltage};
pub use self::level::{Bits, Level};
pub use self::pass::{Batch, Pass, Request};
use self::pass::{Plan, Reader};
use self::probed::Position;
pub use self::probed::Probed;
pub use self::signal::{Kind, Net, Signal, Wire};
pub use self::steps::Step;
use self::steps::Steps;
pub use self::taps::Probe;
use self::time::End;
pub use self::updates::Update;
use self::updates::{Updates, Wanted};

/// An open waveform file. The format is detected from the content.
///
/// Each call of [`Wave::changes`] or [`Wave::steps`] is a *pass*, which streams the file from the
/// start. Memory use does not grow with the file's length. Times are in picoseconds, whatever the
/// file's timescale.
pub struct Wave {
    format: Format,
    signals: Vec<Signal>,
    threads: usize,
    end: Option<End>,
    /// Passes end before this time.
    end_time: Option<u64>,
    analyzer: Option<Analyzer>,
    syntax: OptionSyntax,
}

impl Wave {
    /// Opens a file, or a named pipe, and reads its declarations.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is not a waveform, or if its declarations are damaged or
    /// exceed a limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Wave, ReadError> {
        Wave::open_with(path, &ReadOptions::default())
    }

    /// Like [`Wave::open`], with `options` for information that the file may lack. An instrument's
    /// file is parsed completely here, into a temporary file.
    ///
    /// # Errors
    ///
    /// As for [`Wave::open`].
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Wave, ReadError> {
        Wave::new(Input::file(File::open(path)?)?, options)
    }

    /// Like [`Wave::open`], for an open file whose position is at the start.
    ///
    /// # Errors
    ///
    /// As for [`Wave::open`].
    pub fn from_file(file: File) -> Result<Wave, ReadError> {
        Wave::new(Input::file(file)?, &ReadOptions::default())
    }

    /// Like [`Wave::open`], for a pipe or bytes in memory. Until [`Wave::last_pass`] is called, the
    /// data is kept in a temporary file so that it can be read again.
    ///
    /// # Errors
    ///
    /// As for [`Wave::open`].
    pub fn from_reader(reader: impl Read + Send + 'static) -> Result<Wave, ReadError> {
        Wave::from_reader_with(reader, &ReadOptions::default())
    }

    /// Like [`Wave::from_reader`], with `options` as for [`Wave::open_with`].
    ///
    /// # Errors
    ///
    /// As for [`Wave::open`].
    pub fn from_reader_with(
        reader: impl Read + Send + 'static,
        options: &ReadOptions,
    ) -> Result<Wave, ReadError> {
        Wave::new(Input::pipe(Box::new(reader)), options)
    }

    /// Combines several instrument files as the channels of one capture, over the time that all of
    /// them cover. Each file comes with a name. That name is used for a trace that has no name, or
    /// whose name is not unique.
    ///
    /// # Errors
    ///
    /// If there are no files, a file is not from an instrument, or the files' times do not overlap.
    pub fn join(files: Vec<(String, Wave)>) -> Result<Wave, ReadError> {
        let options = ReadOptions {
            threads: files.first().map(|(_, wave)| wave.threads),
            syntax: files.first().map(|(_, wave)| wave.syntax).unwrap_or_default(),
            ..ReadOptions::default()
        };
        let reader = |(name, wave): (String, Wave)| match wave.format {
            Format::Instrument(reader) => Ok((name, *reader)),
            _ => Err(ReadError::Unusable(format!(
                "{name} is not an instrument's file, and only instrument files can be combined; \
                 give this file alone"
            ))),
        };
        let readers = files.into_iter().map(reader).collect::<Result<_, _>>()?;
        Ok(Wave::of(Format::of_instrument(Traces::join(readers)?)?, &options))
    }

    fn new(input: Input, options: &ReadOptions) -> Result<Wave, ReadError> {
        Ok(Wave::of(Format::open(input, options)?, options))
    }

    fn of((format, signals): (Format, Vec<Signal>), options: &ReadOptions) -> Wave {
        let (analyzer, end) = match &format {
            Format::Vcd(reader) => {
                (Analyzer::of_vcd(reader.metadata(), &signals, format.tick()), None)
            }
            Format::Table(reader) => (Some(reader.analyzer(&signals)), None),
            Format::Fst(_) | Format::Probed(_) => (None, None),
            Format::Instrument(reader) => (None, Some(reader.end())),
        };
        let threads = options.threads();
        Wave { format, signals, threads, end, end_time: None, analyzer, syntax: options.syntax }
    }

    /// Sets the number of threads that read a VCD or FST file. The default is one for each core.
    pub fn set_threads(&mut self, threads: usize) {
        self.threads = threads;
    }

    /// During each pass over a VCD, calls `progress` with the number of bytes read so far.
    pub fn on_progress(&mut self, progress: impl FnMut(u64) + Send + 'static) {
        if let Format::Vcd(reader) = &mut self.format {
            reader.input.progress = Some(Box::new(progress));
        }
    }

    /// Promises that the next pass is the last, so that the rest of a pipe need not be kept.
    pub fn last_pass(&mut self) {
        if let Some(input) = self.format.stream() {
            input.stop_keeping();
        }
    }

    /// Limits the data that is kept from a pipe to about this many bytes, or to the available
    /// temporary space. After a pass has read beyond the kept data, later passes end where that
    /// data ends.
    pub fn keep_at_most(&mut self, bytes: u64) {
        if let Some(input) = self.format.stream() {
            input.keep_at_most(bytes);
        }
    }

    /// Makes the following passes behave as if the file ended at `time`, in picoseconds and above
    /// 0. `None` restores the real end. This allows the start of a stream to be examined before the
    /// rest has arrived.
    pub fn end_at(&mut self, time: Option<u64>) {
        self.end_time = time.map(|time| time.max(1));
    }

    /// True if the data comes from a pipe, of which [only a part](Wave::keep_at_most) may be kept.
    pub fn is_pipe(&self) -> bool {
        match &self.format {
            Format::Vcd(reader) => reader.input.is_pipe(),
            Format::Probed(reader) => reader.input.is_pipe(),
            _ => false,
        }
    }

    /// True if the next pass can still deliver the whole file.
    pub fn is_whole(&self) -> bool {
        match &self.format {
            Format::Vcd(reader) => !reader.input.has_dropped_data(),
            Format::Probed(reader) => !reader.input.has_dropped_data(),
            _ => true,
        }
    }

    /// Every signal, in the order of the file.
    pub fn signals(&self) -> &[Signal] {
        &self.signals
    }

    /// The signals that match `path`, one for each net, each with the range of matching bits. The
    /// range is one bit if `path` ends in an index, and otherwise all bits.
    ///
    /// `path` is a full path, or the end of a path after a dot. If nothing matches, it is tried as
    /// the end of a path after `/`, `|` or `\`, and then as the name of a SPICE node. Letter case
    /// is ignored unless some signal matches with the exact case.
    pub fn find(&self, path: &str) -> Vec<(&Signal, Range<u32>)> {
        signal::find(&self.signals, path)
    }

    /// The on-chip analyzer that wrote the file, if any. The file's times are then nominal.
    pub fn analyzer(&self) -> Option<&Analyzer> {
        self.analyzer.as_ref()
    }

    /// The probe's description of its signals, if this is the stream of a probe in a simulation.
    pub fn probed(&self) -> Option<&Probed> {
        if let Format::Probed(reader) = &self.format { Some(&reader.probed) } else { None }
    }

    /// The recorded traces, if this is an instrument's file: a file in the native format of an
    /// oscilloscope, a circuit simulator or a logic analyzer.
    pub fn traces(&self) -> Option<&Traces> {
        if let Format::Instrument(traces) = &self.format { Some(traces) } else { None }
    }

    /// True if this is an instrument's file, which has [`Wave::traces`].
    pub fn is_instrument(&self) -> bool {
        self.traces().is_some()
    }

    /// The trace of `net`, if this is an instrument's file.
    pub fn trace(&self, net: Net) -> Option<&Trace> {
        self.traces()?.trace(net)
    }

    /// Converts one analog trace to a logic wire for each comparator. The voltages remain available
    /// from [`Wave::traces`].
    ///
    /// # Errors
    ///
    /// If the file is not an instrument's, or as for [`Traces::samples`].
    pub fn digitize(&mut self, comparators: &[Comparator]) -> Result<(), ReadError> {
        let Format::Instrument(traces) = &mut self.format else {
            return Err(ReadError::Unusable(
                "this is not an instrument's file, so it has no voltages".into(),
            ));
        };
        traces.digitize(comparators, self.threads)?;
        self.signals = traces.signals()?;
        Ok(())
    }

    /// The number of threads that read the file.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The file's unit of time, in picoseconds, and at least 1.
    pub fn tick(&self) -> u64 {
        self.format.tick()
    }

    /// The paths of signals that the simulator reports it could not dump, as GHDL does for records.
    /// The list may be incomplete.
    pub fn left_out(&self) -> &[String] {
        match &self.format {
            Format::Vcd(reader) => &reader.metadata().left_out,
            _ => &[],
        }
    }

    /// The file's last time, once a pass has reached it. If [`Wave::end_at`] has set an earlier
    /// time, that time is returned.
    pub fn end(&self) -> Option<u64> {
        self.reached().map(|end| end.time)
    }

    fn reached(&self) -> Option<End> {
        match self.end_time {
            Some(time) if self.end.is_none_or(|end| time <= end.time) => {
                Some(End { time, cut_off: false })
            }
            _ => self.end,
        }
    }

    /// Notes for the user about the part of the file that has been read so far.
    pub fn notes(&self) -> Vec<&'static str> {
        if let Format::Instrument(reader) = &self.format {
            return reader.notes();
        }
        let assumed = matches!(&self.format, Format::Vcd(reader) if reader.timescale().is_none());
        let guessed = matches!(&self.format, Format::Table(reader) if reader.has_guessed);
        let cut_off = self.reached().is_some_and(|end| end.cut_off);
        let is_probed = self.probed().is_some();
        let notes = [
            (assumed, "the file states no timescale, so 1 ns is assumed"),
            (
                guessed,
                "the file states no radix, so the radix of each bus is a guess based on its \
                 digits; export as VCD to avoid guessing",
            ),
            (
                cut_off && !is_probed,
                "the file is cut off, for example because the simulator was killed; the data \
                 before the cut is used",
            ),
            (
                cut_off && is_probed,
                "the probe's last changes are missing, because the simulator was killed or the \
                 C++ bench does not call final(); the changes that arrived are used",
            ),
        ];
        notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect()
    }

    /// Like [`Wave::notes`], but a note that concerns an option also says how to use that option,
    /// in the syntax of [`ReadOptions::syntax`].
    pub fn notes_with_advice(&self) -> Vec<String> {
        self.notes().into_iter().map(|note| instrument::with_advice(note, self.syntax)).collect()
    }

    /// Streams every change of `nets` to `sink`, in order and in batches, until `sink` breaks.
    ///
    /// # Errors
    ///
    /// If a net is [`Kind::TooWide`], or if the file is damaged. All changes before the damage have
    /// then been streamed.
    pub fn changes(
        &mut self,
        nets: &[Net],
        mut sink: impl FnMut(&[Change]) -> ControlFlow<()> + Send,
    ) -> Result<(), ReadError> {
        self.check_widths(nets)?;
        let mut nets = nets.to_vec();
        nets.sort_unstable();
        nets.dedup();
        let probes: Vec<_> = nets.iter().map(|&net| Probe::Level(Wire { net, bit: 0 })).collect();
        let mut wanted = Wanted::new(&probes, self.signals.len());
        wanted.includes_reals = true;
        let mut time = 0;
        let mut changes = Vec::new();
        let sink = |block: &mut Updates| {
            let updates = block.resolve(&mut time);
            changes.clear();
            changes.extend(updates.iter().map(|update| Change::from_update(update, &nets)));
            sink(&changes)
        };
        self.pass(&wanted, &nets, &mut Position::default(), sink).map(drop)
    }

    /// Streams the levels of at most [`Step::MAX_WIRES`] `wires` to `sink`, until `sink` breaks.
    /// Each step is later than the previous step, and has different levels.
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

    /// Like [`Wave::steps`], but each bit of a step follows a [`Probe`], which need not be a level.
    ///
    /// # Errors
    ///
    /// As for [`Wave::changes`].
    pub fn probe(
        &mut self,
        probes: &[Probe],
        mut sink: impl FnMut(&[Step]) -> ControlFlow<()> + Send,
    ) -> Result<(), ReadError> {
        let mut pass = Pass::new(&self.signals, &[Request::Steps(probes.to_vec())]);
        self.read(&mut pass, &mut |_, batch| match batch {
            Batch::Steps(steps) => sink(steps),
            Batch::Updates(_) => ControlFlow::Continue(()),
        })
    }

    /// Streams whole values to `sink`, in order and in batches, until `sink` breaks. A probe of a
    /// wire follows 64 bits of the net, from that wire upward, so any part of a wide bus can be
    /// read.
    ///
    /// # Errors
    ///
    /// As for [`Wave::changes`].
    pub fn updates(
        &mut self,
        probes: &[Probe],
        mut sink: impl FnMut(&[Update]) -> ControlFlow<()> + Send,
    ) -> Result<(), ReadError> {
        let mut pass = Pass::new(&self.signals, &[Request::Updates(probes.to_vec())]);
        self.read(&mut pass, &mut |_, batch| match batch {
            Batch::Updates(updates) => sink(updates),
            Batch::Steps(_) => ControlFlow::Continue(()),
        })
    }

    /// Serves all requests of `pass`. `sink` gets each batch with the index of its request, and
    /// breaks when it wants no more for that request.
    ///
    /// A VCD is read once for all requests. The other formats, most of which store each signal
    /// separately, serve one request after the other.
    ///
    /// A pass is used once, except on a probe's stream: there the next call continues where the
    /// last one ended. So that stream may come from a reader that fails with
    /// [`WouldBlock`](std::io::ErrorKind::WouldBlock) while it has no data.
    ///
    /// # Errors
    ///
    /// As for [`Wave::changes`].
    pub fn read(
        &mut self,
        pass: &mut Pass,
        sink: &mut (dyn FnMut(usize, Batch) -> ControlFlow<()> + Send),
    ) -> Result<(), ReadError> {
        let Pass { plans, readers } = pass;
        readers.iter().try_for_each(|reader| self.check_widths(&reader.nets))?;
        let Format::Vcd(vcd) = &mut self.format else {
            for (index, (plan, reader)) in plans.iter().zip(readers).enumerate() {
                self.serve(plan, reader, &mut |batch| sink(index, batch))?;
            }
            return Ok(());
        };
        let mut is_open = vec![true; plans.len()];
        let mut is_at_end_time = false;
        let end = vcd.pass_for_all(plans, self.threads, |blocks| {
            for (index, block) in blocks.iter_mut().enumerate() {
                let joiner = &mut readers[index].joiner;
                let (batch, is_last) = block.batch(&plans[index], joiner, self.end_time);
                is_open[index] = is_open[index] && sink(index, batch).is_continue();
                is_at_end_time = is_last;
            }
            if is_at_end_time || !is_open.contains(&true) {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        })?;
        self.end = end.or(self.end);
        for index in (0..plans.len()).filter(|&index| is_open[index]) {
            readers[index].joiner.finish(&plans[index], |batch| sink(index, batch));
        }
        Ok(())
    }

    fn check_widths(&self, nets: &[Net]) -> Result<(), ReadError> {
        let too_wide = self.signals.iter().filter(|signal| signal.kind() == Kind::TooWide);
        too_wide.filter(|signal| nets.contains(&signal.net())).try_for_each(Signal::check_width)
    }

    /// Serves one request with a separate pass.
    fn serve(
        &mut self,
        plan: &Plan,
        Reader { nets, position, joiner }: &mut Reader,
        sink: &mut (dyn FnMut(Batch) -> ControlFlow<()> + Send),
    ) -> Result<(), ReadError> {
        let has_ended = match plan {
            Plan::Steps(taps) => {
                self.pass(taps, nets, position, |block: &mut Steps| sink(joiner.steps(block)))?
            }
            Plan::Updates(wanted) => {
                let sink = |block: &mut Updates| sink(joiner.updates(block));
                self.pass(wanted, nets, position, sink)?
            }
        };
        if has_ended {
            joiner.finish(plan, sink);
        }
        Ok(())
    }

    /// Runs one pass. Returns true if it reached the end of the file, or the time of
    /// [`Wave::end_at`].
    fn pass<C: Collector>(
        &mut self,
        plan: &C::Plan,
        nets: &[Net],
        position: &mut Position,
        mut sink: impl FnMut(&mut C) -> ControlFlow<()> + Send,
    ) -> Result<bool, ReadError> {
        let end_time = self.end_time;
        let mut is_at_end_time = false;
        let sink = |block: &mut C| {
            let is_last = end_time.is_some_and(|time| block.end_before(time));
            sink(block)?;
            is_at_end_time = is_last;
            if is_last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let end = match &mut self.format {
            Format::Vcd(reader) => reader.pass(plan, self.threads, sink)?,
            Format::Fst(reader) => reader.pass(plan, nets, self.threads, sink)?,
            Format::Table(reader) => reader.pass(plan, nets, sink)?,
            Format::Instrument(reader) => reader.pass(plan, nets, sink)?,
            Format::Probed(reader) => reader.pass(plan, nets, position, sink)?,
        };
        self.end = end.or(self.end);
        Ok(end.is_some() || is_at_end_time)
    }
}
