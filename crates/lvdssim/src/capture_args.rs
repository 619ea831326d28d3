//! What the commands that read a waveform share: opening it, and saying which signals are meant.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use lvdssim_link::Hertz;
use lvdssim_receive::eye::PairPaths;
use lvdssim_receive::{BitOrder, Capture, Direction, Error, Options, Pin, Pins, Tap};
use lvdssim_wave::{ReadOptions, Wave};

use crate::link_args::LinkArgs;
use crate::machine::Machine;
use crate::picture_args::cannot_read;
use crate::ui;

#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Signals (needed only if the wrong ones are found)")]
pub struct SignalArgs {
    /// The stage of the design to judge: pins, words or pixels [default: the outermost in the file]
    #[arg(long, value_name = "TAP")]
    pub tap: Option<Tap>,
    /// Whether the pins are the design's output or its input: transmit or receive. In a receiver, the
    /// pixel bus after the pins is judged [default: found from the order of the stages]
    #[arg(long, value_name = "DIRECTION")]
    pub direction: Option<Direction>,
    /// Look only in this scope and below it
    #[arg(long, value_name = "PATH")]
    pub scope: Option<String>,
    /// The clock lanes, the odd channel's first; or the clock of words or pixels, and any clock word.
    /// Each path is a full one or a unique ending, and may have a slice, as in bus[13:7]
    #[arg(long, value_name = "PATH[,PATH]", value_delimiter = ',')]
    pub clock: Vec<String>,
    /// The data lanes or their 7-bit words, the odd channel's first; a bus stands for all that it holds
    #[arg(long, value_name = "PATH,PATH,...", value_delimiter = ',')]
    pub lanes: Vec<String>,
    /// Which bit of a word is in which slot: msb-first, lsb-first, or the bits in turn, as in 3210654
    #[arg(long, value_name = "ORDER")]
    pub bit_order: Option<BitOrder>,
    /// The data enable of a pixel bus
    #[arg(long, value_name = "PATH")]
    pub de: Option<String>,
    /// Its horizontal sync
    #[arg(long, value_name = "PATH")]
    pub hs: Option<String>,
    /// Its vertical sync
    #[arg(long, value_name = "PATH")]
    pub vs: Option<String>,
    /// Its colors: one bus, or red, green and blue; and then the second pixel's, if a clock has two
    #[arg(long, value_name = "PATH[,PATH,PATH]", value_delimiter = ',')]
    pub rgb: Vec<String>,
    /// Signals that are inverted on purpose, such as pairs that the board swaps
    #[arg(long, value_name = "PATH,...", value_delimiter = ',')]
    pub invert: Vec<String>,
    /// The wires of a pair in an analog capture, or one differential probe; once for each pair
    #[arg(long, value_name = "P,N")]
    pub pair: Vec<PairPaths>,
    #[command(flatten)]
    pub table: TableArgs,
}

/// What a file of samples may not say of itself.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
pub struct TableArgs {
    /// The rate of a file that has no true time: an on-chip analyzer's clock, as in 55MHz, or the
    /// samples a second of a CSV with no column of times, as in 10GS/s
    #[arg(long, value_name = "RATE", value_parser = rate)]
    pub sample_rate: Option<Hertz>,
    /// The names of a CSV's columns, in place of its header, as in 'time(ns),p,n'; `-` leaves one out
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', allow_hyphen_values = true)]
    pub columns: Vec<String>,
}

impl TableArgs {
    pub fn read_options(&self, threads: usize) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.sample_rate = self.sample_rate.map(|rate| rate.0 as f64);
        (options.columns, options.threads) = (self.columns.clone(), Some(threads));
        options
    }
}

/// A frequency, which may be in samples or bits a second.
pub fn rate(text: &str) -> Result<Hertz, lvdssim_link::Error> {
    let lower = text.trim().to_ascii_lowercase();
    let mut units = ["sa/s", "s/s", "sps", "bit/s", "b/s", "bps"].into_iter();
    units
        .find_map(|unit| lower.strip_suffix(unit))
        .map_or_else(|| text.parse(), |rest| format!("{rest}hz").parse())
}

impl SignalArgs {
    /// What these flags and `link` ask of a capture.
    pub fn options(&self, link: &LinkArgs, machine: Machine) -> Result<Options> {
        let (choice, mut options) = (link.choose()?, Options::default());
        let is_exact = link.modeline.is_some() || link.mode.is_some();
        options.mode = choice.mode.filter(|_| is_exact).map(|named| named.mode);
        (options.panel, options.channels) = (choice.panel, link.channels);
        (options.mapping, options.backend) = (link.mapping, machine.backend);
        self.name_signals(&mut options);
        Ok(options)
    }

    /// Has `options` name these signals, and no others.
    pub fn name_signals(&self, options: &mut Options) {
        let SignalArgs {
            tap,
            direction,
            scope,
            clock,
            lanes,
            bit_order,
            de,
            hs,
            vs,
            rgb,
            invert,
            pair,
            table,
        } = self.clone();
        (options.tap, options.scope, options.clock, options.lanes) = (tap, scope, clock, lanes);
        (options.de, options.hs, options.vs, options.rgb) = (de, hs, vs, rgb);
        (options.bit_order, options.invert, options.sample_rate) =
            (bit_order, invert, table.sample_rate);
        options.direction = direction;
        options.pairs = pair;
    }
}

