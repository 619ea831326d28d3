//! What the commands that read a waveform share: opening it, and saying which signals are meant.

use std::io;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use lvdssim_receive::{Capture, Error, Options, Pin, Pins};
use lvdssim_wave::Wave;

use crate::link_args::LinkArgs;
use crate::machine::Machine;
use crate::picture_args::cannot_read;
use crate::ui;

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Which signals (only where finding them by itself is not enough)")]
pub struct SignalArgs {
    /// The clock lanes, the odd channel's first: each a full path, or a unique ending of one
    #[arg(long, value_name = "PATH[,PATH]", value_delimiter = ',')]
    pub clock: Vec<String>,

    /// The data lanes, the odd channel's first, as in tb.dut.tx[0]; a bus stands for all its bits
    #[arg(long, value_name = "PATH,PATH,...", value_delimiter = ',')]
    pub lanes: Vec<String>,
}

impl SignalArgs {
    /// What these flags and `link` ask of a capture.
    pub fn options(&self, link: &LinkArgs, machine: Machine) -> Result<Options> {
        let (choice, mut options) = (link.choose()?, Options::default());
        let is_exact = link.modeline.is_some() || link.mode.is_some();
        options.mode = choice.mode.filter(|_| is_exact).map(|named| named.mode);
        (options.panel, options.channels) = (choice.panel, link.channels);
        (options.mapping, options.backend) = (link.mapping, machine.backend);
        (options.clock, options.lanes) = (self.clock.clone(), self.lanes.clone());
        Ok(options)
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
    let list = |pins: &[Pin]| {
        ui::shell_word(&pins.iter().map(|pin| &*pin.path).collect::<Vec<_>>().join(","))
    };
    format!("--clock {} --lanes {}", list(&pins.clocks), list(&pins.lanes))
}
