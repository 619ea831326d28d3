//! The arguments that the commands that read a waveform share.

use std::path::PathBuf;

use anyhow::{Context as _, Result};
use lvdssim_link::Hertz;
use lvdssim_wave::Wave;

use crate::context::Context;
use crate::settings::picture::PictureSettings;
use crate::{Channel, Input, SignalSelection, parse};

#[derive(clap::Args)]
pub struct Files {
    /// A VCD, FST, word or probe file; a file from a logic analyzer, an oscilloscope or SPICE; or
    /// `-`. Several files from an instrument are read as the channels of one capture
    #[arg(value_name = "WAVE", required = true)]
    pub paths: Vec<PathBuf>,
}

impl Files {
    pub fn input(&self) -> Input {
        Input::files(&self.paths)
    }

    /// Opens a waveform. A word file is refused, because it has no `missing` data.
    pub fn open_wave(
        &self,
        signals: &SignalSelection,
        context: &Context,
        missing: &str,
    ) -> Result<Wave> {
        let mut input = self.input();
        let wave = input.open(&signals.read_options(context), context)?.into_wave();
        wave.with_context(|| format!("{} is a word file, which has no {missing}", input.name))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Picture")]
pub struct ExpectArgs {
    /// The picture that the design is meant to send, or the name of a test pattern, such as diagnose.
    /// For a sequence with one picture in each frame, repeat the flag or give a folder
    #[arg(short, long, value_name = "IMAGE")]
    pub expect: Vec<PathBuf>,

    /// The capture has only this channel of two. Widths then count only this channel's pixels
    #[arg(long, value_name = "CHANNEL", ignore_case = true)]
    pub only: Option<Channel>,

    #[command(flatten)]
    pub picture: PictureSettings,
}

/// The part of [`SignalSelection`] that `eye` and `power check` have.
#[derive(clap::Args)]
pub struct TableArgs {
    /// The sample rate of a CSV file that has no time column, as in 10GS/s
    #[arg(long, value_name = "RATE", value_parser = parse::rate)]
    sample_rate: Option<Hertz>,

    /// Names for the columns of a CSV file, in place of its header, as in 'time(ns),p,n'. The name
    /// `-` skips a column
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', allow_hyphen_values = true)]
    columns: Vec<String>,
}

impl From<TableArgs> for SignalSelection {
    fn from(TableArgs { sample_rate, columns }: TableArgs) -> SignalSelection {
        SignalSelection { sample_rate, columns, ..SignalSelection::default() }
    }
}
