//! What the commands that read a waveform share: opening it, and saying which signals are meant.

use std::io;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use lvdssim_link::Hertz;
use lvdssim_receive::{BitOrder, Capture, Error, Options, Pin, Pins, Tap};
use lvdssim_wave::Wave;

use crate::link_args::LinkArgs;
use crate::machine::Machine;
use crate::picture_args::cannot_read;
use crate::ui;

#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Which signals (only where finding them by itself is not enough)")]
pub struct SignalArgs {
    /// The stage of the design to judge: pins, words or pixels [default: the outermost in the file]
    #[arg(long, value_name = "TAP")]
    pub tap: Option<Tap>,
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
    /// The clock of an on-chip analyzer, whose file has no true time, as in 55MHz
    #[arg(long, value_name = "RATE")]
    pub sample_rate: Option<Hertz>,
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
            scope,
            clock,
            lanes,
            bit_order,
            de,
            hs,
            vs,
            rgb,
            invert,
            sample_rate,
        } = self.clone();
        (options.tap, options.scope, options.clock, options.lanes) = (tap, scope, clock, lanes);
        (options.de, options.hs, options.vs, options.rgb) = (de, hs, vs, rgb);
        (options.bit_order, options.invert, options.sample_rate) = (bit_order, invert, sample_rate);
    }
}

/// Opens a waveform or a word file, or a waveform on standard input, to read on `threads` threads.
pub fn open(path: &Path, threads: usize) -> Result<Capture> {
    let capture = match path == "-" {
        true => Wave::from_reader(io::stdin()).map(Capture::from).map_err(Error::from),
        false => Capture::open(path),
    };
    let mut capture = capture.with_context(|| cannot_read(path))?;
    if let Some(wave) = capture.wave() {
        let size = path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
        let progress = ui::Progress::new("reading", size);
        wave.set_threads(threads);
        wave.on_progress(move |bytes| progress.set(bytes));
    }
    Ok(capture)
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
        flag("clock", pins.clocks.iter().chain(words.into_iter().flat_map(|own| &own.clock_words))),
        flag("lanes", &pins.lanes),
        words.map(|own| format!("--bit-order {}", own.bit_order)),
        flag("de", bus.map(|own| &own.de)),
        flag("hs", bus.and_then(|own| own.hs.as_ref())),
        flag("vs", bus.and_then(|own| own.vs.as_ref())),
        flag("rgb", bus.into_iter().flat_map(|own| &own.rgb)),
        flag("invert", pins.signals().filter(|pin| pin.inverted)),
    ];
    flags.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