/// Opens a waveform or a word file, to read on `threads` threads. `-` is standard input.
pub fn open(path: &Path, table: &TableArgs, threads: usize) -> Result<Capture> {
    let options = table.read_options(threads);
    let capture = if path == "-" {
        Capture::from_reader_with(io::stdin(), &options)
    } else {
        Capture::open_with(path, &options)
    };
    let mut capture = capture.with_context(|| cannot_read(path))?;
    if let Some(wave) = capture.wave() {
        let size = path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
        let progress = ui::Progress::new("reading", size);
        wave.on_progress(move |bytes| progress.set(bytes));
    }
    Ok(capture)
}

/// The file of a capture, or the files that have its channels.
#[derive(Debug, Clone, clap::Args)]
pub struct Files {
    /// A VCD, FST or word file, or a probe's; an analyzer's, an oscilloscope's or SPICE's file; or `-`. Several
    /// files of an instrument are the channels of one capture
    #[arg(value_name = "WAVE", required = true)]
    paths: Vec<PathBuf>,
}

impl Files {
    /// Stands for a capture that is in no file.
    pub fn called(name: impl Into<PathBuf>) -> Files {
        Files { paths: vec![name.into()] }
    }

    /// These files and `others`, which no output may replace.
    pub fn inputs<'a>(&'a self, others: [Option<&'a Path>; 2]) -> Vec<&'a Path> {
        self.paths().chain(others.into_iter().flatten()).collect()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().map(|path| &**path)
    }

    pub fn first(&self) -> &Path {
        &self.paths[0]
    }

    /// What messages call the capture.
    pub fn name(&self) -> String {
        self.paths().map(ui::input_name).collect::<Vec<_>>().join(", ")
    }

    pub fn open(&self, table: &TableArgs, threads: usize) -> Result<Capture> {
        if let [path] = &self.paths[..] {
            return open(path, table, threads);
        }
        let stem =
            |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut files = Vec::new();
        for (at, path) in self.paths().enumerate() {
            if self.paths().take(at).any(|other| other == path) {
                bail!("{} is given twice", ui::input_name(path));
            }
            let Some(wave) = open(path, table, threads)?.into_wave().filter(Wave::is_instrument)
            else {
                bail!(
                    "only the files of an oscilloscope, SPICE or a logic analyzer are read together; give {} alone",
                    ui::input_name(path)
                );
            };
            let is_unique = self.paths().filter(|other| stem(other) == stem(path)).count() == 1;
            files.push((if is_unique { stem(path) } else { path.display().to_string() }, wave));
        }
        Ok(Wave::join(files).with_context(|| self.name())?.into())
    }

    /// The same, for a command that has no use for a word file, which `lacks` something.
    pub fn open_wave(&self, table: &TableArgs, threads: usize, lacks: &str) -> Result<Wave> {
        let wave = self.open(table, threads)?.into_wave();
        wave.with_context(|| format!("{} is a word file, which has no {lacks}", self.name()))
    }

    /// Names the capture that `error` is about, unless it is about another file.
    pub fn blame(&self, error: Error) -> anyhow::Error {
        match error {
            Error::Signals(_) => anyhow!(error).context(self.name()),
            error => blame(error, self.first()),
        }
    }
}

/// Names the file that `error` is about, unless it is about another.
pub fn blame(error: Error, path: &Path) -> anyhow::Error {
    match error {
        Error::Caller(error) => match error.downcast::<Failure>() {
            Ok(failure) => failure.0,
            Err(error) => anyhow!(error),
        },
        Error::Signals(_) => anyhow!(error).context(ui::input_name(path)),
        error => anyhow!(error).context(cannot_read(path)),
    }
}

/// Carries an error of ours through the receiver with its causes.
#[derive(Debug)]
pub struct Failure(pub anyhow::Error);

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:#}", self.0)
    }
}

impl std::error::Error for Failure {}

/// The flags that would choose `pins` again.
pub fn flags(pins: &Pins) -> String {
    fn flag<'a>(name: &str, pins: impl IntoIterator<Item = &'a Pin>) -> Option<String> {
        let paths: Vec<&str> = pins.into_iter().map(|pin| &*pin.path).collect();
        (!paths.is_empty()).then(|| format!("--{name} {}", ui::shell_word(&paths.join(","))))
    }
    let (words, bus) = (pins.words.as_ref(), pins.pixels.as_ref());
    let flags = [
        flag(
            "clock",
            pins.clocks.iter().chain(words.into_iter().flat_map(|words| &words.clock_words)),
        ),
        flag("lanes", &pins.lanes),
        words.map(|words| format!("--bit-order {}", words.bit_order)),
        flag("de", bus.map(|bus| &bus.de)),
        flag("hs", bus.and_then(|bus| bus.hs.as_ref())),
        flag("vs", bus.and_then(|bus| bus.vs.as_ref())),
        flag("rgb", bus.into_iter().flat_map(|bus| &bus.rgb)),
        flag("invert", pins.signals().filter(|pin| pin.inverted)),
    ];
    flags.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
