//! The flags that `check` and `sim` share.

use std::path::PathBuf;

use anyhow::Result;
use lvdssim_link::Picoseconds;

use super::format_args::FormatArgs;
use super::waveform_args::ExpectArgs;
use crate::check::session::OutputPaths;
use crate::context::Context;
use crate::settings::link::LinkSettings;
use crate::settings::signals::SignalSelection;
use crate::verdict::Verdict;
use crate::{Check, Image, Report, output};

#[derive(clap::Args)]
pub struct CheckArgs {
    /// Stop reading soon after the first fault that fails the check. With --run, also stop the
    /// simulation
    #[arg(long)]
    fail_fast: bool,

    /// Fail on warnings too
    #[arg(long)]
    strict: bool,

    /// Fail if anything had to be inferred, such as the lane order or the mapping
    #[arg(long)]
    no_guess: bool,

    /// Require the expected picture in every frame, not only in the first complete frame. With a
    /// sequence, require it to start again after its last picture
    #[arg(long)]
    all_frames: bool,

    /// Accept a capture that has some whole lines but no complete frame, as is usual with a logic
    /// analyzer or an oscilloscope
    #[arg(long)]
    partial: bool,

    /// Warn if a lane is early or late by more than this time, as in 0.5ns. A number without a unit
    /// is in picoseconds
    #[arg(long, value_name = "TIME", default_value = "300ps")]
    max_skew: Picoseconds,

    /// Write an HTML page with the pictures, the timing, the edges of each lane, and the findings
    /// with their waveforms
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Write an annotated .fst or .vcd file with the link's signals, the name of each slot, the
    /// words and the pixels. Also write a .gtkw file that opens it in GTKWave at the first fault
    #[arg(long, value_name = "OUT.fst")]
    view: Option<PathBuf>,

    /// Write a picture that marks the pixels that differ from the expected picture
    #[arg(long, value_name = "FILE.png")]
    diff: Option<PathBuf>,

    /// Write the findings as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    #[command(flatten)]
    pub print: FormatArgs,

    #[command(flatten)]
    expect: ExpectArgs,

    #[command(flatten)]
    link: LinkSettings,

    #[command(flatten)]
    signals: SignalSelection,
}

impl CheckArgs {
    pub fn settings(&self, context: &Context) -> Check {
        Check {
            link: self.link.clone(),
            picture: self.expect.picture,
            context: context.clone(),
            signals: self.signals.clone(),
            expect: self.expect.expect.iter().map(Image::file).collect(),
            only: self.expect.only,
            strict: self.strict,
            no_guess: self.no_guess,
            all_frames: self.all_frames,
            allows_extra_frames: false,
            partial: self.partial,
            fail_fast: self.fail_fast,
            max_skew: Some(self.max_skew),
            outputs: OutputPaths {
                report: self.report.clone(),
                view: self.view.clone(),
                diff: self.diff.clone(),
                junit: self.junit.clone(),
            },
        }
    }

    /// Prints `report`, unless one of the files of `check` is standard output.
    pub fn print(&self, check: &Check, report: &Report) -> Result<Verdict> {
        if !check.outputs.streams().any(output::is_standard_output) {
            self.print.print(report, |verbosity| report.styled_text(verbosity))?;
        }
        Ok(Verdict::pass_if(report.passes()))
    }
}
