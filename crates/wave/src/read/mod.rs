//! Reading VCD, gzipped VCD, FST, a probe's stream, and what on-chip analyzers and instruments export.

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
mod probed;
mod signal;
mod steps;
mod table;
mod tabled;
mod taps;
mod text;
mod time;
mod updates;
mod vcd;

use std::fs::File;
use std::io::Read;
use std::ops::{ControlFlow, Range};
use std::path::Path;

pub use self::analyzer::Analyzer;
use self::changes::Changes;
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
use self::updates::Updates;

/// An open waveform file, of a format told by its content.
///
/// Each call of [`Wave::changes`] or [`Wave::steps`] streams it from the start, in a memory that
/// does not grow with its length. Times are in picoseconds, whatever the file's timescale.
pub struct Wave {
    format: Format,
    signals: Vec<Signal>,
    threads: usize,
    end: Option<End>,
    /// Passes end before this time.
    horizon: Option<u64>,
    analyzer: Option<Analyzer>,
}

impl Wave {
    /// Opens a file, or a named pipe, and reads its declarations.
    ///
    /// # Errors
    ///
    /// If it cannot be read, is not a waveform, or its declarations are damaged or past a limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Wave, ReadError> {
        Wave::open_with(path, &ReadOptions::default())
    }

    /// Like [`Wave::open`], with what the file itself may not say. An instrument's file is read
    /// whole here, into a temporary file.
    ///
    /// # Errors
    ///
    /// As for [`Wave::open`].
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Wave, ReadError> {
        Wave::new(Input::file(File::open(path)?)?, options)
    }

    /// Like [`Wave::open`], for a file that is open at its start.
    ///
    /// # Errors
    ///
    /// As for [`Wave::open`].
    pub fn from_file(file: File) -> Result<Wave, ReadError> {
        Wave::new(Input::file(file)?, &ReadOptions::default())
    }

    /// Like [`Wave::open`], for a pipe or bytes in memory. What has been read is kept in a
    /// temporary file, so that it can be read again, until [`Wave::last_pass`].
    ///
    /// # Errors
    ///
    /// As for [`Wave::open`].
    pub fn from_reader(reader: impl Read + Send + 'static) -> Result<Wave, ReadError> {
        Wave::from_reader_with(reader, &ReadOptions::default())
    }

    /// [`Wave::from_reader`] and [`Wave::open_with`] in one.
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

    /// The files of an instrument as the channels of one capture, over the time that all cover.
    /// Each comes with a name, for its traces that have none or that another file has too.
    ///
    /// # Errors
    ///
    /// If there is none, one is not an instrument's, or their times do not overlap.
    pub fn join(files: Vec<(String, Wave)>) -> Result<Wave, ReadError> {
        let options = ReadOptions {
            threads: files.first().map(|(_, wave)| wave.threads),
            ..ReadOptions::default()
        };
        let reader = |(name, wave): (String, Wave)| match wave.format {
            Format::Instrument(reader) => Ok((name, *reader)),
            _ => Err(ReadError::Unusable(format!(
                "{name} is not an instrument's file, and only those are read together; give it alone"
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
                (Analyzer::of_vcd(reader.remarks(), &signals, format.tick()), None)
            }
            Format::Table(reader) => (Some(reader.analyzer(&signals)), None),
            Format::Fst(_) | Format::Probed(_) => (None, None),
            Format::Instrument(reader) => (None, Some(reader.end())),
        };
        Wave { format, signals, threads: options.threads(), end, horizon: None, analyzer }
    }

    /// Reads a VCD or an FST on this many threads, not one for each core.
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
        self.format.stream().into_iter().for_each(Input::forget);
    }

    /// Keeps no more than about this many bytes of a pipe, or as many as there is room for. Once a
    /// pass has read past them, later passes end there.
    pub fn keep_at_most(&mut self, bytes: u64) {
        self.format.stream().into_iter().for_each(|input| input.keep_at_most(bytes));
    }

    /// Has the passes that follow take the file to end at `time`, which is after 0; or with `None`,
    /// where it does. So the start of a stream can be looked at before the rest has come.
    pub fn end_at(&mut self, time: Option<u64>) {
        self.horizon = time.map(|time| time.max(1));
    }

    /// Whether it comes from a pipe, of which [only a part](Wave::keep_at_most) may be kept.
    pub fn is_pipe(&self) -> bool {
        match &self.format {
            Format::Vcd(reader) => reader.input.is_pipe(),
            Format::Probed(reader) => reader.input.is_pipe(),
            _ => false,
        }
    }

    /// Whether the next pass can still give the whole file.
    pub fn is_whole(&self) -> bool {
        match &self.format {
            Format::Vcd(reader) => !reader.input.has_lost_some(),
            Format::Probed(reader) => !reader.input.has_lost_some(),
            _ => true,
        }
    }

    /// Every signal, in the order of the file.
    pub fn signals(&self) -> &[Signal] {
        &self.signals
    }

    /// The signals that `path` names, one for each net, each with the bits named: all, or one if
    /// the path ends in an index. It is a full path, or the ending of one after a dot, or else after
    /// a `/` or a `|`; or else a SPICE node's name. Letter case counts only if some signal matches in it.
    pub fn find(&self, path: &str) -> Vec<(&Signal, Range<u32>)> {
        signal::find(&self.signals, path)
    }

    /// The on-chip analyzer that wrote the file, if one did. The file's times are then nominal.
    pub fn analyzer(&self) -> Option<&Analyzer> {
        self.analyzer.as_ref()
    }

    /// What the probe says of its signals, if this is the stream of one in a simulation.
    pub fn probed(&self) -> Option<&Probed> {
        if let Format::Probed(reader) = &self.format { Some(&reader.probed) } else { None }
    }

    /// What the file has, if it is an oscilloscope's, a circuit simulator's or a logic analyzer's own.
    pub fn traces(&self) -> Option<&Traces> {
        if let Format::Instrument(traces) = &self.format { Some(traces) } else { None }
    }

    /// Whether it is such a file.
    pub fn is_instrument(&self) -> bool {
        self.traces().is_some()
    }

    /// What such an instrument recorded of a net.
    pub fn trace(&self, net: Net) -> Option<&Trace> {
        self.traces()?.trace(net)
    }

    /// Makes a wire of a trace for each comparator. [`Wave::traces`] keeps its volts.
    ///
    /// # Errors
    ///
    /// If the file is not an instrument's, or as for [`Traces::samples`].
    pub fn digitize(&mut self, comparators: &[Comparator]) -> Result<(), ReadError> {
        let Format::Instrument(traces) = &mut self.format else {
            return Err(ReadError::Unusable(
                "this is no instrument's file, so it has no volts".into(),
            ));
        };
        traces.digitize(comparators, self.threads)?;
        self.signals = traces.signals()?;
        Ok(())
    }

    /// The threads that it is read on.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The file's unit of time, in picoseconds, and at least 1.
    pub fn tick(&self) -> u64 {
        self.format.tick()
    }

    /// The paths of some signals that the simulator says it could not dump, as GHDL does of records.
    pub fn left_out(&self) -> &[String] {
        match &self.format {
            Format::Vcd(reader) => &reader.remarks().left_out,
            _ => &[],
        }
    }

    /// The file's last time, once a pass has reached it; or that of [`Wave::end_at`].
    pub fn end(&self) -> Option<u64> {
        self.reached().map(|end| end.time)
    }

    fn reached(&self) -> Option<End> {
        match self.horizon {
            Some(time) if self.end.is_none_or(|end| time <= end.time) => {
                Some(End { time, cut_off: false })
            }
            _ => self.end,
        }
    }

    /// What a user should know about the file, as far as it has been read.
    pub fn notes(&self) -> Vec<&'static str> {
        if let Format::Instrument(reader) = &self.format {
            return reader.notes();
        }
        let assumed = matches!(&self.format, Format::Vcd(reader) if reader.timescale().is_none());
        let guessed = matches!(&self.format, Format::Table(reader) if reader.has_guessed);
        let (cut_off, is_probed) =
            (self.reached().is_some_and(|end| end.cut_off), self.probed().is_some());
        [
            (assumed, "the file states no timescale, so 1 ns is assumed"),
            (guessed, "the file states no radix, so each bus's is a guess from its digits; an export as VCD needs none"),
            (cut_off && !is_probed, "the file is cut off, as when a simulator is killed; what it has is used"),
            (cut_off && is_probed, "the probe's last changes are missing, since its simulator was killed or its C++ bench does not call final(); what came is used"),
        ]
        .into_iter()
        .filter_map(|(applies, note)| applies.then_some(note))
        .collect()
    }

    /// Streams every change of `nets` to `sink`, in order and in batches, until it breaks.
    ///
    /// # Errors
    ///
    /// If the file is damaged, in which case all before the damage has been streamed; or if a net is
    /// [`Kind::TooWide`].
    pub fn changes(
        &mut self,
        nets: &[Net],
        mut sink: impl FnMut(&[Change]) -> ControlFlow<()> + Send,
    ) -> Result<(), ReadError> {
        self.check_widths(nets)?;
        let mut wanted = vec![false; self.signals.len()];
        nets.iter()
            .for_each(|net| wanted.get_mut(net.index()).into_iter().for_each(|is| *is = true));
        let mut time = 0;
        let sink = |block: &mut Changes| sink(block.resolve(&mut time));
        self.pass(&wanted, nets, &mut Position::default(), sink).map(drop)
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
        let mut pass = Pass::new(&self.signals, &[Request::Steps(probes.to_vec())]);
        self.read(&mut pass, &mut |_, batch| match batch {
            Batch::Steps(steps) => sink(steps),
            Batch::Updates(_) => ControlFlow::Continue(()),
        })
    }

    /// Streams whole values to `sink`, in order and in batches, until it breaks. A probe of a wire
    /// follows the 64 bits of its net from that wire up, so any part of a wide bus can be had.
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
        let mut is_at_horizon = false;
        let end = vcd.pass_for_all(plans, self.threads, |blocks| {
            for (index, block) in blocks.iter_mut().enumerate() {
                let joiner = &mut readers[index].joiner;
                let (batch, is_last) = block.batch(&plans[index], joiner, self.horizon);
                is_open[index] = is_open[index] && sink(index, batch).is_continue();
                is_at_horizon = is_last;
            }
            if is_at_horizon || !is_open.contains(&true) {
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

    /// Serves one request with a pass of its own.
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

    /// Whether the pass reached the end.
    fn pass<C: Collector>(
        &mut self,
        plan: &C::Plan,
        nets: &[Net],
        position: &mut Position,
        mut sink: impl FnMut(&mut C) -> ControlFlow<()> + Send,
    ) -> Result<bool, ReadError> {
        let (horizon, mut is_at_horizon) = (self.horizon, false);
        let sink = |block: &mut C| {
            let is_last = horizon.is_some_and(|time| block.end_before(time));
            sink(block)?;
            is_at_horizon = is_last;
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
        Ok(end.is_some() || is_at_horizon)
    }
}
